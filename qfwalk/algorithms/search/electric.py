"""Finding by fast-forwarding an interpolated walk (Apers, Gilyén and Jeffery, Sections 4 and 5)."""

import math
from collections.abc import Sequence

import numpy as np

from qfwalk.algorithms.base import Plan
from qfwalk.algorithms.fields import power_degree
from qfwalk.algorithms.runner import amplified, best_rounds, rounds_schedule, tries_for
from qfwalk.algorithms.search import held
from qfwalk.algorithms.search.attempts import Attempt, repeated, search_plan
from qfwalk.algorithms.search.instance import Instance
from qfwalk.blocks.amplification import Amplified
from qfwalk.blocks.base import Encoding, product
from qfwalk.blocks.powers import FastForward
from qfwalk.blocks.program import Program
from qfwalk.blocks.walks.base import Walk
from qfwalk.blocks.walks.wrappers import Lazy, Powered
from qfwalk.support.errors import QfwalkError

_LOG_TAIL = math.log(0.02)
_LONGEST_PAPER_HORIZON = 2**60
_MOST_SHARES = 5


def _forwarded(
    instance: Instance,
    walk: Walk,
    commute: float,
    holds: Sequence[float],
    times: tuple[int, ...] | range,
    start_hold: float,
    share: float = 1,
) -> Encoding:
    start, interpolated = held.held(instance, walk, commute, holds, start_hold)
    degree = power_degree(instance.setting, times[-1], _LOG_TAIL + math.log(share) / 2)
    return product(start, FastForward(interpolated, times, degree))


def _even_times(commute: float, multiples: Sequence[float]) -> tuple[int, ...]:
    return tuple(2 * math.ceil(multiple * commute / 2) for multiple in multiples)


def _tuned(instance: Instance, walk: Walk, commute: float) -> Plan | None:
    """One time and one hold, read off a classical simulation of the superposition of several."""
    holds, times = held.likely_holds(instance), _even_times(commute, [2.0**k for k in range(-3, 5)])
    trial = _forwarded(instance, walk, commute, holds, times, 2 * commute)
    if not held.can_tune(instance, trial, len(holds)):
        return None
    chances = held.marked_chances(instance, trial, len(times) * len(holds)).reshape(len(times), -1)
    # A shorter walk with more amplification would drift into Grover search on Setup.
    row = int(np.argmax(chances.max(axis=1) >= chances.max() / 2))
    time = instance.setting.record("time", times[row])
    hold = instance.setting.record("marked_hold", holds[int(chances[row].argmax())])
    state = _forwarded(instance, walk, commute, [hold], (time,), 2 * commute)
    amplitude = math.sqrt(held.marked_chances(instance, state, 1)[0])
    rounds = instance.setting.record("rounds", best_rounds(amplitude))
    floor = 0.99 * amplified(amplitude, rounds) ** 2
    return repeated(instance, [Amplified(state, rounds, instance.check)], floor)


def _blind(instance: Instance, walk: Walk, commute: float, share: float = 1) -> Attempt:
    """Algorithm 1: all times and holds in superposition, then amplitude amplification.

    With Corollary 26, the commute time is that of only a share p of the start.
    """
    times: tuple[int, ...] | range
    if instance.options.tuned:
        holds, start_hold = held.spread_holds(4 * commute, 4), 2 * commute
        times = _even_times(commute, (1, 2, 4, 8))
    else:
        horizon = held.paper_horizon(instance, commute)
        if horizon > _LONGEST_PAPER_HORIZON:
            raise QfwalkError(
                "The paper's clock register is too long here. Use --parameters tuned."
            )
        holds, start_hold = held.spread_holds(14 * horizon, 2), horizon / 60
        times = range(2, horizon + 1, 2)
    setting = instance.setting
    setting.record("time", times[-1])
    floor = setting.record("marked_chance", share / (16 * len(holds)), "assumed")
    setting.note(
        "The paper gives the chance before amplification as Ω(1/log T), with no constant; "
        "1/16 for the best of the holding times is assumed."
    )
    state = _forwarded(instance, walk, share * commute, holds, times, start_hold, share)
    schedule = setting.record("rounds", rounds_schedule(math.sqrt(floor)))
    return [Program(Amplified(state, k, instance.check), walk.nodes) for k in schedule]


