import math

import networkx as nx
import numpy as np
import pytest
import rustworkx
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array

import qfwalk
from qfwalk.chains import hitting, solvers, spectrum
from qfwalk.chains.decay import decay_norm, power_on
from qfwalk.chains.passage import passage
from qfwalk.chains.states import Start, parse_state
from qfwalk.chains.terminals import terminals
from tests.reference import DATA, DRIFT, KITE, chains, discriminant, graph, vector

FAMILIES = {
    "cycle:9": nx.cycle_graph(9),
    "cycle:8": nx.cycle_graph(8),
    "path:7": nx.path_graph(7),
    "complete:6": nx.complete_graph(6),
    "hypercube:3": nx.hypercube_graph(3),
    "torus:3x4": nx.grid_2d_graph(3, 4, periodic=True),
    "torus:4x6": nx.grid_2d_graph(4, 6, periodic=True),
    "torus:2x5": nx.grid_2d_graph(2, 5, periodic=True),
    "johnson:5,2": nx.line_graph(nx.complete_graph(5)),
    "barbell:4": nx.barbell_graph(4, 0),
}


@pytest.mark.parametrize("walk", ["simple", "lazy", "bounded", "max-entropy"])
@pytest.mark.parametrize("name", FAMILIES)
def test_families_and_their_closed_forms(name, walk):
    adjacency = nx.to_numpy_array(FAMILIES[name], sorted(FAMILIES[name]))
    degrees, size = adjacency.sum(axis=1), len(adjacency)
    values, vectors = np.linalg.eigh(adjacency)
    matrix = {
        "simple": adjacency / degrees[:, None],
        "lazy": (np.eye(size) + adjacency / degrees[:, None]) / 2,
        "bounded": np.eye(size) + (adjacency - np.diag(degrees)) / (2 * degrees.max()),
        "max-entropy": adjacency * vectors[:, -1] / (values[-1] * vectors[:, -1:]),
    }[walk]
    chain, listed = qfwalk.load(name, walk=walk), qfwalk.load(matrix, read_as="transition")
    assert np.allclose(chain.matrix.toarray(), matrix)
    assert (chain.arcs, chain.period) == (np.count_nonzero(matrix), listed.period)
    assert np.allclose(chain.pi @ matrix, chain.pi)
    assert spectrum.gaps(chain) == pytest.approx(spectrum.gaps(listed), abs=1e-12)
    assert hitting.hitting_time(chain, [2]) == pytest.approx(hitting.hitting_time(listed, [2]))
    for steps in (1, 6, 31):
        exact = np.linalg.matrix_power(discriminant(matrix), steps)[1]
        assert decay_norm(chain, Start((1,)), steps) == pytest.approx(np.linalg.norm(exact))
        assert np.allclose(power_on(chain, Start((1,)), steps), exact)


@pytest.mark.parametrize("walk", ["simple", "lazy"])
@pytest.mark.parametrize(
    "name",
    ["cycle:9", "path:12", "complete:8", "hypercube:4", "torus:3x4", "torus:6x5", "torus:4x4"],
)
@given(data=st.data())
def test_times_to_sets_of_nodes_from_commute_times(name, walk, data):
    chain = qfwalk.load(name, walk=walk)
    listed = qfwalk.load(chain.matrix, read_as="transition")
    nodes = st.integers(0, chain.nodes - 1)
    marked = data.draw(st.lists(nodes, min_size=1, max_size=5, unique=True))
    start = Start.of(data.draw(st.dictionaries(nodes, st.floats(0.1, 1), min_size=1, max_size=3)))
    assert terminals(chain, marked, start) and not terminals(listed, marked, start)
    closed, solved = (
        [
            hitting.hitting_time(each, marked),
            hitting.extended_hitting_time(each, marked),
            hitting.commute_time(each, start, marked),
            hitting.worst_hitting_time(each),
        ]
        for each in (chain, listed)
    )
    assert closed == pytest.approx(solved, abs=1e-9)


