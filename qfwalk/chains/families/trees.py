"""Graphs made of layers: trees, welded trees, stars and complete bipartite graphs."""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from qfwalk.chains.families.base import Gaps, UnevenGraph
from qfwalk.chains.families.building import graph_of_edges, in_layers, on_a_circle, pairwise_times


@dataclass(frozen=True)
class Tree(UnevenGraph):
    """The root is 0, and the children of x are b·x + 1 … b·x + b, for b `branches`."""

    depth: int
    branches: int = 2

    @cached_property
    def firsts(self) -> list[int]:
        """The first node of each level, and then the size: also the sizes of subtrees."""
        return [(self.branches**k - 1) // (self.branches - 1) for k in range(self.depth + 2)]

    @property
    def size(self) -> int:
        return self.firsts[-1]

    @property
    def arcs(self) -> int:
        return 2 * (self.size - 1)

    @property
    def bipartite(self) -> bool:
        return True

    @property
    def max_degree(self) -> int:
        return self.branches + (self.depth > 1)

    def level(self, node: int) -> int:
        return bisect.bisect_right(self.firsts, node) - 1

    def levels(self) -> np.ndarray:
        return np.repeat(np.arange(self.depth + 1), np.diff(self.firsts))

    def edges(self) -> tuple[np.ndarray, np.ndarray]:
        children = np.arange(1, self.size)
        return (children - 1) // self.branches, children

    def coordinates(self) -> np.ndarray:
        return in_layers(self.levels())

    def degree(self, node: int) -> int:
        return (node > 0) + self.branches * (self.level(node) < self.depth)

    def classes(self, node: int) -> int:
        """A node is known by where its path leaves the way from the root, and by its level."""
        return sum(self.depth + 1 - fork for fork in range(self.level(node) + 1))

    def resized(self, nodes: int) -> "Tree":
        return Tree(max(round(math.log(nodes, self.branches)) - 1, 1), self.branches)

    def ball(self, radius: int) -> int:
        """A leaf sees the fewest: half the steps go up, and half come down."""
        return max(self.firsts[min(radius // 2, self.depth) + 1], super().ball(radius))

    def side(self, node: int) -> int:
        return self.level(node) % 2

    def weights(self) -> csr_array:
        return graph_of_edges(self.size, *self.edges())

    def extreme_nodes(self) -> tuple[int, ...]:
        return (self.size - 1, 0, 1)

    def gaps(self) -> Gaps:
        """The slowest mode is 0 at the root and depends on the level within each main branch.

        Its gap is tiny, so it is taken from the top of the inverse, where rounding is relative.
        """
        levels = np.arange(self.depth)
        edges_above = float(self.branches) ** levels
        resistance = np.cumsum(1 / edges_above)[np.minimum.outer(levels, levels)]
        roots = np.sqrt(edges_above * np.where(levels < self.depth - 1, self.branches + 1.0, 1))
        return Gaps(1 / np.linalg.eigvalsh(resistance * np.outer(roots, roots))[-1], 0.0)

    def hitting_time(self, node: int) -> float:
        """Each edge carries the weight that π has on its far side."""
        squares = 0
        for level in range(1, self.depth + 1):
            below = 2 * self.firsts[self.depth + 1 - level] - 1
            squares += self.branches**level * below**2
            if level <= self.level(node):
                squares += (self.arcs - below) ** 2 - below**2
        return squares / self.arcs

    def commute_times(self, nodes: Sequence[int]) -> np.ndarray:
        def time(x: int, y: int) -> float:
            edges = 0
            while x != y:
                x, y, edges = min(x, y), (max(x, y) - 1) // self.branches, edges + 1
            return self.arcs * edges

        return pairwise_times(nodes, time)


@dataclass(frozen=True)
class Welded(UnevenGraph):
    """Two binary trees, whose leaves alternate on one random cycle.

    The first is numbered as a `Tree` from the entrance 0, and the second backwards from the exit.
    """

    depth: int
    seed: int

    @cached_property
    def half(self) -> Tree:
        return Tree(self.depth)

    @property
    def size(self) -> int:
        return 2 * self.half.size

    @property
    def arcs(self) -> int:
        return 3 * self.size - 2

    @property
    def bipartite(self) -> bool:
        return True

    @property
    def max_degree(self) -> int:
        return 3

    def coordinates(self) -> np.ndarray:
        """The entrance on the left, and the exit on the right."""
        across, down = self.half.coordinates().T
        left = np.column_stack([-0.2 - 0.8 * down, across])
        return np.vstack([left, left[::-1] * (-1, 1)])

    def degree(self, node: int) -> int:
        return 2 if node in (0, self.size - 1) else 3

    def classes(self, node: int) -> int | None:
        """From either root, the walk cannot tell the nodes of one column apart."""
        return 2 * (self.depth + 1) if self.degree(node) == 2 else None

    def resized(self, nodes: int) -> "Welded | None":
        """The random cycle has no formula, so a large one has no circuit."""
        return Welded(max(nodes.bit_length() - 3, 1), self.seed) if nodes <= 2**12 else None

    def ball(self, radius: int) -> int:
        return max(self.half.ball(radius), super().ball(radius))

    def side(self, node: int) -> int:
        mirrored = self.size - 1 - node
        return self.half.side(node) if node < mirrored else 1 - self.half.side(mirrored)

    def weights(self) -> csr_array:
        parents, children = self.half.edges()
        last, rng = self.size - 1, np.random.default_rng(self.seed)
        leaves = np.arange(self.half.firsts[-2], self.half.size)
        near, far = rng.permutation(leaves), last - rng.permutation(leaves)
        left = np.concatenate([parents, last - parents, near, np.roll(near, -1)])
        right = np.concatenate([children, last - children, far, far])
        return graph_of_edges(self.size, left, right)


@dataclass(frozen=True)
class Bipartite(UnevenGraph):
    """Each of the first `left` nodes is joined to each of the `right` others."""

    left: int
    right: int

    @property
    def size(self) -> int:
        return self.left + self.right

    @property
    def arcs(self) -> int:
        return 2 * self.left * self.right

    @property
    def bipartite(self) -> bool:
        return True

    @property
    def transitive(self) -> bool:
        return self.left == self.right

    @property
    def max_degree(self) -> int:
        return max(self.left, self.right)

    def coordinates(self) -> np.ndarray:
        if self.left == 1:
            return np.vstack([(0, 0), on_a_circle(self.right)])
        return in_layers(np.repeat([0, 1], [self.left, self.right]))

    def degree(self, node: int) -> int:
        return self.left if self.side(node) else self.right

    def classes(self, node: int) -> int:
        return 2 + (self.size - self.degree(node) > 1)

    def resized(self, nodes: int) -> "Bipartite":
        """A star stays a star, and otherwise the sides keep their ratio."""
        if 1 in (self.left, self.right):
            left = 1 if self.left == 1 else nodes - 1
        else:
            left = max(nodes * self.left // self.size, 1)
        return Bipartite(left, nodes - left)

    def ball(self, radius: int) -> int:
        return (1, 1 + min(self.left, self.right), self.size)[min(radius, 2)]

    def side(self, node: int) -> int:
        return int(node >= self.left)

    def weights(self) -> csr_array:
        left, right = np.indices((self.left, self.right), dtype=np.int32).reshape(2, -1)
        return graph_of_edges(self.size, left, self.left + right)

    def extreme_nodes(self) -> tuple[int, ...]:
        return (0, self.left)

    def gaps(self) -> Gaps:
        return Gaps(1.0 if self.size > 2 else 2.0, 0.0)

    def inverse_square_sum(self) -> float:
        return 1 - 1.75 / self.size

    def hitting_time(self, node: int) -> float:
        return 2 * (self.size - self.degree(node)) - 1.5

    def commute_times(self, nodes: Sequence[int]) -> np.ndarray:
        def time(x: int, y: int) -> float:
            if self.side(x) == self.side(y):
                return 4 * (self.size - self.degree(x))
            return 2 * self.size - 2

        return pairwise_times(nodes, time)
