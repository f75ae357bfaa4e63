"""The eigenvectors of a discriminant with the eigenvalues ±1, which are known in advance."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array

from qfwalk.chains import structure
from qfwalk.chains.matrices import tidy, with_values

_MOST_DENSE_VECTORS = 4
_EXACT = 4e-15


@dataclass(frozen=True)
class Steady:
    """Orthonormal eigenvectors, one a row, and the eigenvalue of each."""

    vectors: np.ndarray | csr_array
    signs: np.ndarray

    @classmethod
    def none(cls, size: int) -> "Steady":
        return cls(np.zeros((0, size)), np.zeros(0))

    def parts(self, vector: np.ndarray) -> np.ndarray:
        """A row for the vector's part with the eigenvalue 1, and one for that with −1."""
        shares = self.vectors @ vector
        return np.array([(shares * (self.signs == sign)) @ self.vectors for sign in (1, -1)])

    def remove_from(self, rows: np.ndarray) -> None:
        for row in rows:
            row -= (self.vectors @ row) @ self.vectors

    def reordered(self, order: np.ndarray) -> "Steady":
        vectors = self.vectors[:, order]
        return Steady(vectors.copy("C") if isinstance(vectors, np.ndarray) else vectors, self.signs)


def steady_modes(discriminant: csr_array, transitions: csr_array) -> Steady:
    """√π on each closed, reversible component, and its twin with signs on a bipartite one.

    Each candidate is tried, and kept only if it is an eigenvector to the last digits.
    """
    from scipy.sparse import vstack

    size, pattern = discriminant.shape[0], with_values(discriminant, np.ones(discriminant.nnz))
    if not discriminant.nnz:
        return Steady.none(size)
    components = structure.strong_components(pattern)
    if np.abs(discriminant.sum(axis=1) - 1).max() < _EXACT:
        weights: np.ndarray | None = 1 / np.bincount(components)[components]
    else:
        weights = structure.detailed_balance(
            tidy(transitions.multiply(pattern)), components
        ).weights
    if weights is None:
        return Steady.none(size)
    roots = np.unique(components, return_index=True)[1]
    depths = structure.hops_from(pattern, roots)
    members = csr_array((np.ones(size), (components, np.arange(size))))
    found = []
    for sign in (1.0, -1.0):
        vector = np.sqrt(weights) * sign**depths
        exact = members @ (discriminant @ vector - sign * vector) ** 2 < _EXACT**2
        found.append(members[np.flatnonzero(exact)] @ diags_array(vector))
    vectors = csr_array(vstack(found))
    signs = np.repeat([1.0, -1.0], [part.shape[0] for part in found])
    return Steady(vectors.toarray() if len(signs) <= _MOST_DENSE_VECTORS else vectors, signs)
