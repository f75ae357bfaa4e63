"""A `walk` step beside Hiperwalk's and beside a memory copy, and the error of a long walk.

python benchmarks/long_walks.py [speed] [error]
"""

import sys
import time
from functools import partial

import hiperwalk
import numpy as np
from timing import header, row

import qfwalk
from qfwalk.engines.sparse.unitary import ArcWalk

LENGTHS = (500, 20_000)
LONGEST = 10**5


def timed(action, repeats):
    """The result, and the least seconds that it took."""
    best = float("inf")
    for _ in range(repeats):
        began = time.perf_counter()
        result = action()
        best = min(best, time.perf_counter() - began)
    return result, best


def ours(source, steps):
    return qfwalk.walk(source, start=0, steps=steps).run(engine="sparse").distribution


def as_array(distribution, size):
    return np.array([distribution.get(str(node), 0) for node in range(size)])


def beside_hiperwalk(name):
    adjacency = qfwalk.load(name).graph
    size = adjacency.shape[0]

    def our_run(steps):
        return timed(
            lambda: ours(qfwalk.load(adjacency, read_as="graph"), steps), 7 if steps < 5000 else 3
        )

    def their_walk():
        graph = hiperwalk.Graph(adjacency.astype(np.int8))
        walk = hiperwalk.Coined(graph, shift="flipflop", coin="grover")
        return walk, walk.state([(1, (0, int(y))) for y in adjacency[[0]].indices])

    (walk, start), building = timed(their_walk, 2)
    # A step reads a 32-bit index an arc and two node vectors, and writes one.
    source = np.ones(4 * adjacency.nnz + 24 * size, dtype=np.uint8)
    target = source.copy()
    copy = timed(lambda: np.copyto(target, source), 300)[1]
    shortest = our_run(LENGTHS[0])[1]
    for steps in LENGTHS:
        distribution, whole = our_run(steps)
        step = (our_run(LENGTHS[0] + steps)[1] - shortest) / steps
        state, theirs = timed(
            partial(walk.simulate, range=(steps, steps + 1), state=start), 3 if steps < 5000 else 1
        )
        difference = walk.probability_distribution(state)[0] - as_array(distribution, size)
        micros = (1e6 * step, 1e6 * theirs / steps)
        ratios = (theirs / steps / step, (building + theirs) / whole, step / copy)
        row(name, steps, *micros, *ratios, f"{np.abs(difference).max():.0e}")


def speed():
    header(
        [
            "Graph",
            "Steps",
            "µs a step",
            "Hiperwalk",
            "Ratio",
            "Ratio of whole runs",
            "Step over memory copy",
            "Largest difference",
        ]
    )
    for name in ("torus:256x256", "regular:65536,3,1", "hypercube:14"):
        beside_hiperwalk(name)


def error():
    header(["Graph", "Largest error after 10⁵ steps", "Sum of errors"])
    for name in ("karate", "barbell:20", "path:1000", "torus:256x256", "regular:4096,3,1"):
        chain = qfwalk.load(name)
        start = 1.0 * (np.arange(chain.nodes) == 0)
        exact = ArcWalk(chain.matrix, start, np.zeros((LONGEST + 1, 2))).chances_at(LONGEST)
        errors = np.abs(as_array(ours(chain, LONGEST), chain.nodes) - exact)
        row(name, f"{errors.max():.0e}", f"{errors.sum():.0e}")


if __name__ == "__main__":
    for part in [part for part in (speed, error) if part.__name__ in sys.argv] or (speed, error):
        part()
