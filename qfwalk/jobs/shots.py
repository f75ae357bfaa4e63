"""The options of `run` that ask for real shots, and the engine that takes them."""

import json
import os
import time
import uuid
from typing import Any

from pydantic import Field

from qfwalk.engines.aer import keeps_state
from qfwalk.engines.base import ShotEngine
from qfwalk.engines.circuits import qiskit_seed
from qfwalk.engines.devices.choosing import service_for
from qfwalk.engines.devices.courier import Courier
from qfwalk.engines.devices.engine import DeviceEngine
from qfwalk.engines.devices.fingerprint import fingerprint
from qfwalk.engines.devices.forms import BitOrder
from qfwalk.engines.devices.noise import model_of
from qfwalk.engines.devices.recorded import RecordedEngine
from qfwalk.engines.devices.services import Decoupling, Service, Suppression
from qfwalk.engines.devices.simulation import Simulation
from qfwalk.engines.devices.ticket import Ticket
from qfwalk.engines.routing.fitting import require_cx_target
from qfwalk.jobs.stored import stored_job
from qfwalk.readers import read_text
from qfwalk.resources.planning import Planned
from qfwalk.support.errors import QfwalkError, warn
from qfwalk.support.files import PathLike, require_writable
from qfwalk.support.options import InputFile, Options, Whole, flag

_BELONGS_TO = {"bit_order": "counts"} | dict.fromkeys(
    ("submit", "ticket", "decoupling", "twirling"), "backend"
)
_RIVALS = (("counts", "submit"), ("counts", "noise"), ("backend", "noise"), ("submit", "ticket"))


class ShotOptions(Options):
    shots: Whole | None = Field(default=None, ge=1, le=10**15)
    """The number of shots to draw, beside the exact result. On a device or with --noise, the
    shots of each circuit."""
    backend: Any = None
    """Run on a device, such as fake_torino, which Aer simulates with its noise."""
    submit: Any = None
    """Submit to the device, write this ticket file and leave; `qfwalk collect` finishes the run."""
    ticket: Any = None
    """Where a run that waits for a device keeps its ticket; by default in the current folder."""
    decoupling: Decoupling | None = None
    """Fill the idle times on an IBM device with this sequence of dynamical decoupling."""
    twirling: bool = False
    """Twirl the gates and measurements on an IBM device."""
    noise: Any = None
    """Simulate with this depolarising rate after every gate; in Python also an Aer NoiseModel."""
    force: bool = False
    """Run a noisy simulation even if it will take very long, or return only noise."""
    counts: InputFile = None
    """Decode this JSON file of counts from a device, and simulate nothing."""
    bit_order: BitOrder | None = None
    """Of the keys in --counts: result[0] is last (qiskit, the default) or first (reversed)."""
    aer: dict[str, Any] | None = None
    """An option of AerSimulator, as KEY=VALUE. May be repeated."""


def _require_agreement(options: ShotOptions) -> None:
    given = {name for name, value in options if value is not None and value is not False}
    for name, owner in _BELONGS_TO.items():
        if name in given and owner not in given:
            raise QfwalkError(f"{flag(name)} belongs to {flag(owner)}. Give that too, or drop it.")
    for first, second in _RIVALS:
        if {first, second} <= given:
            raise QfwalkError(f"{flag(first)} and {flag(second)} exclude each other. Give one.")


def _recorded(planned: Planned, options: ShotOptions) -> RecordedEngine:
    given = options.counts
    if isinstance(given, str | os.PathLike):
        try:
            given = json.loads(read_text(given))
        except json.JSONDecodeError as error:
            raise QfwalkError(
                f'{given} is not JSON ({error.msg}). Write {{"0010": 57, …}}.'
            ) from None
    programs, repairs = list(planned.plan.circuits), planned.target == "toffoli"
    return RecordedEngine(programs, given, options.bit_order, options.shots, repairs)


def _service(planned: Planned, options: ShotOptions, seed: int | None) -> Service | None:
    aer = dict(options.aer or {})
    if options.backend is not None:
        require_cx_target(planned.target)
        return service_for(options.backend, aer, seed, options.force)
    if options.noise is None and keeps_state(aer):
        return None
    noise = aer.pop("noise_model", None) if options.noise is None else options.noise
    if noise is not None and planned.target != "cx":
        raise QfwalkError("Noise is simulated on circuits made for few CX. Drop --target toffoli.")
    return Simulation(None, None if noise is None else model_of(noise), aer, seed, options.force)


def _ticket_path(options: ShotOptions, service: Service) -> PathLike | None:
    path: PathLike | None = options.ticket if options.submit is None else options.submit
    if path is None and service.provider != "local":
        path = f"qfwalk-ticket-{time.strftime('%Y%m%d-%H%M%S')}-{uuid.uuid4().hex[:4]}.json"
    require_writable(path)
    if path is not None and os.path.lexists(path):
        raise QfwalkError(
            f"{path} exists, and a ticket replaces no file, since it may be the only record of "
            "paid shots. Give another name, or delete it."
        )
    return path


def shot_engine(planned: Planned, options: ShotOptions, seed: int | None) -> ShotEngine | None:
    """None if the options ask for an exact simulation."""
    _require_agreement(options)
    if options.counts is not None:
        return _recorded(planned, options)
    if (service := _service(planned, options, qiskit_seed(seed))) is None:
        return None
    if options.decoupling or options.twirling:
        service.suppress(Suppression(options.decoupling, options.twirling))
    ticket = Ticket(
        backend=service.name,
        provider=service.provider,
        engine=service.engine,
        seed=seed,
        shots=options.shots or service.default_shots,
        decoupling=options.decoupling,
        twirling=options.twirling,
        whole=options.submit is not None,
    )
    if (path := _ticket_path(options, service)) is not None:
        ticket.keep_at(path)
        ticket.fingerprint, ticket.job = fingerprint(planned.main), stored_job(planned)
        if ticket.job is None:
            warn(
                "A ticket cannot describe this job, which has parts that only your code can make. "
                f"To finish it, make the job again and call job.collect({str(path)!r})."
            )
    return DeviceEngine(Courier(ticket, lambda: service), planned.plan.circuits, leave=ticket.whole)
