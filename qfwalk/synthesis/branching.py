"""Decision trees: gates that depend on the value of an index register."""

from collections.abc import Callable

from qfwalk.synthesis.bits import set_bits
from qfwalk.synthesis.controlled import flip
from qfwalk.synthesis.gates import (
    Gate,
    Qubit,
    Qubits,
    Target,
    around,
    equals,
    flip_zeros,
    on,
    toggle,
    work,
)


def fork(
    flag: Qubit | None, tested: Qubit, used: int, side: Callable[[int, Qubit, int], list[Gate]]
) -> list[Gate]:
    """One node of a decision tree, at one AND: `side(value, inner, used)` for the values 0 and 1.

    `inner` is 1 where the flag is up and `tested` holds the value. The root has no flag. `used`
    counts the scratch qubits that the nodes above keep.
    """
    negate = [on("x", tested)]
    if flag is None:
        return around(negate, side(0, tested, used)) + side(1, tested, used)
    (inner,) = work(1, used)
    return [
        *around(negate, [on("and", flag, tested, inner)]),
        *side(0, inner, used + 1),
        on("cx", flag, inner),
        *side(1, inner, used + 1),
        on("unand", flag, tested, inner),
    ]


def one_way(
    flag: Qubit | None,
    tested: Qubit,
    value: int,
    used: int,
    side: Callable[[int, Qubit, int], list[Gate]],
) -> list[Gate]:
    """A `fork` that has nothing to do for the other value."""
    opened = flip_zeros(((tested, value),))
    if flag is None:
        return around(opened, side(value, tested, used))
    (inner,) = work(1, used)
    return around([*opened, on("and", flag, tested, inner)], side(value, inner, used + 1))


def unary_iteration(
    index: Qubits,
    count: int,
    body: Callable[[int, Qubit | None], list[Gate]],
    control: Qubit | None,
) -> list[Gate]:
    """Run body(value, flag) for each value below `count`; the flag is 1 where the index equals it.

    Babbush et al., "Encoding electronic spectra in quantum circuits with linear T complexity".
    The index must be below `count`, and bodies must leave the scratch qubits alone.
    """

    def branch(flag: Qubit | None, bits: int, first: int, size: int, used: int) -> list[Gate]:
        if size == 1:
            return body(first, flag)
        top, half = index[bits - 1], 2 ** (bits - 1)
        if size <= half:
            return branch(flag, bits - 1, first, size, used)

        def side(value: int, inner: Qubit, used: int) -> list[Gate]:
            return branch(inner, bits - 1, first + value * half, (half, size - half)[value], used)

        return fork(flag, top, used, side)

    return branch(control, len(index), 0, count, 0)


def flip_indexed(
    index: Qubits, qubits: Qubits, target: Target, control: Qubit | None
) -> list[Gate]:
    """Flip the qubit whose position is in `index`."""
    outer = ((control, 1),) if control else ()
    if target == "aer":
        tests = ((outer + equals(index, k), qubit) for k, qubit in enumerate(qubits))
        return [gate for test, qubit in tests for gate in flip(test, qubit, target)]
    if len(qubits) > 4 or target == "toffoli":

        def body(position: int, flag: Qubit | None) -> list[Gate]:
            return [toggle(flag, qubits[position])]

        return unary_iteration(index, len(qubits), body, control)
    # After a Möbius transform of the qubits, each takes a single product of index bits.
    positions = range(len(qubits))
    transform = [
        on("cx", qubits[k], qubits[k ^ 1 << bit])
        for bit in range(len(index))
        for k in positions
        if k >> bit & 1
    ]
    products = [outer + tuple((index[bit], 1) for bit in set_bits(k)) for k in positions]
    return around(transform, [g for k in positions for g in flip(products[k], qubits[k], target)])
