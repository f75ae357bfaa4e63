import re
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import qfwalk
from qfwalk.algorithms.testing.collisions import Walkers
from qfwalk.chains.expanders import least_laplacian_gap
from tests.reference import KITE, TRIANGLE, discriminant, graph, weight_matrices

pytestmark = pytest.mark.filterwarnings("error::qfwalk.QfwalkWarning")
KARATE = qfwalk.load("karate")
POWER = np.linalg.matrix_power(discriminant(KARATE), 5)


def misses(job, truth, error, trials=60):
    results = [job.run(engine="sparse", seed=seed) for seed in range(trials)]
    outside = sum(not r.interval[0] <= truth <= r.interval[1] for r in results)
    return max(outside, sum(abs(r.estimate - truth) > error for r in results)) / trials


@pytest.mark.parametrize("estimator", ["iterative", "phase"])
@pytest.mark.parametrize("relative", [False, True])
@pytest.mark.parametrize("parameters", ["tuned", "paper"])
def test_norm(estimator, relative, parameters):
    options = {"estimator": estimator, "relative": relative, "parameters": parameters}
    truth = np.linalg.norm(POWER[9])
    job = qfwalk.norm(KARATE, start=9, steps=5, epsilon=0.02, delta=0.1, **options)
    assert misses(job, truth, 0.02 * (truth if relative else 1), 30) <= 0.1


def test_the_ladder_reaches_its_precision_at_every_amplitude():
    for angle in np.linspace(0.001, np.pi / 2, 61):
        # The second eigenvector of this chain dies in one step.
        start = {0: np.sin(angle + np.pi / 4), 1: -np.cos(angle + np.pi / 4)}
        job = qfwalk.norm([[0.5, 0.5], [0.5, 0.5]], start=start, steps=1, epsilon=1e-3)
        assert misses(job, np.sin(angle), 1e-3, 3) == 0


@pytest.mark.parametrize("method", ["direct", "swap-test"])
@pytest.mark.parametrize(("other", "steps"), [(33, 5), (1, 5), (25, 1)])
def test_distance(method, other, steps):
    power = np.linalg.matrix_power(discriminant(KARATE), steps)
    job = qfwalk.distance(KARATE, start=0, other=other, steps=steps, method=method, delta=0.1)
    assert misses(job, np.sum((power[0] - power[other]) ** 2), 0.01, 20) <= 0.1


def test_distance_with_the_papers_constants_and_the_cheaper_default():
    options = {"start": 0, "other": 33, "steps": 5, "epsilon": 0.1}
    paper = qfwalk.distance(KARATE, method="swap-test", parameters="paper", **options)
    assert misses(paper, np.sum((POWER[0] - POWER[33]) ** 2), 0.1, 1) == 0
    direct, swap = (
        qfwalk.distance(KARATE, **options, **m).estimate() for m in ({}, {"method": "swap-test"})
    )
    assert direct.total.walk_steps < swap.total.walk_steps
    assert direct.resources.qubits < swap.resources.qubits


@pytest.mark.parametrize("method", [None, "direct", "swap-test"])
def test_aer_and_sparse_give_the_same_estimate(method):
    options = {"start": 0, "steps": 2, "epsilon": 0.15, "seed": 4}
    make, more = (qfwalk.distance, {"other": 1, "method": method}) if method else (qfwalk.norm, {})
    job = make(graph(TRIANGLE), **options, **more)
    assert job.run(engine="aer").estimate == pytest.approx(job.run(engine="sparse").estimate)


def two_expanders():
    halves = nx.disjoint_union(*(nx.random_regular_graph(4, 512, seed) for seed in (1, 2)))
    halves.add_edge(0, 512)
    return halves


@pytest.mark.parametrize(
    ("source", "verdict"),
    [
        ("regular:1024,3,1", "accept"),
        ("regular:1024,4,2", "accept"),
        ("cycle:1024", "reject"),
        (two_expanders(), "reject"),
    ],
    ids=str,
)
def test_expansion(source, verdict):
    result = qfwalk.expansion(source, expansion=0.15, seed=1).run()
    assert (result.verdict, result.classical.verdict, result.chain.walk) == (
        verdict,
        verdict,
        "bounded",
    )
    assert result.comparison.quantum.steps == result.total.walk_steps
    assert not any("promises nothing" in note for note in result.notes)


def test_expansion_says_which_bottleneck_it_sees():
    halves = nx.disjoint_union_all(nx.random_regular_graph(4, 128, seed) for seed in (1, 2))
    halves.add_edge(0, 128)
    gap, verdicts = nx.laplacian_spectrum(halves)[1], {}
    for expansion in (0.1, 0.5):
        result = qfwalk.expansion(halves, expansion=expansion, seed=0).run()
        visible = float(re.search(r"gap under about (\S+)\. ", " ".join(result.notes))[1])
        verdicts[result.verdict] = gap < visible
    assert verdicts == {"accept": False, "reject": True}


def test_expansion_says_when_the_theorem_is_silent():
    result = qfwalk.expansion("regular:64,4,1", expansion=0.9, epsilon=0.9, parameters="paper").run(
        seed=0
    )
    assert result.verdict == "accept" and "promises nothing" in result.notes[0]


def planted(clusters):
    whole = nx.disjoint_union_all(nx.random_regular_graph(6, 40, seed) for seed in range(clusters))
    whole.add_edges_from((40 * k, 40 * k + 41) for k in range(clusters - 1))
    return whole


def test_classify_and_clusters_recover_planted_clusters():
    chain = qfwalk.load(planted(3))
    for other, verdict in ((17, "same"), (55, "different"), (100, "different")):
        result = qfwalk.classify(chain, start=5, other=other, steps=40).run(seed=0)
        assert result.verdict == result.classical.verdict == verdict
    three, two = (qfwalk.clusters(chain, clusters=k, conductance=0.5, seed=0).run() for k in (3, 2))
    assert (three.verdict, three.classical.verdict, two.verdict) == ("accept", "accept", "reject")
    assert [{int(label) // 40 for label in group} for group in three.clusters] == [{0}, {1}, {2}]


@pytest.mark.parametrize("walks", [40_000, 10**7])
def test_collisions_estimate_the_discriminants_norm(walks):
    chain = graph(KITE)
    rival, power = (
        Walkers(chain, 3, walks, np.random.default_rng(0)),
        np.linalg.matrix_power(discriminant(chain), 3),
    )
    assert rival.squared_norm(0) == pytest.approx(power[0] @ power[0], rel=0.02)
    assert rival.squared_distances([0, 4])[0, 1] == pytest.approx(
        np.sum((power[0] - power[4]) ** 2), rel=0.05
    )
    assert rival.steps_taken == 3 * 3 * walks


def test_a_weighted_expander_is_accepted():
    weights = 1 - np.eye(16)
    weights[0, 1] = weights[1, 0] = 1e4
    assert qfwalk.expansion(graph(weights), expansion=0.5).run(seed=0).verdict == "accept"


@given(weight_matrices(least=4, most=11))
def test_the_gap_that_expansion_guarantees(weights):
    network = nx.from_numpy_array((weights > 0) & ~np.eye(len(weights), dtype=bool))
    sets = (s for k in range(1, len(network) // 2 + 1) for s in combinations(network, k))
    expansion = min(1, *(len(nx.node_boundary(network, s)) / len(s) for s in sets))
    assert least_laplacian_gap(len(network), expansion) <= nx.laplacian_spectrum(network)[1] + 1e-8


def test_that_bound_is_met_by_a_path():
    assert least_laplacian_gap(201, 0.01) == pytest.approx(2 - 2 * np.cos(np.pi / 201))
