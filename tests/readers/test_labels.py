import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qfwalk.readers.assembly.numbering import number_names, number_nodes

IDS = st.integers(0, 50) | st.integers(-(2**63), 2**63 - 1)


@given(st.lists(st.tuples(IDS, IDS), min_size=1, max_size=200))
def test_nodes_are_numbered_in_order_whatever_their_ids(edges):
    ends = np.array(edges, dtype=np.int64)
    labels, positions = number_nodes(ends)
    assert labels.tolist() == sorted({end for edge in edges for end in edge})
    assert np.array_equal(labels[positions], ends)


NAMES = st.text("ab", min_size=1, max_size=3) | st.text("xy", min_size=7, max_size=45)


@given(st.lists(st.tuples(NAMES, NAMES), min_size=1, max_size=50))
def test_names_are_numbered_as_they_first_appear(edges):
    names, positions = number_names(np.array(edges, dtype="S48"))
    assert names == list(dict.fromkeys(end for edge in edges for end in edge))
    assert np.array_equal(np.array(names)[positions], edges)


def test_names_with_one_hash_stay_apart(monkeypatch, read):
    monkeypatch.setattr("qfwalk.readers.assembly.numbering._GOLDEN_RATIO", np.uint64(2**63))
    assert number_names(np.array([["aaaaaaaaz", "ccccccccz"]], dtype="S16")) is None
    assert read("aaaaaaaaz ccccccccz\n").labels == ["aaaaaaaaz", "ccccccccz"]


def test_long_names_are_not_cut(read):
    names = ["n" * 60 + "a", "n" * 60 + "b", "m" * 40]
    assert read("{} {}\n{} {}\n".format(*names[:2], *names[1:])).labels == names


def test_a_line_break_in_a_quoted_label_is_not_lost(read):
    labels = read('source,target\nx,"a\nb"\nx,ab\nab,y\ny,z\n').labels
    assert len(labels) == 5 and labels[1].split() == ["a", "b"]
