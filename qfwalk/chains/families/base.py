"""What every family of chains can say about itself."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array


class Gaps(NamedTuple):
    """How far the spectrum, less the stationary eigenvalue, stays from +1 and from −1."""

    upper: float
    lower: float

    @property
    def spectral(self) -> float:
        return min(self.upper, self.lower)

    def made_lazy(self) -> "Gaps":
        return Gaps(self.upper / 2, 1 + self.lower / 2)


class Modes(NamedTuple):
    """Eigenvalues λ, as 1 − λ and 1 + λ to keep their precision, and a node's weight on each."""

    upper: np.ndarray
    lower: np.ndarray
    weight: np.ndarray


class Lattice(NamedTuple):
    """Nodes on a box, in row-major order: `numpy.unravel_index(node, sides)` is a position."""

    sides: tuple[int, ...]
    periodic: bool


class Family(ABC):
    """An irreducible chain. A closed form that is not known gives None."""

    is_graph = True
    reversible = True
    """The closed forms of times, and `gaps`, are asked only of a family that is."""
    has_loops = False

    @property
    def transitive(self) -> bool:
        """Whether some symmetry takes any node to any other. Being regular is not enough."""
        return False

    @property
    @abstractmethod
    def size(self) -> int: ...

    @property
    @abstractmethod
    def arcs(self) -> int: ...

    @property
    @abstractmethod
    def bipartite(self) -> bool: ...

    @property
    def regular(self) -> bool:
        """Whether all nodes have the same degree. A family that is not gives its own π."""
        return True

    @property
    def max_degree(self) -> int:
        return -(-self.arcs // self.size)

    @property
    def period(self) -> int:
        return 2 if self.bipartite else 1

    @property
    def lattice(self) -> Lattice | None:
        return None

    def coordinates(self) -> np.ndarray | None:
        """A row (x, y) for each node, for pictures."""
        return None

    def classes(self, node: int) -> int | None:
        """Into how many classes the symmetries that fix a node sort all nodes, if into few."""
        return None

    @abstractmethod
    def weights(self) -> csr_array:
        """The adjacency matrix; or, for a chain that is no graph, the transition matrix."""

    def resized(self, nodes: int) -> "Family | None":
        """The member of this family with about that many nodes, for a scaling plot."""
        return None

    def ball(self, radius: int) -> int:
        """The nodes within that many steps of any one node, or fewer."""
        return min(radius + 1, self.size)

    def side(self, node: int) -> int:
        """Which half of a bipartite family holds the node."""
        return node.bit_count() % 2

    def stationary(self) -> np.ndarray:
        return np.full(self.size, 1 / self.size)

    def stationary_at(self, node: int) -> float | None:
        return 1 / self.size

    def extreme_nodes(self) -> tuple[int, ...] | None:
        """A few nodes that include the lightest, the heaviest and the slowest to hit."""
        return (0,) if self.transitive else None

    def log_stationary_floor(self, node: int) -> float:
        return -math.log(self.size)

    def modes(self, steps: int) -> Modes | None:
        """Every mode that survives `steps` steps, where all nodes are alike."""
        return None

    def gaps(self) -> Gaps | None:
        modes = self.modes(0)
        if modes is None:
            return None
        return Gaps(float(modes.upper[1:].min()), float(modes.lower.min()))

    def hitting_time(self, node: int) -> float | None:
        modes = self.modes(0)
        if modes is None:
            return None
        return float(self.size * np.sum(modes.weight[1:] / modes.upper[1:]))

    def inverse_square_sum(self) -> float | None:
        """The mean of 1/(1 − λ)² over the spectrum, with 0 for λ = 1, where all nodes are alike."""
        modes = self.modes(0)
        return None if modes is None else float(np.sum(modes.weight[1:] / modes.upper[1:] ** 2))

    def commute_times(self, nodes: Sequence[int]) -> np.ndarray | None:
        """The expected time from each of these nodes to each other one and back."""
        return None


class UnevenGraph(Family):
    """A graph whose nodes may differ in degree, to which π is proportional."""

    @property
    def regular(self) -> bool:
        return self.max_degree * self.size == self.arcs

    @property
    @abstractmethod
    def max_degree(self) -> int: ...

    @abstractmethod
    def degree(self, node: int) -> int: ...

    def stationary(self) -> np.ndarray:
        return np.asarray(np.diff(self.weights().indptr) / self.arcs)

    def stationary_at(self, node: int) -> float:
        return self.degree(node) / self.arcs

    def log_stationary_floor(self, node: int) -> float:
        return math.log(self.stationary_at(node))
