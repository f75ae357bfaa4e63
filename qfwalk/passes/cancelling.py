"""Cancel and merge gates that meet, across blocks and through gates with which they commute.

Every X and Z is carried to the end of the stretch, so that none stands between two gates. No
angle is dropped for being small, only a sum that is within the last digits of its terms.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, islice

from qfwalk.passes.pieces import scratch_of
from qfwalk.synthesis.gates import Gate, Qubit, on
from qfwalk.synthesis.matrices import PHASES

ROUNDING = 1e-13
_LAST_DIGITS = 2e-15
_FURTHEST = 48


class _Canceller:
    def __init__(self) -> None:
        self.gates: dict[int, Gate] = {}
        self.places: dict[Qubit, list[int]] = defaultdict(list)
        self.count = 0
        self.x: dict[Qubit, bool] = defaultdict(bool)
        self.z: dict[Qubit, bool] = defaultdict(bool)
        """The Pauli gates that are owed after the gates so far."""

    def _append(self, gate: Gate) -> None:
        self.count += 1
        self.gates[self.count] = gate
        for qubit in gate.qubits + scratch_of(gate):
            self.places[qubit].append(self.count)

    def _remove(self, place: int) -> None:
        gate = self.gates.pop(place)
        for qubit in gate.qubits + scratch_of(gate):
            own = self.places[qubit]
            del own[next(k for k in reversed(range(len(own))) if own[k] == place)]

    def _before(self, *qubits: Qubit) -> Iterator[tuple[int, Gate]]:
        """The last gates on these qubits, from the latest."""
        places = heapq.merge(*(reversed(self.places[qubit]) for qubit in qubits), reverse=True)
        return ((place, self.gates[place]) for place, _ in islice(groupby(places), _FURTHEST))

    def pay(self, qubit: Qubit) -> None:
        for name, owed in (("z", self.z), ("x", self.x)):
            if owed.pop(qubit, False):
                self._append(on(name, qubit))

    def add(self, gate: Gate) -> None:
        match gate.name, gate.qubits:
            case "cx", (control, target):
                self.x[target] ^= self.x[control]
                self.z[control] ^= self.z[target]
                self._cx(gate, control, target)
            case "x", (qubit,):
                self.x[qubit] ^= True
            case "h", (qubit,):
                self.x[qubit], self.z[qubit] = self.z[qubit], self.x[qubit]
                self._hadamard(gate, qubit)
            case "ry", (qubit,):
                self._ry(-gate.angle if self.x[qubit] != self.z[qubit] else gate.angle, qubit)
            case "sign", (_, _, *_):
                self._sign(gate)
            case "sign", (qubit,):
                self.z[qubit] ^= True
            case name, (qubit,):
                angle = gate.angle if name == "u1" else PHASES[name]
                self._phase(-angle if self.x[qubit] else angle, qubit)
            case "forget", ():
                self._append(gate)

    def _hadamard(self, gate: Gate, qubit: Qubit) -> None:
        own = self.places[qubit]
        if own and self.gates[own[-1]] == gate:
            self._remove(own[-1])
        else:
            self._append(gate)

    def _rotation(self, name: str, angles: list[float], qubit: Qubit) -> bool:
        """Appends their sum modulo π, and says whether half a turn is left over."""
        angle = sum(angles)
        rest = math.remainder(angle, math.pi)
        if abs(rest) > _LAST_DIGITS * sum(map(abs, angles)):
            self._append(Gate(name, (qubit,), rest))
        return round((angle - rest) / math.pi) % 2 == 1

    def _ry(self, angle: float, qubit: Qubit) -> None:
        own, angles = self.places[qubit], [angle]
        if own and self.gates[own[-1]].name == "ry":
            angles.append(self.gates[own[-1]].angle)
            self._remove(own[-1])
        half_turn = self._rotation("ry", angles, qubit)
        self.x[qubit] ^= half_turn
        self.z[qubit] ^= half_turn

    def _phase(self, angle: float, qubit: Qubit) -> None:
        angles = [angle]
        for place, earlier in self._before(qubit):
            if earlier.name == "u1":
                angles.append(earlier.angle)
                self._remove(place)
                break
            if not _only_reads(earlier, qubit):
                break
        self.z[qubit] ^= self._rotation("u1", angles, qubit)

    def _sign(self, gate: Gate) -> None:
        for qubit in scratch_of(gate):
            self.pay(qubit)
        pairs = sorted(zip(gate.qubits, gate.angle, strict=True))
        gate = Gate("sign", tuple(q for q, _ in pairs), tuple(v ^ self.x[q] for q, v in pairs))
        for place, earlier in self._before(*gate.qubits):
            if earlier == gate:
                self._remove(place)
                return
            if not all(_only_reads(earlier, q) for q in earlier.qubits if q in gate.qubits):
                break
        self._append(gate)

    def _cx(self, gate: Gate, control: Qubit, target: Qubit) -> None:
        """Between two equal CX, a sign that tests both qubits is a sign on another value."""
        changed: dict[int, Gate] = {}
        for place, earlier in self._before(control, target):
            if earlier == gate:
                self.gates.update(changed)
                self._remove(place)
                return
            if earlier.name == "sign" and {control, target} <= set(earlier.qubits):
                values = dict(zip(earlier.qubits, earlier.angle, strict=True))
                values[target] ^= values[control]
                changed[place] = earlier._replace(angle=tuple(values.values()))
            elif not _commutes(earlier, control, target):
                break
        self._append(gate)


def _only_reads(gate: Gate, qubit: Qubit) -> bool:
    if gate.name == "cx":
        return gate.qubits[0] == qubit
    return gate.name in ("u1", "sign") and qubit in gate.qubits


def _commutes(gate: Gate, control: Qubit, target: Qubit) -> bool:
    if gate.name == "cx":
        return gate.qubits[0] != target and gate.qubits[1] != control
    return _only_reads(gate, control) and target not in gate.qubits + scratch_of(gate)


def cancelled(gates: list[Gate]) -> list[Gate]:
    """The same unitary, up to a global phase."""
    canceller = _Canceller()
    for gate in gates:
        canceller.add(gate)
    for qubit in [*canceller.x, *canceller.z]:
        canceller.pay(qubit)
    return list(canceller.gates.values())
