"""The edges of a table that lists one a row."""

import re
from array import array
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qfwalk.readers.assembly.attributes import may_be_negative, warn_of_missing_weights
from qfwalk.readers.assembly.found import Edges
from qfwalk.readers.assembly.labels import check_typed_labels
from qfwalk.readers.assembly.numbering import number_nodes
from qfwalk.readers.messages import line_at, quoted
from qfwalk.readers.reading import ReadOptions
from qfwalk.readers.tables.bulk import load_columns
from qfwalk.readers.tables.counts import (
    first_edge_is_counts,
    is_rather_an_edge,
    with_counts,
    wrong_counts,
)
from qfwalk.readers.tables.edge_layout import EdgeLayout, find_edge_layout, too_many_cells
from qfwalk.readers.text.numerals import as_integer, is_integer, is_number, is_weight, parse_weights
from qfwalk.readers.text.rows import HEAD_ROWS, Table, split_cells
from qfwalk.support.errors import QfwalkError, warn

# A command, or a negative number as an accountant writes it.
_FRAGMENT = re.compile(r"[*\\][A-Za-z]|\([\d.]+\)$|[\d.]+-$")
_HASH_LABEL = re.compile(r"^#[^\s#].*", re.MULTILINE)


def table_edges(table: Table, options: ReadOptions) -> Edges:
    layout = find_edge_layout(table, options)
    origin = "an edge list"
    if layout.header and layout.header not in layout.counts:
        origin += f" with the header {layout.header.shown}"
    if layout.title:
        origin += f" below the title {layout.title[0].shown}"
    edges = replace(_listed_edges(table, layout, options), origin=origin)
    if layout.counts:
        counted = with_counts(edges, layout.counts)
        if counted is None and options.header is None:
            if not layout.header and is_rather_an_edge(edges, layout.counts[0]):
                return table_edges(table, options.model_copy(update={"header": "no"}))
            raise wrong_counts(edges, layout.counts[0])
        edges = counted or edges
    elif not layout.header and options.header is None and first_edge_is_counts(edges, layout.first):
        return table_edges(table, options.model_copy(update={"header": "yes"}))
    if not options.directed and options.read_as is None and _sums_to_one(edges):
        warn(
            "The weights out of each node sum to 1, as a chain's do, but the edges are read as "
            "undirected. Pass --directed for the chain, or --read-as graph to confirm."
        )
    return edges


def _listed_edges(table: Table, layout: EdgeLayout, options: ReadOptions) -> Edges:
    edges = _in_bulk(table, layout, options) or _row_by_row(table, layout, options)
    _warn_of_hash_labels(table, layout)
    if isinstance(edges.labels, np.ndarray):
        return edges
    last = edges.sources[-1]
    if edges.labels[last].casefold() in ("total", "sum") and last >= len(edges.labels) - 2:
        raise QfwalkError(f"its last row, {quoted(edges.labels[last])}, is no edge. Remove it.")
    if all(is_integer(as_integer(name)) for name in edges.labels):
        names = [as_integer(name) for name in edges.labels]
        return _merged(edges, names, names)
    check_typed_labels(edges.labels)
    if options.format is None and not layout.header:
        _check_not_fragments(edges.labels)
    if options.format is None:
        _check_numbers_beside_words(edges, layout)
    return edges


def _check_not_fragments(names: Sequence[str]) -> None:
    for name in names[:HEAD_ROWS]:
        unbalanced = sum(map(name.count, "[{")) != sum(map(name.count, "]}"))
        numbers = " " in name and "." in name and all(map(is_number, name.split()))
        if unbalanced or numbers or _FRAGMENT.match(name):
            raise QfwalkError(
                f"{quoted(name)} would be a node, but looks like part of a matrix or of another "
                "format. Name the format with --format, or pass --format edges if it is a node."
            )


def _check_numbers_beside_words(edges: Edges, layout: EdgeLayout) -> None:
    """Nodes of both kinds are often a sign that some lines are no edges."""
    numeric = np.array([name[0] in "0123456789+-." and is_number(name) for name in edges.labels])
    if numeric.all() or not numeric.any():
        return
    number, word = (quoted(edges.labels[int(kind.argmax())]) for kind in (numeric, ~numeric))
    doubt = f"has both numbers, such as {number}, and words, such as {word}, for nodes"
    entries = any(  # fractions and negative numbers belong to a matrix
        not as_integer(edges.labels[k]).lstrip("+").isdecimal()
        for k in np.flatnonzero(numeric).tolist()
    )
    joined = (numeric[edges.sources] != numeric[edges.targets]).any()
    if not layout.header and (entries or not joined):
        raise QfwalkError(
            f"it {doubt}, so some lines may be no edges. Name the format with --format, or pass "
            "--format edges if they all are."
        )
    if not layout.header or 4 * (~numeric).sum() <= len(numeric):
        warn(f"The file {doubt}. Pass --format edges to confirm.")


