import io
import warnings
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image
from scipy.spatial.distance import pdist

import qfwalk
from qfwalk.output.pictures.canvas import canvas, saved
from qfwalk.output.pictures.sweeps import sweep_figure

HADAMARD = {"coin": "hadamard", "shift": "persistent", "coin_state": "1,1j"}


@pytest.fixture(scope="module")
def ring():
    return qfwalk.coined("cycle:200", start=0, steps=20, **HADAMARD).run(engine="sparse")


@pytest.fixture(scope="module")
def search():
    return qfwalk.coined("grid:4x9", start="all", steps=6, marked=14, every=2).run(engine="sparse")


def test_a_line_is_a_curve_over_positions(ring):
    (axes,) = ring.plot().axes
    places, chances = axes.lines[0].get_data()
    assert chances == pytest.approx([ring.distribution[place % 200] for place in places])
    assert places.min() == -places.max() > -40 and sum(chances) == pytest.approx(1)
    assert axes.get_title() == "Probability of each node\ncoined on cycle:200, steps = 20"


def test_a_lattice_keeps_its_aspect(search):
    axes = search.plot(figure="distribution").axes[0]
    assert axes.bbox.width / axes.bbox.height == pytest.approx(9 / 4)
    assert axes.images[0].get_array()[1, 5] == search.distribution[14]


def test_a_graph_is_drawn_at_its_own_coordinates():
    graph, places = nx.path_graph(3), {0: (0, 0), 1: (5, 1), 2: (2, 7)}
    nx.set_node_attributes(graph, places, "pos")
    dots = qfwalk.walk(graph, start=0, steps=1).run().plot().axes[0].collections[1]
    assert dots.get_offsets().tolist() == [[0, 0], [5, 1], [2, 7]]


def test_a_series_is_drawn_through_time(ring, search):
    steps, chances = search.plot().axes[0].lines[0].get_data()
    assert list(steps) == [0, 2, 4, 6]
    assert list(chances) == [moment.marked_probability for moment in search.series]
    assert ring.plot(figure="spread").axes[0].lines[0].get_ydata()[-1] == pytest.approx(ring.spread)
    rows = ring.plot(figure="spacetime").axes[0].collections[0].get_array()
    assert len(rows) == 21 and rows[-1].max() == pytest.approx(max(ring.distribution.values()))


def test_an_animation_has_a_frame_a_moment(search, tmp_path):
    assert 'src="data:image/gif;base64,' in search.plot(tmp_path / "a.gif")._repr_html_()
    assert Image.open(io.BytesIO((tmp_path / "a.gif").read_bytes())).n_frames == 4


def test_every_figure_goes_into_the_callers_axes(search):
    names = [
        "distribution",
        "bars",
        "spacetime",
        "marked",
        "spread",
        "success",
        "spectrum",
        "circuit",
    ]
    for name in names:
        figure = Figure()
        used, other = figure.subplots(1, 2)
        assert search.plot(figure=name, ax=used) is figure
        assert used.has_data() and used.get_title() and not other.has_data()


def test_a_stored_result_is_drawn_without_its_chain(search, tmp_path):
    search.save(tmp_path / "r.json")
    stored = qfwalk.Result.load(tmp_path / "r.json")
    for name in (None, "distribution", "spacetime"):
        assert stored.plot(figure=name).axes[0].has_data()
    with pytest.raises(qfwalk.QfwalkError, match="stored result has no figure"):
        stored.plot(figure="circuit")


def test_any_label_can_be_read(tmp_path):
    labels = ["東京", "$x^{", "ℋ⨌", "\U0010fffd\U000e0100"]
    result = qfwalk.coined(nx.cycle_graph(labels), start="all", steps=1).run(engine="sparse")
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # matplotlib warns of each glyph that it lacks
        figure = result.plot(tmp_path / "labels.png")
    assert len({text.get_text() for text in figure.axes[1].get_yticklabels()}) == 4


def test_ticks_do_not_collide():
    figure, (axes,) = canvas(2.5, 2)
    axes.set_xticks(range(6), [f"a long name {k}" for k in range(6)])
    boxes = [x.get_window_extent() for x in saved(figure, None).axes[0].get_xticklabels()]
    assert not any(left.overlaps(right) for left, right in pairwise(boxes))


@pytest.mark.parametrize(
    ("arguments", "file", "message"),
    [
        ("qff cycle:9 --start 0 --steps 3 --figure spacetime", "a.png", "no series in time"),
        ("walk cycle:9 --start 0 --steps 3 --figure marked", "a.png", "no marked nodes"),
        ("walk star:4 --start 0 --steps 3 --figure spread", "a.png", "has a spread"),
        ("walk cycle:9 --start 0 --steps 3 --figure animation", "a.png", ".gif"),
        ("walk cycle:9 --start 0 --steps 3 --figure spread", "a.gif", ".png"),
    ],
)
def test_figures_that_cannot_be_drawn(cli, tmp_path, arguments, file, message):
    assert message in cli.error("run", arguments, "--plot", tmp_path / file)
    assert not list(tmp_path.iterdir())


def test_nodes_with_the_same_neighbours_are_drawn_apart():
    dots = qfwalk.walk("karate", start=0, steps=1).run().plot().axes[0].collections[1]
    points = np.asarray(dots.get_offsets())
    assert pdist(points).min() > np.ptp(points, axis=0).max() / 12


def test_names_of_nodes_neither_collide_nor_leave_their_axes():
    graph = nx.complete_graph([f"a rather long name {k}" for k in range(6)])
    nx.set_node_attributes(graph, {x: (k, k % 2 / 50) for k, x in enumerate(graph)}, "pos")
    axes = qfwalk.pagerank(graph, steps=1).run(engine="sparse").plot().axes[0]
    extents = [name.get_window_extent() for name in axes.texts if name.get_visible()]
    assert 2 <= len(extents) < 6
    assert not any(first.overlaps(second) for first, second in combinations(extents, 2))
    assert all(axes.bbox.x0 <= each.x0 and each.x1 <= axes.bbox.x1 for each in extents)


def test_marked_nodes_are_ringed_however_they_were_given(tmp_path):
    (listed := tmp_path / "marked.txt").write_text("2\n")
    apart = nx.Graph([(0, 1), (1, 2), (2, 0), (3, 4)])
    with pytest.warns(qfwalk.QfwalkWarning, match="cannot be reached"):
        partly = qfwalk.search(apart, start=0, marked=[2, 4], method="electric")
    for job in (qfwalk.search(nx.cycle_graph(3), marked_file=listed), partly):
        dots = job.run(engine="sparse", seed=1).plot().axes[0].collections[1]
        assert np.argmax(dots.get_linewidths()) == 2


def test_a_noisy_run_never_draws_the_ideal_series_as_its_own():
    noisy = qfwalk.walk("cycle:4", start=0, steps=2).run(noise=0.01, seed=1)
    assert noisy.from_shots
    with pytest.raises(qfwalk.QfwalkError, match="only the last moment"):
        noisy.plot(figure="spacetime")


def test_the_picture_of_a_sweep_says_what_it_shows():
    rows = [{"steps": str(t), "total.walk_steps": str(3 * t)} for t in (1, 2)]
    settings = {"algorithm": "qff", "chain": "karate"}
    (axes,) = sweep_figure(rows, settings, {"steps": [1, 2]}, "total.walk_steps").axes
    assert axes.get_title() == "Total walk steps against steps\nqff on karate"
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("steps", "total walk steps")
    assert axes.lines[0].get_xydata().tolist() == [[1, 3], [2, 6]]
