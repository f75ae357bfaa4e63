"""Values, marked nodes, coins and plain matrices."""

import networkx as nx
import numpy as np
import pytest

import qfwalk
from qfwalk.readers.arrays import read_complex_matrix, read_integer_rows, read_matrix
from qfwalk.readers.node_lists import read_nodes
from qfwalk.readers.values import read_values
from qfwalk.support.errors import QfwalkError, QfwalkWarning

COIN = np.array([[1, 1j], [1j, 1]]) / np.sqrt(2)


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        if isinstance(content, str):
            (tmp_path / "data.npy").write_text(content)
        else:
            np.save(tmp_path / "data.npy", content)
        return tmp_path / "data.npy"

    return saved


@pytest.mark.parametrize(
    "content",
    [
        "# sample\n17\n42\n# sample\n8\n42.0 # again\n",
        "17 42 8 42\n",
        "17, 42, 8, 42",
        "[17, 42, 8, 42]",
        "[1] 17 42\n[3] 8 42\n",
        "id,value\n1,17\n2,42\n3,8\n4,42\n",
        '"x"\n"1" 17\n"2" 42\n"3" 8\n"4" 42\n',
        "1,7\n4,2\n8\n4,20\n",
        '"1,7"\n"4,2"\n"8"\n4,2\n',
        'Ann Lee\nBob Lee\nCy\n"Bob Lee"\n',
        "12:30\n12:45\n8:30\n12:45\n",
        f"{10**30}\n{10**30 + 1}\n8\n{10**30 + 1}\n",
        np.array([17, 42, 8, 42]),
    ],
)
def test_values(saved, content):
    assert read_values(saved(content)) == [0, 1, 2, 1]


def test_a_header_is_no_value(saved):
    with pytest.warns(QfwalkWarning, match="header"):
        assert read_values(saved("value\n1,5\n2,5\n1,50\n")) == [0, 1, 0]


def test_a_column_is_chosen_by_name_or_number(saved):
    path = saved("Staff\nname;age\nann;30\nbob;30\nann;4\n")
    with pytest.raises(QfwalkError, match=r"'name', 'age'.*--column"):
        read_values(path)
    assert read_values(path, "Name") == read_values(path, "1") == [0, 1, 0]
    assert read_values(path, "age") == [0, 0, 1]
    with pytest.raises(QfwalkError, match="Did you mean 'age'"):
        read_values(path, "ages")


@pytest.mark.parametrize(
    "text",
    ["1\n3\n", "3, 1", "1 3 # why", '"1"\n"3"', "node\n1.0\n3.0", "[1, 3]", "score,node\n2,1\n0,3"],
)
def test_marked_nodes(saved, text):
    assert read_nodes(saved(text), qfwalk.load("cycle:5")) == (1, 3)


def test_marked_labels_may_hold_separators(saved):
    chain = qfwalk.load(nx.path_graph(["Lee, Ann", "#ml", "New York", "x"]))
    assert read_nodes(saved("# note\nLee, Ann\n#ml\n"), chain) == (0, 1)
    assert read_nodes(saved('"Lee, Ann"\nNew York, x\n'), chain) == (0, 2, 3)
    with pytest.raises(QfwalkError, match="Unknown node 'y'"):
        read_nodes(saved("y\nx\n"), chain)


def test_an_empty_marked_file_is_pointed_out(saved):
    with pytest.warns(QfwalkWarning, match="names no node"):
        assert read_nodes(saved("# none yet\n"), qfwalk.load("cycle:5")) == ()


@pytest.mark.parametrize(
    "content",
    [
        COIN,
        str(COIN),
        repr(COIN),
        "\n".join(" ".join(map(str, row)) for row in COIN.tolist()),
        "1/sqrt(2), i/√2\n1i/sqrt(2), cos(pi/4)\n",
        "np.array([[1, 1j], [1j, 1]]) / np.sqrt(2)",
        "1/sqrt(2) * [1 i; exp(πi/2) 1]",
        "C =\n\n 0.707107 + 0.000000i  0.000000 + 0.707107i\n 0 + 0.707107i  0.707107 - 0i\n",
        r"\frac{1}{\sqrt{2}}\begin{pmatrix} 1 & i \\ e^{i\pi/2} & 1 \end{pmatrix}",
    ],
)
def test_coins(saved, content):
    np.testing.assert_allclose(read_complex_matrix(saved(content)), COIN, atol=1e-6)


@pytest.mark.parametrize("cell", ["x", "nan", "1/0", "9**9**9", "len(1)"])
def test_a_coin_holds_finite_numbers(saved, cell):
    with pytest.raises(QfwalkError, match="line 2"):
        read_complex_matrix(saved(f"0 1\n1 {cell}\n"))


@pytest.mark.parametrize(
    "content",
    [
        "1 -2 0\n4 5 6\n",
        ",0,1,2\n0,1,-2,0\n1,4,5,6.0\n",
        "x;a;b;c\np;1;-2;\nq;4;5;6\n",
        "[1 -2 0; 4 5 6]",
        "     [,1] [,2] [,3]\n[1,]    1   -2    0\n[2,]    4    5    6\n",
        "%%MatrixMarket matrix array integer general\n2 3\n1\n4\n-2\n5\n0\n6\n",
        np.array([[1, -2, 0], [4, 5, 6]], float),
    ],
)
def test_plain_matrices(saved, content):
    matrix = read_matrix(saved(content))
    assert matrix.dtype == np.int64 and matrix.tolist() == [[1, -2, 0], [4, 5, 6]]


def test_large_integers_and_fractions_stay_as_they_are(saved):
    assert read_matrix(saved(f"{2**53 + 1} 0\n")).tolist() == [[2**53 + 1, 0]]
    assert read_matrix(saved("0,5;-1\n")).tolist() == [[0.5, -1]]


def test_rows_of_integers_keep_their_lines(saved):
    assert read_integer_rows(saved("# swaps\n1 0 2\n\n0 2\n")) == [(2, [1, 0, 2]), (4, [0, 2])]
    with pytest.raises(QfwalkError, match=r"line 2 holds '0\.5'"):
        read_integer_rows(saved("1 0\n0.5 1\n"))
