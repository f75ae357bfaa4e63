"""`run`: hand an engine to the algorithm's driver, and add what that engine knows to its answer."""

from dataclasses import replace
from functools import cache
from typing import Annotated

import numpy as np

from qfwalk.algorithms.answers import Answer
from qfwalk.algorithms.runner import Runner
from qfwalk.blocks.program import Program
from qfwalk.chains.chain import Chain
from qfwalk.chains.values import NodeValues
from qfwalk.engines.base import Outcome
from qfwalk.engines.devices.engine import DeviceEngine, Submitted
from qfwalk.engines.devices.recorded import RecordedEngine
from qfwalk.engines.gates import GatesEngine
from qfwalk.engines.reading import NEGLIGIBLE
from qfwalk.engines.routing.fitting import Device
from qfwalk.engines.sparse import NeedsGates, SparseEngine
from qfwalk.jobs.simulators import EngineOptions, engine_for
from qfwalk.resources import counts
from qfwalk.resources.overview import Overview, overview
from qfwalk.resources.planning import Planned
from qfwalk.support.data import Column, Data, Fact, Inline, json_fields
from qfwalk.support.errors import QfwalkError, warn
from qfwalk.support.wording import counted

_NOISE_NOTE = (
    "The result comes from measured shots. Any confidence, interval or least success probability "
    "that it states allows for their number, and not for noise."
)


class BesideIdeal(Data):
    ideal_distribution: Annotated[NodeValues[float], Column("ideal")]
    """Beside measured shots: the distribution without noise."""
    distance_to_ideal: Annotated[float, Fact("total variation from the ideal")]
    """The total variation distance of `distribution` from it."""
    distance_to_uniform: Annotated[float, Fact("total variation from uniform")]
    """The same from the uniform distribution, which is about what noise gives."""


class Run(Data):
    overview: Inline[Overview]
    engine: str
    """aer, sparse, gates, hardware, or counts for shots measured elsewhere."""
    from_shots: bool | None = None
    """True if the result is made of measured or noisy shots, and is not exact."""
    answer: Inline[Answer]
    spent: counts.ProcedureCost
    """Like `total`, for this run, with the Checks that confirmed its measured nodes."""
    backend: Device | None = None
    """On a device: the routed circuit that noise harms most."""
    beside_ideal: Inline[BesideIdeal | None] = None
    bit_order: Annotated[str | None, Fact("bit order of the counts")] = None
    """That in which --counts was read."""
    ticket: Annotated[str | None, Fact("ticket")] = None
    """The file from which `collect` can finish the run."""
    job_ids: list[str] | None = None
    """The service's."""


class Submission(Data):
    """What `run --submit` answers."""

    overview: Inline[Overview]
    summary: str
    """What was submitted, in words."""
    backend: Device | None = None
    """The routed circuit that noise harms most."""
    ticket: str
    """The file from which `collect` finishes the run."""
    job_ids: list[str]
    """The service's."""


def _ideal(program: Program) -> Outcome:
    try:
        return SparseEngine().run(program)
    except NeedsGates:
        return GatesEngine("cx").run(program)


def _beside_ideal(planned: Planned, runner: Runner) -> BesideIdeal | None:
    """Paid shots are worth more than this comparison, so it is left out where it cannot be made."""
    chain, ideal_of = planned.instance, cache(_ideal)
    if not runner.measures or (isinstance(chain, Chain) and not chain.printable):
        return None
    try:
        if isinstance(runner.engine, RecordedEngine):
            runner.engine.doubt_order(ideal_of)
        if runner.shown is None or runner.labels is None:
            return None
        ideal, seen = ideal_of(runner.shown), runner.outcome(runner.shown)
    except QfwalkError as error:
        warn(f"The ideal result is not set beside this one. {error}")
        return None
    expected, observed = (each.probabilities / (each.success or 1) for each in (ideal, seen))
    return BesideIdeal(
        ideal_distribution=NodeValues(runner.labels, expected * (expected > NEGLIGIBLE)),
        distance_to_ideal=float(np.abs(observed - expected).sum() / 2),
        distance_to_uniform=float(np.abs(observed - 1 / len(observed)).sum() / 2),
    )


def _submission(planned: Planned, engine: DeviceEngine) -> Submission:
    ticket = engine.ticket
    shots = sum(job.shots * len(job.circuits) for job in ticket.jobs)
    work = f"{counted(len(ticket.circuits), 'circuit')} and {counted(shots, 'shot')}"
    done = (
        f"Ran {work} on {ticket.backend}, here and at once."
        if ticket.provider == "local"
        else f"Submitted {work} to {ticket.backend}, in {counted(len(ticket.jobs), 'job')}."
    )
    return Submission(
        overview=overview(planned),
        summary=f"{done} `{engine.courier.command}` gives the result.",
        backend=engine.report,
        ticket=str(ticket.path),
        job_ids=ticket.job_ids,
    )


def driven(planned: Planned, runner: Runner) -> Run:
    """The driver's answer, with what the engine adds to it."""
    answer, engine = planned.plan.drive(runner), runner.engine
    facts = overview(planned)
    notes = [*facts.notes, *runner.notes, *[_NOISE_NOTE] * runner.measures]
    ran = Run(
        overview=replace(facts, notes=notes),
        engine=engine.name,
        from_shots=runner.measures or None,
        answer=answer,
        spent=counts.of_procedure(runner.taken or runner.spent, runner.confirmations),
        beside_ideal=_beside_ideal(planned, runner),
        bit_order=engine.order if isinstance(engine, RecordedEngine) else None,
    )
    if not isinstance(engine, DeviceEngine):
        return ran
    path = engine.ticket.path
    return replace(
        ran,
        backend=engine.report,
        ticket=None if path is None else str(path),
        job_ids=engine.ticket.job_ids or None,
    )


def run(planned: Planned, options: EngineOptions, seed: int | None) -> Run | Submission:
    planned.require_gates()
    if isinstance(planned.instance, Chain):
        planned.instance.require_listable()
    runner = Runner(engine_for(planned, options, seed), options.shots, seed)
    try:
        ran = driven(planned, runner)
    except Submitted as stop:
        return _submission(planned, stop.engine)
    except NeedsGates:
        if options.engine != "auto" or runner.measures:
            raise
        return run(planned, options.model_copy(update={"engine": "gates"}), seed)
    if options.shots and not runner.measures and "counts" not in json_fields(ran.answer):
        warn(f"{planned.algorithm.name} chooses its own shots, so --shots gives no counts.")
    return ran
