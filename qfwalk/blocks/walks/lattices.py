"""A family's own circuit, for a chain from a file that is that family's, node for node."""

from qfwalk.blocks.base import Block, series
from qfwalk.blocks.primitives import each
from qfwalk.blocks.walks.base import LeafWalk
from qfwalk.blocks.walks.structured import STRUCTURED_WALKS
from qfwalk.chains.chain import Chain
from qfwalk.chains.patterns import family_of
from qfwalk.synthesis.gates import Qubit

_MOVING = Qubit("lazy", 0)


class _HalfStaying(LeafWalk):
    """Unlike `Lazy`, this is the walk of its chain itself, whose matrix has the loops."""

    def __init__(self, inner: LeafWalk) -> None:
        self._inner, self.flags = inner, (*inner.flags, _MOVING)
        self.chain, self.nodes, self.encoding = inner.chain, inner.nodes, inner.encoding

    def coin_circuit(self) -> Block:
        return series(each("h", (_MOVING,)), self._inner.coin_circuit())

    def shift_circuit(self) -> Block:
        return self._inner.shift_circuit().controlled(((_MOVING, 1),))


def lattice_walk(chain: Chain) -> LeafWalk | None:
    if (match := family_of(chain.matrix)) is None:
        return None
    walk: LeafWalk = STRUCTURED_WALKS[type(match.family)](chain, match.family)
    walk.nodes.structure = f"the {'lazy ' * match.lazy}walk on {match.name}"
    return _HalfStaying(walk) if match.lazy else walk
