"""The Metropolis walk of an Ising model, with a table of acceptances for each spin.

It acts on |spins⟩|move⟩|accept⟩, after Lemieux et al., "Efficient quantum walk circuits for
Metropolis-Hastings algorithm". The coin picks a spin, and turns `accept` by RY(2·arcsin √a) for the
chance a that its flip is accepted. The shift flips it where `accept` is 1.
"""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Self

import numpy as np

from qfwalk.blocks.base import Block, Circuit, series
from qfwalk.blocks.nodes import Nodes
from qfwalk.blocks.primitives import Involution
from qfwalk.blocks.uniform import uniform
from qfwalk.blocks.walks.base import LeafWalk
from qfwalk.chains.chain import Chain
from qfwalk.chains.ising import Ising
from qfwalk.synthesis import parity
from qfwalk.synthesis.branching import flip_indexed, unary_iteration
from qfwalk.synthesis.gates import Gate, Qubit, Qubits, Target, bits_for, register
from qfwalk.synthesis.multiplexers import multiplexer

ACCEPT = Qubit("accept", 0)


def move_register(model: Ising) -> Qubits:
    return register("coin", bits_for(model.spins))


@dataclass(eq=False, repr=False)
class MetropolisWalk(LeafWalk):
    """A spin's acceptance is a table over its neighbours, which doubles with each.

    With a `first_beta`, `at` gives walks from that β up that all have this walk's gate counts.
    """

    chain: Chain
    model: Ising
    first_beta: float | None = field(default=None, kw_only=True)
    encoding = "index"

    def __post_init__(self) -> None:
        self.nodes, self.move = Nodes(self.model.size), move_register(self.model)
        self.flags = (*self.move, ACCEPT)
        self.nodes.choices = {"acceptance": "tables"}

    def at(self, beta: float) -> Self:
        model = self.model.at(beta)
        chain = Chain(self.chain.name, model, self.chain.labels, is_graph=False)
        return replace(self, chain=chain, model=model)

    def acceptance(self, spin: int, bits: list[np.ndarray]) -> np.ndarray:
        """As the gates have it."""
        return self.model.acceptance(spin, bits)

    def _weigh(self, spin: int, flag: Qubit | None, target: Target) -> list[Gate]:
        near = self.model.neighbourhood(spin)
        values = np.arange(2 ** len(near))
        chance = self.acceptance(spin, [values >> k & 1 for k in range(len(near))])
        angles = 2 * np.arcsin(np.sqrt(chance))
        controls = tuple(self.system[k] for k in near)
        if flag:
            controls, angles = (*controls, flag), np.concatenate([0 * angles, angles])
        if self.first_beta is None:
            terms = parity.fit(np.arange(len(angles)), angles)
        else:
            terms = parity.dense_terms(angles)
        return multiplexer(controls, ACCEPT, terms, target)

    def _tables(self, target: Target) -> list[Gate]:
        body = partial(self._weigh, target=target)
        return unary_iteration(self.move, self.model.spins, body, None)

    def _table_qubits(self, target: Target) -> Qubits:
        idle = unary_iteration(self.move, self.model.spins, lambda *_: [], None)
        return (*self.system, *self.flags, *{qubit for gate in idle for qubit in gate.qubits})

    def _weighing(self) -> Block:
        return Circuit(self._tables, self._table_qubits)

    def coin_circuit(self) -> Block:
        return series(uniform(self.move, self.model.spins), self._weighing())

    def _flip(self, control: Qubit | None, target: Target) -> list[Gate]:
        return flip_indexed(self.move, self.system, target, control)

    def shift_circuit(self) -> Block:
        return Involution(((ACCEPT, 1),), self._flip)
