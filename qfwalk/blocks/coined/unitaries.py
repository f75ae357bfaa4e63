"""Blocks that turn the coin register, with one circuit for each kind of node."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from qfwalk.blocks.base import Block, Circuit
from qfwalk.blocks.primitives import HOLD, Phase, Primitive, each
from qfwalk.chains.coined.arcs import Site
from qfwalk.chains.coined.coins import Coins
from qfwalk.synthesis import controlled, unitaries
from qfwalk.synthesis.fourier import inverse_fourier
from qfwalk.synthesis.gates import Gate, Qubits, Target, work
from qfwalk.synthesis.unitaries import Case

_QUICKLY_MADE_ENTRIES = 4000


class Kind(NamedTuple):
    """Nodes that need the same gates."""

    row: int
    """What the selecting qubits hold at such a node."""
    site: Site
    codes: np.ndarray
    """What the coin register holds for each of its coin states."""


@dataclass(frozen=True)
class Kinds:
    coin: Qubits
    members: Sequence[Kind]
    selector: Qubits = ()
    within: Callable[[Block], Block] = lambda body: body
    """Writes the node's kind into the selector, runs a block, and clears the selector."""

    def cases(self, value: Callable[[Site], np.ndarray]) -> list[Case]:
        return [Case(kind.row, kind.codes, value(kind.site)) for kind in self.members]

    def prepare(self, state: Callable[[Site], np.ndarray]) -> Block:
        """Takes the coin register from 0 to each kind's state."""

        def build(target: Target) -> list[Gate]:
            return unitaries.prepare(self.selector, self.coin, self.cases(state), target)

        quick = sum(kind.site.degree for kind in self.members) <= _QUICKLY_MADE_ENTRIES
        return Circuit(build, lambda _: None if quick else self.selector + self.coin + work(1))

    def apply(self, matrix: Callable[[Site], np.ndarray]) -> Block:
        return _Unitaries((), self, matrix)

    def toss(self, coins: Coins) -> Block:
        """The coin of each kind. A named coin on whole qubits has a circuit of its own."""
        first = self.members[0]
        if len(coins.options) == 1:
            (coin,) = coins.options
            whole = np.array_equal(first.codes, np.arange(2 ** len(self.coin)))
            if coin.name == "identity" and coin.sign < 0:
                return Phase(())
            if coin.name == "identity":
                return each("h", ())
            if whole and len(self.members) == 1 and coin.sign > 0:
                if coin.name == "hadamard":
                    return each("h", self.coin)
                if coin.name == "fourier":
                    return Circuit(lambda t: inverse_fourier(self.coin, t)).inverse
        return self.apply(coins.matrix)


@dataclass(frozen=True, eq=False, repr=False)
class _Unitaries(Primitive):
    kinds: Kinds
    matrix: Callable[[Site], np.ndarray]

    def declared_qubits(self, target: Target) -> Qubits | None:
        kinds = self.kinds
        if sum(kind.site.degree**2 for kind in kinds.members) <= _QUICKLY_MADE_ENTRIES:
            return None
        tested = kinds.coin + tuple(qubit for qubit, _ in self.controls)
        scratch = work(max(controlled.work_needed(len(tested), target), 1))
        return (*kinds.selector, *tested, HOLD, *scratch)

    def synthesise(self, target: Target) -> list[Gate]:
        def build() -> list[Gate]:
            selector, coin, cases = kinds.selector, kinds.coin, kinds.cases(self.matrix)
            return unitaries.apply_unitaries(selector, coin, cases, self.controls, HOLD, target)

        kinds = self.kinds
        return self.remembered(("raw", target), build)

    def _inverse(self) -> Block:
        return replace(self, matrix=lambda site: self.matrix(site).conj().T)
