"""Where to draw the nodes of a graph that has no coordinates of its own."""

import numpy as np

from qfwalk.chains.chain import Chain

_ROOM = 0.6
"""The least distance of two nodes, as a share of what each would have on a square grid."""
_PUSHES = 60


def _by_forces(chain: Chain) -> np.ndarray:
    import networkx

    graph = networkx.Graph()
    graph.add_nodes_from(range(chain.nodes))
    graph.add_edges_from((x, y) for x, y in zip(*chain.graph.nonzero(), strict=True) if x != y)
    connected = networkx.is_connected(graph)
    places = (
        networkx.kamada_kawai_layout(graph) if connected else networkx.spring_layout(graph, seed=0)
    )
    return np.array([places[node] for node in range(chain.nodes)])


def _apart(points: np.ndarray) -> np.ndarray:
    """Nodes with the same neighbours land on one spot, so those that are too near are pushed."""
    least = _ROOM * np.ptp(points, axis=0).max() / np.sqrt(len(points))
    points = points + np.random.default_rng(0).normal(0, least / 1000, points.shape)
    for _ in range(_PUSHES):
        offsets = points[:, None] - points
        distances = np.maximum(np.linalg.norm(offsets, axis=-1, keepdims=True), 1e-12)
        points += (offsets / distances * np.maximum(least - distances, 0)).sum(axis=1) / 3
    return points


def placed(chain: Chain) -> np.ndarray:
    """A row (x, y) for each node."""
    return _apart(_by_forces(chain)) if chain.layout is None else chain.layout
