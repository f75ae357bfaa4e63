"""Circuits for what is constant on a few ranges of a register's values."""

import math
from collections.abc import Sequence

from qfwalk.synthesis.bits import trailing_zeros
from qfwalk.synthesis.controlled import rotation
from qfwalk.synthesis.gates import Controls, Gate, Qubit, Qubits, Target, equals, on

Steps = Sequence[tuple[int, float]]
"""Ascending pairs (first value, height). A height holds until the next pair."""


def at_least(qubits: Qubits, bound: int) -> list[Controls]:
    """Disjoint conditions, at most one a bit, that together say that the value is ≥ bound."""
    conditions = []
    while bound < 2 ** len(qubits):
        free = trailing_zeros(bound) if bound else len(qubits)
        conditions.append(equals(qubits[free:], bound >> free))
        bound += 2**free
    return conditions


def stepped_rotation(qubits: Qubits, qubit: Qubit, angles: Steps, target: Target) -> list[Gate]:
    """RY by the angle of the range in which the register's value lies."""
    turns: dict[Controls, float] = {}
    before = 0.0
    for first, angle in angles:
        parts = [(condition, angle - before) for condition in at_least(qubits, first)]
        if 0 < first.bit_count() < len(parts) - 1:
            # Turning everything, and the values below back, takes fewer conditions.
            below = at_least(qubits, 2 ** len(qubits) - first)
            mirrored = (tuple((each, 1 - bit) for each, bit in condition) for condition in below)
            parts = [((), angle - before), *((test, before - angle) for test in mirrored)]
        for condition, turn in parts:
            turns[condition] = turns.get(condition, 0.0) + turn
        before = angle
    needed = ((condition, turn) for condition, turn in turns.items() if turn)
    return [gate for condition, turn in needed for gate in rotation(condition, qubit, turn, target)]


def stepped_state(qubits: Qubits, weights: Steps, controls: Controls, target: Target) -> list[Gate]:
    """From 0, the state whose probabilities are proportional to these heights.

    Each qubit is turned halfway, and corrected only under the prefixes that hold a step.
    """
    ends = [first for first, _ in weights[1:]] + [2 ** len(qubits)]

    def weight(low: int, width: int) -> float:
        overlaps = (
            min(low + width, end) - max(low, first)
            for (first, _), end in zip(weights, ends, strict=True)
        )
        return sum(
            max(size, 0) * height for size, (_, height) in zip(overlaps, weights, strict=True)
        )

    gates = []
    for bit in reversed(range(len(qubits))):
        halfway = rotation(controls, qubits[bit], math.pi / 2, target)
        gates += halfway if controls else [on("h", qubits[bit])]
        for prefix in sorted({end >> (bit + 1) for end in ends if end % 2 ** (bit + 1)}):
            low, high = (weight((2 * prefix + half) << bit, 2**bit) for half in (0, 1))
            if low != high:
                angle = 2 * math.atan2(math.sqrt(high), math.sqrt(low)) - math.pi / 2
                here = controls + equals(qubits[bit + 1 :], prefix)
                gates += rotation(here, qubits[bit], angle, target)
    return gates
