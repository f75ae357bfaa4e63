"""A walk that is stopped at a uniformly random time."""

from collections.abc import Iterable
from dataclasses import dataclass

from qfwalk.blocks.base import Block, Encoding, Named, Repeat
from qfwalk.blocks.powers import DoubleStep
from qfwalk.blocks.primitives import fixed
from qfwalk.blocks.setup import Setup
from qfwalk.blocks.walks.base import Walk
from qfwalk.synthesis.gates import Qubits, bits_for, register
from qfwalk.synthesis.uniform import uniform_state


@dataclass(frozen=True, eq=False, repr=False)
class RandomOddPower(Encoding):
    """A start, and W^(2t − 1) for a t that a clock register draws from 0 … `last`.

    The clock is left unread. It takes 2·last + 1 steps, whether or not last + 1 is a power of two.
    """

    setup: Setup
    walk: Walk
    last: int

    @property
    def clock(self) -> Qubits:
        return register("clock", bits_for(self.last + 1))

    @property
    def flags(self) -> Qubits:
        return self.walk.flags

    @property
    def system(self) -> Qubits:
        return self.clock + self.walk.system

    def decompose(self) -> Iterable[Block]:
        yield self.setup
        yield self.walk.step  # U is W⁻¹ on a flat state
        if not self.clock:
            return
        *lower, top = self.clock
        yield Named("draw_time", fixed(uniform_state(self.clock, self.last + 1)))
        for bit, qubit in enumerate(lower):
            yield Repeat(DoubleStep(self.walk, ((qubit, 1),)), 2**bit)
        # The few values with the top bit set stand for the first times, and the rest follow them.
        yield Repeat(DoubleStep(self.walk, ((top, 0),)), self.last + 1 - 2 ** len(lower))
