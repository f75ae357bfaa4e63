"""One-hot registers: one qubit for each value, of which exactly one is 1.

Decoding an address costs an AND a value. After that any table is read, and erased, by CX alone.
"""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from qfwalk.synthesis.gates import Gate, Qubit, Qubits, around, bits_for, on, ry


def decode(address: Qubits, starts: Sequence[int], hot: Qubits) -> list[Gate]:
    """Raise `hot[k]` where the address is at least `starts[k]` and below the next start.

    The ranges must come from halving: each but the last is 2^m long and starts at a multiple of it.
    """
    gates = [on("x", hot[0])]

    def split(first: int, stop: int, bit: int) -> None:
        if stop - first == 1:
            return
        middle = bisect_left(starts, starts[first] + 2**bit, first, stop)
        if middle < stop:
            if stop - first == len(starts):
                gates.append(on("cx", address[bit], hot[middle]))
            else:
                gates.append(on("and", hot[first], address[bit], hot[middle]))
            gates.append(on("cx", hot[middle], hot[first]))
            split(middle, stop, bit - 1)
        split(first, middle, bit - 1)

    split(0, len(starts), len(address) - 1)
    return gates


def spread_out(address: Qubits, hot: Qubits) -> list[Gate]:
    """Raise the one of the `hot` qubits that the low bits of the address name."""
    return decode(address[: bits_for(len(hot))], range(len(hot)), hot) if hot else []


def where_chosen(choosers: Sequence[Qubit], source: Qubit, result: Qubit) -> list[Gate]:
    """Copy `source` to a clean qubit if one of these qubits of a one-hot register is 1."""
    first, *others = choosers
    return around([on("cx", other, first) for other in others], [on("and", first, source, result)])


def turn_by_choice(hot: Qubits, angles: Sequence[float], qubit: Qubit) -> list[Gate]:
    """RY(angles[k]) where `hot[k]` is 1, with one CX a value: it reverses all later rotations."""
    shares = [(after - before) / 2 for before, after in pairwise(angles)]
    gates = [ry((angles[0] + angles[-1]) / 2, qubit)]
    for chooser, share in zip(hot, shares, strict=False):
        gates += [on("cx", chooser, qubit), ry(share, qubit)]
    return [*gates, on("cx", hot[-1], qubit), on("x", qubit)]
