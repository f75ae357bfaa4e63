"""Search via quantum walk (Magniez, Nayak, Roland and Santha), plain and recursive."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from qfwalk.algorithms.base import Setting
from qfwalk.algorithms.chances import best_rounds, rounds_schedule, tries_for
from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.search.attempts import Attempt, attempts_for, repeated, search_plan
from qfwalk.algorithms.search.guarantees import GRID_MARGIN
from qfwalk.algorithms.search.instance import Instance
from qfwalk.blocks.base import Encoding, product
from qfwalk.blocks.nodes import Nodes
from qfwalk.blocks.oracles import Check
from qfwalk.blocks.pointer import phase_estimation
from qfwalk.blocks.powers import PostselectedPower
from qfwalk.blocks.program import Program
from qfwalk.blocks.searching import RecursiveAmplification, SearchRounds, UntilMarked
from qfwalk.blocks.setup import Extend
from qfwalk.blocks.signal import gap_filter
from qfwalk.blocks.walks.base import Walk
from qfwalk.blocks.walks.reversal import ReversalWalk
from qfwalk.blocks.walks.wrappers import Lazy
from qfwalk.chains.spectrum import gap_angle
from qfwalk.support.errors import QfwalkError
from qfwalk.synthesis.gates import Qubit

Filters = Callable[[float, str], Encoding]
"""From the most that may leak through, and a name for its qubits, to a filter for |π⟩."""

_MOST_LEVELS = 70
_TUNED_LEAK = 0.15
_PAPER_DRIFT = 1 / 8
"""How far all the paper's reflections together may carry the state from the ideal one."""


def filters_for(setting: Setting, walk: Walk, gap: float, reflection: str | None) -> Filters:
    """`gap` keeps the other eigenvalues away from both 1 and −1."""
    tuned = setting.algorithm.tuned
    if reflection is None:
        reflection = setting.record("reflection", "qsp" if tuned else "phase-estimation")

    @cache  # circuits that share a filter solve its angles once
    def build(leak: float, name: str) -> Encoding:
        if reflection == "qsp":
            return gap_filter(walk, gap, leak, Qubit(f"signal{name}", 0))
        angle = gap_angle(min(gap, 1))
        bits = math.ceil(math.log2(math.pi / angle))
        each = 1 / (2**bits * math.sin(angle)) if tuned else 0.5
        estimation = phase_estimation(walk, bits, f"phase_bits{name}")
        return PostselectedPower(estimation, math.ceil(math.log(leak, each) - 1e-9), f"tally{name}")

    return build


def _evenly_marked(instance: Instance) -> bool:
    """Whether the two sides of a bipartite chain hold equal shares of the marked weight."""
    chain, marked = instance.chain, instance.marked
    if not marked or chain.period != 2 or not instance.options.tuned:
        return False
    pairs = zip(marked, chain.sides(marked), strict=True)
    tilt = sum((chain.stationary_at(node) or 0) * (-1) ** side for node, side in pairs)
    return bool(abs(tilt) <= 1e-9 * instance.fraction)


def _parts(instance: Instance) -> tuple[Encoding, Filters]:
    instance.require_no_start()
    setting, walk, setup = instance.setting, instance.walk, instance.setup
    if isinstance(walk, ReversalWalk):
        setting.note("The chain is not reversible, so the walk alternates it with its reversal.")
        setup, gap = product(setup, Extend((walk.side,), 0)), instance.singular_gap[0]
    elif _evenly_marked(instance):
        setting.note(
            "Both sides of this bipartite graph are equally marked, so its walk need not be "
            "made lazy."
        )
        gap = instance.gaps.upper
    elif instance.gaps.lower < instance.gaps.upper / 4:
        setting.note("The chain was made lazy, since it has an eigenvalue at or near −1.")
        walk, gap = Lazy(walk), instance.gaps.upper / 2
    else:
        gap = instance.gaps.spectral
    return setup, filters_for(setting, walk, gap, instance.options.reflection)


def least_chances(fractions: np.ndarray, rounds: int, leak: float) -> np.ndarray:
    """For each marked fraction ε, a lower bound on the chance that `SearchRounds` finds a node.

    By Jordan's lemma the rounds turn planes. Most of |π⟩ lies in one whose angle has sin² = κ·ε,
    with κ just under 1; in the others, sin² is at least 1 − leak². See docs/papers.md.
    """
    if rounds == 0:
        return fractions
    held, epsilon = 1 - leak**2, np.minimum(fractions, 0.75)
    kappa = np.linspace(1 - (1 - epsilon) * leak**2 / (held - epsilon), 1, 5)
    weight = (held - epsilon) / (held - kappa * epsilon)
    turn = np.minimum(float(2 * rounds + 1) * np.arcsin(np.sqrt(kappa * epsilon)), math.pi)
    stray = (1 - kappa * weight) * np.sqrt(epsilon / held)
    amplitude = weight * np.sqrt(kappa) * np.sin(turn) - stray
    return np.asarray(np.maximum(amplitude.min(axis=0), 0) ** 2)


