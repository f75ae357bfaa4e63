"""The emitted gates themselves, run on a state that keeps only its non-zero amplitudes."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from qfwalk.blocks import census
from qfwalk.blocks.base import Block, Leaf, series
from qfwalk.blocks.gradient import GRADIENT, on_one_value
from qfwalk.blocks.primitives import fixed
from qfwalk.blocks.program import Program
from qfwalk.blocks.timeline import Timeline
from qfwalk.blocks.unrolling import leaves
from qfwalk.engines.amplitudes import Action, Amplitudes
from qfwalk.engines.base import Outcome
from qfwalk.engines.reading import NEGLIGIBLE, codes_of, outcome_of_codes
from qfwalk.support.progress import progress
from qfwalk.synthesis.gates import Qubit, Qubits, Target, load_constant, register

_GATES_A_REPORT = 32
_MOST_HELD_GRADIENT_QUBITS = 6
"""A phase gradient doubles the amplitudes with each qubit, so a wider one is run on one value."""
_MOST_QUEUED_GATES = 512
"""Ctrl-C waits while the queue is applied."""


@dataclass(frozen=True)
class FinalState:
    positions: Mapping[Qubit, int]
    entries: Mapping[int, complex]
    """The amplitude of each basis state, whose bit k is the qubit at position k."""

    def mask(self, qubits: Qubits) -> int:
        return sum(1 << self.positions[qubit] for qubit in set(qubits) if qubit in self.positions)

    def value(self, basis_state: int, qubits: Qubits) -> int:
        """The number that the qubits hold, least significant first. An unused qubit is 0."""
        unused = len(self.positions)
        bits = (basis_state >> self.positions.get(qubit, unused) & 1 for qubit in qubits)
        return sum(bit << k for k, bit in enumerate(bits))

    def amplitudes(self, *registers: Qubits) -> dict[tuple[int, ...], complex]:
        """By the values of these registers, the amplitudes with every other qubit at 0."""
        others = ~self.mask(sum(registers, ()))
        return {
            tuple(self.value(state, qubits) for qubits in registers): amplitude
            for state, amplitude in self.entries.items()
            if not state & others
        }

    def probabilities(self, *registers: Qubits) -> dict[tuple[int, ...], float]:
        """The chance of each set of values, if only these registers are measured."""
        chances: dict[tuple[int, ...], float] = defaultdict(float)
        for state, amplitude in self.entries.items():
            chances[tuple(self.value(state, qubits) for qubits in registers)] += abs(amplitude) ** 2
        return dict(chances)


def _states(
    stages: Iterable[Block],
    target: Target,
    positions: Mapping[Qubit, int],
    seed: int | None,
    advance: Callable[[float], None],
) -> Iterator[FinalState]:
    """The state after each of these blocks, which run one after another."""
    state, done = Amplitudes(positions, seed), 0
    known: WeakKeyDictionary[Leaf, list[Action]] = WeakKeyDictionary()
    gradient = sum(qubit.register == GRADIENT for qubit in positions)
    wide_gradient = target == "toffoli" and gradient > _MOST_HELD_GRADIENT_QUBITS
    for stage in stages:
        for leaf in leaves(stage):
            if leaf not in known:
                gates = on_one_value(leaf) if wide_gradient else leaf.gates(target)
                known[leaf] = [state.action(gate) for gate in gates]
            for action in known[leaf]:
                action()
                done += 1
                if done % _MOST_QUEUED_GATES == 0:
                    state.catch_up()
                if done % _GATES_A_REPORT == 0:
                    advance(_GATES_A_REPORT)
        entries = {bits: value for bits, value in state.entries() if abs(value) ** 2 > NEGLIGIBLE}
        yield FinalState(positions, entries)


def _simulate(
    block: Block, target: Target, positions: Mapping[Qubit, int], seed: int | None
) -> FinalState:
    with progress("Running gates", census.gate_counts(block, target).total()) as advance:
        return next(_states([block], target, positions, seed, advance))


def run_block(
    block: Block, target: Target, start: Mapping[Qubits, int] | None = None, seed: int | None = 0
) -> FinalState:
    """Run a block on a basis state: `start` gives some registers a value, and the rest are 0."""
    loads = [gate for qubits, n in (start or {}).items() for gate in load_constant(qubits, n)]
    whole = series(fixed(loads), block)
    sizes = census.registers(whole, target).items()
    qubits = (qubit for name, size in sizes for qubit in register(name, size))
    return _simulate(whole, target, {qubit: k for k, qubit in enumerate(qubits)}, seed)


class GatesEngine:
    """A measurement within the circuit takes one outcome, drawn from the seed.

    The gates that follow repair either outcome, so the result does not depend on the draw.
    """

    name = "gates"

    def __init__(self, target: Target = "cx", seed: int | None = None) -> None:
        self.target, self.seed = target, seed

    def state(self, program: Program) -> FinalState:
        return _simulate(program.block, self.target, program.positions(self.target), self.seed)

    def run(self, program: Program) -> Outcome:
        return _read(self.state(program), program)

    def trace(self, timeline: Timeline) -> Iterator[Outcome] | None:
        if timeline.stretch is None:
            return None
        positions = timeline.last.positions(self.target)
        states = _states(timeline.stages(), self.target, positions, self.seed, lambda gates: None)
        return (_read(state, timeline.last) for state in states)


def _read(state: FinalState, program: Program) -> Outcome:
    readout = program.readout.qubits
    flags, read = state.mask(program.flags), state.mask(readout)
    chances: dict[int, float] = defaultdict(float)
    for bits, amplitude in state.entries.items():
        if not bits & flags:
            chances[bits & read] += abs(amplitude) ** 2
    return outcome_of_codes(
        program,
        codes_of(program.readout, (state.value(bits, readout) for bits in chances)),
        np.array(list(chances.values())),
        np.array([state.entries.get(bits, 0) for bits in chances], dtype=complex),
    )
