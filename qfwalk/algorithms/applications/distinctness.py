"""Element distinctness by search on the Johnson graph (Ambainis; in the form of MNRS)."""

from typing import Any

import numpy as np
from pydantic import Field

from qfwalk.algorithms.applications.common import (
    Application,
    PositionsAnswer,
    share_holding,
    subsets_shape,
)
from qfwalk.algorithms.base import Setting
from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.rivals import Rival
from qfwalk.blocks.attached.collisions import CollisionWalk
from qfwalk.readers.values import read_values
from qfwalk.support.errors import QfwalkError
from qfwalk.support.options import Whole


class Distinctness(Application):
    """Find two equal values in a list, with about N^⅔ queries."""

    name = "distinctness"
    example = "configs/values.txt"
    answer = PositionsAnswer
    argument = "FILE"
    given = "a file of values"
    unnamed = "values"
    axis_title = "values N"

    copies: Whole = Field(default=2, ge=2, le=16)
    """Find K positions of one value, with about N^(K/(K+1)) queries."""
    column: str | None = None
    """The column of a table that holds the values, by its name or its number from 1."""

    @property
    def nothing(self) -> str:
        return f"No {'two' if self.copies == 2 else self.copies} values are equal"

    def read(self, source: Any) -> list[int]:
        return read_values(source, self.column)

    def plan(self, setting: Setting) -> Plan:
        size, copies = self.elements(setting), self.copies
        if copies > size:
            raise QfwalkError(f"There are only {size} values. Use --copies {size} or fewer.")
        papers = max(copies, min(round(size ** (copies / (copies + 1))), size - 1))
        chosen = self.slots(setting, papers, range(copies, size + 1))
        walk = CollisionWalk(size, chosen, setting.instance, copies)
        setting.shape = subsets_shape((size, chosen))
        fraction = share_holding(size, chosen, copies)
        search = self.search(setting, walk, walk.gap, walk.setup, walk.check, fraction)

        def witness(outcome: int, rng: np.random.Generator) -> tuple[list[int], str]:
            *others, last = found = walk.classes.draw_equal(outcome, copies, rng)
            listed = f"{', '.join(map(str, others))} and {last}"
            return found, f"The values at positions {listed}, counted from 0, are equal."

        layout = (
            f"The node register is {chosen} slots of {walk.slots.cells.width} qubits: "
            f"{walk.slots.bits} for a position, then its value's code. Stop when {copies} slots "
            "hold the same value."
        )
        return self.planned(setting, search, witness, layout)

    def rivals(self, setting: Setting, plan: Plan) -> list[Rival]:
        return [Rival("reading every value into a hash table", self.elements(setting))]
