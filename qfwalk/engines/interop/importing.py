"""A user's own Qiskit circuit, as a leaf."""

import os
from typing import Any

from qfwalk.blocks.base import Block, Circuit
from qfwalk.readers import read_text
from qfwalk.support.errors import QfwalkError
from qfwalk.synthesis.controlled import flip
from qfwalk.synthesis.gates import Gate, Qubits, Target, equals

_BASIS = ["x", "z", "h", "s", "sdg", "t", "tdg", "ry", "p", "cx", "ccx"]
IGNORED = ("barrier", "delay")


def in_our_gates(given: Any, what: str) -> Any:
    """A unitary QuantumCircuit in our basis, from a circuit, a gate or an OpenQASM file."""
    from qiskit import QuantumCircuit, qasm2, qasm3, transpile
    from qiskit.circuit import Operation
    from qiskit.exceptions import QiskitError

    try:
        if isinstance(given, str | os.PathLike):
            text = read_text(given)
            if "OPENQASM 2" in text:
                given = qasm2.loads(text, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS)
            else:
                given = qasm3.loads(text)
        elif isinstance(given, Operation):
            operation, given = given, QuantumCircuit(given.num_qubits, given.num_clbits)
            given.append(operation, given.qubits, given.clbits)
        if not isinstance(given, QuantumCircuit) or given.num_parameters:
            raise QfwalkError(
                f"The {what} must be a QuantumCircuit with no free parameter, or a file."
            )
        # Its idle qubits are in use in the circuit around it, so none may be borrowed as clean.
        circuit = transpile(
            given, basis_gates=_BASIS, optimization_level=0, qubits_initially_zero=False
        )
    except QiskitError as error:
        raise QfwalkError(
            f"Cannot use the {what}: {error.message}. Give OpenQASM 2 gates."
        ) from None
    for name in circuit.count_ops().keys() - {*_BASIS, *IGNORED}:
        raise QfwalkError(f"The {what} holds a {name}. Give it unitary gates only.")
    return circuit


def leaf_of(circuit: Any, qubits: Qubits) -> Block:
    """A circuit that is `in_our_gates`, on these qubits, with its global phase."""
    wires = dict(zip(circuit.qubits, qubits, strict=True))
    gates = [Gate("gphase", (), float(circuit.global_phase))] if circuit.global_phase else []
    for step in circuit.data:
        if step.name not in IGNORED:
            name = "u1" if step.name == "p" else step.name
            angle = float(step.params[0]) if step.params else None
            gates.append(Gate(name, tuple(wires[qubit] for qubit in step.qubits), angle))

    def build(target: Target) -> list[Gate]:
        groups = (
            flip(equals(g.qubits[:2], 3), g.qubits[2], target) if g.name == "ccx" else [g]
            for g in gates
        )
        return [gate for group in groups for gate in group]

    return Circuit(build)
