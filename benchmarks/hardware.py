"""What `--optimize` saves, routed to fake_torino, and what is left of each walk under its noise.

Words on the command line pick the walks whose titles hold them.
"""

import sys
import time
import warnings

import networkx as nx
import numpy as np
from timing import header, row

import qfwalk
from qfwalk.engines.backends import find_backend
from qfwalk.engines.circuits import busy_qubits
from qfwalk.engines.devices.simulation import Simulation

SHOTS = 8192
HADAMARD = {"start": 0, "coin": "hadamard", "shift": "persistent"}
WALKS = {
    "Hadamard, `cycle:8`, 19 steps": (qfwalk.coined, "cycle:8", HADAMARD | {"steps": 19}),
    "Coined search, 4-cube, 4 steps": (
        qfwalk.coined,
        "hypercube:4",
        {"start": "all", "marked": 0, "steps": 4},
    ),
    "Search, 4-cube, 11 and 15 marked": (
        qfwalk.search,
        "hypercube:4",
        {"marked": "11,15", "method": "mnrs"},
    ),
    "Triangle with a tail, 4 steps": (
        qfwalk.walk,
        nx.lollipop_graph(3, 1),
        {"start": 3, "steps": 4},
    ),
    "`karate`, 1 step": (qfwalk.walk, "karate", {"start": 0, "steps": 1}),
    "Petersen, 5 steps": (qfwalk.walk, nx.petersen_graph(), {"start": 0, "steps": 5}),
    "Florentine families from Medici, 7 steps": (
        qfwalk.walk,
        nx.florentine_families_graph(),
        {"start": "Medici", "steps": 7},
    ),
    "Hadamard, `cycle:1024`, 100 steps": (qfwalk.coined, "cycle:1024", HADAMARD | {"steps": 100}),
}


def hellinger(first, second):
    return float(sum(np.sqrt(p * second.get(label, 0)) for label, p in first.items()) ** 2)


def noisy(job, circuit, simulation):
    (counts,) = simulation.submit([circuit], SHOTS, "")
    return job.decode({f"{value:0{circuit.num_clbits}b}": n for value, n in counts.items()})


def measure(name, job, device):
    began = time.perf_counter()
    circuit = job.circuit(backend=device)
    seconds, ideal = time.perf_counter() - began, job.run(engine="sparse").distribution
    qubits = busy_qubits(circuit)
    blank = job.decode({"0" * circuit.num_clbits: 1})  # tells which encoding was chosen
    fidelity = kept = None
    simulation = Simulation(device, None, {}, 1, force=False)
    if simulation.can_afford(circuit, SHOTS):
        result = noisy(job, circuit, simulation)
        fidelity, kept = hellinger(ideal, result.distribution), result.accepted_shots / SHOTS
    uniform = dict.fromkeys(ideal, 1 / job.chain.nodes)
    row(
        name,
        blank.parameters["encoding"],
        job.resources().gates["cx"],
        qubits,
        circuit.num_nonlocal_gates(),
        circuit.depth(lambda step: len(step.qubits) > 1),
        seconds,
        kept,
        fidelity,
        hellinger(ideal, uniform),
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    torino = find_backend("fake_torino")
    sizes = ["Walk", "Encoding", "CX", "Qubits", "Routed", "Depth", "Seconds"]
    header([*sizes, "Shots kept", "Fidelity", "Uniform"])
    for title, (algorithm, source, options) in WALKS.items():
        if sys.argv[1:] and not any(word in title for word in sys.argv[1:]):
            continue
        measure(title, algorithm(source, **options), torino)
        measure("with `--optimize`", algorithm(source, optimize=True, **options), torino)
