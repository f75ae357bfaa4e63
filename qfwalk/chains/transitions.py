"""The four ways from a weighted graph to a transition matrix."""

from typing import Literal

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array

from qfwalk.chains.matrices import tidy, with_values
from qfwalk.support.errors import QfwalkError

WalkKind = Literal["simple", "lazy", "bounded", "max-entropy"]

_DENSE_NODES = 1500
_PERRON_TOLERANCE = 1e-12
_PERRON_SWEEPS = 20_000


def simple(graph: csr_array) -> csr_array:
    degrees = np.diff(graph.indptr)
    # Scaling by the row's largest weight keeps the sum of huge weights finite.
    values = graph.data / np.repeat(np.maximum.reduceat(graph.data, graph.indptr[:-1]), degrees)
    values /= np.repeat(np.add.reduceat(values, graph.indptr[:-1]), degrees)
    return with_values(graph, values)


def lazy(matrix: csr_array) -> csr_array:
    return tidy((matrix + eye_array(matrix.shape[0], format="csr")) / 2)


def bounded(graph: csr_array) -> csr_array:
    """Apers and Sarlette, Eq. 9, with the largest weighted degree for d."""
    graph = graph / graph.data.max()
    moves = graph / (2 * graph.sum(axis=1).max())
    return tidy(moves + diags_array(1 - moves.sum(axis=1)))


def max_entropy(graph: csr_array) -> csr_array:
    return simple(with_values(graph, graph.data * perron_vector(graph)[graph.indices]))


def perron_vector(graph: csr_array) -> np.ndarray:
    """The top eigenvector of a connected undirected graph, accurate in every entry."""
    from scipy.sparse.linalg import ArpackError, eigsh

    graph = graph / graph.data.max()
    size = graph.shape[0]
    if size <= _DENSE_NODES:
        vector = np.linalg.eigh(graph.toarray())[1][:, -1]
    else:
        try:
            vector = eigsh(graph, 1, which="LA", v0=np.ones(size), ncv=60, maxiter=300)[1][:, 0]
        except ArpackError:
            vector = np.ones(size)
    # An eigensolver leaves noise in the tiny entries; sweeps of positive terms repair them.
    vector = np.maximum(np.abs(vector), 1e-30)
    for _ in range(min(_PERRON_SWEEPS, 2 * 10**9 // graph.nnz + 1)):
        image = graph @ vector
        growth = image / vector
        if growth.max() - growth.min() <= _PERRON_TOLERANCE * growth.max():
            return vector
        vector = vector / 4 + 0.75 * image / (vector @ image / (vector @ vector))
        if vector.min() < 1e-150:
            break
    raise QfwalkError(
        "The top eigenvector of this graph, which the maximal-entropy walk and the adjacency "
        "Hamiltonian need, did not converge. Use --walk simple or --hamiltonian edge."
    )


def discriminant(matrix: csr_array) -> csr_array:
    """D = sqrt(P ∘ Pᵀ). Roots come first, so tiny probabilities do not underflow."""
    roots = with_values(matrix, np.sqrt(matrix.data))
    return tidy(roots.multiply(roots.T))
