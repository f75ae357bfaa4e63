"""The gates, run on Aer."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from qfwalk.blocks import census
from qfwalk.blocks.base import Block
from qfwalk.blocks.program import Program
from qfwalk.blocks.timeline import Timeline
from qfwalk.blocks.unrolling import leaves
from qfwalk.engines.base import Outcome
from qfwalk.engines.forecast import expected_seconds, gate_seconds
from qfwalk.engines.reading import NEGLIGIBLE, outcome_of_codes
from qfwalk.support.errors import QfwalkError, did_you_mean, warn
from qfwalk.support.memory import require_memory
from qfwalk.support.processes import in_own_process
from qfwalk.support.progress import progress
from qfwalk.support.wording import duration
from qfwalk.synthesis.gates import Target

if TYPE_CHECKING:
    from qfwalk.engines.lowering import Builder

T = TypeVar("T")

SAFE_OPTIONS = {"fusion_enable": False, "enable_truncation": False}
"""Gate fusion can return a wrong state, and truncation drops idle qubits from a saved one."""

PATIENT_SECONDS = 90
_CURE = "Use --engine sparse, which pays for arcs and not for qubits, or `estimate`."

# Aer holds Python's lock as it runs, so Ctrl-C and progress wait until it returns. A circuit is
# therefore run in short pieces, or, if its state is too large to hand on, in another process.
_PIECE_SECONDS = 0.1
_MORE_PASSES_A_PIECE = 100
"""Handing the state on costs about 30 passes over it, so a wide piece is longer."""
_MOST_QUBITS_IN_PIECES = 20
_UNINTERRUPTED_SECONDS = 0.6
_START_SECONDS = 2.0


def checked_result(job: Any) -> Any:
    """Aer reports a run that is too large, or a missing device, without raising."""
    from qiskit.exceptions import QiskitError

    try:
        result = job.result()
    except (QiskitError, RuntimeError, ValueError, TypeError) as error:
        problem = str(error)
    else:
        if result.success:
            return result
        problem = str(result.status)
    raise QfwalkError(
        f"Aer could not run the circuit: {problem}. Check --aer, or use --engine sparse."
    )


def _final_state(simulator: Any, circuit: Any, seed: int | None) -> np.ndarray:
    circuit.save_statevector()
    job = simulator.run(circuit, shots=1, seed_simulator=seed)
    return np.asarray(checked_result(job).get_statevector())


@dataclass
class _Piece:
    instructions: list[Any] = field(default_factory=list)
    phase: float = 0.0
    seconds: float = 0.0


def _pieces(block: Block, builder: "Builder") -> Iterator[_Piece]:
    """Made as they are needed, so that a long circuit is never in memory."""
    piece, qubits = _Piece(), builder.circuit.num_qubits
    longest = _PIECE_SECONDS + _MORE_PASSES_A_PIECE * gate_seconds(qubits, 0)
    for leaf in leaves(block):
        instructions, phase = builder.instructions(leaf)
        piece.phase += phase
        for instruction in instructions:
            if piece.seconds > longest:
                yield piece
                piece = _Piece()
            piece.instructions.append(instruction)
            entries = 2 ** (len(instruction.qubits) - 1) if instruction.name == "multiplexer" else 0
            piece.seconds += gate_seconds(qubits, entries)
    yield piece


def _elsewhere(task: Callable[[], T], expected: float) -> T:
    """Aer tells nothing of its progress, so the bar follows the clock, and slows near its end."""
    started, shown = time.monotonic(), 0.0
    with progress("Running on Aer (estimated)", 100) as advance:

        def tick() -> None:
            nonlocal shown
            percent = 99 * math.tanh((time.monotonic() - started) / (expected + _START_SECONDS))
            advance(percent - shown)
            shown = percent

        return in_own_process(task, tick)


def interruptibly(task: Callable[[], T], expected: float) -> T:
    """Run a picklable call of Aer here if it is quick, and otherwise where Ctrl-C can end it."""
    return task() if expected < _UNINTERRUPTED_SECONDS else _elsewhere(task, expected)


def simulator_with(options: Mapping[str, Any]) -> Any:
    from qiskit_aer import AerError, AerSimulator

    known = dict(AerSimulator().options.items())
    for key in options.keys() - known.keys():
        hint = did_you_mean(key, known) or " See the options of AerSimulator."
        raise QfwalkError(f"Aer has no option {key!r}.{hint}")
    try:
        return AerSimulator(**{**SAFE_OPTIONS, **options})
    except AerError as error:
        raise QfwalkError(f"Aer refused --aer: {error.message} Choose another value.") from None


def state_after(circuit: Any) -> np.ndarray:
    """Of a Qiskit circuit in plain gates, which gains an instruction that saves the state."""
    seconds = circuit.size() * gate_seconds(circuit.num_qubits, 0)
    return interruptibly(partial(_final_state, simulator_with({}), circuit, None), seconds)


def keeps_state(options: Mapping[str, Any]) -> bool:
    """Whether Aer ends in one state vector with these options. If not, it can only give shots."""
    method = options.get("method", "statevector")
    return method in ("statevector", "automatic") and options.get("noise_model") is None


class AerEngine:
    name = "aer"

    def __init__(
        self,
        options: Mapping[str, Any] | None = None,
        seed: int | None = None,
        form: Target = "aer",
    ) -> None:
        self.options = {"method": "statevector", **(options or {})}
        self.simulator, self.seed, self.form = simulator_with(self.options), seed, form

    def run(self, program: Program) -> Outcome:
        return _read(self.state(program), program, self.form)

    def trace(self, timeline: Timeline) -> Iterator[Outcome] | None:
        """The state is handed on from each moment to the next."""
        program = timeline.last
        if timeline.stretch is None or not self._divisible(program):
            return None
        self._forecast(program)
        states = self._in_pieces(program, timeline.stages(), lambda seconds: None)
        return (_read(state, program, self.form) for state in states)

    def _divisible(self, program: Program) -> bool:
        """A measured bit, which only the Toffoli form has, would be lost between pieces."""
        return program.qubits(self.form) <= _MOST_QUBITS_IN_PIECES and self.form != "toffoli"

    def _forecast(self, program: Program) -> float:
        """The seconds to expect. Refuses a state that will not fit, and warns of a long wait."""
        qubits = program.qubits(self.form)
        state_bytes = (24 if self.options.get("precision") == "single" else 32) * 2**qubits
        require_memory(state_bytes, f"Simulating {qubits} qubits on Aer", _CURE)
        seconds = expected_seconds(program, math.inf, self.form)
        if seconds > PATIENT_SECONDS:
            warn(
                f"Aer may take about {duration(seconds)} for {qubits} qubits and "
                f"{census.walk_steps(program.block):,} steps. --engine sparse is quicker."
            )
        return seconds

    def state(self, program: Program) -> np.ndarray:
        from qfwalk.engines.lowering import lower

        seconds = self._forecast(program)
        if seconds >= _UNINTERRUPTED_SECONDS and self._divisible(program):
            with progress("Running on Aer", seconds * 1000) as advance:
                return next(self._in_pieces(program, [program.block], lambda s: advance(s * 1000)))
        whole = partial(_final_state, self.simulator, lower(program, self.form), self.seed)
        return interruptibly(whole, seconds)

    def _in_pieces(
        self, program: Program, stages: Iterable[Block], advance: Callable[[float], None]
    ) -> Iterator[np.ndarray]:
        """The state after each of these blocks, on the program's qubits."""
        from qfwalk.engines.lowering import Builder

        builder, count = Builder(program, self.form, measure=False), 0
        state = np.eye(1, 2 ** program.qubits(self.form), dtype=complex)[0]
        for stage in stages:
            for piece in _pieces(stage, builder):
                circuit = builder.circuit.copy_empty_like()
                # Aer takes only a state of norm 1, and single precision drifts from that.
                circuit.set_statevector(state / np.linalg.norm(state))
                for instruction in piece.instructions:
                    circuit._append(instruction)
                seed, count = None if self.seed is None else self.seed + count, count + 1
                state = _final_state(self.simulator, circuit, seed).astype(complex, copy=False)
                state *= np.exp(1j * piece.phase)
                advance(piece.seconds)
            yield state


def _read(state: np.ndarray, program: Program, form: Target) -> Outcome:
    positions, readout = program.positions(form), program.readout
    index: list[slice] = [slice(None)] * len(positions)
    for flag in program.flags:
        index[-1 - positions[flag]] = slice(1)
    kept = state.reshape((2,) * len(positions))[tuple(index)].reshape(-1, 2 ** len(readout.qubits))
    by_code = (np.abs(kept) ** 2).sum(axis=0, dtype=float)
    codes = np.flatnonzero(by_code > NEGLIGIBLE)
    return outcome_of_codes(program, codes, by_code[codes], kept[0, codes])
