"""The walk on subsets with attached data (Magniez, Nayak, Roland and Santha, Theorem 1.2).

A subset of k positions is the equal superposition of its orderings in k slots. A step draws a slot
and a position, brings that slot to the front, and makes the data forget it. The shift exchanges
the two positions, unless the new one is in the subset already. Undoing the first half then gives
the data the new position.

The data is a function of the slots, so no block lists it among its qubits.
"""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from qfwalk.blocks.base import Block, Conjugate, Series, series
from qfwalk.blocks.loops import Cells, each_of, fold_cells, tallied
from qfwalk.blocks.nodes import Nodes
from qfwalk.blocks.primitives import HOLD, Flip, each, fixed, swapping, synthesised
from qfwalk.blocks.setup import Setup
from qfwalk.blocks.walks.base import LeafWalk
from qfwalk.chains.chain import Chain
from qfwalk.chains.subsets import Classes
from qfwalk.synthesis.exchanges import exchange_with
from qfwalk.synthesis.gates import Qubit, Qubits, bits_for, load_constant, register, xor_into, zeros
from qfwalk.synthesis.uniform import uniform_state


class Slots(Nodes):
    """`count` positions below `elements`, each followed by `extra` qubits of its own data.

    An outcome is the class of what the slots hold. Only an engine asks for the classes.
    """

    def __init__(
        self,
        elements: int,
        count: int,
        classes: Callable[[], Classes],
        *,
        extra: int = 0,
        name: str = "node",
        first: int = 0,
    ) -> None:
        self.elements, self.count, self._classes = elements, count, classes
        self.bits = max(bits_for(elements), 1)
        self.cells = Cells(name, count, self.bits + extra, first)
        self.qubits = register(name, count * self.cells.width, first)

    @cached_property
    def classes(self) -> Classes:
        return self._classes()

    @property
    def size(self) -> int:  # type: ignore[override]
        return len(self.classes.weights)

    def position(self, slot: int) -> Qubits:
        return self.cells[slot][: self.bits]

    def value(self, slot: int) -> Qubits:
        return self.cells[slot][self.bits :]

    def decode(self, codes: np.ndarray) -> np.ndarray:
        shifts = range(0, len(self.qubits), self.cells.width)
        held = ([(int(code) >> shift) % 2**self.bits for shift in shifts] for code in codes)
        return np.array([self.classes.index_of(positions) for positions in held], dtype=np.int64)


class Attached(ABC):
    """Data that is a function of the positions in the slots."""

    @abstractmethod
    def load(self) -> Block:
        """Compute it from zeros."""

    def fold(self, bit: int, control: Qubit) -> Block:
        """Follow the slots, which `loops.fold` moves under this control."""
        return Series()

    @abstractmethod
    def forget(self) -> Block:
        """Take out all that still depends on the position in slot 0."""


class SlotValues(Attached):
    """Each slot holds a value of its position, which read(position, value) adds bit by bit."""

    def __init__(self, slots: Slots, read: Callable[[Qubits, Qubits], Block]) -> None:
        self.slots, self._read = slots, read

    def _ask(self, slot: int) -> Block:
        return self._read(self.slots.position(slot), self.slots.value(slot))

    def load(self) -> Block:
        return each_of(self.slots.count, self._ask)

    def forget(self) -> Block:
        return self._ask(0)


class TupleWalk(LeafWalk):
    """The slots are independent, so positions may repeat, and the data may depend on their order.

    `tag` ends the names of its coin's registers, which keeps several walks apart.
    """

    encoding = "index"

    def __init__(self, slots: Slots, data: Attached, tag: str = "") -> None:
        self.nodes = self.slots = slots
        self.data = data
        self.pick = register(f"coin{tag}", bits_for(slots.count))
        self.drawn = register(f"drawn{tag}", slots.bits)
        self.flags = self.pick + self.drawn

    @property
    def chain(self) -> Chain:  # type: ignore[override]
        return self.slots.classes.chain

    @property
    def gap(self) -> float:
        """The eigenvalues are 1 − j/k, or for subsets 1 − j(N + 1 − j)/(kN). None is negative."""
        return 1 / self.slots.count

    def _draw(self) -> Block:
        return series(
            fixed(uniform_state(self.pick, self.slots.count)),
            fixed(uniform_state(self.drawn, self.slots.elements)),
        )

    def coin_circuit(self) -> Block:
        folds = [
            series(fold_cells(self.slots.cells, bit, control), self.data.fold(bit, control))
            for bit, control in enumerate(self.pick)
        ]
        return series(self._draw(), *reversed(folds), self.data.forget())

    def shift_circuit(self) -> Block:
        return swapping(self.slots.position(0), self.drawn)

    def _uniform(self, slot: int, count: int) -> Block:
        return fixed(uniform_state(self.slots.position(slot), count))

    def _positions(self) -> Block:
        return each_of(self.slots.count, lambda slot: self._uniform(slot, self.slots.elements))

    @cached_property
    def setup(self) -> Setup:
        circuit = series(self._positions(), self.data.load())
        return Setup(self.slots, circuit, lambda: np.sqrt(self.slots.classes.weights))


class SubsetWalk(TupleWalk):
    """The positions are all different. A Check for it must not depend on their order."""

    def __init__(self, slots: Slots, data: Attached, tag: str = "") -> None:
        super().__init__(slots, data, tag)
        self.present = Qubit(f"present{tag}", 0)
        self.flags = (*self.flags, self.present)

    def _draw(self) -> Block:
        same = Flip(zeros(self.drawn), self.present)

        def compare(slot: int) -> Block:
            return Conjugate(fixed(xor_into(self.slots.position(slot), self.drawn)), same)

        return series(super()._draw(), each_of(self.slots.count, compare))

    def shift_circuit(self) -> Block:
        return super().shift_circuit().controlled(((self.present, 0),))

    def _positions(self) -> Block:
        """A Fisher–Yates shuffle: slot m draws below N − m, then steps over the slots before it."""
        position, elements, count = self.slots.position, self.slots.elements, self.slots.count

        def step_over(earlier: int, later: int) -> Block:
            return synthesised(exchange_with, position(later), position(earlier), self.drawn, HOLD)

        def parts() -> Iterator[Block]:
            yield from (self._uniform(slot, elements - slot) for slot in range(count))
            for earlier in reversed(range(count - 1)):
                unused = fixed(load_constant(self.drawn, elements - 1 - earlier))
                steps = [step_over(earlier, later) for later in range(earlier + 1, count)]
                yield series(unused, *steps, unused)

        ranges = range(elements - count + 1, elements + 1)
        draws = Counter(map(_of_equal_cost, ranges))
        tally = [(self._uniform(0, size), times) for size, times in draws.items()]
        tally.append((each("x", self.drawn[:1]), 2 * sum(map(int.bit_count, ranges[:-1]))))
        tally.append((step_over(0, count - 1), math.comb(count, 2)))
        return tallied(parts, tally)


def _of_equal_cost(count: int) -> int:
    """A number whose `uniform_state` has the same gates: the same ends, and as many ones."""
    top, lowest = 1 << count.bit_length() - 1, count & -count
    return top | lowest * (2 ** (count.bit_count() - 1) - 1)
