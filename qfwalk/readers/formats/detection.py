"""The text formats: their names and suffixes, and how each is told by its content."""

import re
from collections.abc import Callable
from pathlib import PurePath
from typing import NamedTuple

from qfwalk.readers.assembly.found import Found
from qfwalk.readers.formats import (
    dimacs,
    dot,
    gexf,
    gml,
    graph6,
    graphml,
    json_graph,
    konect,
    matrix_market,
    metis,
    neighbour_lists,
    networkx_lists,
    pajek,
    prism,
    ucinet,
)
from qfwalk.readers.formats.printed_sparse import PRINTED_SPARSE, parse_printed_sparse
from qfwalk.readers.formats.sif import looks_like_sif, parse_sif
from qfwalk.readers.reading import ReadOptions
from qfwalk.readers.tables.tabular import parse_table
from qfwalk.readers.text.rows import lines_of, text_table
from qfwalk.support.errors import QfwalkError, did_you_mean

_SNIFFED_CHARACTERS = 2**16


class Format(NamedTuple):
    name: str
    parse: Callable[[str, ReadOptions], Found]
    suffixes: tuple[str, ...] = ()
    """They serve as further names for --format."""
    declares_itself: Callable[[str], object] | None = None
    """Given the start of a text. It overrules the suffix."""


def _table(form: str | None) -> Callable[[str, ReadOptions], Found]:
    def parse(text: str, options: ReadOptions) -> Found:
        if networkx_lists.has_dictionaries(text[:_SNIFFED_CHARACTERS]):
            return networkx_lists.parse_dictionary_edges(text, options)
        return parse_table(text_table(text), options, form)

    return parse


def _first_line(pattern: str) -> Callable[[str], object]:
    def matches(start: str) -> object:
        line = next((row.cells[0].strip() for row in lines_of(start)), "")
        return re.match(pattern, line, re.IGNORECASE)

    return matches


def _is_gexf(start: str) -> object:
    return start.lstrip().startswith("<") and re.search(r"<(\w+:)?gexf\b", start, re.IGNORECASE)


def _is_dimacs(start: str) -> object:
    return _first_line("[cp]")(start) and dimacs.PROBLEM_LINE.search(start)


FORMATS = {
    entry.name: entry
    for entry in (
        Format("edges", _table("edges"), ("edgelist", "edge-list", "el")),
        Format("matrix", _table("matrix")),
        Format("csv", _table(None)),
        Format("mtx", matrix_market.parse_matrix_market, (), matrix_market.BANNER.match),
        Format("sparse", parse_printed_sparse, (), PRINTED_SPARSE.match),
        Format("konect", konect.parse_konect, (), konect.KONECT_HEADER.match),
        Format("gexf", gexf.parse_gexf, (), _is_gexf),
        Format("graphml", graphml.parse_graphml, (), _first_line(r"<(\?xml|!|graphml|html|table)")),
        Format("pajek", pajek.parse_pajek, ("paj",), _first_line(pajek.FIRST_HEADING)),
        Format("dot", dot.parse_dot, ("gv",), dot.DOT_START.match),
        Format("json", json_graph.parse_json, (), json_graph.JSON_START.match),
        Format("gml", gml.parse_gml, (), gml.GRAPH_START.search),
        Format("dl", ucinet.parse_dl, (), ucinet.DL_START.match),
        Format("dimacs", dimacs.parse_dimacs, (), _is_dimacs),
        Format("tra", prism.parse_transitions, ("pexp",), prism.looks_like_transitions),
        Format("graph6", graph6.parse_graph6, ("g6", "s6", "d6")),
        Format("metis", metis.parse_metis, ("chaco",)),
        Format("sif", parse_sif),
        Format("adjlist", neighbour_lists.parse_adjacency, ("adj",)),
    )
}
BINARY_FORMATS = ("xlsx", "npy", "npz", "mat")
_OTHER_NAMES = {
    **{suffix: entry.name for entry in FORMATS.values() for suffix in entry.suffixes},
    **dict.fromkeys(("matrixmarket", "matrix-market", "mm"), "mtx"),
    **dict.fromkeys(("prism", "storm"), "tra"),
    **dict.fromkeys(("col", "clq"), "dimacs"),
    **dict.fromkeys(("sparse6", "digraph6"), "graph6"),
    **{"net": "pajek", "tsv": "csv", "ucinet": "dl", "graphviz": "dot", "node-link": "json"},
}
# Files with these suffixes may as well hold a plain table.
_UNTELLING = ("matrix", "csv", "sparse", "json", "dimacs", "konect", "pajek")
_FOREIGN = {
    r"version https://git-lfs": "a Git LFS pointer, not the data. Fetch the file itself",
    r"(dtmc|ctmc|mdp|@type:.*)$": "a PRISM or Storm model. Export its transitions as .tra",
    r"nodedef>|leda\.graph|\(tlp|\*node data": "GDF, LEDA, Tulip or VNA. Export it as GraphML",
}


def asked_format(options: ReadOptions) -> str | None:
    if options.format is None:
        return None
    name = options.format.lower().lstrip(".")
    name, known = _OTHER_NAMES.get(name, name), [*FORMATS, *BINARY_FORMATS]
    if name not in known:
        raise QfwalkError(
            f"--format cannot be {options.format!r}.{did_you_mean(name, known)} "
            f"The formats are: {', '.join(known)}."
        )
    return name


def detected_format(text: str, file_name: str) -> str:
    """A format that declares itself comes first, then the suffix, then the shape of the lines."""
    start = text[:_SNIFFED_CHARACTERS]
    for entry in FORMATS.values():
        if entry.declares_itself and entry.declares_itself(start):
            return entry.name
    suffix = PurePath(re.sub(r"\.(gz|bz2|xz)$", "", file_name.lower())).suffix[1:]
    for entry in FORMATS.values():
        if suffix in entry.suffixes or (suffix == entry.name and suffix not in _UNTELLING):
            return entry.name
    for pattern, what in _FOREIGN.items():
        if _first_line(pattern)(start):
            raise QfwalkError(f"it looks like {what}.")
    if re.search(r"^p\s+qubo\b", start, re.MULTILINE | re.IGNORECASE):
        raise QfwalkError("it is a QUBO. Write qubo:FILE and give --beta for its Metropolis chain.")
    if graph6.looks_like_graph6(start):
        return "graph6"
    if metis.is_metis(text, named=suffix == "graph"):
        return "metis"
    whole_lines = start if start == text else start.rpartition("\n")[0]
    if looks_like_sif(whole_lines):
        return "sif"
    return "adjlist" if neighbour_lists.looks_like_adjacency(whole_lines) else "csv"
