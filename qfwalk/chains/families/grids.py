"""Paths, and their products."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.sparse import csr_array

from qfwalk.chains.families.base import Gaps, Lattice, UnevenGraph
from qfwalk.chains.families.boxes import box_coordinates, box_graph, node_at, position_of
from qfwalk.chains.families.building import pairwise_times
from qfwalk.chains.families.heat import Heat

_LONGEST_SOLVED_SIDE = 512


@dataclass(frozen=True)
class Path(UnevenGraph):
    length: int

    @property
    def size(self) -> int:
        return self.length

    @property
    def arcs(self) -> int:
        return 2 * (self.length - 1)

    @property
    def bipartite(self) -> bool:
        return True

    @property
    def max_degree(self) -> int:
        return min(self.length - 1, 2)

    @property
    def lattice(self) -> Lattice:
        return Lattice((self.length,), periodic=False)

    def coordinates(self) -> np.ndarray:
        return box_coordinates((1, self.length))

    def degree(self, node: int) -> int:
        return 1 if node in (0, self.length - 1) else 2

    def resized(self, nodes: int) -> "Path":
        return Path(nodes)

    def side(self, node: int) -> int:
        return node % 2

    def weights(self) -> csr_array:
        return box_graph(self.lattice)

    def extreme_nodes(self) -> tuple[int, ...]:
        return (0, 1)

    def gaps(self) -> Gaps:
        return Gaps(2 * math.sin(math.pi / self.arcs) ** 2, 0.0)

    def hitting_time(self, node: int) -> float:
        arms = (node, self.length - 1 - node)
        return sum(arm * (4 * arm**2 - 1) for arm in arms) / (3 * self.arcs)

    def commute_times(self, nodes: Sequence[int]) -> np.ndarray:
        return pairwise_times(nodes, lambda x, y: self.arcs * abs(x - y))


@dataclass(frozen=True)
class Grid(UnevenGraph):
    """A product of paths. Node (i, j) of A × B has the label i·B + j."""

    sides: tuple[int, ...]

    @property
    def size(self) -> int:
        return math.prod(self.sides)

    @property
    def arcs(self) -> int:
        return sum(2 * (side - 1) * (self.size // side) for side in self.sides)

    @property
    def bipartite(self) -> bool:
        return True

    @property
    def max_degree(self) -> int:
        return sum(min(side - 1, 2) for side in self.sides)

    @property
    def lattice(self) -> Lattice:
        return Lattice(self.sides, periodic=False)

    def coordinates(self) -> np.ndarray:
        return box_coordinates(self.sides)

    def degree(self, node: int) -> int:
        places = zip(position_of(node, self.sides), self.sides, strict=True)
        return sum(1 if place in (0, side - 1) else 2 for place, side in places)

    def resized(self, nodes: int) -> "Grid":
        return Grid((max(round(nodes ** (1 / len(self.sides))), 2),) * len(self.sides))

    def ball(self, radius: int) -> int:
        """A corner sees the fewest: a simplex until it meets a wall, and always a box."""
        axes = len(self.sides)
        simplex = math.comb(min(radius, min(self.sides) - 1) + axes, axes)
        box = 1
        for done, side in enumerate(sorted(self.sides)):
            reach = min(side - 1, radius // (axes - done))
            box, radius = box * (reach + 1), radius - reach
        return max(simplex, box)

    def side(self, node: int) -> int:
        return sum(position_of(node, self.sides)) % 2

    def weights(self) -> csr_array:
        return box_graph(self.lattice)

    def extreme_nodes(self) -> tuple[int, ...]:
        """A corner, and the node diagonally next to it."""
        return (0, node_at([1] * len(self.sides), self.sides))

    def gaps(self) -> Gaps | None:
        """Where no solver reaches, from the Laplacian's slowest wave along the longest side L.

        Its Rayleigh quotient is too high by under 1/L² of itself, and that much is taken off.
        """
        *others, longest = sorted(self.sides)
        if longest <= _LONGEST_SOLVED_SIDE or self.size <= _LONGEST_SOLVED_SIDE**2:
            return None
        angle = math.pi / (2 * longest)
        degree = sum(2 - 2 / side for side in others) + 2 - 4 * math.cos(angle) ** 2 / longest
        return Gaps(4 * math.sin(angle) ** 2 / degree * (1 - 1 / longest**2), 0.0)

    def hitting_time(self, node: int) -> float:
        """The arcs times the energy of the flow from π to the node.

        π is uniform but for terms that each depend on one axis, and whose flows run along it.
        """
        position = position_of(node, self.sides)
        energy = Heat(self.lattice).green(position, position)
        for place, side in zip(position, self.sides, strict=True):
            lines = self.size // side
            uneven = _path_energy(side, place, Fraction(lines, self.arcs))
            energy += float((uneven - _path_energy(side, place, Fraction(0))) / lines)
        return self.arcs * energy

    def commute_times(self, nodes: Sequence[int]) -> np.ndarray | None:
        return Heat(self.lattice).commute_times(nodes, self.arcs)


def _path_energy(length: int, sink: int, shortfall: Fraction) -> Fraction:
    """Of a unit flow on a path, from equal sources but for ends that give `shortfall` less."""
    source = (1 + 2 * shortfall) / length

    def arm(edges: int) -> Fraction:
        """Σ (k·source − shortfall)² for k from 1 to `edges`."""
        pairs = edges * (edges + 1)
        squares = source**2 * pairs * (2 * edges + 1) / 6
        return squares - source * shortfall * pairs + shortfall**2 * edges

    return arm(sink) + arm(length - 1 - sink)
