"""How nodes are written in qubits."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from qfwalk.blocks.base import Block, Series
from qfwalk.blocks.precision import Precision
from qfwalk.blocks.primitives import fixed
from qfwalk.synthesis.gates import (
    Qubit,
    Qubits,
    bits_for,
    register,
)
from qfwalk.synthesis.uniform import uniform_state


class Readout:
    """Qubits whose measured code stands for one of `size` outcomes."""

    detects_errors = False
    """Whether shots whose code stands for no outcome are reported as detected errors."""

    def __init__(self, qubits: Qubits, size: int) -> None:
        self.qubits, self.size = qubits, size

    @property
    def finish(self) -> Block:
        """Gates that run last, before the qubits are measured."""
        return Series()

    def decode(self, codes: np.ndarray) -> np.ndarray:
        """The outcome for each measured code, and −1 for a code that stands for none."""
        return np.where(codes < self.size, codes, -1)


NO_READOUT = Readout((), 1)


class Nodes(Readout):
    """The node register. Here a node's code is its index."""

    precision = Precision()
    """That of the walk on these nodes. Setups and counters for it are made to the same."""
    structure = ""
    """What the walk makes use of in a chain that came as a list of arcs, in words."""
    uses_structure = True
    rule = "A node's code is its label."
    """How to read the codes where no table of them is printed."""

    def __init__(self, size: int, bits: int | None = None) -> None:
        self.choices: dict[str, str | float] = {}
        """What else the walk has chosen, for the output's parameters."""
        super().__init__(register("node", bits or max(bits_for(size), 1)), size)

    def holds(self, node: int) -> bool:
        """Whether the node has a code of its own."""
        return True

    def code(self, node: int) -> int:
        return node

    def codes(self, nodes: Sequence[int] | np.ndarray) -> np.ndarray:
        return np.array([self.code(int(node)) for node in nodes], dtype=np.int64)

    def decode(self, codes: np.ndarray) -> np.ndarray:
        known = self.codes(range(self.size))
        order = np.argsort(known)
        nodes = order[np.minimum(np.searchsorted(known, codes, sorter=order), self.size - 1)]
        return np.where(known[nodes] == codes, nodes, -1)

    def equal_state(self) -> Block | None:
        """A circuit for the equal superposition that needs no table, where the codes allow one."""
        codes_are_indices = type(self).code is Nodes.code
        return fixed(uniform_state(self.qubits, self.size)) if codes_are_indices else None

    def stationary_state(self) -> Block | None:
        """A circuit for √π that needs no table, where the family has one."""
        return None


class RelabelledNodes(Nodes):
    """Codes chosen to make the walk small. They are worked out only when gates are wanted."""

    def __init__(self, size: int, choose: Callable[[], np.ndarray]) -> None:
        super().__init__(size)
        self._choose = choose

    @cached_property
    def _table(self) -> np.ndarray:
        return self._choose()

    def code(self, node: int) -> int:
        return int(self._table[node])

    def codes(self, nodes: Sequence[int] | np.ndarray) -> np.ndarray:
        return np.asarray(self._table[np.asarray(nodes, dtype=np.int64)], dtype=np.int64)


class GradedNodes(Nodes):
    """The nodes of a family in which a node's degree follows from its code, with no table."""

    @abstractmethod
    def by_degree(self, qubit: Qubit, angle: Callable[[int], float]) -> Block:
        """RY(angle(degree)) on the qubit."""
