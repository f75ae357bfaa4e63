"""A table is an edge list or a matrix. Its shape and its cells decide which."""

from itertools import pairwise

import numpy as np

from qfwalk.readers.assembly.found import Found
from qfwalk.readers.assembly.matrices import row_total
from qfwalk.readers.assembly.rates import is_generator
from qfwalk.readers.limits import SMALLER
from qfwalk.readers.reading import ReadOptions
from qfwalk.readers.tables.counts import holds_counts
from qfwalk.readers.tables.edge_list import table_edges
from qfwalk.readers.tables.grid import Grid, find_grid, holds_numbers
from qfwalk.readers.tables.grid_entries import grid_entries, grid_matrix
from qfwalk.readers.tables.node_table import nodes_then_links
from qfwalk.readers.tables.preamble import find_named_header
from qfwalk.readers.text.numerals import counts_rows, is_number, number_in
from qfwalk.readers.text.rows import HEAD_ROWS, Row, Table
from qfwalk.support.errors import QfwalkError, warn
from qfwalk.support.memory import require_memory

_WIDEST_BARE_EDGE_LIST = 12
_BYTES_A_CHARACTER = 16  # of a matrix's text, once each cell is a string


def parse_table(table: Table, options: ReadOptions, form: str | None = None) -> Found:
    """Read the table as `form`, which is "edges" or "matrix", or else as it looks."""
    if not table.head:
        raise QfwalkError("it holds no data. Export or fetch it again.")
    if table.factor != 1:
        form = "matrix"
    if form is None and (edges := nodes_then_links(table, options)):
        return edges
    if form == "edges" or (form is None and _is_edge_list(table, options)):
        return table_edges(table, options)
    require_memory(_BYTES_A_CHARACTER * len(table.text), "it", SMALLER)
    return grid_entries(find_grid(list(table.rows()), options), options, table.factor)


