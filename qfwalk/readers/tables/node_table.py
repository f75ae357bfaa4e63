"""A table of nodes followed by a table of links, as in web crawls and the Trivial Graph Format."""

import re
from dataclasses import replace
from itertools import dropwhile, islice

import numpy as np

from qfwalk.readers.assembly.attributes import coordinates_of
from qfwalk.readers.assembly.found import Edges
from qfwalk.readers.assembly.labels import first_repeat, names_or_ids
from qfwalk.readers.messages import quoted
from qfwalk.readers.reading import ReadOptions
from qfwalk.readers.tables.counts import holds_counts
from qfwalk.readers.tables.edge_list import table_edges
from qfwalk.readers.tables.numbered import check_count
from qfwalk.readers.tables.preamble import named_ends
from qfwalk.readers.text.numerals import counts_rows, is_integer, is_number
from qfwalk.readers.text.rows import HEAD_ROWS, Row, Table
from qfwalk.support.errors import QfwalkError

_ID = re.compile(r"(node|vertex)?[ _]?(id|name|index)|node|vertex", re.IGNORECASE)
_NAME = re.compile(r"name|label|title|url", re.IGNORECASE)
_SECTION = re.compile(r"\W*(nodes|vertices|edges|links|arcs)\W*\d*", re.IGNORECASE)


def nodes_then_links(table: Table, options: ReadOptions) -> Edges | None:
    """None unless the table starts with nodes, among which its first links have both their ends."""
    table = _without_line_marks(table)
    rows = (row for row in table.rows() if not _SECTION.fullmatch(" ".join(row.filled)))
    first, second = next(rows, None), next(rows, None)
    if first and second and len(first.filled) == 1 and _ID.fullmatch(second.cells[0]):
        first, second = second, next(rows, None)  # below a title
    if first is None or second is None or named_ends(first):
        return None
    counts = list(map(int, first.filled)) if _gives_counts(first, second) else []
    header = first.cells if _ID.fullmatch(first.cells[0]) else []
    nodes = {} if counts or header else {first.cells[0]: first}
    if nodes and not _is_node(first, {}, [], []):
        return None
    row: Row | None = second
    while row is not None and _is_node(row, nodes, header, counts):
        nodes[row.cells[0]] = row
        row = next(rows, None)
    if row and len(counts) == 1 and len(row.filled) == 1 and holds_counts(row):
        counts, row = [*counts, int(row.filled[0])], next(rows, None)  # that of the links
    if row is None or len(nodes) < 2:
        return None
    if not (counts or named_ends(row)) and _are_like_links(nodes, header, row):
        return None
    sample = [link.cells[:2] for link in (row, *islice(rows, HEAD_ROWS))]
    if counts and all(len(node.filled) == 1 and not holds_counts(node) for node in nodes.values()):
        nodes = _numbered_if_need_be(nodes, row, table)
    known = all(len(ends) == 2 and set(ends) <= nodes.keys() for ends in sample)
    if not known and not (named_ends(row) and (header or (sample[1:] and sample[1][0] in nodes))):
        return None
    if not (header or counts) and first_repeat([" ".join(n.cells[1:]) for n in nodes.values()]):
        return None  # edges from numbered nodes to a named one
    if _is_matrix_with_sizes(nodes, counts):
        return None
    start = row.line
    links = replace(table, rows=lambda: dropwhile(lambda above: above.line < start, table.rows()))
    plain = {"header": "yes" if named_ends(row) else "no", "row_names": "no", "format": "edges"}
    labelled = not named_ends(row) and row.cell(2) and not is_number(row.cell(2))
    unweighted = options.unweighted or bool(labelled)
    edges = table_edges(links, options.model_copy(update=plain | {"unweighted": unweighted}))
    if counts:
        check_count(len(nodes), counts[0], "nodes")
    if counts[1:]:
        check_count(len(edges.sources), counts[-1], "links")
    return _among_nodes(edges, nodes, header)


