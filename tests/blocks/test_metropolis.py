"""The Metropolis walk by arithmetic, run as gates against dense algebra."""

import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qfwalk
from qfwalk.blocks import census
from qfwalk.blocks.gradient import with_gradient
from qfwalk.blocks.precision import Precision, rounding_error
from qfwalk.blocks.primitives import fixed
from qfwalk.blocks.walks.choose import metropolis_walks
from qfwalk.blocks.walks.metropolis import Arithmetic, ArithmeticWalk
from qfwalk.blocks.walks.spin_tables import ACCEPT
from qfwalk.chains.whole_spins import common_unit
from qfwalk.engines.gates import run_block
from qfwalk.synthesis import onehot, piecewise
from qfwalk.synthesis.columns import Workings
from qfwalk.synthesis.gates import Qubit, load_constant, register
from tests.reference import discriminant, gates_of
from tests.spins import KINDS, acceptances, chain_of, metropolis, random_model, ring

CONTROL = Qubit("control", 0)
kinds = st.sampled_from(list(KINDS))
densities = st.sampled_from([0.15, 0.5, 1.0])
seeds = st.integers(0, 10**6)
betas = st.sampled_from([0, 0.01, 0.3, 4])


def by_arithmetic(model, beta, precision, first_beta=None, narrow=False):
    chain = chain_of(model, beta)
    shared = Arithmetic(chain.family, precision, first_beta, narrow)
    return ArithmeticWalk(chain, chain.family, shared, first_beta=first_beta)


def cheapest(model, beta, precision):
    walks = metropolis_walks(chain_of(model, beta), precision)
    return precision.cheapest(walks, lambda walk: walk.iterate)


def regular(degree, spins):
    return nx.to_numpy_array(nx.random_regular_graph(degree, spins, 1)), np.zeros(spins)


def assert_column(walk, target, node):
    """U on one basis state: the flat part, clean scratch, and no action without its control."""
    step = with_gradient(walk.step.controlled(((CONTROL, 1),)))
    registers = (walk.system, walk.flags, (CONTROL,))
    found = run_block(step, target, {walk.system: node, (CONTROL,): 1}).amplitudes(*registers)
    assert math.hypot(*map(abs, found.values())) == pytest.approx(1, abs=1e-9)
    column = np.array([found.get((y, 0, 1), 0) for y in range(walk.nodes.size)])
    assert np.abs(column - walk.discriminant()[[node]].toarray()[0]).max() < 1e-9
    idle = run_block(step, target, {walk.system: node}).amplitudes(*registers)
    assert idle[node, 0, 0] == pytest.approx(1, abs=1e-9)


@settings(max_examples=25)
@given(st.integers(1, 9), kinds, kinds, densities, betas, seeds)
def test_toffoli_gates_apply_the_rounded_chain(spins, couplings, fields, density, beta, seed):
    model = random_model(spins, couplings, fields, density, seed)
    walk = by_arithmetic(model, beta, Precision("toffoli", 3), narrow=seed % 3 == 0)
    assert_column(walk, "toffoli", seed % 2**spins)


@pytest.mark.parametrize(
    "model",
    [
        random_model(7),
        random_model(6, "whole", "tenths", 0.6),
        random_model(9, "whole", "whole", 0.15),
        ring(9),
    ],
)
def test_cx_gates_apply_the_chain_itself(model):
    walk = by_arithmetic(model, 0.4, Precision("cx"))
    assert np.abs(walk.discriminant() - discriminant(metropolis(model, 0.4))).max() < 1e-11
    assert_column(walk, "cx", 5)


@pytest.mark.parametrize("precision", [Precision("toffoli", 16, False), Precision("toffoli", 8)])
def test_gates_apply_a_polynomial_angle(precision):
    walk = by_arithmetic(random_model(2, "real", "real"), 0.7, precision)
    assert walk.shared.pieces.degree and walk.shared.whole.rounded
    assert_column(walk, "toffoli", 1)


@settings(max_examples=40)
@given(st.integers(1, 7), kinds, kinds, densities, betas, st.sampled_from([3, 6, 12, 20]), seeds)
def test_the_coin_is_within_its_declared_error(spins, couplings, fields, density, beta, bits, seed):
    model = random_model(spins, couplings, fields, density, seed)
    walk = by_arithmetic(model, beta, Precision("toffoli", bits))
    rounded = walk.model.flip_chances(walk.acceptance).T
    angles = [np.arcsin(np.sqrt(chances)) for chances in (rounded, acceptances(model, beta))]
    assert np.abs(angles[0] - angles[1]).max() <= rounding_error(walk.coin)


@pytest.mark.parametrize("model", [random_model(70), regular(3, 60), random_model(40, "whole")])
@pytest.mark.parametrize("narrow", [False, True])
def test_wide_models_accept_by_the_energy_change(model, narrow):
    walk, spins = by_arithmetic(model, 0.05, Precision("cx"), narrow=narrow), len(model[1])
    bits = np.random.default_rng(1).integers(0, 2, spins)
    node, signs = sum(int(bit) << k for k, bit in enumerate(bits)), 1 - 2 * bits
    chances = np.exp(np.minimum(0, -0.1 * signs * (model[0] @ signs))) / spins
    found = run_block(walk.coin, "cx", {walk.system: node}).probabilities(walk.move, (ACCEPT,))
    assert np.allclose([found[spin, 1] for spin in range(spins)], chances, atol=1e-12)


