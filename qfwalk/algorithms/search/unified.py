"""Search with t steps between two checks (Apers, Gilyén and Jeffery, Theorem 27)."""

import math

from qfwalk.algorithms.forwarding.sizing import power_degree
from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.search import held
from qfwalk.algorithms.search.designs import Times
from qfwalk.algorithms.search.electric import electric, find
from qfwalk.algorithms.search.instance import Instance
from qfwalk.blocks.powered import Powered
from qfwalk.blocks.walks.wrappers import Lazy
from qfwalk.support.errors import QfwalkError

_TAIL = 1e-3
_TRUNCATION_SLOWDOWN = 1 / (1 - math.sqrt(3 * _TAIL) / (1 - 1 / math.e))
"""Cutting that tail from the series of Dᵗ lengthens no time by more than this factor."""
_PAPER_DRIFT = 1e-5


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
        if (instance.count or 1) > 1:
            raise QfwalkError(
                "Controlled amplification needs one marked node. Give --power in place of --preset."
            )
        power = instance.fraction * instance.hitting_bound
    return int(instance.setting.record("power", math.ceil(power) | 1, "computed"))


def _power_times(instance: Instance, power: int, slowdown: int) -> Times:
    """Bounds for Pᵗ, where P is the chain slowed by laziness or not.

    On each eigenvalue, 1/(1 − λᵗ) is at most 2/(1 − λ), 1 + 1/(t(1 − λ)) and 1/(1 − (1 − gap)ᵗ).
    """
    times, gap = instance.times, min(instance.gaps.upper / slowdown, 1)

    def bound(time: float, lightest: float) -> float:
        """For a flow of that energy, which ends on nodes of at least that weight each."""
        ends = instance.start_spread + 1 / lightest if lightest else math.inf
        return min(2 * time, slowdown * time / power + ends)

    mixed = (instance.start_spread + 1 / instance.fraction) / -math.expm1(-power * gap)
    spread = min(bound(times.spread, instance.fraction), mixed)
    commute = min(bound(times.commute, instance.lightest_marked), spread)
    return Times(_TRUNCATION_SLOWDOWN * commute, _TRUNCATION_SLOWDOWN * spread, instance.fractions)


def unified(instance: Instance) -> Plan:
    """The search of `electric`, on the fast-forwarded walk of Pᵗ."""
    walk, power, slowdown = instance.walk, _power(instance), 1
    if power == 1:
        return electric(instance)
    if power % 2 == 0 and instance.gaps.lower < 1:
        instance.setting.note("The chain was made lazy, since an even power folds λ onto −λ.")
        walk, slowdown = Lazy(walk), 2
    times = _power_times(instance, power, slowdown)
    if instance.start is not None:
        times = Times(times.commute)
    instance.setting.record("power_commute_time", times.commute, "computed")
    tail = _TAIL
    if not instance.options.tuned:
        tail = _PAPER_DRIFT / held.paper_horizon(instance, times.commute)
    degree = power_degree(instance.setting, power, math.log(tail))
    return find(instance, Powered(walk, power, degree), times)
