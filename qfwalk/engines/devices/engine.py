"""A procedure's circuits, sent to a service together, with a ticket of every job."""

from collections import Counter
from collections.abc import Mapping

from qfwalk.blocks import census
from qfwalk.blocks.program import Program
from qfwalk.engines.base import Outcome, ShotEngine
from qfwalk.engines.counts import outcome_of_counts
from qfwalk.engines.devices.courier import Courier, batches
from qfwalk.engines.devices.fingerprint import fingerprint
from qfwalk.engines.devices.forms import Reader
from qfwalk.engines.devices.services import Prepared
from qfwalk.engines.devices.ticket import Batch, Circuit
from qfwalk.engines.routing.fitting import Device
from qfwalk.support.errors import QfwalkError, warn
from qfwalk.support.progress import tracked
from qfwalk.support.wording import counted

DEFAULT_SHOTS = 4096
_MOST_CX_SENT_AHEAD = 20_000
"""A longer circuit is noise on any device, so it is paid for only if the driver asks for it."""


class Submitted(Exception):
    """Stops the driver once its circuits are with the service."""

    def __init__(self, engine: "DeviceEngine") -> None:
        self.engine = engine


class DeviceEngine(ShotEngine):
    """When the driver first asks for a circuit, the procedure's other circuits go with it."""

    def __init__(
        self,
        courier: Courier,
        planned: Mapping[Program, int],
        *,
        may_send: bool = True,
        leave: bool = False,
    ) -> None:
        super().__init__()
        self.courier, self.ticket, self.planned = courier, courier.ticket, planned
        self.name, self.may_send, self.leave = self.ticket.engine, may_send, leave
        self._twins: Counter[str] = Counter()

    @property
    def report(self) -> Device | None:
        """Of the circuit that noise harms most."""
        routed = (each.device for each in self.ticket.circuits.values() if each.device is not None)
        return min(routed, key=lambda device: device.estimated_fidelity, default=None)

    def _key(self, program: Program) -> str:
        """Circuits that happen to be equal still have shots of their own."""
        digest = "" if self.ticket.path is None else fingerprint(program)
        self._twins[digest] += 1
        return f"{digest}-{self._twins[digest]}"

    def _wave(self, asked: list[Program]) -> dict[str, Program]:
        most = max(_MOST_CX_SENT_AHEAD, *(census.cx_gates(program.block) for program in asked))
        waiting = (program for program in self.planned if program not in self.taken)
        ahead = [
            each for each in waiting if self.ticket.whole or census.cx_gates(each.block) <= most
        ]
        return {self._key(program): program for program in dict.fromkeys([*asked, *ahead])}

    def _jobs_of(self, wave: Mapping[str, Program]) -> list[Batch]:
        return [batch for batch in self.ticket.jobs if set(batch.circuits) <= wave.keys()]

    def _take(self, programs: list[Program]) -> dict[Program, Outcome]:
        wave = self._wave(programs)
        ended = self.courier.fetch(self._jobs_of(wave), tolerant=self.may_send)
        new = [key for key in wave if key not in self.ticket.circuits]
        if new and not self.may_send:
            raise QfwalkError(
                f"The answer needs {counted(len(new), 'circuit')} that the ticket lacks. "
                f"`{self.courier.command} --resubmit` submits what is missing."
            )
        if new or ended:
            self._send(wave, new, ended)
        if not (self.leave and self.ticket.provider != "local"):
            self.courier.fetch(self._jobs_of(wave))
        if self.leave:
            raise Submitted(self)
        return {program: self._outcome(key, program) for key, program in wave.items()}

    def _send(self, wave: dict[str, Program], new: list[str], again: list[Batch]) -> None:
        ticket, service = self.ticket, self.courier.service
        keys = dict.fromkeys([*new, *(key for batch in again for key in batch.circuits)])
        shots = {k: ticket.shots or max(DEFAULT_SHOTS, self.planned.get(wave[k], 0)) for k in new}
        service.foresee([(wave[key], number) for key, number in shots.items()])
        prepared = {key: service.prepare(wave[key]) for key in tracked(keys, "Preparing circuits")}
        jobs = self._approved(prepared, shots) if new else []
        for key, (_, report) in prepared.items():
            ticket.circuits[key] = Circuit(bits=len(wave[key].measured), device=report)
        ticket.jobs += jobs
        self.courier.send([*again, *jobs], {key: each.circuit for key, each in prepared.items()})
        if ticket.provider != "local" and not self.leave:
            warn(
                f"Waiting for {ticket.backend}. If this run is stopped, `{self.courier.command}` "
                "finishes it."
            )

    def _approved(self, prepared: dict[str, Prepared], shots: dict[str, int]) -> list[Batch]:
        service = self.courier.service
        service.approve([(prepared[key], number) for key, number in shots.items()])
        gates = {key: prepared[key].circuit.num_nonlocal_gates() for key in shots}
        return batches(shots, gates, service.limits)

    def _outcome(self, key: str, program: Program) -> Outcome:
        reader, total = Reader(len(program.measured)), Counter[int]()
        for batch in self.ticket.jobs:
            for name, counts in zip(batch.circuits, batch.counts or [], strict=False):
                if name == key:
                    total += reader.read(counts)
        return outcome_of_counts(program, total)
