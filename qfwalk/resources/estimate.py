"""`estimate`: counts at every level and the verdict on them, with nothing simulated."""

from dataclasses import replace
from functools import cache

from pydantic import Field

from qfwalk.blocks.program import Program
from qfwalk.resources import counts
from qfwalk.resources.advantage import Advantage, Contest, RivalCost, verdict_in_words
from qfwalk.resources.logical import Budget, Logical, logical_cost
from qfwalk.resources.overview import Overview, overview
from qfwalk.resources.physical import Physical, physical_cost
from qfwalk.resources.planning import Planned
from qfwalk.support.data import Data, Inline
from qfwalk.support.errors import QfwalkError
from qfwalk.support.options import Options
from qfwalk.support.wording import counted


class Costing(Options):
    measure: bool = True
    """End by measuring the readout and the flags."""
    physical: bool = False
    """Add physical qubits, code distance and run time. Implies --target toffoli."""
    physical_error_rate: float = Field(default=1e-4, gt=0, lt=0.01)
    """The error of one physical operation."""
    physical_failure: float = Field(default=0.01, gt=0, lt=1)
    """The chance allowed that error correction fails during the circuit."""
    classical_rate: float = Field(default=1e9, ge=1, le=1e30)
    """With --physical: the operations a second of the classical rival's machine."""


class Estimate(Data):
    overview: Inline[Overview]
    summary: str
    """The verdict in words."""
    breakdown: dict[str, dict[str, int]]
    """The largest circuit's gates, by the kind of block that they are in."""
    logical: Logical | None = None
    """With --target toffoli: its fault-tolerant cost."""
    physical: Physical | None = None
    """With --physical: its cost on a machine."""
    rivals: list[RivalCost]
    """The classical methods that were considered."""
    advantage: Advantage | None
    """The comparison with the cheapest; null if there can be none."""


def estimate(planned: Planned, options: Costing) -> Estimate:
    program, target = planned.main, planned.target

    @cache
    def physical(circuit: Program, budget: Budget) -> Physical:
        measurements = counts.gates(circuit, target, options.measure).get("measure", 0)
        return physical_cost(
            logical_cost(circuit, budget),
            measurements,
            options.physical_error_rate,
            options.physical_failure,
        )

    cost = counts.of_circuit(program, target, counts.gates(program, target, options.measure))
    size = f"{counted(cost.qubits, 'qubit')} and {counted(cost.walk_steps, 'walk step')}"
    result = Estimate(
        overview=overview(planned, cost),
        summary=f"The largest circuit has {size}.",
        breakdown=counts.breakdown(program, target),
        logical=logical_cost(program, planned.budget) if target == "toffoli" else None,
        physical=physical(program, planned.budget) if options.physical else None,
        rivals=[],
        advantage=None,
    )
    try:
        contest = Contest(planned)
    except QfwalkError as error:
        return _noted(result, f"There is no comparison with classical methods. {error}")
    if not contest.rivals:
        return _noted(result, "No classical rival is known for this job, so nothing is compared.")
    seconds = None
    if options.physical:
        try:
            seconds = contest.in_seconds(
                lambda circuit: physical(circuit, contest.planned.budget).seconds,
                options.classical_rate,
            )
        except QfwalkError as error:
            result = _noted(result, f"The whole procedure is not timed. {error}")
    advantage = contest.advantage(seconds)
    return replace(
        result,
        summary=verdict_in_words(advantage),
        rivals=contest.rival_costs(),
        advantage=advantage,
    )


def _noted(result: Estimate, note: str) -> Estimate:
    return replace(result, overview=replace(result.overview, notes=[*result.overview.notes, note]))
