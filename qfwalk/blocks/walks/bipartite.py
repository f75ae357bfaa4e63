"""The walk on a complete bipartite graph, made of arithmetic."""

from collections.abc import Callable

import numpy as np

from qfwalk.blocks.base import Block, Named, Series, series
from qfwalk.blocks.nodes import GradedNodes
from qfwalk.blocks.primitives import HOLD, Flip, Rotation, each, fixed, swapping, synthesised
from qfwalk.blocks.walks.base import LeafWalk
from qfwalk.chains.chain import Chain
from qfwalk.chains.families import Bipartite
from qfwalk.synthesis import arithmetic
from qfwalk.synthesis.gates import Qubit, Qubits, bits_for, register
from qfwalk.synthesis.ranges import stepped_state
from qfwalk.synthesis.uniform import uniform_state


class _SidedNodes(GradedNodes):
    """The top qubit is the side, and the others hold the place on that side."""

    def __init__(self, graph: Bipartite, packs: bool) -> None:
        width = max(bits_for(graph.max_degree), 1)
        super().__init__(graph.size, width + 1)
        self.graph, self.place, self.side = graph, self.qubits[:-1], self.qubits[-1]
        self.packs = packs and graph.left != 2**width

    def code(self, node: int) -> int:
        return node + self.graph.side(node) * (2 ** len(self.place) - self.graph.left)

    @property
    def finish(self) -> Block:
        if not self.packs:
            return Series()
        arguments = (self.qubits, len(self.place), self.graph.left, HOLD)
        return Named("to_label", synthesised(arithmetic.pack_digits, *arguments))

    def decode(self, codes: np.ndarray) -> np.ndarray:
        return np.where(codes < self.size, codes, -1) if self.packs else super().decode(codes)

    def by_degree(self, qubit: Qubit, angle: Callable[[int], float]) -> Block:
        return Rotation(((self.side, 1),), qubit, angle(self.graph.left), angle(self.graph.right))

    def uniform(self, qubits: Qubits, counts: tuple[int, int]) -> Block:
        """The equal superposition of as many values as `counts` has for this node's side."""
        states = [fixed(uniform_state(qubits, count)) for count in counts]
        if counts[0] == counts[1]:
            return states[0]
        return Series([state.controlled(((self.side, k),)) for k, state in enumerate(states)])

    def equal_state(self) -> Block:
        right = self.code(self.graph.left)
        used = [(0, 1), (self.graph.left, 0), (right, 1), (right + self.graph.right, 0)]
        return synthesised(stepped_state, self.qubits, used, ())

    def stationary_state(self) -> Block:
        counts = (self.graph.left, self.graph.right)
        return series(each("h", (self.side,)), self.uniform(self.place, counts))


class BipartiteWalk(LeafWalk):
    """The coin holds a place on the other side."""

    encoding = "swap"
    nodes: _SidedNodes

    def __init__(self, chain: Chain, family: Bipartite) -> None:
        self.chain, self.nodes = chain, _SidedNodes(family, packs=not chain.printable)
        self.flags = register("coin", len(self.nodes.place))

    def coin_circuit(self) -> Block:
        return self.nodes.uniform(self.flags, (self.nodes.graph.right, self.nodes.graph.left))

    def shift_circuit(self) -> Block:
        return series(swapping(self.nodes.place, self.flags), Flip((), self.nodes.side))