def _schedule(least: float, most: float, delta: float) -> tuple[list[int], float]:
    """The cheapest list of round counts for π(M) in this range, and its least chance."""
    ladder = rounds_schedule(math.sqrt(least))
    fractions = np.geomspace(least, most, 200 * len(ladder))
    middle = best_rounds(math.sqrt(math.sqrt(least) * math.sqrt(most)))
    # A range that ends well under 1 needs only the top of the ladder, or one count.
    enough = sum(rounds >= best_rounds(math.sqrt(most)) for rounds in ladder)
    lists = [ladder[-enough - 1 :], ladder[-enough:]] + [[middle]] * (most < 9 * least)

    def floor(schedule: list[int]) -> float:
        missed = np.prod([1 - least_chances(fractions, k, _TUNED_LEAK) for k in schedule], axis=0)
        return GRID_MARGIN * float(1 - missed.max())

    sure = [(schedule, chance) for schedule in lists if (chance := floor(schedule)) > 0.25]
    sure = sure or [(ladder, floor(ladder))]
    return min(sure, key=lambda each: tries_for(each[1], delta) * sum(2 * k + 1 for k in each[0]))


def mnrs_attempts(
    setting: Setting,
    nodes: Nodes,
    setup: Encoding,
    filters: Filters,
    check: Check,
    fractions: tuple[float, float],
    setup_error: float = 0.0,
) -> tuple[list[Attempt], float]:
    """The attempts of Section 3.3 for π(M) in a range, and the least chance that one succeeds."""
    options, (least, most) = setting.algorithm, fractions

    @cache
    def program(rounds: int) -> Program:
        if rounds == 0:
            return Program(setup, nodes)
        eigenfilter = filters(_TUNED_LEAK if options.tuned else _PAPER_DRIFT / (2 * rounds), "")
        return Program(product(setup, SearchRounds(eigenfilter, check, rounds)), nodes)

    if not options.tuned:
        count, floor = attempts_for(options, (0.5 - _PAPER_DRIFT) ** 2, 6, setup_error)
        draws = [setting.draws.randint(0, math.ceil(least**-0.5)) for _ in range(count)]
        return [[program(0)] * 5 + [program(k)] for k in setting.record("rounds", draws)], floor
    if least == most:
        schedule = [setting.record("rounds", best_rounds(math.sqrt(least)))]
        floor = GRID_MARGIN * float(least_chances(np.array([least]), schedule[0], _TUNED_LEAK)[0])
    else:
        schedule, floor = _schedule(least, most, options.allowed_failure)
        setting.record("rounds", schedule)
    count, floor = attempts_for(options, floor, len(schedule), setup_error)
    return [[program(rounds) for rounds in schedule]] * count, floor


def mnrs(instance: Instance) -> Plan:
    setup, filters = _parts(instance)
    attempts, floor = mnrs_attempts(
        instance.setting,
        instance.walk.nodes,
        setup,
        filters,
        instance.check,
        instance.fractions,
        instance.setup_error,
    )
    return search_plan(instance, attempts, floor)


def _tolerant_floor(least_angle: float, depth: int) -> float:
    """The worst chance of Tolerant RAA with exact reflections, over all marked fractions."""
    angles = np.geomspace(least_angle, math.pi / 2, 400 * (depth + 1))
    missed = np.cos(angles) ** 2 * np.cos(3 * angles) ** 2
    for level in range(2, depth + 1):
        # A level that turns faster than the grid can follow gets no credit.
        missed *= np.cos(np.minimum((3.0**level - 1) * angles, 2 * math.pi)) ** 2
    return GRID_MARGIN * float(1 - missed.max())


def recursive(instance: Instance) -> Plan:
    """Approximate RAA where π(M) is known (Lemma 4.1), and otherwise Tolerant RAA (Lemma 4.2)."""
    setup, filters = _parts(instance)
    tuned, angle = instance.options.tuned, math.asin(math.sqrt(instance.fraction))
    depth = instance.setting.record("levels", max(0, math.ceil(math.log(math.pi / 4 / angle, 3))))
    if depth > _MOST_LEVELS:
        raise QfwalkError(f"This search would nest {depth} levels deep. Use --method mnrs.")
    gamma = instance.setting.record("gamma", 0.2 if tuned else 1 / 72)
    levels: list[RecursiveAmplification] = []
    for level in range(1, depth + 1):
        eigenfilter = filters(18 / (4 * math.pi**3) * gamma / level**2 / 2, str(level))
        coin = tuple(q for q in eigenfilter.flags if q.register == "lazy") + instance.walk.flags
        below = levels[-1] if levels else None
        levels.append(RecursiveAmplification(below, eigenfilter, instance.check, coin))
    if not levels:
        return repeated(instance, [setup], instance.fraction)
    if instance.fractions[1] == instance.fraction:
        turn = 3**depth * angle
        floor = (math.sin(turn) - gamma * turn / math.pi) ** 2
        return repeated(instance, [product(setup, levels[-1])], floor)
    floor = (math.sqrt(_tolerant_floor(angle, depth)) - gamma) ** 2 if tuned else 1 / 24
    tolerant = product(setup, UntilMarked(tuple(levels), instance.check))
    return repeated(instance, [setup, tolerant], floor)
