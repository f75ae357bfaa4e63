import json
import os
import sys

import networkx as nx
import numpy as np
import pytest
from qiskit.synthesis import gridsynth_rz

import qfwalk
from qfwalk.synthesis.clifford_t import t_per_rotation
from tests.jobs import small_job
from tests.reference import KITE, discriminant, gate_counts, graph, read_qasm, unit, vector


def test_logical_counts_are_those_of_the_file():
    job = small_job("qff", target="toffoli")
    result, in_file = job.estimate(), gate_counts(read_qasm(job.qasm(2)))
    rotations = in_file.get("ry", 0) + in_file.get("u1", 0)
    assert (result.logical.toffoli, result.logical.rotations) == (in_file["ccx"], rotations)
    bare = in_file.get("t", 0) + in_file.get("tdg", 0)
    assert result.logical.t == bare + 4 * in_file["ccx"] + result.logical.t_per_rotation * rotations
    assert sum(gates.get("ccx", 0) for gates in result.breakdown.values()) == in_file["ccx"]
    assert result.logical.depth_upper_bound >= job.circuit().depth()


@pytest.mark.parametrize("budget", [0.3, 1e-3, 1e-7])
def test_the_error_budget_holds(budget):
    job = qfwalk.qff(
        graph(KITE), start=0, steps=50, epsilon=0.5, target="toffoli", error_budget=budget
    )
    exact = unit(np.linalg.matrix_power(discriminant(job.chain), 50)[0])
    assert 0 < np.linalg.norm(vector(job.run().amplitudes, job.chain) - exact) <= 2 * budget / 3
    shares = job.estimate().logical.error_budget
    assert shares.truncation + shares.table_precision + shares.rotation_synthesis == pytest.approx(
        budget
    )


@pytest.mark.parametrize("bits", [10, 20, 35])
def test_t_per_rotation_is_what_synthesis_gives(bits):
    lengths = [
        gridsynth_rz(angle, 2.0**-bits).count_ops()["t"] for angle in np.linspace(0.1, 3, 12)
    ]
    assert t_per_rotation(bits) == pytest.approx(np.mean(lengths), abs=5)


def test_counting_a_huge_circuit_is_arithmetic():
    one, two, many = (qfwalk.walk("karate", start=0, steps=k).resources() for k in (1, 2, 10**30))
    assert many.gates.cx == one.gates.cx + (10**30 - 1) * (two.gates.cx - one.gates.cx)


def test_a_huge_torus_reads_out_its_labels(tmp_path, monkeypatch):
    from qfwalk.chains import chain
    from tests.reference import read_back

    listed = qfwalk.walk("torus:3x11", start=14, steps=3).run().distribution
    monkeypatch.setattr(chain, "_MOST_PRINTED_FAMILY_NODES", 0)
    job = qfwalk.walk("torus:3x11", start=14, steps=3)
    layout = job.compile(tmp_path / "c.qasm").layout
    assert layout.encoding is None
    own_codes = layout | {"encoding": {str(node): node for node in range(33)}}
    assert np.allclose(
        read_back(tmp_path / "c.qasm", own_codes, job.chain)[1], vector(listed, job.chain)
    )
    assert job.run(engine="aer").distribution == pytest.approx(listed)


def test_physical_cost_of_a_search_that_nobody_can_simulate(monkeypatch):
    monkeypatch.delenv("QDK_PYTHON_TELEMETRY", raising=False)
    small, huge = (
        qfwalk.search(f"torus:{n}x{n}", marked=5).estimate(physical=True) for n in (64, 2**20)
    )
    for result in (small, huge):
        physical, logical = result.physical, result.logical
        assert physical.qubits > 2 * physical.code_distance**2 * logical.qubits
        assert physical.seconds > logical.t / 4 * physical.code_distance * 1e-7
        assert physical.failure_probability <= 0.01
    assert huge.physical.code_distance > small.physical.code_distance
    assert os.environ["QDK_PYTHON_TELEMETRY"] == "none"
    assert not sys.modules["qdk.telemetry"].TELEMETRY_ENABLED


@pytest.mark.parametrize(
    ("module", "extra", "act"),
    [
        ("qdk", "physical", lambda job: job.estimate(physical=True)),
        ("qiskit_ibm_runtime", "devices", lambda job: job.run(backend="fake_torino")),
    ],
)
def test_a_missing_extra_says_how_to_install_it(monkeypatch, module, extra, act):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(qfwalk.QfwalkError, match=rf'pip install "\.\[{extra}\]"'):
        act(small_job("walk"))


@pytest.fixture(scope="module")
def spins(tmp_path_factory):
    path = tmp_path_factory.mktemp("ising") / "model"
    path.write_text("".join(f"{i} {j} -1\n" for i, j in nx.random_regular_graph(3, 200, 1).edges))
    return qfwalk.load(f"ising:{path}", beta=0.1)


WEIGHT = {"start": 0, "start_weight": 1e-65, "gap": 1e-4}
ON_SPINS = [
    ("walk", {"start": 2**150, "steps": 10}),
    ("qff", {"start": "0,7", "steps": 10**6}),
    ("norm", {"start": 0, "steps": 100}),
    ("distance", {"start": 0, "other": 2**199, "steps": 100}),
    ("classify", {"start": 0, "other": 3, "steps": 100}),
    ("expansion", {"expansion": 0.1, "epsilon": 0.9, "estimator": "phase"}),
    ("evolve", {"start": 0, "time": 1000}),
    ("mixing", {"start": 0, "time": 1000}),
    ("stationary", WEIGHT),
    ("search", WEIGHT | {"marked": 1, "marked_fraction": 1e-66, "setup": "stationary"}),
    ("search", WEIGHT | {"marked": 1, "commute_time": 1e70, "method": "electric"}),
]


@pytest.mark.parametrize(("name", "options"), ON_SPINS)
def test_every_algorithm_counts_on_a_large_ising_model(spins, name, options):
    result = getattr(qfwalk, name)(spins, target="toffoli", **options).estimate()
    assert 200 < result.logical.qubits < 3000
    assert result.logical.toffoli > 200 * result.resources.walk_steps > 0
    assert json.loads(result.to_json())["chain"]["nodes"] == 2**200


@pytest.mark.parametrize(
    ("name", "options", "asked"),
    [
        ("stationary", {"start": 0}, "--gap"),
        ("stationary", {"start": 0, "gap": 0.1}, "--start-weight"),
        ("search", {"marked": 1}, "--setup stationary"),
        ("qff", {"start": 0, "steps": 5, "amplify": "known"}, "--norm"),
    ],
)
def test_what_cannot_be_computed_is_asked_for(spins, name, options, asked):
    with pytest.raises(qfwalk.QfwalkError, match=asked):
        getattr(qfwalk, name)(spins, **options)