@settings(max_examples=10)
@given(st.integers(20, 44), st.integers(14, 33), seeds)
def test_polynomial_gates_compute_the_angle_to_its_last_bit(width, bits, seed):
    def function(numbers):
        exponent = numbers * 30 / 2**width
        angles = np.arctan2(np.exp(-exponent), np.sqrt(-np.expm1(-2 * exponent)))
        return angles * 2**bits / (2 * np.pi)

    pieces, rng = (
        piecewise.cheapest_fit([function], 2**width - 1, bits),
        np.random.default_rng(seed),
    )
    numbers = (2 ** rng.uniform(-1, width, 2000)).astype(np.int64)
    assert np.abs(pieces.evaluate(function, numbers) - function(numbers)).max() < 1
    piece = np.searchsorted(pieces.starts, numbers[0], side="right") - 1
    workings = Workings("scratch")
    number, distance, hot = workings.fresh(width), workings.fresh(6), register("hot", 9999)
    coefficients = [workings.fresh(width) for width in pieces.widths]
    values = [
        numbers[0],
        pieces.distances[piece],
        *(c[piece] for c in pieces.coefficients(function)),
    ]
    for qubits, value in zip([number, distance, *coefficients], values, strict=True):
        workings.gates += load_constant(qubits, int(value))
    workings.gates += onehot.decode(number, pieces.starts.tolist(), hot)
    result = pieces.horner(workings, number, distance, coefficients)
    found = run_block(fixed(workings.gates), "toffoli", {}).probabilities(result, (hot[piece],))
    assert list(found) == [(pieces.evaluate(function, numbers[:1])[0], 1)]


@pytest.mark.parametrize("target", ["cx", "toffoli"])
@pytest.mark.parametrize(
    "model",
    [random_model(3), ring(12), random_model(6, "tenths", "whole"), random_model(4, "real")],
)
def test_counts_are_the_gates_at_every_temperature_of_a_schedule(model, target):
    precision = Precision(target, 12)
    forms = metropolis_walks(chain_of(model, 2), precision, first_beta=0.02)
    for walk in forms:
        declared = census.gate_counts(walk.step, target)
        for beta in (0.02, 0.37):
            assert Counter(gate.name for gate in gates_of(walk.at(beta).step, target)) == declared
            error = walk.at(beta).discriminant() - chain_of(model, beta).discriminant
            assert abs(error).max() <= 2 * rounding_error(walk.coin) + 1e-11


@pytest.mark.parametrize(
    ("model", "most"),
    [
        (random_model(16), 1000),
        (random_model(64), 2000),
        (random_model(256), 5200),
        (random_model(64, fields="whole"), 2300),
        (random_model(64, density=0.6), 2400),
        (regular(3, 256), 4000),
    ],
)
def test_t_gates_of_a_step(model, most):
    precision = Precision("toffoli", 31)
    assert precision.cost(cheapest(model, 0.3, precision).iterate) < most


def test_real_couplings_state_their_precision_and_obey_a_qubit_cap():
    chain, options = chain_of(random_model(40, "real"), 0.3), {"start": 0, "target": "toffoli"}
    free = qfwalk.walk(chain, steps=10, **options).estimate()
    assert 1e-14 < free.parameters["coupling_precision"] < 1e-8
    most = free.logical.qubits - 1000
    capped = qfwalk.walk(chain, steps=10, max_qubits=most, **options).estimate()
    assert capped.logical.qubits <= most and capped.logical.t < 2 * free.logical.t


def test_a_budget_beyond_doubles_takes_exact_rotations():
    model = random_model(5, fields="whole")
    walk = by_arithmetic(model, 0.4, Precision("toffoli", gradient=False, exact=True))
    assert not rounding_error(walk.step)
    assert np.abs(walk.discriminant() - discriminant(metropolis(model, 0.4))).max() < 1e-14
    assert_column(walk, "toffoli", 9)


def test_cx_gates_grow_slowly_with_the_neighbours_and_tables_stay_where_cheaper():
    precision = Precision("cx")
    for kind in ("signs", "tenths"):
        small, large = (cheapest(random_model(n, kind), 0.3, precision) for n in (14, 28))
        assert precision.cost(large.step) < 4 * precision.cost(small.step)
    assert not isinstance(cheapest(random_model(5, "real"), 0.3, precision), ArithmeticWalk)


@pytest.mark.parametrize("target", ["cx", "toffoli"])
def test_aer_runs_the_same_walk_on_few_qubits(target):
    job = qfwalk.walk(chain_of(random_model(7), 0.3), start=3, steps=3, target=target)
    on_aer, sparse = (job.run(engine=engine).distribution for engine in ("aer", "sparse"))
    assert all(on_aer.get(x, 0) == pytest.approx(p, abs=1e-9) for x, p in sparse.items())


@pytest.mark.parametrize(
    ("values", "unit"),
    [
        ([0.3, -0.5, 1], 0.1),
        ([6, 10, 0], 2),
        ([7**-0.5, -(7**-0.5)], 7**-0.5),
        ([1.234567, 2], 1e-6),
    ],
)
def test_a_common_unit_is_found(values, unit):
    assert common_unit(np.array(values)) == pytest.approx(unit, rel=1e-12)
    assert common_unit(np.random.default_rng(0).normal(size=9)) is None
