"""The walk and the Check of element distinctness."""

import math
from collections.abc import Sequence
from functools import cached_property

from qfwalk.blocks.attached.oracle import Input
from qfwalk.blocks.base import Block, Conjugate
from qfwalk.blocks.loops import count_if, each_of, each_pair, tallied
from qfwalk.blocks.oracles import Check, nonzero_check
from qfwalk.blocks.primitives import fixed
from qfwalk.blocks.walks.subsets import Slots, SlotValues, SubsetWalk
from qfwalk.chains.subsets import SubsetClasses
from qfwalk.synthesis.gates import Qubits, bits_for, equals, register, xor_into, zeros


class CollisionWalk(SubsetWalk):
    """Each slot holds the value at its position. Without `values` the oracle is only counted."""

    def __init__(
        self, elements: int, chosen: int, values: Sequence[int] | None, copies: int = 2
    ) -> None:
        self.values, self.copies = values, copies
        # Room for N different codes: a narrower register would tell how many values are equal.
        slots = Slots(elements, chosen, lambda: self.classes, extra=bits_for(elements))
        oracle = Input(None if values is None else lambda: enumerate(values))
        super().__init__(slots, SlotValues(slots, oracle.read))

    @cached_property
    def classes(self) -> SubsetClasses:
        assert self.values is not None
        return SubsetClasses(self.values, self.slots.count)

    def _count_equal(self, first: Qubits, second: Qubits, tally: Qubits) -> Block:
        return Conjugate(fixed(xor_into(first, second)), count_if(zeros(second), tally))

    def _pairs(self, tally: Qubits) -> Block:
        value = self.slots.value
        return each_pair(
            self.slots.count, lambda a, b: self._count_equal(value(a), value(b), tally)
        )

    def _crowded_slots(self, tally: Qubits) -> Block:
        """Count the slots whose value is in exactly `copies` − 1 earlier slots."""
        count, value = self.slots.count, self.slots.value
        earlier = register("equal_values", bits_for(count))
        crowded = count_if(equals(earlier, self.copies - 1), tally)

        def compare(first: int, second: int) -> Block:
            return self._count_equal(value(first), value(second), earlier)

        def judge(slot: int) -> Block:
            return Conjugate(each_of(slot, lambda other: compare(other, slot)), crowded)

        comparisons = (compare(0, count - 1), count * (count - 1))
        return tallied(lambda: map(judge, range(count)), [comparisons, (crowded, count)])

    @cached_property
    def check(self) -> Check:
        """It asks the oracle nothing."""
        if self.copies == 2:
            tally = register("collisions", math.comb(self.slots.count, 2).bit_length())
            compute = self._pairs(tally)
        else:
            tally = register("collisions", (self.slots.count // self.copies).bit_length())
            compute = self._crowded_slots(tally)
        return nonzero_check(self.slots, compute, tally, lambda: self.classes.holding(self.copies))
