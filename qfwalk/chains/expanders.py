"""What a graph's vertex expansion says about how fast its walk mixes."""

import numpy as np
from scipy.sparse import csr_array

from qfwalk.chains.chain import Chain
from qfwalk.chains.families import Family

_LARGEST_TREE = 2**15


def least_laplacian_gap(size: int, expansion: float) -> float:
    """A lower bound on the Laplacian's gap, for every graph of this size and vertex expansion.

    Rank the nodes by an eigenvector, on the side of at most half of them. The first k have ⌈Υk⌉
    more neighbours, and the energy is least if those come next in rank. That is a tree, whose
    lowest Dirichlet eigenvalue is the bound. For large graphs it tends to that of Alon,
    "Eigenvalues and expanders".
    """
    alon, half = expansion**2 / (4 + 2 * expansion**2), size // 2
    if not 2 <= half <= _LARGEST_TREE:
        return alon
    from scipy.sparse.linalg import eigsh

    ranks = np.arange(1, half + 1)
    reach = ranks + np.maximum(np.ceil(expansion * ranks - 1e-9), 1).astype(int)
    children = np.arange(1, reach[-1])
    edges, parents = np.tile(children - 1, 2), np.searchsorted(reach, children + 1)
    signs = np.repeat([1.0, -1.0], len(children))
    incidence = csr_array((signs, (edges, np.concatenate([parents, children]))))[:, :half]
    lowest = eigsh((incidence.T @ incidence).tocsc(), 1, sigma=0, v0=np.ones(half))[0][0]
    return max(alon, float(f"{lowest:.9g}"))


def weighted_degree(chain: Chain) -> float:
    """d in units of the lightest edge, since that edge sets how slowly the walk can cross a cut."""
    if isinstance(chain.source, Family):
        return chain.degree_bound
    return float(chain.source.sum(axis=1).max() / chain.source.data.min())
