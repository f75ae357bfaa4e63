"""A compiler and gate-level simulator for quantum walks."""

from qfwalk.api.comparison import compare
from qfwalk.api.config import from_config
from qfwalk.api.entries import (
    classify,
    clusters,
    distance,
    distinctness,
    evolve,
    expansion,
    mixing,
    norm,
    qff,
    search,
    stationary,
    walk,
)
from qfwalk.api.inspection import inspect
from qfwalk.api.job import Job
from qfwalk.api.result import Result
from qfwalk.api.sweeps import sweep
from qfwalk.chains.chain import Chain
from qfwalk.chains.loading import load
from qfwalk.support.errors import QfwalkError, QfwalkWarning
from qfwalk.support.progress import showing_progress
from qfwalk.support.version import __version__

__all__ = [
    "Chain",
    "Job",
    "QfwalkError",
    "QfwalkWarning",
    "Result",
    "__version__",
    "classify",
    "clusters",
    "compare",
    "distance",
    "distinctness",
    "evolve",
    "expansion",
    "from_config",
    "inspect",
    "load",
    "mixing",
    "norm",
    "qff",
    "search",
    "showing_progress",
    "stationary",
    "sweep",
    "walk",
]
