"""The driver of every search that finds: run circuits until Check confirms a measured node."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from qfwalk.algorithms.base import Fields, Plan
from qfwalk.algorithms.runner import Runner, tries_for
from qfwalk.algorithms.search.instance import Instance
from qfwalk.blocks.base import Encoding
from qfwalk.blocks.oracles import Check
from qfwalk.blocks.program import Program
from qfwalk.support.progress import tracked

Attempt = Sequence[Program]

INSTRUCTIONS = (
    "Run the circuits in order. Keep a shot if every flag reads 0, check its node classically, and "
    "stop at the first marked one. If none turns up within the repetitions, nothing is marked."
)


def until_found(
    runner: Runner, attempts: Sequence[Attempt], check: Check
) -> tuple[int | None, Program, float]:
    """The confirmed node, the best circuit of the last attempt, and that attempt's chance."""
    found = None
    for attempt in tracked(attempts, "Searching"):
        for program in attempt:
            node = runner.measure_once(program)
            runner.confirmations += node is not None
            if node is not None and check.mask[node]:
                found = node
                break
        if found is not None:
            break
    chances = [min(float(runner.outcome(p).probabilities @ check.mask), 1.0) for p in attempt]
    best = attempt[chances.index(max(chances))]
    return found, best, max(1 - math.prod(1 - chance for chance in chances), *chances)


def search_plan(instance: Instance, attempts: Sequence[Attempt], floor: float, **more: Any) -> Plan:
    labels = instance.chain.labels
    instance.setting.record("attempts", len(attempts), "computed")

    def drive(runner: Runner) -> Fields:
        found, best, chance = until_found(runner, attempts, instance.check)
        if found is None:
            instance.doubt_promises()
        spent = runner.spent.copy()
        fields = runner.describe(best, labels)
        runner.spent = spent
        return fields | {
            "success_probability": chance,
            "found": None if found is None else labels[found],
        }

    circuits = Counter(program for attempt in attempts for program in attempt)
    return Plan(
        circuits,
        drive,
        INSTRUCTIONS,
        check=instance.check,
        success_floor=instance.stated(floor),
        **more,
    )


def repeated(instance: Instance, bodies: Sequence[Encoding], floor: float, **more: Any) -> Plan:
    """One attempt, which succeeds with chance at least `floor`, as often as δ asks."""
    attempt = [Program(body, instance.walk.nodes) for body in bodies]
    return search_plan(
        instance, [attempt] * tries_for(floor, instance.options.delta), floor, **more
    )


Method = Callable[[Instance], Plan]
