"""Real states, prepared by a tree of multiplexed rotations with one level for each qubit."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qfwalk.synthesis import parity
from qfwalk.synthesis.clifford_t import with_exact_turns
from qfwalk.synthesis.gates import Gate, Qubit, Qubits, Target, on, ry
from qfwalk.synthesis.multiplexers import multiplexer
from qfwalk.synthesis.parity import Terms


@dataclass(frozen=True, eq=False)
class Level:
    """The angles for one qubit of a tree, by pattern: the row in the low bits, then the prefix."""

    patterns: np.ndarray
    angles: np.ndarray

    @cached_property
    def terms(self) -> Terms:
        """For a qubit that a Hadamard has turned by π/2 already."""
        return parity.fit(self.patterns, self.angles - math.pi / 2)


def tree_levels(
    rows: np.ndarray, row_bits: int, codes: np.ndarray, code_bits: int, amplitudes: np.ndarray
) -> Iterator[tuple[int, Level]]:
    """For each bit of the codes, from the top, the rotation that splits each row's weight."""
    rows, codes = rows.astype(np.int64), codes.astype(np.int64)
    for bit in reversed(range(code_bits)):
        patterns, group = np.unique(rows | codes >> (bit + 1) << row_bits, return_inverse=True)
        slots = 2 * group + (codes >> bit & 1)
        if bit:
            halves = np.sqrt(np.bincount(slots, amplitudes**2, 2 * len(patterns)))
        else:
            halves = np.bincount(slots, amplitudes, 2 * len(patterns))  # signs enter here
        yield bit, Level(patterns, 2 * np.arctan2(halves[1::2], halves[::2]))


class FittedTree:
    """|row⟩|0⟩ → |row⟩ Σ amplitude·|code⟩, fitted only on the patterns that occur."""

    def __init__(
        self,
        controls: Qubits,
        qubits: Qubits,
        rows: np.ndarray,
        codes: np.ndarray,
        amplitudes: np.ndarray,
    ) -> None:
        self.controls, self.qubits = controls, qubits
        self.levels = dict(tree_levels(rows, len(controls), codes, len(qubits), amplitudes))

    def level_gates(self, bit: int, target: Target) -> list[Gate]:
        level, qubit = self.levels[bit], self.qubits[bit]
        if np.ptp(level.angles) < 1e-14:
            gates = from_zero(float(level.angles[0]), qubit)
        else:
            above = self.controls + self.qubits[bit + 1 :]
            gates = multiplexer(above, qubit, level.terms, target, fresh=True)
        return with_exact_turns(gates) if target == "toffoli" else gates

    def gates(self, target: Target) -> list[Gate]:
        return [gate for bit in self.levels for gate in self.level_gates(bit, target)]


def from_zero(angle: float, qubit: Qubit) -> list[Gate]:
    """RY(angle)|0⟩, as a Clifford gate where one does it."""
    for special, names in ((0, ""), (math.pi / 2, "h"), (math.pi, "x")):
        if abs(angle - special) < 1e-14:
            return [on(name, qubit) for name in names]
    return [ry(angle, qubit)]


def dense_tree(
    controls: Qubits, qubits: Qubits, amplitudes: np.ndarray, target: Target
) -> list[Gate]:
    """The tree for `amplitudes[row, code]` with every term kept, as `dense_tree_counts` says."""
    rows, codes = np.indices(amplitudes.shape).reshape(2, -1)
    gates = []
    for bit, level in tree_levels(rows, len(controls), codes, len(qubits), amplitudes.ravel()):
        above = controls + qubits[bit + 1 :]
        offset = math.pi / 2 if above else 0
        terms = parity.dense_terms(level.angles - offset)
        gates += multiplexer(above, qubits[bit], terms, target, fresh=bool(above))
    return gates


def dense_tree_counts(controls: int, qubits: int) -> Counter[str]:
    widths = range(controls, controls + qubits)
    return +Counter(
        h=sum(width > 0 for width in widths),
        ry=sum(2**width for width in widths),
        cx=sum(2**width - 1 for width in widths),
    )
