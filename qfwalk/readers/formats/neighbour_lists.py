"""Adjacency lists: one node a line, followed by its neighbours."""

import re
from collections.abc import Iterable
from itertools import islice

from qfwalk.readers.assembly.attributes import Link, attributed_edges
from qfwalk.readers.assembly.found import Edges
from qfwalk.readers.formats.networkx_lists import attributes_in
from qfwalk.readers.limits import check_parsed_size
from qfwalk.readers.messages import quoted
from qfwalk.readers.reading import ReadOptions
from qfwalk.readers.tables.numbered import check_count, counts_in
from qfwalk.readers.text.numerals import is_integer, is_number
from qfwalk.readers.text.rows import HEAD_ROWS, Row, lines_of, ragged_rows
from qfwalk.support.errors import QfwalkError

_NETWORKX_HEADING = re.compile(r"#.*\n# GMT .*\n#", re.IGNORECASE)
_HEAD = re.compile(
    r'^([ \t]*(?:"[^"\n]*"|[^\s:,;"]+))[ \t]*(?::(?=[\s\[]|$)|->|→)(.*)', re.MULTILINE
)
_WEIGHTED_NEIGHBOUR = re.compile(r"\t\w+,[\d.]+\t\w+,[\d.]+|\(\w+, ?[\d.]+\)|\w\(\d[\d.]*\)")


def looks_like_adjacency(start: str) -> bool:
    """Whether networkx wrote it, or colons mark the nodes, or ragged lines name only each other."""
    if _NETWORKX_HEADING.match(start):
        return True
    start = _with_spaced_colons(start)
    lines = [row.cells[0] for row in islice(lines_of(start), HEAD_ROWS)]
    rows = [row.cells for row in islice(_node_rows(start), 16 * HEAD_ROWS)]
    heads, widths = {cells[0] for cells in rows}, set(map(len, rows))
    if len(rows) < 2 or len(heads) < len(rows):
        return False
    others = {cell for cells in rows for cell in cells[1:]}
    if all(map(_HEAD.match, lines)):
        return widths != {2} and not any(is_number(c) and not is_integer(c) for c in others)
    ragged = len(widths) > 2 or (len(widths) == 2 and not any(map(is_number, heads)))
    repeats = any(len(set(cells[1:])) < len(cells) - 1 for cells in rows)
    return ragged and max(widths) > 2 and others <= heads and not repeats


def parse_adjacency(text: str, options: ReadOptions) -> Edges:
    check_parsed_size(text)
    if re.search(r"\{('.*)?\}$", text[: 2**16], re.MULTILINE):
        return _multiline(text, options)
    if weighted := _WEIGHTED_NEIGHBOUR.search(re.sub(r'"[^"\n]*"|#.*', "", text)):
        raise QfwalkError(
            f"it has {quoted(weighted[0].strip())}, which looks like a neighbour with its weight. "
            "Give one edge a line, or put the label in double quotes."
        )
    lists = ((row.cells[0], row.cells[1:]) for row in _node_rows(_with_spaced_colons(text)))
    return edges_of_lists(lists, options, "an adjacency list")


def _with_spaced_colons(text: str) -> str:
    """`a: b,c` for `a:b,c`, unless the colons belong to labels such as GO:0008150."""
    lines = [row.cells[0].split(":") for row in islice(lines_of(text), HEAD_ROWS)]
    if any(len(parts) != 2 for parts in lines):
        return text
    others = {name for _, rest in lines for name in _after_colon(rest)}
    return text.replace(":", ": ") if any(head in others for head, _ in lines) else text


def _node_rows(text: str) -> Iterable[Row]:
    """`a b c`, `a: b, c`, `a -> [b, c]` and `a<tab>b,c` alike."""
    text = _HEAD.sub(lambda line: ",".join([line[1], *_after_colon(line[2])]), text)
    if re.search(r"^[^\t,\n]+\t[^\t\n]*,", text, re.MULTILINE):
        text = text.replace("\t", ",")
    return ragged_rows(text)


def _after_colon(neighbours: str) -> list[str]:
    return re.findall(r'"[^"]*"|[^\s,;\[\]\']+', neighbours.replace("->", " ").partition(" #")[0])


def _multiline(text: str, options: ReadOptions) -> Edges:
    """networkx.write_multiline_adjlist: a node and its degree, then a line for each neighbour."""
    lines = lines_of(text)
    nodes: dict[str, None] = {}
    links: list[Link] = []
    for line in lines:
        row = line._replace(cells=re.split(r"[\s,;]+(?=\S+$)", line.cells[0].strip()))
        (degree,) = counts_in(row, row.cells[1:], (1,), "NODE DEGREE")
        nodes[row.cells[0]] = None
        below = list(islice(lines, min(degree, len(text))))
        check_count(len(below), degree, "neighbours")
        links += [(row.cells[0], *attributes_in(neighbour)) for neighbour in below]
    ids = list(nodes | dict.fromkeys(str(link[1]) for link in links))
    return attributed_edges(ids, ids, links, options, "a multiline adjacency list")


def edges_of_lists(
    lists: Iterable[tuple[str, list[str]]], options: ReadOptions, origin: str
) -> Edges:
    nodes: dict[str, None] = {}
    links: list[Link] = []
    none: dict[str, str] = {}
    for node, neighbours in lists:
        nodes |= dict.fromkeys([node, *neighbours])
        links += [(node, neighbour, none) for neighbour in neighbours]
    return attributed_edges(list(nodes), list(nodes), links, options, origin)
