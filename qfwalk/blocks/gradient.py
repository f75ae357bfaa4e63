"""Rotations by the number in a register, as additions into one phase gradient.

The gradient is the state Σ e^(−2πi·k/2ⁿ)|k⟩. Adding v to it leaves it as it is, times the phase
e^(2πi·v/2ⁿ), so a rotation costs about one Toffoli a bit and no synthesised gate. Sanders et al.,
"Compilation of fault-tolerant quantum heuristics for combinatorial optimization".

Qubit 0 of the register carries the phase −π/2, qubit 1 the phase −π/4, and so on, so a coarser
addition uses a prefix of it. The qubit with the phase π is left out: adding to it is a sign.

Only the Toffoli form of a block has the register. The other forms turn by one gate a bit.
"""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache

from qfwalk.blocks import census
from qfwalk.blocks.base import Block, Circuit, Conjugate, Leaf, Named
from qfwalk.blocks.forms import Forms
from qfwalk.blocks.primitives import Primitive, fixed
from qfwalk.synthesis import adders, controlled
from qfwalk.synthesis.gates import (
    Gate,
    Qubit,
    Qubits,
    Target,
    around,
    finish,
    inverted,
    load_constant,
    on,
    register,
    work,
)

GRADIENT = "gradient"
_MIXED_BITS = 0x9E3779B97F4A7C15


@dataclass(frozen=True, eq=False, repr=False)
class PhaseBy(Primitive):
    """e^(2πi·v/2^bits) for the number v in `value`; the conjugate phase where `sign` is 1.

    It takes bits − 2 Toffolis, and under a control one more for each qubit of `value`.
    """

    value: Qubits
    bits: int
    sign: Qubit | None = None
    backwards: bool = False

    @property
    def gradient(self) -> Qubits:
        """The part of the register that is added to, lowest digit first."""
        return register(GRADIENT, self.bits - 1)[::-1]

    def synthesise(self, target: Target) -> list[Gate]:
        gates = self._by_addition() if target == "toffoli" else self._bit_by_bit(target)
        return inverted(gates) if self.backwards else gates

    def declared_qubits(self, target: Target) -> Qubits | None:
        if target != "toffoli":
            return None
        named = (*self.value, *(qubit for qubit, _ in self.controls), *filter(None, [self.sign]))
        return named + self.gradient[:1] + work(self._cost()[1])

    def declared_counts(self, target: Target) -> Counter[str] | None:
        return self._cost()[0].copy() if target == "toffoli" else None

    def _cost(self) -> tuple[Counter[str], int]:
        wanted = tuple(value for _, value in self.controls)
        return _cost_of_addition(wanted, len(self.value), self.bits, self.sign is not None)

    def _by_addition(self) -> list[Gate]:
        value, gate_keeping = self.value[: self.bits], []
        if self.controls:
            flag, *gated = work(1 + len(value), max(len(self.controls) - 2, 0))
            gate_keeping = controlled.conjunction(self.controls, flag)
            gate_keeping += [on("and", flag, a, b) for a, b in zip(value, gated, strict=True)]
            value = tuple(gated)
        used = value[-1].offset + 1 if self.controls and value else 0
        low, half_turn = value[: self.bits - 1], value[self.bits - 1 :]
        addition = adders.add(low, self.gradient, first_scratch=used, signed_overflow=True)
        # Subtracting is adding to the complement.
        complement = [on("cx", self.sign, qubit) for qubit in self.gradient] if self.sign else []
        signs = [on("z", qubit) for qubit in half_turn]
        return around(gate_keeping, around(complement, addition) + signs)

    def _bit_by_bit(self, target: Target) -> list[Gate]:
        def phase(qubit: Qubit, angle: float) -> list[Gate]:
            return controlled.phase((*self.controls, (qubit, 1)), angle, target)

        shares = [2 * math.pi * 2.0 ** (k - self.bits) for k in range(len(self.value))]
        gates = [g for pair in zip(self.value, shares, strict=True) for g in phase(*pair)]
        if self.sign is None:
            return gates
        # ±v is v with its bits flipped by the sign, less the sign times the number of all ones.
        flips = [on("cx", self.sign, qubit) for qubit in self.value]
        return around(flips, gates) + phase(self.sign, -sum(shares))

    def _inverse(self) -> Block:
        return replace(self, backwards=not self.backwards)


