"""Arithmetic with constants: counting up, adding, and changing the base of a digit."""

from qfwalk.synthesis.bits import set_bits
from qfwalk.synthesis.controlled import flip, toffoli
from qfwalk.synthesis.gates import (
    Gate,
    Qubit,
    Qubits,
    Target,
    around,
    equals,
    inverted,
    on,
    toggle,
    work,
)


def increment(qubits: Qubits, target: Target, control: Qubit | None = None) -> list[Gate]:
    """Add 1 modulo 2ⁿ."""
    if not qubits:
        return []
    bits = (control, *qubits) if control else qubits
    gates: list[Gate] = [] if control else [on("x", bits[0])]
    if target == "aer" or len(bits) <= 3:
        for k in range(1, len(bits)):
            gates = flip(equals(bits[:k], -1), bits[k], target) + gates
        return gates
    carries = (bits[0], *work(len(bits) - 2))
    up = [on("and", carries[k - 1], bits[k], carries[k]) for k in range(1, len(carries))]
    down = []
    for k in reversed(range(len(carries))):
        down += [on("cx", carries[k], bits[k + 1]), *inverted(up[k - 1 : k] if k else [])]
    return up + down + gates


def add_constant(
    qubits: Qubits, value: int, target: Target, control: Qubit | None = None
) -> list[Gate]:
    ones = set_bits(value % 2 ** len(qubits))
    if target == "aer":
        return [gate for bit in ones for gate in increment(qubits[bit:], target, control)]
    # Cuccaro, Draper, Kutin and Moulton's ripple-carry adder, with the constant held in scratch.
    carry, *addend = work(len(qubits) + 1)
    load = [toggle(control, addend[k]) for k in ones]
    up: list[Gate] = []
    down: list[Gate] = []
    for c, b, a in zip([carry, *addend], qubits, addend, strict=False):
        up += [on("cx", a, b), on("cx", a, c), *toffoli(c, b, a, target)]
        down[:0] = [*toffoli(c, b, a, target), on("cx", a, c), on("cx", c, b)]
    return around(load, up + down)


def pack_digits(
    qubits: Qubits,
    low_bits: int,
    base: int,
    flag: Qubit,
    target: Target,
    control: Qubit | None = None,
) -> list[Gate]:
    """i·2^low_bits + j → i·base + j for j < base: long division, run backwards."""
    gates = []
    for k in range(len(qubits) - low_bits):
        window = qubits[k : low_bits + k + 1]
        gates += (
            toffoli(control, window[-1], flag, target) if control else [on("cx", window[-1], flag)]
        )
        gates += inverted(add_constant(window, 2**low_bits - base, target, flag))
        # The flag now says window ≥ base, which is the borrow of a subtraction, negated.
        gates += inverted(add_constant((*window, flag), base, target, control))
        gates += [*add_constant(window, base, target, control), toggle(control, flag)]
    return gates
