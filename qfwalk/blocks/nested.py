"""Search whose Check is itself a search, and so may miss.

A probe runs on qubits of its own, and its flags can read 0 only on a marked node. The search
amplifies that event, and not the node's being marked. A probe that misses then costs a constant
factor in rounds, and its errors do not add up. The phases are those of fixed-point amplification,
since a search inside another cannot be tried again with other round counts.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from qfwalk.blocks.amplification import FixedPoint
from qfwalk.blocks.base import Block, Conjugate, Encoding, Named, Varying, product, series
from qfwalk.blocks.nodes import Readout
from qfwalk.blocks.oracles import Check
from qfwalk.blocks.primitives import Phase, Rotation, each, fixed
from qfwalk.blocks.setup import Setup
from qfwalk.synthesis.gates import Qubit, Qubits, zeros
from qfwalk.synthesis.uniform import uniform_state

DAMPING = 0.75
"""A find counts with this chance. The bound on success needs the marked share to stay below 1."""


@dataclass(frozen=True, eq=False, repr=False)
class CheckProbe(Encoding):
    """A Check that never misses."""

    check: Check
    unmarked: Qubit

    @property
    def flags(self) -> Qubits:
        return (self.unmarked,)

    def decompose(self) -> Iterable[Block]:
        return (each("x", self.flags), self.check.flip(self.unmarked))


@dataclass(frozen=True, eq=False, repr=False)
class ProbedSearch(Encoding):
    """Rounds of search from |π⟩, and then the probe. Its flags read 0 if the probe has found."""

    eigenfilter: Encoding
    probe: Encoding
    damper: Qubit
    rounds: int
    failure: float

    @property
    def flags(self) -> Qubits:
        return (*self.eigenfilter.flags, *self.probe.flags, self.damper)

    @property
    def system(self) -> Qubits:
        return self.eigenfilter.system + self.probe.system

    def phases(self, index: int) -> tuple[float, float]:
        """The phase on a find or a raised coin, then the phase on |π⟩."""
        return FixedPoint(self.probe, self.rounds, self.failure).phases(index)

    def decompose(self) -> Iterable[Block]:
        damp = Rotation((), self.damper, 2 * math.acos(math.sqrt(DAMPING)))
        probe = series(damp, self.probe)
        found, flat = zeros(self.flags), zeros(self.eigenfilter.flags)
        unused = zeros(self.flags + self.probe.system)

        def turn(on_good: float, on_state: float) -> Block:
            marks = series(Phase(flat, -on_good), Conjugate(probe, Phase(found, on_good)))
            return series(
                marks, Named("reflect_pi", Conjugate(self.eigenfilter, Phase(unused, on_state)))
            )

        return (Varying(lambda k: turn(*self.phases(k)), self.rounds, turn(1.0, 1.0)), probe)


@dataclass(frozen=True, eq=False, repr=False)
class _Uniform(Encoding):
    choice: Readout

    @property
    def system(self) -> Qubits:
        return self.choice.qubits

    def decompose(self) -> Iterable[Block]:
        return (fixed(uniform_state(self.system, self.choice.size)),)


@dataclass(frozen=True, eq=False, repr=False)
class NestedProbe(Encoding):
    """Amplifies, over all values of `choice`, an inner search whose marked set depends on it.

    It depends on the outer node too. For engines, `marked_sets` gives the distinct inner marked
    sets as rows of a mask, and which row belongs to each outer node and choice.
    """

    choice: Readout
    setup: Setup
    search: ProbedSearch
    rounds: int
    failure: float
    marked_sets: Callable[[], tuple[np.ndarray, np.ndarray]]

    @property
    def amplified(self) -> FixedPoint:
        def build() -> FixedPoint:
            state = product(_Uniform(self.choice), self.setup, self.search)
            return FixedPoint(state, self.rounds, self.failure)

        return self.remembered("amplified", build)

    @property
    def name(self) -> str:
        return "check"

    @property
    def flags(self) -> Qubits:
        return self.amplified.flags

    @property
    def system(self) -> Qubits:
        return self.amplified.system

    def decompose(self) -> Iterable[Block]:
        return (self.amplified,)
