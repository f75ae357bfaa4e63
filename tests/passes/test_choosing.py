"""The choice of an encoding and a routing, and that every command means the same circuit."""

import itertools
import json

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap

import qfwalk
from qfwalk.engines.devices.simulation import Simulation
from qfwalk.engines.routing import fitting, walker
from tests.reference import chains, gate_counts, read_qasm
from tests.shots import assert_same_chances, decoded_file, exact_counts

pytestmark = pytest.mark.filterwarnings("ignore:The estimated fidelity")
STAR = {"start": 1, "steps": 4}
RING = "coined cycle:8 --start 0 --steps 19 --coin hadamard --shift persistent --optimize"


@pytest.fixture(autouse=True)
def few_passes(monkeypatch):
    monkeypatch.setattr(walker, "_MOST_PASSES", 12)
    monkeypatch.setattr(fitting, "_OPTIMIZING_SEEDS", {"sabre": 2, "dense": 1})


def device(coupling):
    return GenericBackendV2(coupling.size(), coupling_map=coupling, seed=3)


@settings(max_examples=8)
@given(
    chain=chains(most=4),
    steps=st.integers(0, 5),
    coin=st.sampled_from(["grover", "fourier"]),
    start=st.sampled_from([0, "all"]),
    optimize=st.booleans(),
    coupling=st.sampled_from([CouplingMap.from_line(15), CouplingMap.from_grid(3, 5)]),
)
def test_a_routed_unary_file_keeps_the_distribution(chain, coupling, optimize, **options):
    if chain.arcs <= 15:
        job = qfwalk.coined(chain, marked=1, encoding="unary", optimize=optimize, **options)
        found = decoded_file(job, backend=device(coupling))
        assert_same_chances(found, job.run(engine="sparse"), 1e-4)


def test_petersen_routes_to_fewer_gates_than_gate_by_gate(monkeypatch):
    monkeypatch.setattr(walker, "_MOST_PASSES", 48)
    job = qfwalk.walk(nx.petersen_graph(), start=0, steps=5, encoding="unary", optimize=True)
    assert job.circuit(backend="fake_torino").num_nonlocal_gates() <= 340


def test_the_choice_is_shown_and_read_back(cli, tmp_path):
    path, counts = tmp_path / "walk.qasm", tmp_path / "counts.json"
    written = cli.json("compile", RING, "--backend fake_guadalupe -o", path)
    best, *others = written["backend"]["candidates"]
    assert best["encoding"] == written["parameters"]["encoding"] == "fourier"
    assert best["two_qubit_gates"] == written["backend"]["two_qubit_gates"] <= 40
    assert {"unary", "index"} <= {other["encoding"] for other in others}
    assert all(other["estimated_fidelity"] <= best["estimated_fidelity"] for other in others)
    assert "--optimize --encoding fourier" in path.read_text()

    counts.write_text(json.dumps(exact_counts(path.read_text())))
    ideal = cli.json("run", RING)["distribution"]
    decoded = cli.json("run", RING, "--encoding fourier --counts", counts)["distribution"]
    assert decoded == pytest.approx(ideal, abs=1e-4)
    assert "Candidates" in cli("run", RING, "--encoding fourier --backend fake_manila --seed 1")[1]


def test_a_narrow_device_changes_the_choice_and_decoding_follows(tmp_path):
    def job():
        return qfwalk.walk(nx.wheel_graph(5), **STAR, optimize=True)

    narrow, first = device(CouplingMap.from_line(8)), job()
    assert first.estimate().parameters["encoding"] == "unary"
    counts, ideal = exact_counts(first.qasm(backend=narrow)), first.run(engine="sparse")
    assert_same_chances(first.decode(counts), ideal, 1e-4)
    assert_same_chances(job().decode(counts, backend=narrow), ideal, 1e-4)


def test_a_ticket_keeps_the_choice(tmp_path):
    job, ticket = qfwalk.walk("star:5", **STAR, optimize=True), tmp_path / "ticket.json"
    chosen = job.run(backend="fake_guadalupe", submit=ticket, shots=50).backend.candidates[0]
    for result in (qfwalk.collect(ticket), job.collect(ticket)):
        assert result.parameters["encoding"] == chosen.encoding
        assert result.shots == 50


def test_all_commands_agree(tmp_path):
    plain, job = (qfwalk.walk("barbell:3", **STAR, optimize=each) for each in (False, True))
    before = plain.qasm()
    written = plain.compile(tmp_path / "walk.qasm", optimize=True)
    assert (tmp_path / "walk.qasm").read_text() == job.qasm() == plain.qasm(optimize=True) != before
    counted = gate_counts(read_qasm(job.qasm()))
    assert counted == dict(written.resources.gates) == dict(job.circuit(measure=True).count_ops())
    assert counted == dict(plain.estimate(optimize=True).resources.gates)
    assert job.layout() == written.layout
    assert plain.run(optimize=True).resources.qubits == written.resources.qubits
    assert plain.qasm() == before


def test_only_the_measured_outcome_is_reported():
    job = qfwalk.qff("cycle:5", start=0, steps=4)
    for engine in ("aer", "sparse"):
        result = job.run(optimize=True, engine=engine)
        assert "amplitudes" not in result
        assert_same_chances(result, job.run())


def test_aer_gets_a_circuit_that_it_can_hold():
    job = qfwalk.walk(nx.petersen_graph(), start=0, steps=5, optimize=True)
    with pytest.warns(qfwalk.QfwalkWarning, match="too many for Aer"):
        assert_same_chances(job.run(engine="aer"), job.run(engine="sparse"))


def test_a_fake_device_runs_the_best_circuit_that_it_can_simulate(monkeypatch):
    job = qfwalk.walk("star:10", start=0, steps=1, optimize=True)
    monkeypatch.setattr(Simulation, "can_afford", lambda _, circuit, shots: next(answers))
    answers = itertools.chain([False], itertools.repeat(True))
    monkeypatch.setattr(fitting, "_OPTIMIZING_SEEDS", {"sabre": 1})
    with pytest.warns(qfwalk.QfwalkWarning, match="cannot be simulated"):
        result = job.run(backend="fake_guadalupe", shots=20, seed=1)
    assert result.parameters["encoding"] == result.backend.candidates[1].encoding


def test_max_qubits_bounds_the_choice():
    job = qfwalk.walk(nx.petersen_graph(), start=0, steps=5, optimize=True, max_qubits=12)
    assert job.resources().qubits <= 12


def test_a_composed_job():
    w = qfwalk.Walk("barbell:3")
    job = w.job(w.prepare(0) >> (w.check([4]) >> w.iterate**2) ** 2)
    assert job.estimate(optimize=True).resources.gates["cx"] < job.resources().gates["cx"]
    assert_same_chances(decoded_file(job, optimize=True), job.run())


@pytest.mark.parametrize("options", [{}, {"noise": 0}])
def test_a_procedure_of_several_circuits(options):
    job = qfwalk.search("cycle:6", marked=2, marked_fraction=0.1, optimize=True, seed=1)
    assert job.run(**options).found == "2"
