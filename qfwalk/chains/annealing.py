"""Annealing an Ising model along β_j = j·B/L, by plain linear algebra. B is the model's own β."""

import itertools
import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from qfwalk.chains import transitions
from qfwalk.chains.ground import energy_floor, ground_states
from qfwalk.chains.ising import MOST_LISTED_SPINS, Ising
from qfwalk.chains.solvers import DENSE_NODES, NotConverged, distance_below_one
from qfwalk.chains.spectrum import SMALLEST_GAP
from qfwalk.support.progress import tracked

_MOST_WORK = 10**8
_WORK_OF_A_PYTHON_STEP = 3000


def affordable_steps(model: Ising) -> int:
    """How many steps on all states take about a second."""
    return _MOST_WORK // (model.spins * model.size + _WORK_OF_A_PYTHON_STEP)


def _flipped(rows: np.ndarray) -> np.ndarray:
    """Row i with its values moved along the flip of spin i."""
    return np.array([row.reshape(-1, 2, 2**i)[:, ::-1].ravel() for i, row in enumerate(rows)])


def schedule_chances(model: Ising, steps: int) -> Iterable[np.ndarray]:
    """At each β of the schedule, the chance to accept the flip of each spin in each state."""
    energies = np.tile(model.energies, (model.spins, 1))
    rises = np.maximum(_flipped(energies) - energies, 0) * model.beta / steps
    return (np.exp(-j * rises) for j in tracked(range(1, steps + 1), "Annealing"))


def classical_ground_probability(model: Ising, steps: int) -> float:
    """From the uniform distribution, after one Metropolis step at each β."""
    chances = np.full(model.size, 1 / model.size)
    for accepted in schedule_chances(model, steps):
        leaving = accepted * chances
        chances = chances + (_flipped(leaving) - leaving).mean(axis=0)
    return min(float(chances[ground_states(model)].sum()), 1.0)


def walked_in_turn(state: np.ndarray, stages: Iterable[np.ndarray]) -> np.ndarray:
    """One W for each table of acceptances, from a flat state. The axes are accept, move and node.

    The moves are not turned back from their equal superposition, which no node's chance can tell.
    """
    spins = state.size.bit_length() - 1
    refused = np.tile(state / math.sqrt(spins), (spins, 1))
    accepted = np.zeros_like(refused)
    for chances in stages:
        sin, cos = np.sqrt(chances), np.sqrt(1 - chances)
        staying, moved = cos * refused - sin * accepted, _flipped(sin * refused + cos * accepted)
        refused, accepted = cos * staying + sin * moved, sin * staying - cos * moved
        refused = 2 * refused.mean(axis=0) - refused
    return np.array([refused, accepted])


@lru_cache(maxsize=4)
def heuristic_ground_probability(model: Ising, steps: int) -> float:
    """The same as `classical_ground_probability`, with steps of the quantum walk."""
    final = walked_in_turn(np.full(model.size, model.size**-0.5), schedule_chances(model, steps))
    return min(float(np.sum(final[..., ground_states(model)] ** 2)), 1.0)


def time_to_solution(cost: int, chance: float, delta: float) -> float | None:
    """The cost of the runs after which all have failed with chance δ; None if none can succeed."""
    if chance <= 0:
        return None
    return cost * max(math.log(delta) / math.log1p(-min(chance, 1 - delta)), 1.0)


class Schedule(NamedTuple):
    time_to_solution: float
    steps: int
    untried: int = 0
    """Schedules this long were not tried, and their time to solution is at least their length."""


def best_classical_schedule(model: Ising, delta: float, known: dict[int, float]) -> Schedule:
    """Among lengths that double while that is affordable, and those whose chance is `known`."""

    def timed(steps: int, chance: float) -> Schedule:
        return Schedule(time_to_solution(steps, chance, delta) or math.inf, steps)

    found, steps = [timed(*pair) for pair in known.items()], 1
    while not found or steps < min(min(found).time_to_solution, affordable_steps(model)):
        found.append(timed(steps, classical_ground_probability(model, steps)))
        steps *= 2
    return min(found)._replace(untried=steps)


class Losses(NamedTuple):
    """−ln of the chance that ideal projections onto the Gibbs states succeed."""

    total: float
    worst: float
    """Of any one projection."""
    exact: bool
    """Otherwise both are upper bounds."""


@lru_cache(maxsize=4)
def zeno_losses(model: Ising, steps: int) -> Losses:
    """A projection from β to β′ succeeds with chance Z((β + β′)/2)²/(Z(β)·Z(β′)).

    ln Z is convex, so the losses add up to at most B/2L times the fall of the mean energy from 0,
    and also to at most N·ln 2.
    """
    if model.spins > MOST_LISTED_SPINS:
        fall = -energy_floor(model)
    else:
        levels, counts = np.unique(model.energies - model.energies.min(), return_counts=True)
        if steps * (len(levels) + _WORK_OF_A_PYTHON_STEP // 10) <= _MOST_WORK:
            betas = np.linspace(0, model.beta, 2 * steps + 1)
            logs = np.log([np.exp(-beta * levels) @ counts for beta in betas])
            losses = np.maximum(np.diff(logs, 2)[::2], 0)
            return Losses(float(losses.sum()), float(losses.max()), exact=True)
        fall = max(-float(model.stationary() @ model.energies), 0)
    bound = min(model.beta / (2 * steps) * fall, model.spins * math.log(2))
    return Losses(bound, bound, exact=False)


@lru_cache(maxsize=64)
def visible_gap(model: Ising, beta: float) -> float:
    """1 − λ₂ at that β, among the states that annealing can reach; 0 if it is too small to find.

    With no field, flipping all spins changes nothing, and only states even under that occur.
    """
    warm = model.at(beta)
    matrix, root = transitions.discriminant(warm.weights()), np.sqrt(warm.stationary())
    if model.spins > 1 and not any(model.fields):
        half = model.size // 2
        matrix = csr_array(matrix[:half, :half] + matrix[:half, ::-1][:, :half])
        root = root[:half] * math.sqrt(2)
    if len(root) <= DENSE_NODES:
        return max(1 - float(np.linalg.eigvalsh(matrix.toarray())[-2]), 0.0)
    try:
        return max(distance_below_one(matrix, root), 0.0)
    except NotConverged:
        return 0.0


class Stretch(NamedTuple):
    """Stages that share one lower bound on their chains' gaps 1 − λ₂."""

    first: int
    length: int
    gap: float


def sampled_gaps(model: Ising, steps: int, count: int) -> tuple[Stretch, ...]:
    """That many stretches, each with the smaller of the gaps at its ends."""
    stretches = []
    for before, end in itertools.pairwise(steps * k // count for k in range(count + 1)):
        ends = (end,) if end == before + 1 else (before, end)
        gap = min(visible_gap(model, model.beta * (stage / steps)) for stage in ends)
        stretches.append(Stretch(before + 1, end - before, max(gap, SMALLEST_GAP)))
    return tuple(stretches)
