"""Walk for a random time, then measure (Apers, Gilyén and Jeffery, Algorithm 2)."""

import math
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from qfwalk.algorithms.chances import tries_for
from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.search import held
from qfwalk.algorithms.search.attempts import attempts_for, search_plan
from qfwalk.algorithms.search.designs import designs, spread_holds
from qfwalk.algorithms.search.guarantees import Pendant, uniform_time_amplitude
from qfwalk.algorithms.search.instance import Instance
from qfwalk.blocks.base import product
from qfwalk.blocks.powers import WalkPower
from qfwalk.blocks.program import Program
from qfwalk.engines.sparse import SparseEngine

_MOST_EXACT_TOSSES = 2**62


def _programs(instance: Instance, pendant: Pendant | None) -> Callable[[float, int], Program]:
    held_for = cache(lambda hold: held.held(instance, instance.walk, [hold], pendant))

    @cache
    def program(hold: float, steps: int) -> Program:
        start, walk = held_for(hold)
        return Program(product(start, WalkPower(walk, steps)), walk.nodes, unread=walk.flags)

    return program


def _simulated(instance: Instance) -> Plan | None:
    """One hold and one length, read off classical simulations of a few."""
    setting, commute = instance.setting, instance.commute_bound
    program = _programs(instance, held.pendant_of(instance, commute, 2 * commute))
    lengths = sorted({math.ceil(k * math.sqrt(commute) / 2) for k in range(1, 13)})
    choices = [(hold, steps) for steps in lengths for hold in held.likely_holds(instance)]
    if not held.can_tune(instance, program(*choices[-1]).body, len(choices)):
        return None
    engine, mask = SparseEngine(), instance.check.mask
    chances = np.array([engine.run(program(*choice)).probabilities @ mask for choice in choices])
    best = int(np.argmax(chances >= 0.8 * chances.max()))
    setting.record("marked_hold", choices[best][0])
    setting.record("steps", choices[best][1])
    count, floor = attempts_for(instance.options, 0.99 * float(chances[best]), 1)
    return search_plan(instance, [[program(*choices[best])]] * count, floor)


def _drawn(
    instance: Instance,
    holds: Sequence[float],
    pendant: Pendant | None,
    length: Callable[[], int],
    amplitude: float,
) -> Plan:
    """An attempt is enough random circuits to succeed about half the time."""
    options, setting, program = instance.options, instance.setting, _programs(instance, pendant)
    needed, chance = attempts_for(options, amplitude**2, 1, instance.setup_error)
    setting.record("marked_chance", chance, "computed")
    count = min(tries_for(0.5, options.delta), needed)
    each, draws = math.ceil(needed / count), setting.draws

    def hold(place: int) -> float:
        """From its own stretch of the list, so that no attempt skips the right one by bad luck."""
        return holds[(place * len(holds) + draws.randrange(len(holds))) // each]

    attempts = [[program(hold(k), length()) for k in range(each)] for _ in range(count)]
    return search_plan(instance, attempts, 1 - (1 - chance) ** each)


def _as_in_the_paper(instance: Instance) -> Plan:
    setting, commute = instance.setting, instance.commute_bound
    horizon = setting.record("time", held.paper_horizon(instance, commute))
    holds = spread_holds(1, 14 * horizon, 2)
    pendant = held.pendant_of(instance, commute, horizon / 60 * (1 + 1 / commute))
    draws, tosses = setting.draws, np.random.default_rng(setting.draws.getrandbits(64))

    def length() -> int:
        time = draws.randint(1, horizon)
        if time > _MOST_EXACT_TOSSES:
            return int(abs(draws.gauss(0, math.sqrt(time))))
        return abs(2 * int(tosses.binomial(time, 0.5)) - time)

    amplitude = uniform_time_amplitude(holds, horizon, commute, pendant)
    return _drawn(instance, holds, pendant, length, amplitude)


def simple(instance: Instance) -> Plan:
    if not instance.options.tuned:
        return _as_in_the_paper(instance)
    if instance.marked and (plan := _simulated(instance)):
        return plan
    candidates = designs(instance.times, instance.start is None, coherent=False)
    holds, kernel, pendant, amplitude = min(
        candidates, key=lambda design: design.kernel.mean_steps / design.amplitude**2
    )
    setting = instance.setting
    setting.record("marked_hold", holds[0] if len(holds) == 1 else list(holds))
    setting.record("degree", kernel.degree)
    return _drawn(instance, holds, pendant, lambda: kernel.draw(setting.draws), amplitude)
