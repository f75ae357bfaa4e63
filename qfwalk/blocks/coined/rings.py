"""The node register of the Fourier encoding: a counter for each axis, and its transform."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qfwalk.blocks.base import Block, Circuit, Series
from qfwalk.blocks.nodes import Nodes
from qfwalk.blocks.primitives import HOLD, synthesised
from qfwalk.chains.families.boxes import node_at, position_of
from qfwalk.chains.lattices import short_way
from qfwalk.support.errors import QfwalkError
from qfwalk.synthesis import unitaries
from qfwalk.synthesis.fourier import reversed_fourier
from qfwalk.synthesis.gates import Gate, Qubits, Target, bits_for

_LONGEST_ODD_RING = 128


@dataclass(frozen=True)
class Ring:
    """A counter modulo `size`. After t steps, its value v is the place origin + t·drift + v·stride.

    It may be shorter than the axis, if the walker cannot get round it in the steps that it takes.
    """

    side: int
    size: int
    values: int
    """How many values occur, from 0."""
    origin: int = 0
    drift: int = 0
    stride: int = 1

    @classmethod
    def fitted(
        cls, side: int, starts: Sequence[int] | None, moves: Sequence[int], steps: int, pruned: bool
    ) -> "Ring":
        """`starts` are the places at which the walker may begin, or None for all."""
        ring = cls(side, side, side)
        if starts is not None and (pruned or side.bit_count() > 1):
            offsets = [short_way(place - starts[0], side) for place in starts]
            origin, drift = starts[0] + min(offsets), min(moves)
            stride = math.gcd(*offsets, *(move - drift for move in moves)) or side
            values = (max(offsets) - min(offsets) + steps * (max(moves) - drift)) // stride + 1
            whole = side // math.gcd(stride, side)
            if values <= whole:
                ring = cls(side, 2 ** bits_for(values), values, origin, drift, stride)
            elif pruned:
                ring = cls(side, whole, whole, origin, drift, side // whole)
        if ring.size.bit_count() > 1 and ring.size > _LONGEST_ODD_RING:
            raise QfwalkError(
                f"The walker can get round this ring of {side:,} nodes, and the Fourier encoding "
                f"then needs a power of two, or at most {_LONGEST_ODD_RING} nodes. Use fewer "
                "steps, or --encoding auto."
            )
        return ring

    @property
    def bits(self) -> int:
        return bits_for(self.size)

    def increment(self, move: int) -> int:
        return (move - self.drift) // self.stride

    def place(self, value: int, steps: int) -> int:
        return (self.origin + steps * self.drift + value * self.stride) % self.side

    def value(self, place: int, steps: int) -> int | None:
        """None for a place at which the walker cannot be."""
        common = math.gcd(self.stride, self.side)
        gone, rest = divmod(place - self.place(0, steps), common)
        whole = self.side // common
        value = gone * pow(self.stride // common, -1, whole) % whole
        return None if rest or value >= self.values else value

    def weights(self) -> list[int]:
        """What each qubit adds to the frequency. The transform by halves reverses their order."""
        weights = [2**bit for bit in range(self.bits)]
        return weights[::-1] if self.size.bit_count() == 1 else weights

    def transform(self, qubits: Qubits) -> Block:
        """|v⟩ → Σ e^(2πi·kv/size)|k⟩/√size."""

        def by_reflections(target: Target) -> list[Gate]:
            values = np.arange(self.size)
            matrix = np.exp(2j * np.pi * (np.outer(values, values) % self.size) / self.size)
            case = unitaries.Case(0, values, matrix / math.sqrt(self.size))
            return unitaries.apply_unitaries((), qubits, [case], (), HOLD, target)

        if self.size.bit_count() == 1:
            return synthesised(reversed_fourier, qubits)
        return Circuit(by_reflections)


class RingNodes(Nodes):
    """The rings' counters after so many steps, with the last axis in the lowest qubits."""

    def __init__(self, rings: Sequence[Ring], steps: int, closing: Block | None = None) -> None:
        self.rings, self.steps, self._closing = rings, steps, closing or Series()
        self.sides = tuple(ring.side for ring in rings)
        super().__init__(math.prod(self.sides), max(sum(ring.bits for ring in rings), 1))
        self.offsets = [sum(ring.bits for ring in rings[k + 1 :]) for k in range(len(rings))]
        if any(ring != Ring(ring.side, *[ring.side] * 2) for ring in rings) or len(rings) > 1:
            fields = (
                f"({ring.place(0, steps)} + {ring.stride}v) mod {ring.side} for the value v of "
                f"the {ring.bits} node qubits from {offset}"
                for ring, offset in zip(rings, self.offsets, strict=True)
            )
            self.rule = f"The place along each axis is {', then '.join(fields)}."

    @cached_property
    def fields(self) -> list[Qubits]:
        pairs = zip(self.rings, self.offsets, strict=True)
        return [self.qubits[offset : offset + ring.bits] for ring, offset in pairs]

    @property
    def finish(self) -> Block:
        return self._closing

    def values(self, node: int) -> list[int | None]:
        places = zip(self.rings, position_of(node, self.sides), strict=True)
        return [ring.value(place, self.steps) for ring, place in places]

    def holds(self, node: int) -> bool:
        return None not in self.values(node)

    def code(self, node: int) -> int:
        pairs = zip(self.values(node), self.offsets, strict=True)
        return sum((value or 0) << offset for value, offset in pairs)

    def _node(self, code: int) -> int:
        places = []
        for ring in reversed(self.rings):
            code, value = divmod(code, 2**ring.bits)
            if value >= ring.values:
                return -1
            places.append(ring.place(value, self.steps))
        return -1 if code else node_at(tuple(reversed(places)), self.sides)

    def decode(self, codes: np.ndarray) -> np.ndarray:
        return np.array([self._node(int(code)) for code in codes], dtype=np.int64)