def _in_bulk(table: Table, layout: EdgeLayout, options: ReadOptions) -> Edges | None:
    if options.decimal == "comma":
        return None
    for kind in "isn":
        kinds = {layout.source: kind, layout.target: kind, layout.weight: "f"}
        pattern = "".join(kinds.get(column, "-") for column in range(layout.width))
        if loaded := load_columns(table.text, layout.first.offset, table.separator, pattern):
            break
    else:
        return None
    columns, names = loaded
    weights = None if layout.weight is None else columns[layout.weight]
    signed = may_be_negative(columns[layout.source], columns[layout.target], options)
    if weights is not None and not is_weight(weights, signed).all():
        return None
    ends = np.column_stack([columns[layout.source], columns[layout.target]])
    del columns, loaded
    if kind == "i":
        labels, ends = number_nodes(ends)
        return Edges(ends[:, 0], ends[:, 1], weights, labels)
    names = [name.strip() for name in names]
    if not all(names) or any('"' in name for name in names):
        return None
    if layout.source > layout.target:  # the order of the columns must not change the node order
        seen, firsts = np.unique(ends, return_index=True)
        order = [names[code] for code in seen[firsts.argsort()]]
    else:
        order = names
    return _merged(Edges(ends[:, 0], ends[:, 1], weights, names), names, order)


def _row_by_row(table: Table, layout: EdgeLayout, options: ReadOptions) -> Edges:
    codes: dict[str, int] = {}
    ends, lines, cells = array("i"), array("i"), []
    named = layout.header and not any(map(is_number, layout.header.cells))
    repeated_header = layout.header.cells if layout.header and named else None
    for row in table.rows():
        if row.line < layout.first.line or row.cells == repeated_header:
            continue
        padded = row.cells + [""] * (layout.width - len(row.cells))
        source, target = padded[layout.source], padded[layout.target]
        if not (source and target):
            raise QfwalkError(
                f"line {row.line} holds {row.shown}, but an edge needs a "
                "source and a target. Complete the line or remove it."
            )
        if any(padded[layout.width :]):
            raise too_many_cells(row)
        ends.extend((codes.setdefault(source, len(codes)), codes.setdefault(target, len(codes))))
        if layout.weight is not None:
            lines.append(row.line)
            cells.append(padded[layout.weight])
    sources, targets, weights = np.array(ends[::2]), np.array(ends[1::2]), None
    if layout.weight is not None:
        filled = [cell or "1" for cell in cells]
        signed = may_be_negative(sources, targets, options)
        weights = parse_weights(filled, lambda k: f"line {lines[k]}", options.decimal, signed)
        if "" in cells:
            warn_of_missing_weights(cells.count(""), f"on line {lines[cells.index('')]}")
    return Edges(sources, targets, weights, list(codes))


def _merged(edges: Edges, names: list[str], order: list[str]) -> Edges:
    """Rename the nodes, merging those that get the same name."""
    position = {name: index for index, name in enumerate(dict.fromkeys(order))}
    codes = np.array([position[name] for name in names], np.int32)
    return Edges(codes[edges.sources], codes[edges.targets], edges.weights, list(position))


def _warn_of_hash_labels(table: Table, layout: EdgeLayout) -> None:
    start = table.text.find("#", layout.header.offset if layout.header else 0)
    for match in _HASH_LABEL.finditer(table.text, start) if start >= 0 else ():
        # A header that stands in a comment is not among the table's rows.
        is_header = layout.header not in (None, *table.head) and match.start() < layout.first.offset
        if not is_header and len(split_cells(match[0], table.separator)) == layout.width:
            warn(
                f"Line {line_at(table.text, match.start())} and any others that start with # are "
                "read as comments. Put a label that starts with # in double quotes."
            )
            return


def _sums_to_one(edges: Edges) -> bool:
    if edges.weights is None or not 0 < edges.weights.min() < 1 or edges.weights.max() > 1:
        return False
    return np.allclose(np.bincount(edges.sources, edges.weights, len(edges.labels)), 1, atol=1e-3)
