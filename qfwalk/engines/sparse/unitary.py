"""W itself, on one amplitude an arc: slower than the recurrence, but errors never compound."""

from functools import partial

import numpy as np
from scipy.sparse import csr_array

from qfwalk.engines.sparse.arc_table import Arcs
from qfwalk.engines.sparse.layout import unsigned
from qfwalk.engines.sparse.slices import Slices


class ArcWalk:
    """Wᵏ|v, 0⟩, and its sums with `weights`: a column for the flat part, and one for the rest."""

    def __init__(self, transitions: csr_array, vector: np.ndarray, weights: np.ndarray) -> None:
        from qfwalk.engines.sparse.kernels import walk_arcs

        arcs = Arcs(transitions, "Take fewer steps.")
        self._rows, self._order, self._last = arcs.tails, 0, len(weights) - 1
        self._flat, self._rest = weights[0, 0] * vector, np.zeros(len(arcs.tails))
        self._pair = np.stack([arcs.spread(np.asarray(vector, dtype=float)), self._rest])
        table = (unsigned(arcs.bounds), unsigned(arcs.reverse), arcs.roots)
        kernel = partial(walk_arcs, *table, self._pair, weights, self._flat, self._rest)
        self._slices = Slices(kernel, 3 * len(arcs.tails))

    def _by_node(self, amplitudes: np.ndarray) -> np.ndarray:
        return np.bincount(self._rows, amplitudes**2, len(self._flat))

    def chances_at(self, step: int) -> np.ndarray:
        """Of each node, after a step that is no earlier than the last one asked for."""
        self._slices.run(self._order + 1, step + 1)
        self._order = step
        return self._by_node(self._pair[step % 2])

    def sums(self) -> tuple[np.ndarray, np.ndarray]:
        """The flat amplitudes of the weighted sum, and the chance of each node in the rest."""
        self.chances_at(self._last)
        return self._flat, self._by_node(self._rest)
