"""The terms of an Ising model or a QUBO: plain lists, matrices, qbsolv, OR-Library and Biq Mac."""

import re
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from qfwalk.readers.assembly.found import Entries
from qfwalk.readers.assembly.numbering import number_nodes
from qfwalk.readers.formats.matrix_market import BANNER, parse_matrix_market
from qfwalk.readers.limits import check_node_count, check_parsed_size
from qfwalk.readers.messages import chosen_part
from qfwalk.readers.reading import ReadOptions
from qfwalk.readers.tables.bulk import load_columns
from qfwalk.readers.tables.counts import holds_counts
from qfwalk.readers.tables.grid import find_grid, holds_numbers
from qfwalk.readers.tables.grid_entries import grid_entries
from qfwalk.readers.tables.numbered import check_count, counts_in
from qfwalk.readers.text.numerals import (
    as_integer,
    check_summable,
    counts_rows,
    is_number,
    parse_weights,
)
from qfwalk.readers.text.rows import Row, Table, text_table
from qfwalk.support.errors import QfwalkError, warn

_SNIFFED_CHARACTERS = 2**16
_QBSOLV = re.compile(r"^[ \t\"]*p[\s,;\"]+qubo\b", re.MULTILINE | re.IGNORECASE)
_VARIABLES = re.compile(r"^#\s*vartype\s*[=:]\s*(binary|spin)", re.MULTILINE | re.IGNORECASE)
_REMARK = re.compile(r"[ \t]*#.*|[ \t]+%.*|^[cC]([ \t].*)?$", re.MULTILINE)
_VARIABLE = re.compile(r"[+-]?[0-9]{1,18}")
_Listed = tuple[np.ndarray, np.ndarray, np.ndarray]
"""The numbers of the two variables of each term, and its value."""


class Terms(NamedTuple):
    matrix: csr_array
    """A term in one variable is on the diagonal. That of a pair is the sum of its two entries."""
    sense: Literal["min", "max"] | None = "min"
    """None where files of this layout are published for both."""


def parse_terms(
    opened: str | Table | Entries, name: str, options: ReadOptions, qubo: bool
) -> Terms:
    if isinstance(opened, str):
        _check_kind(opened, qubo)
        if BANNER.match(opened):
            opened = parse_matrix_market(opened, options)
        else:
            if _QBSOLV.search(opened, 0, _SNIFFED_CHARACTERS):
                opened = re.sub(r"(?m)^[cC].*", "", opened)
            opened = text_table(_REMARK.sub("", opened) if re.search("[#%cC]", opened) else opened)
    if isinstance(opened, Table) and _is_matrix(opened, options, qubo):
        opened = grid_entries(find_grid(list(opened.rows()), options), options, opened.factor)
    if isinstance(opened, Entries):
        matrix = matrix_terms(opened.array)
        if not qubo:
            entries = matrix.tocoo()
            terms = _without_repeats((entries.row, entries.col, entries.data))
            matrix = _matrix(terms, matrix.shape[0], first=0)
        return Terms(matrix)
    above, terms = _in_bulk(opened, options) or _row_by_row(opened, options, qubo)
    sizes = above[-1] if above else Row(0, [])
    if sizes.cell(0).lower() == "p":
        size, *counts = counts_in(sizes, sizes.cells[3:], (3,), "p qubo 0 NODES DIAGONALS COUPLERS")
        check_count(len(terms[0]), sum(counts), "terms")
        return Terms(_matrix(terms, size, first=0))
    size, *counts = counts_in(sizes, sizes.cells, (1, 2), "VARIABLES TERMS") if above else [0]
    if counts:
        check_count(len(terms[0]), counts[0], "terms")
    matrix = _matrix(terms if qubo else _without_repeats(terms), size if above else None)
    if not qubo or not counts:
        return Terms(matrix)
    # These files list one triangle of the symmetric Q in xᵀQx.
    matrix = matrix + matrix.T - matrix.T.multiply(matrix != 0)
    if len(above) == 2:
        return Terms(matrix, "max")  # OR-Library
    return Terms(matrix, "min" if name.lower().endswith(".sparse") else None)


