"""The walk on `johnson:N,K`, in gates that grow as K·log N.

A node's code is its subset in rising order, or its complement if that is smaller. The coin holds
the place of the element that leaves, and the element that joins.
"""

import math

from qfwalk.blocks.base import Block, Conjugate, series
from qfwalk.blocks.loops import Cells, each_of
from qfwalk.blocks.nodes import Nodes
from qfwalk.blocks.primitives import Flip, each, swapping, synthesised
from qfwalk.blocks.uniform import uniform
from qfwalk.blocks.walks.base import LeafWalk
from qfwalk.chains.chain import Chain
from qfwalk.chains.families import Johnson
from qfwalk.synthesis.adders import flip_if_below
from qfwalk.synthesis.arithmetic import increment
from qfwalk.synthesis.gates import Qubit, Qubits, bits_for, register, zeros
from qfwalk.synthesis.polynomials import least

_COMPARED = Qubit("compared", 0)
"""Scratch: it is 0 between comparisons, on every state that the walk reaches."""


def _add_one_if_compared(number: Qubits) -> Block:
    return synthesised(lambda target: increment(number, target, _COMPARED))


class SortedSubsets(Nodes):
    def __init__(self, family: Johnson) -> None:
        self.elements = family.elements
        self.count = min(family.chosen, family.elements - family.chosen)
        self._complemented = self.count < family.chosen
        self.slots = Cells("node", self.count, bits_for(self.elements))
        self.place = register("coin", bits_for(self.count))
        super().__init__(family.size, self.slots.end)

    def code(self, node: int) -> int:
        """The subsets after this one are counted by the combinatorial number system."""
        later, code = node if self._complemented else self.size - 1 - node, 0
        for slot in range(self.count):
            left = self.count - slot
            above = least(lambda n: math.comb(n + 1, left) > later, 0, self.elements)  # noqa: B023
            later -= math.comb(above, left)
            code |= self.elements - 1 - above << slot * self.slots.width
        return code

    def draw_outside(self, count: int, drawn: Qubits) -> Block:
        """An element that the first `count` slots lack: a rank, which steps over each of them."""

        def step_over(slot: int) -> Block:
            below = synthesised(flip_if_below, drawn, self.slots[slot], _COMPARED)
            reached = series(below, each("x", (_COMPARED,)))
            return series(reached, _add_one_if_compared(drawn), reached)

        return series(uniform(drawn, self.elements - count), each_of(count, step_over))

    def take_out(self, count: int) -> Block:
        """Move the element at `place` behind the other `count` − 1, and so return `place` to 0."""
        place = self.place[: bits_for(count)]
        count_down = Conjugate(each("x", (_COMPARED,)), _add_one_if_compared(place).inverse)

        def pass_on(slot: int) -> Block:
            here, behind = self.slots[slot], self.slots[slot + 1]
            return series(
                Flip(zeros(place), _COMPARED),
                swapping(here, behind).controlled(((_COMPARED, 1),)),
                count_down,
                synthesised(flip_if_below, behind, here, _COMPARED),
            )

        return each_of(count - 1, pass_on)

    def stationary_state(self) -> Block:
        """Insert one element after another. The place that each takes is uniform, and is erased."""

        def insert(held: int) -> Block:
            taking = series(uniform(self.place, held + 1), self.take_out(held + 1))
            return series(self.draw_outside(held, self.slots[held]), taking.inverse)

        return series(*map(insert, range(self.count)))


class JohnsonWalk(LeafWalk):
    encoding = "index"

    def __init__(self, chain: Chain, family: Johnson) -> None:
        self.chain = chain
        self.nodes = self.subsets = subsets = SortedSubsets(family)
        self.joining = register("coin", subsets.slots.width, len(subsets.place))
        self.flags = subsets.place + self.joining

    def coin_circuit(self) -> Block:
        subsets = self.subsets
        leaving = uniform(subsets.place, subsets.count)
        return series(leaving, subsets.draw_outside(subsets.count, self.joining))

    def shift_circuit(self) -> Block:
        subsets = self.subsets
        exchange = swapping(subsets.slots[subsets.count - 1], self.joining)
        return Conjugate(subsets.take_out(subsets.count), exchange)
