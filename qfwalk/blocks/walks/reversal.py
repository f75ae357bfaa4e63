"""The walk of a non-reversible chain together with its time reversal."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import block_array, block_diag, csr_array, eye_array

from qfwalk.blocks.base import Block
from qfwalk.blocks.nodes import Nodes
from qfwalk.blocks.walks.base import LeafWalk, Walk
from qfwalk.chains.chain import Chain
from qfwalk.chains.matrices import tidy
from qfwalk.synthesis.gates import Qubits


class ReversalWalk(LeafWalk):
    """A non-reversible chain: P from side 0 of the nodes to side 1, and its time reversal back.

    The eigenvalues of this walk's discriminant are ± the singular values that Magniez, Nayak,
    Roland and Santha use in Section 5, and two of its steps are their W(P).
    """

    def __init__(self, chain: Chain, build: Callable[[Chain], Walk]) -> None:
        self.nodes = Nodes(chain.nodes)
        spare = eye_array(2 ** len(self.nodes.qubits) - chain.nodes)
        sides = [block_diag([moves, spare]) for moves in (chain.matrix, chain.reversal())]
        both = tidy(block_array([[None, sides[0]], [sides[1], None]]))
        padded = build(Chain(chain.name, both, is_graph=False))
        assert isinstance(padded, LeafWalk)
        self._padded, self.nodes.precision = padded, padded.nodes.precision
        self.chain, self.flags = chain, self._padded.flags
        self.encoding, self.side = self._padded.encoding, self._padded.system[-1]

    @property
    def system(self) -> Qubits:
        return (self.side, *self.nodes.qubits)

    def coin_circuit(self) -> Block:
        return self._padded.coin_circuit()

    def shift_circuit(self) -> Block:
        return self._padded.shift_circuit()

    def matrix(self) -> csr_array:
        nodes = np.arange(self.nodes.size)
        used = np.concatenate([nodes, nodes + 2 ** len(self.nodes.qubits)])
        return tidy(self._padded.matrix()[used][:, used])
