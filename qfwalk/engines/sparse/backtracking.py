"""The walk on a backtracking tree, on one amplitude for each node and each tip."""

import numpy as np
from scipy.sparse import csr_array, eye_array

from qfwalk.blocks.walks.backtracking import TIP, PhaseZero, TreeWalk
from qfwalk.chains.backtracking import DEAD, OPEN, SOLUTION
from qfwalk.engines.gates import run_block
from qfwalk.engines.sparse.engine import SparseEngine, act
from qfwalk.engines.sparse.operators import CURE
from qfwalk.support.errors import QfwalkError
from qfwalk.support.memory import require_memory
from qfwalk.support.progress import tracked
from qfwalk.support.wording import about
from qfwalk.synthesis.gates import Target

_BYTES_A_NODE = 300
_MOST_WORK = 10**12
_ENTRIES_A_PYTHON_STEP = 3000


def reflections(walk: TreeWalk) -> list[csr_array]:
    """R_A and R_B, on the listed nodes and after them the solutions' tips."""
    listing = walk.steps.tree.listing
    kinds, nodes = listing.kinds, len(listing.kinds)
    require_memory(_BYTES_A_NODE * nodes, "The sparse state", CURE)
    tipped = np.flatnonzero((kinds == SOLUTION) & (walk.tip_weight is not None))
    centres = np.concatenate([np.flatnonzero((kinds == OPEN) | (kinds == DEAD)), tipped])
    # Everything but the root hangs from the centre of one star.
    above = np.concatenate([np.repeat(listing.parents, 2), tipped])
    weights = np.concatenate([np.ones(nodes - 1), np.full(len(tipped), walk.tip_weight or 0.0)])
    weights[above == 0] *= walk.root_weight
    size, stars = nodes + len(tipped), np.concatenate([centres, above])
    members = np.concatenate([centres, np.arange(1, size)])
    weights = np.concatenate([np.ones(len(centres)), weights])
    amplitudes = np.sqrt(weights / np.bincount(stars, weights)[stars])
    levels = np.repeat(np.arange(len(listing.levels)), list(map(len, listing.levels)))
    halves = (
        csr_array((amplitudes[own], (stars[own], members[own])), shape=(nodes, size))
        for own in (levels[stars] % 2 == parity for parity in (0, 1))
    )
    return [csr_array(eye_array(size) - 2 * half.T @ half) for half in halves]


@act.register
def _phase_zero(block: PhaseZero, _: np.ndarray, engine: SparseEngine) -> np.ndarray:
    kinds = block.walk.steps.tree.listing.kinds
    if block.powers * (len(kinds) + _ENTRIES_A_PYTHON_STEP) > _MOST_WORK:
        raise QfwalkError(
            f"This walk has {about(2 * block.powers)} steps on {about(len(kinds))} nodes to "
            f"simulate one by one. {CURE}"
        )
    even, odd = reflections(block.walk)
    state = np.zeros(even.shape[0])
    state[0] = 1 / block.powers
    mean = state.copy()
    for _power in tracked(range(1, block.powers), "Walking"):
        state = odd @ (even @ state)
        mean += state
    if block.walk.tip_weight is None:
        return mean
    on_tips = np.zeros(len(kinds))
    on_tips[kinds == SOLUTION] = mean[len(kinds) :]
    return on_tips


def distance_from_gates(walk: TreeWalk, starts: list[int], target: Target) -> float:
    """How far one iteration, run as gates from each of these nodes, is from this rule at most."""
    nodes, (even, odd) = walk.steps.nodes, reflections(walk)
    solutions = np.flatnonzero(walk.steps.tree.listing.kinds == SOLUTION)
    distances = []
    for start in starts:
        state = run_block(walk.iterate, target, {nodes.qubits: nodes.code(start)})
        difference = state.amplitudes(nodes.qubits, (TIP,))
        expected = odd @ (even @ (np.arange(even.shape[0]) == start))
        for index in np.flatnonzero(expected).tolist():
            tip = int(index >= nodes.size)
            key = (nodes.code(int(solutions[index - nodes.size]) if tip else index), tip)
            difference[key] = difference.get(key, 0) - expected[index]
        distances.append(float(np.linalg.norm(list(difference.values()))))
    return max(distances)
