"""The driver of every search that finds: run circuits until Check confirms a measured node."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any

from qfwalk.algorithms.answers import Answer, Measured
from qfwalk.algorithms.base import Algorithm
from qfwalk.algorithms.chances import tries_for
from qfwalk.algorithms.plan import Driver, Plan
from qfwalk.algorithms.runner import Runner
from qfwalk.algorithms.search.floors import stated_floor
from qfwalk.algorithms.search.instance import Instance
from qfwalk.blocks import census
from qfwalk.blocks.base import Encoding, Query
from qfwalk.blocks.oracles import Check
from qfwalk.blocks.program import Program
from qfwalk.support.data import Data, Fact, Inline
from qfwalk.support.errors import QfwalkError
from qfwalk.support.progress import tracked
from qfwalk.support.wording import percent

Attempt = Sequence[Program]

_SURE = 1 - 1e-4
_LONG_ATTEMPT = 12


class Finding(Data):
    found: Annotated[str | None, Fact("found")]
    """The marked node that was measured and confirmed, or null if none was."""


class SearchAnswer(Answer):
    """`detect` gives a verdict, and every other method a node or none."""

    measured: Inline[Measured]
    finding: Inline[Finding | None] = None
    verdict: Annotated[str | None, Fact("verdict")] = None
    """Of detect: marked or empty."""
    pass_probability: float | None = None
    """Of detect: the chance that a shot votes for empty."""


INSTRUCTIONS = (
    "Run the circuits in order. Keep a shot if every flag reads 0, check its node classically, and "
    "stop at the first marked one. If none turns up within the repetitions, nothing is marked."
)


def attempts_for(
    options: Algorithm, floor: float, circuits: int, setup_error: float = 0.0
) -> tuple[int, float]:
    """How many attempts δ asks for, and the floor of one once its circuits are approximated."""
    floor = stated_floor(options, floor, circuits, setup_error)
    if floor <= 0:
        raise QfwalkError(
            "The errors allowed to these circuits could take all of their chance to succeed. "
            "Use a smaller --error-budget, or --method mnrs."
        )
    return tries_for(floor, options.allowed_failure), floor


def _mean_runs(attempts: Sequence[Attempt], floor: float) -> dict[Program, float]:
    """At most this often, on average, if something is marked: an attempt runs only after misses."""
    runs: defaultdict[Program, float] = defaultdict(float)
    for misses, attempt in enumerate(attempts):
        for program in attempt:
            runs[program] += (1 - floor) ** misses
    return runs


def plan_of_attempts(
    attempts: Sequence[Attempt], floor: float, drive: Driver, instructions: str, **more: Any
) -> Plan:
    """Attempts that run until one succeeds, which each does with a chance of at least `floor`."""
    circuits = Counter(program for attempt in attempts for program in attempt)
    expected = _mean_runs(attempts, floor)
    return Plan(circuits, drive, instructions, expected=expected, success_floor=floor, **more)


def total_queries(plan: Plan, query: Query) -> int:
    return sum(runs * census.queries(each.block)[query] for each, runs in plan.circuits.items())


def until_found(
    runner: Runner, attempts: Sequence[Attempt], check: Check
) -> tuple[int | None, Program, float]:
    """The confirmed node, the best circuit of the last attempt, and that attempt's chance."""
    found = None
    for attempt in tracked(attempts, "Searching"):
        for program in attempt:
            if (found := runner.find(program, check.mask)) is not None:
                break
        if found is not None:
            break
    chances: list[float] = []
    missed = 1.0
    for program in attempt:
        chances.append(min(float(runner.outcome(program).probabilities @ check.mask), 1.0))
        missed *= 1 - chances[-1]
        if len(attempt) > _LONG_ATTEMPT and 1 - missed > _SURE:
            break  # the rest of a doubling search may be far too long to simulate
    return found, attempt[chances.index(max(chances))], max(1 - missed, *chances)


def search_plan(instance: Instance, attempts: Sequence[Attempt], floor: float, **more: Any) -> Plan:
    """`floor` and the number of attempts are those of `attempts_for`."""
    labels, setting = instance.chain.labels, instance.setting
    setting.record("attempts", len(attempts), "computed")
    if setting.is_random:
        setting.note("The circuits are drawn at random, and the floor and δ are means over draws.")

    def drive(runner: Runner) -> SearchAnswer:
        found, best, chance = until_found(runner, attempts, instance.check)
        if found is None and chance < floor:
            instance.doubt_promises()
        spent = runner.spent.copy()
        measured = replace(runner.describe(best, labels), success_probability=chance)
        runner.spent = spent
        if found is None:
            summary = "No marked node was found. " + runner.promise(
                "Had there been one, the search would have missed it with chance at most "
                f"{instance.options.delta:g}."
            )
        else:
            summary = (
                f"Found the marked node {labels[found]}, and confirmed it with Check. "
                f"{'By these shots, an' if runner.measures else 'An'} attempt finds one with "
                f"chance {percent(chance)}."
            )
        if len(attempts[-1]) > 1:
            runner.notes.append(
                "An attempt runs several circuits. The distribution is that of the best."
            )
        finding = Finding(found=None if found is None else labels[found])
        return SearchAnswer(summary=summary, measured=measured, finding=finding)

    return plan_of_attempts(
        attempts,
        floor,
        drive,
        INSTRUCTIONS,
        uses_answer=instance.marked is not None,
        check=instance.check,
        **more,
    )


def repeated(
    instance: Instance,
    bodies: Sequence[Encoding],
    floor: float,
    before: Sequence[Encoding] = (),
    **more: Any,
) -> Plan:
    """One attempt as often as δ asks. Its floor does not count on the circuits `before`."""
    count, floor = attempts_for(instance.options, floor, len(bodies), instance.setup_error)
    attempt = [Program(body, instance.walk.nodes) for body in (*before, *bodies)]
    return search_plan(instance, [attempt] * count, floor, **more)
