"""Starts and sets of nodes, from the ways that users write them."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from qfwalk.chains.chain import Chain
from qfwalk.support.errors import QfwalkError, warn


@dataclass(frozen=True)
class Start:
    """A real unit vector, by its non-zero entries."""

    nodes: tuple[int, ...]
    amplitudes: tuple[float, ...] = (1.0,)

    @classmethod
    def of(cls, weights: Mapping[int, float]) -> "Start":
        nodes = sorted(node for node, weight in weights.items() if weight)
        values = np.array([weights[node] for node in nodes], dtype=float)
        if not len(values) or not np.isfinite(values).all():
            raise QfwalkError("The start is zero or not finite. Give at least one finite weight.")
        values /= np.abs(values).max()
        return cls(tuple(nodes), tuple((values / np.linalg.norm(values)).tolist()))

    def vector(self, size: int) -> np.ndarray:
        vector = np.zeros(size)
        vector[list(self.nodes)] = self.amplitudes
        return vector


def _items(chain: Chain, given: Any) -> list[Any]:
    """A label is tried whole first, so it may hold commas or be a tuple."""
    if not isinstance(given, list | np.ndarray) and chain.labels.find(given) is not None:
        return [given]
    if isinstance(given, str):
        return [part.strip() for part in given.split(",") if part.strip()]
    return list(given) if isinstance(given, Iterable) else [given]


def _where(chain: Chain, predicate: Callable[[Any], Any]) -> tuple[int, ...]:
    if not chain.listable:
        raise QfwalkError(
            f"A predicate is tried on every node, and {chain.name} has too many. "
            "Give labels or an oracle circuit."
        )
    keys: list[Any] = list(chain.labels)
    if all(re.fullmatch("0|-?[1-9][0-9]*", key) for key in keys):
        keys = list(map(int, keys))
    nodes = tuple(node for node, key in enumerate(keys) if predicate(key))
    if not nodes:
        warn(f"The predicate marks no node. It was given labels such as {keys[0]!r}.")
    return nodes


def parse_nodes(chain: Chain, given: Any) -> tuple[int, ...]:
    """A label, labels with commas between, a collection of labels or a predicate on labels."""
    if callable(given):
        return _where(chain, given)
    return tuple(sorted({chain.labels.index(item) for item in _items(chain, given)}))


def _weights(chain: Chain, given: Any) -> dict[int, float] | None:
    """The weight of each node; None for a plain set of nodes."""
    if isinstance(given, Mapping):
        pairs = list(given.items())
    else:
        items = _items(chain, given)
        if any(isinstance(item, complex | np.complexfloating) for item in items):
            raise QfwalkError("The start is complex. Run its real and imaginary parts apart.")
        repeats = all(isinstance(item, int) for item in items) and len(set(items)) < len(items)
        whole = len(items) == chain.nodes and (isinstance(given, np.ndarray) or repeats)
        if whole or (len(items) > 1 and any(isinstance(x, float | np.floating) for x in items)):
            if len(items) != chain.nodes:
                raise QfwalkError(
                    f"The start vector has {len(items)} entries and the chain {chain.nodes} "
                    "nodes. Give one entry a node."
                )
            return {node: _number(item) for node, item in enumerate(items)}
        if not any("=" in str(item) and chain.labels.find(item) is None for item in items):
            return None
        pairs = [
            str(item).rpartition("=")[::2] if "=" in str(item) else (item, 1) for item in items
        ]
    weights = {chain.labels.index(label): _number(weight) for label, weight in pairs}
    if len(weights) < len(pairs):
        raise QfwalkError("The start gives one node two weights. Name each node once.")
    return weights


def _number(weight: Any) -> float:
    try:
        return float(weight)
    except (TypeError, ValueError):
        raise QfwalkError(
            f"The start weight {weight!r} is not a real number. Write A=0.6,B=0.8."
        ) from None


def parse_state(chain: Chain, given: Any) -> Start:
    """Weights are amplitudes, and a set is the equal superposition of its nodes."""
    weights = _weights(chain, given)
    return Start.of(dict.fromkeys(parse_nodes(chain, given), 1.0) if weights is None else weights)


def parse_distribution(chain: Chain, given: Any) -> Start:
    """√σ. Weights are probabilities, and a set is π restricted to its nodes."""
    weights = _weights(chain, given)
    if weights is None:
        nodes = parse_nodes(chain, given)
        weights = {node: (chain.irreducible and chain.stationary_at(node)) or 1.0 for node in nodes}
    if any(weight < 0 for weight in weights.values()):
        raise QfwalkError("This start is a distribution. Give weights that are not negative.")
    return Start.of({node: math.sqrt(weight) for node, weight in weights.items()})
