"""Node labels and node order."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from qfwalk.readers.messages import quoted
from qfwalk.readers.reading import Reading
from qfwalk.readers.text.numerals import is_integer
from qfwalk.support.errors import QfwalkError, warn

Names = Sequence[str] | np.ndarray
_MISSING = {"nan", "inf", "na", "n/a", "null", "none", "-", "?"}


def in_node_order(reading: Reading) -> Reading:
    """Sort the nodes by number if every label is an integer."""
    names = reading.labels
    if isinstance(names, np.ndarray) or not all(map(is_integer, names)):
        return reading
    numbers = [int(name) for name in names]
    order = sorted(range(len(names)), key=numbers.__getitem__)
    matrix = reading.matrix[order][:, order]
    matrix.sort_indices()
    points = None if reading.coordinates is None else reading.coordinates[order]
    return replace(reading, matrix=matrix, labels=[names[k] for k in order], coordinates=points)


def names_or_ids(ids: Sequence[str], *candidates: Sequence[str | None]) -> list[str]:
    """The first candidate that gives each node a name of its own, or else the ids."""
    for names in candidates:
        given = [name for name in names if name]
        if len(set(given)) == len(ids):
            return given
    return list(ids)


def check_typed_labels(names: Sequence[str]) -> None:
    """In an edge list any slip of the keyboard makes a new node, so point out the likely ones."""
    odd = [name for name in names if not name.isdigit()]
    if 4 * len(odd) <= len(names) and (
        gap := next((n for n in odd if n.casefold() in _MISSING), 0)
    ):
        raise QfwalkError(
            f"an edge ends at {gap!r}, a missing value among numbered nodes. Remove that edge."
        )
    seen: dict[str, str] = {}
    for name in odd:
        twin = seen.setdefault(unicodedata.normalize("NFKC", name).casefold().rstrip("."), name)
        if twin != name:
            warn(f"{quoted(twin)} and {quoted(name)} look alike, but are read as two nodes.")
            return


def check_distinct(names: Sequence[str], what: str = "nodes") -> None:
    if (repeat := first_repeat(names)) is not None:
        raise QfwalkError(f"two {what} are both called {quoted(repeat)}. Rename one of them.")


def first_repeat(names: Sequence[str]) -> str | None:
    seen: set[str] = set()
    for name in names:
        if name in seen:
            return name
        seen.add(name)
    return None
