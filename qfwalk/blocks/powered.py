"""A fast-forwarded walk, which is a walk again."""

from qfwalk.blocks.base import Block, Repeat, series
from qfwalk.blocks.powers import FastForward
from qfwalk.blocks.walks.base import Walk
from qfwalk.blocks.walks.wrappers import Wrapper


class Powered(Wrapper):
    """The walk of Pᵗ. (2Π − I)·Wˡ is its own inverse, so the LCU's select step is a shift."""

    def __init__(self, inner: Walk, power: int, degree: int) -> None:
        self.series = FastForward(inner, (power,), degree, "power_counter")
        super().__init__(inner, self.series.counter)

    def coin_circuit(self) -> Block:
        return self.series.prepare

    def shift_circuit(self) -> Block:
        return series(self.series.select, Repeat(self.inner.reflection, 1 - self.series.degree % 2))
