"""Walks of any chain, from tables, with few CX."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, triu

from qfwalk.blocks.base import Block, Circuit, Conjugate
from qfwalk.blocks.nodes import Nodes, RelabelledNodes
from qfwalk.blocks.primitives import Flip, xoring
from qfwalk.blocks.walks.base import LeafWalk
from qfwalk.chains.chain import Chain
from qfwalk.chains.matrices import rows_of, with_values
from qfwalk.synthesis.colouring import colour_edges
from qfwalk.synthesis.gates import bits_for, register, zeros
from qfwalk.synthesis.labelling import clustered_codes
from qfwalk.synthesis.matchings import Alignment
from qfwalk.synthesis.state_trees import FittedTree


def support(chain: Chain) -> csr_array:
    """The arcs that a shift can reach: each arc of the chain, and its reverse."""
    pattern = with_values(chain.matrix, np.ones(chain.matrix.nnz, dtype=bool))
    return pattern if chain.family else csr_array(pattern + pattern.T)


class _TableWalk(LeafWalk):
    def _slots(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """What the coin register holds for each arc."""
        raise NotImplementedError

    @cached_property
    def _tree(self) -> FittedTree:
        matrix, codes = self.chain.matrix, self.nodes.codes(range(self.chain.nodes))
        rows = rows_of(matrix)
        slots = self._slots(rows, matrix.indices)
        return FittedTree(self.system, self.flags, codes[rows], slots, np.sqrt(matrix.data))

    def coin_circuit(self) -> Block:
        return Circuit(lambda target: self._tree.gates(target), lambda _: self.system + self.flags)


class SwapWalk(_TableWalk):
    """|x⟩|y⟩ with a SWAP shift, stored as |x⟩|x ⊕ y⟩, where the SWAP is one CX a bit."""

    encoding = "swap"

    def __init__(self, chain: Chain, *, relabel: bool = True) -> None:
        self.chain = chain
        self.nodes = RelabelledNodes(chain.nodes, self._codes) if relabel else Nodes(chain.nodes)
        self.flags = register("coin", len(self.nodes.qubits))

    def _codes(self) -> np.ndarray:
        matrix = self.chain.matrix
        moves = len(np.unique(rows_of(matrix) ^ matrix.indices))
        # Few distinct moves mean that the given order has structure, which is worth more.
        if moves <= np.diff(matrix.indptr).max() + len(self.flags):
            return np.arange(self.chain.nodes)
        return clustered_codes(matrix)

    def _slots(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        codes = self.nodes.codes(range(self.chain.nodes))
        return np.asarray(codes[rows] ^ codes[columns])

    def shift_circuit(self) -> Block:
        return xoring(self.flags, self.system)


class IndexWalk(_TableWalk):
    """|x⟩|edge colour⟩, with one more coin qubit that says "stay" if the chain has loops."""

    encoding = "index"

    def __init__(self, chain: Chain) -> None:
        self.chain, self.nodes = chain, Nodes(chain.nodes)
        loops = chain.matrix.diagonal() > 0
        degree = int((np.diff(support(chain).indptr) - loops).max())
        self.colour_bits = bits_for(degree + 1 if degree > 1 else 2)
        self.flags = register("coin", self.colour_bits + int(loops.any()))

    @cached_property
    def _edges(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        edges = triu(support(self.chain), k=1).tocoo()
        return edges.row, edges.col, colour_edges(self.chain.nodes, edges.row, edges.col)

    def _slots(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        left, right, colours = self._edges
        table = csr_array((colours, (left, right)), shape=self.chain.matrix.shape)
        slots = table[np.minimum(rows, columns), np.maximum(rows, columns)]
        return np.where(rows == columns, 2**self.colour_bits, slots)

    @cached_property
    def _alignment(self) -> Alignment:
        return Alignment(self.system, self.flags[: self.colour_bits], *self._edges)

    def shift_circuit(self) -> Block:
        align = Circuit(lambda t: self._alignment.gates(t), lambda _: self.system + self.flags)
        return Conjugate(align, Flip(zeros(self.flags[self.colour_bits :]), self.system[0]))
