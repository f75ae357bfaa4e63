"""Testing whether generators commute, by a walk on their products (Magniez and Nayak)."""

import math
from typing import Any

import numpy as np
from pydantic import Field

from qfwalk.algorithms.applications.common import (
    MOST_SIMULATED_PAIRS,
    Application,
    PositionsAnswer,
    shape_of,
)
from qfwalk.algorithms.base import Setting
from qfwalk.algorithms.chances import tries_for
from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.rivals import Rival
from qfwalk.blocks.attached.trees import CommutatorWalk, Group
from qfwalk.chains.groups import MOST_CLASSES
from qfwalk.chains.permutations import clashes, composed
from qfwalk.readers.algebra import read_permutations
from qfwalk.support.errors import QfwalkError
from qfwalk.support.options import Whole
from qfwalk.synthesis.gates import bits_for

_POINTS = 16
_PAK_CHANCE = 1 / 4
"""That two random subproducts of generators that do not all commute fail to."""


def _outside(size: int, length: int) -> float:
    """The least share of the tuples whose product lies outside a subgroup that misses a generator.

    Pair each generator with a blank. In the last slot that holds such a generator or its blank, at
    most one of the two gives a product inside.
    """
    return -math.expm1(length * math.log1p(-1 / size)) / 2


class Commute(Application):
    """Find two of N permutations that do not commute, with about N^⅔·log N queries."""

    name = "commute"
    example = "configs/permutations.txt"
    answer = PositionsAnswer
    argument = "FILE"
    given = "a file of permutations"
    unnamed = "permutations"
    axis_title = "generators N"

    points: Whole | None = Field(default=None, ge=2, le=1000)
    """With --size: how many points each permutation moves among; by default 16."""

    @property
    def nothing(self) -> str:
        return "All the permutations commute"

    def read(self, source: Any) -> np.ndarray:
        if self.points is not None:
            raise QfwalkError("The permutations give the number of points. Drop --points.")
        return read_permutations(source)

    def _points(self, setting: Setting) -> int:
        if self.size is None:
            return setting.record("points", int(setting.instance.shape[1]), "computed")
        return self.points or setting.record("points", _POINTS, "default")

    def plan(self, setting: Setting) -> Plan:
        size = self.elements(setting)

        def can_simulate(fewer: int) -> bool:
            classes = (size + 1) ** fewer if fewer.bit_count() == 1 else math.inf
            return classes <= MOST_CLASSES and classes**2 <= MOST_SIMULATED_PAIRS

        papers = 2 ** bits_for(round(size ** (2 / 3)))
        length = self.slots(setting, papers, range(1, 2 * size + 1), can_simulate)
        if length.bit_count() > 1:
            raise QfwalkError(
                "A tuple is the leaves of a binary tree, so its size is a power of two. Use "
                f"--subset-size {2 ** (length.bit_length() - 1)}."
            )
        walk = CommutatorWalk(size, length, Group(self._points(setting), setting.instance))
        setting.shape = shape_of((2 * size) ** (2 * length), (length * (2 * size - 1) + 1) ** 2)
        setting.note("A query reads one generator, or multiplies two elements of the group.")
        # One product must lie outside the centre, and the other outside its centraliser.
        fraction = _outside(size, length) ** 2
        search = self.search(setting, walk, walk.gap, walk.setup, walk.check, fraction)

        def witness(outcome: int, rng: np.random.Generator) -> tuple[list[int], str]:
            left, right = (walk.classes.draw(side, rng) for side in walk.pairs.split(outcome))
            elements = walk.elements
            first = left[clashes(composed(elements[right]), elements[left]).argmax()]
            second = right[clashes(elements[first], elements[right]).argmax()]
            a, b = elements[found := sorted((first, second))]
            point = int(np.flatnonzero(a[b] != b[a])[0])
            return found, (
                f"The permutations at positions {found[0]} and {found[1]}, counted from 0, do not "
                f"commute: their two products take {point} to {a[b][point]} and to {b[a][point]}."
            )

        layout = (
            f"The node register is two tuples of {length} positions, each of {bits_for(2 * size)} "
            f"qubits; those from {size} up are blank. Stop when the two tuples' products do not "
            "commute: then some generator of the first does not commute with one of the second."
        )
        return self.planned(setting, search, witness, layout)

    def rivals(self, setting: Setting, plan: Plan) -> list[Rival]:
        size, points = self.elements(setting), setting.value("points")
        costs = {
            "Pak's test of random subproducts": size + size * tries_for(_PAK_CHANCE, self.delta),
            "multiplying every pair both ways": size * size,
        }
        return [Rival(name, cost, cost * points) for name, cost in costs.items()]

    def at_size(self, setting: Setting, size: int) -> dict[str, object]:
        return super().at_size(setting, size) | {"points": max(setting.value("points"), 2)}