def matrix_terms(array: Any) -> csr_array:
    square = array.ndim == 2 and array.shape[0] == array.shape[1] and array.dtype.kind in "biuf"
    if not square or not np.isfinite((matrix := csr_array(array.astype(float))).data).all():
        raise QfwalkError("it is no square matrix of finite real numbers. Give one.")
    return matrix


def _check_kind(text: str, qubo: bool) -> None:
    text = text[:_SNIFFED_CHARACTERS]
    variables = _VARIABLES.search(text)
    if not qubo and (_QBSOLV.search(text) or (variables and variables[1].lower() == "binary")):
        raise QfwalkError("it says that it is a QUBO. Write qubo:FILE.")
    if qubo and variables and variables[1].lower() == "spin":
        raise QfwalkError("it says that its variables are spins. Write ising:FILE.")
    if variables and not qubo:
        warn("dimod's energy has the opposite sign: here E = −Σ J·s·s − Σ h·s, so J > 0 aligns.")


def _is_matrix(table: Table, options: ReadOptions, qubo: bool) -> bool:
    """Three rows of three are terms, unless their first columns are not numbers of variables."""
    if options.format in ("matrix", "edges") or not table.head:
        return options.format == "matrix" and bool(table.head)
    if len(table.head[-1].cells) > 4:
        return True
    grid = find_grid(table.head, options)
    if not (grid.is_square and holds_numbers(grid)) or len(grid.body) < 2:
        return False
    if any(len(row.cells) < len(grid.body) for row in grid.body):
        return False
    numbered = all(as_integer(cell).isdecimal() for row in grid.body for cell in row.filled[:-1])
    numbered = numbered or (grid.column_labels is not None and grid.row_labels is None)
    labelled = grid.row_labels is not None and grid.row_labels == grid.column_labels
    if table.is_matrix or labelled or len(grid.body) > 3 or not numbered:
        return True
    if qubo and len(table.head) == len(grid.body) == 3:
        warn(
            "Its three rows are read as terms 'i j Q'. Pass --format matrix if they are the matrix "
            "Q, or --format edges to confirm."
        )
    return False


