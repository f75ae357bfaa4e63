"""Small leaves that take any controls."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from qfwalk.blocks.base import Block, Circuit, Leaf
from qfwalk.synthesis import controlled
from qfwalk.synthesis.branching import flip_indexed
from qfwalk.synthesis.gates import Controls, Gate, Qubit, Qubits, Target, around, flip_zeros, on

HOLD = Qubit("hold", 0)
"""Keeps one condition while a leaf runs. Like the scratch qubits, it is 0 between leaves."""


@dataclass(frozen=True, eq=False, repr=False)
class Primitive(Leaf):
    controls: Controls

    def _controlled(self, controls: Controls) -> Block:
        return replace(self, controls=controls + self.controls)

    def _inverse(self) -> Block:
        return self


@dataclass(frozen=True, eq=False, repr=False)
class Flip(Primitive):
    qubit: Qubit

    def synthesise(self, target: Target) -> list[Gate]:
        return controlled.flip(self.controls, self.qubit, target)


@dataclass(frozen=True, eq=False, repr=False)
class Phase(Primitive):
    """e^(i·angle) where the controls hold; with no angle, −1."""

    angle: float | None = None

    @property
    def name(self) -> str:
        return "reflection" if len(self.controls) > 1 and self.angle is None else ""

    def synthesise(self, target: Target) -> list[Gate]:
        if self.angle is None:
            return controlled.sign_flip(self.controls, target)
        return controlled.phase(self.controls, self.angle, target)

    def _inverse(self) -> Block:
        return self if self.angle is None else replace(self, angle=-self.angle)


@dataclass(frozen=True, eq=False, repr=False)
class Reflection(Primitive):
    """2|0⟩⟨0| − I."""

    qubits: Qubits

    @property
    def name(self) -> str:
        return "reflection"

    def synthesise(self, target: Target) -> list[Gate]:
        return controlled.reflection(self.qubits, self.controls, target)


@dataclass(frozen=True, eq=False, repr=False)
class Rotation(Leaf):
    """RY(angle) where the condition holds, and RY(otherwise) elsewhere."""

    condition: Controls
    qubit: Qubit
    angle: float
    otherwise: float | None = None

    def synthesise(self, target: Target) -> list[Gate]:
        return controlled.rotation(self.condition, self.qubit, self.angle, target, self.otherwise)


@dataclass(frozen=True, eq=False, repr=False)
class Involution(Primitive):
    """Its own inverse, built for at most one control. More are first gathered on one qubit."""

    build: Callable[[Qubit | None, Target], list[Gate]]

    def synthesise(self, target: Target) -> list[Gate]:
        if len(self.controls) > 1:
            return around(controlled.flip(self.controls, HOLD, target), self.build(HOLD, target))
        opened = flip_zeros(self.controls)
        return around(opened, self.build(self.controls[0][0] if self.controls else None, target))


def fixed(gates: list[Gate]) -> Block:
    return Circuit(lambda target: gates)


def each(name: str, qubits: Qubits) -> Block:
    return fixed([on(name, qubit) for qubit in qubits])


def synthesised(function: Callable[..., list[Gate]], *arguments: Any) -> Block:
    """A leaf from a synthesis function whose last argument is the target."""
    return Circuit(lambda target: function(*arguments, target))


def swapping(left: Qubits, right: Qubits) -> Block:
    return Involution((), lambda control, target: controlled.swap(control, left, right, target))


def xoring(sources: Qubits, results: Qubits) -> Block:
    return Involution((), lambda c, target: controlled.controlled_xor(c, sources, results, target))


def flipping_one(index: Qubits, qubits: Qubits) -> Block:
    """X on the qubit whose position is in `index`."""
    return Involution((), lambda control, target: flip_indexed(index, qubits, target, control))
