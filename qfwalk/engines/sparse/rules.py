"""Closed forms for what a block does to the part of the state in which all its flags read 0.

A state is an array whose last axis is the node; each further system register adds an axis in
front. Every rule is an exact identity of the gates, so approximations show just as they do on Aer.
"""

import cmath
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from qfwalk.blocks.amplification import Amplified, AmplitudeEstimation, FixedPoint, SwapTest
from qfwalk.blocks.base import Encoding, Product
from qfwalk.blocks.coined.circuit import CoinedSteps
from qfwalk.blocks.powers import FastForward, PostselectedPower, WalkFunction
from qfwalk.blocks.searching import RecursiveAmplification, SearchRounds, UntilMarked
from qfwalk.blocks.setup import Extend, Setup
from qfwalk.engines.sparse import coined
from qfwalk.engines.sparse.engine import VACUUM, SparseEngine, act, marginal
from qfwalk.engines.sparse.operators import CURE, ChainDiscriminant
from qfwalk.engines.sparse.walks import NoShortcut, chebyshev_weights, discriminant_of, folded
from qfwalk.support.errors import QfwalkError
from qfwalk.support.memory import require_memory
from qfwalk.support.progress import tracked
from qfwalk.synthesis.gates import Qubits

_MOST_ROUNDS = 10**7


@marginal.register
def _coined(body: CoinedSteps, unread: Qubits, engine: SparseEngine) -> np.ndarray:
    return next(coined.outcomes(body, [body.steps])).probabilities


@marginal.register
def _after_walking(body: Product, unread: Qubits, engine: SparseEngine) -> np.ndarray:
    *before, last = body.factors
    if not isinstance(last, WalkFunction) or unread != last.walk.flags:
        raise NoShortcut
    operator = discriminant_of(last.walk)
    if not isinstance(operator, ChainDiscriminant) or np.iscomplexobj(folded(last)):
        raise NoShortcut
    state = engine.prepared(Product(tuple(before))).ravel()
    parts = (state.real, state.imag) if np.iscomplexobj(state) else (state,)
    return np.sum([operator.marginal(part.copy(), folded(last)) for part in parts], axis=0)


def _rounds(count: int, title: str) -> Iterator[int]:
    if count > _MOST_ROUNDS:
        raise QfwalkError(f"This circuit has {count:,} rounds to simulate one by one. {CURE}")
    return tracked(range(count), title)


@act.register
def _setup(block: Setup, state: np.ndarray, engine: SparseEngine) -> np.ndarray:
    return block.vector()


@act.register
def _extend(block: Extend, state: np.ndarray, engine: SparseEngine) -> np.ndarray:
    size = 2 ** len(block.qubits)
    require_memory(32 * size * state.size, "The sparse state", CURE)
    vector = np.full(size, size**-0.5) if block.value is None else np.arange(size) == block.value
    return np.asarray(np.multiply.outer(vector, state))


@act.register
def _product(block: Product, state: np.ndarray, engine: SparseEngine) -> np.ndarray:
    for factor in block.factors:
        state = engine.prepared(factor) if state is VACUUM else act(factor, state, engine)
    return state


@act.register
def _walk_function(block: WalkFunction, state: np.ndarray, engine: SparseEngine) -> np.ndarray:
    return np.asarray(discriminant_of(block.walk).series(state, folded(block)[:, :1])[0])


@act.register
def _fast_forward(block: FastForward, state: np.ndarray, engine: SparseEngine) -> np.ndarray:
    operator, weights = discriminant_of(block.walk), chebyshev_weights(block)
    if not block.clock:
        return np.asarray(operator.series(state, weights)[0])
    require_memory(48 * len(block.times) * state.size, "The sparse state", CURE)
    return operator.series(state, weights / math.sqrt(len(block.times)))


@act.register
def _power(block: PostselectedPower, state: np.ndarray, engine: SparseEngine) -> np.ndarray:
    if block.first is not None:
        state = act(block.first, state, engine)
    for _ in _rounds(block.times, "Walking"):
        state = act(block.factor, state, engine)
    return state


def _angle(good: np.ndarray) -> float:
    return math.asin(min(float(np.linalg.norm(good)), 1.0))


