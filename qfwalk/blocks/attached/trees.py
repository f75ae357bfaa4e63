"""The walk that tests whether permutations commute (Magniez and Nayak).

Each of two tuples names generators, and carries a binary tree of their products, so that a step
changes one path of it. They are marked if their two roots do not commute. Half of the positions are
blank and stand for the identity. A permutation p is held as p(x) XOR x for each x, so that the
identity is all zeros. The group is a black box: a multiplication is a query, as a read is.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from qfwalk.blocks.attached.oracle import Entry, Input, query
from qfwalk.blocks.base import Block, series
from qfwalk.blocks.loops import Cells, each_of, fold_cells
from qfwalk.blocks.oracles import Check, nonzero_check
from qfwalk.blocks.walks.pairs import PairWalk
from qfwalk.blocks.walks.subsets import Attached, Slots, TupleWalk
from qfwalk.chains.groups import GroupedTuples, require_pairs
from qfwalk.chains.permutations import clashes, composed
from qfwalk.synthesis.branching import unary_iteration
from qfwalk.synthesis.controlled import controlled_xor
from qfwalk.synthesis.gates import (
    Gate,
    Qubit,
    Qubits,
    Target,
    around,
    bits_for,
    load_constant,
    register,
    work,
    xor_into,
)


class Group:
    """The oracles. Without `generators` they are only counted."""

    def __init__(self, points: int, generators: np.ndarray | None) -> None:
        self.points, self.generators = points, generators
        self.bits = max(bits_for(points), 1)
        self.width = points * self.bits
        self.read = Input(None if generators is None else self._entries).read

    def _entries(self) -> list[Entry]:
        assert self.generators is not None
        return [
            (position, sum((image ^ x) << x * self.bits for x, image in enumerate(images)))
            for position, images in enumerate(self.generators.tolist())
        ]

    def multiply(self, outer: Qubits, inner: Qubits, result: Qubits) -> Block:
        """Add outer ∘ inner to the result, bit by bit."""

        def at(element: Qubits, point: int) -> Qubits:
            return element[point * self.bits : (point + 1) * self.bits]

        def follow(x: int, target: Target) -> list[Gate]:
            def copy(image: int, flag: Qubit | None) -> list[Gate]:
                return controlled_xor(flag, at(outer, image), at(result, x), target)

            images = unary_iteration(at(inner, x), self.points, copy, None)
            return around(load_constant(at(inner, x), x), images)

        def build(target: Target) -> list[Gate]:
            moves = [gate for x in range(self.points) for gate in follow(x, target)]
            return xor_into(inner, result) + moves

        known = self.generators is not None
        return query(build if known else None, outer + inner + result + work(self.bits - 1), 0)


class ProductTree(Attached):
    """Level 0 holds the slots' generators, and each level the pairs' products from below."""

    def __init__(self, slots: Slots, group: Group, name: str) -> None:
        self.slots, self.group = slots, group
        self.levels = [Cells(name, slots.count, group.width)]
        while (below := self.levels[-1]).count > 1:
            self.levels.append(Cells(name, below.count // 2, group.width, below.end))
        self.root = self.levels[-1][0]

    def _read(self, slot: int) -> Block:
        return self.group.read(self.slots.position(slot), self.levels[0][slot])

    def _join(self, level: int, index: int) -> Block:
        below, above = self.levels[level : level + 2]
        return self.group.multiply(below[2 * index], below[2 * index + 1], above[index])

    def _join_all(self, level: int) -> Block:
        return each_of(self.levels[level + 1].count, lambda index: self._join(level, index))

    def load(self) -> Block:
        joins = map(self._join_all, range(len(self.levels) - 1))
        return series(each_of(self.slots.count, self._read), *joins)

    def fold(self, bit: int, control: Qubit) -> Block:
        """Erase the product above the two subtrees, while they are still in their own order."""
        folds = (fold_cells(self.levels[level], bit - level, control) for level in range(bit + 1))
        return series(self._join(bit, 0), *folds)

    def forget(self) -> Block:
        return self._read(0)


class CommutatorWalk(PairWalk):
    """Two tuples of `length` slots each, which must be a power of two."""

    def __init__(self, count: int, length: int, group: Group) -> None:
        self.count, self.length, self.group = count, length, group
        left = Slots(2 * count, length, lambda: self.classes)
        right = Slots(2 * count, length, lambda: self.classes, first=left.cells.end)
        self.trees = ProductTree(left, group, "tree"), ProductTree(right, group, "tree_right")
        walks = TupleWalk(left, self.trees[0]), TupleWalk(right, self.trees[1], "_right")
        super().__init__(*walks)
        self.setup, self.gap = self.setup_of(walks[0].setup, walks[1].setup), walks[0].gap

    @cached_property
    def check(self) -> Check:
        left, right = (tree.root for tree in self.trees)
        difference, multiply = register("difference", self.group.width), self.group.multiply
        compute = series(multiply(left, right, difference), multiply(right, left, difference))
        return nonzero_check(self.nodes, compute, difference, self._marked)

    @cached_property
    def elements(self) -> np.ndarray:
        """The permutation at each position, the blank ones included."""
        generators = self.group.generators
        assert generators is not None
        return np.vstack([generators, np.tile(np.arange(self.group.points), (self.count, 1))])

    @cached_property
    def classes(self) -> GroupedTuples:
        """No Check can tell a generator that commutes with all the others from a blank."""
        generators = self.elements[: self.count]
        kinds = [p.tobytes() if clashes(p, generators).any() else None for p in generators]
        classes = GroupedTuples(kinds + [None] * self.count, self.length)
        require_pairs(classes, classes)
        return classes

    def _marked(self) -> Sequence[int]:
        products = composed(self.elements[self.classes.examples])
        return list(np.flatnonzero([clashes(product, products) for product in products]))
