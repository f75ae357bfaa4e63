"""Small operations on sparse matrices."""

import numpy as np
from scipy.sparse import csr_array, diags_array


def rows_of(matrix: csr_array) -> np.ndarray:
    """The row of each stored entry."""
    return np.repeat(np.arange(matrix.shape[0], dtype=np.int32), np.diff(matrix.indptr))


def with_values(matrix: csr_array, values: np.ndarray) -> csr_array:
    return csr_array((values, matrix.indices, matrix.indptr), shape=matrix.shape)


def tidy(matrix: csr_array) -> csr_array:
    matrix = csr_array(matrix)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def beside_reverses(matrix: csr_array) -> csr_array:
    """M_xy + i·M_yx, which has an entry for each arc and for each arc's reverse."""
    return csr_array(matrix + 1j * matrix.T).sorted_indices()


def is_symmetric(matrix: csr_array) -> bool:
    return bool((matrix != matrix.T).nnz == 0)


def off_diagonal(matrix: csr_array) -> csr_array:
    return tidy(matrix - diags_array(matrix.diagonal()))
