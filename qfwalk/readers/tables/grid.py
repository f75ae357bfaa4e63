"""Where the labels and the body of a matrix are, in a table."""

import math
import re
from dataclasses import dataclass
from itertools import zip_longest

from qfwalk.readers.reading import ReadOptions
from qfwalk.readers.text.numerals import (
    as_integer,
    counts_up,
    is_integer,
    is_number,
    is_text,
    number_in,
)
from qfwalk.readers.text.rows import Row

_MOST_TITLE_ROWS = 12
_SAMPLED = 20
_MARGIN = re.compile(r"((row|column|col|grand)[ _]?)?(total|sum)s?", re.IGNORECASE)


@dataclass(frozen=True)
class Grid:
    """A table cut into its labels and its body."""

    body: list[Row]
    row_labels: list[str] | None
    column_labels: list[str] | None
    margins: bool = False
    """A row or column of totals was cut off."""

    @property
    def width(self) -> int:
        """The number of columns. Blank ones at the right count only where the square needs them."""
        if self.column_labels is not None:
            return max(len(self.column_labels), *(_extent(row.cells) for row in self.body))
        written = max(len(row.cells) for row in self.body)
        return max(min(written, len(self.body)), *(_extent(row.cells) for row in self.body))

    @property
    def is_square(self) -> bool:
        named = self.column_labels is None or len(self.column_labels) == len(self.body)
        return named and self.width == len(self.body)

    @property
    def is_crosstab(self) -> bool:
        """Whether rows and columns name the same kind of state, though perhaps not all of them."""
        rows, columns = self.row_labels or [], self.column_labels or []
        shared = len({name.casefold() for name in rows} & {name.casefold() for name in columns})
        distinct = len(set(rows)) == len(rows) and len(set(columns)) == len(columns) == self.width
        return (
            distinct
            and shared > 0
            and len(columns) > 1
            and 2 * shared >= min(len(rows), len(columns))
        )


def find_grid(rows: list[Row], options: ReadOptions) -> Grid:
    """The square below any title, or else the likeliest cut, for the message that refuses it."""
    cuts, rows = [], _without_index_name(rows)
    for start, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        cuts.append(grid := _cut(rows[start:], options))
        square = grid.is_square and (len(grid.body) > 1 or not start)
        if (square or grid.is_crosstab) and holds_numbers(grid):
            # A title with one word for each column is told from a header by the gap below it.
            apart = grid.column_labels and not grid.row_labels and grid.body[0].line > row.line + 1
            spaced = grid.body[-1].line - grid.body[0].line >= len(grid.body)
            titled = apart and not spaced and row.spaced and _may_be_title(row)
            return Grid(grid.body, None, None) if titled else grid
        if not _may_be_title(row) and not _gives_size(row, rows[start + 1 :]):
            break
    widest = max(len(row.filled) for row in rows[:_MOST_TITLE_ROWS])
    return next(
        (c for c, row in zip(cuts, rows, strict=False) if 2 * len(row.filled) > widest), grid
    )


def holds_numbers(grid: Grid) -> bool:
    """Whether the body is numeric, but for a stray cell that deserves a message of its own."""
    if not any(is_number(cell) for row in grid.body for cell in row.filled):
        return False
    rows = [row.cells[:_SAMPLED] for row in grid.body[:_SAMPLED]]
    for cells in (*rows, *zip_longest(*rows, fillvalue="")):
        filled = [cell for cell in cells if cell]
        if (len(filled) > 1 or len(cells) == 1) and all(map(is_text, filled)):
            return False
    filled = [cell for cells in rows for cell in cells if cell]
    return sum(map(is_text, filled)) <= 0.34 * len(filled)


def _extent(cells: list[str]) -> int:
    return next((k + 1 for k in reversed(range(len(cells))) if cells[k]), 0)


def _may_be_title(row: Row) -> bool:
    cells = row.filled[:_SAMPLED]
    words = sum(map(is_text, cells))
    return words > 0 and 2 * words >= len(cells)


def _gives_size(row: Row, below: list[Row]) -> bool:
    """Some programs write `n` or `n n` above the matrix."""
    size = str(len(below))
    return row.filled == [size] or (row.filled == [size, size] and size != "2")


def _without_index_name(rows: list[Row]) -> list[Row]:
    """pandas prints the name of the row labels on a line of its own, below the header."""
    if len(rows) > 2 and len(rows[1].filled) == 1 and is_text(rows[1].cells[0]):
        alike = len(rows[2].cells) - len(rows[0].cells) in (0, 1) and len(rows[2].cells) > 2
        if alike and (len(rows[1].cells) == 1 or rows[1].cells[0] not in rows[0].cells):
            return [rows[0], *rows[2:]]
    return rows


