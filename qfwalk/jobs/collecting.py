"""Finishing a run from its ticket."""

from typing import Any

from qfwalk.algorithms.runner import Runner
from qfwalk.engines.circuits import qiskit_seed
from qfwalk.engines.devices.choosing import service_for
from qfwalk.engines.devices.courier import Courier
from qfwalk.engines.devices.engine import DeviceEngine
from qfwalk.engines.devices.fingerprint import fingerprint
from qfwalk.engines.devices.services import Service, Suppression
from qfwalk.engines.devices.ticket import Ticket
from qfwalk.jobs.running import Run, driven
from qfwalk.output.pictures.options import PlotOptions
from qfwalk.resources.planning import Planned
from qfwalk.support.errors import QfwalkError
from qfwalk.support.wording import counted


class CollectOptions(PlotOptions):
    """Fetch the shots of a run on a device, and give its result."""

    wait: bool = True
    """Wait for jobs that have not ended."""
    resubmit: bool = False
    """Submit what failed or was never sent. Without this, collecting costs nothing."""
    backend: Any = None
    """The device of the run, if its name is not enough to find it with your saved account."""


def _connect(ticket: Ticket, given: Any) -> Service:
    if given is None and not ticket.backend.startswith(("ibm_", "fake_")):
        raise QfwalkError(
            f"The ticket's device, {ticket.backend}, cannot be found by name. In Python, give it "
            "to collect as `backend`."
        )
    seed = qiskit_seed(ticket.seed)
    service = service_for(ticket.backend if given is None else given, {}, seed, force=True)
    if service.name != ticket.backend:
        raise QfwalkError(f"This ticket is for {ticket.backend}, not {service.name}. Give that.")
    if ticket.decoupling or ticket.twirling:
        service.suppress(Suppression(ticket.decoupling, ticket.twirling))
    return service


def fetched(ticket: Ticket, options: CollectOptions) -> Courier:
    """Bring every shot into the ticket. That needs no job, and so works whatever became of it."""
    courier = Courier(ticket, lambda: _connect(ticket, options.backend))
    ended = courier.fetch(ticket.jobs, options.wait, tolerant=options.resubmit)
    if waiting := sum(batch.counts is None for batch in ticket.jobs) - len(ended):
        raise QfwalkError(
            f"{ticket.backend} has not finished {waiting} of {counted(len(ticket.jobs), 'job')}. "
            "Collect again later, or drop --no-wait."
        )
    return courier


def collected(planned: Planned, ticket: Ticket, options: CollectOptions) -> Run:
    courier = fetched(ticket, options)
    if fingerprint(planned.main) != ticket.fingerprint:
        raise QfwalkError(
            f"This job makes other circuits than those of {ticket.path}, so their shots would be "
            f"misread. The counts are safe in the ticket. Collect it with qfwalk {ticket.version} "
            "and the job that was submitted."
        )
    engine = DeviceEngine(courier, planned.plan.circuits, may_send=options.resubmit)
    return driven(planned, Runner(engine, ticket.shots, ticket.seed))
