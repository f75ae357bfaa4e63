"""Node labels, and the way from a label back to its index."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np

from qfwalk.support.errors import QfwalkError, did_you_mean


class Labels:
    """The names of `size` nodes. Without names, a node is called by its index."""

    def __init__(self, size: int, names: Sequence[str] | np.ndarray | None = None) -> None:
        self.size = size
        self.names = names
        self._whole: Labels | None = None

    def __getitem__(self, node: int) -> str:
        if not -self.size <= node < self.size:
            raise IndexError(f"there is no node {node}")
        return str(node % self.size if self.names is None else self.names[node])

    def __len__(self) -> int:
        return self.size

    def __iter__(self) -> Iterator[str]:
        return map(str, range(self.size) if self.names is None else self.names)

    def __contains__(self, label: object) -> bool:
        return self.find(label) is not None

    def of(self, nodes: Iterable[int]) -> list[str]:
        names = self.names
        return list(map(str, nodes)) if names is None else [str(names[node]) for node in nodes]

    def subset(self, nodes: np.ndarray) -> "Labels":
        if self.names is None or isinstance(self.names, np.ndarray):
            kept = Labels(len(nodes), nodes if self.names is None else self.names[nodes])
        else:
            kept = Labels(len(nodes), self.of(nodes))
        kept._whole = self
        return kept

    def find(self, label: object) -> int | None:
        text = str(label)
        if self.names is not None and not isinstance(self.names, np.ndarray):
            return self._positions.get(text)
        try:
            number = int(text)
        except ValueError:
            return None
        if str(number) != text:
            return None
        if self.names is None:
            return number if 0 <= number < self.size else None
        matches = np.flatnonzero(self.names == number)
        return int(matches[0]) if len(matches) else None

    def index(self, label: object) -> int:
        node = self.find(label)
        if node is not None:
            return node
        if self._whole is not None and label in self._whole:
            raise QfwalkError(
                f"The node {str(label)!r} is not in the largest component. Choose one that is, "
                f"such as {self[0]!r}, or drop --largest-component."
            )
        if self.names is None:
            last = self.size - 1 if self.size < 10**30 else "the number of nodes less one"
            raise QfwalkError(f"Unknown node {str(label)!r}. Choose a node from 0 to {last}.")
        hint = did_you_mean(str(label), map(str, self.names))
        first = ", ".join(map(repr, self.of(range(min(self.size, 4)))))
        raise QfwalkError(f"Unknown node {str(label)!r}.{hint} The first labels are {first}.")

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {self[node]: node for node in range(self.size)}
