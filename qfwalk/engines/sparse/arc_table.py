"""The arcs on which Szegedy's walk moves, listed for states with one amplitude an arc."""

import numpy as np
from scipy.sparse import csr_array

from qfwalk.chains.matrices import rows_of, with_values
from qfwalk.support.memory import require_memory


class Arcs:
    """The arcs of a chain and their reverses, in the order of the nodes that they leave."""

    def __init__(self, transitions: csr_array, cure: str) -> None:
        require_memory(120 * transitions.nnz, "A state with one amplitude an arc", cure)
        both = csr_array(transitions + 1j * transitions.T)
        both.sort_indices()
        places = csr_array(with_values(both, np.arange(both.nnz)).T)
        places.sort_indices()
        self.bounds, self.starts = both.indptr, both.indptr[:-1]
        self.tails, self.roots, self.reverse = rows_of(both), np.sqrt(both.data.real), places.data

    def spread(self, flat: np.ndarray) -> np.ndarray:
        """V: each node's amplitude, shared out over its arcs."""
        spread = flat.take(self.tails, axis=-1)
        spread *= self.roots
        return spread

    def step(self, sites: np.ndarray) -> None:
        """U, in place."""
        flat, rest = sites[..., : len(self.starts)], sites[..., len(self.starts) :]
        rest += self.spread(flat)
        moved = rest.take(self.reverse, axis=-1)
        flat[...] = np.add.reduceat(moved * self.roots, self.starts, axis=-1)
        np.subtract(moved, self.spread(flat), out=rest)
