"""Hitting times and electric quantities. A family answers from a closed form where it has one."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from qfwalk.chains.chain import Chain
from qfwalk.chains.matrices import rows_of, with_values
from qfwalk.chains.solvers import DENSE_NODES, solve_absorbed
from qfwalk.chains.states import Start
from qfwalk.chains.terminals import terminals
from qfwalk.support.errors import QfwalkError

_MOST_SOLVED_FAMILY_NODES = 2**18
_LEAST_TRUSTED_GAP = 1e-9


def solvable(chain: Chain, marked: Sequence[int] = (), start: Start | None = None) -> bool:
    """Whether the times to these nodes can be had; with no nodes, whether those to any can."""
    if chain.family is None or (chain.listable and chain.nodes <= _MOST_SOLVED_FAMILY_NODES):
        return True
    single = start is None and len(marked) == 1 and closed_form(chain, marked[0]) is not None
    return single or terminals(chain, marked, start) is not None


def _until(chain: Chain, targets: Sequence[int], reward: np.ndarray, what: str) -> np.ndarray:
    """From each node, the expected reward collected before the walk first stands on a target."""
    size = chain.sparse_matrix.shape[0]
    free, reward = np.setdiff1d(np.arange(size), targets), np.pad(reward, (0, size - chain.nodes))
    result = np.zeros(size)
    if len(free) and reward[free].any():
        rows = chain.sparse_matrix[free]
        leaks = rows[:, list(targets)].sum(axis=1)
        result[free] = solve_absorbed(rows[:, free], leaks, reward[free], what)
    return result[: chain.nodes]


def _require_solvable(chain: Chain, what: str) -> None:
    if not solvable(chain):
        raise QfwalkError(
            f"The {what} of {chain.name} cannot be computed at this size. "
            "Give a promised upper bound with --hitting-time."
        )


def closed_form(chain: Chain, node: int) -> float | None:
    time = chain.family.hitting_time(node) if chain.family else None
    return None if time is None else time * (2 if chain.is_lazy else 1)


def hitting_time(chain: Chain, marked: Sequence[int]) -> float:
    """E_π[τ_M], which is W·R (Apers, Gilyén and Jeffery, Theorem 4)."""
    if len(marked) == 1 and (known := closed_form(chain, marked[0])) is not None:
        return known
    if (few := terminals(chain, marked)) is not None:
        return few.least_cost()
    _require_solvable(chain, "hitting time")
    return float(chain.pi @ _until(chain, marked, np.ones(chain.nodes), "the hitting time"))


def hitting_time_or_bound(chain: Chain, marked: Sequence[int]) -> float | None:
    """Exact where it can be solved; otherwise that of one marked node, which is no less."""
    return hitting_time(chain, marked) if solvable(chain, marked) else closed_form(chain, marked[0])


def worst_hitting_time(chain: Chain, most_dense_nodes: int = DENSE_NODES) -> float:
    """The most that any marked set can have; infinite where that is not quickly known.

    It is that of a single node. Energy is convex, so it bounds (1 − π(M))·HT⁺ too.
    """
    extremes = chain.family.extreme_nodes() if chain.family else None
    known = [closed_form(chain, node) for node in extremes or ()]
    if known and None not in known:
        return max(time or 0.0 for time in known)
    if not 1 < chain.nodes <= most_dense_nodes or not chain.reversible:
        return math.inf
    values, vectors = np.linalg.eigh(chain.discriminant.toarray())
    if 1 - values[-2] < _LEAST_TRUSTED_GAP or not chain.pi.all():
        return math.inf
    return float((vectors[:, :-1] ** 2 @ (1 / (1 - values[:-1])) / chain.pi).max())


def path_bound(chain: Chain) -> float:
    """At least the worst hitting time of a reversible chain, from shortest paths alone.

    A flow may take one path from each node to a central one, and one path on to the target.
    """
    from scipy.sparse.csgraph import dijkstra

    flows = chain.pi[rows_of(chain.matrix)] * chain.matrix.data
    if flows.min() < 1e-300:
        return math.inf
    distances = partial(dijkstra, with_values(chain.matrix, 1 / flows))
    from_one_end = distances(indices=distances(indices=0).argmax())
    from_other_end = distances(indices=from_one_end.argmax())
    from_centre = distances(indices=np.maximum(from_one_end, from_other_end).argmin())
    return float(chain.pi @ from_centre + from_centre.max())


def _energy(chain: Chain, demand: np.ndarray, grounded: Sequence[int]) -> float:
    """W times the energy of the electric flow that meets a demand."""
    return float(demand @ _until(chain, grounded, demand / chain.pi, "the effective resistance"))


def extended_hitting_time(chain: Chain, marked: Sequence[int]) -> float:
    """HT⁺ (Chakraborty, Luh and Roland, Eq. 19): the limit is the energy of one flow."""
    if len(marked) == chain.nodes:
        return 0.0
    if len(marked) == 1 and (weight := chain.stationary_at(marked[0])) is not None and weight < 0.9:
        return hitting_time(chain, marked) / (1 - weight)
    if (few := terminals(chain, marked)) is not None:
        weights = np.array([chain.stationary_at(node) for node in marked])
        return float(few.cost(weights / weights.sum()) / (1 - weights.sum()))
    _require_solvable(chain, "extended hitting time")
    inside = np.isin(np.arange(chain.nodes), marked)
    fraction, rest = chain.pi[inside].sum(), chain.pi[~inside].sum()
    demand = np.where(inside, -chain.pi / fraction, chain.pi / rest)
    return float(rest * _energy(chain, demand, [int(np.argmax(chain.pi * inside))]))


def interpolated_hitting_time(extended: float, marked_fraction: float, s: float | None) -> float:
    """HT(s), by Eq. 20 of the same paper. With no s it is at s*, which rounds badly near 1."""
    if s is None:
        return extended / 4
    return extended * (marked_fraction / (1 - s * (1 - marked_fraction))) ** 2


def commute_time(chain: Chain, start: Start, marked: Sequence[int]) -> float:
    """C = W·R from the distribution that `start` samples (Apers, Gilyén and Jeffery, 2.3)."""
    if (few := terminals(chain, marked, start)) is not None:
        return few.least_cost()
    _require_solvable(chain, "commute time")
    return _energy(chain, start.vector(chain.nodes) ** 2, marked)


class Excursion(NamedTuple):
    escape_probability: float
    round_trip_time: float


def excursion(chain: Chain, start: Start, marked: Sequence[int]) -> Excursion:
    """The chance to reach M before returning to the start's nodes, and the time there and back."""
    _require_solvable(chain, "escape probability")
    sigma, ones = start.vector(chain.nodes) ** 2, np.ones(chain.nodes)
    ends, what = [*start.nodes, *marked], "the escape probability"
    inside = np.isin(np.arange(chain.nodes), marked).astype(float)
    reaches = inside + _until(chain, ends, chain.averaged(inside), what)
    back = inside * _until(chain, start.nodes, ones, what)
    trip = _until(chain, marked, ones + chain.averaged(back), what)
    return Excursion(float(sigma @ chain.averaged(reaches)), float(sigma @ trip))
