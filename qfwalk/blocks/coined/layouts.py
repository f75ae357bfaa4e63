"""How arcs are written in qubits, and the shift that goes with each way."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from qfwalk.blocks.base import Block, Circuit, Conjugate, Named, Series, series
from qfwalk.blocks.coined.unitaries import Kind, Kinds
from qfwalk.blocks.entries import WithEntry, exchanging
from qfwalk.blocks.nodes import Nodes
from qfwalk.blocks.precision import Precision
from qfwalk.blocks.primitives import Flip, flipping_one
from qfwalk.blocks.walks.boxes import GridNodes, LatticeNodes, lattice_shift
from qfwalk.chains.coined.arcs import CoinedGraph, Site
from qfwalk.chains.coined.coins import Coins
from qfwalk.chains.families.boxes import position_of
from qfwalk.synthesis.gates import Gate, Qubit, Qubits, Target, bits_for, equals, register, zeros
from qfwalk.synthesis.lookup import Lookup
from qfwalk.synthesis.matchings import Alignment
from qfwalk.synthesis.multiplexers import fitted_turn
from qfwalk.synthesis.tables import Table


class Layout(ABC):
    """A node register, and a coin register that says which of the node's arcs is meant."""

    coin: Qubits

    def __init__(self, graph: CoinedGraph, precision: Precision, nodes: Nodes) -> None:
        self.graph, self.precision, self.nodes = graph, precision, nodes
        nodes.precision = precision

    @abstractmethod
    def codes(self, site: Site) -> np.ndarray:
        """What the coin register holds for each of the node's coin states."""

    @abstractmethod
    def flip_flop(self) -> Block: ...

    def about_turn(self) -> Block:
        """Takes each arc to the one that points the opposite way, if the node has one."""
        arcs = self.graph.arcs
        opposite = arcs.slots[self.graph.about_turn]
        kinds = self._listed_kinds(opposite)
        return kinds.within(kinds.apply(lambda s: np.eye(s.degree)[opposite[arcs.of(s.node)]]))

    def kind(self, row: int, node: int) -> Kind:
        site = self.graph.site(node)
        return Kind(row, site, self.codes(site))

    def kinds(self, *coins: Coins, weighted: bool) -> Kinds:
        """Nodes are alike if they have the same codes and coins and, if `weighted`, chances."""
        arcs = self.graph.arcs
        columns = [each.choice[arcs.tails] for each in coins if each.choice is not None]
        return self._listed_kinds(*columns, *([arcs.chances] if weighted and not arcs.even else []))

    @abstractmethod
    def _arc_codes(self) -> np.ndarray: ...

    def _listed_kinds(self, *columns: np.ndarray) -> Kinds:
        firsts, groups = self.graph.arcs.kinds(self._arc_codes(), *columns)
        if len(firsts) == 1:
            return Kinds(self.coin, [self.kind(0, 0)])
        if 2 * len(firsts) > self.nodes.size:  # looking the kind up would save nothing
            members = [self.kind(self.nodes.code(node), node) for node in range(self.nodes.size)]
            return Kinds(self.coin, members, self.nodes.qubits)
        selector = register("kind", bits_for(len(firsts)))
        members = [self.kind(row, node) for row, node in enumerate(firsts.tolist())]
        return Kinds(self.coin, members, selector, partial(self._knowing, selector, groups))

    def _knowing(self, selector: Qubits, groups: np.ndarray, body: Block) -> Block:
        address, codes = self.nodes.qubits, self.nodes.codes(range(self.nodes.size))
        if self.precision.target == "toffoli":
            table = Table.of(groups, codes)
            return WithEntry(Lookup.cheapest(address, selector, table, self.precision.spare), body)

        def write(target: Target) -> list[Gate]:
            return [
                gate
                for k, qubit in enumerate(selector)
                for gate in fitted_turn(address, qubit, codes, math.pi * (groups >> k & 1), target)
            ]

        return Conjugate(Named("coin", Circuit(write, lambda _: address + selector)), body)


class ListedLayout(Layout):
    """The coin holds a place in the node's list of arcs. A loop has a qubit of its own."""

    def __init__(self, graph: CoinedGraph, precision: Precision) -> None:
        super().__init__(graph, precision, Nodes(graph.chain.nodes))
        arcs = graph.arcs
        self._loops = arcs.tails == arcs.heads
        self._bits = max(bits_for(int(np.bincount(arcs.tails, ~self._loops).max())), 1)
        self.coin = register("coin", self._bits + int(self._loops.any()))

    @cached_property
    def _table(self) -> np.ndarray:
        arcs, loops_before = self.graph.arcs, np.cumsum(self._loops) - self._loops
        places = arcs.slots - (loops_before - loops_before[arcs.starts[arcs.tails]])
        return np.where(self._loops, 2**self._bits, places)

    def _arc_codes(self) -> np.ndarray:
        return self._table

    def codes(self, site: Site) -> np.ndarray:
        return self._table[self.graph.arcs.of(site.node)]

    def flip_flop(self) -> Block:
        arcs, qubits = self.graph.arcs, self.nodes.qubits + self.coin
        here = arcs.tails | self._table << len(self.nodes.qubits)
        there, moved = here[arcs.reverse], qubits[: len(self.nodes.qubits) + self._bits]
        if self.precision.target == "toffoli":
            return exchanging(qubits, moved, Table.of(here ^ there, here), self.precision.spare)

        def align(target: Target) -> list[Gate]:
            """The two arcs of each edge are a pair of codes, and all pairs are one matching."""
            left, right = here[here < there], there[here < there]
            return Alignment(moved, (), left, right, 0 * left).gates(target)

        cross = Flip(zeros(self.coin[self._bits :]), moved[0])
        return Conjugate(Circuit(align, lambda _: moved), cross)


