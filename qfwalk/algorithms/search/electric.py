"""Finding with a function of an interpolated walk (Apers, Gilyén and Jeffery, Section 4)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qfwalk.algorithms.chances import amplified, best_rounds, tries_for
from qfwalk.algorithms.forwarding.sizing import power_degree
from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.search import held
from qfwalk.algorithms.search.attempts import repeated
from qfwalk.algorithms.search.designs import Times, designs, schedules, spread_holds
from qfwalk.algorithms.search.floors import stated_floor
from qfwalk.algorithms.search.guarantees import Pendant, uniform_time_amplitude
from qfwalk.algorithms.search.instance import Instance
from qfwalk.blocks import census
from qfwalk.blocks.amplification import Amplified
from qfwalk.blocks.base import Encoding, product
from qfwalk.blocks.powers import FastForward
from qfwalk.blocks.walks.base import Walk
from qfwalk.support.errors import QfwalkError

_TUNING_TAIL = 0.02
_PAPER_LOSS = 0.1
"""The share of the amplitude that truncated series may take, with the paper's parameters."""
_LONGEST_PAPER_HORIZON = 2**60
_MOST_SHARES = 5
_CLOSE_SPREAD = 4


class Trial(NamedTuple):
    """One attempt, with the least chance that it succeeds and the parameters behind it."""

    bodies: list[Encoding]
    floor: float
    parameters: dict[str, object]


def _steps(instance: Instance, each: int, rounds: Sequence[int], floor: float) -> float:
    """Of all attempts, for a state of `each` steps that is amplified for these rounds."""
    floor = stated_floor(instance.options, floor, len(rounds), instance.setup_error)
    if floor <= 0:
        return math.inf
    return tries_for(floor, instance.options.delta) * each * sum(2 * k + 1 for k in rounds)


def _amplifying(instance: Instance, state: Encoding, rounds: Sequence[int]) -> list[Encoding]:
    return [Amplified(state, k, instance.check) if k else state for k in rounds]


def _designed(instance: Instance, walk: Walk, times: Times, share: float) -> Trial:
    """The cheapest of the designs that the bounds prove."""
    from_pi, error = instance.start is None, instance.setup_error
    candidates = [
        (_steps(instance, design.kernel.degree, rounds, floor), design, rounds, floor)
        for design in designs(times, from_pi, coherent=True, share=share)
        if design.amplitude > error
        for rounds, floor in schedules(design.amplitude - error)
    ]
    _, design, rounds, floor = min(candidates, key=lambda candidate: candidate[0])
    start, interpolated = held.held(instance, walk, design.holds, design.pendant)
    state = product(start, design.kernel.reflection(interpolated))
    parameters: dict[str, object] = {
        "degree": design.kernel.degree,
        "marked_hold": design.holds[0] if len(design.holds) == 1 else list(design.holds),
        "marked_chance": design.amplitude**2,
        "rounds": rounds[0] if len(rounds) == 1 else rounds,
    }
    return Trial(_amplifying(instance, state, rounds), floor, parameters)


def _forwarded(
    instance: Instance,
    walk: Walk,
    holds: Sequence[float],
    pendant: Pendant | None,
    times: tuple[int, ...] | range,
    tail: float,
) -> Encoding:
    start, interpolated = held.held(instance, walk, holds, pendant)
    degree = power_degree(instance.setting, times[-1], math.log(tail))
    return product(start, FastForward(interpolated, times, degree))


def _as_in_the_paper(instance: Instance, walk: Walk, commute: float, share: float) -> Trial:
    """Algorithm 1: all times and holds in superposition, then amplitude amplification."""
    resistance = max(share * commute, 1)
    horizon = held.paper_horizon(instance, resistance / share)
    if horizon > _LONGEST_PAPER_HORIZON:
        raise QfwalkError("The paper's clock register is too long here. Use --parameters tuned.")
    holds = spread_holds(1, 14 * horizon, 2)
    pendant = held.pendant_of(instance, resistance, horizon / 60 * (1 + 1 / resistance))
    amplitude = uniform_time_amplitude(holds, horizon, commute, pendant, share)
    # A truncated series is off by twice its tail, and that of Pᵗ has the other half of the loss.
    tail = amplitude * _PAPER_LOSS / 4
    state = _forwarded(instance, walk, holds, pendant, range(2, horizon + 1, 2), tail)
    amplitude = amplitude * (1 - _PAPER_LOSS) - instance.setup_error
    rounds, floor = min(schedules(amplitude), key=lambda each: each[1] < 0.49)
    parameters = {"time": horizon, "marked_chance": amplitude**2, "rounds": rounds}
    return Trial(_amplifying(instance, state, rounds), floor, parameters)


