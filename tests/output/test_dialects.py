"""Flat, Braket and compact files. benchmarks/toolkits.py runs the first two in other toolkits."""

import re
from collections import Counter

import numpy as np
import openqasm3
import pytest
from openqasm3 import ast
from qiskit.providers.fake_provider import GenericBackendV2

import qfwalk
from tests.reference import final_state, read_back, read_qasm, vector


@pytest.mark.parametrize("version", [2, 3])
def test_a_flat_file_has_the_same_gates_and_defines_none(tmp_path, version):
    job, path = qfwalk.walk("cycle:4", start=0, steps=5), tmp_path / "c.qasm"
    gates = job.compile(path, flat=True, qasm=version).resources.gates
    assert not re.search(r"^(gate|def|for|gphase)\b", path.read_text(), re.MULTILINE)
    flat = read_qasm(path.read_text())
    assert dict(flat.count_ops()) == gates == job.resources().gates
    assert abs(np.vdot(final_state(flat), final_state(job.circuit()))) == pytest.approx(1)


def test_a_flat_routed_file_defines_none_of_the_devices_gates(tmp_path):
    device = GenericBackendV2(5, ["rz", "sx", "x", "ecr"], seed=1, noise_info=False)
    job, path = qfwalk.walk("cycle:4", start=0, steps=3), tmp_path / "c.qasm"
    written = job.compile(path, backend=device, flat=True, qasm=2)
    assert "\ngate " not in path.read_text()
    chances = read_back(path, written.layout, job.chain)[1]
    assert np.allclose(chances, vector(job.run().distribution, job.chain), atol=1e-6)


def test_brakets_dialect_is_the_same_circuit_in_its_names(tmp_path):
    job, path = qfwalk.qff("cycle:4", start=0, steps=2), tmp_path / "c.qasm"
    gates = job.compile(path, dialect="braket").resources.gates
    text = path.read_text()
    assert "include" not in text and text.count("\nqubit[") == 1
    assert Counter(re.findall(r"(?m)^(?:result\S+ = )?(?!qubit|bit)([a-z]+)", text)) == gates
    standard = {"cnot": "cx", "phaseshift": "u1", "si": "sdg", "ti": "tdg", "i": "id"}
    assert set(gates) <= {*standard, "x", "z", "h", "s", "t", "ry", "cz", "measure"}
    text = re.sub(r"(?m)^[a-z]+", lambda word: standard.get(word[0], word[0]), text)
    circuit = read_qasm(text.replace("3.0;", '3.0;\ninclude "stdgates.inc";', 1))
    assert abs(np.vdot(final_state(circuit), final_state(job.circuit()))) == pytest.approx(1)
    assert "\ni q[1];" in qfwalk.walk("cycle:8", start=1, steps=0).qasm(dialect="braket")


def counted_by_the_reference_parser(text):
    defined = {}

    def count(statements):
        total = Counter()
        for node in statements:
            if isinstance(node, ast.QuantumGateDefinition | ast.SubroutineDefinition):
                defined[node.name.name] = count(node.body)
            elif isinstance(node, ast.QuantumGate):
                total += defined.get(node.name.name, Counter([node.name.name]))
            elif isinstance(node, ast.ExpressionStatement):
                total += defined[node.expression.name.name]
            elif isinstance(node, ast.ForInLoop):
                laps = node.set_declaration.end.value - node.set_declaration.start.value + 1
                total += Counter({gate: laps * n for gate, n in count(node.block).items()})
            elif isinstance(node, ast.BranchingStatement):
                total += count(node.if_block)
            elif isinstance(node, ast.QuantumMeasurementStatement | ast.QuantumReset):
                total["reset" if isinstance(node, ast.QuantumReset) else "measure"] += 1
        return total

    return count(openqasm3.parse(text).statements)


@pytest.mark.parametrize("steps", [1, 5, 10**12 + 7])
def test_a_compact_file_holds_the_counted_gates(tmp_path, steps):
    job, path = qfwalk.walk("cycle:16", start=0, steps=steps, target="toffoli"), tmp_path / "c.qasm"
    gates = job.compile(path, compact=True).resources.gates
    assert counted_by_the_reference_parser(path.read_text()) == gates == job.resources().gates
    assert gates["reset"] >= steps and path.stat().st_size < 5000


@pytest.mark.parametrize(("algorithm", "chain"), [("walk", "regular:8,3,1"), ("qff", "cycle:16")])
def test_a_compact_file_runs_in_the_qdk(monkeypatch, algorithm, chain):
    monkeypatch.setenv("QDK_PYTHON_TELEMETRY", "none")  # read once, by the first import
    from qdk import openqasm

    options = {"start": 0, "steps": 5, "target": "toffoli", "phase_gradient": False}
    job = getattr(qfwalk, algorithm)(chain, **options)
    text = job.qasm(compact=True)
    assert "\ndef " in text and ("for int" in text or algorithm == "qff")
    shots = openqasm.run(text, shots=200, as_bitstring=True, seed=1)
    result = job.decode(shots, bit_order="reversed")
    assert result.distance_to_ideal < 0.2 < result.distance_to_uniform
    assert result.success_probability == pytest.approx(job.run().success_probability, abs=0.1)


def test_ten_thousand_toffoli_steps_are_a_small_file(tmp_path):
    job = qfwalk.qff("karate", start=0, steps=10_000, target="toffoli")
    job.compile(tmp_path / "c.qasm", compact=True)
    assert (tmp_path / "c.qasm").stat().st_size < 5_000_000


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        ("--compact --qasm 2", "OpenQASM 3"),
        ("--dialect braket --qasm 2", "OpenQASM 3"),
        ("--compact --flat", "Drop --compact"),
        ("--dialect braket --backend fake_manila", "Drop --backend"),
        ("--dialect braket --target toffoli", "Use --target cx"),
        ("--flat --steps 1e12", "Without --flat"),
    ],
)
def test_forms_that_cannot_be_written(cli, tmp_path, options, problem):
    command = "compile walk cycle:16 --start 0 --steps 2 -o"
    assert problem in cli.error(command, tmp_path / "c.qasm", options)
    assert not list(tmp_path.iterdir())
