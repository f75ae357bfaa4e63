"""`pagerank` and `--damping`, against the dense Google matrix."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array

import qfwalk
from qfwalk.blocks import census
from qfwalk.blocks.walks.damped import DampedWalk
from qfwalk.chains import spectrum, structure
from qfwalk.chains.damping import DampedChain
from qfwalk.synthesis.gates import finish, inverted, register
from qfwalk.synthesis.onehot import spread_out
from qfwalk.synthesis.sparse_tables import Slate
from tests.blocks.building import build_walk
from tests.blocks.test_walks import assert_encodes
from tests.reference import basis, discriminant, distance, simulate, vector

PAPER = nx.DiGraph({1: [2, 5, 6, 7], 2: [], 3: [1, 2, 7], 4: [3, 5, 6], 5: [7], 6: [3], 7: [5]})
DAMPINGS = st.sampled_from([0, 0.3, 0.85, 1 - 1e-6])


@st.composite
def links(draw):
    size, values = draw(st.integers(2, 6)), draw(st.sampled_from([[0, 0, 1], [0, 0, 1, 5, 1e-12]]))
    entries = st.lists(st.sampled_from(values), min_size=size**2, max_size=size**2)
    weights = np.reshape(draw(entries), (size, size)).astype(float)
    weights[0, 1] = 1
    return weights + weights.T if draw(st.booleans()) else weights


def damped(weights, damping, **options):
    return qfwalk.load(
        nx.from_numpy_array(weights, create_using=nx.DiGraph), damping=damping, **options
    )


def google(weights, damping):
    weights = weights + ~weights.any(axis=1, keepdims=True)
    return damping * weights / weights.sum(axis=1, keepdims=True) + (1 - damping) / len(weights)


def instantaneous(matrix, last):
    """As the paper defines it: two reflections and swaps a time, then read the second register."""
    roots = np.sqrt(matrix)
    state = roots / len(matrix) ** 0.5
    for _ in range(last + 1):
        yield (state**2).sum(axis=0)
        for _ in range(2):
            state = (2 * roots * (roots * state).sum(axis=1, keepdims=True) - state).T


def sparse_graph(size, degree=3):
    """Each node links to `degree` others, drawn at random."""
    jumps = np.random.default_rng(0).integers(1, size // degree, (size, degree)).cumsum(axis=1)
    columns = (np.arange(size)[:, None] + jumps) % size
    return csr_array(
        (np.ones(size * degree), columns.ravel(), np.arange(size + 1) * degree), (size, size)
    )


@pytest.fixture
def never_dense(monkeypatch):
    monkeypatch.setattr(DampedChain, "matrix", property(lambda chain: pytest.fail("dense")))


def test_the_known_values():
    result = qfwalk.pagerank(PAPER, steps=20_000).run()
    quantum = [0.089086, 0.126540, 0.130600, 0.076573, 0.217691, 0.131342, 0.228167]
    classical = [0.051019, 0.061860, 0.077924, 0.028940, 0.362387, 0.047981, 0.369889]
    assert [result.distribution[node] for node in PAPER] == pytest.approx(quantum, abs=6e-7)
    assert [result.classical_distribution[node] for node in PAPER] == pytest.approx(
        classical, abs=6e-7
    )


@settings(max_examples=8)
@given(links(), DAMPINGS, st.sampled_from(["cx", "toffoli"]), st.sampled_from(["simple", "lazy"]))
def test_the_gates_encode_the_google_matrix(weights, damping, target, walk):
    matrix = google(weights, damping)
    expected = matrix if walk == "simple" else (matrix + np.eye(len(matrix))) / 2
    assert_encodes(DampedWalk(damped(weights, damping, walk=walk)), discriminant(expected), target)


@settings(max_examples=15)
@given(st.integers(0, 999), st.sampled_from([0, 2, 8]))
def test_a_slate_holds_each_table_and_is_wiped_without_a_sign(seed, hot_qubits):
    rng, address, qubits = np.random.default_rng(seed), register("node", 5), register("entry", 3)
    hot = register("hot", hot_qubits)
    slate, gates = Slate(address, 27, qubits, hot), spread_out(address, hot)
    start = {basis(address, x): 1 for x in range(27)}
    state = simulate(finish(gates, "cx"), start)
    for count in (27, 9, 1):
        named, entries = np.sort(rng.choice(27, count, replace=False)), rng.integers(8, size=count)
        state = simulate(finish(slate.write(named, entries), "cx"), state)
        held = {ones - set(hot) for ones, amplitude in state.items() if abs(amplitude) > 0.999}
        assert all(
            basis(address, x) | basis(qubits, y) in held
            for x, y in zip(named, entries, strict=True)
        )
    assert (
        distance(simulate(finish(slate.wipe("cx") + inverted(gates), "cx"), state), start) < 1e-10
    )


@given(links(), DAMPINGS)
def test_the_chain_without_its_matrix(weights, damping):
    chain, matrix = damped(weights, damping), google(weights, damping)
    sparse, jump = chain.split_discriminant
    assert np.allclose(sparse + np.outer(jump, jump), discriminant(matrix), atol=1e-14)
    assert np.allclose(chain.pi @ matrix, chain.pi, atol=1e-14)
    dense = structure.detailed_balance(csr_array(matrix), chain.components)
    if not 1e-8 < dense.mismatch < 1e-4:
        assert chain.reversible == (dense.weights is not None)


@settings(max_examples=10)
@given(st.integers(0, 99), st.integers(0, 6))
def test_the_mean_and_the_series(seed, last):
    weights = np.random.default_rng(seed).integers(1, 4, (40, 40)) * (
        np.random.default_rng(seed).random((40, 40)) < 0.05
    )
    chain, exact = damped(weights, 0.7), np.array([*instantaneous(google(weights, 0.7), last)])
    result = qfwalk.pagerank(chain, steps=last, every=1).run(engine="sparse")
    assert np.allclose(vector(result.distribution, chain), exact.mean(axis=0), atol=1e-13)
    assert np.allclose(
        [vector(each.distribution, chain) for each in result.series], exact, atol=1e-13
    )
    assert result.resources.walk_steps == 2 * last + 1


def test_the_sparse_circuit_runs_gate_by_gate():
    chain = qfwalk.load(sparse_graph(33, 2), read_as="graph", damping=0.85)
    job = qfwalk.pagerank(chain, steps=1)
    exact = np.mean([*instantaneous(chain.matrix.toarray(), 1)], axis=0)
    assert isinstance(build_walk(chain), DampedWalk)
    assert np.allclose(vector(job.run(engine="gates").distribution, chain), exact, atol=1e-10)


def test_a_long_walk_on_a_reversible_google_matrix():
    chain = qfwalk.load("cycle:41", damping=0.85)
    result = qfwalk.walk(chain, start="all", steps=30_000).run(engine="sparse")
    assert chain.reversible and np.abs(vector(result.distribution, chain) - 1 / 41).max() < 1e-13


@pytest.mark.parametrize("walk", ["simple", "lazy"])
@pytest.mark.parametrize(
    "source",
    ["regular:60,3,1", "gnp:60,0.03,1", sparse_graph(60)],
    ids=["regular", "pieces", "directed"],
)
@pytest.mark.filterwarnings("ignore::qfwalk.QfwalkWarning")
def test_inspect_agrees_with_the_dense_matrix(monkeypatch, source, walk):
    chain = qfwalk.load(source, damping=0.85, walk=walk)
    dense = qfwalk.inspect(chain.matrix.toarray(), read_as="transition", marked=[3, 9], start=1)
    monkeypatch.setattr(spectrum, "DENSE_NODES", 0)
    ours = qfwalk.inspect(chain, marked=[3, 9], start=1)
    names = [
        "reversible",
        "spectral_gap",
        "singular_value_gap",
        "phase_gap",
        "hitting_time",
        "passage_time",
        "escape_probability",
        "round_trip_time",
        "commute_time",
    ]
    assert [getattr(ours, n) for n in names] == pytest.approx([getattr(dense, n) for n in names])


def test_nothing_goes_dense(never_dense):
    chain = qfwalk.load(sparse_graph(1500), read_as="graph", damping=0.85)
    ranks = nx.pagerank(
        nx.from_scipy_sparse_array(sparse_graph(1500), create_using=nx.DiGraph),
        tol=1e-14,
        max_iter=999,
    )
    result = qfwalk.pagerank(chain, steps=20, every=10).run()
    assert np.allclose(vector(result.classical_distribution, chain), [*ranks.values()], atol=1e-10)
    walked = qfwalk.walk(chain, start="all", steps=39).run()
    assert np.allclose(
        vector(walked.distribution, chain), vector(result.series[-1].distribution, chain)
    )
    assert qfwalk.inspect(chain, marked=3, start=0).passage_time > 1


def test_a_step_is_four_times_smaller_than_the_dense_one(never_dense):
    job = qfwalk.pagerank(sparse_graph(128), read_as="graph", steps=10)
    assert 4 * census.gate_counts(build_walk(job.chain).iterate, "cx")["cx"] < 32_536
    assert not job.estimate().advantage.ahead


def test_a_loaded_chain_is_damped_and_its_added_loops_are_not_links():
    with pytest.warns(qfwalk.QfwalkWarning, match="no way out"):
        plain = qfwalk.load(PAPER)
    once, again = (
        qfwalk.pagerank(plain, steps=3).chain,
        qfwalk.load(qfwalk.load(PAPER, damping=0.1), damping=0.85),
    )
    for chain in (once, again):
        assert np.allclose(chain.matrix.toarray(), google(nx.to_numpy_array(PAPER), 0.85))


@pytest.mark.parametrize(
    "options", [{"damping": 1}, {"damping": -0.1}, {"walk": "bounded"}, {"steps": -1}]
)
def test_bad_input(options):
    with pytest.raises(qfwalk.QfwalkError, match=f"--{next(iter(options))}"):
        qfwalk.pagerank("karate", **{"steps": 3} | options)


def test_a_mean_too_long_to_simulate_is_still_counted():
    job = qfwalk.pagerank("karate", steps=10**15)
    assert job.resources().walk_steps == 2 * 10**15 + 1
    with pytest.raises(qfwalk.QfwalkError, match="one by one"):
        job.run()


def test_what_needs_the_dense_matrix_is_refused_on_a_large_chain():
    with pytest.raises(qfwalk.QfwalkError, match="entries of the damped chain"):
        qfwalk.walk("cycle:5000", damping=0.5, start=0, steps=1, encoding="index").run()


@pytest.mark.parametrize("damping", [0.85, 0.999])
def test_ranks_on_a_large_graph_need_no_factorisation(monkeypatch, damping):
    monkeypatch.setattr("scipy.sparse.linalg.splu", None)
    chain = qfwalk.load(sparse_graph(10**4), read_as="graph", damping=damping)
    assert np.abs(chain.moved(chain.pi) - chain.pi).sum() < 1e-13
