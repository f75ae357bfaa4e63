"""T gates for a step with `--target toffoli`, and its building blocks beside Qualtran's.

Chain files given as arguments are added to the first table, by their largest component. The last
table needs Qualtran, which has many requirements, in an environment of its own:

    python -m venv qualtran-env && qualtran-env/bin/pip install qualtran
    python benchmarks/fault_tolerant.py --qualtran qualtran-env/bin/python
"""

import argparse
import json
import subprocess
import tempfile
import time
from pathlib import Path

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.io import mmwrite
from timing import header, row

import qfwalk
from qfwalk.blocks import census
from qfwalk.blocks.base import series
from qfwalk.blocks.entries import WithEntry
from qfwalk.blocks.precision import Precision
from qfwalk.blocks.states import TableState
from qfwalk.blocks.walks.choose import cheapest_walk
from qfwalk.synthesis.clifford_t import rotations_in, t_count, t_per_rotation
from qfwalk.synthesis.gates import bits_for, register
from qfwalk.synthesis.lookup import Lookup
from qfwalk.synthesis.tables import Table

FIVE_BANDS = {-2: 0.1, -1: 0.25, 0: 0.3, 1: 0.25, 2: 0.1}
BITS = 16
RNG = np.random.default_rng(0)


def circulant(size, weights):
    return sum(weight * np.roll(np.eye(size), step, axis=1) for step, weight in weights.items())


def adjacency(graph):
    return nx.to_numpy_array(graph, nodelist=sorted(graph))


def with_random_weights(matrix):
    upper = np.triu(matrix * (0.1 + RNG.random(matrix.shape)))
    return upper + np.triu(upper, 1).T


def matrices():
    five = sum(weight * np.eye(1024, k=step) for step, weight in FIVE_BANDS.items())
    grid = adjacency(nx.grid_2d_graph(20, 30))
    return {
        "five-band circulant, 1,024": circulant(1024, FIVE_BANDS),
        "five-band circulant, 1,000": circulant(1000, FIVE_BANDS),
        "five bands with ends, 1,024": five,
        "five bands, random weights": with_random_weights(five),
        "20 × 30 grid": grid,
        "the same, random weights": with_random_weights(grid),
        "16 × 32 torus": adjacency(nx.grid_2d_graph(16, 32, periodic=True)),
        "complete bipartite, 64 + 64": adjacency(nx.complete_bipartite_graph(64, 64)),
        "complete bipartite, 50 + 70": adjacency(nx.complete_bipartite_graph(50, 70)),
        "100 states, 40% full": with_random_weights(RNG.random((100, 100)) < 0.4),
    }


def chains(paths):
    yield "karate", qfwalk.load("karate")
    yield "Les Misérables", qfwalk.load(nx.les_miserables_graph(), unweighted=True)
    yield "the same, weighted", qfwalk.load(nx.les_miserables_graph())
    yield "3-regular, 1,024", qfwalk.load("regular:1024,3,1")
    with tempfile.TemporaryDirectory() as folder:
        for name, matrix in matrices().items():
            mmwrite(path := Path(folder) / "chain.mtx", sparse.coo_array(matrix))
            yield name, qfwalk.load(path, read_as="graph")
    for path in paths:
        yield path.name, qfwalk.load(path, largest_component=True)


def long_walk(chain, **options):
    return qfwalk.qff(chain, start=chain.labels[0], steps=10_000, **options).estimate()


def steps(paths):
    header(["Chain", "Arcs", "T a step", "Qubits", "Seconds", "`--target cx`: CX a step"])
    for name, chain in chains(paths):
        began = time.perf_counter()
        result = long_walk(chain, target="toffoli")
        took, length = time.perf_counter() - began, result.resources.walk_steps
        cx = long_walk(chain).resources.gates.cx // length if chain.arcs < 20_000 else None
        row(name, chain.arcs, round(result.logical.t / length), result.logical.qubits, took, cx)


def caps():
    header(["`--max-qubits` on Les Misérables, weighted", "T a step", "Qubits"])
    for cap in (None, 200, 140, 100, 60):
        result = long_walk(qfwalk.load(nx.les_miserables_graph()), target="toffoli", max_qubits=cap)
        row(cap, round(result.logical.t / result.resources.walk_steps), result.logical.qubits)


def tasks():
    """A name, our block, and the same task for Qualtran."""
    precision = Precision("toffoli", BITS)
    for size in (1024, 65536):
        entries = RNG.integers(2**BITS, size=size)
        address, output = register("address", bits_for(size)), register("entry", BITS)
        block = WithEntry(Lookup.cheapest(address, output, Table.of(entries)), series())
        yield f"read and erase one of {size:,} entries", block, ["lookup", entries.tolist(), BITS]
    for size in (1024, 65536):
        values = RNG.normal(size=size)
        table = (np.zeros(size, dtype=int), np.arange(size), values / np.linalg.norm(values))
        block = TableState((), register("node", bits_for(size)), lambda t=table: t, precision)
        yield f"prepare {size:,} real amplitudes", block, ["state", table[2].tolist(), BITS]
    for name, source in (("karate", "karate"), ("Les Misérables", nx.les_miserables_graph())):
        chain = qfwalk.load(source)
        task = ["explicit_matrix", chain.discriminant.toarray().tolist(), BITS]
        yield f"encode D of {name}", cheapest_walk(chain, "auto", precision).step, task
    chain = qfwalk.load(circulant(1024, dict.fromkeys(FIVE_BANDS, 0.2)))
    block = cheapest_walk(chain, "auto", precision).step
    yield "encode five equal bands, 1,024 states", block, ["even_bands", 10, 5]


def beside_qualtran(python):
    def cells(gates):
        return t_count(gates, t_per_rotation(BITS + 1)), rotations_in(gates)

    header(["Task", "T", "Rotations among them", "Qualtran: T", "Rotations among them"])
    command = [python, Path(__file__).with_name("qualtran_counts.py")]
    for name, block, task in tasks():
        answer = subprocess.run(
            command, input=json.dumps(task), text=True, stdout=subprocess.PIPE, check=True
        )
        theirs = dict(zip(("ccx", "t", "ry"), json.loads(answer.stdout), strict=True))
        row(name, *cells(census.gate_counts(block, "toffoli")), *cells(theirs))


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--qualtran", metavar="PYTHON", help="a Python that has Qualtran")
    options = parser.parse_args()
    steps(options.files)
    caps()
    if options.qualtran:
        beside_qualtran(options.qualtran)


if __name__ == "__main__":
    main()
