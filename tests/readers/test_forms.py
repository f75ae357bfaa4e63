"""Each form gives its right value, however it was saved. Only the content tells the format."""

import io
import re
import zipfile

import networkx as nx
import numpy as np
import pytest

import qfwalk
from qfwalk.support.errors import QfwalkError, QfwalkWarning
from tests.readers.samples import CHAIN, CHAINS, NAMED_GRAPHS, NUMBERED_GRAPHS, NUMBERED_PAW, PAW

GRAPHS = {name: (text, PAW) for name, text in NAMED_GRAPHS.items()} | {
    f"numbered {name}": (text, NUMBERED_PAW) for name, text in NUMBERED_GRAPHS.items()
}


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def savings(text):
    yield from (text.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16"))
    yield from (text.replace("\n", end) for end in ("\r\n", "\r", " \n"))
    yield text.rstrip("\n")
    yield zipped(**{"data/graph": text, "data/README.txt": "A graph.", "__MACOSX/._graph": ""})


@pytest.mark.parametrize(("text", "expected"), GRAPHS.values(), ids=GRAPHS)
def test_graphs(read, edges, text, expected):
    for content in savings(text):
        assert edges(read(content)) == expected


@pytest.mark.parametrize("text", CHAINS.values(), ids=CHAINS)
def test_chains(read, text):
    for content in savings(text):
        reading = read(content)
        assert reading.kind == "transition"
        np.testing.assert_allclose(reading.matrix.toarray(), CHAIN)


@pytest.mark.parametrize(("text", "expected"), GRAPHS.values(), ids=GRAPHS)
def test_letter_case(read, edges, text, expected):
    shouted = text.upper().replace("FALSE", "false").replace("XMLNS", "xmlns")
    assert edges(read(shouted)) == {edge.upper(): 1 for edge in expected}


@pytest.mark.parametrize("separator", ["\t", ",", ";", "   ", ", "])
@pytest.mark.parametrize(
    "name",
    ["adjlist", "sif", "dl edges", "dl embedded", "crawl", "tgf", "counts", "row numbers"]
    + [f"numbered {name}" for name in ("metis", "metis weights", "sif", "dl nodes", "gset")],
)
def test_separators(read, edges, name, separator):
    text, expected = GRAPHS[name]
    assert edges(read(re.sub(" (?!embedded)", separator, text))) == expected


def nested(outer, inner):
    return f"""<graphml><graph edgedefault="{outer}"><node id="a"/><node id="b">
    <graph edgedefault="{inner}"><node id="c"/><node id="d"/><edge source="c" target="d"/></graph>
    </node><edge source="a" target="c"/></graph></graphml>"""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (nested("directed", "undirected"), {"ac": 1, "cd": 1, "dc": 1}),
        (nested("undirected", "directed"), {"ac": 1, "ca": 1, "cd": 1}),
        ("digraph { a -> b [weight=2]; b -> a }", {"ab": 2, "ba": 1}),
        ("digraph { {edge [weight=3]; a -> b} b -> c -> a }", {"ab": 3, "bc": 1, "ca": 1}),
        ("strict digraph { a -> b; a -> b [weight=4] }", {"ab": 4}),
        ("*Arcs\n1 2\n2 3\n3 1\n", {"12": 1, "23": 1, "31": 1}),
        ('*Vertices 3\n1 "a"\n3 "c"\n*Arcs\n1 2\n2 3\n', {"a2": 1, "2c": 1}),
        ("*Vertices 3 1\n*Matrix\n2 0\n", {"12": 2, "21": 2}),
        ("dl n=3 format=el1\ndata:\n1 2 5\n2 3\n", {"12": 5, "23": 1}),
        ("dl nr=1 nc=2\nrow labels:\np\ncol labels:\na b\ndata:\n0 3\n", {"pb": 3, "bp": 3}),
        ("dl nr=1 nc=1 format=edgelist2\ndata:\n1 1\n", {"L1R1": 1, "R1L1": 1}),
        ("&DI?AO?\n", {"02": 1, "04": 1, "31": 1, "34": 1}),
        ("3 1 1\n3 7\n\n1 7\n", {"13": 7, "31": 7}),
        (
            '<gexf><graph defaultedgetype="directed"><nodes><node id="a"/><node id="b"/>'
            '<node id="c"/></nodes><edges><edge source="a" target="b" weight="2"/>'
            '<edge source="b" target="c" type="mutual"/></edges></graph></gexf>',
            {"ab": 2, "bc": 1, "cb": 1},
        ),
    ],
)
def test_directions_and_weights_follow_the_format(read, arcs, text, expected):
    assert {x + y: weight for (x, y), weight in arcs(read(text)).items()} == expected


@pytest.mark.parametrize(
    "text", ["[[1, 2], [2, 3], [3, 1]]", '"V1" "V2"\n"1" 1 2\n"2" 2 3\n"3" 3 1']
)
def test_three_printed_pairs_are_no_labelled_square(read, edges, text):
    assert edges(read(text)) == {"1-2": 1, "2-3": 1, "1-3": 1}


def test_a_damaged_metis_file_is_not_read_as_edges(read):
    with pytest.raises(QfwalkError, match="promises 8"):
        read("4 4\n2 3\n1 3\n1 2 4\n3 1\n", "paw.graph")


