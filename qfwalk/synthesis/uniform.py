"""The equal superposition of the first few values of a register."""

import itertools
import math
from collections import Counter

from qfwalk.synthesis import controlled
from qfwalk.synthesis.bits import set_bits, trailing_zeros
from qfwalk.synthesis.gates import (
    Gate,
    Qubit,
    Qubits,
    Target,
    around,
    eighth_turn,
    finish,
    flip_zeros,
    on,
    ry,
    work,
    zeros,
)
from qfwalk.synthesis.state_trees import from_zero


def uniform_state(qubits: Qubits, count: int) -> list[Gate]:
    """The equal superposition of 0 … count − 1, in gates linear in the bits (Shukla and Vedula)."""

    # On a fresh qubit, a CX between a turn and its inverse is a controlled rotation.
    ones = set_bits(count)
    gates: list[Gate] = []
    for k in reversed(range(1, len(ones))):
        below, block = count % 2 ** ones[k], 2 ** ones[k]
        angle = 2 * math.atan(math.sqrt(below / block))
        if k == len(ones) - 1:
            gates += from_zero(angle, qubits[ones[k]])
        else:
            lean = ry((math.pi - angle) / 2, qubits[ones[k]])
            gates += around([lean], [on("cx", qubits[ones[k + 1]], qubits[ones[k]])])
    gates += [on("h", qubit) for qubit in qubits[: ones[0]]]
    for low, high in itertools.pairwise(ones):
        for bit in range(low, high):
            # This qubit is 0 whenever the one above it is, so it is fresh where it matters.
            opened = [eighth_turn(1, qubits[bit]), on("x", qubits[high])]
            gates += around(opened, [on("cx", qubits[high], qubits[bit])])
    return gates


def uniform_state_counts(count: int, target: Target = "cx") -> Counter[str]:
    ones = set_bits(count)
    splits, fills = max(len(ones) - 2, 0), ones[-1] - ones[0]
    counts = Counter(h=ones[0], ry=(len(ones) > 1) + 2 * splits, cx=splits + fills, x=2 * fills)
    for gate in finish(around([eighth_turn(1, *work(1))], []), target):
        counts[gate.name] += fills
    return +counts


def _phase_below(qubits: Qubits, odd: int, angle: float) -> list[Gate]:
    """e^(i·angle) on the values below an odd number, which are found from the lowest bit up."""
    gates: list[Gate] = []
    below: tuple[Qubit, int] = (qubits[0], 0)
    for k, result in enumerate(work(len(qubits) - 1), start=1):
        # Under a 0 of the bound, "below" needs a 0 and "below" so far; under a 1, likewise "not".
        digit = odd >> k & 1
        tests = ((qubits[k], digit), (below[0], below[1] ^ digit))
        gates += around(flip_zeros(tests), [on("and", qubits[k], below[0], result)])
        below = (result, 1 - digit)
    return around(gates, controlled.phase((below,), angle, "toffoli"))


def uniform_by_amplifying(qubits: Qubits, count: int) -> list[Gate]:
    """Hadamards, and one round of amplitude amplification whose phases make it exact."""
    free = trailing_zeros(count)
    odd, top = count >> free, qubits[free : count.bit_length()]
    half = math.asin(math.sqrt(2 ** len(top) / odd) / 2)
    about_start = around(
        [on("h", q) for q in top], controlled.phase(zeros(top), 2 * half, "toffoli")
    )
    return [
        *(on("h", qubit) for qubit in qubits[: count.bit_length()]),
        *_phase_below(top, odd, 2 * half),
        *about_start,
        Gate("gphase", (), -half - math.pi / 2),
    ]
