"""Structure in a chain that is only a list of arcs: a lattice, few diagonals, repeated rows."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from qfwalk.chains import transitions
from qfwalk.chains.families import Bipartite, Complete, Family, Grid, Hypercube, Path, Torus
from qfwalk.chains.lattices import short_way
from qfwalk.chains.matrices import rows_of

_SAMPLED_ARCS = 4096
_MANTISSA_BITS = 44
"""Probabilities that agree this far are taken as equal: they differ by a reader's rounding."""


def levels_of(chances: np.ndarray) -> np.ndarray:
    """Integers in the order of these positive numbers, equal where those differ by rounding."""
    dropped = 52 - _MANTISSA_BITS
    # The odd offset keeps round numbers, which are common, away from the edges.
    return (np.ascontiguousarray(chances, dtype=float).view(np.int64) + 0b01010101) >> dropped


def row_classes(rows: np.ndarray, slots: np.ndarray, chances: np.ndarray) -> np.ndarray:
    """For each row, the first row with the same chance at each slot.

    The entries are sorted by row and slot, and no row is empty.
    """
    starts, levels = np.flatnonzero(np.diff(rows, prepend=-1)), levels_of(chances)
    mixed = slots.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15) + levels.astype(np.uint64)
    for _ in range(2):
        mixed = (mixed ^ mixed >> np.uint64(31)) * np.uint64(0xBF58476D1CE4E5B9)
    _, firsts, group = np.unique(np.add.reduceat(mixed, starts), True, True)
    classes, lengths = firsts[group], np.diff(starts, append=len(rows))
    if (lengths == lengths[classes]).all():
        twins = twin_entries(rows, classes)
        if (slots == slots[twins]).all() and (levels == levels[twins]).all():
            return np.asarray(classes)
    return np.arange(len(starts))  # two hashes collided


def twin_entries(rows: np.ndarray, classes: np.ndarray) -> np.ndarray:
    """For each entry, the one at the same place in the first row of its class."""
    starts = np.flatnonzero(np.diff(rows, prepend=-1))
    return np.asarray(np.arange(len(rows)) + (starts[classes] - starts)[rows])


class Diagonals(NamedTuple):
    offsets: np.ndarray
    """How far each arc moves, with its sign."""
    distances: np.ndarray
    """The distinct sizes of those moves, rising."""
    wraps: bool
    """Whether the moves are modulo the number of nodes."""


def diagonals_of(matrix: csr_array) -> Diagonals:
    size = matrix.shape[0]
    straight = matrix.indices.astype(np.int64) - rows_of(matrix)
    around = short_way(straight, size)
    both = [
        Diagonals(offsets, np.flatnonzero(np.bincount(np.abs(offsets))), wraps)
        for offsets, wraps in ((straight, False), (around, True))
    ]
    return min(both, key=lambda diagonals: len(diagonals.distances))


def has_few_moves(matrix: csr_array, most: float) -> bool:
    """A quick look at some arcs: whether there may be at most so many distances or bit flips."""
    sample = np.unique(np.linspace(0, matrix.nnz - 1, _SAMPLED_ARCS).astype(np.int64))
    rows, columns = np.searchsorted(matrix.indptr, sample, side="right") - 1, matrix.indices[sample]
    distances = np.abs(rows - columns)
    around = np.minimum(distances, matrix.shape[0] - distances)
    return min(len(np.unique(around)), len(np.unique(rows ^ columns))) <= most


class Match(NamedTuple):
    family: Family
    lazy: bool
    name: str


def _guesses(size: int, neighbours: list[int]) -> Iterator[tuple[Family, str]]:
    """The families in which node 0 might have these neighbours."""
    degree = len(neighbours)
    if size == 2**degree:
        yield Hypercube(degree), f"hypercube:{degree}"
    if degree == size - 1:
        yield Complete(size), f"complete:{size}"
    if neighbours == [1]:
        yield Path(size), f"path:{size}"
    if degree % 2 == 0 and (sides := _sides(size, neighbours[::2], least=3)):
        yield Torus(sides), f"{'cycle' if degree == 2 else 'torus'}:{'x'.join(map(str, sides))}"
    if degree > 1 and (sides := _sides(size, neighbours, least=2)):
        yield Grid(sides), f"grid:{'x'.join(map(str, sides))}"
    if neighbours[0] == size - degree:
        yield Bipartite(size - degree, degree), f"bipartite:{size - degree},{degree}"


def _sides(size: int, strides: list[int], least: int) -> tuple[int, ...]:
    """The sides of a box whose axes have these strides, slowest first; none if there is no such."""
    ratios = [divmod(outer, inner) for inner, outer in pairwise([*strides, size])]
    if strides[0] != 1 or any(side < least or rest for side, rest in ratios):
        return ()
    return tuple(side for side, _ in reversed(ratios))


def family_of(matrix: csr_array) -> Match | None:
    """The family, if any, whose simple or lazy walk this is, with the nodes in the same order."""
    size, first_row = matrix.shape[0], matrix.indices[: matrix.indptr[1]]
    neighbours, lazy = sorted(first_row[first_row > 0].tolist()), bool((first_row == 0).any())
    for family, name in _guesses(size, neighbours) if neighbours else ():
        if family.arcs + lazy * size != matrix.nnz:
            continue
        expected = transitions.simple(family.weights())
        expected = transitions.lazy(expected) if lazy else expected
        if abs(expected - matrix).max() <= 2.0**-_MANTISSA_BITS * expected.data.min():
            return Match(family, lazy, name)
    return None