def _without_line_marks(table: Table) -> Table:
    """Some crawls start the line of a node with n or v, and that of a link with e."""
    marks = "".join(row.cells[0] if len(row.cells) > 2 else "?" for row in table.head)
    if not re.fullmatch("(n{2,}|v{2,})e*", marks):
        return table
    return Table(lambda: (row._replace(cells=row.cells[1:] or [""]) for row in table.rows()))


def _gives_counts(first: Row, second: Row) -> bool:
    """A lone number may as well be the first node of a bare list."""
    return holds_counts(first) and (len(first.filled) > 1 or not holds_counts(second))


def _are_like_links(nodes: dict[str, Row], header: list[str], link: Row) -> bool:
    """Whether the rows are all edges, as in `1 hub 0.5` or below a header such as `id friend`."""
    rows = [row for row in nodes.values() if row.filled[1:]]  # a title passes for a bare node
    if {len(row.filled) for row in rows} != {len(link.filled)}:
        return False
    if header:
        return not any(map(_NAME.search, header[1:]))
    return all(is_number(row.cell(2)) for row in rows)


def _numbered_if_need_be(nodes: dict[str, Row], link: Row, table: Table) -> dict[str, Row]:
    """Links may give bare names by their place in the list, from 0 or from 1."""
    if not is_integer(link.cells[0]):
        return nodes
    from_zero = any("0" in row.cells[:2] for row in table.rows() if row.line >= link.line)
    return {
        str(k): row._replace(cells=[str(k), *row.cells])
        for k, row in enumerate(nodes.values(), 0 if from_zero else 1)
    }


def _is_node(row: Row, nodes: dict[str, Row], header: list[str], counts: list[int]) -> bool:
    if row.cells[0] in nodes or named_ends(row):
        return False
    if len(counts) == 1 and len(nodes) == counts[0]:
        return False
    if header or len(row.filled) == 1:
        return True
    if not is_integer(row.cells[0]) or is_integer(row.cell(1)):
        return False
    return not is_number(row.cell(1)) or (bool(counts) and len(nodes) < counts[0])


def _is_matrix_with_sizes(nodes: dict[str, Row], counts: list[int]) -> bool:
    """Rows of a number and fractions are nodes with positions only if a count says so."""
    positioned = any(is_number(row.cell(1)) for row in nodes.values())
    return positioned and bool(counts) and not (len(nodes) == counts[0] and counts_rows([*nodes]))


def _among_nodes(edges: Edges, nodes: dict[str, Row], header: list[str]) -> Edges:
    position = {name: index for index, name in enumerate(nodes)}
    if stray := next((str(name) for name in edges.labels if str(name) not in position), None):
        raise QfwalkError(
            f"a link ends at {quoted(stray)}, which is not in the table of nodes above it. "
            "Add that node, or remove the link."
        )
    keys = [name.casefold() for name in header]
    if header and first_repeat(keys) is None:
        records = [dict(zip(keys, row.cells, strict=False)) for row in nodes.values()]
    else:
        records = [_unnamed_fields(row) for row in nodes.values()]
    names = ([record.get(key) for record in records] for key in ("label", "name"))
    codes = np.array([position[str(name)] for name in edges.labels])
    return replace(
        edges,
        sources=codes[edges.sources],
        targets=codes[edges.targets],
        labels=names_or_ids(list(nodes), *names),
        origin="a table of nodes and their links",
        coordinates=coordinates_of(records),
    )


def _unnamed_fields(row: Row) -> dict[str, str]:
    words = [cell for cell in row.filled[1:] if not is_number(cell)]
    numbers = [cell for cell in row.filled[1:] if is_number(cell)]
    fields = dict(zip("xy", numbers, strict=True)) if len(numbers) == 2 else {}
    whole = row.spaced and words and not fields
    return fields | {"name": " ".join(row.filled[1:] if whole else words[:1])}
