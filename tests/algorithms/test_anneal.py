"""Annealing, against known values and dense algebra."""

import json
import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import block_diag

import qfwalk
from qfwalk.chains.chain import Chain
from qfwalk.chains.ground import energy_floor
from tests.reference import gates_of, vector
from tests.spins import acceptances, chain_of, energies, gibbs, metropolis, random_model, ring

models = st.builds(
    random_model,
    st.integers(1, 5),
    st.sampled_from(["signs", "real", "tenths", "none"]),
    st.sampled_from(["none", "real"]),
    st.sampled_from([0.5, 1.0]),
    st.integers(0, 10**6),
)


def schedule(beta, steps):
    return np.linspace(0, beta, steps + 1)


def zeno_success(model, beta, steps):
    roots = np.sqrt([gibbs(model, each) for each in schedule(beta, steps)])
    return np.prod(np.sum(roots[1:] * roots[:-1], axis=1) ** 2)


def unitary_distribution(model, beta, steps):
    """Lemieux et al.'s R·V†·B†·F·B·V as dense matrices, on |node⟩|move⟩|accept⟩."""
    spins = len(model[1])
    flat = np.kron(np.full(spins, spins**-0.5), [1, 0])
    reflection = np.kron(np.eye(2**spins), 2 * np.outer(flat, flat) - np.eye(2 * spins))
    node, move, accept = np.indices((2**spins, spins, 2)).reshape(3, -1)
    flip = np.eye(len(node))[((node ^ accept << move) * spins + move) * 2 + accept]
    state = np.kron(np.full(2**spins, 2 ** (-spins / 2)), flat)
    for each in schedule(beta, steps)[1:]:
        turns = np.arcsin(np.sqrt(acceptances(model, each).ravel()))
        coin = block_diag(*([[np.cos(t), -np.sin(t)], [np.sin(t), np.cos(t)]] for t in turns))
        state = reflection @ (coin.T @ (flip @ (coin @ state)))
    return (state**2).reshape(2**spins, -1).sum(axis=1)


@pytest.mark.parametrize(
    ("steps", "success", "classical"), [(10, 0.671555, 0.159703), (30, 0.875717, 0.425045)]
)
def test_known_values_of_a_ferromagnetic_ring(steps, success, classical):
    result = qfwalk.anneal(chain_of(ring(8), 2), steps=steps, epsilon=1e-6).run(engine="sparse")
    assert result.success_probability == pytest.approx(success, abs=1e-6)
    assert result.classical_ground_probability == pytest.approx(classical, abs=1e-6)
    assert result.ground_probability == pytest.approx(0.990687, abs=1e-6)
    runs = math.log(0.05) / math.log(1 - success * 0.990687)
    assert result.time_to_solution == pytest.approx(result.resources.walk_steps * runs, rel=1e-4)
    runs = math.log(0.05) / math.log(1 - classical)
    assert result.classical_time_to_solution == pytest.approx(steps * runs, rel=1e-4)
    assert result.best_classical_time_to_solution <= result.classical_time_to_solution


@settings(max_examples=12)
@given(models, st.sampled_from([0, 0.3, 1]), st.sampled_from([1, 2, 5, 34]))
def test_projections_give_the_gibbs_state_and_the_classical_side_is_right(model, beta, steps):
    chain = chain_of(model, beta)
    result = qfwalk.anneal(chain, steps=steps, epsilon=0.01).run(engine="sparse")
    roots = np.sqrt(vector(result.distribution, chain))
    assert np.linalg.norm(roots - np.sqrt(gibbs(model, beta))) < 0.01
    assert result.success_probability == pytest.approx(zeno_success(model, beta, steps), rel=0.01)
    assert result.success_probability >= result.success_floor
    chances = gibbs(model, 0)
    for each in schedule(beta, steps)[1:]:
        chances = chances @ metropolis(model, each)
    ground = energies(model) < energies(model).min() + 1e-10
    assert result.classical_ground_probability == pytest.approx(chances[ground].sum())


@settings(max_examples=10)
@given(models, st.sampled_from([0, 0.7, 5]), st.integers(1, 6))
def test_the_unitary_heuristic_is_the_papers(model, beta, steps):
    chain = chain_of(model, beta)
    result = qfwalk.anneal(chain, steps=steps, method="unitary").run(engine="sparse")
    expected = unitary_distribution(model, beta, steps)
    assert np.abs(vector(result.distribution, chain) - expected).max() < 1e-7


