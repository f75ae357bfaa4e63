"""The two engines: Aer beside flat gates, and the sparse engine beside Hiperwalk and scipy."""

import hiperwalk
import numpy as np
from qiskit import transpile
from qiskit_aer import AerSimulator
from timing import command, header, row, seconds

import qfwalk

STEPS = 500


def aer():
    job = qfwalk.qff("karate", start=0, steps=100, epsilon=1e-3)
    flat = transpile(job.circuit(), basis_gates=["cx", "u3"], optimization_level=1)
    flat.save_statevector()
    ours = seconds(lambda: qfwalk.qff("karate", start=0, steps=100).run(engine="aer"))
    theirs = seconds(lambda: AerSimulator(fusion_enable=False).run(flat).result(), 1)
    header(["qff on karate, t = 100", "Seconds"])
    row("`run --engine aer`, synthesis included", ours)
    row("the same circuit as flat CX and U3", theirs)


def beside_hiperwalk(name):
    adjacency = qfwalk.load(name).graph
    integers = adjacency.astype(np.int8)

    def ours(steps):
        chain = qfwalk.load(adjacency, read_as="graph")
        return qfwalk.walk(chain, start=0, steps=steps).run(engine="sparse").distribution

    def their_walk():
        walk = hiperwalk.Coined(hiperwalk.Graph(integers.copy()), shift="flipflop", coin="grover")
        return walk, walk.state([(1, (0, int(y))) for y in adjacency[[0]].indices])

    def theirs():
        walk, start = their_walk()
        return walk.probability_distribution(walk.simulate(range=(STEPS, STEPS + 1), state=start))[
            0
        ]

    mine = ours(STEPS)
    difference = np.abs(theirs() - [mine[node] for node in range(adjacency.shape[0])]).max()
    whole, their_whole = seconds(lambda: ours(STEPS), 5), seconds(theirs, 2)
    step = (seconds(lambda: ours(STEPS + 900), 5) - whole) / 900
    walk, start = their_walk()
    their_step = seconds(lambda: walk.simulate(range=(STEPS, STEPS + 1), state=start)) / STEPS
    # A step reads the 32-bit indices and two node vectors, and writes one.
    source = np.ones(4 * adjacency.nnz + 24 * adjacency.shape[0], dtype=np.uint8)
    target = source.copy()
    copy = seconds(lambda: np.copyto(target, source), 200)
    per_arc = [1e9 * each / adjacency.nnz for each in (step, their_step)]
    row(
        name,
        *per_arc,
        their_step / step,
        whole,
        their_whole,
        their_whole / whole,
        step / copy,
        f"{difference:.0e}",
    )


def beside_scipy():
    matrix = qfwalk.load("torus:1024x1024").discriminant
    vector = np.ones(matrix.shape[0])
    products = 10**5 * seconds(lambda: matrix @ vector, 100)
    took, peak = command("run qff torus:1024x1024 --start 0 --steps 100000 --epsilon 1e-6")
    header(["qff on torus:1024x1024, t = 10⁵, ε = 1e-6", "Seconds", "Peak MiB"])
    row("the whole command", took, peak)
    row("t scipy products with D, from the best of 100", products, None)


def growth():
    header(["walk, 500 steps, less start-up", "Arcs", "Seconds", "MiB"])
    idle = command("run walk torus:256x256 --start 0 --steps 500 --engine sparse")
    for side in (1000, 3162):
        took, peak = command(f"run walk torus:{side}x{side} --start 0 --steps 500", 2)
        row(f"torus:{side}x{side}", 4 * side**2, took - idle[0], peak - idle[1])


if __name__ == "__main__":
    # Linux starts a child's peak memory at its parent's, so the commands run first.
    growth()
    beside_scipy()
    header(
        [
            "Graph",
            "ns an arc",
            "Hiperwalk",
            "Ratio",
            "Whole run, s",
            "Hiperwalk",
            "Ratio",
            "Step over memory copy",
            "Largest difference",
        ]
    )
    for graph in ("torus:256x256", "hypercube:14", "regular:65536,3,1"):
        beside_hiperwalk(graph)
    aer()
