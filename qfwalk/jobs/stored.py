"""A job as JSON, with its inputs inside, so that a ticket outlives the files that it came from."""

import base64
import os
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field
from scipy.sparse import csr_array

from qfwalk.algorithms import algorithm_named, is_built_in
from qfwalk.chains.chain import Chain
from qfwalk.chains.families import Family
from qfwalk.chains.labels import Labels
from qfwalk.chains.transitions import WalkKind
from qfwalk.engines.devices.fingerprint import fingerprint
from qfwalk.engines.devices.ticket import Stored
from qfwalk.readers.loading import is_family, split_prefix
from qfwalk.resources.planning import Planned
from qfwalk.support.errors import QfwalkError
from qfwalk.support.options import file_options, plain, validated


class StoredChain(Stored):
    """A chain that was given as a list of arcs, as a CSR matrix."""

    labels: list[str]
    row_starts: list[int]
    columns: list[int]
    weights: list[float]
    is_graph: bool
    walk: WalkKind | None
    summary: str
    looped: list[int]
    coordinates: list[list[float]] | None
    uniformisation_rate: float | None


class StoredJob(Stored):
    algorithm: str
    options: dict[str, Any]
    name: str
    source: Any = None
    """A family, a file or a list of values, unless there is a `chain`."""
    reading: dict[str, Any] = Field(default_factory=dict)
    chain: StoredChain | None = None
    files: dict[str, str] = Field(default_factory=dict)
    """The content, in base 64, of each file that the source or an option names."""


def _stored_chain(chain: Chain, matrix: csr_array) -> StoredChain:
    return StoredChain(
        labels=list(chain.labels),
        row_starts=matrix.indptr.tolist(),
        columns=matrix.indices.tolist(),
        weights=matrix.data.tolist(),
        is_graph=chain.is_graph,
        walk=chain.requested_walk,
        summary=chain.summary,
        looped=chain.looped.tolist(),
        coordinates=plain(chain.coordinates),
        uniformisation_rate=chain.uniformisation_rate,
    )


def _chain(name: str, stored: StoredChain) -> Chain:
    size = len(stored.labels)
    try:
        matrix = csr_array((stored.weights, stored.columns, stored.row_starts), shape=(size, size))
        matrix.check_format()
    except ValueError as error:
        raise QfwalkError(f"The ticket's chain is damaged: {error}. Restore the file.") from None
    labels = Labels(size, stored.labels)
    chain = Chain(
        name, matrix, labels, is_graph=stored.is_graph, walk=stored.walk, summary=stored.summary
    )
    chain.looped = np.array(stored.looped, dtype=np.int64)
    chain.uniformisation_rate = stored.uniformisation_rate
    chain.coordinates = None if stored.coordinates is None else np.array(stored.coordinates)
    return chain


def _sources(planned: Planned) -> list[dict[str, Any]]:
    """The ways to give the instance again, as fields of a stored job, the best first."""
    instance = planned.instance
    if not isinstance(instance, Chain):
        content = planned.algorithm.source_of(instance)
        return [{"source": planned.name if os.path.isfile(planned.name) else plain(content)}]
    reading = plain(instance.recipe) | {"walk": instance.requested_walk}
    source = reading.pop("chain", "-")
    named = [] if source == "-" else [{"source": source, "reading": reading}]
    if isinstance(instance.source, Family):
        return named
    listed = [{"chain": _stored_chain(instance, instance.source)}]
    # A subclass is what an algorithm made of the user's chain, and it should do so again.
    return listed + named if type(instance) is Chain else named + listed


def _described(planned: Planned, source: dict[str, Any]) -> StoredJob:
    algorithm = planned.algorithm
    options = plain(algorithm.stated)
    job = StoredJob(algorithm=algorithm.name, options=options, name=planned.name, **source)
    words = file_options(type(algorithm))
    names = [options.get(key) for key in words if options.get(key) not in words[key]]
    if isinstance(job.source, str) and not is_family(job.source):
        names.append(split_prefix(job.source)[1])
    for name in names:
        if isinstance(name, str) and os.path.isfile(name):
            job.files[name] = base64.b64encode(Path(name).read_bytes()).decode()
    return job


def stored_job(planned: Planned) -> dict[str, Any] | None:
    """None unless the very same circuit comes back, which it does not for a user's own function."""
    if not is_built_in(planned.algorithm):
        return None
    for source in _sources(planned):
        with suppress(ValueError, TypeError, OSError), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the user has seen them once
            job = StoredJob.model_validate_json(_described(planned, source).model_dump_json())
            with restored(job) as again:
                if fingerprint(again.main) == fingerprint(planned.main):
                    return job.model_dump()
    return None


def _file(name: str, content: str, spare: Path) -> str:
    """The file itself if it is as it was, and otherwise a copy in a folder of its own."""
    try:
        data = base64.b64decode(content, validate=True)
    except ValueError:
        raise QfwalkError(f"The ticket's copy of {name} is damaged. Restore the file.") from None
    same_size = os.path.isfile(name) and os.path.getsize(name) == len(data)
    if same_size and Path(name).read_bytes() == data:
        return name
    spare.mkdir()
    copy = spare / (Path(name).name.strip(".") or "input")  # a reader may go by the name
    copy.write_bytes(data)
    return str(copy)


@contextmanager
def restored(job: StoredJob) -> Iterator[Planned]:
    with tempfile.TemporaryDirectory() as folder:
        files = {
            name: _file(name, content, Path(folder, str(k)))
            for k, (name, content) in enumerate(job.files.items())
        }
        model, options = algorithm_named(job.algorithm), dict(job.options)
        for key in file_options(model).keys() & options.keys():
            if isinstance(options[key], str):
                options[key] = files.get(options[key], options[key])
        source = job.source if job.chain is None else _chain(job.name, job.chain)
        if isinstance(source, str):
            prefix, name = split_prefix(source)
            source = prefix + files.get(name, name)
        algorithm = validated(model, options)
        yield Planned(algorithm, algorithm.instance(source, job.reading), job.name)
