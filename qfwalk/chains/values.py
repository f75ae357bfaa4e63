"""A value for each node."""

from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from qfwalk.chains.labels import Labels

Value = TypeVar("Value")


@dataclass(frozen=True)
class NodeValues(Generic[Value]):
    """An array by node, which becomes a map by label only when somebody reads it."""

    labels: Labels
    values: np.ndarray

    def by_label(self) -> dict[str, Value]:
        sizes = np.abs(self.values).reshape(len(self.values), -1).max(axis=1)
        nodes = np.flatnonzero(sizes)
        return dict(zip(self.labels.of(nodes.tolist()), self.values[nodes].tolist(), strict=True))

    def leaders(self) -> list[int]:
        """The nodes of the largest value, and of those that only rounding parts from it."""
        return list(np.flatnonzero(self.values >= self.values.max() * (1 - 1e-9)).tolist())