class _ArithmeticLayout(Layout):
    """The coin holds a direction, and the shift has no table."""

    def __init__(
        self, graph: CoinedGraph, precision: Precision, nodes: Nodes, directions: int
    ) -> None:
        super().__init__(graph, precision, nodes)
        self.directions = directions + graph.chain.is_lazy
        self.coin = register("coin", max(bits_for(self.directions), 1))

    def codes(self, site: Site) -> np.ndarray:
        return np.array(site.directions)

    def _arc_codes(self) -> np.ndarray:
        assert self.graph.arcs.directions is not None
        return self.graph.arcs.directions

    def kinds(self, *coins: Coins, weighted: bool) -> Kinds:
        if any(each.choice is not None for each in coins):
            return super().kinds(*coins, weighted=weighted)
        return self._kinds_by_place()

    def _kinds_by_place(self) -> Kinds:
        return Kinds(self.coin, [self.kind(0, 0)])


class CubeLayout(_ArithmeticLayout):
    def flip_flop(self) -> Block:
        bits = self.nodes.qubits
        if self.directions == len(bits):
            return flipping_one(self.coin, bits)
        return Series([Flip(equals(self.coin, k), qubit) for k, qubit in enumerate(bits)])


class LatticeLayout(_ArithmeticLayout):
    """Coin qubit 0 says backward, and the others hold the axis."""

    def __init__(self, graph: CoinedGraph, precision: Precision) -> None:
        assert graph.lattice is not None
        self.lattice = lattice = graph.lattice
        packs = not graph.chain.printable
        nodes = (LatticeNodes if lattice.periodic else GridNodes)(lattice.sides, packs)
        super().__init__(graph, precision, nodes, 2 * len(lattice.sides))
        self._backward, self._axis = self.coin[0], self.coin[1:]
        self._fields = [qubits for qubits, _ in reversed(nodes.fields)]

    def flip_flop(self) -> Block:
        fields = zip(self._fields, self.lattice.sides, strict=True)
        return lattice_shift(fields, self.coin, self.lattice.periodic)

    def about_turn(self) -> Block:
        axes = range(len(self._fields))
        if self.lattice.periodic:
            loop = [Flip(equals(self._axis, len(axes)), self._backward)] * self.graph.chain.is_lazy
            return series(Flip((), self._backward), *loop)
        inside = (equals(self._axis, axis) + zeros(self._ends(axis)) for axis in axes)
        return self._knowing_ends(Series([Flip(test, self._backward) for test in inside]))

    def _ends(self, axis: int) -> tuple[Qubit, ...]:
        """Two qubits that say whether the node is the first along the axis, and the last."""
        return register("kind", 2, 2 * axis)

    @cached_property
    def _knowing_ends(self) -> Callable[[Block], Block]:
        tests = [
            Flip(equals(field, end), qubit)
            for axis, (field, side) in enumerate(zip(self._fields, self.lattice.sides, strict=True))
            for end, qubit in zip((0, side - 1), self._ends(axis), strict=True)
        ]
        return partial(Conjugate, Named("coin", Series(tests)))

    def _kinds_by_place(self) -> Kinds:
        if self.lattice.periodic:
            return super()._kinds_by_place()

        sides = self.lattice.sides

        def row(node: int) -> int:
            places = enumerate(zip(position_of(node, sides), sides, strict=True))
            return sum(((x == 0) + 2 * (x == side - 1)) * 4**axis for axis, (x, side) in places)

        members = [self.kind(row(node), node) for node in self.graph.typical_nodes()]
        selector = register("kind", 2 * len(self._fields))
        return Kinds(self.coin, members, selector, self._knowing_ends)


def layout_of(graph: CoinedGraph, precision: Precision) -> Layout:
    if not graph.is_arithmetic:
        return ListedLayout(graph, precision)
    if graph.cube is not None:
        nodes = LatticeNodes((2,) * graph.cube, packs=False)
        return CubeLayout(graph, precision, nodes, graph.cube)
    return LatticeLayout(graph, precision)
