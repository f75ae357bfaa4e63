"""Chebyshev series of a walk's discriminant, on node vectors."""

import math
import time
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from scipy.sparse import csr_array

from qfwalk.chains.transitions import rows_of, with_values
from qfwalk.support.memory import require_memory
from qfwalk.support.progress import progress

_FEWEST_THREADED_ARCS = 30_000
_ARCS_PER_SLICE = 4 * 10**6
_SLICES_PER_TRIAL = 40
_FEWEST_REORDERED_STEPS = 300
_FEWEST_REORDERED_NODES = 2**15
_CACHE_FRIENDLY_JUMP = 64
_ARCS_PER_PYTHON_STEP = 5000
_MOST_UNCOMPILED_WORK = 10**8
_MOST_ERROR_GROWTH = 2e6
CURE = "Use a smaller instance, or `estimate`, which simulates nothing."


class Discriminant:
    """A real symmetric operator on `size` entries, known by its action."""

    def __init__(self, size: int, apply: Callable[[np.ndarray], np.ndarray]) -> None:
        self.size, self.apply = size, apply

    def series(self, state: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """Σ_k weights[k, j]·T_k(D) on the last axes of the state, for each j along a new axis."""
        columns = weights.shape[1]
        require_memory(48 * (columns + 2) * state.size, "The sparse state", CURE)
        if np.iscomplexobj(weights):
            both = self.series(state, np.hstack([weights.real, weights.imag]))
            return both[:columns] + 1j * both[columns:]
        if np.iscomplexobj(state):
            return self.series(state.real, weights) + 1j * self.series(state.imag, weights)
        weights = np.ascontiguousarray(weights)
        sums = [self._series(vector, weights) for vector in state.reshape(-1, self.size)]
        return np.stack(sums, axis=1).reshape(columns, *state.shape)

    def _series(self, vector: np.ndarray, weights: np.ndarray) -> np.ndarray:
        return self._recur(vector, self.apply(vector), weights)

    def _recur(self, vector: np.ndarray, before: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """`before` is order −1: D·v for polynomials of the first kind, and 0 for the second."""
        sums, now = np.outer(weights[0], vector), vector
        with progress("Walking", len(weights)) as advance:
            for row in weights[1:]:
                before, now = now, 2 * self.apply(now) - before
                sums += np.outer(row, now)
                advance(1)
        return sums


def _unsigned(indices: np.ndarray) -> np.ndarray:
    return indices.view(np.uint32) if indices.dtype == np.int32 else indices.astype(np.uint32)


def _in_slices(kernel: Callable[[int, int, bool], None], steps: int, arcs: int) -> None:
    """Return to Python often enough to show progress and to notice Ctrl-C.

    Threads meet after every step, which on a busy machine is slower than one thread. So each slice
    is timed, and the faster way is used. Both give the same numbers.
    """
    stride = max(1, _ARCS_PER_SLICE // (arcs + 50))
    seconds = {False: math.inf, True: math.inf}
    with progress("Walking", steps) as advance:
        for count, first in enumerate(range(1, steps, stride)):
            threaded = (seconds[True] < seconds[False]) != (count % _SLICES_PER_TRIAL == 1)
            threaded &= arcs >= _FEWEST_THREADED_ARCS
            began = time.perf_counter()
            kernel(first, min(first + stride, steps), threaded)
            seconds[threaded] = time.perf_counter() - began
            advance(stride)


def _needs_arcs(weights: np.ndarray) -> bool:
    """The node recurrence turns a rounding error at eigenvalue ±1 into k² of them at order k."""
    if len(weights) ** 2 <= _MOST_ERROR_GROWTH:
        return False
    orders, columns = np.nonzero(weights)
    growth = np.bincount(columns, np.abs(weights[orders, columns]) * orders.astype(float) ** 2)
    return bool(growth.max(initial=0) > _MOST_ERROR_GROWTH)


class ListedDiscriminant(Discriminant):
    """The discriminant of a chain whose matrix is at hand, which compiled kernels can walk."""

    work_done = 0
    """By this process. Loading the kernels takes a second, which a small job would not win back."""

    def __init__(self, matrix: csr_array, transitions: Callable[[], csr_array]) -> None:
        super().__init__(matrix.shape[0], matrix.__matmul__)
        self.matrix, self._transitions = matrix, transitions
        lengths = np.diff(matrix.indptr)
        uniform = matrix.nnz and not np.ptp(lengths) and not np.ptp(matrix.data)
        self._degree = int(lengths[0]) if uniform else 0

    @cached_property
    def transitions(self) -> csr_array:
        return self._transitions()

    def _series(self, vector: np.ndarray, weights: np.ndarray) -> np.ndarray:
        if _needs_arcs(weights):
            padded = (np.column_stack([column, 0 * column]) for column in weights.T)
            return np.array([self._on_arcs(vector, both)[0] for both in padded])
        return super()._series(vector, weights)

    def _recur(self, vector: np.ndarray, before: np.ndarray, weights: np.ndarray) -> np.ndarray:
        work = len(weights) * (
            self.matrix.nnz + weights.shape[1] * self.size + _ARCS_PER_PYTHON_STEP
        )
        ListedDiscriminant.work_done += work
        if ListedDiscriminant.work_done <= _MOST_UNCOMPILED_WORK:
            return super()._recur(vector, before, weights)
        if len(weights) < _FEWEST_REORDERED_STEPS or self._reordered is None:
            return self._compiled(self.matrix, np.stack([vector, before]), weights)
        matrix, order = self._reordered
        sums = np.empty((weights.shape[1], self.size))
        sums[:, order] = self._compiled(matrix, np.stack([vector[order], before[order]]), weights)
        return sums

    def _compiled(self, matrix: csr_array, pair: np.ndarray, weights: np.ndarray) -> np.ndarray:
        from qfwalk.engines.sparse.kernels import recur

        sums = np.outer(weights[0], pair[0])
        structure = (_unsigned(matrix.indptr), _unsigned(matrix.indices))
        kernel = partial(recur, *structure, matrix.data, self._degree, pair, weights, sums)
        _in_slices(kernel, len(weights), matrix.nnz + weights.shape[1] * self.size // 4)
        return sums

    @cached_property
    def _reordered(self) -> tuple[csr_array, np.ndarray] | None:
        """Nodes in breadth-first order, where the given one would jump about in memory."""
        matrix = self.matrix
        if self.size < _FEWEST_REORDERED_NODES or not matrix.nnz:
            return None
        firsts = matrix.indices[np.minimum(matrix.indptr[:-1], matrix.nnz - 1)]
        if np.median(np.abs(np.diff(firsts))) < _CACHE_FRIENDLY_JUMP:
            return None
        from scipy.sparse.csgraph import reverse_cuthill_mckee

        order = reverse_cuthill_mckee(matrix, symmetric_mode=True)
        return csr_array(matrix[order][:, order]), order

    @cached_property
    def _arcs(self) -> tuple[csr_array, np.ndarray]:
        """√P on every arc and every reversed arc, and where each arc's reverse is stored."""
        require_memory(120 * self.transitions.nnz, "A state with one amplitude an arc", CURE)
        both = csr_array(self.transitions + 1j * self.transitions.T)
        both.sort_indices()
        places = csr_array(with_values(both, np.arange(both.nnz, dtype=np.uint32)).T)
        places.sort_indices()
        return with_values(both, np.sqrt(both.data.real)), places.data

    def _on_arcs(self, vector: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        from qfwalk.engines.sparse.kernels import walk_arcs

        roots, reverse = self._arcs
        rows, starts = rows_of(roots), _unsigned(roots.indptr)
        pair = np.stack([vector[rows] * roots.data, np.zeros(roots.nnz)])
        flat, rest = weights[0, 0] * vector, np.zeros(roots.nnz)
        kernel = partial(walk_arcs, starts, reverse, roots.data, pair, weights, flat, rest)
        _in_slices(kernel, len(weights), 3 * roots.nnz)
        return flat, np.bincount(rows, rest**2, self.size)

    def marginal(self, vector: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """The chance of each node in f(W)|v, 0⟩, whatever the coin reads.

        The columns of `weights` are f_k + f_−k, for the flat part, and f_k − f_−k, for the rest.
        The rest is (U − D)|b, 0⟩ for one node vector b, a series of the second kind.
        """
        if _needs_arcs(weights):
            flat, rest = self._on_arcs(vector, weights)
            return np.asarray(flat**2 + rest)
        second_kind = np.zeros_like(weights)
        second_kind[:, 0] = weights[:, 0] / 2
        second_kind[0, 0] *= 2
        second_kind[:-2, 0] -= weights[2:, 0] / 2
        second_kind[:-1, 1] = weights[1:, 1]
        flat, carried = self._recur(vector, np.zeros(self.size), second_kind)
        rest = carried**2 @ self.transitions - self.apply(carried) ** 2
        return np.asarray(flat**2 + np.maximum(rest, 0))
