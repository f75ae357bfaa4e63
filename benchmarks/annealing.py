"""The tables of docs/benchmarks/annealing.md. Run: python benchmarks/annealing.py"""

import tempfile
import time
from pathlib import Path

import networkx as nx
import numpy as np
from timing import header, row

import qfwalk

QFF = {"start": 0, "steps": 10_000, "norm": 1e-3}
QUOTED_TOFFOLIS = {64: 780, 256: 1760}
"""Sanders et al., for a step on that many fully connected spins."""
DRAWS = {
    "±1": lambda rng, count: rng.choice([-1, 1], count),
    "1": lambda rng, count: np.ones(count),
    "one decimal": lambda rng, count: np.round(rng.normal(size=count), 1),
    "Gaussian": lambda rng, count: rng.normal(size=count),
}


def model(graph: nx.Graph, couplings: str = "±1", fields: str | None = None) -> qfwalk.Chain:
    rng, graph = np.random.default_rng(0), nx.convert_node_labels_to_integers(graph)
    terms = list(zip(graph.edges, DRAWS[couplings](rng, len(graph.edges)), strict=True))
    if fields:
        terms += [((i, i), h) for i, h in enumerate(DRAWS[fields](rng, len(graph)))]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.ising"
        path.write_text("".join(f"{i} {j} {float(value)}\n" for (i, j), value in terms))
        return qfwalk.load(f"ising:{path}", beta=0.3)


def toffoli_steps() -> None:
    full = nx.complete_graph
    models = {f"{n} fully connected, ±1": model(full(n)) for n in (16, 63, 64, 100, 256)} | {
        "64 fully connected, ±1, fields ±1": model(full(64), fields="±1"),
        "64 fully connected, ±1, Gaussian fields": model(full(64), fields="Gaussian"),
        "64 fully connected, one decimal": model(full(64), "one decimal"),
        "64 fully connected, Gaussian": model(full(64), "Gaussian"),
        "256 fully connected, Gaussian": model(full(256), "Gaussian"),
        "8 × 8 × 8 torus, ±1": model(nx.grid_graph([8, 8, 8], periodic=True)),
        "800 with 19,176 random edges of 1": model(nx.gnm_random_graph(800, 19_176, 0), "1"),
        "5,000 of degree 5, ±1": model(nx.random_regular_graph(5, 5000, 0)),
    }
    header(["Spins", "T a step", "Toffolis a step", "Qubits", "Seconds to estimate"])
    for name, chain in models.items():
        began = time.perf_counter()
        result = qfwalk.qff(chain, target="toffoli", **QFF).estimate()
        cost, steps = result.logical, result.resources.walk_steps
        row(name, cost.t // steps, cost.toffoli // steps, cost.qubits, time.perf_counter() - began)


def beside_sanders() -> None:
    header(["Spins", "Quoted", "Ours, `qff`", "Angle bits", "Ours, coarse", "Angle bits", "Qubits"])
    for spins, quoted in QUOTED_TOFFOLIS.items():
        chain, cells = model(nx.complete_graph(spins)), []
        coarse = qfwalk.anneal(
            chain, steps=10, method="unitary", target="toffoli", error_budget=0.5
        )
        for result in (qfwalk.qff(chain, target="toffoli", **QFF).estimate(), coarse.estimate()):
            each = result.logical.toffoli // result.resources.walk_steps
            cells += [each, result.parameters.get("angle_bits")]
        row(spins, quoted, *cells, result.logical.qubits)


def cx_steps() -> None:
    header(["Spins", "CX, ±1", "Qubits", "Form", "CX, Gaussian", "Qubits", "Form"])
    for spins in (4, 8, 12, 16, 32, 64):
        cells = []
        for couplings in ("±1", "Gaussian"):
            result = qfwalk.walk(
                model(nx.complete_graph(spins), couplings), start=0, steps=1
            ).estimate()
            cost = result.resources
            cells += [cost.gates["cx"], cost.qubits, result.parameters["acceptance"]]
        row(spins, *cells)


def annealing_runs() -> None:
    chain = model(nx.complete_graph(256))
    header(
        [
            "Options",
            "Steps",
            "T",
            "Physical qubits",
            "Seconds",
            "All steps",
            "Rival's",
            "Seconds to estimate",
        ]
    )
    for options in (
        {"steps": 100},
        {"steps": 1000},
        {"steps": 1000, "gap": 1e-9},
        {"steps": 1000, "method": "unitary"},
    ):
        began = time.perf_counter()
        result = qfwalk.anneal(chain, **options).estimate(physical=True)
        name = "`" + " ".join(f"--{key} {value}" for key, value in options.items()) + "`"
        circuit = (result.resources.walk_steps, f"{result.logical.t:.2e}")
        machine = (result.physical.qubits, float(result.physical.seconds))
        sides = (f"{side:.2e}" for side in (result.advantage.quantum, result.advantage.classical))
        row(name, *circuit, *machine, *sides, time.perf_counter() - began)


if __name__ == "__main__":
    toffoli_steps()
    beside_sanders()
    cx_steps()
    annealing_runs()