def test_repeated_edges_of_a_konect_multigraph_add_up(read, edges):
    with pytest.warns(QfwalkWarning, match="repeats are added"):
        assert edges(read("% sym positive\n1 2\n2 1\n1 2\n2 3\n")) == {"1-2": 3, "2-3": 1}


def test_a_minimum_cost_flow_is_weighted_by_capacity(read, arcs):
    text = "p min 2 1\nn 1 4\nn 2 -4\na 1 2 0 7 3\n"
    with pytest.warns(QfwalkWarning, match="--weight cost"):
        assert arcs(read(text)) == {("1", "2"): 7}
    assert arcs(read(text, weight="cost")) == {("1", "2"): 3}


def test_matrix_market_without_its_count_of_entries(read, edges):
    with pytest.warns(QfwalkWarning, match="no number of entries"):
        reading = read("%%MatrixMarket matrix coordinate pattern symmetric\n3 3\n2 1\n3 2\n")
    assert edges(reading) == {"1-2": 1, "2-3": 1}


@pytest.mark.parametrize(
    ("text", "labels"),
    [("5 2\n1 2 1\n2 3 1\n", "12345"), ("4 2\n0 1 1\n1 2 1\n", "0123"), ("a pp b\nc\n", "abc")],
)
def test_nodes_with_no_edge_are_kept(read, text, labels):
    assert "".join(map(str, read(text).labels)) == labels


def test_a_zip_member_is_told_by_its_own_name(read, edges):
    content = zipped(**{"paw.adjlist": "1 2 3\n2 3\n3 4\n", "paw.txt": "About the graph"})
    assert edges(read(content)) == NUMBERED_PAW


@pytest.mark.parametrize(
    "text",
    [
        '*Vertices 2\n1 "2" 3 -4 0.5\n2 "1" 1 -2 0.5\n*Edges\n1 2\n',  # its y points down
        "graph [ node [ id 2 graphics [ x 3 y 4 ] ] node [ id 1 pos 1 pos 2 ]"
        " edge [ source 1 target 2 ] ]",
        '<graphml><key id="k" attr.name="x"/><graph><node id="1"><data key="k">1</data>'
        '<data key="y">2</data></node><node id="2"><data key="g"><Shape><Geometry x="3" y="4"/>'
        '</Shape></data></node><edge source="1" target="2"/></graph></graphml>',
        '<gexf xmlns:viz="v"><graph><node id="1"><viz:position x="1" y="2"/></node><node id="2">'
        '<viz:position x="3" y="4"/></node><edge source="1" target="2"/></graph></gexf>',
        'graph { 2 [pos="3,4!"]; 1 [pos="1,2"]; 1 -- 2 }',
        '{"nodes": [{"id": 1, "pos": [1, 2]}, {"id": 2, "x": 3, "y": 4}], "links": [[1, 2]]}',
    ],
)
def test_coordinates_follow_the_node_order(read, text):
    assert read(text).coordinates.tolist() == [[1, 2], [3, 4]]


def test_coordinates_reach_the_chain():
    graph = nx.Graph([(0, 1), (2, 3), (3, 4)])
    assert qfwalk.load(graph).coordinates is None
    nx.set_node_attributes(graph, {node: np.array([node, -node]) for node in graph}, "pos")
    chain = qfwalk.load(graph, largest_component=True).with_walk("lazy")
    assert chain.coordinates.tolist() == [[2, -2], [3, -3], [4, -4]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[0.5 0.5 ... 0. ]\n ...\n [0. 0.5 ... 0.5]]", "left entries out"),
        ("[[0.5, 0.5], [0.1, 0.9]].T", "beside the matrix"),
        ("[0.5 0.5; 0.1 0.9]'", "beside the matrix"),
        ("[[0.5, 0.5], [0.1, 0.9]", "not closed"),
        ("[[[1, 0], [0, 1]], [[1, 0], [0, 1]]]", "single matrix"),
        ("\\begin{pmatrix} 1-p & p \\\\ q & 1-q \\end{pmatrix}", "number|square|label"),
        ("\\begin{pmatrix} 0 & 1\\frac{1}{2} \\\\ 1 & 0 \\end{pmatrix}", "no finite number"),
        ("dl n=2 nm=2\ndata:\n0 1 1 0\n0 1 1 0\n", "2 matrices"),
        ("dl n=2\ndata:\n0 1 1\n", "promises 4 entries"),
        ("graph { a -> b }", "line 1 has '->'"),
        ("graph { a -- b } graph { c -- d }", "one graph"),
        ('{"name": "x", "version": 2}', "not a graph"),
        ("nodedef>name VARCHAR\na\nb\nedgedef>node1,node2\na,b\n", "GDF"),
        ("3 3\n1 a\n2 b\n3 c\n1 2\n2 3\n", "promises 3 links"),
        ("p qubo 0 2 1 0\n0 0 1\n", "qubo:FILE"),
        ("# Transitions (MDP)\n2 2 2\n0 1:1\n1 1:0\n", "decision process"),
        ("1,-1\n-1,1\n", "Laplacian"),
    ],
)
def test_refusals_name_the_cause(read, text, message):
    with pytest.raises(QfwalkError, match=message):
        read(text)
