"""Amplitude amplification and estimation: rotations in the plane of a state and its good part."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from qfwalk.blocks.base import Block, Conjugate, Encoding, Named, Repeat, Varying, series
from qfwalk.blocks.nodes import Readout
from qfwalk.blocks.oracles import Check
from qfwalk.blocks.primitives import Phase, Reflection, each, swapping, synthesised
from qfwalk.synthesis.fourier import inverse_fourier
from qfwalk.synthesis.gates import Qubit, Qubits, register, zeros
from qfwalk.synthesis.polynomials import fixed_point_phase


@dataclass(frozen=True, eq=False, repr=False)
class AroundState(Encoding):
    """`state` prepares from zeros; its good part is where its flags read 0."""

    state: Encoding

    @property
    def flags(self) -> Qubits:
        return self.state.flags

    @property
    def system(self) -> Qubits:
        return self.state.system

    def _grover(self, check: Check | None) -> Block:
        def build() -> Block:
            flat = zeros(self.state.flags)
            good = Phase(flat) if check is None else check.sign.controlled(flat)
            start = Reflection((), self.state.system + self.state.flags)
            return series(good, Conjugate(self.state.inverse, start))

        return self.state.remembered(("grover", check), build)


@dataclass(frozen=True, eq=False, repr=False)
class Amplified(AroundState):
    """Brassard, Høyer, Mosca and Tapp. With a Check, only marked nodes are good."""

    rounds: int
    check: Check | None = None

    def decompose(self) -> Iterable[Block]:
        return (self.state, Repeat(self._grover(self.check), self.rounds))


@dataclass(frozen=True, eq=False, repr=False)
class FixedPoint(AroundState):
    """Amplification that never overshoots (Apers and Sarlette, Lemma 7)."""

    rounds: int
    failure: float

    def phases(self, index: int) -> tuple[float, float]:
        """The phase on the good part, then the phase on the state."""
        mirrored = self.rounds - 1 - index
        return (
            -fixed_point_phase(mirrored, self.rounds, self.failure),
            -fixed_point_phase(index, self.rounds, self.failure),
        )

    def _round(self, on_good: float, on_state: float) -> Block:
        start = Named("rotation", Phase(zeros(self.system + self.flags), on_state))
        good = Named("rotation", Phase(zeros(self.flags), on_good))
        return series(good, Conjugate(self.state.inverse, start))

    def decompose(self) -> Iterable[Block]:
        sample = self._round(1.0, 1.0)
        return (self.state, Varying(lambda k: self._round(*self.phases(k)), self.rounds, sample))


@dataclass(frozen=True, eq=False, repr=False)
class AmplitudeEstimation(AroundState):
    """Phase estimation of the Grover operator. A reading y stands for amplitude sin(π·y/2^bits)."""

    bits: int

    @cached_property
    def readout(self) -> Readout:
        return Readout(register("estimate", self.bits), 2**self.bits)

    @property
    def flags(self) -> Qubits:
        return ()

    @property
    def system(self) -> Qubits:
        return self.readout.qubits + self.state.system + self.state.flags

    def decompose(self) -> Iterable[Block]:
        qubits, grover = self.readout.qubits, self._grover(None)
        powers = [Repeat(grover.controlled(((q, 1),)), 2**k) for k, q in enumerate(qubits)]
        fourier = Named("fourier", synthesised(inverse_fourier, qubits))
        return (self.state, each("h", qubits), *powers, fourier)


@dataclass(frozen=True, eq=False, repr=False)
class SwapTest(Encoding):
    """Succeeds on the antisymmetric part of two states, each with its flags at 0.

    The two are made on the same qubits in turn; the first is moved aside to make room.
    """

    first: Encoding
    second: Encoding

    @cached_property
    def _moved(self) -> dict[Qubit, Qubit]:
        qubits = self.first.system + self.first.flags
        return {qubit: Qubit(f"first_{qubit.register}", qubit.offset) for qubit in qubits}

    @property
    def flags(self) -> Qubits:
        aside = (self._moved[qubit] for qubit in self.first.flags)
        return (Qubit("swap_test", 0), *aside, *self.second.flags)

    @property
    def system(self) -> Qubits:
        return self.second.system + tuple(self._moved[qubit] for qubit in self.first.system)

    def decompose(self) -> Iterable[Block]:
        test, nodes = self.flags[0], self.first.system
        move = swapping(tuple(self._moved), tuple(self._moved.values()))
        compare = swapping(nodes, tuple(self._moved[qubit] for qubit in nodes))
        interfere = Conjugate(each("h", (test,)), compare.controlled(((test, 1),)))
        return (self.first, move, self.second, Named("swap_test", interfere), each("x", (test,)))
