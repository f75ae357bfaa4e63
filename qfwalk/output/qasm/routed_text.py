"""A routed circuit as OpenQASM, in the gates of its device."""

from collections.abc import Sequence
from typing import Any

from qfwalk.engines.circuits import wires_of
from qfwalk.output.qasm.syntax import declarations, measurement, preamble, real
from qfwalk.support.errors import QfwalkError

_IN_BOTH_LIBRARIES = {"x", "y", "z", "h", "s", "sdg", "t", "tdg", "id", "rx", "ry", "rz"}
_IN_BOTH_LIBRARIES |= {"u1", "u2", "u3", "cx", "cy", "cz", "ccx", "reset"}
_OLDER_NAMES = {"u": "u3", "p": "u1"}


def _line(step: Any, circuit: Any, form: str) -> str:
    angles = f"({','.join(map(real, step.params))})" if step.params else ""
    qubits = ",".join(map(form.format, wires_of(step, circuit)))
    return f"{_OLDER_NAMES.get(step.name, step.name)}{angles} {qubits};"


def _definition(operation: Any) -> str:
    from qiskit import QuantumCircuit, transpile

    if operation.params:
        raise QfwalkError(
            f"The device's gate {operation.name} has no portable OpenQASM form. "
            "Use `job.circuit(backend=...)` from Python."
        )
    alone = QuantumCircuit(operation.num_qubits)
    alone.append(operation, alone.qubits)
    alone = transpile(alone, basis_gates=["u3", "cx"], optimization_level=1)
    formals = ",".join(f"q{k}" for k in range(operation.num_qubits))
    body = " ".join(_line(step, alone, "q{}") for step in alone.data)
    return f"gate {operation.name} {formals} {{ {body} }}"


def flattened(circuit: Any) -> Any:
    """The routed circuit in gates that need no definition, on the same pairs of qubits."""
    from qiskit import transpile

    basis = sorted(_IN_BOTH_LIBRARIES - {"reset"})
    return transpile(circuit, basis_gates=basis, optimization_level=0)


def routed_text(circuit: Any, version: int, comments: Sequence[str], measure: bool) -> str:
    known = _IN_BOTH_LIBRARIES | {"u", "p", "measure"} | ({"sx", "swap"} if version == 3 else set())
    foreign = {step.name: step.operation for step in circuit.data if step.name not in known}
    lines = preamble(comments, version) + [_definition(gate) for gate in foreign.values()]
    bits = {"result": circuit.num_clbits * measure}
    lines += declarations({"device": circuit.num_qubits}, bits, version)
    for step in circuit.data:
        if step.name != "measure":
            lines.append(_line(step, circuit, "device[{}]"))
        elif measure:
            qubit, bit = (circuit.find_bit(wire).index for wire in (*step.qubits, *step.clbits))
            lines.append(measurement(f"device[{qubit}]", f"result[{bit}]", version))
    return "\n".join(lines) + "\n"
