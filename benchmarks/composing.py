"""Blocks as Qiskit gates, and the sparse engine's general path."""

import time

from qiskit import QuantumCircuit, transpile
from timing import header, row

import qfwalk


def alone(gate):
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return transpile(circuit, basis_gates=["cx", "u"], optimization_level=0)


def cx(gate):
    return alone(gate).count_ops()["cx"]


header(["Chain", "W", "W as a gate", "Controlled in a job", "`control(1)`", "Qiskit's control"])
for chain in ("karate", "regular:64,3,1", "complete:100", "hypercube:10", "torus:256x256"):
    w = qfwalk.Walk(chain)
    gate, blocks = w.iterate.to_gate(), (w.iterate, w.iterate.control(w.register("switch")))
    plain, controlled = (w.job(block).resources().gates["cx"] for block in blocks)
    generic = w.job(w.iterate).circuit().to_gate().control(1, annotated=False)
    row(f"`{chain}`", plain, cx(gate), controlled, cx(gate.control(1)), cx(generic))

header(["Chain", "Arcs", "Walk steps", "Seconds"])
for chain, rounds in [
    ("karate", 10_000),
    ("torus:256x256", 5),
    ("torus:256x256", 500),
    ("torus:1024x1024", 5),
]:
    began, w = time.perf_counter(), qfwalk.Walk(chain)
    w.job(w.prepare(0) >> (w.check([16]) >> w.iterate**2) ** rounds).run(engine="sparse")
    row(f"`{chain}`", w.chain.arcs, 2 * rounds, time.perf_counter() - began)
