"""Walk for a random time, then measure (Apers, Gilyén and Jeffery, Algorithm 2)."""

import math
from functools import cache

import numpy as np

from qfwalk.algorithms.base import Plan
from qfwalk.algorithms.runner import tries_for
from qfwalk.algorithms.search import held
from qfwalk.algorithms.search.attempts import search_plan
from qfwalk.algorithms.search.instance import Instance
from qfwalk.blocks.base import product
from qfwalk.blocks.powers import WalkPower
from qfwalk.blocks.program import Program
from qfwalk.engines.sparse import SparseEngine

_MOST_EXACT_TOSSES = 2**62


def simple(instance: Instance) -> Plan:
    setting, options, commute = instance.setting, instance.options, instance.commute_bound
    horizon = math.ceil(8 * commute) if options.tuned else held.paper_horizon(instance, commute)
    start_hold = 2 * commute if options.tuned else horizon / 60
    held_for = cache(lambda hold: held.held(instance, instance.walk, commute, [hold], start_hold))

    @cache
    def program(hold: float, steps: int) -> Program:
        start, walk = held_for(hold)
        return Program(product(start, WalkPower(walk, steps)), walk.nodes, unread=walk.flags)

    if options.tuned and instance.marked:
        lengths = sorted({math.ceil(k * math.sqrt(commute) / 2) for k in range(1, 13)})
        choices = [(hold, steps) for steps in lengths for hold in held.likely_holds(instance)]
        if held.can_tune(instance, program(*choices[-1]).body, len(choices)):
            engine, mask = SparseEngine(), instance.check.mask
            chances = np.array([engine.run(program(*c)).probabilities @ mask for c in choices])
            best = int(np.argmax(chances >= 0.8 * chances.max()))
            setting.record("marked_hold", choices[best][0])
            setting.record("steps", choices[best][1])
            floor = 0.99 * float(chances[best])
            attempts = [[program(*choices[best])]] * tries_for(floor, options.delta)
            return search_plan(instance, attempts, floor)

    if options.tuned:
        holds = held.spread_holds(4 * commute, 4)
    else:
        holds = [2.0**k for k in range(math.ceil(math.log2(14 * horizon)) + 1)]
    setting.record("time", horizon)
    floor = setting.record("marked_chance", 1 / (8 * len(holds)), "assumed")
    setting.note(
        "The paper gives the chance of a round as Ω(1/log T), with no constant; "
        "1/8 for the best of the holding times is assumed."
    )
    draws, tosses = setting.draws, np.random.default_rng(setting.draws.getrandbits(64))

    def drawn() -> Program:
        time = draws.randint(1, horizon)
        if time > _MOST_EXACT_TOSSES:
            return program(draws.choice(holds), int(abs(draws.gauss(0, math.sqrt(time)))))
        return program(draws.choice(holds), abs(2 * int(tosses.binomial(time, 0.5)) - time))

    return search_plan(instance, [[drawn()] for _ in range(tries_for(floor, options.delta))], floor)
