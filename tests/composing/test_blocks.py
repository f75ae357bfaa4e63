"""Compositions of public blocks, on each engine, against dense algebra."""

import doctest
import importlib
import inspect
import pkgutil
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.linalg import matrix_power
from numpy.polynomial import Polynomial
from numpy.polynomial.chebyshev import chebval
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import HGate, UnitaryGate, XGate
from qiskit.quantum_info import random_unitary

import qfwalk
from qfwalk import QfwalkError, QfwalkWarning
from qfwalk.jobs import composing
from tests.composing.dense import Pairs, chances, function_of, state_of
from tests.reference import (
    KITE,
    chains,
    discriminant,
    gate_counts,
    graph,
    read_back,
    read_qasm,
    vector,
)

ENGINES = ("aer", "sparse", "gates")


def example(w):
    return w.prepare(0) >> (w.check([16]) >> w.iterate**2) ** 5


def assert_gives(job, expected, engines=ENGINES):
    for engine in engines:
        assert np.abs(chances(job.run(engine=engine), job.chain) - expected).max() < 1e-9, engine


def assert_engines_agree(job):
    first, *others = (job.run(engine=engine) for engine in ENGINES)
    for other in others:
        assert other.success_probability == pytest.approx(first.success_probability, abs=1e-9)
        for label in first.distribution.keys() | other.distribution.keys():
            pair = (result.distribution.get(label, 0) for result in (first, other))
            assert abs(np.subtract(*pair)) * first.success_probability < 1e-9


def test_every_public_name_has_an_example_that_runs():
    for name in composing.__all__:
        owner = getattr(qfwalk, name)
        members = inspect.getmembers(owner) if inspect.isclass(owner) else []
        for part in [owner, *(member for key, member in members if key[0] != "_")]:
            assert ">>>" in part.__doc__, part
    for found in pkgutil.iter_modules(composing.__path__, f"{composing.__name__}."):
        assert not doctest.testmod(importlib.import_module(found.name)).failed


def test_a_search_on_karate_gives_the_dense_result_on_every_engine():
    w = qfwalk.Walk("karate")
    pairs = Pairs(w.chain)
    state, check = pairs.lift[:, 0], pairs.check([16])
    for _ in range(5):
        state = pairs.iterate @ (pairs.iterate @ (check @ state))
    assert_gives(w.job(example(w)), pairs.chances(state))


