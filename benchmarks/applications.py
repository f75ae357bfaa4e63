"""The tables of docs/benchmarks/applications.md."""

import math
import time

import networkx as nx
import numpy as np

import qfwalk
from qfwalk.blocks import census
from qfwalk.blocks.precision import Precision
from qfwalk.blocks.walks.choose import cheapest_walk
from qfwalk.engines.gates import GatesEngine
from qfwalk.engines.sparse import SparseEngine
from qfwalk.support.wording import about

PAPERS = {"distinctness": "2/3", "triangle": "1.3", "product": "5/3", "commute": "2/3, with log N"}
SMALLEST = {
    "product": lambda: qfwalk.product([[1], [-1]], right=[[1]], claimed=[[1], [0]]),
    "commute": lambda: qfwalk.commute([[1, 0, 2], [0, 2, 1]], subset_size=1),
    "triangle": lambda: qfwalk.triangle(nx.complete_graph(3)),
}


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def growth() -> None:
    for name, paper in PAPERS.items():
        small = getattr(qfwalk, name)(size=2**12).estimate().advantage
        start = time.perf_counter()
        large = getattr(qfwalk, name)(size=2**20).estimate().advantage
        seconds = time.perf_counter() - start
        exponent = math.log2(large.quantum / small.quantum) / 8
        counts = (small.quantum, large.quantum, large.classical, large.gates.quantum)
        row(f"`{name}`", *map(about, counts), f"{exponent:.3f}", paper, f"{seconds:.1f}")


def johnson() -> None:
    for name in ("johnson:8,3", "johnson:12,4", "johnson:1024,32"):
        chain = qfwalk.load(name)
        encodings = ["auto", "swap"][: 1 + chain.printable]
        steps = [cheapest_walk(chain, encoding, Precision()).iterate for encoding in encodings]
        costs = [f"{census.gate_counts(s, 'cx')['cx']:,} on {census.width(s, 'cx')}" for s in steps]
        row(f"`{name}`", *[*costs, "–"][:2])


def as_gates() -> None:
    for name, build in SMALLEST.items():
        program, start = build()._planned.main, time.perf_counter()
        found, expected = GatesEngine().run(program), SparseEngine().run(program)
        apart = np.abs(found.probabilities - expected.probabilities).max()
        gates = census.gate_counts(program.block, "cx").total()
        seconds = time.perf_counter() - start
        row(f"`{name}`", program.qubits("cx"), about(gates), f"{apart:.0e}", f"{seconds:.1f}")


if __name__ == "__main__":
    growth()
    johnson()
    as_gates()
