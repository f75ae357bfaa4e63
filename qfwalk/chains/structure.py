"""What the pattern of a chain says: components, period and detailed balance."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from qfwalk.chains.matrices import rows_of, with_values

BALANCE_TOLERANCE = 1e-6
"""Relative. It lets a chain through that was stored in single precision."""


class Balance(NamedTuple):
    """Weights in detailed balance, summing to 1 on each component; or an arc that breaks it."""

    weights: np.ndarray | None
    broken_arc: tuple[int, int] | None = None
    mismatch: float = 0.0
    """The log of the largest ratio between the flows along an arc and back."""


def strong_components(matrix: csr_array) -> np.ndarray:
    from scipy.sparse.csgraph import connected_components

    return np.asarray(connected_components(matrix, connection="strong")[1])


def closed_components(matrix: csr_array, components: np.ndarray) -> np.ndarray:
    """The components that no arc leaves."""
    sources, targets = components[rows_of(matrix)], components[matrix.indices]
    return np.setdiff1d(components, sources[sources != targets])


def _forest_sums(matrix: csr_array, components: np.ndarray) -> np.ndarray:
    """For each node, the sum of the entries along a tree path from its component's root."""
    from scipy.sparse.csgraph import dijkstra

    roots = np.unique(components, return_index=True)[1]
    pattern = with_values(matrix, np.ones(matrix.nnz))
    parents = dijkstra(pattern, indices=roots, min_only=True, return_predecessors=True)[1]
    nodes = np.arange(len(parents))
    parents[roots] = roots
    sums = np.asarray(matrix[parents, nodes], dtype=float)
    sums[roots] = 0
    while (parents != parents[parents]).any():
        sums, parents = sums + sums[parents], parents[parents]
    return sums


def hops_from(matrix: csr_array, starts: Sequence[int] | np.ndarray) -> np.ndarray:
    """The fewest arcs from one of the starts to each node; infinite where there is no way."""
    from scipy.sparse.csgraph import dijkstra

    return np.asarray(dijkstra(matrix, indices=np.asarray(starts), unweighted=True, min_only=True))


def depths(matrix: csr_array) -> np.ndarray:
    """The distance of each node of an irreducible chain from the first."""
    return hops_from(matrix, [0]).astype(np.int64)


def period(matrix: csr_array) -> int:
    """The period of an irreducible chain."""
    depth = depths(matrix)
    return int(np.gcd.reduce(depth[rows_of(matrix)] + 1 - depth[matrix.indices]))


def detailed_balance(matrix: csr_array, components: np.ndarray) -> Balance:
    """Fix the weights along a spanning forest, then test every other arc (Kolmogorov)."""
    rows, columns = rows_of(matrix), matrix.indices
    back = np.asarray(matrix[columns, rows])
    if not back.all():
        arc = int(np.argmin(back))
        return Balance(None, (int(rows[arc]), int(columns[arc])), np.inf)
    log_ratio = np.log(matrix.data) - np.log(back)
    log_weight = _forest_sums(with_values(matrix, log_ratio), components)
    residual = np.abs(log_weight[rows] + log_ratio - log_weight[columns])
    if residual.max() > BALANCE_TOLERANCE:
        arc = int(np.argmax(residual))
        return Balance(None, (int(rows[arc]), int(columns[arc])), float(residual[arc]))
    peaks = np.full(components.max() + 1, -np.inf)
    np.maximum.at(peaks, components, log_weight)
    weights = np.exp(log_weight - peaks[components])
    return Balance(
        weights / np.bincount(components, weights)[components], None, float(residual.max())
    )
