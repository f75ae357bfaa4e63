"""The ticket: all that is needed to finish a run in another process. Plain JSON, no credential."""

import uuid
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, PrivateAttr, ValidationError, model_validator

from qfwalk.engines.devices.services import Decoupling
from qfwalk.engines.routing.fitting import Device
from qfwalk.readers.stored import json_object, require_schema
from qfwalk.support.errors import QfwalkError
from qfwalk.support.files import PathLike, write_atomically
from qfwalk.support.version import __version__

TICKET_SCHEMA = 1
_KIND = "qfwalk ticket"


class Stored(BaseModel):
    model_config = ConfigDict(defer_build=True)


class Circuit(Stored):
    bits: int = Field(ge=1, le=10**6)
    """Of its register `result`."""
    device: Device | None = None


class Batch(Stored):
    """One job at the service. It is written down before it is sent."""

    tag: str = Field(default_factory=lambda: f"qfwalk-{uuid.uuid4().hex[:16]}")
    id: str | None = None
    circuits: list[str]
    shots: int = Field(ge=1)
    counts: list[dict[str, int]] | None = None
    """For each circuit, once they are fetched, with keys in Qiskit's bit order."""


class Ticket(Stored):
    kind: str = _KIND
    schema_: int = Field(default=TICKET_SCHEMA, alias="schema")
    version: str = __version__
    backend: str
    provider: Literal["ibm", "other", "local"]
    engine: str
    seed: int | None = Field(default=None, ge=0)
    shots: int | None = Field(default=None, ge=1)
    """For each circuit, if the user or their sampler has said."""
    decoupling: Decoupling | None = None
    twirling: bool = False
    whole: bool = False
    """Whether even the longest circuits go at once, and not only when they prove to be needed."""
    fingerprint: str = ""
    """Of the largest circuit."""
    job: dict[str, Any] | None = None
    """What makes the job again; null for one that only its Python code can make."""
    circuits: dict[str, Circuit] = {}
    jobs: list[Batch] = []

    _path: PathLike | None = PrivateAttr(default=None)

    @model_validator(mode="after")
    def _consistent(self) -> "Ticket":
        for batch in self.jobs:
            whole = batch.counts is None or len(batch.counts) == len(batch.circuits)
            if not whole or not set(batch.circuits) <= self.circuits.keys():
                raise ValueError("a job does not match its circuits")
        return self

    @property
    def path(self) -> PathLike | None:
        """None for a local run that keeps no file."""
        return self._path

    @property
    def job_ids(self) -> list[str]:
        return [batch.id for batch in self.jobs if batch.id is not None]

    def keep_at(self, path: PathLike) -> None:
        self._path = path

    def save(self) -> None:
        if self._path is not None:
            write_atomically(self._path, self.model_dump_json(by_alias=True, indent=1) + "\n")

    @classmethod
    def load(cls, path: PathLike) -> "Ticket":
        fields = json_object(path)
        if fields.get("kind") != _KIND:
            raise QfwalkError(f"{path} is not a ticket. Give a file that `run --submit` wrote.")
        require_schema(path, fields.get("schema"), TICKET_SCHEMA)
        try:
            ticket = cls.model_validate(fields)
        except ValidationError as error:
            raise damaged(path, error) from None
        ticket.keep_at(path)
        return ticket


def damaged(path: PathLike | None, error: ValidationError) -> QfwalkError:
    problem = error.errors()[0]
    place = ".".join(map(str, problem["loc"])) or "its top"
    return QfwalkError(
        f"The ticket {path} is damaged at {place}: {problem['msg']}. Restore it, or fetch its "
        "jobs by their ids and give their counts to --counts."
    )
