"""A graph's adjacency matrix and Laplacian, in terms of a chain that a walk can encode."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array

from qfwalk.chains.chain import Chain
from qfwalk.chains.families import Bipartite, Family
from qfwalk.chains.matrices import is_symmetric, tidy, with_values
from qfwalk.support.errors import QfwalkError

_POWER_SWEEPS = 40
_WORTHWHILE_SAVING = 1.5
_EQUAL = 1e-15


@dataclass(frozen=True)
class Hopping:
    """A/bound = K·D·K, where D is the chain's discriminant and K² is the diagonal of `shares`.

    For the Laplacian, I − L/bound is that plus I − K². The walk steps grow with the bound.
    """

    chain: Chain
    bound: float
    laplacian: bool
    shares: Callable[[], np.ndarray]
    even: bool = False
    """Whether every share is 1."""
    by_degree: bool = False
    """Whether each share is the node's number of neighbours over the bound."""


def adjacency(chain: Chain) -> csr_array:
    """The weights as given, with no added loops; for a chain that is no graph, D."""
    if not chain.is_graph:
        return chain.discriminant
    if not len(chain.looped):
        return chain.graph
    return tidy(diags_array(1.0 - np.isin(range(chain.nodes), chain.looped)) @ chain.graph)


def graph_term(chain: Chain, laplacian: bool) -> csr_array:
    """−A or L, which γ multiplies. For a chain that is no graph, L is I − D."""
    weights = adjacency(chain)
    if not laplacian:
        return csr_array(-weights)
    degrees = weights.sum(axis=1) if chain.is_graph else np.ones(chain.nodes)
    return csr_array(diags_array(degrees) - weights)


def hopping_of(chain: Chain, laplacian: bool) -> Hopping:
    def whole(bound: float) -> Hopping:
        return Hopping(chain, bound, laplacian, lambda: np.ones(chain.nodes), even=True)

    if not chain.is_graph:
        return whole(1.0)
    chain = chain.with_walk("simple")
    if isinstance(family := chain.source, Family):
        if family.regular:
            return whole(family.max_degree)
        if isinstance(family, Bipartite) and not laplacian:
            return whole(math.sqrt(family.left * family.right))
        bound = family.max_degree
        return Hopping(
            chain, bound, laplacian, lambda: chain.graph.sum(axis=1) / bound, by_degree=True
        )
    if not is_symmetric(chain.graph):
        raise QfwalkError(
            f"A Hamiltonian is symmetric, and {chain.name} is a directed graph. Read it as "
            "undirected, or use `walk`, which takes any chain."
        )
    weights = adjacency(chain)
    rates = weights.sum(axis=1)
    if not np.isfinite(rates).all():
        raise QfwalkError(f"The weights of {chain.name} add up beyond floating point. Scale them.")
    if not laplacian and rates.any():
        chain, rates = _evened(chain, weights, rates)
    top = float(rates.max()) or 1.0
    if rates.min() >= top * (1 - _EQUAL):
        return whole(top)
    return Hopping(chain, top, laplacian, lambda: rates / top)


def _evened(chain: Chain, weights: csr_array, degrees: np.ndarray) -> tuple[Chain, np.ndarray]:
    """Any positive vector ψ gives a chain P_xy ∝ A_xy·ψ_y, whose rates (Aψ)_x/ψ_x bound ‖A‖.

    All ones gives the degrees. A few sweeps towards the top eigenvector lower the bound to about
    ‖A‖, which beside a hub is far less. They need not converge, so any graph will do.
    """
    top = degrees.max()
    scaled, lean = weights / top, np.ones(chain.nodes)
    for _ in range(_POWER_SWEEPS):
        image = scaled @ lean
        lean = image + lean * (lean @ image) / (lean @ lean)
        lean = np.maximum(lean / lean.max(), 1e-12)
    rates = top * (scaled @ lean / lean)
    if rates.max() * _WORTHWHILE_SAVING > top:
        return chain, degrees
    graph = chain.graph
    leaning = with_values(graph, graph.data * lean[graph.indices])
    return Chain(chain.name, leaning, chain.labels, is_graph=False), rates
