"""Where circuits are sent to be run: a sampler, IBM's service, or another provider's backend."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import reduce
from typing import Any, Literal, NamedTuple

from qfwalk.blocks.program import Program
from qfwalk.engines.backends import device_of
from qfwalk.engines.devices.forms import Reader, by_circuit
from qfwalk.engines.routing.fitting import Device, route
from qfwalk.support.errors import QfwalkError

Decoupling = Literal["XX", "XpXm", "XY4"]

# From "Job limits" in the IBM Quantum documentation.
_IBM_EXECUTIONS_A_JOB = 10_000_000
_IBM_TWO_QUBIT_GATES_A_JOB = 5_000_000


class Limits(NamedTuple):
    """Of one job. None is no limit."""

    shots: int | None = None
    circuits: int | None = None
    executions: int | None = None
    """Circuits times shots."""
    two_qubit_gates: int | None = None


class Prepared(NamedTuple):
    circuit: Any
    report: Device | None = None


class Suppression(NamedTuple):
    """Ways to suppress errors that leave the ideal circuit as it is."""

    decoupling: Decoupling | None = None
    twirling: bool = False


def _limits_of(device: Any) -> Limits:
    configuration = device.configuration() if hasattr(device, "configuration") else None
    allowed = getattr(getattr(device, "options", None), "validator", {}).get("shots")
    reported = [getattr(each, "max_shots", None) for each in (device, configuration)]
    reported += [allowed[1]] if isinstance(allowed, tuple) else []
    return Limits(
        shots=min((int(most) for most in reported if most), default=None),
        circuits=getattr(device, "max_circuits", None),
    )


class Service:
    """Runs jobs, each of several circuits with equally many shots."""

    engine = "hardware"
    provider: Literal["ibm", "other", "local"] = "local"
    """A local job ends with this process. The others can be found again by their ids."""
    default_shots: int | None = None

    def __init__(self, device: Any, seed: int | None) -> None:
        self.device, self.seed = device, seed
        self.name: str = getattr(device, "name", "the sampler")

    @property
    def limits(self) -> Limits:
        return _limits_of(self.device)

    def suppress(self, suppression: Suppression) -> None:
        raise QfwalkError(
            f"--decoupling and --twirling are options of IBM's sampler, and {self.name} has none "
            "such. Drop them, or set the like on your own sampler."
        )

    def prepare(self, program: Program) -> Prepared:
        from qfwalk.engines.lowering import lower

        if self.device is None:
            return Prepared(lower(program, "cx", measure=True))
        routed = route(program, self.device, self.seed)
        return Prepared(routed.circuit, routed.report)

    def foresee(self, work: Sequence[tuple[Program, int]]) -> None:
        """Raise if these programs, with these shots, are not even worth preparing."""

    def approve(self, work: Sequence[tuple[Prepared, int]]) -> None:
        """Raise if these circuits, with these shots, should not be run."""

    def submit(self, circuits: list[Any], shots: int, tag: str) -> Any:
        raise NotImplementedError

    def find(self, job_id: str | None, tag: str) -> Any:
        """The job of an earlier process, or None if it never reached the service."""
        return None

    def counts(self, job: Any, widths: list[int]) -> list[Counter[int]]:
        """Wait for the job."""
        pairs = zip(widths, by_circuit(job.result()), strict=True)
        return [Reader(width).read(part) for width, part in pairs]


class BackendService(Service):
    """Any provider's BackendV2. It is called directly, since a sampler would hide its job ids."""

    def __init__(self, device: Any, seed: int | None) -> None:
        super().__init__(device, seed)
        self.provider = "other" if hasattr(device, "retrieve_job") else "local"
        self._jobs = 0

    def submit(self, circuits: list[Any], shots: int, tag: str) -> Any:
        # Each job has a seed of its own, or two jobs of one circuit would take the same shots.
        seed = None if self.seed is None else (self.seed + self._jobs * 1_000_000_007) % 2**31
        self._jobs += 1
        wanted = {"seed_simulator": seed, "fusion_enable": False}
        options = {k: v for k, v in wanted.items() if v is not None and k in self.device.options}
        return self.device.run(circuits, shots=shots, **options)

    def find(self, job_id: str | None, tag: str) -> Any:
        return self.device.retrieve_job(job_id) if job_id and self.provider == "other" else None


@contextmanager
def _changed(options: Any, changes: Mapping[str, Any]) -> Iterator[None]:
    """Set dotted options for a while, since the sampler may be the user's own."""
    before = []
    try:
        for path, value in changes.items():
            *groups, name = path.split(".")
            group = reduce(getattr, groups, options)
            before.append((group, name, getattr(group, name)))
            setattr(group, name, value)
        yield
    finally:
        for group, name, value in before:
            setattr(group, name, value)


class SamplerService(Service):
    """The user's own sampler, with its own defaults."""

    def __init__(self, sampler: Any, seed: int | None) -> None:
        super().__init__(device_of(sampler), seed)
        self.sampler, self.options = sampler, getattr(sampler, "options", None)
        self._changes: dict[str, Any] = {}
        defaults = (getattr(each, "default_shots", None) for each in (sampler, self.options))
        self.default_shots = next((shots for shots in defaults if isinstance(shots, int)), None)

    def suppress(self, suppression: Suppression) -> None:
        if not hasattr(self.options, "twirling"):
            super().suppress(suppression)
        if suppression.decoupling:
            self._changes["dynamical_decoupling.enable"] = True
            self._changes["dynamical_decoupling.sequence_type"] = suppression.decoupling
        if suppression.twirling:
            self._changes |= {"twirling.enable_gates": True, "twirling.enable_measure": True}

    def submit(self, circuits: list[Any], shots: int, tag: str) -> Any:
        with _changed(self.options, self._changes):
            return self.sampler.run(circuits, shots=shots)


class IbmService(SamplerService):
    provider = "ibm"

    @property
    def limits(self) -> Limits:
        # Twirling rounds the shots up to whole randomisations, so some room is left.
        executions = _IBM_EXECUTIONS_A_JOB * 9 // 10
        own = super().limits
        return own._replace(executions=executions, two_qubit_gates=_IBM_TWO_QUBIT_GATES_A_JOB)

    def submit(self, circuits: list[Any], shots: int, tag: str) -> Any:
        """The tag finds a job whose id was lost, as when the process is killed in this call."""
        tags = [*(self.sampler.options.environment.job_tags or []), tag]
        with _changed(self.options, {"environment.job_tags": tags}):
            return super().submit(circuits, shots, tag)

    def find(self, job_id: str | None, tag: str) -> Any:
        if job_id is not None:
            return self.device.service.job(job_id)
        return next(iter(self.device.service.jobs(job_tags=[tag], limit=1)), None)
