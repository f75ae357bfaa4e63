"""References that share no code with the product: dense algebra, and a plain gate simulator."""

import cmath
import math
import random
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

ROOT = Path(__file__).parents[1]
DATA = ROOT.parent / "shared" / "data"

_FIXED = {
    "x": [[0, 1], [1, 0]],
    "z": [[1, 0], [0, -1]],
    "h": [[0.5**0.5, 0.5**0.5], [0.5**0.5, -(0.5**0.5)]],
}
_PHASES = {"s": math.pi / 2, "sdg": -math.pi / 2, "t": math.pi / 4, "tdg": -math.pi / 4}


def _matrix(name, angle):
    if name == "ry":
        cos, sin = math.cos(angle / 2), math.sin(angle / 2)
        return [[cos, -sin], [sin, cos]]
    if name in ("u1", "phase", *_PHASES):
        return [[1, 0], [0, cmath.exp(1j * _PHASES.get(name, angle))]]
    return _FIXED[name]


def simulate(gates, state, seed=0):
    """A state maps the set of qubits that are 1 to an amplitude, so width costs nothing."""
    rng, bits = random.Random(seed), {}
    for gate in gates:
        if gate.name == "gphase":
            state = {ones: a * cmath.exp(1j * gate.angle) for ones, a in state.items()}
            continue
        *controls, qubit = gate.qubits
        if gate.name == "measure":
            chance = sum(abs(a) ** 2 for ones, a in state.items() if qubit in ones)
            bits[gate.bit] = seen = rng.random() < chance
            scale = math.sqrt(chance if seen else 1 - chance)
            state = {ones: a / scale for ones, a in state.items() if (qubit in ones) == seen}
        elif gate.name == "reset":
            state = {ones - {qubit}: a for ones, a in state.items()}
        elif gate.bit is None or bits[gate.bit]:
            matrix, after = _matrix(gate.name.lstrip("mc"), gate.angle), defaultdict(complex)
            for ones, amplitude in state.items():
                if ones.issuperset(controls):
                    after[ones - {qubit}] += matrix[0][qubit in ones] * amplitude
                    after[ones | {qubit}] += matrix[1][qubit in ones] * amplitude
                else:
                    after[ones] += amplitude
            state = {ones: a for ones, a in after.items() if abs(a) > 1e-13}
    return state


def basis(qubits, value):
    return frozenset(qubit for k, qubit in enumerate(qubits) if value >> k & 1)


def distance(first, second):
    return math.hypot(*(abs(first.get(k, 0) - second.get(k, 0)) for k in first.keys() | second))


def gates_of(block, target):
    if hasattr(block, "gates"):
        return block.gates(target)
    return [gate for part in block.parts for gate in gates_of(part, target)]


def discriminant(chain):
    matrix = chain.matrix.toarray() if hasattr(chain, "matrix") else chain
    return np.sqrt(matrix * matrix.T)


def szegedy(matrix):
    """The isometry V|·, 0⟩ and the SWAP, on the space of pairs."""
    size = len(matrix)
    isometry = np.zeros((size, size, size))
    isometry[range(size), :, range(size)] = np.sqrt(matrix)
    swap = np.eye(size**2).reshape(size, size, -1).transpose(1, 0, 2).reshape(size**2, -1)
    return isometry.reshape(size**2, size), swap


def vector(values, chain):
    return np.array([values.get(chain.labels[node], 0) for node in range(chain.nodes)])


def unit(values):
    return values / np.linalg.norm(values)


def read_qasm(text):
    from qiskit import qasm2, qasm3

    return qasm2.loads(text, strict=True) if text.startswith("OPENQASM 2") else qasm3.loads(text)


def gate_counts(circuit):
    """Expand the file's own definitions, and nothing else."""
    standard = {"x", "z", "h", "s", "sdg", "t", "tdg", "ry", "u1", "cx", "cz", "ccx"}
    known = {}

    def count(body):
        total = Counter()
        for step in body.data:
            if step.name == "if_else":
                total += count(step.operation.blocks[0])
            elif step.name in standard | {"measure", "reset"}:
                total[step.name] += 1
            else:
                if step.name not in known:
                    known[step.name] = count(step.operation.definition)
                total += known[step.name]
        return total

    return dict(count(circuit))


def final_state(circuit):
    from qiskit import transpile
    from qiskit_aer import AerSimulator

    circuit = circuit.remove_final_measurements(inplace=False)
    flat = transpile(circuit, basis_gates=["cx", "u3"], optimization_level=0)
    flat.save_statevector()
    simulator = AerSimulator(method="statevector", fusion_enable=False, enable_truncation=False)
    return np.asarray(simulator.run(flat, shots=1).result().get_statevector())


def read_back(path, layout, chain):
    """From the file: each node's amplitude with all else 0, and its chance with flags at 0."""
    state = final_state(read_qasm(Path(path).read_text()))
    indices = np.arange(len(state))
    codes = sum((indices >> q & 1) << k for k, q in enumerate(layout["node_qubits"]))
    passed = indices & sum(1 << q for q in layout["flag_qubits"]) == 0
    places = [(codes == code) & passed for code in vector(layout["encoding"], chain)]
    amplitudes = np.array([state[place][0] for place in places])
    return amplitudes, np.array([np.sum(np.abs(state[place]) ** 2) for place in places])


@st.composite
def weight_matrices(draw, least=2, most=7, symmetric=True, connected=True, extreme=True):
    size, rng = draw(st.integers(least, most)), np.random.default_rng(draw(st.integers(0, 10**6)))
    spread = draw(st.sampled_from([0, 1, 6] if extreme else [0, 0.5]))
    density = draw(st.sampled_from([0.1, 0.4, 1.0]))
    weights = 10 ** rng.uniform(-spread, spread, (size, size)) * (
        rng.random((size, size)) < density
    )
    if connected:
        weights[range(size - 1), range(1, size)] += 10 ** rng.uniform(-spread, spread, size - 1)
    if symmetric:
        weights = np.triu(weights) + np.triu(weights, 1).T
    elif connected:
        weights[-1, 0] += 1
    return weights + np.diag(weights.sum(axis=1) == 0)


def chains(**kinds):
    import qfwalk

    def load(weights):
        return qfwalk.load(weights / weights.sum(axis=1, keepdims=True), read_as="transition")

    return weight_matrices(**kinds).map(load)


def graph(weights, **options):
    import qfwalk

    return qfwalk.load(np.array(weights, dtype=float), read_as="graph", **options)


TRIANGLE = [[0, 1, 2], [1, 0, 3], [2, 3, 1]]
KITE = [[0, 2, 1, 0, 0], [2, 0, 3, 1, 0], [1, 3, 0, 1, 0], [0, 1, 1, 0, 5], [0, 0, 0, 5, 0]]
DRIFT = [[0.1, 0.6, 0.3], [0.2, 0.1, 0.7], [0.8, 0.2, 0.0]]
