"""Check: the only way in which an algorithm meets the marked set."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qfwalk.blocks.base import Block, Conjugate, Named, series
from qfwalk.blocks.nodes import Nodes
from qfwalk.blocks.primitives import HOLD, Flip, Phase, Primitive, each
from qfwalk.synthesis import controlled
from qfwalk.synthesis.gates import (
    Controls,
    Gate,
    Qubit,
    Qubits,
    Target,
    around,
    equals,
    work,
    zeros,
)
from qfwalk.synthesis.multiplexers import fitted_turn


class Check:
    """The marked set. `members` is for engines and for confirming a measured node."""

    def __init__(self, nodes: Nodes, sign: Block, members: Callable[[], Sequence[int]]) -> None:
        self.nodes, self._members = nodes, members
        self.sign: Block = Sign(self, sign)
        """`sign` is −1 on marked nodes; each run of it, controlled or not, is one query."""

    @cached_property
    def mask(self) -> np.ndarray:
        mask = np.zeros(self.nodes.size, dtype=bool)
        mask[list(self._members())] = True
        return mask

    def flip(self, qubit: Qubit, controls: Controls = ()) -> Block:
        return Conjugate(each("h", (qubit,)), self.sign.controlled((*controls, (qubit, 1))))


@dataclass(frozen=True, eq=False, repr=False)
class Sign(Block):
    """A Check's circuit, which an engine can apply without reading its gates."""

    check: Check
    circuit: Block
    controls: Controls = ()

    def decompose(self) -> Iterable[Block]:
        return (self.circuit,)

    def _controlled(self, controls: Controls) -> Block:
        return Sign(self.check, self.circuit.controlled(controls), controls + self.controls)

    def _inverse(self) -> Block:
        return self


def _cubes(codes: Iterable[int], width: int) -> list[tuple[int, int]]:
    """Disjoint subcubes, as (value, free bits), that cover the codes."""
    cubes = {(code, 0) for code in codes}
    for bit in (1 << k for k in range(width)):
        merged = {(v, free) for v, free in cubes if not v & bit and (v | bit, free) in cubes}
        cubes -= merged | {(value | bit, free) for value, free in merged}
        cubes |= {(value, free | bit) for value, free in merged}
    return sorted(cubes)


@dataclass(frozen=True, eq=False, repr=False)
class _Listed(Primitive):
    nodes: Nodes
    members: tuple[int, ...]

    def _tabled(self, target: Target) -> bool:
        """A test costs about 6 CX a qubit; a table about 2 a node, whatever is marked."""
        width = len(self.nodes.qubits) + len(self.controls)
        return target == "cx" and 6 * width * len(self.members) > 2 * self.nodes.size + 12 * width

    def declared_qubits(self, target: Target) -> Qubits:
        qubits = self.nodes.qubits + tuple(qubit for qubit, _ in self.controls)
        if self._tabled(target):
            return (*qubits, HOLD, *work(1))
        return qubits + work(controlled.work_needed(len(qubits), target))

    def synthesise(self, target: Target) -> list[Gate]:
        qubits = self.nodes.qubits
        tests = []
        for value, free in _cubes(map(self.nodes.code, self.members), len(qubits)):
            cube = tuple(test for k, test in enumerate(equals(qubits, value)) if not free >> k & 1)
            tests += controlled.sign_flip(self.controls + cube, target)
        if not self._tabled(target):
            return tests
        # RY(2π) is −1, whatever qubit it turns.
        codes = self.nodes.codes(range(self.nodes.size))
        angles = 2 * math.pi * np.isin(np.arange(self.nodes.size), self.members)
        patterns = np.concatenate([codes, codes | 1 << len(qubits)])
        angles = np.concatenate([0 * angles, angles])
        table = fitted_turn((*qubits, HOLD), work(1)[0], patterns, angles, target)
        return min(tests, around(controlled.flip(self.controls, HOLD, target), table), key=len)


def listed_check(nodes: Nodes, members: Sequence[int], *, counted: bool = True) -> Check:
    sign = _Listed((), nodes, tuple(members))
    return Check(nodes, Named("check", sign, "check" if counted else None), lambda: members)


ANSWER = Qubit("answer", 0)


@dataclass(frozen=True, eq=False, repr=False)
class _Kickback(Block):
    """The sign from a circuit that flips ANSWER: it is |−⟩ where the controls hold, else |+⟩."""

    oracle: Block
    controls: Controls = ()

    def decompose(self) -> Iterable[Block]:
        return (Conjugate(series(Flip(self.controls, ANSWER), each("h", (ANSWER,))), self.oracle),)

    def _controlled(self, controls: Controls) -> Block:
        return _Kickback(self.oracle, controls + self.controls)


def circuit_check(nodes: Nodes, oracle: Block, members: Callable[[], Sequence[int]]) -> Check:
    """A Check from a circuit that flips ANSWER on marked nodes."""
    return Check(nodes, Named("check", _Kickback(oracle), "check"), members)


def nonzero_check(
    nodes: Nodes, compute: Block, result: Qubits, members: Callable[[], Sequence[int]]
) -> Check:
    """A node is marked if `compute` leaves anything but 0 in `result`."""
    sign = Conjugate(compute, series(Phase(()), Phase(zeros(result))))
    return Check(nodes, Named("check", sign, "check"), members)
