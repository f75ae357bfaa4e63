"""One module an algorithm. A subclass of `Algorithm` with a `name`, in any module below, joins."""

import importlib
import pkgutil

from qfwalk.algorithms.base import Algorithm
from qfwalk.support.errors import QfwalkError, did_you_mean

GROUPS = {
    "walks": "Run a walk",
    "forwarding": "Apply a function of the chain",
    "search": "Find a marked node",
    "sampling": "Sample and anneal",
    "testing": "Estimate and test properties",
    "applications": "Solve a problem by search",
}
"""The folders, with what their algorithms are for."""


def in_group(group: str) -> list[type[Algorithm]]:
    package = importlib.import_module(f"{__name__}.{group}")
    below = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    return [
        value
        for module in (importlib.import_module(found.name) for found in below)
        for value in vars(module).values()
        if isinstance(value, type) and issubclass(value, Algorithm)
        if value.__module__ == module.__name__ and "name" in vars(value)
    ]


ALGORITHMS = {algorithm.name: algorithm for group in GROUPS for algorithm in in_group(group)}


def algorithm_named(name: object) -> type[Algorithm]:
    if not isinstance(name, str) or name not in ALGORITHMS:
        hint = did_you_mean(str(name), ALGORITHMS)
        raise QfwalkError(f"Unknown algorithm {name!r}.{hint} Use one of {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[name]


def is_built_in(algorithm: Algorithm) -> bool:
    """Whether its name is enough to make it again, which it is not for a user's own blocks."""
    return ALGORITHMS.get(algorithm.name) is type(algorithm)
