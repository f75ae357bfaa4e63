"""Graphs in which all pairs of nodes at one distance are alike."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from qfwalk.chains.families.base import Family, Modes
from qfwalk.chains.families.building import in_layers, on_a_circle, pairwise_times, regular_graph


@dataclass(frozen=True)
class Complete(Family):
    order: int
    transitive = True

    @property
    def size(self) -> int:
        return self.order

    @property
    def arcs(self) -> int:
        return self.order * (self.order - 1)

    @property
    def bipartite(self) -> bool:
        return self.order == 2

    def coordinates(self) -> np.ndarray:
        return on_a_circle(self.order)

    def classes(self, node: int) -> int:
        return 2

    def resized(self, nodes: int) -> "Complete":
        return Complete(nodes)

    def ball(self, radius: int) -> int:
        return self.order if radius else 1

    def weights(self) -> csr_array:
        nodes = np.arange(self.order, dtype=np.int32)
        return regular_graph((nodes[:, None] + nodes[1:]) % self.order)

    def modes(self, steps: int) -> Modes:
        upper = np.array([0, self.order / (self.order - 1)])
        return Modes(upper, 2 - upper, np.array([1 / self.order, 1 - 1 / self.order]))

    def commute_times(self, nodes: Sequence[int]) -> np.ndarray:
        return pairwise_times(nodes, lambda x, y: 2 * (self.order - 1))


@dataclass(frozen=True)
class Hypercube(Family):
    dimension: int
    transitive = True

    @property
    def size(self) -> int:
        return 2**self.dimension

    @property
    def arcs(self) -> int:
        return self.dimension * self.size

    @property
    def bipartite(self) -> bool:
        return True

    def coordinates(self) -> np.ndarray:
        """A row for each distance from node 0."""
        return in_layers(np.bitwise_count(np.arange(self.size)).astype(int))

    def classes(self, node: int) -> int:
        return self.dimension + 1

    def resized(self, nodes: int) -> "Hypercube":
        return Hypercube(nodes.bit_length() - 1)

    def ball(self, radius: int) -> int:
        return sum(math.comb(self.dimension, k) for k in range(min(radius, self.dimension) + 1))

    def weights(self) -> csr_array:
        flips = 1 << np.arange(self.dimension, dtype=np.int32)
        return regular_graph(np.arange(self.size, dtype=np.int32)[:, None] ^ flips)

    def modes(self, steps: int) -> Modes:
        levels = range(self.dimension + 1)
        upper = 2 * np.array(levels) / self.dimension
        weight = np.array([math.comb(self.dimension, level) / self.size for level in levels])
        return Modes(upper, upper[::-1], weight)

    def commute_times(self, nodes: Sequence[int]) -> np.ndarray:
        """The distance from a node is a birth-and-death chain, whose crossing times add."""
        n = self.dimension
        beyond = list(itertools.accumulate(math.comb(n, k) for k in range(n)))[::-1]
        times = 2 * np.cumsum([count / math.comb(n - 1, k) for k, count in enumerate(beyond)])
        return pairwise_times(nodes, lambda x, y: times[(x ^ y).bit_count() - 1])


@dataclass(frozen=True)
class Johnson(Family):
    """The subsets of one size, in lexicographic order; neighbours differ in one element."""

    elements: int
    chosen: int
    transitive = True

    @property
    def size(self) -> int:
        return math.comb(self.elements, self.chosen)

    @property
    def degree(self) -> int:
        return self.chosen * (self.elements - self.chosen)

    @property
    def arcs(self) -> int:
        return self.size * self.degree

    @property
    def bipartite(self) -> bool:
        return self.size == 2

    def classes(self, node: int) -> int:
        return min(self.chosen, self.elements - self.chosen) + 1

    def ball(self, radius: int) -> int:
        swaps = range(min(radius, self.chosen) + 1)
        others = self.elements - self.chosen
        return sum(math.comb(self.chosen, k) * math.comb(others, k) for k in swaps)

    def weights(self) -> csr_array:
        subsets = itertools.combinations(range(self.elements), self.chosen)
        faces: dict[tuple[int, ...], int] = {}
        columns = [
            faces.setdefault(subset[:k] + subset[k + 1 :], len(faces))
            for subset in subsets
            for k in range(self.chosen)
        ]
        starts = np.arange(0, len(columns) + 1, self.chosen)
        incidence = csr_array((np.ones(len(columns)), columns, starts))
        shared = csr_array(incidence @ incidence.T)
        shared.setdiag(0)
        shared.eliminate_zeros()
        shared.sort_indices()
        return shared

    def modes(self, steps: int) -> Modes:
        n, size = self.elements, self.size
        levels = range(min(self.chosen, n - self.chosen) + 1)
        upper = np.array([j * (n + 1 - j) / self.degree for j in levels])
        below = [0] + [math.comb(n, j) for j in levels]
        return Modes(upper, 2 - upper, np.array([(below[j + 1] - below[j]) / size for j in levels]))
