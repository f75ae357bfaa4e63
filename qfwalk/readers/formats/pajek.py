"""Pajek networks (.net)."""

import re
from dataclasses import replace

import numpy as np

from qfwalk.readers.assembly.attributes import choose_weight, coordinates_of
from qfwalk.readers.assembly.edges import edges_of, mixed_as_arcs
from qfwalk.readers.assembly.found import Edges, Entries, Found
from qfwalk.readers.assembly.labels import Names, names_or_ids
from qfwalk.readers.limits import check_node_count
from qfwalk.readers.messages import line_at, quoted
from qfwalk.readers.reading import ReadOptions
from qfwalk.readers.tables.numbered import (
    Arcs,
    check_signs,
    counts_in,
    listed_entries,
    node_position,
    read_numbered,
)
from qfwalk.readers.text.numerals import is_integer, is_number
from qfwalk.readers.text.rows import Row, rows_of
from qfwalk.support.errors import QfwalkError, warn

FIRST_HEADING = r"\*(vertices|network|description|(arcs|edges)(list)?)\b"
_HEADING = re.compile(r"\n[ \t]*\*(\w+)(.*)")
_RELATION_OR_TIMES = re.compile(r"^[ \t]*\d+:|\[[-\d,* ]+\]", re.MULTILINE)
_NODE_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")
_MOST_SECTIONS = 1000
_ORIGIN = "a Pajek network"


def parse_pajek(text: str, options: ReadOptions) -> Found:
    sections = _sections(text)
    if not sections or sections[0][0].cells[0] != "vertices":
        return _without_vertices(sections, options)
    (heading, body), *links = sections
    rows = list(rows_of(body, None))
    counts = heading.cells[1:] or [str(len(rows))]
    size, *first_mode = counts_in(heading, counts, (1, 2), "*Vertices N")
    check_node_count(size)
    first = 0 if rows and rows[0].cells[0] == "0" else 1
    nodes = range(first, first + size)
    names, points = _vertices(rows, nodes)
    if [heading.cells[0] for heading, _ in links] != ["matrix"]:
        return replace(_links(links, nodes, names, options), coordinates=points)
    entries = rows_of(links[0][1], None)
    if not first_mode or not 0 < (left := first_mode[0]) < size:
        array = listed_entries(entries, size * size, options).reshape(size, size)
        return Entries(array, names, _ORIGIN, coordinates=points)
    array = listed_entries(entries, left * (size - left), options).reshape(left, -1)
    edges = check_signs(edges_of(array, "a two-mode Pajek network"), options)
    targets = edges.targets + left
    return replace(edges, targets=targets, labels=names, directed=False, coordinates=points)


def _without_vertices(sections: list[tuple[Row, str]], options: ReadOptions) -> Edges:
    """The nodes are those that the links name, by number or by label."""
    numbers: dict[str, int] = {}
    numbered = []
    for heading, body in sections:
        lines = [""] * (body.count("\n") + 1)
        for row in rows_of(body, None):
            ends = len(row.cells) if heading.cells[0].endswith("list") else 2
            codes = [str(numbers.setdefault(cell, len(numbers))) for cell in row.cells[:ends]]
            lines[row.line - 1] = " ".join(codes + row.cells[ends:])
        numbered.append((heading, "\n".join(lines)))
    return _links(numbered, range(len(numbers)), list(numbers), options)


def _links(
    sections: list[tuple[Row, str]], nodes: range, labels: Names, options: ReadOptions
) -> Edges:
    parts: list[tuple[Arcs, bool]] = []
    for heading, body in sections:
        kind = heading.cells[0]
        if ":" in body or "[" in body:
            body = _RELATION_OR_TIMES.sub("", body)
        if kind in ("arcs", "edges"):
            parts.append((read_numbered(body, 0, nodes, options, True), kind == "arcs"))
        elif kind in ("arcslist", "edgeslist"):
            parts.append((_neighbour_lists(body, nodes), kind == "arcslist"))
        else:
            raise QfwalkError(
                f"line {heading.line} starts a further section, {quoted('*' + kind)}. "
                "Keep one network in the file, as *Arcs and *Edges or as one *Matrix."
            )
    edges = _joined(parts, labels)
    choose_weight([] if edges.weights is None else ["weight"], [], options)
    return edges


def _sections(text: str) -> list[tuple[Row, str]]:
    """Each heading with its lines, padded above so that they keep their numbers."""
    text = "\n" + text
    headings = list(_HEADING.finditer(text))
    if len(headings) > _MOST_SECTIONS:
        raise QfwalkError(f"it has more than {_MOST_SECTIONS} sections. Keep one network in it.")
    ends = [heading.start() for heading in headings[1:]] + [len(text)]
    sections = []
    for heading, end in zip(headings, ends, strict=False):
        kind, line = heading[1].lower(), line_at(text, heading.start())
        if kind in _NODE_DATA:  # a project file goes on with data that the walk does not use
            if re.search(r"\n[ \t]*\*network", text[end:], re.IGNORECASE):
                warn("The Pajek project holds several networks. Only the first is read.")
            break
        if kind not in ("network", "description"):
            body = "\n" * (line - 1) + text[heading.end() : end]
            sections.append((Row(line, [kind, *heading[2].split()]), body))
    return sections


def _vertices(rows: list[Row], nodes: range) -> tuple[Names, np.ndarray | None]:
    """The labels and the positions. A vertex with no label goes by its number."""
    named, points = {}, {}
    for row in rows:
        node, cells = node_position(row.cells[0], nodes, row.line), row.cells[1:]
        unnamed = len(cells) > 1 and all(map(is_number, cells)) and not is_integer(cells[0])
        if cells and not unnamed:
            named[node], cells = cells[0].strip(), cells[1:]
        points[node] = {"pos": cells}
    coordinates = coordinates_of(points.get(node, {}) for node in range(len(nodes)))
    if coordinates is not None:
        coordinates[:, 1] *= -1  # Pajek's y points down
    if not named:
        return np.arange(nodes.start, nodes.stop), coordinates
    ids = list(map(str, nodes))
    return names_or_ids(ids, [named.get(k) or ids[k] for k in range(len(ids))]), coordinates


def _neighbour_lists(body: str, nodes: range) -> Arcs:
    sources: list[int] = []
    targets: list[int] = []
    for row in rows_of(body, None):
        source, *others = (node_position(cell, nodes, row.line) for cell in row.cells)
        sources += [source] * len(others)
        targets += others
    return np.array(sources, int), np.array(targets, int), None


def _joined(parts: list[tuple[Arcs, bool]], labels: Names) -> Edges:
    if not parts:
        raise QfwalkError("it has no *Edges or *Arcs section. Fetch the whole file again.")
    sources = np.concatenate([arcs[0] for arcs, _ in parts])
    targets = np.concatenate([arcs[1] for arcs, _ in parts])
    weights = None
    if any(arcs[2] is not None for arcs, _ in parts):
        weights = np.concatenate([np.ones(len(s)) if w is None else w for (s, _, w), _ in parts])
    is_arc = np.concatenate([np.full(len(arcs[0]), directed) for arcs, directed in parts])
    return mixed_as_arcs(Edges(sources, targets, weights, labels, _ORIGIN), is_arc)