def _preamble(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """The rows that give sizes, and those of terms. Titles and a header are left out."""
    rows = [row._replace(cells=row.filled) if row.cells[0] else row for row in rows]
    if rows and rows[0].cell(0).lower() == "p" and rows[0].cell(1).lower() == "qubo":
        return rows[:1], rows[1:]
    start = 0
    while start < len(rows) and _is_prose(rows[start]):
        start += 1
    body = rows[start:]
    if start and {len(row.cells) for row in body} == {4} and counts_rows([r.cell(0) for r in body]):
        return [], [row._replace(cells=row.cells[1:]) for row in body]  # a data frame's row names
    if start and _names_value_first(rows[start - 1]):
        body = [row._replace(cells=[*row.cells[1:], row.cells[0]]) for row in body]
    widths = [len(row.cells) if holds_counts(row) else 0 for row in body[:-1][:2]]
    count = 2 if widths == [1, 2] else int(widths[:1] in ([1], [2]))
    if count == 1 and _is_field(body[0], body[1:]):
        count = 0
    return body[:count], body[count:]


def _is_field(row: Row, terms: list[Row]) -> bool:
    """Whether a first line `i h` can be no `n m`, as it counts neither variables nor terms."""
    variables = {cell for term in terms for cell in term.cells[:-1]}
    return (
        len(row.cells) == 2
        and int(row.cells[0]) < len(variables)
        and (int(row.cells[0]) == 0 or int(row.cells[1]) != len(terms))
    )


def _names_value_first(header: Row) -> bool:
    first = header.cells[0]
    return first in ("J", "Q") or first.lower() in ("weight", "value", "coupling", "bias")


def _is_prose(row: Row) -> bool:
    named_term = len(row.cells) == 3 and row.cells[0] and is_number(row.cells[2])
    return not is_number(row.cells[0]) and not named_term


def _in_bulk(table: Table, options: ReadOptions) -> tuple[list[Row], _Listed] | None:
    above, body = _preamble(table.head)
    if not body or body[0] not in table.head or len(above) > 1 or options.decimal == "comma":
        return None
    loaded = load_columns(table.text, body[0].offset, table.separator, "iif")
    if loaded is None or not np.isfinite(loaded[0][2]).all():
        return None
    firsts, seconds, values = loaded[0]
    return above, (firsts, seconds, values)


def _row_by_row(table: Table, options: ReadOptions, qubo: bool) -> tuple[list[Row], _Listed]:
    check_parsed_size(table.text)
    above, rows = _preamble(list(table.rows()))
    if len(above) == 2:
        if not qubo:
            raise QfwalkError("it starts as OR-Library's QUBOs do. Write qubo:FILE.")
        above[1], *rows = _problem(above[0], [above[1], *rows], options)
    # "3 7" could as well be an edge that lacks its coupling, or a line of sizes.
    doubtful = [row for row in rows if len(row.cells) == 2 and row.cells[1].isdigit()]
    bare_edges = len(doubtful) == len(rows)
    ends = []
    for row in rows:
        names = [as_integer(cell) for cell in row.cells[:-1]]
        if len(names) not in (1, 2) or bare_edges or not all(map(_VARIABLE.fullmatch, names)):
            raise QfwalkError(
                f"line {row.line} holds {row.shown}. Write 'i j J' for a coupling or 'i i h' for "
                "a field, with whole numbers for i and j."
            )
        ends.append((int(names[0]), int(names[-1])))
    if doubtful:
        warn(
            f"Line {doubtful[0].line}, {doubtful[0].shown}, is read as a variable and its field. "
            "Write 'i i h' to confirm, or 'i j J' if it is a coupling."
        )
    cells = [row.cells[-1] for row in rows]
    values = parse_weights(cells, lambda index: f"line {rows[index].line}", options.decimal)
    firsts, seconds = np.array(ends, int).reshape(-1, 2).T
    return above, (firsts, seconds, values)


def _problem(heading: Row, rows: list[Row], options: ReadOptions) -> list[Row]:
    """An OR-Library file starts with the number of its problems, and each with its two sizes."""
    starts = [k for k, row in enumerate(rows) if len(row.cells) == 2]
    check_count(len(starts), int(heading.cells[0]), "problems")
    chosen = int(chosen_part([str(k + 1) for k in range(len(starts))], options.part, "problems"))
    return rows[starts[chosen - 1] : [*starts, len(rows)][chosen]]


def _matrix(terms: _Listed, size: int | None, first: int | None = None) -> csr_array:
    """Without `size` the variables are the numbers that occur. With it they count from 0 or 1."""
    ends, values = np.array(terms[:2]), terms[2]
    check_summable(values)
    if size is None:
        numbers, ends = number_nodes(ends) if ends.size else (ends[0], ends)
        size = len(numbers)
    else:
        check_node_count(size)
        first = int(0 not in ends) if first is None else first
        if (outside := ends[(ends < first) | (ends >= first + size)]).size:
            raise QfwalkError(
                f"it names variable {outside[0]}, but they are numbered {first} to "
                f"{first + size - 1}. Correct that term or the number of variables."
            )
        ends = ends - first
    return csr_array((values, tuple(ends)), shape=(size, size))


def _without_repeats(terms: _Listed) -> _Listed:
    """A coupling that is given twice, in either order, is one coupling."""
    low, high = np.minimum(*terms[:2]), np.maximum(*terms[:2])
    order = np.lexsort((high, low))
    low, high, values = low[order], high[order], terms[2][order]
    again = np.flatnonzero((low[1:] == low[:-1]) & (high[1:] == high[:-1])) + 1
    if (clashes := again[values[again] != values[again - 1]]).size:
        k = clashes[0]
        raise QfwalkError(
            f"it gives the term of {low[k]} and {high[k]} as both {values[k - 1]:g} and "
            f"{values[k]:g}. Keep one of the two."
        )
    return np.delete(low, again), np.delete(high, again), np.delete(values, again)