def _simulated(instance: Instance, walk: Walk, commute: float) -> Trial | None:
    """One time and one hold, read off a classical simulation of the superposition of several."""
    holds, pendant = held.likely_holds(instance), held.pendant_of(instance, commute, 2 * commute)
    times = tuple(2 * math.ceil(2.0**k * commute / 2) for k in range(-3, 5))
    trial = _forwarded(instance, walk, holds, pendant, times, _TUNING_TAIL)
    if not held.can_tune(instance, trial, len(holds)):
        return None
    chances = held.marked_chances(instance, trial, len(times) * len(holds)).reshape(len(times), -1)
    # A shorter walk with more amplification would drift into Grover search on Setup.
    row = int(np.argmax(chances.max(axis=1) >= chances.max() / 2))
    hold = holds[int(chances[row].argmax())]
    state = _forwarded(instance, walk, [hold], pendant, (times[row],), _TUNING_TAIL)
    amplitude = math.sqrt(held.marked_chances(instance, state, 1)[0])
    rounds = best_rounds(amplitude)
    parameters: dict[str, object] = {"time": times[row], "marked_hold": hold, "rounds": rounds}
    floor = 0.99 * amplified(amplitude, rounds) ** 2
    return Trial(_amplifying(instance, state, [rounds]), floor, parameters)


def _proven(instance: Instance, walk: Walk, times: Times, share: float = 1) -> Trial:
    """With Corollary 26, the commute time is that of only a share p of the start."""
    if instance.options.tuned:
        return _designed(instance, walk, times, share)
    return _as_in_the_paper(instance, walk, times.commute, share)


def _guesses(instance: Instance, commute: float) -> list[tuple[float, float]]:
    """Corollary 26's pairs (C, p) that cost less than the bound on C, in order of √(C/p).

    Each p is a ninth of the last, which is one more rung of amplification. From π, p is 1.
    """
    least = min(instance.start.amplitudes) ** 2 if instance.start else 1
    costs = [4.0**level for level in range(math.ceil(math.log(commute, 4)))]
    shares = [9.0**-k for k in range(_MOST_SHARES) if k == 0 or 9.0**-k >= least / 3]
    return [(cost * p, p) for cost in costs for p in reversed(shares) if cost * p * p >= 1]


def find(instance: Instance, walk: Walk, times: Times) -> Plan:
    setting, options = instance.setting, instance.options
    trials = [_proven(instance, walk, times)]
    # From π, the proven design is already near the best unless HT⁺ is far over HT.
    if options.tuned and instance.marked and times.spread > _CLOSE_SPREAD * times.commute:
        trials += filter(None, [_simulated(instance, walk, times.commute)])
    best = min(
        trials, key=lambda t: _steps(instance, sum(map(census.walk_steps, t.bodies)), [0], t.floor)
    )
    for name, value in best.parameters.items():
        setting.record(name, value, "computed" if name == "marked_chance" else None)
    shorter: list[Encoding] = []
    if options.doubling:
        setting.note("C is unknown, so each attempt doubles its length up to the most it can need.")
        guesses = _guesses(instance, times.commute)
        setting.record("least_share", min((p for _, p in guesses), default=1.0), "computed")
        shorter = [b for c, p in guesses for b in _proven(instance, walk, Times(c), p).bodies]
    return repeated(instance, best.bodies, best.floor, before=shorter)


def interpolated(instance: Instance) -> Plan:
    """The hitting-time framework (Theorem 8)."""
    instance.require_no_start()
    return electric(instance)


def electric(instance: Instance) -> Plan:
    """Algorithm 1. From π, Λ is trivial and this is the hitting-time search."""
    return find(instance, instance.walk, instance.times)
