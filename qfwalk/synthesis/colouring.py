"""The edges of a graph, coloured so that each colour is a matching."""

import random

import numpy as np

_RECOLOURING_EFFORT = 400


def colour_edges(size: int, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """A proper colouring with at most Δ + 1 colours, and nearly always Δ where that is possible."""
    import rustworkx

    edges = list(zip(left.tolist(), right.tolist(), strict=True))
    graph = rustworkx.PyGraph()
    graph.add_nodes_from(range(size))
    graph.add_edges_from_no_data(edges)
    found = rustworkx.graph_misra_gries_edge_color(graph)
    colours = [found[edge] for edge in range(len(edges))]
    degree = int(np.bincount(np.concatenate([left, right]), minlength=1).max())
    return np.array(_without_last_colour(size, edges, colours, degree) or colours, dtype=np.int64)


def _without_last_colour(
    size: int, edges: list[tuple[int, int]], colours: list[int], degree: int
) -> list[int] | None:
    """Fit each edge of the spare colour by swapping Kempe chains, with bounded effort."""
    across: list[dict[int, int]] = [{} for _ in range(size)]
    homeless = []
    for (x, y), colour in zip(edges, colours, strict=True):
        if colour < degree:
            across[x][colour], across[y][colour] = y, x
        else:
            homeless.append((x, y))
    rng = random.Random(0)
    effort = _RECOLOURING_EFFORT * len(edges)

    def swap_chain(node: int, present: int, absent: int) -> None:
        nonlocal effort
        chain, colour = [node], present
        while colour in across[chain[-1]]:
            chain.append(across[chain[-1]][colour])
            colour = present + absent - colour
        for member in chain:
            ends = {c: across[member].pop(c) for c in (present, absent) if c in across[member]}
            across[member].update({present + absent - c: end for c, end in ends.items()})
        effort -= len(chain) + degree + 10

    def free_at(node: int) -> int:
        return rng.choice([colour for colour in range(degree) if colour not in across[node]])

    while homeless and effort > 0:
        x, y = rng.sample(homeless.pop(rng.randrange(len(homeless))), 2)
        colour = free_at(x)
        swap_chain(y, colour, free_at(y))
        if colour in across[x]:
            # The chain closed an odd cycle. Disturb it with a third colour, and move along.
            swap_chain(x, rng.choice(list(across[x])), free_at(x))
            colour = free_at(x)
            if (evicted := across[y].get(colour)) is not None:
                del across[evicted][colour]
                homeless.append((y, evicted))
        across[x][colour], across[y][colour] = y, x
    if homeless:
        return None
    colour_to = [{end: colour for colour, end in ends.items()} for ends in across]
    return [colour_to[x][y] for x, y in edges]
