"""Search with a reflection about |π⟩ that is built from the walk (Magniez, Nayak, Roland, Santha).

Check flips the sign only where all flags read 0. The ideal state never leaves that subspace, so
the paper's error bounds hold as they are, and one set of flags serves every round.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from qfwalk.blocks.base import Block, Conjugate, Encoding, Named, Repeat, series, union
from qfwalk.blocks.oracles import Check
from qfwalk.blocks.primitives import Flip, Reflection
from qfwalk.synthesis.gates import Qubit, Qubits, register, zeros


def reflection_through(eigenfilter: Encoding, flags: Qubits) -> Block:
    """Theorem 3.2's R(P): filter, reflect about zero flags, and undo the filter."""
    return Named("reflect_pi", Conjugate(eigenfilter, Reflection((), flags)))


@dataclass(frozen=True, eq=False, repr=False)
class SearchRounds(Encoding):
    """Check, then the approximate reflection, a number of times (Section 3.3).

    A raised flag flips the sign too, as a marked node does. A round is then two exact reflections,
    and what the filter leaks does not add up from round to round.
    """

    eigenfilter: Encoding
    check: Check
    rounds: int

    @property
    def flags(self) -> Qubits:
        return self.eigenfilter.flags

    @property
    def system(self) -> Qubits:
        return self.eigenfilter.system

    def decompose(self) -> Iterable[Block]:
        mark = series(self.check.sign.controlled(zeros(self.flags)), Reflection((), self.flags))
        return (
            Repeat(series(mark, reflection_through(self.eigenfilter, self.flags)), self.rounds),
        )


@dataclass(frozen=True, eq=False, repr=False)
class RecursiveAmplification(Encoding):
    """One level of Approximate RAA (Section 4), over the level below it, if there is one."""

    below: "RecursiveAmplification | None"
    eigenfilter: Encoding
    check: Check
    coin: Qubits

    @property
    def flags(self) -> Qubits:
        return union(self.below.flags if self.below else (), self.eigenfilter.flags)

    @property
    def system(self) -> Qubits:
        return self.eigenfilter.system

    def decompose(self) -> Iterable[Block]:
        mark = self.check.sign.controlled(zeros(self.below.flags if self.below else self.coin))
        reflect = reflection_through(self.eigenfilter, self.flags)
        if self.below is None:
            return (mark, reflect)
        return (Conjugate(self.below, mark), reflect, self.below)


@dataclass(frozen=True, eq=False, repr=False)
class UntilMarked(Encoding):
    """Tolerant RAA with its measurements deferred: a stage runs only if all before it failed."""

    stages: tuple[Encoding, ...]
    check: Check

    @property
    def flags(self) -> Qubits:
        return union(*(stage.flags for stage in self.stages))

    @property
    def system(self) -> Qubits:
        return register("proceed", len(self.stages) - 1) + self.stages[0].system

    def decompose(self) -> Iterable[Block]:
        yield self.stages[0]
        flat = zeros(self.flags)
        for k, stage in enumerate(self.stages[1:]):
            proceed = Qubit("proceed", k)
            yield series(Flip(flat, proceed), self.check.flip(proceed, flat))
            yield stage.controlled(((proceed, 1),))
