"""Two values of a register swapped, and all others left as they are."""

from qfwalk.synthesis.bits import set_bits
from qfwalk.synthesis.controlled import flip
from qfwalk.synthesis.gates import (
    Gate,
    Qubit,
    Qubits,
    Target,
    around,
    equals,
    load_constant,
    on,
    xor_into,
    zeros,
)


def exchange_values(qubits: Qubits, first: int, second: int, target: Target) -> list[Gate]:
    """Swap two basis states and leave all others."""
    pivot, *others = set_bits(first ^ second)
    align = [on("cx", qubits[pivot], qubits[bit]) for bit in others]
    shared = equals(qubits, second if first >> pivot & 1 else first)
    return around(align, flip(shared[:pivot] + shared[pivot + 1 :], qubits[pivot], target))


def exchange_with(
    qubits: Qubits, first: Qubits, second: Qubits | int, flag: Qubit, target: Target
) -> list[Gate]:
    """Where `qubits` holds the value of `first`, give it that of `second`, and the other way."""

    def offset(other: Qubits | int, onto: Qubits) -> list[Gate]:
        return load_constant(onto, other) if isinstance(other, int) else xor_into(other, onto)

    is_zero = flip(zeros(qubits), flag, target)
    is_either = around(offset(first, qubits), is_zero) + around(offset(second, qubits), is_zero)
    pairs = zip(first, qubits, strict=True)
    moves = [gate for a, b in pairs for gate in flip(((flag, 1), (a, 1)), b, target)]
    return around(is_either + offset(second, first), moves)
