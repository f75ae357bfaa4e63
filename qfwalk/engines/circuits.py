"""Small things that every user of a Qiskit circuit needs."""

from typing import Any


def qiskit_seed(seed: int | None) -> int | None:
    """Ours may have any size, and Qiskit's must fit a signed 32-bit integer."""
    return seed and seed % 2**31


def wires_of(step: Any, circuit: Any) -> tuple[int, ...]:
    """The indices of the qubits on which an instruction acts."""
    return tuple(circuit.find_bit(qubit).index for qubit in step.qubits)


def busy_qubits(circuit: Any) -> int:
    """A routed circuit has all of its device's qubits, and leaves most of them idle."""
    return len({qubit for step in circuit.data for qubit in step.qubits})
