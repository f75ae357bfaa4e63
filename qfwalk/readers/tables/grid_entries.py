"""The entries of a matrix that is written out as a table, with or without labels."""

import re

import numpy as np
from scipy.sparse import coo_array, csr_array

from qfwalk.readers.assembly.found import Entries
from qfwalk.readers.assembly.labels import check_distinct, first_repeat
from qfwalk.readers.assembly.matrices import row_total
from qfwalk.readers.messages import counted, listed, quoted
from qfwalk.readers.reading import ReadOptions
from qfwalk.readers.tables.grid import Grid
from qfwalk.readers.text.numerals import ZEROS, counts_up, parse_weights
from qfwalk.support.errors import QfwalkError, warn


def grid_entries(grid: Grid, options: ReadOptions, factor: complex = 1) -> Entries:
    _check_shape(grid)
    rows, columns = grid.row_labels, grid.column_labels
    for names in filter(None, (rows, columns)):
        if "" in names:
            raise QfwalkError(f"state {names.index('') + 1} has no label. Label all or none.")
        check_distinct(names, "states")
    matrix, labels = grid_matrix(grid, options), rows or columns
    if factor != 1:
        with np.errstate(all="ignore"):
            matrix = matrix * (factor if factor.imag else factor.real)
    if rows and columns and set(rows) == set(columns) and not options.columns:
        matrix, rows = _without_empty_rows(matrix, rows)
    if rows and columns and rows != columns:
        matrix, labels = _aligned(matrix, rows, columns, options)
    if grid.margins:
        warn("The row or column of totals is left out of the matrix.")
    return Entries(matrix, labels, "a labelled matrix" if labels else "a matrix")


def grid_matrix(grid: Grid, options: ReadOptions) -> csr_array:
    rows, columns, cells = [], [], []
    for index, row in enumerate(grid.body):
        filled = [column for column, cell in enumerate(row.cells) if cell not in ZEROS]
        rows += [index] * len(filled)
        columns += filled
        cells += [row.cells[column] for column in filled]

    def place(index: int) -> str:
        return f"line {grid.body[rows[index]].line}, column {columns[index] + 1} of the matrix"

    values = parse_weights(cells, place, options.decimal)
    return csr_array((values, (rows, columns)), shape=(len(grid.body), grid.width))


def _check_shape(grid: Grid) -> None:
    size, width = len(grid.body), grid.width
    if grid.is_square or grid.is_crosstab:
        # Blank cells are zeros, but cells that are not there at all may have been lost anywhere.
        if short := next((row for row in grid.body if len(row.cells) < width), None):
            raise QfwalkError(
                f"line {short.line} has {len(short.cells)} of the matrix's {width} entries. "
                "Write out the missing ones, as 0 if need be."
            )
        return
    names = grid.row_labels or []
    if (repeat := first_repeat(names)) is not None and names[0] in names[1:]:
        second = names.index(repeat, 1)
        raise QfwalkError(
            f"it holds more than one table: row {quoted(repeat)} comes again on line "
            f"{grid.body[second].line}. The first has {counted(second, 'row')} and "
            f"{counted(width, 'column')}{'' if second == width else ', so it is not square'}. "
            "Keep one table, with a row and a column for every state."
        )
    named = len(grid.column_labels) if grid.column_labels else width
    raise QfwalkError(
        f"it looks like a matrix but is not square: from line {grid.body[0].line} it has "
        f"{counted(size, 'row')} and {counted(width, 'column')}"
        f"{'' if named == width else f', {named} of them labelled'}. Give every state a row and "
        "a column, or say what it is with --header yes, --header no or --format edges."
    )


def _without_empty_rows(matrix: csr_array, rows: list[str]) -> tuple[csr_array, list[str]]:
    """Among rows of probabilities, a row of blanks or zeros stands for one that is left out."""
    kept = np.flatnonzero(abs(matrix).sum(axis=1))
    if (matrix.data == 1).all() or matrix.dtype.kind == "c" or not row_total(matrix[kept]):
        return matrix, rows
    return matrix[kept], [rows[k] for k in kept]


def _aligned(
    matrix: csr_array, rows: list[str], columns: list[str], options: ReadOptions
) -> tuple[csr_array, list[str]]:
    """One order of the states for both the rows and the columns."""
    spelling = {name.casefold(): name for name in rows}
    if len(spelling) == len(rows) and len({name.casefold() for name in columns}) == len(columns):
        columns = [spelling.get(name.casefold(), name) for name in columns]
    if set(rows).isdisjoint(columns):
        labels = columns if counts_up(rows) and not re.fullmatch(r"[VX]?\d+", columns[0]) else rows
        warn(
            f"The rows ({quoted(rows[0])}, …) and the columns ({quoted(columns[0])}, …) have "
            "different labels. They are read as the same states in the same order."
        )
        return matrix, labels
    labels = columns if set(rows) < set(columns) else list(dict.fromkeys(rows + columns))
    position = {name: index for index, name in enumerate(labels)}
    at_row, at_column = (np.array([position[name] for name in side]) for side in (rows, columns))
    entries, shape = matrix.tocoo(), (len(labels),) * 2
    square = csr_array((entries.data, (at_row[entries.row], at_column[entries.col])), shape=shape)
    by_columns = options.columns or (row_total(matrix.T.tocsr()) and not row_total(matrix))
    axis, other = ("column", "row") if by_columns else ("row", "column")
    no_exit, no_entry = (
        np.setdiff1d(np.arange(len(labels)), present)
        for present in ((at_column, at_row) if by_columns else (at_row, at_column))
    )
    if names := listed(labels[k] for k in no_entry):
        warn(f"No {other} is given for {names}, so nothing leads there.")
    if names := listed(labels[k] for k in no_exit):
        warn(f"No {axis} is given for {names}, which is read as absorbing.")
        total = row_total(matrix.T.tocsr() if by_columns else matrix)
        if total and options.read_as in (None, "transition"):
            square = square + coo_array(([total] * no_exit.size, (no_exit, no_exit)), shape=shape)
    return square, labels
