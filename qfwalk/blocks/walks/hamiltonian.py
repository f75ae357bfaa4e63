"""A walk whose discriminant is a graph's Hamiltonian, but for a scale and a shift."""

import math

import numpy as np

from qfwalk.blocks.base import Block, Circuit, Series
from qfwalk.blocks.nodes import GradedNodes
from qfwalk.blocks.oracles import Check
from qfwalk.blocks.primitives import Flip, Phase, Rotation
from qfwalk.blocks.walks.base import Walk
from qfwalk.blocks.walks.wrappers import Wrapper
from qfwalk.chains.hamiltonians import Hopping
from qfwalk.synthesis.gates import Controls, Gate, Qubit, Qubits, Target, zeros
from qfwalk.synthesis.multiplexers import fitted_turn


def _leaving(share: np.ndarray | float) -> np.ndarray:
    """The angle of the RY that leaves this probability on 0."""
    return np.asarray(2 * np.arccos(np.sqrt(np.minimum(share, 1))))


class HamiltonianWalk(Wrapper):
    """H = −(`scale`·D + `offset`), where H is −γA or γL, less the projector on the marked nodes.

    The coin picks a term. On the graph's, the shift is the inner one; on the projector's it is
    Check, since the projector is (1 − sign)/2. `hopping` says what share of each node's amplitude
    moves. The rest stays for the Laplacian, and for A is turned into a state that has no overlap.
    """

    def __init__(self, inner: Walk, hopping: Hopping, gamma: float, check: Check | None) -> None:
        self.hopping, self.check = hopping, check
        self.sign = math.copysign(1, gamma)
        rate = abs(gamma) * hopping.bound
        self.graph_share = rate / (rate + 0.5) if check else 1.0
        self.scale = self.sign * (rate + 0.5 * bool(check))
        self.offset = 0.5 * bool(check) - gamma * hopping.bound * hopping.laplacian
        self._term: Qubits = (Qubit("term", 0),) if check else ()
        self._rest: Qubits = () if hopping.even else (Qubit("rest", 0),)
        self._void = (Qubit("void", 0),) if self._rest and not hopping.laplacian else ()
        super().__init__(inner, self._term + self._rest + self._void)

    def _hold_back(self, qubit: Qubit) -> Block:
        nodes, hopping = self.nodes, self.hopping
        if isinstance(nodes, GradedNodes) and hopping.by_degree:
            return nodes.by_degree(qubit, lambda degree: float(_leaving(degree / hopping.bound)))

        def table(target: Target) -> list[Gate]:
            codes = nodes.codes(range(nodes.size))
            return fitted_turn(nodes.qubits, qubit, codes, _leaving(hopping.shares()), target)

        return Circuit(table, lambda target: (*nodes.qubits, qubit))

    def coin_circuit(self) -> Block:
        pick = [Rotation((), qubit, float(_leaving(self.graph_share))) for qubit in self._term]
        return Series([*pick, *map(self._hold_back, self._rest), self.inner.coin])

    def shift_circuit(self) -> Block:
        on_graph = zeros(self._term)
        parts = [self.inner.shift.controlled(on_graph + zeros(self._rest))]
        parts += [Flip((*on_graph, (self._rest[0], 1)), qubit) for qubit in self._void]
        if self.check:
            on_marks: Controls = ((self._term[0], 1),)
            parts.append(self.check.sign.controlled(on_marks))
            parts += [Phase(on_marks)] if self.sign > 0 else []
        return Series(parts)
