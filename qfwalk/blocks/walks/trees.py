"""The walk on a full tree, made of arithmetic."""

import math
from collections.abc import Callable

from qfwalk.blocks.base import Block, Circuit, Conjugate, Series, series
from qfwalk.blocks.nodes import GradedNodes
from qfwalk.blocks.primitives import HOLD, Flip, fixed, swapping, synthesised
from qfwalk.blocks.walks.base import LeafWalk
from qfwalk.chains.chain import Chain
from qfwalk.chains.families import Tree
from qfwalk.synthesis import arithmetic
from qfwalk.synthesis.gates import Qubit, Qubits, bits_for, register
from qfwalk.synthesis.ranges import stepped_rotation, stepped_state
from qfwalk.synthesis.uniform import uniform_state


class _TreeNodes(GradedNodes):
    def __init__(self, tree: Tree) -> None:
        super().__init__(tree.size)
        self.tree = tree
        self.kinds = sorted({0, 1, tree.firsts[-2]})
        """The root, the first inner node and the first leaf."""

    def by_kind(self, qubit: Qubit, angle: Callable[[int], float]) -> Block:
        angles = [(first, angle(first)) for first in self.kinds]
        return synthesised(stepped_rotation, self.qubits, qubit, angles)

    def by_degree(self, qubit: Qubit, angle: Callable[[int], float]) -> Block:
        return self.by_kind(qubit, lambda node: angle(self.tree.degree(node)))

    def stationary_state(self) -> Block:
        degrees = [*((first, self.tree.degree(first)) for first in self.kinds), (self.size, 0)]
        return synthesised(stepped_state, self.qubits, degrees, ())


def _reversal(qubits: Qubits) -> Block:
    half = len(qubits) // 2
    return swapping(qubits[:half], qubits[::-1][:half])


class FullTreeWalk(LeafWalk):
    """The coin says "up", or names a child j. The shift is (x, j) ↔ (b·x + j + 1, up)."""

    encoding = "index"
    nodes: _TreeNodes

    def __init__(self, chain: Chain, family: Tree) -> None:
        self.chain, self.nodes, self._tree = chain, _TreeNodes(family), family
        self.flags = register("coin", 1 + bits_for(family.branches))
        self._up, self._child = self.flags[0], self.flags[1:]

    def coin_circuit(self) -> Block:
        def upwards(node: int) -> float:
            return 2 * math.asin(math.sqrt((node > 0) / self._tree.degree(node)))

        child = fixed(uniform_state(self._child, self._tree.branches))
        return series(self.nodes.by_kind(self._up, upwards), child.controlled(((self._up, 0),)))

    def shift_circuit(self) -> Block:
        """Rewrite (node, up) as (parent, child), turn round, and undo that."""
        up, digits, branches = self._up, self._child + self.system, self._tree.branches
        to_parent = [Circuit(lambda target: arithmetic.increment(self.system, target, up)).inverse]
        # Two reversals move the node's bits down, so that the lowest fill the child's register.
        reversals = (_reversal(digits), _reversal(digits[: len(self.system)]))
        to_parent += [reversal.controlled(((up, 1),)) for reversal in reversals]
        if branches.bit_count() > 1:
            packing = (digits, len(self._child), branches, HOLD)
            to_parent.append(
                Circuit(lambda target: arithmetic.pack_digits(*packing, target, up)).inverse
            )
        return Conjugate(Series(to_parent), Flip((), up))
