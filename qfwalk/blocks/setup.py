"""Setup: the circuits that prepare a start on the node register."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from qfwalk.blocks.base import Block, Circuit, Encoding, Query
from qfwalk.blocks.nodes import Nodes
from qfwalk.blocks.primitives import each, fixed
from qfwalk.blocks.states import Entries, TableState
from qfwalk.chains.chain import Chain
from qfwalk.chains.states import Everywhere, Start
from qfwalk.synthesis import controlled
from qfwalk.synthesis.bits import set_bits
from qfwalk.synthesis.gates import (
    Controls,
    Gate,
    Qubits,
    Target,
    load_constant,
    work,
)


@dataclass(frozen=True, eq=False, repr=False)
class Setup(Encoding):
    """Prepares a real state of the node register."""

    nodes: Nodes
    circuit: Block
    vector: Callable[[], np.ndarray]

    @property
    def name(self) -> str:
        return "setup"

    @property
    def query(self) -> Query:
        return "setup"

    @property
    def system(self) -> Qubits:
        return self.nodes.qubits

    def decompose(self) -> Iterable[Block]:
        return (self.circuit,)


def _table_setup(nodes: Nodes, support: np.ndarray, amplitudes: np.ndarray) -> Setup:
    def entries() -> Entries:
        codes = nodes.codes(support)
        return 0 * codes, codes, amplitudes

    def vector() -> np.ndarray:
        prepared = state.amplitudes if state.is_rounded else amplitudes
        return np.bincount(support, prepared, nodes.size)

    state = TableState((), nodes.qubits, entries, nodes.precision)
    return Setup(nodes, state, vector)


def _branching_state(nodes: Nodes, start: Start, target: Target) -> list[Gate]:
    """A few basis states of a register too wide for a table: one rotation for each fork."""

    def grow(entries: list[tuple[int, float]], bit: int, forks: Controls) -> list[Gate]:
        if bit < 0:
            return controlled.sign_flip(forks, target) if entries[0][1] < 0 else []
        qubit = nodes.qubits[bit]
        low, high = ([entry for entry in entries if entry[0] >> bit & 1 == b] for b in (0, 1))
        weights = [math.hypot(*(amplitude for _, amplitude in half)) for half in (high, low)]
        gates = controlled.rotation(forks, qubit, 2 * math.atan2(*weights), target)
        for value, half in enumerate((low, high)):
            split = (half[0][0] ^ half[-1][0]).bit_length()
            path = (*forks, (qubit, value))
            for k in set_bits(half[0][0] % 2**bit >> split << split):
                gates += controlled.flip(path, nodes.qubits[k], target)
            gates += grow(half, split - 1, path)
        return gates

    entries = sorted(zip(map(nodes.code, start.nodes), start.amplitudes, strict=True))
    top = (entries[0][0] ^ entries[-1][0]).bit_length()
    return load_constant(nodes.qubits, entries[0][0] >> top << top) + grow(entries, top - 1, ())


def setup_of(nodes: Nodes, start: Start) -> Setup:
    if isinstance(start, Everywhere) and (equal := nodes.equal_state()) is not None:
        return Setup(nodes, equal, lambda: start.vector(nodes.size))
    if len(start.nodes) > 1 and len(nodes.qubits) <= 62:
        return _table_setup(nodes, np.array(start.nodes), np.array(start.amplitudes))
    forks = len(start.nodes) - 1
    circuit = Circuit(
        lambda target: _branching_state(nodes, start, target),
        lambda target: nodes.qubits + work(controlled.work_needed(forks, target)),
    )
    return Setup(nodes, circuit, lambda: start.vector(nodes.size))


def stationary_setup(nodes: Nodes, chain: Chain) -> Setup:
    if (circuit := nodes.stationary_state()) is not None:
        return Setup(nodes, circuit, lambda: np.sqrt(chain.pi))
    chain.require_listable()
    return _table_setup(nodes, np.arange(chain.nodes), np.sqrt(chain.pi))


@dataclass(frozen=True, eq=False, repr=False)
class Extend(Encoding):
    """Adds qubits to the system, all at one value or, with no value, in equal superposition."""

    qubits: Qubits
    value: int | None = None

    @property
    def system(self) -> Qubits:
        return self.qubits

    def decompose(self) -> Iterable[Block]:
        if self.value is None:
            return (each("h", self.qubits),)
        return (fixed(load_constant(self.qubits, self.value)),)
