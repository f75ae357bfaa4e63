"""Gates grouped by the qubit that they change.

A run is a 2×2 matrix for each value of its controls. A multiplexed rotation is one run, and so is
the part of a Toffoli gate that flips. Their single gates say far less about which states occur.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from qfwalk.synthesis.gates import Gate, Qubit, Qubits
from qfwalk.synthesis.matrices import matrix_of

_MOST_SKIPPED = 12


class Run:
    def __init__(self, gates: list[Gate]) -> None:
        self.gates, self.target = gates, gates[0].qubits[-1]

    @cached_property
    def controls(self) -> Qubits:
        return tuple(dict.fromkeys(gate.qubits[0] for gate in self.gates if gate.name == "cx"))

    def matrices(self, patterns: np.ndarray) -> np.ndarray:
        """For each pattern, whose bit k is the value of control k."""
        raised = {qubit: patterns >> k & 1 == 1 for k, qubit in enumerate(self.controls)}
        rows = np.repeat(np.eye(2), len(patterns), axis=1)
        twice = {qubit: np.tile(where, 2) for qubit, where in raised.items()}
        for gate in self.gates:
            if gate.name == "cx":
                rows = np.where(twice[gate.qubits[0]], rows[::-1], rows)
            else:
                rows = matrix_of(gate) @ rows
        return rows.reshape(2, 2, -1).transpose(2, 0, 1)


def _changes(gate: Gate) -> Qubit | None:
    return gate.qubits[-1] if gate.name in ("cx", "x", "h", "ry") else None


def in_runs(gates: list[Gate]) -> Iterator[Run | Gate]:
    """The same circuit. A gate joins a run if it commutes with the gates that it overtakes."""
    taken = [False] * len(gates)
    for first, gate in enumerate(gates):
        if taken[first]:
            continue
        if gate.name in ("sign", "forget"):
            yield gate
            continue
        target, own, skipped = gate.qubits[-1], [], list[Qubit | None]()
        for place in range(first, len(gates)):
            later = gates[place]
            if taken[place]:
                continue
            if later.name in ("sign", "forget") or len(skipped) > _MOST_SKIPPED:
                break
            if target not in later.qubits:
                skipped.append(_changes(later))
            elif later.qubits[-1] != target or later.qubits[0] in skipped:
                break
            else:
                own.append(later)
                taken[place] = True
        yield Run(own)
