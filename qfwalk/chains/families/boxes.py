"""What grids and tori share: positions, edges and coordinates."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from qfwalk.chains.families.base import Lattice
from qfwalk.chains.families.building import graph_of_edges


def position_of(node: int, sides: Sequence[int]) -> tuple[int, ...]:
    """`numpy.unravel_index`, for numbers of any size."""
    places = []
    for side in reversed(sides):
        node, place = divmod(node, side)
        places.append(place)
    return tuple(reversed(places))


def box_graph(lattice: Lattice) -> csr_array:
    """The edges of a lattice. A side of 2 has one edge, whether it wraps round or not."""
    nodes = np.arange(math.prod(lattice.sides), dtype=np.int32).reshape(lattice.sides)
    left, right = [], []
    for axis, side in enumerate(lattice.sides):
        places = np.arange(side if lattice.periodic and side > 2 else side - 1)
        left.append(nodes.take(places, axis).ravel())
        right.append(nodes.take((places + 1) % side, axis).ravel())
    return graph_of_edges(nodes.size, np.concatenate(left), np.concatenate(right))


def box_coordinates(sides: Sequence[int]) -> np.ndarray:
    """The last two axes as a matrix is printed. Earlier axes set such sheets side by side."""
    points = np.zeros((math.prod(sides), 2))
    spans = [1.0, -1.0]
    for count, places in enumerate(np.indices(sides)[::-1]):
        points[:, count % 2] += spans[count % 2] * places.ravel()
        spans[count % 2] *= sides[-1 - count] + 1
    return points


def node_at(place: Sequence[int], sides: Sequence[int]) -> int:
    """The inverse of `position_of`."""
    node = 0
    for position, side in zip(place, sides, strict=True):
        node = node * side + position
    return node
