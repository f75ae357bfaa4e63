"""What the coin register of a listed chain can hold, and the shift that goes with it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from qfwalk.blocks.base import Block
from qfwalk.blocks.entries import exchanging
from qfwalk.blocks.nodes import Nodes, RelabelledNodes
from qfwalk.blocks.precision import Precision
from qfwalk.blocks.primitives import swapping, xoring
from qfwalk.blocks.walks.offsets import OffsetShift
from qfwalk.blocks.walks.tables import support
from qfwalk.chains import patterns
from qfwalk.chains.chain import Chain
from qfwalk.chains.matrices import rows_of, with_values
from qfwalk.support.wording import counted
from qfwalk.synthesis.gates import Qubit, Qubits, bits_for, register
from qfwalk.synthesis.tables import Table

MOST_TRIED_ARCS = 6000
"""Up to this size, circuits that are unlikely to be the cheapest are counted all the same."""
_FEW_KINDS = 64
_MOST_MOVES_AN_ARC = 3
_MOST_ARCS_TRIED_DENSE = 500
_SPARSEST_DENSE = 32


class Moves(NamedTuple):
    """Each way to leave a node, sorted by node and slot. The slot is what the coin holds."""

    sources: np.ndarray
    slots: np.ndarray
    targets: np.ndarray
    chances: np.ndarray

    def in_order(self) -> "Moves":
        order = np.argsort(self.sources * (self.slots.max() + 1) + self.slots, kind="stable")
        return Moves(*(column[order] for column in self))

    def classes(self) -> np.ndarray:
        return patterns.row_classes(self.sources, self.slots, self.chances)


def _arcs(matrix: csr_array) -> tuple[np.ndarray, np.ndarray]:
    return rows_of(matrix).astype(np.int64), matrix.indices.astype(np.int64)


class Coding(ABC):
    encoding: str
    moves: Moves
    coin: Qubits
    structure: str = ""
    """What the coding makes use of, in words."""

    def __init__(self, chain: Chain) -> None:
        self.chain, self.codes = chain, np.arange(chain.nodes)
        self.node = Nodes(chain.nodes).qubits

    def _number_by(self, *keys: np.ndarray) -> None:
        """Give neighbouring codes to nodes that are alike, so that tables over them shrink."""
        self.codes = np.argsort(np.lexsort(keys[::-1]))

    def nodes(self) -> Nodes:
        if (np.diff(self.codes) > 0).all():
            return Nodes(self.chain.nodes)
        return RelabelledNodes(self.chain.nodes, lambda: self.codes)

    @cached_property
    def classes(self) -> np.ndarray:
        """For each node, the first one that needs the same coin."""
        return self.moves.classes()

    @cached_property
    def class_count(self) -> int:
        return int(np.count_nonzero(self.classes == np.arange(self.chain.nodes)))

    @property
    def repeats(self) -> bool:
        return 2 * self.class_count <= self.chain.nodes or self.class_count == 1

    @property
    def _kinds_of_row(self) -> str:
        return f"repeated rows of {counted(self.class_count, 'kind')}"

    def _and_repeated_rows(self) -> str:
        return f", and {self._kinds_of_row}" if self.repeats else ""

    @abstractmethod
    def shift(self, precision: Precision, valid: Qubit | None) -> Block:
        """If the coin has a qubit `valid`, the shift does nothing where that is 0."""


class NeighbourCoding(Coding):
    """The coin holds the neighbour, and the shift swaps. Equal rows of P need the same coin."""

    encoding = "swap"

    def __init__(self, chain: Chain, *, relabel: bool) -> None:
        super().__init__(chain)
        self.coin = register("coin", len(self.node))
        (rows, columns), chances = _arcs(chain.matrix), chain.matrix.data
        self.classes = Moves(rows, columns, columns, chances).in_order().classes()
        if relabel and self.repeats:
            self._number_by(-np.bincount(self.classes)[self.classes], self.classes)
        self.moves = Moves(rows, self.codes[columns], columns, chances).in_order()
        if self.repeats and chain.nodes > 1:
            self.structure = self._kinds_of_row

    def shift(self, precision: Precision, valid: Qubit | None) -> Block:
        return swapping(self.node, self.coin)


class FlipCoding(Coding):
    """The coin holds the bits in which the neighbour differs."""

    encoding = "swap"

    def __init__(self, chain: Chain) -> None:
        super().__init__(chain)
        self.coin, (rows, columns) = register("coin", len(self.node)), _arcs(chain.matrix)
        self.moves = Moves(rows, rows ^ columns, columns, chain.matrix.data).in_order()
        self.structure = f"moves that flip a few sets of bits{self._and_repeated_rows()}"

    def shift(self, precision: Precision, valid: Qubit | None) -> Block:
        return xoring(self.coin, self.node)


class OffsetCoding(Coding):
    """The coin holds a diagonal of the matrix, and the shift adds."""

    encoding = "index"

    def __init__(self, chain: Chain, diagonals: patterns.Diagonals) -> None:
        super().__init__(chain)
        modulus = chain.nodes if diagonals.wraps else None
        self._mover = OffsetShift(self.node, diagonals.distances.tolist(), modulus)
        self.coin, (rows, columns) = self._mover.coin, _arcs(chain.matrix)
        arcs, slots, chances = self._mover.moves(diagonals.offsets, chain.matrix.data)
        self.moves = Moves(rows[arcs], slots, columns[arcs], chances).in_order()
        bands = counted(len(np.unique(diagonals.offsets)), "diagonal")
        if self.class_count == 1:
            self.structure = f"a circulant matrix with {bands}"
        else:
            self.structure = f"a banded matrix with {bands}{self._and_repeated_rows()}"

    def shift(self, precision: Precision, valid: Qubit | None) -> Block:
        return self._mover


class ListCoding(Coding):
    """The coin holds a place in the node's list of neighbours, likeliest first.

    The shift looks up where the other end of the arc is. With the nodes in order of degree, the
    addresses that occur fill whole blocks of that table.
    """

    encoding = "index"

    def __init__(self, chain: Chain, *, relabel: bool) -> None:
        super().__init__(chain)
        self._support = arcs = support(chain)
        (rows, columns), degrees = _arcs(arcs), np.diff(arcs.indptr)
        chances = np.asarray(chain.matrix[rows, columns])
        order = np.lexsort((-patterns.levels_of(chances), rows))
        self._places = np.argsort(order) - arcs.indptr[rows]
        self.coin = register("coin", max(bits_for(int(degrees.max())), 1))
        taken = order[chances[order] > 0]
        self.moves = Moves(rows[taken], self._places[taken], columns[taken], chances[taken])
        if relabel:
            self._number_by(-degrees, self.classes)

    @cached_property
    def _crossings(self) -> tuple[np.ndarray, np.ndarray]:
        """The code of each arc, and the bits that change as it is crossed."""
        rows, columns = _arcs(self._support)
        here = self.codes[rows] | self._places << len(self.node)
        return here, here ^ np.asarray(with_values(self._support, here)[columns, rows])

    def shift(self, precision: Precision, valid: Qubit | None) -> Block:
        address = moved = self.node + self.coin
        here, changes = self._crossings
        if valid:
            address = (*moved, valid)
            here, changes = np.append(here | 1 << len(moved), 0), np.append(changes, 0)
        return exchanging(address, moved, Table.of(changes, here), precision.spare)


class Codings:
    """The codings of one chain, each made when it is first wanted."""

    def __init__(self, chain: Chain, relabel: bool) -> None:
        self.chain, self.relabel = chain, relabel

    @classmethod
    def of(cls, chain: Chain, relabel: bool) -> "Codings":
        """A job is planned several times, and the codings do not depend on its precision."""
        known: dict[bool, Codings] = vars(chain).setdefault("_codings", {})
        return known.setdefault(relabel, cls(chain, relabel))

    @cached_property
    def _neighbours(self) -> Coding:
        return NeighbourCoding(self.chain, relabel=self.relabel)

    @cached_property
    def _list(self) -> Coding:
        return ListCoding(self.chain, relabel=self.relabel)

    def _with_few_moves(self) -> Iterator[Coding]:
        """Those in which the whole chain has not many more moves than one node has."""
        chain, matrix = self.chain, self.chain.matrix
        most = _MOST_MOVES_AN_ARC * chain.arcs / chain.nodes
        if not patterns.has_few_moves(matrix, most):
            return
        regular, diagonals = np.ptp(np.diff(matrix.indptr)) == 0, patterns.diagonals_of(matrix)
        flips = int(np.count_nonzero(np.bincount(rows_of(matrix) ^ matrix.indices)))
        for moves, make in (
            (2 * len(diagonals.distances) - 1, lambda: OffsetCoding(chain, diagonals)),
            (flips, lambda: FlipCoding(chain)),
        ):
            # In a dense matrix few moves are no structure, unless all its rows are alike.
            sparse = 2 * moves <= chain.nodes
            if moves <= most and diagonals.distances[-1] and (sparse or regular):
                coding = make()
                if sparse or coding.class_count == 1:
                    yield coding

    @cached_property
    def _structured(self) -> list[Coding]:
        # Equal rows begin alike, which most chains can be seen at a glance not to do.
        matrix = self.chain.matrix
        beginnings = np.count_nonzero(np.bincount(matrix.indices[matrix.indptr[:-1]]))
        repeats = 2 * beginnings <= self.chain.nodes and self._neighbours.repeats
        return [*([self._neighbours] if repeats else []), *self._with_few_moves()]

    def structured(self, encoding: str) -> list[Coding]:
        """Those in which this chain is much simpler than a table of its arcs."""
        return [coding for coding in self._structured if encoding in ("auto", coding.encoding)]

    def for_toffolis(self, encoding: str) -> list[Coding]:
        chain, codings = self.chain, self.structured(encoding)
        large = chain.arcs > MOST_TRIED_ARCS
        if large and any(coding.class_count <= _FEW_KINDS for coding in codings):
            return codings
        dense = (
            chain.arcs <= _MOST_ARCS_TRIED_DENSE or _SPARSEST_DENSE * chain.arcs >= chain.nodes**2
        )
        if encoding == "swap" or (encoding == "auto" and dense):
            codings += [self._neighbours] * (self._neighbours not in codings)
        return codings if encoding == "swap" else [*codings, self._list]