def _cut(rows: list[Row], options: ReadOptions) -> Grid:
    # A table may sit some columns in, but a blank column may also be one of zeros.
    indent = min(next(k for k, cell in enumerate(row.cells) if cell) for row in rows)
    if indent and max(_extent(row.cells) for row in rows) != len(rows):
        rows = [row._replace(cells=row.cells[indent:]) for row in rows]
    rows = _with_labels_first(rows)
    top = [as_integer(cell) for cell in rows[0].cells[: _extent(rows[0].cells)]]
    below = rows[1:]
    side = [as_integer(row.cells[0]) for row in below]
    width = max(_extent(row.cells) for row in rows)
    if options.header == "no" or not below or not _has_header(top, side, width, options):
        side = [row.cells[0] for row in rows]
        numbered = width == len(rows) + 1 and counts_up(side)
        if numbered or 2 * sum(map(is_text, side)) > len(side):
            return _without_margins(_beside_labels(rows), side, None)
        return Grid(rows, None, None)
    no_corner = len(top) == width - 1 and bool(top[0])  # as R and pandas print a table
    named = 2 * sum(map(is_text, side)) > len(side)
    if no_corner and (named or len(top) == len(below) or set(side) <= set(top)):
        return _without_margins(_beside_labels(below), side, top)
    whole = not any((number_in(cell) or 0) % 1 for cell in side)
    one_more = len(top) == len(below) + 1 and whole and not _MARGIN.fullmatch(top[-1])
    cornered = is_text(top[0]) and top[0] not in side and not set(top[1:]).isdisjoint(side)
    if named or not top[0] or cornered or one_more:
        if set(top) == set(side):  # no corner, and the last column is blank
            return Grid(_beside_labels(below), side, top)
        return _without_margins(_beside_labels(below), side, top[1:])
    return _without_margins(below, None, top)


def _with_labels_first(rows: list[Row]) -> list[Row]:
    """A last column that repeats the header's names holds the row labels."""
    last = max(_extent(row.cells) for row in rows) - 1
    ends = [row.cells[last] if last < len(row.cells) else "" for row in rows]
    if (
        last < 2
        or not all(map(is_text, ends[1:]))
        or not set() < set(ends[1:]) <= set(rows[0].cells[:last])
    ):
        return rows
    return [
        row._replace(cells=[end, *row.cells[:last]]) for row, end in zip(rows, ends, strict=True)
    ]


def _has_header(top: list[str], side: list[str], width: int, options: ReadOptions) -> bool:
    names = top[1:]
    if options.header == "yes" or 2 * sum(map(is_text, names)) > len(names) > 0:
        return len(names) > 1 or options.header == "yes" or is_text(top[0]) or not top[0]
    if len(set(names)) < len(names) or not names:
        return False
    if len(names) > 1 and set(names) == set(side) and not is_number(top[0]):
        return True
    cornered = len(names) > 1 and not is_number(top[0])
    if cornered and len(set(side)) == len(side) and set(names) & set(side):
        return all(is_integer(n) or n == "All" or _MARGIN.fullmatch(n) for n in names + side)
    numbered = all(map(is_integer, top)) and len(set(top)) == len(top) == len(side)
    if not numbered or top == side:
        return numbered
    return width == len(top) and (counts_up(top) or not all(map(is_integer, filter(None, side))))


def _beside_labels(rows: list[Row]) -> list[Row]:
    return [row._replace(cells=row.cells[1:]) for row in rows]


def _is_total(body: list[Row]) -> bool:
    *parts, whole = [number_in(cell) or 0 for cell in body[-1].cells] or [1]
    return math.isclose(sum(parts), whole)


def _without_margins(body: list[Row], side: list[str] | None, top: list[str] | None) -> Grid:
    margins = False
    if side and top and side[-1] == top[-1] == "All" and _is_total(body):  # pandas.crosstab
        side, top = [*side[:-1], "total"], [*top[:-1], "total"]
    if side and len(side) > 1 and _MARGIN.fullmatch(side[-1]):
        body, side, margins = body[:-1], side[:-1], True
    if top and len(top) > 1 and _MARGIN.fullmatch(top[-1]):
        top, margins = top[:-1], True
        body = [row._replace(cells=row.cells[: len(top)]) for row in body]
    return Grid(body, side, top, margins)
