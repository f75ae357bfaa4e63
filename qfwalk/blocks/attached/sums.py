"""The walk that verifies a matrix product (Buhrman and Špalek).

One subset holds rows of A and carries their sum a. Another holds columns of B and carries their
sum b. They are marked if a·b is not the sum of C over those rows and columns. Half of the positions
are blank and read 0, which takes the place of the paper's random vectors.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qfwalk.blocks.attached.oracle import Entry, Input
from qfwalk.blocks.base import Block, Circuit, Conjugate, series
from qfwalk.blocks.loops import Cells, counting, each_of
from qfwalk.blocks.oracles import Check, nonzero_check
from qfwalk.blocks.walks.pairs import PairWalk
from qfwalk.blocks.walks.subsets import Attached, Slots, SubsetWalk
from qfwalk.chains.groups import GroupedSubsets, require_pairs
from qfwalk.synthesis.adders import add_for
from qfwalk.synthesis.gates import Gate, Qubits, Target, around, bits_for, on, register, work


class Matrices(NamedTuple):
    """Of Python integers, which cannot overflow."""

    left: np.ndarray
    right: np.ndarray
    claimed: np.ndarray


def _adding(build: Callable[[Target], list[Gate]], inputs: Qubits, total: Qubits) -> Block:
    """A leaf of additions into `total`, whose width is known without making its gates."""
    carries = work(len(total) - 1)
    return Circuit(build, lambda target: inputs + total + carries * (target != "aer"))


def _add_entry(matrix: Input, address: Qubits, total: Qubits) -> Block:
    entry = register("entry", len(total))
    addition = _adding(lambda target: add_for(entry, total, target), entry, total)
    return Conjugate(matrix.read(address, entry), addition)


def _add_product(first: Qubits, second: Qubits, total: Qubits) -> Block:
    gated = register("entry", len(total))

    def add_shifted(place: int, target: Target) -> list[Gate]:
        kept = gated[: len(total) - place]
        gating = [on("and", first[place], *pair) for pair in zip(second, kept, strict=False)]
        return around(gating, add_for(kept, total[place:], target))

    def build(target: Target) -> list[Gate]:
        return [gate for place in range(len(first)) for gate in add_shifted(place, target)]

    return _adding(build, first + second + gated, total)


class LineSum(Attached):
    """The sum of the lines of a matrix that the slots name. Each entry is read and then unread."""

    def __init__(self, slots: Slots, matrix: Input, sums: Cells) -> None:
        self.slots, self.matrix, self.sums = slots, matrix, sums

    def _add(self, slot: int) -> Block:
        place = register("place", max(bits_for(self.sums.count), 1))
        address = self.slots.position(slot) + place
        return counting(
            place, self.sums.count, lambda k: _add_entry(self.matrix, address, self.sums[k])
        )

    def load(self) -> Block:
        return each_of(self.slots.count, self._add)

    def forget(self) -> Block:
        return self._add(0).inverse


class ProductWalk(PairWalk):
    """`shape` is the rows of A, its columns, and those of B. An entry fits `bits` with its sign."""

    def __init__(
        self, shape: tuple[int, int, int], chosen: int, bits: int, matrices: Matrices | None
    ) -> None:
        height, self.length, width = shape
        self.matrices = matrices
        self.rows = Slots(2 * height, min(chosen, height), lambda: self.row_classes)
        self.columns = Slots(
            2 * width, min(chosen, width), lambda: self.column_classes, first=self.rows.cells.end
        )
        # Sums wrap round, but the last one is too small to be a multiple of the modulus.
        largest = self.length * 4 ** (bits - 1) + 2 ** (bits - 1)
        self.word = (self.rows.count * self.columns.count * largest).bit_length()
        self.sums = [Cells(name, self.length, self.word) for name in ("row_sum", "column_sum")]
        left = LineSum(self.rows, self._input(self.rows, lambda m: m.left), self.sums[0])
        right = LineSum(self.columns, self._input(self.columns, lambda m: m.right.T), self.sums[1])
        walks = SubsetWalk(self.rows, left), SubsetWalk(self.columns, right, "_right")
        super().__init__(*walks)
        self.setup = self.setup_of(walks[0].setup, walks[1].setup)
        self.gap = min(walk.gap for walk in walks)

    def _input(self, lines: Slots, matrix: Callable[[Matrices], np.ndarray]) -> Input:
        if (matrices := self.matrices) is None:
            return Input(None)

        def entries() -> list[Entry]:
            listed = np.ndenumerate(matrix(matrices))
            return [(i + (j << lines.bits), int(x) % 2**self.word) for (i, j), x in listed]

        return Input(entries)

    @cached_property
    def check(self) -> Check:
        total, (left, right) = register("total", self.word), self.sums
        claimed = self._input(self.rows, lambda m: m.claimed)

        def add_row(row: int) -> Block:
            def add(column: int) -> Block:
                address = self.rows.position(row) + self.columns.position(column)
                return _add_entry(claimed, address, total)

            return each_of(self.columns.count, add)

        dot = each_of(self.length, lambda k: _add_product(left[k], right[k], total))
        compute = series(dot, each_of(self.rows.count, add_row).inverse)
        return nonzero_check(self.nodes, compute, total, self._marked)

    @cached_property
    def _errors(self) -> np.ndarray:
        """AB − C, with the blank rows and columns. Only engines see it."""
        assert self.matrices is not None
        left, right, claimed = self.matrices
        errors = np.zeros((self.rows.elements, self.columns.elements), dtype=object)
        errors[: len(claimed), : claimed.shape[1]] = left @ right - claimed
        return errors

    @cached_property
    def row_classes(self) -> GroupedSubsets:
        return GroupedSubsets(list(map(tuple, self._errors)), self.rows.count)

    @cached_property
    def column_classes(self) -> GroupedSubsets:
        classes = GroupedSubsets(list(map(tuple, self._errors.T)), self.columns.count)
        require_pairs(self.row_classes, classes)
        return classes

    def _marked(self) -> Sequence[int]:
        errors = self._errors.astype(np.int64 if self.word < 63 else object)
        by_rows = errors[self.row_classes.examples].sum(axis=1)
        sums = sum(by_rows[:, columns] for columns in self.column_classes.examples.T)
        return list(np.flatnonzero(sums))
