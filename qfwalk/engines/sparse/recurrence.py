"""The Chebyshev recurrence on node vectors, in numpy or compiled, at any length."""

from collections.abc import Callable
from functools import partial

import numpy as np

from qfwalk.engines.sparse.layout import Layout, unsigned
from qfwalk.engines.sparse.slices import Advance, Kernel, Slices
from qfwalk.engines.sparse.steady import Steady

ARCS_PER_PYTHON_STEP = 5000
_STEPS_PER_CLEANING = 256


class Recurrence:
    """x_k = 2·D·x_(k−1) − x_(k−2), and the sums Σ_k weights[k, j]·x_k.

    `pair` is x_0 and x_(−1), and later holds x_k in row k mod 2. At an eigenvalue ±1 a rounding
    error would grow to k² of them, so any `steady` vectors are projected out now and then.
    """

    def __init__(
        self,
        apply: Callable[[np.ndarray], np.ndarray],
        pair: np.ndarray,
        weights: np.ndarray,
        steady: Steady | None = None,
    ) -> None:
        self._apply, self._pair, self._weights, self._steady = apply, pair, weights, steady
        self._sums, self.order = np.outer(weights[0], pair[0]), 0
        self._kernel: Kernel = self._in_numpy
        self._slices = Slices(self._cleaned, 10 * pair.shape[1] + ARCS_PER_PYTHON_STEP)
        self._slices.worth_threads = False
        self.largest = 0.0
        """The greatest ‖x_k‖ met at a cleaning, by which rounding errors are amplified."""

    def _in_numpy(self, first: int, last: int, threaded: bool) -> None:
        for order in range(first, last):
            now, before = self._pair[1 - order % 2], self._pair[order % 2]
            np.subtract(2 * self._apply(now), before, out=before)
            if len(self._sums):
                self._sums += np.outer(self._weights[order], before)

    def _cleaned(self, first: int, last: int, threaded: bool) -> None:
        if self._steady is not None:
            for due in range(first + -first % _STEPS_PER_CLEANING, last, _STEPS_PER_CLEANING):
                self._kernel(first, due, threaded)
                self._steady.remove_from(self._pair)
                self.largest, first = max(self.largest, float(np.linalg.norm(self._pair[0]))), due
        self._kernel(first, last, threaded)

    def run_to(self, order: int, advance: Advance | None = None) -> None:
        self._slices.run(self.order + 1, order + 1, advance)
        self.order = order

    def _by_node(self, values: np.ndarray) -> np.ndarray:
        return values

    @property
    def sums(self) -> np.ndarray:
        return self._by_node(self._sums)

    @property
    def last_two(self) -> tuple[np.ndarray, np.ndarray]:
        """x_k and x_(k−1), which the next run overwrites."""
        pair = self._by_node(self._pair)
        return pair[self.order % 2], pair[1 - self.order % 2]


class CompiledRecurrence(Recurrence):
    def __init__(
        self, layout: Layout, pair: np.ndarray, weights: np.ndarray, steady: Steady | None = None
    ) -> None:
        from qfwalk.engines.sparse.kernels import recur

        matrix, self._places = layout.matrix, None
        if layout.order is not None:
            pair, self._places = pair.take(layout.order, axis=1), np.argsort(layout.order)
            steady = steady and steady.reordered(layout.order)
        super().__init__(matrix.__matmul__, pair, weights, steady)
        entries = (unsigned(matrix.indptr), unsigned(matrix.indices), matrix.data)
        self._kernel = partial(
            recur, *entries, layout.degree, layout.runs, pair, weights, self._sums
        )
        self._slices = Slices(self._cleaned, matrix.nnz + self._sums.size // 4)

    def _by_node(self, values: np.ndarray) -> np.ndarray:
        return values if self._places is None else values.take(self._places, axis=1)
