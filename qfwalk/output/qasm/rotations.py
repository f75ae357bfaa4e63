"""`--clifford-t`: rotations and Toffolis as Clifford and T gates."""

from functools import cache

from qfwalk.output.qasm.writer import Rewrite
from qfwalk.support.errors import QfwalkError
from qfwalk.support.progress import tracked
from qfwalk.synthesis.controlled import toffoli
from qfwalk.synthesis.gates import Gate, around, on

_FINEST_ROTATION_BITS = 48


def clifford_t(bits: float) -> Rewrite:
    """Replace each rotation by Qiskit's Ross–Selinger sequence, to an error of 2^−bits."""
    from qiskit.synthesis import gridsynth_rz

    if bits > _FINEST_ROTATION_BITS:
        raise QfwalkError("These rotations are finer than doubles. Use a larger --error-budget.")

    @cache
    def sequence(angle: float) -> tuple[list[str], float]:
        circuit = gridsynth_rz(angle, 2**-bits)
        return [step.name for step in circuit.data], float(circuit.global_phase)

    def replaced(gate: Gate) -> list[Gate]:
        if gate.name == "ccx":
            return toffoli(gate.qubits[0], gate.qubits[1], gate.qubits[2], "cx")
        if gate.name not in ("ry", "u1"):
            return [gate]
        names, phase = sequence(gate.angle)
        turn = [Gate(name, gate.qubits) for name in names]
        if gate.name == "u1":
            return [*turn, Gate("gphase", (), phase + gate.angle / 2)]
        basis = [on("sdg", *gate.qubits), on("h", *gate.qubits)]
        return [*around(basis, turn), Gate("gphase", (), phase)]

    return lambda gates: [new for gate in tracked(gates, "Synthesising") for new in replaced(gate)]
