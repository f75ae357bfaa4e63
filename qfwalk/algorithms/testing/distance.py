"""The squared 2-distance of two walks (Apers and Sarlette, Appendix A)."""

import math
from collections.abc import Callable, Sequence
from typing import Literal

from qfwalk.algorithms.base import Setting
from qfwalk.algorithms.fields import Fraction, State, Steps
from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.runner import Runner
from qfwalk.algorithms.testing.collisions import Walkers, walks_for_distance
from qfwalk.algorithms.testing.estimation import Estimator, Interval
from qfwalk.algorithms.testing.probing import (
    Classical,
    EstimateAnswer,
    Probe,
    Tester,
    difference,
    tester_plan,
)
from qfwalk.blocks.amplification import FixedPoint, SwapTest
from qfwalk.chains.decay import decay_norm
from qfwalk.chains.states import Start, parse_state
from qfwalk.support.errors import QfwalkError
from qfwalk.support.wording import counted
from qfwalk.synthesis.polynomials import fixed_point_rounds

Method = tuple[list[Estimator], Callable[[Runner], Interval]]


def _overlap(antisymmetric: float) -> float:
    """sqrt(1 − 2γ²); the paper prints sqrt(1 − γ²/2)."""
    return math.sqrt(max(1 - 2 * antisymmetric**2, 0))


def _distance_range(alpha: Interval, beta: Interval, gamma: Interval) -> Interval:
    """Bounds on (α − β)² + 2αβ(1 − overlap) over these three intervals."""
    apart = (alpha.low - beta.high, beta.low - alpha.high)
    return Interval(
        max(*apart, 0) ** 2 + 2 * alpha.low * beta.low * (1 - _overlap(gamma.low)),
        min(apart) ** 2 + 2 * alpha.high * beta.high * (1 - _overlap(gamma.high)),
    )


class Distance(Tester):
    """Estimate how far apart two walks are after t steps: ‖Dᵗu − Dᵗv‖²."""

    name = "distance"
    example = "karate --start 0 --other 33 --steps 5 --epsilon 0.01"
    answer = EstimateAnswer

    start: State
    other: State
    steps: Steps
    epsilon: Fraction = 0.01
    """The error allowed in the squared distance, in (0, 1)."""
    method: Literal["direct", "swap-test"] = "direct"
    """Estimate one norm, that of the difference of the starts, or use two norms and a swap test."""

    def plan(self, setting: Setting) -> Plan:
        chain, probe = setting.chain, Probe(setting, self, self.steps)
        starts = [parse_state(chain, given) for given in (self.start, self.other)]
        apart, scale = difference(*starts)
        ranges = [probe.norm_range(start) for start in starts]
        largest = setting.record("largest_norm", max(high for _, high in ranges), "computed")
        if self.method == "direct":
            estimators, estimate = self._direct(probe, apart, scale, largest)
        else:
            estimators, estimate = self._swap_test(probe, starts, ranges)
        nodes = [node for start in starts for node in start.nodes]
        walks = walks_for_distance(largest**2, 2 * largest**2, self.epsilon, self.delta)

        def drive(runner: Runner) -> EstimateAnswer:
            interval, norm = estimate(runner), decay_norm(chain, apart, self.steps)
            rival, classical = Walkers(chain, self.steps, walks, runner.rng), None
            if len(nodes) == 2 and rival.affordable(2):
                value = float(rival.squared_distances(nodes)[0, 1])
                classical = Classical(estimate=value, steps=rival.steps_taken)
            what = f"After {counted(self.steps, 'step')} the squared distance of the two walks"
            exact = None if norm is None else scale * norm**2
            return self.estimated(runner, what, interval.middle, interval, exact, classical)

        steps = 2 * walks * self.steps if len(nodes) == 2 else None
        return tester_plan(setting, estimators, drive, steps)

    def starts(self, setting: Setting) -> list[Sequence[int]]:
        ends = (parse_state(setting.chain, given) for given in (self.start, self.other))
        return [[node for end in ends for node in end.nodes]]

    def remarks(self, setting: Setting, plan: Plan) -> list[str]:
        if setting.value("largest_norm") == 1:
            return []
        return ["The circuits were sized with both norms, computed classically and not counted."]

    def _direct(self, probe: Probe, apart: Start, scale: float, largest: float) -> Method:
        bound, allowed = min(2 * largest / math.sqrt(scale), 1), self.epsilon / scale
        error = min(allowed / (math.sqrt(bound**2 + allowed) + bound), 0.5)
        estimator, shift = probe.norm(apart, error, self.delta)

        def squared(norm: Interval) -> Interval:
            low, high = max(norm.low - shift, 0), min(norm.high + shift, bound)
            return Interval(scale * min(low, high) ** 2, scale * high**2)

        def enough(norm: Interval) -> bool:
            return squared(norm).high - squared(norm).low <= 2 * self.epsilon

        return [estimator], lambda runner: squared(estimator.run(runner, enough))

    def _swap_test(
        self, probe: Probe, starts: list[Start], ranges: list[tuple[float, float]]
    ) -> Method:
        least, largest = min(low for low, _ in ranges), max(high for _, high in ranges)
        if any(min(start.amplitudes) < 0 for start in starts) or least < 1e-150:
            raise QfwalkError(
                "The swap test loses the sign of an overlap, and needs a lower bound on both "
                "norms. Use --method direct."
            )
        setting = probe.setting
        # The overlap may be off by µ. Its square is measured, so near 0 that takes µ².
        if self.tuned:
            mu = min(self.epsilon / (4 * largest**2), 0.25)
            norm_error, precision = min(self.epsilon / (10 * largest), largest / 4), 0.12 * mu**2
            failure, tail = 0.045 * mu**2, mu * least / 40
        else:
            mu = min(1, 9 * self.epsilon / (16 * largest**2)) / 26
            norm_error, precision = mu * least, mu**2 / 11
            failure, tail = precision**2, least * precision / 2
        rounds = setting.record("rounds", fixed_point_rounds(least - 2 * tail, failure))
        setting.record("overlap_error", mu)
        norms = [probe.norm(start, norm_error, self.delta / 4)[0] for start in starts]
        first, second = (FixedPoint(probe.state(start, tail), rounds, failure) for start in starts)
        test = probe.of_state(SwapTest(first, second), precision, self.delta / 2)

        def enough(gamma: Interval) -> bool:
            return _overlap(gamma.low) - _overlap(gamma.high) <= 1.2 * mu

        def estimate(runner: Runner) -> Interval:
            sides = [norm.run(runner) for norm in norms]
            alpha, beta = (side.middle for side in sides)
            gamma = test.run(runner, enough)
            overlap = (_overlap(gamma.low) + _overlap(gamma.high)) / 2
            value = alpha**2 + beta**2 - 2 * alpha * beta * overlap
            low = high = value
            if not enough(gamma) or any(s.high - s.low > 2.001 * norm_error for s in sides):
                low, high = _distance_range(sides[0], sides[1], gamma)  # too few shots for ε
            return Interval(max(low - self.epsilon, 0), max(high, 0) + self.epsilon)

        return [*norms, test], estimate