@cache
def _cost_of_addition(
    controls: tuple[int, ...], width: int, bits: int, signed: bool
) -> tuple[Counter[str], int]:
    """The gates and scratch qubits of all additions of one shape, which a choice meets often."""
    guards = tuple(zip(register("control", len(controls)), controls, strict=True))
    sign = Qubit("sign", 0) if signed else None
    gates = PhaseBy(guards, register("value", width), bits, sign).gates("toffoli")
    sizes = census.sizes_of(qubit for gate in gates for qubit in gate.qubits)
    return Counter(gate.name for gate in gates), sizes.get("work", 0)


def turn_by(value: Qubits, qubit: Qubit, bits: int | None = None) -> Block:
    """RY(2π·v/2^bits) on `qubit`, in bits − 1 Toffolis. By default `bits` is len(value)."""
    halved = PhaseBy((), value, (len(value) if bits is None else bits) + 1, qubit, backwards=True)
    return Conjugate(fixed([on("sdg", qubit), on("h", qubit)]), halved)


def gradient_size(block: Block) -> int:
    """The qubits of the gradient that a block needs. Nothing is synthesised to find it."""

    def measure() -> int:
        if isinstance(block, PhaseBy):
            return len(block.gradient)
        if isinstance(block, Forms):
            return gradient_size(block.toffoli)
        return max((gradient_size(part) for part, _ in census.weighted_parts(block)), default=0)

    return block.remembered("gradient", measure)


def _gradient_state(size: int) -> list[Gate]:
    qubits = register(GRADIENT, size)
    exact = [on(name, qubit) for name, qubit in zip(("sdg", "tdg"), qubits, strict=False)]
    finer = [Gate("u1", (qubit,), -math.pi / 2 ** (qubit.offset + 1)) for qubit in qubits[2:]]
    return [*(on("h", qubit) for qubit in qubits), *exact, *finer]


class _Preparation(Circuit):
    def _inverse(self) -> Block:
        return _Preparation(lambda target: inverted(self.synthesise(target)))


def with_gradient(block: Block) -> Block:
    """The block as a whole circuit: the gradient is prepared before it, and cleared after it."""
    if not (size := gradient_size(block)):
        return block
    prepare = _Preparation(lambda target: _gradient_state(size) if target == "toffoli" else [])
    return Conjugate(Named(GRADIENT, prepare), block)


def on_one_value(leaf: Leaf) -> list[Gate]:
    """A leaf's Toffoli gates, for a simulator that cannot hold all 2ⁿ values of the gradient.

    The register stays at 0. Each addition runs on one value of it, the phase of the gradient at
    the sum is applied, and the sum is taken back. For a right adder, that is the same state.
    """
    if isinstance(leaf, Forms):
        return [gate for inner in leaf.leaves("toffoli") for gate in on_one_value(inner)]
    if isinstance(leaf, _Preparation):
        return []
    if not isinstance(leaf, PhaseBy):
        return leaf.gates("toffoli")
    start = load_constant(leaf.gradient, _MIXED_BITS)
    phases = [Gate("u1", (qubit,), math.pi / 2 ** (qubit.offset + 1)) for qubit in leaf.gradient]
    # Subtracting has the same signs as adding, so these must be taken out of it.
    back = [gate for gate in inverted(leaf.synthesise("toffoli")) if gate.name not in ("z", "cz")]
    summed = [*leaf.gates("toffoli"), *phases, *finish(back, "aer")]
    return around(start, inverted(phases) + summed)
