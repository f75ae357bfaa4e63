"""A user's own marking circuit, as a Check."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from qfwalk.blocks.nodes import Nodes
from qfwalk.blocks.oracles import ANSWER, Check, circuit_check
from qfwalk.engines.aer import state_after
from qfwalk.engines.interop.importing import in_our_gates, leaf_of
from qfwalk.support.errors import QfwalkError
from qfwalk.support.memory import require_memory
from qfwalk.synthesis.gates import register


def _marked_by(circuit: Any, nodes: Nodes) -> Sequence[int]:
    """Run it once on a superposition with a different amplitude for every node."""
    from qiskit import QuantumCircuit

    require_memory(96 * 2**circuit.num_qubits, "Simulating the oracle", "Use `estimate`.")
    size, answered = nodes.size, 2 ** len(nodes.qubits)
    probe = np.zeros(2**circuit.num_qubits)
    probe[:size] = np.random.default_rng(0).uniform(1, 2, size)
    probe /= np.linalg.norm(probe)
    run = QuantumCircuit(circuit.num_qubits)
    run.set_statevector(probe)
    run.compose(circuit, inplace=True)
    state = state_after(run)
    marked = np.abs(state[answered : answered + size]) > probe[:size] / 2
    ratios = state[np.arange(size) + answered * marked] / probe[:size]
    if np.abs(ratios - ratios[0]).max() > 1e-6 or abs(abs(ratios[0]) - 1) > 1e-6:
        raise QfwalkError(
            f"The oracle must flip qubit {len(nodes.qubits)} on marked nodes and change nothing "
            "else, but it moves a node, adds a phase or leaves a scratch qubit set."
        )
    return [int(node) for node in np.flatnonzero(marked)]


def oracle_check(nodes: Nodes, oracle: Any) -> Check:
    """Its qubits are the node's index, least significant first, the answer, then clean scratch."""
    circuit = in_our_gates(oracle, "oracle")
    extra = circuit.num_qubits - len(nodes.qubits) - 1
    if extra < 0:
        raise QfwalkError(
            f"The oracle has {circuit.num_qubits} qubits. Give it {len(nodes.qubits)} for the "
            "node and one more for the answer."
        )
    qubits = (*nodes.qubits, ANSWER, *register("oracle_work", extra))
    circuit.global_phase = 0  # it would turn the marked nodes and the others alike
    return circuit_check(nodes, leaf_of(circuit, qubits), lambda: _marked_by(circuit, nodes))
