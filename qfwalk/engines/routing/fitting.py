"""A program fitted to a device's gates and coupling map, and what noise will do to it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from qfwalk.blocks.coined.unary import OneWalker
from qfwalk.blocks.program import Program
from qfwalk.engines.backends import device_of, find_backend
from qfwalk.engines.circuits import busy_qubits, qiskit_seed, wires_of
from qfwalk.engines.routing.walker import placements
from qfwalk.passes import OptimizedProgram
from qfwalk.support.data import Data
from qfwalk.support.errors import QfwalkError, warn
from qfwalk.support.progress import tracked
from qfwalk.synthesis.gates import Target

_SWAMPED_FIDELITY = 0.1
_SEEDS_TRIED = 4
_OPTIMIZING_SEEDS = {"sabre": 8, "dense": 2}
_MOST_RETRIED_GATES = 5000


class Candidate(Data):
    """The best routing seed for one encoding and one way to place its qubits."""

    encoding: str | None
    """That of the walk."""
    layout: str
    """The way in which the qubits were placed."""
    seed: int
    """The router's."""
    qubits: int
    """The device's qubits that it uses."""
    two_qubit_gates: int
    """After routing."""
    two_qubit_depth: int
    """The layers of those gates."""
    estimated_fidelity: float
    """The chance that no gate or measurement errs, by the device's error rates."""


class Device(Data):
    name: str
    """The device's."""
    two_qubit_gates: int
    """After routing."""
    two_qubit_depth: int
    """The layers of those gates."""
    depth: int
    """The layers of all gates."""
    estimated_fidelity: float
    """The chance that no gate or measurement errs, by the device's error rates."""
    candidates: list[Candidate] | None = None
    """With --optimize: what was tried, from the best down."""


@dataclass(frozen=True)
class Routed:
    circuit: Any
    positions: list[int]
    """Where each of the program's qubits ends up."""
    report: Device


class Trial(NamedTuple):
    circuit: Any
    positions: list[int]
    log_fidelity: float
    """Which still ranks circuits whose fidelity is below the smallest double."""
    candidate: Candidate


def _log_fidelity(circuit: Any, target: Any) -> float:
    total = 0.0
    for step in circuit.data:
        error = getattr(target[step.name].get(wires_of(step, circuit)), "error", None) or 0.0
        total += math.log1p(-min(error, 1 - 1e-12))
    return total


def _trial(circuit: Any, device: Any, positions: list[int], layout: str, seed: int) -> Trial:
    log_fidelity = _log_fidelity(circuit, device.target)
    candidate = Candidate(
        encoding=None,
        layout=layout,
        seed=seed,
        qubits=busy_qubits(circuit),
        two_qubit_gates=circuit.num_nonlocal_gates(),
        two_qubit_depth=circuit.depth(lambda step: len(step.qubits) > 1),
        estimated_fidelity=math.exp(log_fidelity),
    )
    return Trial(circuit, positions, log_fidelity, candidate)


def _by_qiskit(circuit: Any, device: Any, layout: str, seeds: range) -> Trial:
    from qiskit import transpile

    def one(seed: int) -> Trial:
        method = None if layout == "sabre" else layout
        # Level 3 may move swaps into the layout. The measurements, and the positions, follow it.
        routed = transpile(
            circuit, device, optimization_level=3, layout_method=method, seed_transpiler=seed
        )
        places = routed.layout.final_index_layout() if routed.layout else range(circuit.num_qubits)
        return _trial(routed, device, list(places), layout, seed)

    return max(map(one, tracked(seeds, "Routing")), key=lambda trial: trial.log_fidelity)


def _by_coins(program: Program, device: Any, quick: bool) -> Iterator[Trial]:
    from qiskit import transpile

    for layout, seed, circuit, qubits, positions in placements(program, device.target, quick):
        routed = transpile(
            circuit, device, optimization_level=1, initial_layout=qubits, seed_transpiler=seed
        )
        yield _trial(routed, device, positions, layout, seed)


def trials(
    program: Program, device: Any, seed: int | None = None, quick: bool = False
) -> list[Trial]:
    """The best routing for each layout, or if `quick` a single one.

    Those of an optimised program do not depend on `seed`.
    """
    from qfwalk.engines.lowering import lower

    if device is None:
        raise QfwalkError("This sampler names no device to route to. Give a BackendV2.")
    qubits = program.qubits("cx")
    if qubits > device.num_qubits:
        raise QfwalkError(
            f"The circuit has {qubits} qubits and {device.name} has {device.num_qubits}. "
            "Use a larger device or a smaller chain."
        )
    if isinstance(program.readout, OneWalker) and (own := list(_by_coins(program, device, quick))):
        return own
    circuit, optimizing = lower(program, "cx", measure=True), isinstance(program, OptimizedProgram)
    first = 0 if optimizing else qiskit_seed(seed) or 0
    if quick or circuit.size() > _MOST_RETRIED_GATES:
        return [_by_qiskit(circuit, device, "sabre", range(first, first + 1))]
    seeds = _OPTIMIZING_SEEDS if optimizing else {"sabre": _SEEDS_TRIED}
    return [_by_qiskit(circuit, device, k, range(first, first + n)) for k, n in seeds.items()]


def _routed(trial: Trial, device: Any, candidates: list[Candidate] | None = None) -> Routed:
    report = Device(
        name=device.name,
        two_qubit_gates=trial.candidate.two_qubit_gates,
        two_qubit_depth=trial.candidate.two_qubit_depth,
        depth=trial.circuit.depth(),
        estimated_fidelity=trial.candidate.estimated_fidelity,
        candidates=candidates,
    )
    return Routed(trial.circuit, trial.positions, report)


def settle(program: Program, device: Any, trial: Trial, candidates: list[Candidate]) -> None:
    """From now on `route` answers with this trial, for this device."""
    program.block.remembered(("routed", device), lambda: _routed(trial, device, candidates))


def route(program: Program, device: Any, seed: int | None) -> Routed:
    def best() -> Routed:
        tried = trials(program, device, seed)
        return _routed(max(tried, key=lambda trial: trial.log_fidelity), device)

    optimizing = isinstance(program, OptimizedProgram)
    routed = program.block.remembered(("routed", device), best) if optimizing else best()
    if (fidelity := routed.report.estimated_fidelity) < _SWAMPED_FIDELITY:
        harm = "noise will swamp the result"
        if program.readout.detects_errors:
            harm = "most shots will have an error, of which only some can be detected"
        cures = "--optimize, " * (not optimizing) + "fewer steps, a larger --epsilon"
        warn(
            f"The estimated fidelity on {device.name} is {fidelity:.2g}, so {harm}. Use {cures} "
            "or a smaller chain."
        )
    return routed


def require_cx_target(target: Target) -> None:
    if target != "cx":
        raise QfwalkError("A device runs circuits made for few CX. Drop --target toffoli.")


def routed_to(backend: Any, program: Program, target: Target, seed: int | None) -> Routed:
    require_cx_target(target)
    return route(program, device_of(find_backend(backend)), seed)
