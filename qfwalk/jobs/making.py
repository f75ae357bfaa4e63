"""From an algorithm, its input and the options that a user gave, to a job."""

from typing import Any

from qfwalk.algorithms import ALGORITHMS
from qfwalk.algorithms.base import PROMISES, Algorithm
from qfwalk.jobs.job import Job
from qfwalk.readers.loading import ChainOptions, split_chain_options
from qfwalk.resources.planning import Planned
from qfwalk.support.errors import QfwalkError, did_you_mean, warn
from qfwalk.support.options import flag, validated


def make_job(
    model: type[Algorithm],
    source: Any,
    options: dict[str, Any],
    defaults: dict[str, Any] | None = None,
) -> Job[Any]:
    reading, own = split_chain_options(options)
    for key in own.keys() - model.model_fields.keys():
        elsewhere = any(key in other.model_fields for other in ALGORITHMS.values())
        near = did_you_mean(key, [*model.model_fields, *ChainOptions.model_fields])
        hint = "" if elsewhere else near
        raise QfwalkError(
            f"{model.name} has no option {key!r}.{hint} See `qfwalk run {model.name} --help`."
        )
    algorithm = validated(model, own)
    for promise in PROMISES:
        if getattr(algorithm, promise) is not None and promise not in model.promises:
            warn(f"{model.name} has no use for {flag(promise)}.")
    instance = algorithm.instance(source, reading)
    return Job(Planned(algorithm, instance, algorithm.name_of(instance, source)), defaults)
