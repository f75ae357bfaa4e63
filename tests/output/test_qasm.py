import json

import numpy as np
import pytest

import qfwalk
from qfwalk.engines.sparse import SparseEngine
from qfwalk.jobs.commands import CompileOptions
from qfwalk.output.qasm.export import compile_circuit
from qfwalk.resources import counts
from tests.jobs import SMALL, programs, small_job
from tests.reference import (
    KITE,
    TRIANGLE,
    discriminant,
    final_state,
    gate_counts,
    graph,
    read_back,
    read_qasm,
    unit,
    vector,
)

SPLIT = [[0, 1, 0, 0, 0], [1, 2, 0, 0, 0], [0, 0, 0, 1, 1], [0, 0, 1, 0, 3], [0, 0, 1, 3, 0]]
CHAINS = {
    "weighted": (lambda: graph(KITE), 0),
    "non-symmetric": (lambda: qfwalk.load([[0.5, 0.5, 0], [0.1, 0.2, 0.7], [0, 0.4, 0.6]]), 2),
    "bipartite": (lambda: qfwalk.load("cycle:6"), 1),
    "disconnected": (lambda: graph(SPLIT), "0,3"),
}


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize(
    ("method", "steps"), [("lcu", 21), ("lcu", 12), ("qsp", 9), ("watrous", 3)]
)
@pytest.mark.parametrize("name", CHAINS)
def test_the_file_prepares_the_fast_forwarded_state(tmp_path, name, method, steps, version):
    chain, start = CHAINS[name][0](), CHAINS[name][1]
    job = qfwalk.qff(chain, start=start, steps=steps, epsilon=1e-3, method=method)
    layout = job.compile(tmp_path / "c.qasm", qasm=version).layout
    amplitudes, chances = read_back(tmp_path / "c.qasm", layout, chain)
    initial = np.isin(range(chain.nodes), [int(x) for x in str(start).split(",")])
    exact = unit(np.linalg.matrix_power(discriminant(chain), steps) @ initial)
    assert np.linalg.norm(unit(amplitudes) - exact) < 1e-3
    assert chances.sum() == pytest.approx(np.linalg.norm(amplitudes) ** 2)


@pytest.mark.parametrize("target", ["cx", "toffoli"])
@pytest.mark.parametrize("name", SMALL)
def test_counts_equal_those_in_the_file(name, target):
    job = small_job(name, target=target)
    program = programs(job, 10**6 if target == "cx" else 300)[: 10**6 if target == "cx" else 2][-1]
    compiled = compile_circuit(job._planned, program, CompileOptions(qasm=2))
    circuit = read_qasm(compiled.text)
    assert gate_counts(circuit) == counts.gates(program, target)
    assert gate_counts(circuit) == compiled.written.resources.gates
    assert circuit.num_qubits == program.qubits(target)


@pytest.mark.parametrize("name", SMALL)
def test_the_file_succeeds_as_often_as_the_simulation(name):
    job = small_job(name)
    program = programs(job)[:2][-1]
    compiled = compile_circuit(job._planned, program, CompileOptions(qasm=2))
    state = final_state(read_qasm(compiled.text))
    flags = sum(1 << qubit for qubit in compiled.written.layout.flag_qubits)
    passed = np.sum(np.abs(state[np.arange(len(state)) & flags == 0]) ** 2)
    assert passed == pytest.approx(SparseEngine().run(program).success, abs=1e-9)


@pytest.mark.parametrize("version", [2, 3])
def test_measured_uncomputation_runs_from_the_file(version):
    from qiskit import transpile
    from qiskit_aer import AerSimulator

    job = qfwalk.walk("regular:8,3,1", start=0, steps=3, target="toffoli")
    circuit = read_qasm(job.qasm(version, measure=False))
    assert gate_counts(circuit) == job.estimate(measure=False).resources.gates
    simulator = AerSimulator(fusion_enable=False, enable_truncation=False)
    for form in (circuit, job.circuit()):
        flat = transpile(form, simulator, optimization_level=0)
        flat.save_probabilities([0, 1, 2])
        chances = simulator.run(flat, shots=1).result().data()["probabilities"]
        assert np.allclose(chances, vector(job.run().distribution, job.chain), atol=1e-9)


def test_a_step_is_defined_once_and_the_file_barely_grows():
    short, long = (qfwalk.walk("karate", start=0, steps=k).qasm() for k in (10, 10**12))
    assert long.count("gate walk_step") == 1
    assert len(long) < 1.3 * len(short)
    text = qfwalk.qff("karate", start=0, steps=100).qasm()
    assert text.count("gate walk_step") == 1
    assert "// Registers: node[6], coin[6], counter[5], work[1]." in text
    assert "// Success: every qubit of coin, counter reads 0." in text


def test_the_unrolled_circuit_equals_the_file():
    job = qfwalk.qff(graph(TRIANGLE), start=0, steps=5, amplify="fixed-point")
    assert [register.name for register in job.circuit().qregs][:3] == ["node", "coin", "counter"]
    assert np.allclose(final_state(job.circuit()), final_state(read_qasm(job.qasm())), atol=1e-10)


def test_labels_stay_inside_comments():
    import networkx as nx

    labels = ["a\nx node[0];", "*/ b", "é\u2028c", "d\r"]
    job = qfwalk.walk(nx.cycle_graph(labels), start=labels[0], steps=1)
    for version in (2, 3):
        assert job.qasm(version).isascii()
        assert gate_counts(read_qasm(job.qasm(version))) == job.resources().gates


@pytest.mark.parametrize("target", ["cx", "toffoli"])
def test_clifford_t_export_is_within_the_budget(tmp_path, target):
    source = graph(TRIANGLE) if target == "cx" else qfwalk.load("cycle:4")
    job = qfwalk.qff(source, start=0, steps=4, epsilon=0.01, target=target)
    compiled = job.compile(tmp_path / "c.qasm", clifford_t=True, qasm=2)
    assert not {"ry", "u1", "ccx"} & set(compiled.resources.gates)
    assert gate_counts(read_qasm((tmp_path / "c.qasm").read_text())) == compiled.resources.gates
    if target == "cx":
        amplitudes = unit(read_back(tmp_path / "c.qasm", compiled.layout, source)[0])
        exact = unit(np.linalg.matrix_power(discriminant(source), 4)[0])
        assert 2 - 2 * abs(exact @ amplitudes) < 0.02**2


def test_several_circuits_make_a_folder_that_only_replaces_its_own_kind(tmp_path):
    job, folder = small_job("mnrs-promised"), tmp_path / "out"
    for _ in range(2):
        result = job.compile(folder)
    manifest = json.loads((folder / "manifest.json").read_text())
    assert sum(entry["runs"] for entry in manifest["circuits"]) == result.total.circuits
    for entry in manifest["circuits"]:
        circuit = read_qasm((folder / entry["file"]).read_text())
        assert gate_counts(circuit) == entry["resources"]["gates"]
    (folder / "mine.txt").write_text("keep")
    with pytest.raises(qfwalk.QfwalkError, match="new or empty folder"):
        job.compile(folder)
    assert (folder / "mine.txt").read_text() == "keep"
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


def test_a_large_unrolled_file_is_announced(tmp_path, monkeypatch):
    monkeypatch.setattr("qfwalk.output.qasm.writer._MOST_UNREMARKED_BYTES", 1000)
    with pytest.warns(qfwalk.QfwalkWarning, match="--compact writes"):
        qfwalk.walk("karate", start=0, steps=1, target="toffoli").compile(tmp_path / "c.qasm")
