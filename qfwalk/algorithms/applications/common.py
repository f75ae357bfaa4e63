"""What the searches on subsets of an input share: options, the walk's size, and the driver."""

import math
from collections.abc import Callable
from typing import Annotated, Any, ClassVar, NamedTuple

import numpy as np
from pydantic import Field

from qfwalk.algorithms.answers import Answer, SuccessProbability
from qfwalk.algorithms.applications.inputs import OnOwnInput
from qfwalk.algorithms.axes import Axis, Point
from qfwalk.algorithms.base import Reading, Setting, Shape
from qfwalk.algorithms.fields import Delta, ReflectionName
from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.runner import Runner
from qfwalk.algorithms.search.attempts import Attempt, plan_of_attempts, until_found
from qfwalk.algorithms.search.mnrs import filters_for, mnrs_attempts
from qfwalk.blocks.oracles import Check
from qfwalk.blocks.setup import Setup
from qfwalk.blocks.walks.base import Walk
from qfwalk.support.data import Fact
from qfwalk.support.errors import QfwalkError
from qfwalk.support.options import Whole

MOST_SLOTS = 100_000
MOST_SIMULATED_PAIRS = 10**6
"""Of classes of subsets, where two walks step together."""
_MOST_PRINTED_BITS = 1000


class PositionsAnswer(Answer):
    found: Annotated[list[int] | None, Fact("found")]
    """The positions of the values or permutations, or a row and a column, from 0; or null."""
    success_probability: SuccessProbability
    """The chance that one attempt finds some."""


class Search(NamedTuple):
    attempts: list[Attempt]
    floor: float
    check: Check


class Application(OnOwnInput):
    """A blind search among the subsets of its input."""

    axis_title: ClassVar[str]

    size: Whole | None = Field(default=None, ge=2, le=10**12)
    """With no input, for `estimate`: its size N."""
    subset_size: Whole | None = Field(default=None, ge=1)
    """The number of positions that a walk holds; by default the paper's power of N."""
    reflection: ReflectionName = None
    delta: Delta = 0.01

    @property
    def nothing(self) -> str:
        """What holds if the search finds nothing."""
        raise NotImplementedError

    def read(self, source: Any) -> Any:
        """The input, unless `instance` has its own way with it."""
        raise NotImplementedError

    def size_of(self, instance: Any) -> int:
        return len(instance)

    def has_input(self, source: Any) -> bool:
        if (source is None) == (self.size is None):
            raise QfwalkError(f"Give {self.given}, or --size N with `estimate`, but not both.")
        return source is not None

    def instance(self, source: Any, reading: Reading) -> Any:
        self.refuse_reading(reading)
        return self.read(source) if self.has_input(source) else None

    def elements(self, setting: Setting) -> int:
        return self.size or self.size_of(setting.instance)

    def slots(
        self,
        setting: Setting,
        papers: int,
        allowed: range,
        can_simulate: Callable[[int], bool] | None = None,
    ) -> int:
        """How many positions the walk holds. That depends on the input's size alone."""
        chosen, most = self.subset_size or papers, min(allowed[-1], MOST_SLOTS)
        if not allowed[0] <= chosen <= most:
            raise QfwalkError(
                f"The walk cannot hold {chosen:,} positions. Use a --subset-size of at least "
                f"{allowed[0]:,} and at most {most:,}."
            )
        if self.subset_size is not None:
            return chosen
        if can_simulate and self.size is None and self.tuned and not can_simulate(chosen):
            for fewer in filter(can_simulate, range(chosen, allowed[0] - 1, -1)):
                setting.note(
                    f"The walk is on subsets of {fewer}, so that any input of this size can be "
                    "simulated. "
                    f"--subset-size {papers} gives the paper's size."
                )
                return setting.record("subset_size", fewer, "computed")
        return setting.record("subset_size", chosen, "paper")

    def search(
        self, setting: Setting, walk: Walk, gap: float, setup: Setup, check: Check, fraction: float
    ) -> Search:
        """MNRS search, where at least this fraction of the nodes is marked if any is."""
        setting.record("marked_fraction", fraction, "computed")
        filters = filters_for(
            setting, walk, setting.record("gap", gap, "computed"), self.reflection
        )
        attempts, floor = mnrs_attempts(setting, walk.nodes, setup, filters, check, (fraction, 1.0))
        return Search(attempts, floor, check)

    def planned(
        self,
        setting: Setting,
        search: Search,
        witness: Callable[[int, np.random.Generator], tuple[Any, str]],
        layout: str,
    ) -> Plan:
        """`witness` finds the answer among what a shot measured, and says it in words."""
        attempts, floor, check = search
        if setting.instance is None:
            setting.opaque = f"With --size the value oracle has no gates. Give {self.given}."
            setting.note("The value oracle is counted in queries and left out of the gates.")

        def drive(runner: Runner) -> Answer:
            outcome, _, chance = until_found(runner, attempts, check)
            if outcome is None:
                promise = runner.promise(f"That has chance at most {self.delta:g}.")
                found, summary = None, f"{self.nothing}, unless the search missed. {promise}"
            else:
                found, summary = witness(outcome, runner.rng)
            fields = {"found": found, "success_probability": chance}
            runner.disclaim()
            return self.answer(summary=summary, **fields)

        instructions = f"Run the circuits in order, and keep a shot if every flag reads 0. {layout}"
        return plan_of_attempts(
            attempts, floor, drive, instructions, uses_answer=False, check=check
        )

    def at_size(self, setting: Setting, size: int) -> dict[str, object]:
        """The options that give an input of this size in place of the user's."""
        return {"size": size, "subset_size": None}

    def axis(self, setting: Setting) -> Axis:
        sizes = (16 * 3**k for k in range(9))
        points = [Point(size, self.at_size(setting, size), None) for size in sizes]
        return Axis(self.axis_title, points, self.elements(setting))


def shape_of(nodes: int, degree: int) -> Shape:
    listed = nodes.bit_length() <= _MOST_PRINTED_BITS
    return Shape(nodes, nodes * degree) if listed else Shape(None, None)


def subsets_shape(*walks: tuple[int, int]) -> Shape:
    """The graph of subset walks that step together, each given by its N and its k."""
    if any(min(chosen, size - chosen) > _MOST_PRINTED_BITS for size, chosen in walks):
        return Shape(None, None)
    nodes = math.prod(math.comb(size, chosen) for size, chosen in walks)
    return shape_of(nodes, math.prod(chosen * (size - chosen) + 1 for size, chosen in walks))


def share_holding(size: int, chosen: int, wanted: int) -> float:
    """The share of the subsets that hold all of some `wanted` positions."""
    return math.comb(chosen, wanted) / math.comb(size, wanted)
