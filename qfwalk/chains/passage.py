"""The way from a start to the marked nodes, on any chain."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import diags_array

from qfwalk.chains import hitting, structure
from qfwalk.chains.chain import Chain
from qfwalk.chains.matrices import tidy
from qfwalk.chains.solvers import solve_absorbed
from qfwalk.chains.states import Start
from qfwalk.chains.terminals import terminals
from qfwalk.support.errors import QfwalkError

_MOST_STARTS = 64


class Passage(NamedTuple):
    probability: float
    """The chance ever to stand on a marked node."""
    time: float
    """The expected steps until then, which is infinite unless the chance is 1."""
    time_if_reached: float | None
    """The expected steps among the walks that do get there."""


def passage(chain: Chain, start: Start, marked: Sequence[int]) -> Passage:
    """The way to the marked nodes from the distribution that `start` samples."""
    if (time := _by_symmetry(chain, start, marked)) is not None:
        return Passage(1.0, time, time)
    if not hitting.solvable(chain):
        raise QfwalkError(f"{chain.name} is too large to solve for it. Use a smaller chain.")
    states = np.arange(chain.sparse_matrix.shape[0])
    sigma = np.pad(start.vector(chain.nodes) ** 2, (0, len(states) - chain.nodes))
    is_marked = np.isin(states, marked)
    stopped = tidy(diags_array(1.0 * ~is_marked) @ chain.sparse_matrix)
    visited = np.isfinite(structure.hops_from(stopped, np.flatnonzero(sigma)))
    hopeful = np.isfinite(structure.hops_from(stopped.T.tocsr(), np.flatnonzero(is_marked)))
    if not (visited & is_marked).any():
        return Passage(0.0, math.inf, None)
    certain = bool(hopeful[visited].all())
    is_free = visited & hopeful & ~is_marked
    free, rows, what = np.flatnonzero(is_free), stopped[is_free], "the passage time"
    moves, leaks = rows[:, free], rows @ (1.0 * ~is_free)
    chances = np.ones(len(free))
    if not certain:
        chances = solve_absorbed(moves, leaks, rows @ (1.0 * is_marked), what)
    probability = 1.0 if certain else float(sigma[is_marked].sum() + sigma[free] @ chances)
    # A step counts with the chance that the walk which takes it ends on a marked node.
    steps = float(sigma[free] @ solve_absorbed(moves, leaks, chances * (free < chain.nodes), what))
    return Passage(
        probability, steps if certain else math.inf, steps / probability if probability else None
    )


def _by_symmetry(chain: Chain, start: Start, marked: Sequence[int]) -> float | None:
    """Where all nodes are alike, the time H from one to another is half their commute time.

    With µ the distribution of the first marked node reached, H(s, y) = T + Σ_z µ_z·H(z, y) for
    each marked y. That gives the passage time T at any size.
    """
    if chain.family is None or not chain.family.transitive or len(start.nodes) > _MOST_STARTS:
        return None
    total = 0.0
    for node, amplitude in zip(start.nodes, start.amplitudes, strict=True):
        if node in marked:
            continue
        if (few := terminals(chain, marked, Start((node,)))) is None:
            return None
        total += amplitude**2 * few.best_shares()[1] / 2
    return float(total)
