"""How long a program takes on Aer."""

from collections import Counter

import numpy as np

from qfwalk.blocks import census
from qfwalk.blocks.base import Block, Leaf
from qfwalk.blocks.program import Program
from qfwalk.synthesis.gates import Target

_MOST = 10**15

# Fitted to runs on one core.
_SECONDS_A_GATE = 1e-5
_SECONDS_AN_AMPLITUDE = 2.5e-9
_SECONDS_A_TABLE_ENTRY = 1.1e-6
_SECONDS_TO_MAKE_AN_ENTRY = 1e-5
_SECONDS_A_NOISY_GATE = 1e-6
_SECONDS_A_DENSE_ERROR_AMPLITUDE = 3e-8


def gate_seconds(qubits: int, table_entries: int) -> float:
    """A pass over the state, and a copy of the gate's table each time that it is used."""
    passing = _SECONDS_AN_AMPLITUDE * 2.0 ** min(qubits, 99)
    return _SECONDS_A_GATE + passing + _SECONDS_A_TABLE_ENTRY * table_entries


def noisy_seconds(gates: int, qubits: int, dense: bool) -> float:
    """Noisy gates on a state of that many qubits. A `dense` error is no mere choice of a Pauli."""
    an_amplitude = _SECONDS_A_DENSE_ERROR_AMPLITUDE if dense else _SECONDS_AN_AMPLITUDE
    return gates * (_SECONDS_A_NOISY_GATE + an_amplitude * 2.0 ** min(qubits, 99))


def _leaf_uses(block: Block) -> Counter[Leaf]:
    def count() -> Counter[Leaf]:
        uses: Counter[Leaf] = Counter([block] if isinstance(block, Leaf) else [])
        for part, times in census.weighted_parts(block):
            for leaf, number in _leaf_uses(part).items():
                uses[leaf] += times * number
        return uses

    return block.remembered("leaf uses", count)


def _table_entries(program: Program, form: Target) -> int:
    """The 2×2 matrices in the circuit's multiplexers, counted at each use."""
    return sum(
        uses * (np.size(gate.angle) // 4)
        for leaf, uses in _leaf_uses(program.block).items()
        for gate in leaf.gates(form)
    )


def _rough_seconds(program: Program, form: Target, limit: float) -> float:
    """Without synthesis: five gates a qubit and step, and the making of full tables."""
    qubits = program.qubits(form)
    gates = min((census.walk_steps(program.block) + 2) * 5 * qubits, _MOST)
    if (passing := gates * gate_seconds(qubits, 0)) > limit:
        return passing
    widths = (len(leaf.declared_qubits(form) or ()) for leaf in _leaf_uses(program.block))
    entries = 2.0 ** min(max(widths, default=0), 99)
    return passing + entries * _SECONDS_TO_MAKE_AN_ENTRY


def expected_seconds(program: Program, limit: float = 10.0, form: Target = "aer") -> float:
    """How long Aer takes on one core, from the gates and the sizes of their tables.

    If a rough figure is over `limit` already, that is returned, and no gates are made.
    """
    if (rough := _rough_seconds(program, form, limit)) > limit:
        return rough
    gates = sum(uses * len(leaf.gates(form)) for leaf, uses in _leaf_uses(program.block).items())
    copying = _SECONDS_A_TABLE_ENTRY * min(_table_entries(program, form), _MOST)
    return min(gates, _MOST) * gate_seconds(program.qubits(form), 0) + copying