def _guesses(instance: Instance, commute: float) -> list[tuple[float, float]]:
    """Corollary 26's pairs (C, p), in order of their cost √(C/p), up to the bound on C at p = 1.

    Each p is a ninth of the last, which is one more rung of amplification.
    """
    least = min(instance.start.amplitudes) ** 2 if instance.start else 1 / instance.chain.nodes
    costs = [2.0**level for level in range(math.ceil(math.log2(commute)) + 1)]
    shares = [9.0**-k for k in range(_MOST_SHARES) if k == 0 or 9.0**-k >= least / 3]
    return [(cost * p, p) for cost in costs for p in reversed(shares) if cost * p >= 1]


def _find(instance: Instance, walk: Walk, commute: float) -> Plan:
    options = instance.options
    if options.tuned and instance.marked and (plan := _tuned(instance, walk, commute)):
        return plan
    guesses = [(commute, 1.0)]
    if options.doubling or (instance.start and not instance.marked and not instance.promised):
        instance.setting.note("C is unknown, so it doubles up to the most that it can be.")
        guesses = _guesses(instance, commute)
        instance.setting.record("least_share", min(share for _, share in guesses), "computed")
    attempts = [_blind(instance, walk, *guess) for guess in guesses]
    repeats = tries_for(0.5, options.delta)
    return search_plan(instance, [attempt for attempt in attempts for _ in range(repeats)], 0.5)


def interpolated(instance: Instance) -> Plan:
    """The hitting-time framework (Theorem 8)."""
    instance.require_no_start()
    return _find(instance, instance.walk, instance.hitting_bound)


def electric(instance: Instance) -> Plan:
    """Algorithm 1. From π, Λ is trivial and this is the hitting-time search."""
    return _find(instance, instance.walk, instance.commute_bound)


def _power(instance: Instance) -> int:
    options = instance.options
    if options.preset is None:
        return options.power or 1
    if options.power is not None:
        raise QfwalkError("--preset sets the power. Give --preset or --power, not both.")
    if options.preset != "electric":
        instance.require_no_start()
    power = 1.0
    if options.preset == "mnrs":
        power = 1 / instance.gaps.upper
    elif options.preset == "controlled-amplification":
        if instance.marked and len(instance.marked) > 1:
            raise QfwalkError("Controlled amplification needs one marked node. Use --power.")
        power = instance.fraction * instance.hitting_bound
    return int(instance.setting.record("power", math.ceil(power) | 1, "computed"))


def unified(instance: Instance) -> Plan:
    """Theorem 27: Algorithm 1 on the fast-forwarded walk of Pᵗ."""
    power, walk, commute = _power(instance), instance.walk, instance.commute_bound
    if power == 1:
        return _find(instance, walk, commute)
    gap = instance.gaps.upper
    if power % 2 == 0 and instance.gaps.lower < 1:
        instance.setting.note("The chain was made lazy, since an even power folds λ onto −λ.")
        walk, commute, gap = Lazy(walk), 2 * commute, gap / 2
    # On each eigenvalue, 1/(1 − λᵗ) is at most 1/(1 − (1 − gap)ᵗ), and 1 + 1/(t(1 − λ)).
    spread = instance.start_spread
    bounds = [commute, (spread + 1 / instance.fraction) / -math.expm1(-power * gap)]
    if instance.marked:
        lightest = min(instance.chain.stationary_at(node) or 0 for node in instance.marked)
        bounds.append(commute / power + spread + 1 / lightest)
    commute = instance.setting.record("power_commute_time", min(bounds), "computed")
    degree = power_degree(instance.setting, power, math.log(min(0.01, 0.25 / math.sqrt(commute))))
    return _find(instance, Powered(walk, power, degree), commute)
