"""Closed forms for damped chains and for PageRank."""

from functools import cached_property

import numpy as np

from qfwalk.blocks.averaging import RandomOddPower
from qfwalk.blocks.walks.damped import DampedWalk
from qfwalk.chains.damping import DampedChain
from qfwalk.engines.sparse.engine import SparseEngine, marginal
from qfwalk.engines.sparse.operators import CURE, ChainDiscriminant
from qfwalk.engines.sparse.steady import Steady
from qfwalk.engines.sparse.walks import NoShortcut, discriminant_of, new_discriminant
from qfwalk.support.errors import QfwalkError
from qfwalk.support.progress import progress
from qfwalk.synthesis.gates import Qubits

_EXACT_BALANCE = 1e-10
_MOST_TIMES = 10**8


class DampedDiscriminant(ChainDiscriminant):
    """A sparse matrix plus one of rank one."""

    def __init__(self, chain: DampedChain) -> None:
        sparse, jump = chain.split_discriminant
        super().__init__(chain.nodes, lambda vector: sparse @ vector + jump * (jump @ vector))
        self._chain = chain

    def moved(self, chances: np.ndarray) -> np.ndarray:
        return self._chain.moved(chances)

    @cached_property
    def steady(self) -> Steady:
        weights, _, mismatch = self._chain.balance
        if weights is None or mismatch > _EXACT_BALANCE:
            return Steady.none(self.size)
        return Steady(np.sqrt(weights)[None], np.ones(1))


@new_discriminant.register
def _damped(walk: DampedWalk) -> DampedDiscriminant:
    return DampedDiscriminant(walk.chain)


@marginal.register
def _random_odd_power(block: RandomOddPower, unread: Qubits, engine: SparseEngine) -> np.ndarray:
    operator, state = discriminant_of(block.walk), block.setup.vector()
    if not isinstance(operator, ChainDiscriminant) or unread != block.flags:
        raise NoShortcut
    if block.last > _MOST_TIMES:
        raise QfwalkError(f"This mean has {block.last:,} times to simulate one by one. {CURE}")
    total = np.zeros(operator.size)
    with progress("Walking", block.last) as advance:
        for count, chances in enumerate(operator.marginals(state, range(1, 2 * block.last + 2, 2))):
            # Steps −1 and 1 give the same distribution.
            total += chances * ((count == 0) + (count < block.last))
            advance(1)
    return total / (block.last + 1)
