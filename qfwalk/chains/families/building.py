"""Arrays that several families build alike: coordinates, adjacency matrices and times."""

import itertools
from collections.abc import Callable, Sequence

import numpy as np
from scipy.sparse import csr_array


def on_a_circle(size: int) -> np.ndarray:
    angles = 2 * np.pi * np.arange(size) / size
    return np.column_stack([np.sin(angles), np.cos(angles)])


def in_layers(layers: np.ndarray) -> np.ndarray:
    """Coordinates in a unit square: layer 0 on top, and each layer's nodes spread out in order."""
    counts, order = np.bincount(layers), np.argsort(layers, kind="stable")
    ranks = np.empty(len(layers))
    ranks[order] = np.arange(len(layers)) - np.repeat(np.cumsum(counts) - counts, counts)
    return np.column_stack([(ranks + 0.5) / counts[layers], 1 - layers / max(layers.max(), 1)])


def graph_of_edges(size: int, left: np.ndarray, right: np.ndarray) -> csr_array:
    ends = (np.concatenate(pair).astype(np.int32) for pair in ([left, right], [right, left]))
    return csr_array((np.ones(2 * len(left)), tuple(ends)), shape=(size, size))


def pairwise_times(nodes: Sequence[int], time: Callable[[int, int], float]) -> np.ndarray:
    times = np.zeros((len(nodes), len(nodes)))
    for (i, x), (j, y) in itertools.combinations(enumerate(nodes), 2):
        times[i, j] = times[j, i] = 0 if x == y else time(x, y)
    return times


def regular_graph(neighbours: np.ndarray) -> csr_array:
    size, degree = neighbours.shape
    neighbours.sort(axis=1)
    starts = np.arange(0, size * degree + 1, degree, dtype=np.int32)
    columns = neighbours.ravel().astype(np.int32, copy=False)
    return csr_array((np.ones(size * degree), columns, starts), shape=(size, size))
