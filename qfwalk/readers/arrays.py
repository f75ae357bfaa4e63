"""Matrices and rows of numbers that are no chain: coins, factors of a product, permutations."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import zip_longest

import numpy as np
from scipy.sparse import issparse

from qfwalk.readers.assembly.found import Entries
from qfwalk.readers.files import open_file
from qfwalk.readers.formats.matrix_market import BANNER, parse_matrix_market
from qfwalk.readers.limits import SMALLER
from qfwalk.readers.messages import counted, naming, quoted
from qfwalk.readers.reading import ReadOptions
from qfwalk.readers.text.content import source_name
from qfwalk.readers.text.expressions import complex_in
from qfwalk.readers.text.numerals import (
    ZEROS,
    as_integer,
    is_integer,
    is_number,
    is_text,
    parse_weights,
)
from qfwalk.readers.text.rows import Row, Table, text_table
from qfwalk.support.errors import QfwalkError
from qfwalk.support.files import PathLike
from qfwalk.support.memory import require_memory

_IMAGINARY_PART = re.compile(r"[+-][\d.]+(e[+-]?\d+)?(i|j|im)\)?", re.IGNORECASE)


@contextmanager
def opened_numbers(path: PathLike) -> Iterator[str | Table | np.ndarray]:
    """The text, worksheet or dense array in a file. Refusals within are told the file's name."""
    with naming(source_name(path)):
        opened, _, options = open_file(path, ReadOptions())
        if isinstance(opened, str) and BANNER.match(opened):
            opened = parse_matrix_market(opened, options)
        yield _dense(opened) if isinstance(opened, Entries) else opened


def read_matrix(path: PathLike) -> np.ndarray:
    """A rectangular matrix of any signs, without its labels: int64 if it is whole, else float."""
    with opened_numbers(path) as opened:
        array = opened if isinstance(opened, np.ndarray) else real_matrix(as_table(opened))
        array = _checked(array, "biuf")
    whole = not (array % 1).any() and np.abs(array.astype(float)).max() < 2**63
    return array.astype(np.int64 if whole else float)


def read_complex_matrix(path: PathLike) -> np.ndarray:
    """A square complex matrix, whose entries may be formulas such as 1i or -1/sqrt(2)."""
    with opened_numbers(path) as opened:
        if not isinstance(opened, np.ndarray):
            table = as_table(opened)
            rows = _body(table)
            rows = _rectangle([_with_whole_numbers(row, len(rows)) for row in rows])
            opened = (
                np.array([[_complex(c, row) for c in row.cells] for row in rows]) * table.factor
            )
        height, width = _checked(opened, "biufc").shape
        if height != width:
            raise QfwalkError(
                f"it has {counted(height, 'row')} and {counted(width, 'column')}. Give a square "
                "matrix, with one row a line and commas between entries that hold spaces."
            )
    return opened.astype(complex)


def read_integer_rows(path: PathLike) -> list[tuple[int, list[int]]]:
    """The line number and the whole numbers of each row. Rows may differ in length."""
    with opened_numbers(path) as opened:
        rows = _body(as_table(opened))
        for row in rows:
            if odd := next((cell for cell in row.filled if not is_integer(as_integer(cell))), None):
                raise QfwalkError(f"line {row.line} holds {quoted(odd)}. Give whole numbers only.")
    return [(row.line, [int(as_integer(cell)) for cell in row.filled]) for row in rows]


def as_table(opened: str | Table | np.ndarray) -> Table:
    if isinstance(opened, np.ndarray):
        if opened.ndim not in (1, 2):
            raise QfwalkError(f"its shape is {opened.shape}. Give a list or a matrix.")
        lines = opened[:, None] if opened.ndim == 1 else opened
        rows = [Row(k, list(map(str, line))) for k, line in enumerate(lines.tolist(), 1)]
        return Table(lambda: iter(rows))
    return text_table(opened) if isinstance(opened, str) else opened