def test_a_search_on_a_large_torus_is_the_grover_walk():
    w = qfwalk.Walk("torus:256x256")
    state = np.zeros((4, 256, 256))
    state[:, 0, 0] = 0.5
    for step in range(10):
        state[:, 0, 2] *= -1 if step % 2 == 0 else 1
        state = np.array([np.roll(state[k ^ 1], (-1) ** k, k // 2) for k in range(4)])
        state = state.mean(axis=0) * 2 - state
    job = w.job(w.prepare(0) >> (w.check([2]) >> w.iterate**2) ** 5)
    assert_gives(job, (state**2).sum(axis=0).ravel(), ["auto"])


@st.composite
def operators(draw, w, pairs, depth=2):
    """A block and its matrix."""
    marked, angle = sorted(draw(st.sets(st.integers(0, pairs.size - 1)))), draw(st.floats(-4, 4))
    kind = draw(
        st.sampled_from(["plain", "then", "then", "power", "inverse"] if depth else ["plain"])
    )
    if kind == "plain":
        block, matrix = draw(
            st.sampled_from(
                [
                    (w.iterate, pairs.iterate),
                    (w.coin >> w.shift >> w.coin.inverse(), pairs.step),
                    (w.reflection, pairs.reflection),
                    (w.check(marked), pairs.check(marked)),
                    (
                        w.check(marked).control(w.coin_register, 0),
                        pairs.one - pairs.flat + pairs.flat @ pairs.check(marked),
                    ),
                    (
                        qfwalk.phase(w.coin_register, angle),
                        pairs.one + (np.exp(1j * angle) - 1) * pairs.flat,
                    ),
                ]
            )
        )
        return block, matrix
    block, matrix = draw(operators(w, pairs, depth - 1))
    if kind == "then":
        later, product = draw(operators(w, pairs, depth - 1))
        return block >> later, product @ matrix
    if kind == "inverse":
        return block.inverse(), matrix.conj().T
    times = draw(st.integers(-2, 3))
    return block**times, matrix_power(matrix, times)


@settings(max_examples=30)
@given(data=st.data())
def test_random_compositions_under_a_control_match_dense_algebra(data):
    chain = data.draw(chains(most=5, symmetric=data.draw(st.booleans()), connected=False))
    w = qfwalk.Walk(
        chain,
        encoding=data.draw(st.sampled_from(["swap", "index"])),
        walk=data.draw(st.sampled_from(["simple", "lazy"])),
    )
    pairs, switch, value = Pairs(w.chain), w.register("switch"), data.draw(st.integers(0, 1))
    (first, before), (block, matrix) = (data.draw(operators(w, pairs)) for _ in range(2))
    mix, last = w.block(HGate(), switch), chain.nodes - 1
    body = (
        w.prepare({0: -0.6, last: 0.8}) >> w.iterate >> first >> mix >> block.control(switch, value)
    )
    state = before @ pairs.iterate @ (0.8 * pairs.lift[:, last] - 0.6 * pairs.lift[:, 0])
    # Interference between the two branches shows the block's global phase too.
    expected = pairs.chances((state + matrix @ state) / 2)
    assert_gives(w.job(body >> mix, postselect=switch), expected)


@given(chains(most=5), st.lists(st.floats(-3, 3), min_size=1, max_size=7))
def test_polynomials_of_any_parity_and_sign(chain, coefficients):
    coefficients[-1] = coefficients[-1] if abs(coefficients[-1]) > 1e-3 else 1.0
    w = qfwalk.Walk(chain)
    block = w.polynomial(coefficients)
    largest = np.abs(chebval(np.cos(np.linspace(0, np.pi, 5001)), coefficients)).max()
    assert block.scale == pytest.approx(max(largest, 1), rel=1e-4)
    assert block.walk_steps == len(coefficients) - 1
    expected = function_of(discriminant(chain), lambda x: chebval(x, coefficients))[0] / block.scale
    if np.linalg.norm(expected) > 1e-6:
        for engine in ("sparse", "aer"):
            result = w.job(w.prepare(0) >> block).run(engine=engine)
            assert np.abs(state_of(result, chain) - expected).max() < 1e-8


def test_polynomials_multiply_in_a_row_and_in_a_product():
    w = qfwalk.Walk(graph(KITE))
    matrix = discriminant(w.chain)
    p, q = w.polynomial(Polynomial([0.2, -0.5, 0.1])), w.polynomial(np.sin, 1e-11)
    first, second = function_of(matrix, Polynomial([0.2, -0.5, 0.1])), function_of(matrix, np.sin)
    signs = np.diag([1, -1, 1, 1, 1])
    for body, operator in [
        (p >> q, second @ first),
        (p >> w.check([1]) >> q.inverse(), second @ signs @ first),
        (qfwalk.multiply(p, q, p), first @ second @ first),
        (qfwalk.multiply(w.step, p, w.step, postselect=w.coin_register), matrix @ first @ matrix),
        (w.fast_forward(7, 1e-12) >> p, first @ matrix_power(matrix, 7)),
    ]:
        assert_gives(w.job(w.prepare(0) >> body), operator[:, 0] ** 2)
    pairs = Pairs(w.chain)
    after = pairs.chances(matrix_power(pairs.iterate, 3) @ pairs.lift @ first[0])
    assert_gives(w.job(w.prepare(0) >> p >> w.iterate**3), after)


def test_flags_that_are_used_twice_give_the_same_on_every_engine():
    w = qfwalk.Walk(graph(KITE))
    p, switch = w.polynomial([0.3, 0.5]), w.register("switch")
    state = w.prepare(0) >> p
    for body in [
        state >> p,
        state >> w.iterate >> p**-2,
        w.block(HGate(), switch) >> state.control(switch),
        qfwalk.amplify(qfwalk.amplify(state, 1), 1, marked=w.check([2])) >> w.iterate**2,
        qfwalk.amplify(state >> w.check([0]) >> w.fast_forward(2), 1) >> w.fast_forward(3),
        qfwalk.amplify(state >> w.block(HGate(), switch), 2, failure=0.1),
        state >> w.iterate >> qfwalk.reflect_about(state) >> w.step,
    ]:
        assert_engines_agree(w.job(body))


@pytest.mark.parametrize("rounds", [0, 1, 3])
def test_amplification_turns_the_good_part_whatever_the_coin_reads(rounds):
    w = qfwalk.Walk(graph(KITE))
    pairs = Pairs(w.chain)
    angle = np.arcsin(pairs.chances(matrix_power(pairs.iterate, 3) @ pairs.lift[:, 0])[4] ** 0.5)
    job = w.job(qfwalk.amplify(w.prepare(0) >> w.iterate**3, rounds, marked=w.check([4])))
    for engine in ENGINES:
        found = job.run(engine=engine).distribution["4"]
        assert found == pytest.approx(np.sin((2 * rounds + 1) * angle) ** 2)


def test_phase_estimation_reads_the_eigenphases_of_the_walk():
    w = qfwalk.Walk(graph(KITE))
    pairs, clock = Pairs(w.chain), w.register("clock", 3)
    turned = qfwalk.phase(w.coin_register[:0], 0.4)  # a global phase, which breaks the symmetry
    for block, matrix in [
        (w.iterate, pairs.iterate),
        (w.iterate >> turned, pairs.iterate * np.exp(0.4j)),
    ]:
        powers = [matrix_power(matrix, k) @ pairs.lift[:, 0] for k in range(8)]
        expected = np.array([pairs.chances(row) for row in np.fft.fft(powers, axis=0) / 8])
        body = w.prepare(0) >> qfwalk.phase_estimation(block, clock)
        for engine in ENGINES:
            alone = w.job(body, measure=clock).run(engine=engine).distribution
            joint = w.job(body, measure=w.node_register + clock).run(engine=engine).distribution
            assert np.allclose([alone.get(str(y), 0) for y in range(8)], expected.sum(axis=1))
            assert np.allclose(
                [[joint.get(f"{x},{y}", 0) for x in range(5)] for y in range(8)], expected
            )


@pytest.mark.parametrize("chain", ["karate", "torus:5x5"])
def test_mnrs_from_public_blocks_is_the_built_in_search(chain):
    built_in = qfwalk.search(chain, marked=16, method="mnrs")
    expected = built_in.run(engine="sparse", seed=1)
    w = qfwalk.Walk(chain)
    keep = w.stationary_filter(leak=0.15)
    flags = w.coin_register + keep.flags
    mark = w.check([16]).control(flags, 0) >> qfwalk.reflect(flags)
    about_pi = keep >> qfwalk.reflect(flags) >> keep.inverse()
    body = w.prepare() >> (mark >> about_pi) ** expected.parameters.rounds
    job = w.job(body, postselect=flags)
    assert job.resources() == built_in.resources()
    found = job.run(engine="sparse")
    assert np.allclose(*(vector(each.distribution, w.chain) for each in (found, expected)))


def test_own_circuits_on_the_node_and_on_own_registers():
    w = qfwalk.Walk("cycle:8")
    pairs, extra = Pairs(w.chain), w.register("extra", 2)
    unitary, phases = random_unitary(8, seed=1).data, np.exp(1j * np.arange(8) ** 2)
    mixing, turning = w.block(UnitaryGate(unitary)), w.block(UnitaryGate(np.diag(phases)))
    state = pairs.iterate @ (np.repeat(phases, 8) * (pairs.iterate @ pairs.lift @ unitary[:, 0]))
    assert_gives(w.job(mixing >> w.iterate >> turning >> w.iterate), pairs.chances(state))
    record = QuantumCircuit(5, global_phase=0.3)
    record.x(0)
    record.ccx(0, 1, 3)
    record.cry(0.7, 2, 4)
    record.x(0)
    watch, switch = w.block(record, w.node_register + extra), w.register("switch")
    mix = w.block(HGate(), switch)
    body = w.prepare([0, 3]) >> mix >> (w.iterate >> watch.control(switch)) ** 3 >> mix
    assert_engines_agree(w.job(body, measure=w.node_register + extra, postselect=switch))


def test_the_node_is_read_beside_a_register_even_if_nothing_walks():
    w = qfwalk.Walk("cycle:5")
    extra = w.register("extra")
    job = w.job(w.block(XGate(), extra), measure=w.node_register + extra)
    assert job.run(engine="sparse").distribution == {"0,1": 1}


def test_an_oracle_circuit_is_a_check():
    oracle = QuantumCircuit(4)
    oracle.ccx(0, 2, 3)
    w = qfwalk.Walk("cycle:8")
    bodies = (w.prepare(4) >> (w.iterate >> w.check(marked)) ** 3 for marked in (oracle, [5, 7]))
    by_oracle, by_list = map(w.job, bodies)
    assert_gives(by_oracle, chances(by_list.run(), w.chain))
    with pytest.raises(QfwalkError, match="relabel=False"):
        qfwalk.Walk("karate").check(QuantumCircuit(7))


def encoding_dependent(w):
    switch = w.register("switch")
    mix = w.block(HGate(), switch)
    return [
        w.shift,
        w.coin >> w.reflection >> w.coin.inverse() >> w.iterate,
        w.coin >> w.coin >> w.shift,
        mix >> w.coin.control(switch) >> w.shift,
        w.iterate >> w.block(XGate(), w.node_register[0]) >> w.iterate,
        w.iterate >> w.block(HGate(), w.coin_register[0]) >> w.iterate,
        w.iterate >> qfwalk.reflect(w.coin_register[:1]) >> w.iterate,
        w.iterate >> w.prepare(1).inverse(),
    ]


@pytest.mark.parametrize("case", range(8))
def test_what_depends_on_the_encoding_is_refused_by_the_sparse_engine(case):
    w = qfwalk.Walk(graph(KITE))
    job = w.job(w.prepare(1) >> encoding_dependent(w)[case])
    with pytest.raises(QfwalkError, match="--engine gates"):
        job.run(engine="sparse")
    assert_gives(job, chances(job.run(engine="aer"), w.chain), ["gates", "auto"])


def test_auto_falls_back_on_the_gates_engine():
    w = qfwalk.Walk("cycle:1048576")
    result = w.job(w.prepare(7) >> w.shift).run()
    assert (result.engine, result.distribution) == ("gates", {"8": pytest.approx(1)})


def test_a_walk_that_ends_between_coin_and_shift_is_exact():
    w = qfwalk.Walk(graph(KITE))
    pairs, grover = Pairs(w.chain), w.coin.inverse() >> w.reflection >> w.coin
    body = w.prepare(0) >> w.coin >> (w.shift >> w.check([3]) >> grover) ** 3 >> w.shift
    once = pairs.reflection @ pairs.check([3]) @ pairs.step
    assert_gives(w.job(body), pairs.chances(pairs.step @ matrix_power(once, 3) @ pairs.lift[:, 0]))


@pytest.mark.parametrize("target", ["cx", "toffoli"])
def test_the_coin_and_setup_can_be_controlled(target):
    w = qfwalk.Walk("path:3" if target == "toffoli" else graph(KITE), target=target)
    both = w.register("switch", 2)
    mix = w.block(HGate(), both[0]) >> w.block(HGate(), both[1])
    moved = (w.prepare([1, 2]) >> w.coin >> w.shift).control(both, 2)
    plain = (w.job(body).run() for body in (w.prepare([1, 2]) >> w.iterate, w.iterate**0))
    expected = np.dot([0.25, 0.75], [chances(result, w.chain) for result in plain])
    assert_gives(w.job(mix >> moved), expected, ["aer", "gates"])
    assert w.job(moved).resources().queries.setup == 1


def test_a_composed_job_exports_counts_estimates_and_draws(tmp_path):
    w = qfwalk.Walk(graph(KITE))
    # These names are a gate, a keyword and a register of ours.
    own = w.register("h") + w.register("work")
    bell = QuantumCircuit(2)
    bell.h(0)
    bell.cx(0, 1)
    body = w.prepare(0) >> w.block(bell, own, "measure") >> (w.iterate**3).control(own)
    job = w.job(body >> w.check([2]) >> w.polynomial([0.1, 0.2, -0.6]))
    expected = chances(job.run(engine="sparse"), w.chain)
    for version in (2, 3):
        written = job.compile(tmp_path / "own.qasm", qasm=version)
        assert written.layout == job.layout() and written.layout.encoding == w.codes
        assert np.allclose(read_back(tmp_path / "own.qasm", written.layout, w.chain)[1], expected)
        assert gate_counts(read_qasm(job.qasm(version))) == dict(job.estimate().resources.gates)
    assert "measure" in [text.get_text() for text in job.plot().axes[0].texts][4:]
    assert job.run(shots=50, seed=1).plot(tmp_path / "seen.png").axes
    assert "iterate" in job.estimate(report=tmp_path / "own.md").parameters.blocks


def test_counts_of_another_register_are_decoded_and_drawn():
    w = qfwalk.Walk("cycle:8")
    clock = w.register("clock", 2)
    job = w.job(w.prepare() >> qfwalk.phase_estimation(w.iterate, clock), measure=clock)
    result = job.decode({"00": 9, "11": 1})
    assert result.distance_to_ideal == pytest.approx(0.1) and "outcome is 0" in result.summary
    assert len(result.plot().axes) == 1


def test_a_job_is_counted_at_any_length_and_for_the_other_target():
    w = qfwalk.Walk("karate")
    job = w.job(w.prepare(0) >> (w.check([16]).control(w.coin_register, 0) >> w.iterate) ** 10**12)
    assert job.estimate().resources.queries.check == 10**12
    with pytest.raises(QfwalkError, match="estimate"):
        job.run()
    own = w.job(w.prepare(0) >> w.iterate**100).estimate(physical=True)
    assert own.logical == qfwalk.walk("karate", start=0, steps=100).estimate(physical=True).logical


def test_toffoli_blocks_agree_on_the_gates_and_sparse_engines():
    w = qfwalk.Walk(graph(KITE), target="toffoli", error_budget=0.9)
    job = w.job(w.prepare(0) >> w.iterate >> w.check([1]) >> w.iterate.inverse())
    assert_gives(job, chances(job.run(engine="sparse"), w.chain), ["gates"])


def measuring():
    circuit = QuantumCircuit(3, 1)
    circuit.measure(0, 0)
    return circuit


def with_parameter():
    circuit = QuantumCircuit(3)
    circuit.ry(Parameter("a"), 0)
    return circuit


MISUSES = [
    ("different Walk", lambda w: w.iterate >> qfwalk.Walk("cycle:8").iterate),
    ("different Walk", lambda w: w.job(qfwalk.Walk("cycle:8").iterate)),
    ("different Walk", lambda w: w.iterate.control(qfwalk.Walk("cycle:8").register("a"))),
    ("Walk.block", lambda w: w.iterate >> QuantumCircuit(3)),
    ("must be called", lambda w: w.prepare >> w.iterate),
    ("whole number", lambda w: w.iterate**0.5),
    ("whole number", lambda w: w.iterate**True),
    ("to_gate", lambda w: w.iterate.control(1)),
    ("cannot control", lambda w: w.iterate.control(w.coin_register)),
    ("cannot hold", lambda w: w.iterate.control(w.register("a"), 2)),
    ("has 2 qubit", lambda w: w.block(QuantumCircuit(2))),
    ("unitary gates only", lambda w: w.block(measuring())),
    ("free parameter", lambda w: w.block(with_parameter())),
    ("OpenQASM", lambda w: w.register("a;b")),
    ("already", lambda w: (w.register("a", 2), w.register("a", 3))),
    ("1 or more", lambda w: w.register("a", 0)),
    ("whole registers", lambda w: w.job(w.iterate, measure=w.coin_register)),
    ("whole registers", lambda w: w.job(w.iterate, measure=w.register("a", 2)[1])),
    ("both measured", lambda w: w.job(w.iterate, postselect=w.node_register)),
    ("Unknown node", lambda w: w.prepare(8)),
    ("no flags", lambda w: qfwalk.amplify(w.prepare(0), 1)),
    ("Walk.check", lambda w: qfwalk.amplify(w.prepare(0), 1, marked=w.iterate)),
    ("of its own", lambda w: qfwalk.phase_estimation(w.iterate, w.node_register)),
    ("needs a factor", lambda w: qfwalk.multiply()),
    ("finite", lambda w: qfwalk.phase(w.coin_register, np.nan)),
    ("bipartite", lambda w: w.stationary_filter()),
    ("is zero", lambda w: w.polynomial([0, 0])),
    ("must be real", lambda w: w.polynomial([1j])),
    ("no polynomial", lambda w: w.polynomial("heat")),
    ("between 0 and 1", lambda w: w.fast_forward(3, 0)),
    ("no Qiskit gates", lambda w: qfwalk.Walk("cycle:8", target="toffoli").iterate.to_gate()),
    ("Did you mean", lambda w: qfwalk.Walk("karate", unweigted=True)),
    ("--encoding", lambda w: qfwalk.Walk("karate", encoding="other")),
]


@pytest.mark.parametrize(("message", "misuse"), MISUSES)
def test_misuse_gets_one_clear_error(message, misuse):
    with pytest.raises(QfwalkError, match=message):
        misuse(qfwalk.Walk("cycle:8"))


@pytest.mark.parametrize("engine", ["aer", "gates"])
def test_a_toffoli_job_that_leaves_the_states_of_the_walk_is_warned_of(engine):
    w = qfwalk.Walk("barbell:3", target="toffoli", error_budget=0.9)
    walked = w.prepare(3) >> w.iterate
    for stray in (w.shift, w.block(HGate(), w.coin_register[1])):
        with pytest.warns(QfwalkWarning, match="lookups of the Toffoli target do not cover"):
            w.job(walked >> stray).run(engine=engine)
    with warnings.catch_warnings():
        warnings.simplefilter("error", QfwalkWarning)
        w.job(walked >> w.coin >> w.shift >> w.check([1])).run(engine=engine)
        plain = qfwalk.Walk("barbell:3")
        plain.job(plain.prepare(3) >> plain.iterate >> plain.shift).run(engine=engine)


def test_own_gates_fit_a_coin_that_needs_the_phase_gradient():
    w = qfwalk.Walk("karate", target="toffoli", error_budget=0.9)
    with pytest.warns(qfwalk.QfwalkWarning, match="lookups"):
        job = w.job(w.prepare(3) >> w.block(HGate(), w.coin_register[1]) >> w.iterate)
    assert job.resources().walk_steps == 1
