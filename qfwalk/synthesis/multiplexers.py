"""Multiplexed RY rotations: an angle for each value of the controls."""

import math

import numpy as np

from qfwalk.synthesis import parity
from qfwalk.synthesis.bits import packed, set_bits
from qfwalk.synthesis.gates import Gate, Qubit, Qubits, Target, on, ry
from qfwalk.synthesis.parity import Terms

_FEWEST_NATIVE_TERMS = 2
_MOST_NATIVE_CONTROLS = 18


def multiplexer(
    controls: Qubits, qubit: Qubit, terms: Terms, target: Target, *, fresh: bool = False
) -> list[Gate]:
    """Emit terms. A `fresh` qubit goes from 0 to |+⟩, where the first CXs can be left out."""
    masks, coefficients = (terms[0][::-1], terms[1][::-1]) if fresh else terms
    links = [on("cx", control, qubit) for control in controls]
    current = int(masks[0]) if fresh and len(masks) else 0
    gates = [on("h", qubit)] if fresh else []
    if target == "aer" and len(masks) >= _FEWEST_NATIVE_TERMS:
        width = int(np.bitwise_or.reduce(masks)).bit_count()
        if width <= _MOST_NATIVE_CONTROLS:
            return [_whole(controls, qubit, terms, current if fresh else None)]
    for mask, coefficient in zip(masks.tolist(), coefficients.tolist(), strict=True):
        gates += [links[bit] for bit in set_bits(mask ^ current)]
        gates.append(ry(coefficient, qubit))
        current = mask
    return gates + [links[bit] for bit in set_bits(current)]


def fitted_turn(
    controls: Qubits, qubit: Qubit, patterns: np.ndarray, angles: np.ndarray, target: Target
) -> list[Gate]:
    """RY(angles[k]) where the controls hold patterns[k], and by any angle elsewhere."""
    return multiplexer(controls, qubit, parity.fit(patterns, angles), target)


def _whole(controls: Qubits, qubit: Qubit, terms: Terms, skipped: int | None) -> Gate:
    """The very unitary of the gates, as one 2×2 matrix for each value of the controls."""
    bits, table = parity.full_table(terms)
    cos, sin = np.cos(table / 2), np.sin(table / 2)
    matrices = np.stack([cos, -sin, sin, cos], axis=1).reshape(-1, 2, 2)
    if skipped is not None:
        odd = np.bitwise_count(np.arange(len(table)) & packed(np.array(skipped), bits)) & 1
        openings = np.array([[[1, 1], [1, -1]], [[1, -1], [1, 1]]]) / math.sqrt(2)  # H and X·H
        matrices = matrices @ openings[odd]
    return Gate("multiplexer", (qubit, *(controls[bit] for bit in bits)), matrices)
