"""What stands above the first edge of a list: titles, counts and a header."""

import re
from collections import Counter
from itertools import pairwise

from qfwalk.readers.reading import ReadOptions
from qfwalk.readers.tables.counts import holds_counts
from qfwalk.readers.text.numerals import counts_rows, is_integer, is_number
from qfwalk.readers.text.rows import HEAD_ROWS, Row, Table, split_cells
from qfwalk.support.errors import QfwalkError, warn

_SOURCE = re.compile(r"(source|src|from|origin)(node|vertex|state)?(id|name|label)?")
_TARGET = re.compile(r"(target|tgt|dst|dest|destination|to)(node|vertex|state)?(id|name|label)?")
# These may as well be labels, so they count as a header only if nothing like them follows.
_DOUBTFUL_PAIRS = {("u", "v"), ("i", "j"), ("start", "end"), ("tail", "head"), ("parent", "child")}
_STRUCTURE = re.compile(r"[*<>{}\[\]@\\$!]|[\w.]+ ?=|.*(\w=\w|->|--|[{\[;]$)|data:$", re.IGNORECASE)
_MOST_TITLE_ROWS = 6


def named_ends(row: Row) -> tuple[int, int] | None:
    """The source and target columns, if this row is a header that names them."""
    words = [bare(cell) for cell in row.cells]
    sources = [k for k, word in enumerate(words) if _SOURCE.fullmatch(word)]
    targets = [k for k, word in enumerate(words) if _TARGET.fullmatch(word)]
    return (sources[0], targets[0]) if sources and targets else None


def find_named_header(table: Table, options: ReadOptions) -> Row | None:
    if options.header == "no":
        return None
    for index, row in enumerate(table.head[:12]):
        if ends := named_ends(row):
            # In a flow network or a list of words, `source` and `to` are nodes.
            later = {cell for other in table.head[index + 1 :] for cell in other.cells}
            if options.header == "yes" or not {row.cells[end] for end in ends} <= later:
                return row
    return _commented_header(table)


def check_titles(titles: list[Row], body: list[Row], options: ReadOptions) -> None:
    """Only prose is skipped unasked. Anything else may be a format, or data, that would be lost."""
    if any(re.search(r"\b(directed|digraph|arcs)\b", row.shown, re.IGNORECASE) for row in titles):
        warn_unless_directed(options)
    nodes = {cell for row in body for cell in row.cells[:2]}
    for index, row in enumerate(titles if options.format is None else ()):
        numbers = 2 * sum(map(is_number, row.filled)) > len(row.filled)
        keyed = not row.spaced and row.filled[1:] and not nodes.isdisjoint(row.filled)
        data = numbers or keyed or _recurs(row.filled[:1], body) or index >= _MOST_TITLE_ROWS
        if data or _STRUCTURE.match(" ".join(row.filled)):
            raise QfwalkError(
                f"line {row.line} holds {row.shown}, which is neither an edge like those below it "
                "nor a plain title. Name the format with --format, or pass --format edges to "
                "skip that line."
            )


def warn_unless_directed(options: ReadOptions) -> None:
    if not options.directed and options.read_as in (None, "graph"):
        warn("The file marks its edges as directed, but is read undirected without --directed.")


def bare(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell[:80].casefold())


def _commented_header(table: Table) -> Row | None:
    """numpy.savetxt and SNAP put the column names in the last comment."""
    if not table.head:
        return None
    first = table.head[0]
    comment = table.text[: first.offset].rstrip().rpartition("\n")[2].lstrip("#%/ ")
    row = Row(first.line - 1, split_cells(comment, table.separator))
    ends = named_ends(row)
    # Prose such as "edges from A to B" must not pass for a header.
    plain = ends and abs(ends[0] - ends[1]) == 1 and len(row.cells) == len(first.cells)
    return row if plain else None


def split_preamble(rows: list[Row], options: ReadOptions) -> tuple[Row | None, list[Row]]:
    """The header, if there is one, and the rows of edges."""
    width = Counter(len(row.filled) for row in reversed(rows)).most_common(1)[0][0]
    start = 0
    while start < len(rows) - 1:
        row, rest = rows[start], rows[start + 1 :]
        if options.header != "no" and _is_above_row_names(row, rest, options):
            return row, rest
        if holds_counts(row) and (options.header != "no" or len(row.filled) == 1):
            if not _is_unlike(row, rest, width):
                break
        elif not _is_title(row, rest, width):
            break
        start += 1
    first, rest = rows[start], rows[start + 1 :]
    if any(map(holds_counts, rows[:start])) and not _is_header(first, rest):
        return None, rows[start:]
    if options.header == "yes" or (options.header is None and _is_header(first, rest)):
        return first, rest
    if options.header is None and _stands_alone(first, rest):
        warn(
            f"Line {first.line}, {first.shown}, is read as an edge. "
            "Pass --header yes if it is a title or a header, or --header no to confirm."
        )
    return None, rows[start:]


