"""A user's own accept and reject circuits, as a backtracking tree and as its oracle."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from qfwalk.blocks.base import Block, Conjugate, series
from qfwalk.blocks.primitives import Flip
from qfwalk.blocks.walks.backtracking import ACCEPTED, REJECTED, Stars
from qfwalk.chains.backtracking import Tree, value_of
from qfwalk.engines.circuits import wires_of
from qfwalk.engines.interop.importing import IGNORED, in_our_gates, leaf_of
from qfwalk.support.errors import QfwalkError
from qfwalk.support.memory import require_memory
from qfwalk.synthesis.gates import Qubit, register

_NEGLIGIBLE = 1e-9


def _merged(
    inputs: np.ndarray, bits: np.ndarray, amplitudes: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Add up the terms that have the same input and the same bits, and drop those that cancel."""
    packed = np.packbits(bits, axis=0)
    order = np.lexsort((*packed, inputs))
    inputs, packed = inputs[order], packed[:, order]
    differs = (np.diff(inputs) != 0) | (packed[:, 1:] != packed[:, :-1]).any(axis=0)
    firsts = np.flatnonzero(np.append(True, differs))
    sums = np.add.reduceat(amplitudes[order], firsts)
    kept = np.abs(sums) > _NEGLIGIBLE
    return inputs[firsts[kept]], bits[:, order[firsts[kept]]], sums[kept]


def _outputs(circuit: Any, bits: np.ndarray) -> np.ndarray:
    """Run the circuit on many basis states at once, one a column. Each term gives a column."""
    inputs, bits = np.arange(bits.shape[1]), bits.copy()
    amplitudes = np.ones(len(inputs), dtype=complex)
    for step in circuit.data:
        if step.name in IGNORED:
            continue
        *controls, qubit = wires_of(step, circuit)
        if step.name in ("x", "cx", "ccx"):
            bits[qubit] ^= bits[controls].all(axis=0)
            continue
        matrix, before = step.operation.to_matrix(), bits[qubit].astype(int)
        staying, moving = (amplitudes * matrix[after, before] for after in (before, 1 - before))
        if not moving.any():
            amplitudes = staying
            continue
        require_memory(8 * bits.size + 200 * len(inputs), "Running the circuit", "Simplify it.")
        flipped = bits.copy()
        flipped[qubit] ^= True
        inputs, bits, amplitudes = _merged(
            np.tile(inputs, 2), np.hstack([bits, flipped]), np.concatenate([staying, moving])
        )
    return bits


class CircuitTree(Tree):
    """A circuit's qubits: n values, n that say which are assigned, the answer, then clean scratch.

    With no `accept`, every full assignment is accepted. A node that both name is rejected.
    """

    quickly_counted = 2**15
    sample_width = 2**9

    def __init__(self, variables: int, accept: Any, reject: Any) -> None:
        self.depth, self.accepts_early = variables, accept is not None
        given = {"accept": accept, "reject": reject}
        self.circuits = {
            role: in_our_gates(circuit, f"{role} circuit")
            for role, circuit in given.items()
            if circuit is not None
        }
        for role, circuit in self.circuits.items():
            if circuit.num_qubits <= 2 * variables:
                raise QfwalkError(
                    f"The {role} circuit has {circuit.num_qubits} qubits. Give it {variables} for "
                    f"the values, {variables} that say which are assigned, and one for the answer."
                )
            circuit.global_phase = 0  # each query is undone, and its phase with it

    def _answers(self, role: str, nodes: np.ndarray, level: int) -> np.ndarray:
        circuit, answer = self.circuits[role], 2 * self.depth
        require_memory(4 * circuit.num_qubits * nodes.shape[1], "A level", "Use a smaller tree.")
        before = np.zeros((circuit.num_qubits, nodes.shape[1]), dtype=bool)
        for variable in range(level):
            before[variable], before[self.depth + variable] = value_of(variable, nodes), True
        after = _outputs(circuit, before)
        if after.shape != before.shape or np.delete(after ^ before, answer, axis=0).any():
            raise QfwalkError(
                f"The {role} circuit must flip qubit {answer} or leave it, and change nothing "
                f"else. With {level} of the variables assigned, it makes a superposition, changes "
                "its input or leaves a scratch qubit set. Undo its working."
            )
        return np.asarray(after[answer])

    def judge(self, nodes: np.ndarray, level: int) -> tuple[np.ndarray, np.ndarray]:
        accepted, rejected = (
            self._answers(role, nodes, level)
            if role in self.circuits
            else np.full(nodes.shape[1], otherwise)
            for role, otherwise in (("accept", level == self.depth), ("reject", False))
        )
        return accepted, rejected

    def literals(self, values: Sequence[int]) -> list[int]:
        return [variable if value else -variable for variable, value in enumerate(values, 1)]

    def oracle(self, stars: Stars) -> Block:
        assigned = register("assigned", self.depth)
        marks = []
        for variable, qubit in enumerate(assigned):
            bound = variable - (variable - stars.levels[0]) % 2  # the last level without it
            if bound < 0:
                marks.append(Flip((), qubit))
            elif bound in stars.at_most:
                marks.append(Flip(((stars.at_most[bound], 0),), qubit))

        def asking(role: str, answer: Qubit) -> Block:
            scratch = register("oracle_work", self.circuits[role].num_qubits - 2 * self.depth - 1)
            return leaf_of(self.circuits[role], (*stars.node[:-1], *assigned, answer, *scratch))

        answers = {"accept": ACCEPTED, "reject": REJECTED}
        questions = [asking(role, answers[role]) for role in self.circuits]
        if not self.accepts_early and self.depth in stars.levels:
            questions.append(Flip(stars.at(self.depth), ACCEPTED))
        return Conjugate(series(*marks), series(*questions))