def _is_edge_list(table: Table, options: ReadOptions) -> bool:
    rows = table.head
    header = find_named_header(table, options)
    grid = find_grid(rows, options)
    if header and (header.cells[0] or not grid.is_crosstab):
        return True
    if options.row_names == "yes" or _starts_with_edge_count(rows):
        return True
    width = max(len(row.cells) for row in rows[len(rows) // 2 :])
    if grid.is_crosstab and _is_weighted_path(grid, rows[-len(grid.body) - 1 :]):
        return True
    if grid.is_crosstab and not grid.is_square and holds_numbers(grid):
        return _is_frame_of_edges(grid, options)
    if len(rows) > 3 and width == 3 and rows[0].filled == ["V1", "V2"]:
        return True  # R's names for two columns, beside its row names
    if len(rows) == HEAD_ROWS:
        return width < HEAD_ROWS // 2 and not _starts_with_fractions(rows)
    named = grid.row_labels or not all(map(is_number, rows[0].filled))
    if table.is_matrix and (len(rows) == width or (named and grid.is_square)):
        return False
    if not holds_numbers(grid):
        labelled = grid.row_labels and set(grid.row_labels) == set(grid.column_labels or ())
        return not (labelled and len(grid.body) > 2) and not _starts_with_fractions(rows)
    lines = {row.line for row in grid.body}
    body = [row for row in rows if row.line in lines]
    if not grid.is_square:
        return _is_misshapen_edge_list(grid, body)
    if grid.row_labels and grid.column_labels:
        shared = set(grid.row_labels) & set(grid.column_labels)
        if shared or not rows[0].cells[0]:
            return False
    width = max(len(row.filled) for row in body)
    if width > 4 or not _has_labels_as_ends(body):
        return False
    if grid.row_labels and is_number(grid.row_labels[0]) and _lists_distinct_edges(body):
        return True
    if grid.column_labels and is_number(grid.column_labels[0]):
        body = rows[-len(body) - 1 :]  # a numeric header would be the first edge
    if width == 4 and (grid.row_labels or grid.column_labels):
        return False
    return _is_square_edge_list(grid, body, options)


def _starts_with_edge_count(rows: list[Row]) -> bool:
    first, *rest = rows
    counts = len(first.filled) == 2 and holds_counts(first) and first.filled[1] == str(len(rest))
    triples = all(len(row.filled) == 3 and row.filled[0] != row.filled[1] for row in rest)
    return (
        counts
        and bool(rest)
        and triples
        and len({end for row in rest for end in row.filled[:2]}) <= int(first.filled[0])
        and _has_labels_as_ends(rest)
        and _lists_distinct_edges(rest)
    )


def _is_frame_of_edges(grid: Grid, options: ReadOptions) -> bool:
    """A data frame numbers its rows and its columns, which then seem to be the same states."""
    rows, columns = grid.row_labels or [], grid.column_labels or []
    numbered = counts_rows(rows) and counts_rows(columns) and len(columns) <= 3
    return numbered and _has_labels_as_ends(grid.body) and not row_total(grid_matrix(grid, options))


def _is_weighted_path(grid: Grid, rows: list[Row]) -> bool:
    """The first edge of `s 1 3`, `1 2 5`, `2 3 4` looks like the header of a crosstab."""
    if grid.row_labels == grid.column_labels:
        return False
    triples = all(len(row.filled) == len(row.cells) == 3 for row in rows)
    return triples and all(row.cells[1] == after.cells[0] for row, after in pairwise(rows))


def _has_labels_as_ends(rows: list[Row]) -> bool:
    """Whether the first two columns could be nodes: present, and no fractions."""
    if not all(row.filled for row in rows):
        return False
    indent = min(row.cells.index(row.filled[0]) for row in rows)
    for row in rows:
        ends = row.cells[indent : indent + 2]
        if len(ends) < 2 or not all(ends) or any((number_in(end) or 0) % 1 for end in ends):
            return False
    return not any(row.filled[0].endswith("%") for row in rows)


def _starts_with_fractions(rows: list[Row]) -> bool:
    """Whether fractions stand where nodes would. Only a long, narrow list may have such labels."""
    width = max(len(row.filled) for row in rows)
    if width <= 3 and len(rows) > 3 * width:
        return False
    return any((number_in(cell) or 0) % 1 > 0 for row in rows for cell in row.filled[:2])


def _lists_distinct_edges(rows: list[Row]) -> bool:
    distinct = len({tuple(row.filled[:2]) for row in rows}) == len(rows)
    return distinct and not any(number_in(cell) == 0 for row in rows for cell in row.filled[2:3])


def _is_misshapen_edge_list(grid: Grid, body: list[Row]) -> bool:
    """Numbers that form no square are edges, unless they look like a matrix that lost a part."""
    width = max(len(row.filled) for row in body)
    if width > _WIDEST_BARE_EDGE_LIST or _starts_with_fractions(body):
        return False
    if grid.row_labels and set(grid.row_labels) & set(grid.column_labels or ()) and width > 3:
        return False
    return width <= 3 or len(body) > 3 * width or (width <= 5 and _lists_distinct_edges(body))


def _is_square_edge_list(grid: Grid, rows: list[Row], options: ReadOptions) -> bool:
    """Up to four columns of whole numbers may be either."""
    if options.columns or options.normalize:
        return False
    try:
        matrix = grid_matrix(grid, options)
    except QfwalkError:
        # A square with a bad cell is refused, though its negative entries could pass for labels.
        return len(rows) > len(grid.body) or not all(is_number(c) for r in rows for c in r.filled)
    entries = matrix.toarray()
    if is_generator(matrix) or ((entries < 0).any() and not options.signed):
        return len(rows) > len(grid.body) and not is_generator(matrix)
    if options.read_as == "rate" and (len(entries) == 2 or not entries.diagonal().any()):
        return len(rows) > len(grid.body)
    adjacency = np.array_equal(entries, entries.T) and not entries.diagonal().any()
    typical = adjacency or np.isin(entries, (0, 1)).all() or bool(row_total(matrix))
    distinct = _lists_distinct_edges(rows)
    if len(rows) > len(grid.body) or len(rows[0].filled) > len(grid.body):
        if adjacency and distinct and not grid.row_labels:
            raise _matrix_or_edges(rows)
        return not typical or (distinct and not row_total(matrix) and not grid.row_labels)
    if typical:
        return False
    ends = [tuple(row.filled[:2]) for row in rows]
    connected = len({end for pair in ends for end in pair}) <= len(rows) + 1
    simple = distinct and connected and all(source != target for source, target in ends)
    if len(rows) == 4 and not simple and counts_rows([row.filled[0] for row in rows]):
        raise _matrix_or_edges(rows)
    if len(rows) == 4 and (not simple or np.array_equal(entries, entries.T)):
        return False
    if options.directed or options.weight or (distinct and (entries % 1).any()):
        return True
    if simple and len(rows) < 4:
        warn(
            "The table is square, and is read as a list of edges. Pass --format matrix if it is "
            "a matrix, or --format edges to confirm."
        )
        return True
    raise _matrix_or_edges(rows)


def _matrix_or_edges(rows: list[Row]) -> QfwalkError:
    return QfwalkError(
        f"its {len(rows)} rows of whole numbers could be a matrix or a list of edges. "
        "Pass --format matrix or --format edges."
    )
