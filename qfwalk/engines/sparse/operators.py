"""Chebyshev series of a walk's discriminant, on node vectors."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array, csr_array

from qfwalk.engines.sparse.layout import Layout
from qfwalk.engines.sparse.recurrence import ARCS_PER_PYTHON_STEP, CompiledRecurrence, Recurrence
from qfwalk.engines.sparse.slices import MOST_UNCOMPILED_WORK
from qfwalk.engines.sparse.steady import Steady, steady_modes
from qfwalk.engines.sparse.unitary import ArcWalk
from qfwalk.support.memory import require_memory
from qfwalk.support.progress import progress

_FEWEST_REORDERED_STEPS = 300
_MOST_ERROR_GROWTH = 2e6
"""In rounding errors, with no care taken. That is about 1,400 steps."""
_MOST_CLEANED_GROWTH = 3e7
_HARMLESS_AMPLIFICATION = 300
_STEPS_PER_LOOK = 2**14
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
        return self._sums(vector, self.apply(vector), weights)

    def _recurrence(
        self, pair: np.ndarray, weights: np.ndarray, steady: Steady | None = None
    ) -> Recurrence:
        return Recurrence(self.apply, pair, weights, steady)

    def _sums(self, vector: np.ndarray, before: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """`before` is order −1: D·v for polynomials of the first kind, and 0 for the second."""
        recurrence = self._recurrence(np.array([vector, before], dtype=float), weights)
        recurrence.run_to(len(weights) - 1)
        return recurrence.sums


class MatrixOperator(Discriminant):
    """One whose entries are listed, so that compiled kernels can apply it."""

    work_done = 0
    """By this process, since it loads the kernels only once."""

    def __init__(self, matrix: csr_array) -> None:
        super().__init__(matrix.shape[0], matrix.__matmul__)
        self.matrix, self._layout = matrix, Layout(matrix)

    def _recurrence(
        self, pair: np.ndarray, weights: np.ndarray, steady: Steady | None = None
    ) -> Recurrence:
        a_step = self.matrix.nnz + weights.shape[1] * self.size + ARCS_PER_PYTHON_STEP
        MatrixOperator.work_done += len(weights) * a_step
        if MatrixOperator.work_done <= MOST_UNCOMPILED_WORK:
            return super()._recurrence(pair, weights, steady)
        brief = len(weights) < _FEWEST_REORDERED_STEPS
        layout = self._layout if brief else self._layout.cache_friendly
        return CompiledRecurrence(layout, pair, weights, steady)


def _is_long(weights: np.ndarray) -> bool:
    """Whether k² rounding errors at order k would show in these sums."""
    if len(weights) ** 2 <= _MOST_ERROR_GROWTH:
        return False
    orders, columns = np.nonzero(weights)
    growth = np.bincount(columns, np.abs(weights[orders, columns]) * orders.astype(float) ** 2)
    return bool(growth.max(initial=0) > _MOST_ERROR_GROWTH)


def _second_kind(weights: np.ndarray) -> np.ndarray:
    """The same polynomials as sums of U_k, since 2·T_k = U_k − U_(k−2)."""
    converted = weights / 2
    converted[0] *= 2
    converted[:-2] -= weights[2:] / 2
    return converted


def _at_both_ends(weights: np.ndarray) -> np.ndarray:
    """Each polynomial's value at 1, and at −1."""
    even, odd = weights[::2].sum(axis=0), weights[1::2].sum(axis=0)
    return np.stack([even + odd, even - odd], axis=-1)


class _NearlySteady(Exception):
    """An eigenvalue very near ±1, but not at it, makes the recurrence lose digits."""


