"""An in-place shift along the edges of a graph, with no scratch qubits.

The edges are coloured so that each colour is a matching. One multiplexed flip a bit then moves the
two ends of every edge to complementary codes, where crossing the edge is a single X.
"""

import math

import numpy as np
from scipy.sparse import coo_array

from qfwalk.synthesis import parity
from qfwalk.synthesis.clifford_t import with_exact_turns
from qfwalk.synthesis.gates import Gate, Qubits, Target, on
from qfwalk.synthesis.multiplexers import multiplexer


class Alignment:
    """The circuit after which the two ends of each edge differ in node bit 0 alone."""

    def __init__(
        self, node: Qubits, colour: Qubits, left: np.ndarray, right: np.ndarray, colours: np.ndarray
    ) -> None:
        self.node, self.controls = node, node + colour
        self.stages: list[parity.Terms] = []
        if not len(left):
            return
        ends = np.stack([left, right]).astype(np.int64) | colours << len(node)
        signs = np.zeros(len(left), dtype=np.int64)
        for bit in range(len(node)):
            patterns, group = np.unique(ends & ~(1 << bit), return_inverse=True)
            group = group.reshape(ends.shape)
            flips = _solve_parities(len(patterns), group, ~(ends[0] ^ ends[1]) >> bit & 1)
            self.stages.append(parity.fit(patterns, math.pi * flips))
            # RY(π) takes |1⟩ to −|0⟩.
            signs ^= np.bitwise_xor.reduce(flips[group] & ends >> bit & 1)
            ends ^= flips[group] << bit
        # Conjugating X by RY(π) negates it, which cancels the signs gathered above.
        self.stages.append(parity.fit(np.where(ends[0] & 1, ends[1], ends[0]), math.pi * signs))

    def gates(self, target: Target) -> list[Gate]:
        gates = []
        for qubit, terms in zip(self.node, self.stages, strict=False):
            gates += multiplexer(self.controls, qubit, terms, target)
        if self.stages:
            gates += [on("cx", self.node[0], qubit) for qubit in self.node[1:]]
            gates += multiplexer(self.controls, self.node[0], self.stages[-1], target)
        return with_exact_turns(gates) if target == "toffoli" else gates


def _solve_parities(size: int, pairs: np.ndarray, parities: np.ndarray) -> np.ndarray:
    """Bits with f[a] ⊕ f[b] = parity for each pair. Two matchings form even cycles, so some do."""
    from scipy.sparse.csgraph import connected_components

    sources = np.concatenate([2 * pairs[0], 2 * pairs[0] + 1])
    targets = np.concatenate([2 * pairs[1] + parities, 2 * pairs[1] + 1 - parities])
    links = coo_array((np.ones(len(sources)), (sources, targets)), shape=(2 * size, 2 * size))
    component = connected_components(links, directed=False)[1]
    return np.asarray(component[::2] > component[1::2], dtype=np.int64)
