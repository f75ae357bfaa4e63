"""The product of two walks: both take a step at once."""

from functools import cached_property

import numpy as np

from qfwalk.blocks.base import Block, Named, SelfInverse, series
from qfwalk.blocks.nodes import Nodes, Readout
from qfwalk.blocks.setup import Setup
from qfwalk.blocks.walks.base import Walk


class PairNodes(Nodes):
    """Two readouts as one. The outcome (x, y) has the number x·second.size + y."""

    def __init__(self, first: Readout, second: Readout) -> None:
        self.first, self.second, self.qubits = first, second, first.qubits + second.qubits

    @property
    def size(self) -> int:  # type: ignore[override]
        return self.first.size * self.second.size

    def split(self, outcome: int) -> tuple[int, int]:
        return divmod(outcome, self.second.size)

    def decode(self, codes: np.ndarray) -> np.ndarray:
        span, whole = 2 ** len(self.first.qubits), codes.astype(object)
        first, second = self.first.decode(whole % span), self.second.decode(whole // span)
        valid = (first >= 0) & (second >= 0)
        return np.where(valid, first * self.second.size + second, -1).astype(np.int64)


class PairWalk(Walk):
    """Its discriminant is D₁ ⊗ D₂, so its gap is the smaller one. The two share no register."""

    def __init__(self, first: Walk, second: Walk) -> None:
        self.first, self.second, self.encoding = first, second, first.encoding
        self.nodes = self.pairs = PairNodes(first.nodes, second.nodes)
        self.flags = first.flags + second.flags

    def coin_circuit(self) -> Block:
        return series(self.first.coin_circuit(), self.second.coin_circuit())

    def shift_circuit(self) -> Block:
        return series(self.first.shift_circuit(), self.second.shift_circuit())

    @cached_property
    def coin(self) -> Block:
        """One Update for the two."""
        return Named("coin", self.coin_circuit(), "update")

    @cached_property
    def shift(self) -> Block:
        return SelfInverse("shift", self.shift_circuit())

    def setup_of(self, first: Setup, second: Setup) -> Setup:
        circuit = series(first.circuit, second.circuit)
        return Setup(self.nodes, circuit, lambda: np.kron(first.vector(), second.vector()))
