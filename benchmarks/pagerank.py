"""The size of a step on a Google matrix, and the time and memory of `pagerank`."""

import time
import tracemalloc

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from timing import header, row

import qfwalk

RNG = np.random.default_rng(0)


def three_links_each(size, weighted=False):
    jumps = RNG.integers(1, size // 3, (size, 3)).cumsum(axis=1)
    columns = (np.arange(size)[:, None] + jumps).ravel() % size
    weights = RNG.uniform(1, 2, 3 * size) if weighted else np.ones(3 * size)
    return csr_array((weights, columns, np.arange(size + 1) * 3), (size, size))


def step(chain):
    """The CX that one more step adds, and the qubits."""
    one, two = (qfwalk.walk(chain, start=0, steps=steps).resources() for steps in (1, 2))
    return two.gates.cx - one.gates.cx, two.qubits


def circuits():
    header(["Graph", "CX a step", "Qubits", "As a dense matrix: CX", "Qubits", "Ratio"])
    graphs = {
        "128 nodes, 3 arcs each": three_links_each(128),
        "the same with weights": three_links_each(128, weighted=True),
        "128 nodes, 384 arcs anywhere": nx.to_scipy_sparse_array(
            nx.gnm_random_graph(128, 384, 1, directed=True)
        ),
        "256 nodes, 3 arcs each": three_links_each(256),
    }
    for title, graph in graphs.items():
        chain = qfwalk.load(graph, read_as="graph", damping=0.85)
        sparse, dense = step(chain), step(qfwalk.load(chain.matrix, read_as="transition"))
        row(title, *sparse, *dense, dense[0] / sparse[0])


def simulation():
    header(["Nodes", "Arcs", "Seconds for T = 1,000", "Peak MiB"])
    for size in (10**4, 10**5):
        graph, began = three_links_each(size), time.perf_counter()
        qfwalk.pagerank(graph, read_as="graph", steps=1000).run()
        took = time.perf_counter() - began
        tracemalloc.start()  # apart, since tracing slows Python down
        qfwalk.pagerank(graph, read_as="graph", steps=1000).run()
        row(size, graph.nnz, took, tracemalloc.get_traced_memory()[1] / 2**20)
        tracemalloc.stop()


if __name__ == "__main__":
    circuits()
    simulation()
