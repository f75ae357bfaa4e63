"""Noise models for Aer, and circuits in the gates that they act on."""

import math
from collections import Counter
from typing import Any

from qfwalk.engines.circuits import wires_of
from qfwalk.support.errors import QfwalkError, warn


def depolarising(rate: float) -> Any:
    """After each gate, its qubits are replaced by fully mixed ones with this chance."""
    from qiskit_aer.noise import NoiseModel, depolarizing_error

    single = ["x", "z", "h", "s", "sdg", "t", "tdg", "ry", "p"]
    model = NoiseModel(basis_gates=[*single, "cx", "cz"])
    model.add_all_qubit_quantum_error(depolarizing_error(rate, 1), single)
    model.add_all_qubit_quantum_error(depolarizing_error(rate, 2), ["cx", "cz"])
    return model


def model_of(noise: Any) -> Any:
    """A NoiseModel as it is, or the depolarising model of a rate."""
    from qiskit_aer.noise import NoiseModel

    if isinstance(noise, NoiseModel):
        return noise
    try:
        rate = math.nan if isinstance(noise, bool) else float(noise)
    except (TypeError, ValueError):
        rate = math.nan
    if not 0 <= rate <= 1:
        raise QfwalkError(
            f"--noise cannot be {noise!r}. Give a depolarising rate from 0 to 1, such as 0.001, "
            "or in Python an Aer NoiseModel."
        )
    return depolarising(rate)


def in_gates_of(model: Any, circuit: Any) -> Any:
    """The circuit in the model's gates. Noisy ones are preferred, or the noise would be missed."""
    from qiskit import transpile
    from qiskit.circuit.library import get_standard_gate_name_mapping
    from qiskit.transpiler import TranspilerError

    standard = get_standard_gate_name_mapping()
    known = {name for name in model.basis_gates if name in standard}
    noisy = known & set(model.noise_instructions)
    pairs = {name for name in noisy if standard[name].num_qubits == 2} or {"cx"}
    single = {name for name in known if standard[name].num_qubits == 1}
    for basis in (noisy, noisy | {"rz"}, noisy | single):
        try:
            return transpile(circuit, basis_gates=sorted(basis | pairs), optimization_level=0)
        except TranspilerError:
            continue
    return transpile(circuit, basis_gates=sorted(noisy | pairs | {"u"}), optimization_level=0)


def _errors(model: Any) -> tuple[Any, Any]:
    """By gate, and by gate and qubits. Aer offers no public way to ask which follows a gate."""
    return model._default_quantum_errors, model._local_quantum_errors


def has_kraus_errors(model: Any) -> bool:
    everywhere, local = _errors(model)
    errors = [*everywhere.values(), *(error for each in local.values() for error in each.values())]
    branches = (branch for error in errors for branch in getattr(error, "circuits", ()))
    return any("kraus" in branch.count_ops() for branch in branches)


def _chance_of_no_error(error: Any) -> float:
    from qiskit.quantum_info import process_fidelity

    return 1.0 if error is None else float(process_fidelity(error.to_quantumchannel()))


def fidelity_under(model: Any, circuit: Any) -> float:
    """The chance that no gate errs. Warns of gates that the model leaves out."""
    everywhere, local = _errors(model)
    uses = Counter((step.name, wires_of(step, circuit)) for step in circuit.data)
    errors = {use: local.get(use[0], {}).get(use[1], everywhere.get(use[0])) for use in uses}
    missed = sum(n for use, n in uses.items() if use[0] in local and errors[use] is None)
    if missed:
        warn(
            f"The noise model has errors for particular qubits, and none for {missed:,} of this "
            "circuit's gates. For a device's noise give `backend`, which routes the circuit."
        )
    distinct = {id(error): error for error in errors.values()}
    chances = {key: _chance_of_no_error(error) for key, error in distinct.items()}
    return math.prod(chances[id(errors[use])] ** n for use, n in uses.items())


def on_busy_qubits(circuit: Any, target: Any) -> tuple[Any, Any]:
    """A routed circuit without the device's idle qubits, and the device's noise on the rest.

    The model of a whole device takes seconds to make, and seconds more each time that it is used.
    """
    from qiskit import QuantumCircuit
    from qiskit.transpiler import Target
    from qiskit_aer.noise import NoiseModel, device

    places = [wires_of(step, circuit) for step in circuit.data]
    busy = {old: new for new, old in enumerate(sorted({k for each in places for k in each}))}
    narrow = QuantumCircuit(len(busy))
    narrow.add_register(*circuit.cregs)
    used: dict[str, dict[tuple[int, ...], Any]] = {}
    for step, old in zip(circuit.data, places, strict=True):
        new = tuple(busy[k] for k in old)
        narrow.append(step.operation, new, step.clbits, copy=False)
        used.setdefault(step.name, {})[new] = target[step.name].get(old)
    properties = target.qubit_properties and [target.qubit_properties[k] for k in busy]
    part = Target(num_qubits=len(busy), dt=target.dt, qubit_properties=properties)
    for name, facts in used.items():
        part.add_instruction(target.operation_from_name(name), facts, name=name)
    model = NoiseModel(basis_gates=list(used))
    for qubits, error in device.basic_device_readout_errors(target=part):
        model.add_readout_error(error, qubits)
    for name, qubits, error in device.basic_device_gate_errors(target=part):
        model.add_quantum_error(error, name, qubits)
    return narrow, model
