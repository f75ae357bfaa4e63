"""Each family is the graph that networkx builds, and its closed forms are what solvers find."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qfwalk
from qfwalk.chains import hitting, spectrum
from qfwalk.chains.chain import Chain
from qfwalk.chains.decay import decay_norm
from qfwalk.chains.families import Grid, Lattice, Torus, grids
from qfwalk.chains.families.heat import Heat
from qfwalk.chains.states import Start


def box(*sides, periodic=False):
    return nx.grid_graph(sides[::-1], periodic)


GRAPHS = {
    "grid:3x5": box(3, 5),
    "grid:2x2": box(2, 2),
    "grid:2x3x4": box(2, 3, 4),
    "grid:3x70": box(3, 70),
    "grid:1x4": nx.path_graph(4),
    "torus:3x4x5": box(3, 4, 5, periodic=True),
    "torus:4x4x4": box(4, 4, 4, periodic=True),
    "torus:2x3x4": box(2, 3, 4, periodic=True),
    "torus:7": nx.cycle_graph(7),
    "tree:1": nx.balanced_tree(2, 1),
    "tree:4": nx.balanced_tree(2, 4),
    "tree:3,3": nx.balanced_tree(3, 3),
    "tree:3,1": nx.path_graph(4),
    "star:2": nx.star_graph(1),
    "star:7": nx.star_graph(6),
    "bipartite:3,3": nx.complete_bipartite_graph(3, 3),
    "bipartite:5,2": nx.complete_bipartite_graph(5, 2),
    "circulant:11,1,3": nx.circulant_graph(11, [1, 3]),
    "circulant:10,5,-3,13": nx.circulant_graph(10, [3, 5]),
    "circulant:12,2,3": nx.circulant_graph(12, [2, 3]),
    "cycle:6,0.5": nx.cycle_graph(6),
}
FAMILIES = [name for name in GRAPHS if qfwalk.load(name).family] + ["welded:1,0", "welded:3,5"]


def listed(chain):
    return qfwalk.load(chain.matrix, read_as="transition")


@pytest.mark.parametrize("name", GRAPHS)
def test_the_graph_and_the_order_of_its_nodes(name):
    expected = nx.to_numpy_array(GRAPHS[name], sorted(GRAPHS[name]))
    assert (qfwalk.load(name).graph.toarray() == expected).all()


@pytest.mark.parametrize("walk", ["simple", "lazy", "bounded"])
@pytest.mark.parametrize("name", FAMILIES)
def test_closed_forms(name, walk):
    chain = qfwalk.load(name, walk=walk)
    plain, nodes = listed(chain), sorted({0, 1, chain.nodes // 2, chain.nodes - 1})
    assert (chain.arcs, chain.period) == (plain.arcs, plain.period)
    assert np.allclose(chain.pi, plain.pi)
    assert [chain.stationary_at(node) for node in nodes] == pytest.approx(plain.pi[nodes])
    assert spectrum.gaps(chain) == pytest.approx(spectrum.gaps(plain), abs=1e-12)
    start = Start((nodes[-1],))
    for quantity in (
        lambda each: [hitting.hitting_time(each, [node]) for node in nodes],
        lambda each: hitting.hitting_time(each, nodes[:-1]),
        lambda each: hitting.commute_time(each, start, nodes[:-1]),
        lambda each: [decay_norm(each, start, steps) for steps in (1, 9)],
        hitting.worst_hitting_time,
    ):
        assert quantity(chain) == pytest.approx(quantity(plain), rel=1e-9)


@pytest.mark.parametrize("name", FAMILIES)
def test_what_a_family_says_of_its_shape(name):
    chain = qfwalk.load(name)
    family, graph = chain.family, nx.from_scipy_sparse_array(chain.graph)
    distances, degrees = nx.floyd_warshall_numpy(graph), np.diff(chain.graph.indptr)
    assert (family.regular, chain.degree_bound) == (np.ptp(degrees) == 0, degrees.max())
    for radius in range(12):
        fewest = (distances <= radius).sum(axis=1).min()
        assert fewest / 4 <= family.ball(radius) <= fewest
    if family.bipartite:
        assert all(family.side(x) != family.side(y) for x, y in graph.edges)
    if family.transitive:
        assert not np.ptp(np.sort(distances), axis=0).any()
    if extremes := family.extreme_nodes():
        assert {degrees.min(), degrees.max()} <= set(degrees[list(extremes)])
    for node in (0, 1, chain.nodes - 1):
        if classes := family.classes(node):
            powers = [np.linalg.matrix_power(chain.matrix.toarray(), k)[node] for k in range(20)]
            assert np.unique(np.round(powers, 12), axis=1).shape[1] <= classes
    assert len(np.unique(chain.layout.round(9), axis=0)) == chain.nodes
    larger = family.resized(4096)
    assert type(larger) is type(family) and 1000 < larger.size < 17000


@given(st.integers(1, 6), st.integers(0, 99))
def test_welded_trees_are_joined_by_one_cycle(depth, seed):
    graph = nx.from_scipy_sparse_array(qfwalk.load(f"welded:{depth},{seed}").graph)
    columns = nx.single_source_shortest_path_length(graph, 0)
    assert [node for node in graph if columns[node] == 2 * depth + 1] == [len(graph) - 1]
    weld = graph.subgraph(node for node in graph if columns[node] in (depth, depth + 1))
    assert nx.is_connected(weld) and {degree for _, degree in weld.degree} == {2}


@pytest.mark.parametrize("walk", ["simple", "lazy"])
@pytest.mark.parametrize(("size", "forward"), [*itertools.product((3, 6, 7), (0, 0.2, 0.9, 1))])
def test_a_biased_cycle_is_not_reversible(size, forward, walk):
    chain, ahead = qfwalk.load(f"cycle:{size},{forward}", walk=walk), np.roll(np.eye(size), 1, 1)
    plain = qfwalk.load(forward * ahead + (1 - forward) * ahead.T, walk=walk, read_as="transition")
    assert np.allclose(chain.matrix.toarray(), plain.matrix.toarray())
    ours, theirs = (qfwalk.inspect(each, marked=1) for each in (chain, plain))
    assert (ours.reversible, ours.period, chain.arcs) == (False, theirs.period, plain.arcs)
    for name in ("spectral_gap", "singular_value_gap", "hitting_time"):
        assert getattr(ours, name) == pytest.approx(getattr(theirs, name), abs=1e-9)
    with pytest.raises(qfwalk.QfwalkError, match="needs a reversible chain"):
        qfwalk.qff(chain, start=0, steps=3)


def test_a_circulant_can_fall_apart():
    chain = qfwalk.load("circulant:12,3,6")
    assert not chain.irreducible and chain.components.max() == 2
    assert qfwalk.load("circulant:12,3,6", largest_component=True).nodes == 4
    with pytest.raises(qfwalk.QfwalkError, match=f"copies of circulant:{2**59},1,3"):
        qfwalk.load(f"circulant:{2**60},2,6")


def test_known_values_at_sizes_that_cannot_be_listed():
    side = 10**9
    watson = hitting.hitting_time(qfwalk.load(f"torus:{side}x{side}x{side}"), [0]) / side**3
    assert watson == pytest.approx(1.516386059, rel=1e-7)
    middle = side // 2 * (side + 1)
    plane = qfwalk.inspect(f"grid:{side}x{side}", marked=middle, start=middle + side + 1)
    assert plane.effective_resistance == pytest.approx(2 / math.pi)
    assert spectrum.gaps(qfwalk.load("tree:200")).upper * 2**202 == pytest.approx(1)
    assert qfwalk.inspect(f"cycle:{2**60 + 1},0.7").spectral_gap == pytest.approx(
        2 * 0.21 * (math.pi / 2**60) ** 2, rel=1e-9, abs=0
    )


@pytest.mark.parametrize("sides", [(30, 30), (2, 40), (40, 5, 3), (10, 10, 10)])
def test_the_gap_of_a_large_grid_is_a_close_lower_bound(monkeypatch, sides):
    exact = spectrum.gaps(Chain("grid", Grid(sides))).upper
    monkeypatch.setattr(grids, "_LONGEST_SOLVED_SIDE", 0)
    assert 0 < 1 - Grid(sides).gaps().upper / exact < 1 / max(sides) ** 2


@pytest.mark.parametrize("sides", [(70, 300), (10**6, 10**7)])
def test_the_heat_integral_agrees_with_the_sum_over_waves(sides):
    torus, heat = Torus(sides), Heat(Lattice(sides, periodic=True))
    assert torus.arcs * heat.green((0, 0), (0, 0)) == pytest.approx(torus.hitting_time(0), rel=1e-9)
    nodes = [0, 3, torus.size // 3]
    assert np.allclose(heat.commute_times(nodes, torus.arcs), torus.commute_times(nodes), rtol=1e-8)
    assert Grid(sides).hitting_time(0) > torus.hitting_time(0)


@pytest.mark.parametrize("name", ["torus:5x6", "cycle:9", "hypercube:4", "bipartite:3,3"])
def test_the_sum_of_inverse_squares(name):
    chain = qfwalk.load(name)
    values = np.linalg.eigvalsh(chain.matrix.toarray())[:-1]
    assert chain.family.inverse_square_sum() == pytest.approx(
        np.sum((1 - values) ** -2) / chain.nodes
    )


@pytest.mark.parametrize(
    "name",
    ["grid:", "grid:1x1", "grid:0x4", "tree:0", "tree:2,2,2", "tree:1000,9", "star:1", "cycle:5,2",
     "cycle:5,nan", "circulant:5", "circulant:5,10", "welded:3", "welded:3,-1", "torus:3x1x3"],
)  # fmt: skip
def test_a_bad_family_is_refused(name):
    with pytest.raises(qfwalk.QfwalkError, match=r"Write|beyond floating point"):
        qfwalk.load(name)
