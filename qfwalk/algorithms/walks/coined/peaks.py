"""When to stop a coined search."""

import math
from typing import NamedTuple

import numpy as np

from qfwalk.chains.coined.walk import CoinedWalk
from qfwalk.chains.structure import hops_from
from qfwalk.engines.sparse.coined import walker
from qfwalk.support.progress import progress

_EQUAL = 1 + 1e-9
_LEAST_RISE = 1.5


class Peak(NamedTuple):
    steps: int
    watched: int | None
    """If the probability never rose and fell again, the steps for which it was watched."""


def first_peak(walk: CoinedWalk) -> Peak:
    """The top of the first hump of the marked probability, found by simulating the walk.

    Ripples on the way up are no peaks: a hump is over when two steps in a row have lost half of
    its rise, and it must reach one and a half times the probability at the start.
    """
    arcs, nodes = walk.graph.arcs, walk.graph.chain.nodes
    horizon = 50 + math.ceil(4 * math.sqrt(len(arcs) * math.log2(len(arcs) + 1)))
    if walk.start.nodes is not None and len(walk.start.nodes.nodes) < nodes:
        horizon += 2 * _farthest_marked(walk)
    state = walker(walk, walk.start_vector(), horizon)
    marked = np.flatnonzero(np.isin(arcs.tails, walk.marked))
    initial = previous = best = state.chance_of(marked)
    best_steps = 0
    with progress("Looking for the first peak", horizon) as advance:
        for steps in range(1, horizon + 1):
            state.go_to(steps)
            chance = state.chance_of(marked)
            if chance > best * _EQUAL + 1e-24:
                best, best_steps = chance, steps
            risen = best_steps and best >= _LEAST_RISE * initial
            if risen and max(chance, previous) < (initial + best) / 2:
                return Peak(best_steps, None)
            previous = chance
            advance(1)
    return Peak(best_steps, horizon)


def _farthest_marked(walk: CoinedWalk) -> int:
    """In arcs from the start, among the marked nodes that can be reached."""
    assert walk.start.nodes is not None
    matrix = walk.graph.chain.matrix
    to_marked = hops_from(matrix + matrix.T, walk.start.nodes.nodes)[list(walk.marked)]
    return int(to_marked[np.isfinite(to_marked)].max(initial=0))