@act.register
def _amplified(block: Amplified, _: np.ndarray, engine: SparseEngine) -> np.ndarray:
    state = engine.prepared(block.state)
    good = state if block.check is None else state * block.check.mask
    angle, length = _angle(good), 2 * block.rounds + 1
    gain = math.sin(length * angle) / math.sin(angle) if angle else length
    return np.asarray(gain * good + math.cos(length * angle) / math.cos(angle) * (state - good))


@act.register
def _fixed_point(block: FixedPoint, _: np.ndarray, engine: SparseEngine) -> np.ndarray:
    state = engine.prepared(block.state)
    return np.asarray(fixed_point_gain(block, math.sin(_angle(state)) ** 2) * state)


def fixed_point_gain(block: FixedPoint, chance: Any) -> Any:
    """The factor that the rounds put on a good part of this chance, or of each of an array."""
    good = bad = 1 + 0j  # multiples of the state's own good and bad parts
    for index in _rounds(block.rounds, "Amplifying"):
        on_good, on_state = block.phases(index)
        good = good * cmath.exp(1j * on_good)
        push = (cmath.exp(1j * on_state) - 1) * (chance * good + (1 - chance) * bad)
        good, bad = good + push, bad + push
    return good


@act.register
def _estimation(block: AmplitudeEstimation, _: np.ndarray, engine: SparseEngine) -> np.ndarray:
    """One row for each of the Grover operator's two eigenvectors."""
    size, turns = 2**block.bits, _angle(engine.prepared(block.state)) / math.pi
    offsets = np.array([[turns], [-turns]]) - np.arange(size) / size
    offsets -= np.rint(offsets)
    return np.asarray(np.sinc(size * offsets) / np.sinc(offsets) / math.sqrt(2))


@act.register
def _swap_test(block: SwapTest, _: np.ndarray, engine: SparseEngine) -> np.ndarray:
    """Only the length of (p ⊗ q − q ⊗ p)/2 is kept; its nodes are never read."""
    first, second = engine.prepared(block.first), engine.prepared(block.second)
    length = float(np.linalg.norm(first))
    across = second - first * np.vdot(first, second) / length**2
    return np.array([length * np.linalg.norm(across) / math.sqrt(2)])


def filtered_twice(eigenfilter: Encoding, state: np.ndarray, engine: SparseEngine) -> np.ndarray:
    """G†G. A filter is a real polynomial of D, so it is its own adjoint."""
    return act(eigenfilter, act(eigenfilter, state, engine), engine)


@act.register
def _search(block: SearchRounds, state: np.ndarray, engine: SparseEngine) -> np.ndarray:
    """The state stays |a, 0⟩ + R|b, 0⟩ for the reflection R, whose own block is B = 2G†G − I."""
    plain, reflected, flat = state, 0 * state, state
    for _ in _rounds(block.rounds, "Searching"):
        plain, reflected = -reflected, 2 * ~block.check.mask * flat - plain
        flat = plain + 2 * filtered_twice(block.eigenfilter, reflected, engine) - reflected
    return flat


def _recursive(
    block: RecursiveAmplification | None, state: np.ndarray, engine: SparseEngine, adjoint: bool
) -> np.ndarray:
    """⟨0|A·R·A†·M·A|0⟩ = 2F·G†G·(I − 2F†mF) − (I − 2m)F, where F is the block of A."""
    if block is None:
        return state
    mask = block.check.mask

    def below(vector: np.ndarray, backwards: bool = False) -> np.ndarray:
        return _recursive(block.below, vector, engine, backwards)

    if adjoint:
        kept = 2 * filtered_twice(block.eigenfilter, below(state, True), engine)
        return kept - below(2 * mask * below(kept) + (1 - 2 * mask) * state, True)
    moved = below(state)
    kept = 2 * filtered_twice(block.eigenfilter, state - 2 * below(mask * moved, True), engine)
    return np.asarray(below(kept) - (1 - 2 * mask) * moved)


@act.register
def _amplification_level(
    block: RecursiveAmplification, state: np.ndarray, engine: SparseEngine
) -> np.ndarray:
    return _recursive(block, state, engine, adjoint=False)


@act.register
def _until_marked(block: UntilMarked, state: np.ndarray, engine: SparseEngine) -> np.ndarray:
    """One row for each stage at which the search can stop."""
    stopped = []
    for stage in block.stages[:-1]:
        state = act(stage, state, engine)
        stopped.append(state * block.check.mask)
        state = state - stopped[-1]
    return np.array([*stopped, act(block.stages[-1], state, engine)])