def _is_above_row_names(row: Row, rest: list[Row], options: ReadOptions) -> bool:
    """R and pandas leave the name of the first column blank, or leave it out."""
    if any(len(other.filled) > len(row.filled) + 1 for other in rest):
        return False
    words = not any(map(is_number, row.filled))
    numbered = row.filled == [str(k) for k in range(len(row.filled))]
    if not (words or numbered) or len(rest[-1].filled) != len(row.filled) + 1:
        return False
    if not row.cells[0]:
        return bool(rest[-1].cells[0])
    if any(len(other.filled) <= len(row.filled) for other in rest):
        return False
    side = [other.cells[0] for other in rest]
    if (
        numbered
        and len(row.filled) == 2
        and any("." in other.cell(2).rstrip(".0") for other in rest)
    ):
        return False  # the edge 0 1, above edges that have a weight
    rising = (
        words and all(map(is_integer, side)) and all(a < b for a, b in pairwise(map(int, side)))
    )
    named = options.row_names == "yes" or counts_rows(side) or sorted(row.filled) == ["V1", "V2"]
    named = named or (rising and len(rest) > 2)  # what is left of the row numbers after a filter
    return named and len(row.filled) > 1 and (numbered or rest[0].line == row.line + 1)


def _is_unlike(row: Row, rest: list[Row], width: int) -> bool:
    """Whether a row of whole numbers differs from the edges below it, in width or in kind."""
    edges = [other for other in rest if len(other.filled) > 1]
    if len(row.filled) == 1 or not any(is_number(c) for other in edges for c in other.filled[:2]):
        return width > 1 and not _is_header(row, rest)
    return len(row.filled) != width and all(len(other.filled) == width for other in edges)


def _stands_alone(row: Row, rest: list[Row]) -> bool:
    """Whether a first row shares no node with the rest, as a title would."""
    if len(rest) < 3:
        return False
    whole_file = len(rest) < HEAD_ROWS - 1
    apart = rest[0].line > row.line + 1
    return (
        (whole_file or apart)
        and not any(map(is_number, row.cells))
        and not _recurs(row.filled, rest)
    )


def _is_title(row: Row, rest: list[Row], width: int) -> bool:
    cells = row.filled
    if len(cells) == 1:
        return width > 1
    if all(map(is_number, cells[:2])) or _recurs(cells[:2], rest):
        return False
    if "" in row.cells[:2] and any(map(is_number, row.cells[2:])):
        return False  # an edge that has lost an end
    apart = rest[0].line > row.line + 1
    numbered = all(is_integer(cell) for other in rest[-3:] for cell in other.filled[:2])
    if len(cells) != width:
        weighted = len(cells) > 2 and all(map(is_number, cells[2:]))
        uniform = all(len(other.filled) == width for other in rest[1:])
        return apart or numbered or (not weighted and (uniform or len(cells) > 2))
    return numbered and (apart or not any(map(is_number, rest[0].filled[:2]))) and len(rest) > 1


def _recurs(names: list[str], rows: list[Row]) -> bool:
    return any(name in row.cells for row in rows for name in names if not is_number(name))


def _is_header(row: Row, rest: list[Row]) -> bool:
    cells = row.filled
    if not rest or len(cells) < 2:
        return False
    if not row.cells[0] and all(other.cells[0] for other in rest):
        return True  # above an index column
    if any(map(is_number, cells)):  # a data frame numbers the columns that have no name
        named = not any(is_number(cell) for other in rest for cell in other.filled[:2])
        return named and cells == [str(k) for k in range(len(cells))]
    if _recurs(cells[:2], rest):
        return False
    if any(all(is_number(other.cell(k)) for other in rest) for k in range(len(row.cells))):
        return True
    first, second = bare(cells[0]), bare(cells[1])
    if {first, second} & {"source", "target"} and len(cells) > 2:
        return True
    labels = [bare(cell) for other in rest for cell in other.filled[:2]]
    if (first, second) in _DOUBTFUL_PAIRS:
        return len(first) > 1 or any(len(label) > 1 for label in labels)
    stem = first[:-1]
    numbered = len(stem) > 1 and (first, second) in (
        (stem + "1", stem + "2"),
        (stem + "a", stem + "b"),
    )
    return numbered and not any(label.startswith(stem) for label in labels)
