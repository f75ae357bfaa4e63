"""What a source holds, before it is taken for a graph or a chain: edges, or matrix entries."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from qfwalk.readers.assembly.labels import Names
from qfwalk.readers.messages import quoted


@dataclass(frozen=True)
class Edges:
    """Edges as a source lists them, their ends given as positions in `labels`."""

    sources: np.ndarray
    targets: np.ndarray
    weights: np.ndarray | None
    labels: Names
    origin: str = ""
    """What the source is, as in "a GML file"."""
    directed: bool | None = None
    """What the source declares; None leaves it to --directed."""
    multigraph: bool = False
    """The source declares that parallel edges are meant, so even unweighted ones add up."""
    coordinates: np.ndarray | None = None

    def name(self, source: int, target: int) -> str:
        return f"{quoted(self.labels[source])} to {quoted(self.labels[target])}"


@dataclass(frozen=True)
class Entries:
    """A dense or sparse array as a source stores it, of any shape and sign."""

    array: Any
    labels: Names | None
    origin: str
    holds: Literal["transition", "rate"] | None = None
    """What the source declares its entries to be."""
    printed: bool = True
    """The entries were written in decimal digits, so they may have been rounded."""
    coordinates: np.ndarray | None = None


Found = Edges | Entries