def test_times_to_sets_of_nodes_on_huge_families():
    size = 10**15
    ring = qfwalk.inspect(f"cycle:{size}", marked=[0, size // 2], start=size // 4)
    assert ring.hitting_time == pytest.approx(size**2 / 24)
    assert ring.effective_resistance == pytest.approx(size / 8)
    # The square lattice has the resistance 1/2 along an edge and 2/π along a diagonal.
    for node, resistance in ((1, 0.5), (2**20 + 1, 2 / math.pi)):
        plane = qfwalk.inspect("torus:1048576x1048576", marked=node, start=0)
        assert plane.effective_resistance == pytest.approx(resistance)
    cube = qfwalk.inspect("hypercube:900", marked=[0, 2**900 - 1])
    assert cube.hitting_time == pytest.approx(2**899, rel=0.01)
    assert qfwalk.inspect(f"cycle:{size}", marked=[0, 1, size // 2]).hitting_time is None


@given(chains(least=4, extreme=False))
def test_no_marked_set_exceeds_the_worst_hitting_time(chain):
    worst = hitting.worst_hitting_time(chain)
    singles = [hitting.hitting_time(chain, [node]) for node in range(chain.nodes)]
    assert worst == pytest.approx(max(singles))
    assert hitting.extended_hitting_time(chain, [0, 2]) * (1 - chain.pi[[0, 2]].sum()) <= worst


def test_the_norm_on_a_huge_torus_is_that_of_the_plane():
    chain, steps = qfwalk.load("torus:1048576x1048575"), 5000
    expected = math.comb(2 * steps, steps) / 4**steps
    assert decay_norm(chain, Start((0,)), steps) == pytest.approx(expected, rel=1e-10)


def test_the_hitting_time_on_a_huge_torus_grows_as_n_log_n():
    sides = [2**10, 2**19, 2**20, 2**60]
    scaled = [hitting.hitting_time(qfwalk.load(f"torus:{n}x{n}"), [0]) / n**2 for n in sides]
    assert np.diff(scaled) / np.diff(np.log(np.array(sides, float))) == pytest.approx(2 / np.pi)


def test_known_values_of_karate():
    result = qfwalk.inspect("karate", marked=16, start=0)
    assert result.spectral_gap == pytest.approx(0.1322723292, abs=1e-10)
    assert result.hitting_time == pytest.approx(133.377645, abs=1e-6)
    assert result.extended_hitting_time == pytest.approx(135.109822, abs=1e-6)
    assert result.commute_time == pytest.approx(130)
    resistance = nx.resistance_distance(nx.Graph(nx.karate_club_graph().edges), 0, 16)
    assert result.effective_resistance == pytest.approx(resistance)
    norm = decay_norm(qfwalk.load("karate"), Start((0,)), 100)
    assert norm**2 == pytest.approx(0.1025641026, abs=1e-10)


def test_the_counterexample_of_agj_appendix_a():
    result = qfwalk.inspect(nx.path_graph("uvw"), start="u,v", marked="w")
    assert result.effective_resistance == pytest.approx(10 / 9)
    assert result.commute_time == pytest.approx(40 / 9)
    assert result.escape_probability == pytest.approx(1 / 3)
    assert result.round_trip_time == pytest.approx(39 / 9)


@given(chains(least=4, extreme=False))
def test_clr_equation_20(chain):
    marked, s = [0, 2], 0.6
    inside = np.isin(range(chain.nodes), marked)
    matrix = chain.matrix.toarray() * (1 - s * inside)[:, None] + np.diag(s * inside)
    values, vectors = np.linalg.eigh(discriminant(matrix))
    unmarked = np.sqrt(chain.pi * ~inside / chain.pi[~inside].sum())
    by_definition = np.sum((unmarked @ vectors[:, :-1]) ** 2 / (1 - values[:-1]))
    result = qfwalk.inspect(chain, marked=marked, interpolation=s)
    assert result.interpolated_hitting_time == pytest.approx(by_definition)


@given(chains(symmetric=False))
def test_stationary_and_hitting_time_survive_extreme_weights(chain):
    from sympy import Matrix, Rational, eye, ones

    size = chain.nodes
    moves = Matrix(size, size, [Rational(p) for p in chain.matrix.toarray().ravel()])
    laplacian = Matrix.diag(*(moves * ones(size, 1))) - moves
    pi = (laplacian.T + ones(size, size)).solve(ones(size, 1))
    assert np.allclose(chain.pi, np.array(pi, float).ravel(), rtol=1e-9, atol=0)
    time = pi[1:, 0].dot(laplacian[1:, 1:].solve(eye(size - 1) * ones(size - 1, 1)))
    assert hitting.hitting_time(chain, [0]) == pytest.approx(float(time), rel=1e-9)


@pytest.mark.parametrize(
    "source", [nx.path_graph(3000), nx.random_regular_graph(3, 1400, 1)], ids=str
)
def test_sparse_solvers_agree_with_dense_ones(source):
    chain = qfwalk.load(source)
    if chain.period == 2:
        gap, time = (
            1 - math.cos(math.pi / 2999),
            hitting.hitting_time(qfwalk.load("path:3000"), [0]),
        )
    else:
        gap = 1 - np.linalg.eigvalsh(discriminant(chain))[-2]
        time = chain.pi[1:] @ np.linalg.inv(np.eye(1399) - chain.matrix.toarray()[1:, 1:]).sum(
            axis=1
        )
    assert spectrum.gaps(chain).upper == pytest.approx(gap, rel=1e-7)
    assert hitting.hitting_time(chain, [0]) == pytest.approx(time, rel=1e-7)


def test_a_large_directed_chain():
    size, rng = 1500, np.random.default_rng(0)
    weights = np.roll(np.eye(size), 1, axis=1) + (rng.random((size, size)) < 0.003)
    result = qfwalk.inspect(chain := graph(weights, directed=True))
    matrix, pi = chain.matrix.toarray(), vector(result.stationary, chain)
    assert np.allclose(pi @ matrix, pi, rtol=1e-8, atol=0)
    singular = np.linalg.svd(np.sqrt(pi)[:, None] * matrix / np.sqrt(pi), compute_uv=False)
    assert result.singular_value_gap == pytest.approx(1 - singular[1])


def test_a_solver_that_fails_gives_no_number(monkeypatch):
    monkeypatch.setattr(solvers, "_MOST_FACTORED_NODES", 0)
    result = qfwalk.inspect(nx.path_graph(4000), marked=0, walk="lazy")
    assert result.hitting_time is None and result.spectral_gap is None
    assert any("did not converge" in note for note in result.notes)


def test_what_inspect_says_of_other_chains():
    drift = qfwalk.inspect(DRIFT)
    assert not drift.reversible and "detailed balance" in drift.algorithms.qff.reason
    assert drift.algorithms["search mnrs"]["applies"]
    assert drift.spectral_gap == pytest.approx(1 - np.sort(np.abs(np.linalg.eigvals(DRIFT)))[-2])
    ring = qfwalk.inspect(nx.cycle_graph(3, nx.DiGraph))
    assert (ring.period, ring.spectral_gap, ring.mixing_time) == (3, 0, None)
    split = qfwalk.inspect(nx.Graph([(0, 1), (2, 3)]), marked=0)
    assert (split.irreducible, split.stationary, split.hitting_time) == (False, None, None)
    huge = qfwalk.inspect("torus:1048576x1048576", marked=3, walk="lazy")
    assert huge.stationary is None
    assert huge.spectral_gap == pytest.approx(math.pi**2 / 2**41)


def test_mixing_time_is_the_first_time_within_a_quarter():
    chain = graph(KITE)
    time, matrix = spectrum.mixing_time(chain), chain.matrix.toarray()
    far = [
        np.abs(np.linalg.matrix_power(matrix, t) - chain.pi).sum(1).max() / 2
        for t in (time - 1, time)
    ]
    assert far[0] > 0.25 >= far[1]


def test_graph_objects_and_matrices_give_one_chain():
    weights = np.array(KITE, float)
    sources = [nx.from_numpy_array(weights), rustworkx.PyGraph.from_adjacency_matrix(weights)]
    for source in [*sources, weights, csr_array(weights)]:
        assert np.allclose(qfwalk.load(source).matrix.toarray(), weights / weights.sum(1)[:, None])


def test_a_node_with_no_way_out_is_reported():
    with pytest.warns(qfwalk.QfwalkWarning, match="no way out, first 'b'"):
        chain = qfwalk.load(nx.DiGraph([("a", "b")]))
    assert chain.matrix[1, 1] == 1


@pytest.mark.parametrize(
    "given",
    [
        "1,3",
        [1, 3],
        {3, 1},
        {1: 2, 3: 2},
        "1=0.5,3=0.5",
        np.array([0, 1, 0, 1, 0]),
        [0, 0.1, 0, 0.1, 0],
    ],
)
def test_ways_to_write_a_start(given):
    assert np.allclose(
        parse_state(graph(KITE), given).vector(5), np.array([0, 1, 0, 1, 0]) / 2**0.5
    )


@pytest.mark.skipif(not DATA.is_dir(), reason="needs the real files")
@pytest.mark.filterwarnings("ignore::qfwalk.QfwalkWarning")
@pytest.mark.parametrize(
    ("name", "nodes", "edges"),
    [
        ("CA-GrQc.txt", 5242, 14496),
        ("USAir97.net", 332, 2126),
        ("JLT.csv", 8, 48),
        ("dice.pm.tra", 13, 20),
    ],
)
def test_inspect_real_files(name, nodes, edges):
    chain = qfwalk.inspect(DATA / name).chain
    assert (chain.nodes, chain.edges) == (nodes, edges)


def test_labels_are_a_sequence():
    labels = qfwalk.load("cycle:3").labels
    assert (list(labels), len(labels), labels[-1], 3 in labels) == (["0", "1", "2"], 3, "2", False)
    with pytest.raises(IndexError):
        labels[3]


@pytest.mark.filterwarnings("ignore::qfwalk.QfwalkWarning")
def test_rounding_that_breaks_detailed_balance_can_be_repaired():
    exact = qfwalk.load("karate").matrix.toarray()
    assert qfwalk.load(exact.astype(np.float32)).reversible
    rounded = graph(np.array(KITE) ** 0.5).matrix.toarray().round(4)
    with pytest.raises(qfwalk.QfwalkError, match=r"1\.000\d+ times as likely.*--reversible"):
        qfwalk.qff(rounded, start=0, steps=5)
    with pytest.warns(qfwalk.QfwalkWarning, match="time reversal"):
        repaired = qfwalk.load(rounded, reversible=True)
    assert repaired.reversible and np.abs(repaired.matrix - rounded).max() < 2e-4


def test_an_edge_that_looks_like_a_comment_is_reported(tmp_path):
    (tmp_path / "tags.csv").write_text("source,target\n#ml,python\npython,#ai\npython,rust\n")
    with pytest.warns(qfwalk.QfwalkWarning, match="Line 2 and any others"):
        qfwalk.load(tmp_path / "tags.csv")
    (tmp_path / "tags.csv").write_text('source,target\n"#ml",python\npython,#ai\npython,rust\n')
    assert qfwalk.load(tmp_path / "tags.csv").nodes == 4


@pytest.mark.parametrize("spec", ["cycle:8", "cycle:70", "hypercube:3", "complete:5"])
def test_passage_from_all_nodes_of_a_symmetric_graph_is_the_hitting_time(spec):
    chain = qfwalk.load(spec)
    way = passage(chain, parse_state(chain, "all"), [1, 3])
    free = np.setdiff1d(np.arange(chain.nodes), [1, 3])
    moves = chain.matrix.toarray()[np.ix_(free, free)]
    times = np.linalg.solve(np.eye(len(free)) - moves, np.ones(len(free)))
    assert way.time == pytest.approx(times.sum() / chain.nodes)
