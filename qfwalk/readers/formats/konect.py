"""The `out.*` files of the KONECT collection, whose first line gives the kind of graph."""

import re
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array

from qfwalk.readers.assembly.edges import two_mode
from qfwalk.readers.assembly.found import Edges
from qfwalk.readers.assembly.numbering import number_nodes
from qfwalk.readers.reading import ReadOptions, SignedOptions
from qfwalk.readers.tables.edge_list import table_edges
from qfwalk.readers.text.rows import text_table
from qfwalk.support.errors import QfwalkError

KONECT_HEADER = re.compile(r"\s*%\s*(sym|asym|bip)\b[ \t]*(\w*)", re.IGNORECASE)


def parse_konect(text: str, options: ReadOptions) -> Edges:
    table = text_table(text)
    if not table.head:
        raise QfwalkError("it lists no edges. Fetch the file again.")
    header = KONECT_HEADER.match(text)
    kind, weights = (header[1].lower(), header[2].lower()) if header else ("", "")
    timed = len(table.head[0].cells) > 3 and options.weight is None  # in the fourth column
    plain = {"header": "no", "row_names": "no", "format": "konect"}
    options = options.model_copy(update=plain | ({"weight": "3"} if timed else {}))
    if weights == "dynamic":
        events = SignedOptions.like(options.model_copy(update={"unweighted": False}))
        edges = _final_state(table_edges(table, events), kind)
    else:
        edges = table_edges(table, options)
    edges = replace(
        edges,
        origin=f"a {'bipartite ' * (kind == 'bip')}KONECT edge list",
        directed=kind == "asym" if kind else None,
        multigraph=weights == "positive" or weights.startswith("multi"),
    )
    if kind != "bip":
        return edges
    (left, sources), (right, targets) = number_nodes(edges.sources), number_nodes(edges.targets)
    sides = [f"L{edges.labels[k]}" for k in left], [f"R{edges.labels[k]}" for k in right]
    return two_mode(replace(edges, sources=sources, targets=targets), *sides)


def _final_state(events: Edges, kind: str) -> Edges:
    """In a dynamic network +1 adds an edge and −1 removes it."""
    if events.weights is None:
        return events
    ends = (events.sources, events.targets)
    net = coo_array((events.weights, tuple(np.sort(ends, axis=0)) if kind == "sym" else ends))
    net.sum_duplicates()
    kept = net.data > 0
    return replace(events, sources=net.row[kept], targets=net.col[kept], weights=None)
