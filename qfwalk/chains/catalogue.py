"""The names that stand for a chain on the command line, such as `cycle:8`."""

import math
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from qfwalk.chains.families import Complete, Family, Hypercube, Johnson, Path, Torus
from qfwalk.support.errors import QfwalkError
from qfwalk.support.memory import require_memory

_MOST_NODES = 2**1000
_BYTES_PER_NETWORKX_EDGE = 600


def _from_networkx(generator: str, edges: float, *arguments: Any) -> csr_array:
    require_memory(edges * _BYTES_PER_NETWORKX_EDGE, "This graph", "Use a smaller one.")
    import networkx

    graph = getattr(networkx, generator)(*arguments)
    return csr_array(networkx.to_scipy_sparse_array(graph, sorted(graph), float, weight=None))


def _torus(rows: int, columns: int) -> Family | csr_array:
    if min(rows, columns) > 2:
        return Torus((rows, columns))
    return _from_networkx("grid_2d_graph", 2 * rows * columns, rows, columns, True)


def _regular(size: int, degree: int, seed: int) -> csr_array:
    return _from_networkx("random_regular_graph", size * degree / 2, degree, size, seed)


def _gnp(size: int, probability: float, seed: int) -> csr_array:
    generator = "gnp_random_graph" if size <= 2000 else "fast_gnp_random_graph"
    return _from_networkx(generator, size + probability * size**2 / 2, size, probability, seed)


class Entry(NamedTuple):
    usage: str
    rule: str
    valid: Callable[..., bool]
    build: Callable[..., Family | csr_array]


FAMILIES = {
    "karate": Entry("karate", "", lambda: True, lambda: _from_networkx("karate_club_graph", 78)),
    "cycle": Entry("cycle:N", "N ≥ 3", lambda n: n >= 3, lambda n: Torus((n,))),
    "path": Entry("path:N", "N ≥ 2", lambda n: n >= 2, Path),
    "complete": Entry("complete:N", "N ≥ 2", lambda n: n >= 2, Complete),
    "hypercube": Entry("hypercube:D", "D from 1 to 1000", lambda d: 1 <= d <= 1000, Hypercube),
    "torus": Entry("torus:AxB", "A, B ≥ 2", lambda a, b: min(a, b) >= 2, _torus),
    "johnson": Entry(
        "johnson:N,K", "0 < K < N", lambda n, k: 0 < k < n and min(k, n - k) <= 1000, Johnson
    ),
    "barbell": Entry(
        "barbell:N",
        "N ≥ 2",
        lambda n: n >= 2,
        lambda n: _from_networkx("barbell_graph", n**2, n, 0),
    ),
    "regular": Entry(
        "regular:N,D,SEED",
        "0 < D < N and N·D even",
        lambda n, d, seed: 0 < d < n and n * d % 2 == 0,
        _regular,
    ),
    "gnp": Entry(
        "gnp:N,P,SEED", "N ≥ 1 and P in [0, 1]", lambda n, p, seed: n >= 1 and 0 <= p <= 1, _gnp
    ),
}


def build_family(spec: str) -> Family | csr_array:
    name, _, text = spec.partition(":")
    entry = FAMILIES[name]
    symbols = re.findall("[A-Z]+", entry.usage)
    advice = f"Write {entry.usage}" + (f", with {entry.rule}." if entry.rule else ".")
    try:
        cells = zip(symbols, re.split("[,x×]", text) if text else [], strict=True)
        values = [float(cell) if symbol == "P" else int(cell) for symbol, cell in cells]
    except ValueError:
        raise QfwalkError(f"Cannot read the family {spec!r}. {advice}") from None
    if not entry.valid(*values):
        raise QfwalkError(f"There is no chain {spec!r}. {advice}")
    if math.prod(abs(value) for value in values[:2]) > 2**500 and name != "hypercube":
        raise QfwalkError(f"{spec!r} is beyond floating point. Keep its size under 2^500.")
    built = entry.build(*values)
    if isinstance(built, Family):
        if built.size > _MOST_NODES:
            raise QfwalkError(f"{spec!r} is beyond floating point. Keep it under 2^1000 nodes.")
        return built
    built.sort_indices()
    built.indices, built.indptr = built.indices.astype(np.int32), built.indptr.astype(np.int32)
    return built
