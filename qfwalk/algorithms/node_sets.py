"""Sets of nodes that several algorithms draw, watch or are promised the size of."""

from collections.abc import Sequence

import numpy as np

from qfwalk.algorithms.base import Setting
from qfwalk.algorithms.plan import Watched
from qfwalk.algorithms.promises import broken_promise
from qfwalk.chains.chain import Chain
from qfwalk.chains.states import Start


def drawn_nodes(setting: Setting, count: int) -> list[int]:
    """So many different nodes at random, and the same ones at every call."""
    draws, drawn = setting.fresh_draws(), set[int]()
    while len(drawn) < count:
        drawn.add(draws.randrange(setting.chain.nodes))
    return sorted(drawn)


def check_marked_count(promised: int | None, marked: Sequence[int]) -> None:
    """An empty set breaks no promise."""
    if marked and promised is not None and promised != len(marked):
        raise broken_promise("--marked-count", promised, "count is", len(marked))


def on_marked(chain: Chain, marked: Sequence[int]) -> Watched:
    return Watched("marked probability", lambda: np.isin(range(chain.nodes), marked))


def on_start(chain: Chain, start: Start) -> Watched:
    return Watched("probability on the start", lambda: start.vector(chain.nodes) != 0)
