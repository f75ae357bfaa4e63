import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from qfwalk.chains.readers.labels import number_nodes

IDS = st.integers(0, 50) | st.integers(-(2**63), 2**63 - 1)


@given(st.lists(st.tuples(IDS, IDS), min_size=1, max_size=200))
def test_nodes_are_numbered_in_order_whatever_their_ids(edges):
    ends = np.array(edges, dtype=np.int64)
    labels, positions = number_nodes(ends)
    assert labels.tolist() == sorted({end for edge in edges for end in edge})
    assert np.array_equal(labels[positions], ends)
