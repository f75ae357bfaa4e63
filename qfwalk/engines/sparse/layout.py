"""A sparse matrix laid out in memory for the compiled kernels."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from qfwalk.chains.matrices import rows_of
from qfwalk.engines.sparse.slices import TILE

_SHORTEST_MEAN_RUN = 12
_FEWEST_REORDERED_NODES = 2**15
_CACHE_FRIENDLY_JUMP = 64


def unsigned(indices: np.ndarray) -> np.ndarray:
    return indices.view(np.uint32) if indices.dtype == np.int32 else indices.astype(np.uint32)


class Layout:
    """A symmetric matrix as the kernels read it. Row k is that of the node `order[k]`."""

    def __init__(self, matrix: csr_array, order: np.ndarray | None = None) -> None:
        self.matrix, self.order = matrix, order
        lengths = np.diff(matrix.indptr)
        uniform = matrix.nnz and not np.ptp(lengths) and not np.ptp(matrix.data)
        self.degree = int(lengths[0]) if uniform else 0
        """The length of every row, if all entries are equal too; else 0."""

    @cached_property
    def runs(self) -> np.ndarray:
        """The ends of stretches in which each row is the one before it, moved along by one.

        A lattice has long ones, whose arcs need no indices. Empty where they are too short to pay.
        """
        matrix, size = self.matrix, self.matrix.shape[0]
        lengths, columns = np.diff(matrix.indptr), matrix.indices
        begins = np.ones(size + 1, dtype=bool)
        if matrix.nnz:
            firsts = columns[np.minimum(matrix.indptr[:-1], matrix.nnz - 1)]
            begins[1:-1] = (np.diff(lengths) != 0) | (np.diff(firsts) != 1)
        if begins.sum() * _SHORTEST_MEAN_RUN <= size:
            for first in range(0, size, 64 * TILE):  # in pieces, to take little memory
                top = max(first - 1, 0)
                piece = matrix[top : first + 64 * TILE]
                rows = rows_of(piece)[piece.indptr[1] :]
                arcs = np.arange(piece.indptr[1], piece.nnz)
                above = arcs - lengths[top + rows - 1]
                differs = piece.indices[arcs] != piece.indices[above] + 1
                begins[top + rows[differs | (piece.data[arcs] != piece.data[above])]] = True
        if begins.sum() * _SHORTEST_MEAN_RUN > size:
            return np.zeros(0, dtype=np.uint32)
        begins[::TILE] = True
        return np.flatnonzero(begins).astype(np.uint32)

    @cached_property
    def cache_friendly(self) -> "Layout":
        """With the nodes in breadth-first order, where the given one jumps about in memory."""
        matrix = self.matrix
        if matrix.shape[0] < _FEWEST_REORDERED_NODES or not matrix.nnz:
            return self
        firsts = matrix.indices[np.minimum(matrix.indptr[:-1], matrix.nnz - 1)]
        if np.median(np.abs(np.diff(firsts))) < _CACHE_FRIENDLY_JUMP:
            return self
        from scipy.sparse.csgraph import reverse_cuthill_mckee

        order = reverse_cuthill_mckee(matrix, symmetric_mode=True)
        return Layout(csr_array(matrix[order][:, order]), order)
