"""Closed forms for continuous-time walks."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from scipy.sparse import diags_array

from qfwalk.blocks.program import Program
from qfwalk.blocks.signal import Evolution
from qfwalk.blocks.timeline import Timeline
from qfwalk.blocks.walks.hamiltonian import HamiltonianWalk
from qfwalk.chains.matrices import tidy
from qfwalk.engines.base import Outcome
from qfwalk.engines.sparse.operators import Discriminant, ListedDiscriminant, MatrixOperator
from qfwalk.engines.sparse.tracing import Prepared, traced
from qfwalk.engines.sparse.walks import discriminant_of, folded, new_discriminant

_MOST_SUMMED_ENTRIES = 2**23


@new_discriminant.register
def _hamiltonian(walk: HamiltonianWalk) -> Discriminant:
    inner, shares = discriminant_of(walk.inner), walk.hopping.shares()
    roots, diagonal = np.sqrt(walk.graph_share * shares), np.zeros(inner.size)
    if walk.hopping.laplacian:
        diagonal += walk.graph_share * (1 - shares)
    if walk.check:
        diagonal += (1 - walk.graph_share) * walk.sign * (2.0 * walk.check.mask - 1)
    if not isinstance(inner, ListedDiscriminant):
        return Discriminant(inner.size, lambda v: roots * inner.apply(roots * v) + diagonal * v)
    if walk.flags == walk.inner.flags:
        return inner
    scaled = diags_array(roots) @ inner.matrix @ diags_array(roots)
    return MatrixOperator(tidy(scaled + diags_array(diagonal)))


@traced.register
def _evolution(block: Evolution, timeline: Timeline, before: Prepared) -> Iterator[Outcome] | None:
    """Each time is another sum of the same Chebyshev vectors, so many times share one pass."""
    if timeline.last.unread or not block.quarter_turn:
        return None
    operator, state = discriminant_of(block.walk), before()
    together = max(_MOST_SUMMED_ENTRIES // max(state.size, block.degree), 1)

    def outcomes() -> Iterator[Outcome]:
        programs = timeline.programs()
        while batch := list(islice(programs, together)):
            columns = [_chebyshev_weights(program, block) for program in batch]
            weights = np.zeros((max(map(len, columns)), len(columns)), dtype=complex)
            for place, column in enumerate(columns):
                weights[: len(column), place] = column
            for amplitudes in operator.series(state, weights):
                yield Outcome(np.abs(amplitudes) ** 2, amplitudes)

    return outcomes()


def _chebyshev_weights(program: Program, last: Evolution) -> np.ndarray:
    """The last circuit's come from its angles. Earlier ones are what angles would be solved for."""
    block = program.body.parts[-1]
    assert isinstance(block, Evolution)
    if block is last:
        return folded(block)[:, 0]
    weights = block.coefficients()[block.degree :] * np.resize([2, 2j, -2, -2j], block.degree + 1)
    weights[0] /= 2
    return np.asarray(weights)
