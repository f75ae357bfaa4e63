"""Search by a von Neumann measurement of H(s) (Chakraborty, Luh and Roland, Algorithm 2)."""

import math

import numpy as np

from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.sampling.stationary import without_negative_spectrum
from qfwalk.algorithms.search import guarantees
from qfwalk.algorithms.search.attempts import repeated
from qfwalk.algorithms.search.designs import balancing_holds
from qfwalk.algorithms.search.instance import Instance
from qfwalk.blocks.base import product
from qfwalk.blocks.pointer import von_neumann
from qfwalk.blocks.walks.wrappers import Interpolated

_EVOLUTION_ERROR = 0.005
_HOLD_RATIO = 8


def analog(instance: Instance) -> Plan:
    instance.require_no_start()
    setting, setup, (least, most) = instance.setting, instance.setup, instance.fractions
    if least >= 0.5:
        setting.note("Half of π or more is marked, so s* does not exist and π is sampled as it is.")
        return repeated(instance, [setup], least)
    walk, slowdown = without_negative_spectrum(setting, instance.walk, instance.gaps)
    spread = slowdown * max(instance.spread_bound, 1)
    slack = 1 / 4 if instance.options.tuned else 1 / 8
    time = math.pi / slack * math.sqrt(spread / (1 - least) / 2)
    # s* needs π(M). From bounds alone, one of several holds is near the right one.
    holds = balancing_holds(guarantees.odds_grid(least, min(most, 0.5)), _HOLD_RATIO)
    walks = [Interpolated(walk, instance.check, [hold]) for hold in holds]
    bodies = [product(setup, von_neumann(w, time, _EVOLUTION_ERROR, "pointer")) for w in walks]
    setting.record("evolution_times", [time] * len(holds))

    # The pointer leaves at most π/(time·E) on 0, and E² ≥ 1 − λ.
    odds, column = guarantees.odds_grid(least, most), np.array(holds)[:, None]
    rest = math.pi / time * np.sqrt(guarantees.mean_relaxation(odds, column, spread))
    amplitudes = guarantees.filtered_amplitudes(odds, column, np.minimum(rest, 1))
    missed = np.prod(1 - np.maximum(amplitudes - _EVOLUTION_ERROR, 0) ** 2, axis=0)
    sampled_first = most > 2 * least or not instance.options.tuned
    if sampled_first:
        missed /= 1 + odds
    floor = guarantees.GRID_MARGIN * float(1 - missed.max())
    return repeated(instance, [setup] * sampled_first + bodies, floor, evolution_time=time)
