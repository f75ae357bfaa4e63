"""Rules for the walks of an annealing schedule."""

import numpy as np

from qfwalk.blocks.schedules import Projections, WalksInTurn
from qfwalk.chains.annealing import walked_in_turn
from qfwalk.engines.sparse.engine import SparseEngine, act
from qfwalk.engines.sparse.operators import CURE
from qfwalk.support.memory import require_memory
from qfwalk.support.progress import progress, tracked


@act.register
def _projections(block: Projections, state: np.ndarray, engine: SparseEngine) -> np.ndarray:
    with progress("Projecting", block.steps) as advance:
        for stretch, like in zip(block.stretches, block.filters, strict=True):
            for stage in range(stretch.first, stretch.first + stretch.length):
                state = act(block.projection(like, stage), state, engine)
                advance(1)
    return state


@act.register
def _walks_in_turn(block: WalksInTurn, state: np.ndarray, engine: SparseEngine) -> np.ndarray:
    """Off the flat subspace the chains do not say what happens, so this follows `accept`."""
    require_memory(100 * block.last.model.spins * state.size, "The sparse state", CURE)
    walks = map(block.walk, tracked(range(1, block.steps + 1), "Annealing"))
    return walked_in_turn(state, (walk.model.flip_chances(walk.acceptance) for walk in walks))
