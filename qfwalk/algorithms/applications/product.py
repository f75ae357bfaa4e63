"""Verifying a matrix product by a walk on rows and columns (Buhrman and Špalek)."""

import math
from typing import Any

import numpy as np
from pydantic import Field

from qfwalk.algorithms.applications.common import (
    MOST_SIMULATED_PAIRS,
    Application,
    PositionsAnswer,
    subsets_shape,
)
from qfwalk.algorithms.base import Origin, Reading, Setting
from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.rivals import Rival
from qfwalk.blocks.attached.sums import Matrices, ProductWalk
from qfwalk.blocks.walks.subsets import Slots
from qfwalk.chains.groups import MOST_CLASSES
from qfwalk.readers.algebra import read_whole_matrix
from qfwalk.support.errors import QfwalkError
from qfwalk.support.options import InputFile, Whole

_BYTE = 8


def _revealing(lines: Slots) -> float:
    """The least share of the subsets whose sum lies outside a subspace that misses some line.

    Exchanging that line for a blank changes the sum by it, so of two subsets that differ in just
    that way, at most one has its sum inside.
    """
    size, chosen = lines.elements, lines.count
    return chosen * (size - chosen) / (size * (size - 1))


def _first_wrong(matrices: Matrices, rows: list[int], columns: list[int]) -> list[int]:
    """A wrong entry of a block whose sum is wrong: a column by its sum, and then a row."""
    left, right, claimed = matrices
    summed = left[rows].sum(axis=0)
    column = next(j for j in columns if summed @ right[:, j] != claimed[rows, j].sum())
    return [next(i for i in rows if left[i] @ right[:, column] != claimed[i, column]), column]


class MatrixProduct(Application):
    """Find an entry where the product AB differs from C, with about N^(5/3) queries."""

    name = "product"
    example = "configs/left.csv --right configs/right.csv --claimed configs/claimed.csv"
    answer = PositionsAnswer
    argument = "A --right B --claimed C"
    given = "three matrices of whole numbers"
    unnamed = "matrices"
    axis_title = "rows N"

    right: InputFile = None
    """The matrix B."""
    claimed: InputFile = None
    """The matrix C, which is claimed to be AB."""
    entry_bits: Whole | None = Field(default=None, ge=1, le=256)
    """The bits of an entry with its sign; by default the fewest whole bytes that hold them all."""

    @property
    def nothing(self) -> str:
        return "AB equals C"

    def instance(self, source: Any, reading: Reading) -> Any:
        if len({matrix is None for matrix in (source, self.right, self.claimed)}) > 1:
            raise QfwalkError(
                "product needs all three matrices. Write `product A --right B --claimed C`, or "
                "give --size N alone with `estimate`."
            )
        return super().instance(source, reading)

    def read(self, source: Any) -> Matrices:
        sources = {"A": source, "B": self.right, "C": self.claimed}
        left, right, claimed = (read_whole_matrix(each, name) for name, each in sources.items())
        if left.shape[1] != len(right):
            raise QfwalkError(
                f"A is {_sides(left)} and B is {_sides(right)}, so they have no product. "
                "Give --right as many rows as A has columns."
            )
        if claimed.shape != (len(left), right.shape[1]):
            raise QfwalkError(
                f"AB is {len(left)} × {right.shape[1]}, and C is {_sides(claimed)}. Give --claimed "
                "the rows of A and the columns of B."
            )
        return Matrices(left, right, claimed)

    def size_of(self, instance: Matrices) -> int:
        return int(max(instance.claimed.shape))

    def _shape(self, setting: Setting) -> tuple[int, int, int]:
        if self.size:
            return self.size, self.size, self.size
        length, width = setting.instance.right.shape
        return len(setting.instance.left), length, width

    def _bits(self, setting: Setting) -> int:
        ends = (end for matrix in setting.instance or () for end in (matrix.max(), ~matrix.min()))
        needed = 1 + max((int(end) for end in ends), default=0).bit_length()
        if self.entry_bits is None:
            origin: Origin = "default" if self.size else "computed"
            return setting.record("entry_bits", _BYTE * math.ceil(needed / _BYTE), origin)
        if self.entry_bits < needed:
            raise QfwalkError(f"These entries need {needed} bits. Use --entry-bits {needed}.")
        return self.entry_bits

    def plan(self, setting: Setting) -> Plan:
        size, matrices = self.elements(setting), setting.instance
        height, _, width = shape = self._shape(setting)

        def can_simulate(fewer: int) -> bool:
            classes = [sum(math.comb(n, k) for k in range(fewer + 1)) for n in (height, width)]
            return max(classes) <= MOST_CLASSES and math.prod(classes) <= MOST_SIMULATED_PAIRS

        chosen = self.slots(setting, round(size ** (2 / 3)), range(1, size + 1), can_simulate)
        walk = ProductWalk(shape, chosen, self._bits(setting), matrices)
        rows, columns = walk.rows, walk.columns
        setting.shape = subsets_shape(
            (rows.elements, rows.count), (columns.elements, columns.count)
        )
        fraction = _revealing(rows) * _revealing(columns)
        search = self.search(setting, walk, walk.gap, walk.setup, walk.check, fraction)

        def witness(outcome: int, rng: np.random.Generator) -> tuple[list[int], str]:
            first, second = walk.pairs.split(outcome)
            held_rows = [i for i in walk.row_classes.draw(first, rng) if i < height]
            held_columns = [j for j in walk.column_classes.draw(second, rng) if j < width]
            row, column = found = _first_wrong(matrices, held_rows, held_columns)
            return found, (
                f"C is wrong in row {row} and column {column}, counted from 0: it has "
                f"{matrices.claimed[row, column]}, and multiplying that entry out gives "
                f"{matrices.left[row] @ matrices.right[:, column]}."
            )

        layout = (
            f"The node register is {rows.count} row numbers of {rows.bits} qubits, then "
            f"{columns.count} column numbers of {columns.bits}; those beyond the matrix are blank. "
            "Stop when AB and C have different sums over these rows and columns."
        )
        return self.planned(setting, search, witness, layout)

    def rivals(self, setting: Setting, plan: Plan) -> list[Rival]:
        height, length, width = self._shape(setting)
        entries = height * length + length * width + height * width
        return [
            Rival("Freivalds' test with one vector of random words", entries),
            Rival("multiplying the matrices", entries, max(entries, height * length * width)),
        ]

    def remarks(self, setting: Setting, plan: Plan) -> list[str]:
        return [
            "A query reads one entry. A rival's multiplication of two words counts as one "
            "operation, and the circuit's as all of its gates."
        ]

    def at_size(self, setting: Setting, size: int) -> dict[str, object]:
        kept = {"right": None, "claimed": None, "entry_bits": setting.value("entry_bits")}
        return super().at_size(setting, size) | kept


def _sides(matrix: np.ndarray) -> str:
    return " × ".join(map(str, matrix.shape))
