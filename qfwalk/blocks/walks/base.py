"""What every walk is (Apers, Gilyén and Jeffery, Definition 5)."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cached_property

from scipy.sparse import csr_array

from qfwalk.blocks.base import Block, Conjugate, Named, SelfInverse, series
from qfwalk.blocks.nodes import Nodes
from qfwalk.blocks.primitives import Reflection
from qfwalk.chains import transitions
from qfwalk.chains.chain import Chain
from qfwalk.synthesis.gates import Qubits


class Walk(ABC):
    """U = V†SV, whose block on zero flags is a discriminant D. The shift S is its own inverse."""

    nodes: Nodes
    flags: Qubits
    encoding: str

    @property
    def system(self) -> Qubits:
        return self.nodes.qubits

    @abstractmethod
    def coin_circuit(self) -> Block:
        """V with no name and no query of its own, so that another walk can build on it."""

    @abstractmethod
    def shift_circuit(self) -> Block:
        """S, likewise."""

    @cached_property
    def coin(self) -> Block:
        return self.coin_circuit()

    @cached_property
    def shift(self) -> Block:
        return self.shift_circuit()

    @cached_property
    def step(self) -> Block:
        """U."""
        return SelfInverse("walk_step", Conjugate(self.coin, self.shift))

    @cached_property
    def reflection(self) -> Block:
        return Reflection((), self.flags)

    @cached_property
    def iterate(self) -> Block:
        """W = (2Π − I)U."""
        return series(self.step, self.reflection)


@dataclass(frozen=True, eq=False, repr=False)
class Coin(Named):
    """The V of a chain's walk, which an engine can apply without reading its gates."""

    walk: "LeafWalk" = field(kw_only=True)


@dataclass(frozen=True, eq=False, repr=False)
class Shift(SelfInverse):
    """The S of a chain's walk, which reverses each arc."""

    walk: "LeafWalk" = field(kw_only=True)


class LeafWalk(Walk):
    """The walk of one chain. Each V or V† is one Update, and leaves the node as it is."""

    chain: Chain

    @cached_property
    def coin(self) -> Block:
        return Coin("coin", self.coin_circuit(), "update", walk=self)

    @cached_property
    def shift(self) -> Block:
        return Shift("shift", self.shift_circuit(), walk=self)

    def matrix(self) -> csr_array:
        """The transition matrix that the gates implement, for engines."""
        return self.chain.matrix

    def discriminant(self) -> csr_array:
        matrix = self.matrix()
        exact = matrix is self.chain.matrix
        return self.chain.discriminant if exact else transitions.discriminant(matrix)
