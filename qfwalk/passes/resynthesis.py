"""Qiskit's synthesis of one- and two-qubit unitaries, on each group of gates on so few qubits.

Qiskit's transpiler does the same, but takes a rotation of 1e-6 for none. Here a group is replaced
only if the new gates have its matrix to rounding error.
"""

import math
from functools import lru_cache

import numpy as np

from qfwalk.passes.cancelling import ROUNDING, cancelled
from qfwalk.synthesis.gates import Gate, Qubit, on, register
from qfwalk.synthesis.matrices import PHASES, matrix_of

_PAIR = register("pair", 2)
_TOLERANCE = 1e-12
_MOST_ROUNDS = 3


def _unitary(gates: tuple[Gate, ...] | list[Gate]) -> np.ndarray:
    """On `_PAIR`, in Qiskit's order."""
    matrix = np.eye(4, dtype=complex)
    for gate in gates:
        on_high = gate.qubits[-1] == _PAIR[1]
        if gate.name == "cx":
            matrix = matrix[[0, 3, 2, 1] if on_high else [0, 1, 3, 2]]
        else:
            matrix = (matrix_of(gate) @ matrix.reshape((2, 8) if on_high else (2, 2, 4))).reshape(
                4, 4
            )
    return matrix


def _euler(matrix: np.ndarray, qubit: Qubit) -> list[Gate]:
    from qiskit.synthesis import OneQubitEulerDecomposer

    theta, after, before = OneQubitEulerDecomposer("ZYZ").angles(matrix.astype(complex))
    turns = [("u1", before), ("ry", theta), ("u1", after)]
    if abs(theta) < ROUNDING:
        turns = [("u1", before + after)]
    turns = [(name, math.remainder(angle, 2 * math.pi)) for name, angle in turns]
    return [Gate(name, (qubit,), angle) for name, angle in turns if abs(angle) > ROUNDING]


@lru_cache(maxsize=4096)
def _fewer_cx(gates: tuple[Gate, ...]) -> list[Gate] | None:
    from qiskit.synthesis import two_qubit_cnot_decompose

    matrix, links = _unitary(gates), sum(gate.name == "cx" for gate in gates)
    if two_qubit_cnot_decompose.num_basis_gates(matrix) >= links:
        return None
    circuit, new = two_qubit_cnot_decompose(matrix, approximate=False), []
    for step in circuit.data:
        qubits = [_PAIR[circuit.find_bit(qubit).index] for qubit in step.qubits]
        new += [on("cx", *qubits)] if step.name == "cx" else _euler(step.matrix, *qubits)
    ratio = _unitary(new) @ matrix.conj().T
    exact = np.abs(ratio - ratio[0, 0] * np.eye(4)).max() < _TOLERANCE
    return new if exact and circuit.num_nonlocal_gates() < links else None


def _groups(gates: list[Gate]) -> list[list[Gate]]:
    """The circuit as groups: each starts with a CX and stays on its qubits, or is one gate."""
    groups: list[list[Gate]] = []
    latest: dict[Qubit, list[Gate]] = {}
    for gate in gates:
        group = latest.get(gate.qubits[0])
        if group is not None and group is latest.get(gate.qubits[-1]):
            group.append(gate)
            continue
        groups.append([gate])
        if gate.name == "cx":
            latest.update(dict.fromkeys(gate.qubits, groups[-1]))
    return groups


def _renamed(gates: list[Gate], old: tuple[Qubit, ...], new: tuple[Qubit, ...]) -> list[Gate]:
    names = dict(zip(old, new, strict=True))
    return [Gate(g.name, tuple(names[qubit] for qubit in g.qubits), g.angle) for g in gates]


def _pairs_resynthesised(gates: list[Gate]) -> list[Gate] | None:
    """None if no CX can be saved."""
    result, saved = [], False
    for group in _groups(gates):
        pair = group[0].qubits
        several = any(gate.name == "cx" for gate in group[1:])
        new = _fewer_cx(tuple(_renamed(group, pair, _PAIR))) if several else None
        result += group if new is None else _renamed(new, _PAIR, pair)
        saved |= new is not None
    return result if saved else None


def _named(gate: Gate) -> Gate:
    names = (name for name, angle in PHASES.items() if abs(gate.angle - angle) < ROUNDING)
    name = next(names, None) if gate.name == "u1" else None
    return gate if name is None else Gate(name, gate.qubits)


def _singles_fused(gates: list[Gate]) -> list[Gate]:
    result: list[Gate] = []
    waiting: dict[Qubit, list[Gate]] = {}

    def flush(qubit: Qubit) -> None:
        own = waiting.pop(qubit, [])
        if len(own) > 2:
            product = np.linalg.multi_dot([matrix_of(gate) for gate in reversed(own)])
            own = min(own, _euler(product, qubit), key=len)
        result.extend(map(_named, own))

    for gate in gates:
        if gate.name == "cx":
            for qubit in gate.qubits:
                flush(qubit)
            result.append(gate)
        else:
            waiting.setdefault(gate.qubits[0], []).append(gate)
    for qubit in list(waiting):
        flush(qubit)
    return result


def resynthesised(gates: list[Gate]) -> list[Gate]:
    """The same unitary, up to a global phase. It takes CX and one-qubit gates."""
    for _ in range(_MOST_ROUNDS):
        if (fewer := _pairs_resynthesised(gates)) is None:
            break
        gates = cancelled(_singles_fused(fewer))
    return _singles_fused(gates)
