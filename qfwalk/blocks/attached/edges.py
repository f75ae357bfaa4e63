"""The two walks of triangle finding (Magniez, Santha and Szegedy).

The outer one holds r vertices and the edges among them. For one more vertex, the apex, the inner
one holds s of the outer slots, and for each whether its vertex is a neighbour of the apex.
"""

import itertools
import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from qfwalk.blocks.attached.oracle import Entry, Input
from qfwalk.blocks.base import Block, Conjugate, series
from qfwalk.blocks.loops import Cells, count_if, each_of, each_pair, each_value, fold
from qfwalk.blocks.nodes import Readout
from qfwalk.blocks.oracles import Check, nonzero_check
from qfwalk.blocks.primitives import Flip, swapping, synthesised
from qfwalk.blocks.walks.subsets import Attached, Slots, SlotValues, SubsetWalk
from qfwalk.chains.groups import GroupedSubsets
from qfwalk.support.memory import require_memory
from qfwalk.synthesis.controlled import controlled_xor
from qfwalk.synthesis.gates import Qubit, Qubits, register

_SELECTED = Qubit("selected", 0)


class EdgeTable(Attached):
    """A qubit for each ordered pair of slots: whether their vertices are neighbours."""

    def __init__(self, slots: Slots, graph: Input) -> None:
        self.slots, self.graph = slots, graph
        self._cells = Cells("edges", slots.count**2, 1)

    def edge(self, first: int, second: int) -> Qubit:
        return self._cells[first * self.slots.count + second][0]

    def _learn(self, first: int, second: int) -> Block:
        ends, edge = (
            self.slots.position(first) + self.slots.position(second),
            self.edge(first, second),
        )
        return series(self.graph.read(ends, (edge,)), Flip(((edge, 1),), self.edge(second, first)))

    def load(self) -> Block:
        return series(self._cells.reserved, each_pair(self.slots.count, self._learn))

    def fold(self, bit: int, control: Qubit) -> Block:
        def lines(edge: Callable[[int, int], Qubit]) -> Block:
            def swap(low: int, high: int, k: int) -> Block:
                return swapping((edge(low, k),), (edge(high, k),)).controlled(((control, 1),))

            count = self.slots.count
            return fold(count, bit, lambda low, high: each_of(count, lambda k: swap(low, high, k)))

        return series(lines(self.edge), lines(lambda column, row: self.edge(row, column)))

    def forget(self) -> Block:
        return each_of(self.slots.count - 1, lambda other: self._learn(0, other + 1)).inverse


class TriangleWalks:
    """Without `adjacency` the oracle is only counted."""

    def __init__(self, vertices: int, held: int, tried: int, adjacency: csr_array | None) -> None:
        self.adjacency = adjacency
        self.graph = Input(None if adjacency is None else self._entries)
        self.slots = slots = Slots(vertices, held, lambda: self.classes)
        self.edges = EdgeTable(slots, self.graph)
        self.outer = SubsetWalk(slots, self.edges)
        self.apex = Readout(register("node", slots.bits, slots.cells.end), vertices)
        picks = Slots(held, tried, lambda: self._inner_classes, extra=1, name="inner")
        self.inner = SubsetWalk(picks, SlotValues(picks, self._ask_apex), "_inner")

    def _entries(self) -> list[Entry]:
        assert self.adjacency is not None
        arcs = zip(*self.adjacency.nonzero(), strict=True)
        return [(int(u) + (int(v) << self.slots.bits), 1) for u, v in arcs]

    def _ask_apex(self, index: Qubits, answer: Qubits) -> Block:
        vertex = register("vertex", self.slots.bits)

        def copy(slot: int) -> Block:
            return synthesised(controlled_xor, _SELECTED, self.slots.position(slot), vertex)

        fetch = each_value(index, self.slots.count, _SELECTED, copy)
        return Conjugate(fetch, self.graph.read(vertex + self.apex.qubits, answer))

    @cached_property
    def inner_check(self) -> Check:
        """Whether two of the apex's neighbours in the inner slots are joined. It reads no input."""
        picks, held = self.inner.slots, self.slots.count
        tally = register("triangles", math.comb(picks.count, 2).bit_length())

        def near(slot: int) -> Qubit:
            return Qubit("near", slot)

        def spread(pick: int) -> Block:
            both = ((_SELECTED, 1), (picks.value(pick)[0], 1))
            return each_value(picks.position(pick), held, _SELECTED, lambda k: Flip(both, near(k)))

        def count(first: int, second: int) -> Block:
            sides = (near(first), near(second), self.edges.edge(first, second))
            return count_if(tuple((side, 1) for side in sides), tally)

        compute = series(each_of(picks.count, spread), each_pair(held, count))
        # Its marked set is not fixed; engines take it from `marked_sets`.
        return nonzero_check(picks, compute, tally, list)

    @cached_property
    def _inner_classes(self) -> GroupedSubsets:
        return GroupedSubsets(range(self.slots.count), self.inner.slots.count)

    @cached_property
    def classes(self) -> GroupedSubsets:
        """No Check can tell apart the vertices that are in no triangle."""
        assert self.adjacency is not None
        in_triangle = ((self.adjacency @ self.adjacency) * self.adjacency).sum(axis=1) > 0
        kinds = np.where(in_triangle, np.arange(len(in_triangle)), -1)
        return GroupedSubsets(kinds.tolist(), self.slots.count)

    @cached_property
    def marked_sets(self) -> tuple[np.ndarray, np.ndarray]:
        """The distinct inner marked sets, and the one of each outer class and apex."""
        assert self.adjacency is not None
        held, inner = self.classes.examples, self._inner_classes.examples
        pairs = list(itertools.combinations(range(self.slots.count), 2))
        cure = "Use a smaller --subset-size, or `estimate`."
        cases = len(held) * self.apex.size
        needed = cases * (2 * len(pairs) + 100) + self.apex.size**2 + 50 * len(inner) ** 2
        require_memory(needed, "The nested search", cure)
        joined = self.adjacency.astype(bool).toarray()
        closes = np.empty((len(held), self.apex.size, len(pairs)), dtype=bool)
        for k, (a, b) in enumerate(pairs):
            u, v = held[:, a], held[:, b]
            closes[..., k] = joined[u] & joined[v] & joined[u, v][:, None]
        packed = np.packbits(closes.reshape(cases, -1), axis=1)
        keys = packed.view(np.dtype((np.void, packed.shape[1]))).ravel()
        _, first, rows = np.unique(keys, return_index=True, return_inverse=True)
        require_memory(120 * len(first) * len(inner), "The nested search", cure)
        holds = np.array([(inner == a).any(axis=1) & (inner == b).any(axis=1) for a, b in pairs])
        return closes.reshape(cases, -1)[first] @ holds, rows.reshape(len(held), -1)