@pytest.mark.parametrize("engine", ["aer", "gates"])
def test_engines_run_the_heuristic_by_arithmetic(engine):
    model = random_model(6, "signs", "whole")
    chain = chain_of(model, 0.6)
    job = qfwalk.anneal(chain, steps=3, method="unitary")
    assert job.estimate().resources.qubits > 30
    found = vector(job.run(engine=engine).distribution, chain)
    assert np.abs(found - unitary_distribution(model, 0.6, 3)).max() < 1e-9


def test_toffoli_gates_stay_within_a_coarse_budget():
    model = random_model(4, "signs", "whole")
    chain = chain_of(model, 0.6)
    job = qfwalk.anneal(chain, steps=2, method="unitary", target="toffoli", error_budget=0.9)
    found, sparse = (vector(job.run(engine=e).distribution, chain) for e in ("gates", "sparse"))
    assert np.abs(found - sparse).max() < 1e-9
    error = np.linalg.norm(np.sqrt(found) - np.sqrt(unitary_distribution(model, 0.6, 2)))
    assert 1e-6 < error < 0.3


@pytest.mark.parametrize("target", ["cx", "toffoli"])
def test_the_count_is_that_of_the_gates(target):
    job = qfwalk.anneal(chain_of(random_model(6), 1), steps=3, projection_steps=2, target=target)
    gates = Counter(gate.name for gate in gates_of(job._planned.main.block, target))
    del gates["gphase"]
    assert gates == job.estimate(measure=False).resources.gates


@given(models, st.sampled_from([0.1, 3]), st.integers(1, 30))
def test_the_bound_for_large_models_holds(model, beta, steps):
    floor = energy_floor(chain_of(model, beta).family)
    assert floor <= energies(model).min() + 1e-9
    bound = min(-floor * beta / (2 * steps), len(model[1]) * math.log(2))
    assert -math.log(zeno_success(model, beta, steps)) <= bound + 1e-9


def test_a_cut_is_reported_as_a_cut():
    couplings, fields = ring(5)
    model = replace(chain_of((-couplings / 2, fields), 3).family, offset=-2.5, objective="cut")
    job = qfwalk.anneal(Chain("c5", model, is_graph=False), steps=8, goal="ground", delta=1e-9)
    result = job.run(engine="sparse")
    assert result.found_value == result.best_value == 4 and "cut weight 4" in result.summary


@pytest.mark.parametrize(
    ("options", "assumed"),
    [
        ({"steps": 1000}, "gap"),
        ({"steps": 10**9}, "gap"),
        ({"steps": 3}, "gap"),
        ({"steps": 1000, "method": "unitary"}, "ground_weight"),
    ],
)
def test_256_spins_are_estimated_on_a_stated_assumption(options, assumed):
    result = qfwalk.anneal(chain_of(random_model(256), 1), target="toffoli", **options).estimate()
    assert result.origins[assumed] == "assumed" and not result.advantage.ahead
    assert any("assumed" in remark for remark in result.advantage.remarks)
    assert 1000 < result.logical.toffoli / result.resources.walk_steps < 1600
    assert json.loads(result.to_json())["advantage"]["classical"] < 2**256


def test_a_ring_is_up_against_an_exact_rival_and_a_tiny_gap_gives_a_lead_in_steps():
    on_ring = qfwalk.anneal(chain_of(ring(300), 1), steps=300, gap=1e-12).estimate().advantage
    assert on_ring.classical == 8 * 298 + 4 + 2 and not on_ring.ahead
    glass = qfwalk.anneal(chain_of(random_model(80), 1), steps=300, gap=1e-12).estimate().advantage
    assert glass.ahead and not glass.gates.ahead


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("karate", {}, "spin model"),
        (None, {"walk": "lazy"}, "spin model"),
        (None, {"steps": 0}, "steps"),
        (None, {"gap": 0.9}, "promise"),
        (None, {"goal": "ground", "ground_weight": 1}, "promise"),
        (None, {"ground_weight": 0.1}, "--goal ground"),
        (None, {"method": "unitary", "goal": "gibbs"}, "--method zeno"),
        (None, {"gap": 0.01, "projection_steps": 5}, "one of them"),
        (chain_of(random_model(5, "signs", "real"), 30), {}, "--projection-steps"),
    ],
)
def test_bad_requests(source, options, message):
    with pytest.raises(qfwalk.QfwalkError, match=message):
        qfwalk.anneal(source or chain_of(ring(4), 1), **{"steps": 3} | options).run()


@pytest.mark.parametrize("length", [1, 7, 1000])
def test_projections_of_a_given_length(length):
    job = qfwalk.anneal(chain_of(ring(4), 1), steps=3, projection_steps=length)
    assert job.estimate().resources.walk_steps == 3 * length
