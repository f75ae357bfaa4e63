"""The arcs of a graph, in the order of each node's coin states."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from qfwalk.chains.chain import Chain
from qfwalk.chains.families import BiasedCycle, Circulant, Family, Hypercube
from qfwalk.chains.families.boxes import node_at, position_of
from qfwalk.chains.matrices import beside_reverses, with_values
from qfwalk.support.memory import require_memory

_BYTES_AN_ARC = 160


class Site(NamedTuple):
    """The coin states of one node."""

    node: int
    heads: list[int]
    """The neighbour that each points to."""
    chances: np.ndarray
    """The chain's probability of going there."""
    directions: list[int] | None
    """On a lattice 2·axis, and one more for backward; on a hypercube the bit. A loop is last."""

    @property
    def degree(self) -> int:
        return len(self.heads)


@dataclass(frozen=True, eq=False)
class Arcs:
    """Arc a leaves `tails[a]` for `heads[a]`. Node x has the arcs starts[x] … starts[x + 1] − 1."""

    starts: np.ndarray
    heads: np.ndarray
    chances: np.ndarray
    reverse: np.ndarray
    """The arc that runs the other way."""
    directions: np.ndarray | None = None

    @classmethod
    def in_node_order(cls, transitions: csr_array) -> "Arcs":
        """An arc of the chain that has no reverse is given one, with the chance 0."""
        cure = "Use a smaller graph."
        require_memory(_BYTES_AN_ARC * transitions.nnz, "Listing the arcs", cure)
        both = beside_reverses(transitions)
        places = csr_array(with_values(both, np.arange(both.nnz)).T)
        places.sort_indices()
        return cls(both.indptr, both.indices, both.data.real.copy(), places.data)

    def __len__(self) -> int:
        return len(self.heads)

    @cached_property
    def degrees(self) -> np.ndarray:
        return np.diff(self.starts)

    @cached_property
    def tails(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.degrees)), self.degrees)

    @cached_property
    def slots(self) -> np.ndarray:
        """Which coin state of its node each arc is."""
        return np.asarray(np.arange(len(self)) - self.starts[self.tails])

    @cached_property
    def even(self) -> bool:
        """Whether each node's arcs are equally likely, as on a graph without weights."""
        return bool(np.abs(self.chances * self.degrees[self.tails] - 1).max() < 1e-14)

    def of(self, node: int) -> slice:
        return slice(self.starts[node], self.starts[node + 1])

    def sorted_by_direction(self) -> "Arcs":
        assert self.directions is not None
        keys = self.tails * (self.directions.max() + 1) + self.directions
        order = np.argsort(keys, kind="stable")
        places = np.empty_like(order)
        places[order] = np.arange(len(order))
        moved = (self.heads[order], self.chances[order], places[self.reverse[order]])
        return Arcs(self.starts, *moved, self.directions[order])

    def kinds(self, *columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Group the nodes whose arcs agree, one by one, in each of these columns.

        Returns the first node of each group, and the group of each node.
        """
        first_alike = np.empty(len(self.degrees), dtype=np.int64)
        for degree in np.unique(self.degrees):
            nodes = np.flatnonzero(self.degrees == degree)
            arcs = self.starts[nodes, None] + np.arange(degree)
            rows = np.hstack([np.zeros((len(nodes), 1)), *(column[arcs] for column in columns)])
            whole_rows = rows.view(f"V{rows.shape[1] * rows.itemsize}").ravel()
            _, firsts, groups = np.unique(whole_rows, return_index=True, return_inverse=True)
            first_alike[nodes] = nodes[firsts][groups]
        return np.unique(first_alike, return_inverse=True)


class CoinedGraph:
    """A chain's arcs. Those of a lattice or a hypercube are known without listing them.

    A node's coin states are its neighbours in node order. On a cycle or torus they are + and −
    along each axis in turn, and on a hypercube the bits from 0 up; there a loop comes last.
    """

    def __init__(self, chain: Chain, transitions: Callable[[], csr_array] | None = None) -> None:
        self.chain, self._transitions = chain, transitions or (lambda: chain.matrix)
        # A damped chain keeps its lattice for pictures, but has arcs between all nodes.
        self.lattice = chain.lattice if isinstance(chain.source, Family) else None
        self.cube = chain.source.dimension if isinstance(chain.source, Hypercube) else None
        self.is_arithmetic = chain.symbolic is not None and bool(self.lattice or self.cube)

    @property
    def _ordered_by_direction(self) -> bool:
        return self.lattice.periodic if self.lattice else self.cube is not None

    @cached_property
    def arcs(self) -> Arcs:
        arcs = Arcs.in_node_order(self._transitions())
        arcs = replace(arcs, directions=self._directions(arcs.tails, arcs.heads))
        return arcs.sorted_by_direction() if self._ordered_by_direction else arcs

    def _directions(self, tails: np.ndarray, heads: np.ndarray) -> np.ndarray | None:
        if self.cube is not None:
            return np.where(tails == heads, self.cube, np.bitwise_count((tails ^ heads) - 1))
        if self.lattice is None:
            return None
        sides = self.lattice.sides
        directions = np.full(len(tails), 2 * len(sides))
        ends = zip(np.unravel_index(tails, sides), np.unravel_index(heads, sides), strict=True)
        for axis, (here, there) in enumerate(ends):
            ahead = (here + 1) % sides[axis] if self.lattice.periodic else here + 1
            directions = np.where(here == there, directions, 2 * axis + (there != ahead))
        return directions

    def _moves(self, node: int) -> dict[int, int]:
        """The neighbour in each direction."""
        if self.lattice is None:
            return {bit: node ^ 1 << bit for bit in range(self.cube or 0)}
        moves, stride = {}, self.chain.nodes
        places = zip(position_of(node, self.lattice.sides), self.lattice.sides, strict=True)
        for axis, (here, side) in enumerate(places):
            stride //= side
            for backward, there in enumerate((here + 1, here - 1)):
                if self.lattice.periodic or 0 <= there < side:
                    moves[2 * axis + backward] = node + (there % side - here) * stride
        return moves

    def site(self, node: int) -> Site:
        if not self.is_arithmetic:
            arcs, own = self.arcs, self.arcs.of(node)
            directions = None if arcs.directions is None else arcs.directions[own].tolist()
            return Site(node, arcs.heads[own].tolist(), arcs.chances[own], directions)
        moves = self._moves(node)
        chances = dict.fromkeys(moves, 1 / len(moves))
        if isinstance(family := self.chain.source, BiasedCycle):
            chances = {0: family.forward, 1: 1 - family.forward}
        if self.chain.is_lazy:
            loop = 2 * len(self.lattice.sides) if self.lattice else len(moves)
            chances = {direction: chance / 2 for direction, chance in chances.items()}
            moves[loop], chances[loop] = node, 0.5
        order = sorted(moves, key=None if self._ordered_by_direction else moves.__getitem__)
        return Site(node, [moves[k] for k in order], np.array([chances[k] for k in order]), order)

    def typical_nodes(self) -> list[int]:
        """A node of each degree. On a lattice, one of each face, edge and corner."""
        if not self.is_arithmetic:
            return np.unique(self.arcs.degrees, return_index=True)[1].tolist()
        if self.lattice is None or self.lattice.periodic:
            return [0]
        places = itertools.product(*(sorted({0, 1, side - 1}) for side in self.lattice.sides))
        return [node_at(place, self.lattice.sides) for place in places]

    @property
    def has_directions(self) -> bool:
        """Whether it means anything to keep going the same way."""
        return bool(self.lattice or self.cube) or isinstance(self.chain.source, Circulant)

    @cached_property
    def about_turn(self) -> np.ndarray:
        """For each arc, the one of the same node that points the opposite way, or else itself."""
        arcs = self.arcs
        if self.lattice is None:
            size = self.chain.nodes
            behind = arcs.heads if self.cube else (2 * arcs.tails - arcs.heads) % size
            return _places(arcs.tails * size + arcs.heads, arcs.tails * size + behind)
        assert arcs.directions is not None
        keys = arcs.tails * (2 * len(self.lattice.sides) + 2) + arcs.directions
        return _places(keys, keys ^ 1)


def _places(keys: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Where each wanted key stands among the keys. One that is absent keeps its own place."""
    order = np.argsort(keys)
    found = order[np.minimum(np.searchsorted(keys, wanted, sorter=order), len(keys) - 1)]
    return np.where(keys[found] == wanted, found, np.arange(len(keys)))
