"""What printing to a few digits, or floating-point arithmetic, has done to a matrix."""

import numpy as np
from scipy.sparse import csr_array

from qfwalk.chains.balancing import balanced_within
from qfwalk.chains.matrices import rows_of
from qfwalk.support.errors import warn

_NOISE = 1e-12
_MOST_DIGITS = 12
_MOST_SLACK = 1e-3
"""Relative to the largest entry. Numbers as short as 0.35 are more often meant than rounded."""
_MOST_BALANCED_ENTRIES = 10**6


def without_negative_noise(matrix: csr_array) -> csr_array:
    """Clear entries such as −1e-16, which a subtraction leaves where 0 is meant."""
    if not matrix.nnz or not matrix.data.min() < 0 or not np.isfinite(matrix.data).all():
        return matrix
    rows = rows_of(matrix)
    noise = (matrix.data < 0) & (matrix.data > -_NOISE * matrix.data.max())
    noise &= (rows != matrix.indices) | (matrix.diagonal().min() > -_NOISE * matrix.data.max())
    if noise.any():
        warn(f"Entries as small as {matrix.data[noise].min():.2g} are rounding, and are read as 0.")
        matrix.data[noise] = 0
        matrix.eliminate_zeros()
    return matrix


def half_units(values: np.ndarray) -> np.ndarray:
    """How far each positive value may be from the one that was printed.

    The values are taken to share a number of decimals or of significant digits.
    """
    powers = 10.0 ** np.floor(np.log10(values.clip(1e-300)))
    return np.maximum(_half_unit(values), _half_unit(values / powers) * powers)


def _half_unit(values: np.ndarray) -> float:
    values = np.minimum(values, 1e15)
    for places in range(_MOST_DIGITS):
        if (np.abs(values - values.round(places)) <= 1e-14 * values).all():
            return 0.5 / 10**places
    return 0.0


def balanced_as_printed(matrix: csr_array) -> csr_array:
    """A matrix in detailed balance that prints the same, if there is one; else the matrix."""
    if not 0 < matrix.nnz <= _MOST_BALANCED_ENTRIES or not (matrix.data % 1).any():
        return matrix
    slack = half_units(matrix.data)
    if not 0 < slack.max() <= _MOST_SLACK * max(matrix.data.max(), 0.5):
        return matrix
    if (balanced := balanced_within(matrix, slack)) is None:
        return matrix
    warn(
        "Detailed balance holds to the printed digits, so the chain is read as reversible. "
        f"That changes no entry by more than {np.abs(balanced.data - matrix.data).max():.2g}."
    )
    return balanced
