"""A state kept as its non-zero amplitudes, on the qblaze simulator.

qblaze merges the single-qubit gates that wait on a qubit, and drops their global phase. So none is
left waiting: X and phase gates are controlled on an extra qubit that is always 1, which makes them
exact permutations and phases, and H and RY are applied at once.
"""

import cmath
import math
import os
import random
from collections.abc import Callable, Iterator, Mapping
from functools import partial

from qfwalk.support.errors import QfwalkError, missing_extra
from qfwalk.support.memory import available_bytes, require_memory
from qfwalk.synthesis.gates import Gate, Qubit
from qfwalk.synthesis.matrices import PHASES

Action = Callable[[], object]

_ROUNDING = 1e-14
_SNAPPED = 1e-8
"""qblaze takes an angle within 2^−33 of a turn of 0 or π for exactly that."""
_BYTES_TO_READ = 400
_CURE = "Use --engine sparse, which pays for arcs and not for amplitudes, or `estimate`."


def _threads() -> int | None:
    """Obey the limit that Aer and numpy obey. None is every core."""
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return max(int(limit), 1) if limit.isdecimal() else None


class Amplitudes:
    """Starts at all zeros. Bit k of a basis state is the qubit at position k."""

    def __init__(self, positions: Mapping[Qubit, int], seed: int | None) -> None:
        try:
            from qblaze import Simulator
        except ImportError:
            raise missing_extra("--engine gates", "gates") from None
        self.positions, self.width = positions, len(positions)
        if self.width >= Simulator.max_qubit_count():
            raise QfwalkError(
                f"The gates engine holds {Simulator.max_qubit_count() - 1:,} qubits, and this "
                f"circuit has {self.width:,}. Use --engine sparse, or `estimate`."
            )
        self._simulator = Simulator(qubit_count=self.width + 1, thread_count=_threads())
        self._one = self.width
        self._simulator.x(self._one)
        self._simulator.flush()
        self._random = random.Random(seed)
        self._bits: dict[int | None, bool] = {}
        self._phase = 1 + 0j
        # An entry is its bits and a complex number, padded. A gate writes a second copy of all.
        self._bytes_each = 2 * 2 ** (16 + self.width // 8).bit_length()
        self._most_entries = 1
        self._roomy_entries = available_bytes() // (2 * self._bytes_each)

    def action(self, gate: Gate) -> Action:
        """A function that applies the gate, to be called as often as the gate occurs."""
        wires = [self.positions[qubit] for qubit in gate.qubits]
        if gate.name == "measure":
            return partial(self._record, wires[0], gate.bit)
        apply = self._unconditional(gate, wires)
        if gate.bit is None:
            return apply
        return lambda: self._bits.get(gate.bit) and apply()

    def _unconditional(self, gate: Gate, wires: list[int]) -> Action:
        ones = [(wire, True) for wire in (self._one, *wires)]
        match gate.name:
            case "x" | "cx" | "ccx":
                return partial(self._simulator.mcx, ones[1:-1] or ones[:1], wires[-1])
            case "z" | "cz" | "s" | "sdg" | "t" | "tdg":
                return partial(self._simulator.mcphase, ones, PHASES[gate.name.lstrip("c")])
            case "u1":
                return partial(self._turn, ones, float(gate.angle))
            case "gphase":
                return partial(self._multiply, cmath.exp(1j * gate.angle))
            case "h":
                return partial(self._branch, self._simulator.h, wires[0])
            case "ry":
                return partial(self._rotate, wires[0], float(gate.angle))
            case "reset":
                return partial(self._reset, wires[0])
        raise NotImplementedError(f"the gates engine has no gate {gate.name!r}")

    def _multiply(self, factor: complex) -> None:
        self._phase *= factor

    def _turn(self, ones: list[tuple[int, bool]], angle: float) -> None:
        snapped = _ROUNDING < abs(math.remainder(angle, math.pi)) < _SNAPPED
        for part in (angle + 1, -1.0) if snapped else (angle,):
            self._simulator.mcphase(ones, part)
            self._simulator.flush()

    def _rotate(self, wire: int, angle: float) -> None:
        rest = math.remainder(angle, math.pi)
        if abs(rest) >= _SNAPPED:
            # RY(2π) is −1, which the simulator leaves out.
            self._phase *= math.copysign(1, math.cos(angle / 2))
            self._branch(self._simulator.ry, wire, angle)
        elif abs(rest) > _ROUNDING:
            self._rotate(wire, angle + 1)
            self._rotate(wire, -1.0)
        else:
            for _ in range(round(angle / math.pi) % 4):  # RY(π) is Z, then X
                self._simulator.cz(self._one, wire)
                self._simulator.cx(self._one, wire)

    def _branch(self, gate: Callable[..., None], *arguments: float) -> None:
        """Apply a gate that may double the entries. They are counted only when memory is near."""
        if 2 * self._most_entries > self._roomy_entries:
            self._most_entries = self._count()
        self._most_entries *= 2
        if self._most_entries > self._roomy_entries:
            require_memory(
                self._most_entries * self._bytes_each,
                f"The state has grown to {self._most_entries // 2:,} amplitudes. The next gate",
                _CURE,
            )
        gate(*arguments)
        self._simulator.flush()

    def _count(self) -> int:
        return sum(1 for _ in self._simulator)

    def _measure(self, wire: int) -> bool:
        return bool(self._simulator.measure(wire, self._random.getrandbits(64)))

    def _record(self, wire: int, bit: int | None) -> None:
        self._bits[bit] = self._measure(wire)

    def _reset(self, wire: int) -> None:
        if self._measure(wire):
            self._simulator.cx(self._one, wire)

    def catch_up(self) -> None:
        """Apply the permutations and phases that the simulator has queued."""
        self._simulator.flush()

    def entries(self) -> Iterator[tuple[int, complex]]:
        """Each basis state with its amplitude, in no order."""
        count = self._count()
        require_memory(
            count * (_BYTES_TO_READ + self.width // 4), f"Reading {count:,} amplitudes", _CURE
        )
        always = 1 << self._one
        return ((bits ^ always, value * self._phase) for bits, value in self._simulator)