def real_matrix(table: Table, decimal: str | None = None) -> np.ndarray:
    rows = _rectangle(_body(table))
    width = len(rows[0].cells)
    cells = ["0" if cell in ZEROS else cell for row in rows for cell in row.cells]
    if table.factor == 1 and all(is_integer(cell) and len(cell) < 19 for cell in cells):
        return np.array(list(map(int, cells))).reshape(-1, width)  # floats would round these
    values = parse_weights(cells, lambda index: f"line {rows[index // width].line}", decimal)
    return np.real_if_close(values.reshape(-1, width) * table.factor)


def _dense(entries: Entries) -> np.ndarray:
    if not issparse(entries.array):
        return entries.array
    require_memory(32 * entries.array.shape[0] * entries.array.shape[-1], "its matrix", SMALLER)
    return entries.array.toarray()


def _checked(array: np.ndarray, kinds: str) -> np.ndarray:
    if array.ndim != 2 or not array.size:
        raise QfwalkError(f"its shape is {array.shape}. Give a matrix, with rows and columns.")
    if array.dtype.kind not in kinds or not np.isfinite(array).all():
        raise QfwalkError(
            f"not all its entries are finite{' real' * ('c' not in kinds)} numbers. Correct them."
        )
    return array


def _is_word(cell: str) -> bool:
    return is_text(cell) and complex_in(cell) is None


def _body(table: Table) -> list[Row]:
    """The rows without the titles and the header above them, and without their labels."""
    rows = list(table.rows())
    while rows and len(rows) > 1 and _is_heading(rows[0], rows[1:]):
        above, *rows = rows
        if not above.cells[0] and all(row.cells[0] for row in rows):
            return [row._replace(cells=row.cells[1:]) for row in rows]
    if not rows:
        raise QfwalkError("it holds no numbers. Export or fetch it again.")
    if len(rows) > 1 and all(_is_word(row.cells[0]) and row.cells[1:] for row in rows):
        return [row._replace(cells=row.cells[1:]) for row in rows]
    return rows


def _is_heading(row: Row, below: list[Row]) -> bool:
    cells = row.filled
    counting = [str(k) for k in range(len(cells) + 1)]
    side = [other.cells[0] for other in below]
    if not row.cells[0] and cells in (counting[:-1], counting[1:]):  # a data frame, or R
        return side == [str(k + int(cells[0])) for k in range(len(side))]
    labelled = _is_word(row.cells[0]) and not any(map(_is_word, row.cells[1:])) and cells[1:]
    return not labelled and 2 * sum(map(_is_word, cells)) > len(cells)


def _rectangle(rows: list[Row]) -> list[Row]:
    if odd := next((row for row in rows if len(row.cells) != len(rows[0].cells)), None):
        raise QfwalkError(
            f"line {odd.line} has {len(odd.cells)} entries and line {rows[0].line} has "
            f"{len(rows[0].cells)}. Give every row the same number."
        )
    if not any(row.filled for row in rows):
        raise QfwalkError("it holds labels but no numbers. Export it again.")
    columns = zip_longest(*(row.cells for row in rows))
    width = max((k + 1 for k, column in enumerate(columns) if any(column)), default=0)
    return [row._replace(cells=row.cells[:width]) for row in rows]


def _with_whole_numbers(row: Row, width: int) -> Row:
    """numpy and MATLAB print spaces inside a complex number, which make its row too long."""
    if len(row.filled) <= width:
        return row
    cells: list[str] = []
    for cell in " ".join(row.filled).replace(" + ", " +").replace(" - ", " -").split():
        if cells and _IMAGINARY_PART.fullmatch(cell) and is_number(cells[-1].lstrip("(")):
            cells[-1] += cell
        else:
            cells.append(cell)
    return row._replace(cells=cells)


def _complex(cell: str, row: Row) -> complex:
    if (value := 0 if cell in ZEROS else complex_in(cell)) is None:
        raise QfwalkError(
            f"line {row.line} holds {quoted(cell)}, which is no finite number. "
            "Write it as 0.5, -1j, 0.5+0.5i or 1/sqrt(2)."
        )
    return value
