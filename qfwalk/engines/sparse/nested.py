"""Rules for the product of two walks, and for a search whose Check is a search."""

import cmath
from collections.abc import Callable
from functools import singledispatch

import numpy as np

from qfwalk.blocks.base import Encoding
from qfwalk.blocks.nested import DAMPING, CheckProbe, NestedProbe, ProbedSearch
from qfwalk.blocks.walks.pairs import PairWalk
from qfwalk.engines.sparse.engine import SparseEngine, act
from qfwalk.engines.sparse.operators import Discriminant, ListedDiscriminant
from qfwalk.engines.sparse.rules import filtered_twice, fixed_point_gain
from qfwalk.engines.sparse.walks import NoShortcut, discriminant_of, new_discriminant
from qfwalk.support.progress import tracked


@new_discriminant.register
def _pair(walk: PairWalk) -> Discriminant:
    first, second = discriminant_of(walk.first), discriminant_of(walk.second)
    if not (isinstance(first, ListedDiscriminant) and isinstance(second, ListedDiscriminant)):
        raise NoShortcut

    def apply(vector: np.ndarray) -> np.ndarray:
        moved = first.matrix @ vector.reshape(first.size, second.size)
        return np.asarray((second.matrix @ moved.T).T.ravel())

    return Discriminant(first.size * second.size, apply)


def _found(
    search: ProbedSearch,
    start: np.ndarray,
    chances: np.ndarray,
    filtered: Callable[[np.ndarray], np.ndarray],
) -> np.ndarray:
    """The amplitude of a find at each node, where the probe finds with these chances.

    At each node the probe's qubits stay in the plane of a find and a miss. The state is a flat
    find, a flat miss, and Q|kept, 0⟩ for the filter's projector Q, whose own block is G†G.
    """
    hit, miss = np.sqrt(DAMPING * chances), np.sqrt(1 - DAMPING * chances)
    find, missed = hit * start, miss * start + 0j
    kept = flat = np.zeros_like(missed)
    for index in tracked(range(search.rounds), "Searching"):
        on_good, on_state = search.phases(index)
        missed = missed + (cmath.exp(-1j * on_good) - 1) * (missed + miss * flat)
        kept = kept + (cmath.exp(1j * on_state) - 1) * (kept + hit * find + miss * missed)
        flat = filtered(kept)
    return np.asarray(find + hit * flat)


@singledispatch
def _chances(probe: Encoding, engine: SparseEngine) -> np.ndarray:
    """For each node a row: the chance that the probe finds, with each value of its choice."""
    raise NoShortcut


@_chances.register
def _of_check(probe: CheckProbe, engine: SparseEngine) -> np.ndarray:
    return probe.check.mask[:, None].astype(float)


@_chances.register
def _of_nested(probe: NestedProbe, engine: SparseEngine) -> np.ndarray:
    masks, rows = probe.marked_sets()
    start = probe.setup.vector()
    matrix = filtered_twice(probe.search.eigenfilter, np.eye(len(start)), engine)
    inner = _found(probe.search, start, masks.astype(float), lambda state: state @ matrix)
    once = (np.abs(inner) ** 2).sum(axis=1)[rows] / probe.choice.size
    gains = fixed_point_gain(probe.amplified, once.sum(axis=1))
    return np.asarray(once * np.abs(np.reshape(gains, (-1, 1))) ** 2)


@act.register
def _probed(block: ProbedSearch, state: np.ndarray, engine: SparseEngine) -> np.ndarray:
    """A length for each node and choice, in two rows. The probe's other qubits are never read."""
    shares = _chances(block.probe, engine)
    chances = shares.sum(axis=1)
    found = _found(
        block, state, chances, lambda vector: filtered_twice(block.eigenfilter, vector, engine)
    )
    lengths = found[:, None] * np.sqrt(shares / np.where(chances > 0, chances, 1)[:, None])
    return np.array([lengths.real.ravel(), lengths.imag.ravel()])