class ChainDiscriminant(Discriminant):
    """The discriminant of a chain that is known too, so that W's whole state follows.

    f(W)|v, 0⟩ is a flat part, a series of the first kind in D, and (U − D)|b, 0⟩ for one `carried`
    node vector b, a series of the second kind. In a long series the part of v with the eigenvalues
    ±1 is set aside, since W only keeps it or flips its sign.
    """

    def moved(self, chances: np.ndarray) -> np.ndarray:
        """A distribution after one step of the chain."""
        raise NotImplementedError

    @cached_property
    def steady(self) -> Steady:
        return Steady.none(self.size)

    def _run(self, recurrence: Recurrence, order: int, length: float) -> None:
        """Run on to that order, from a start of that length."""
        recurrence.run_to(order)

    def _long_sums(self, vector: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Sums of the second kind for all but the steady parts of the vector, and those parts."""
        parts = self.steady.parts(vector)
        pair = np.stack([vector - parts.sum(axis=0), np.zeros(self.size)])
        recurrence = self._recurrence(pair, weights, self.steady)
        self._run(recurrence, len(weights) - 1, float(np.linalg.norm(vector)))
        return recurrence.sums, parts

    def _series(self, vector: np.ndarray, weights: np.ndarray) -> np.ndarray:
        if not _is_long(weights):
            return super()._series(vector, weights)
        sums, parts = self._long_sums(vector, _second_kind(weights))
        return np.asarray(sums + _at_both_ends(weights) @ parts)

    def _chances(self, flat: np.ndarray, carried: np.ndarray, image: np.ndarray) -> np.ndarray:
        """`image` is D·carried."""
        return np.asarray(flat**2 + np.maximum(self.moved(carried**2) - image**2, 0))

    def marginal(self, vector: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """The chance of each node in f(W)|v, 0⟩, whatever the coin reads.

        The columns of `weights` are f_k + f_−k, for the flat part, and f_k − f_−k, for the rest.
        """
        if not weights[:-1].any() and (weights[-1] == 1).all():
            return next(self.marginals(vector, [len(weights) - 1]))
        both = np.column_stack([_second_kind(weights[:, 0]), np.append(weights[1:, 1], 0)])
        if _is_long(weights):
            (flat, carried), parts = self._long_sums(vector, both)
            flat = flat + _at_both_ends(weights[:, 0]) @ parts
        else:
            flat, carried = self._sums(vector, np.zeros(self.size), both)
        return self._chances(flat, carried, self.apply(carried))

    def marginals(self, vector: np.ndarray, steps: Sequence[int]) -> Iterator[np.ndarray]:
        """The chance of each node in Wᵏ|v, 0⟩ for each of these ascending k, from one pass."""
        steady = self.steady if steps[-1] ** 2 > _MOST_ERROR_GROWTH else None
        kept, flipped = steady.parts(vector) if steady else (0.0, 0.0)
        pair = np.stack([vector - kept - flipped, np.zeros(self.size)])
        recurrence = self._recurrence(pair, np.zeros((steps[-1] + 1, 0)), steady)
        length, aside = float(np.linalg.norm(vector)), (kept + flipped, kept - flipped)
        for step in steps:
            self._run(recurrence, step, length)
            now, carried = recurrence.last_two
            image = self.apply(carried)
            yield self._chances(now - image + aside[step % 2], carried, image)


class ListedDiscriminant(ChainDiscriminant, MatrixOperator):
    """The discriminant of a chain whose matrix is at hand."""

    def __init__(self, matrix: csr_array, transitions: Callable[[], csr_array]) -> None:
        super().__init__(matrix)
        self._transitions = transitions

    @cached_property
    def transitions(self) -> csr_array:
        return self._transitions()

    @cached_property
    def _backwards(self) -> csc_array:
        return self.transitions.T

    def moved(self, chances: np.ndarray) -> np.ndarray:
        return np.asarray(self._backwards @ chances)

    @cached_property
    def steady(self) -> Steady:
        return steady_modes(self.matrix, self.transitions)

    def _run(self, recurrence: Recurrence, order: int, length: float) -> None:
        """Gives up once the recurrence is much less accurate than W on the arcs would be."""
        with progress("Walking", order - recurrence.order) as advance:
            while recurrence.order < order:
                stride = min(order - recurrence.order, _STEPS_PER_LOOK)
                recurrence.run_to(recurrence.order + stride, advance)
                allowed = max(_HARMLESS_AMPLIFICATION, _MOST_CLEANED_GROWTH / order)
                if recurrence.largest > allowed * length:
                    raise _NearlySteady

    def _series(self, vector: np.ndarray, weights: np.ndarray) -> np.ndarray:
        try:
            return super()._series(vector, weights)
        except _NearlySteady:
            padded = (np.column_stack([column, 0 * column]) for column in weights.T)
            return np.array([ArcWalk(self.transitions, vector, both).sums()[0] for both in padded])

    def marginal(self, vector: np.ndarray, weights: np.ndarray) -> np.ndarray:
        try:
            return super().marginal(vector, weights)
        except _NearlySteady:
            flat, rest = ArcWalk(self.transitions, vector, weights).sums()
            return np.asarray(flat**2 + rest)

    def marginals(self, vector: np.ndarray, steps: Sequence[int]) -> Iterator[np.ndarray]:
        done = 0
        try:
            for chances in super().marginals(vector, steps):
                yield chances
                done += 1
        except _NearlySteady:
            walk = ArcWalk(self.transitions, vector, np.zeros((steps[-1] + 1, 2)))
            yield from map(walk.chances_at, steps[done:])
