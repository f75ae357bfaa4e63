"""Codes for the columns of a sparse table, chosen so that each row's codes share long prefixes."""

import numpy as np
from scipy.sparse import csr_array, triu

_LONGEST_COMPARED_ROW = 64


def clustered_codes(table: csr_array) -> np.ndarray:
    """Pair the columns that share most rows, then pair the pairs, and so on: one bit a round."""
    groups = np.arange(table.shape[1])
    codes = np.zeros(table.shape[1], dtype=np.int64)
    bit = 0
    while groups.max() > 0:
        incidence = csr_array((np.ones(table.nnz), groups[table.indices], table.indptr.copy()))
        incidence.resize((table.shape[0], groups.max() + 1))
        incidence.sum_duplicates()
        incidence.data[:] = 1
        places = np.argsort(_paired_order(incidence))[groups]
        codes |= (places & 1) << bit
        groups, bit = places >> 1, bit + 1
    return codes


def _paired_order(incidence: csr_array) -> list[int]:
    # A hub's row would cost its length squared, and says little about any one pair.
    incidence = incidence[np.diff(incidence.indptr) <= _LONGEST_COMPARED_ROW]
    shared = triu(incidence.T @ incidence, k=1).tocoo()
    sizes = incidence.sum(axis=0)
    best_first = np.lexsort((sizes[shared.row] + sizes[shared.col], -shared.data))
    free = [True] * incidence.shape[1]
    order = []
    for a, b in zip(shared.row[best_first].tolist(), shared.col[best_first].tolist(), strict=True):
        if free[a] and free[b]:
            free[a] = free[b] = False
            order += [a, b]
    return order + [column for column, unpaired in enumerate(free) if unpaired]
