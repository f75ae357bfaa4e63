"""The 2-norm of a walk's distribution (Apers and Sarlette, Algorithms 4 and 7)."""

import math
from collections.abc import Sequence

from qfwalk.algorithms.base import Setting
from qfwalk.algorithms.fields import Fraction, State, Steps
from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.runner import Runner
from qfwalk.algorithms.testing.collisions import Walkers, walks_for_norm
from qfwalk.algorithms.testing.estimation import Interval
from qfwalk.algorithms.testing.probing import Classical, EstimateAnswer, Probe, Tester, tester_plan
from qfwalk.chains.decay import log_decay_floor
from qfwalk.chains.states import Start, parse_state
from qfwalk.support.errors import QfwalkError
from qfwalk.support.wording import counted


class Norm(Tester):
    """Estimate how concentrated a walk still is after t steps: the norm ‖Dᵗv‖."""

    name = "norm"
    example = "karate --start 0 --steps 20 --epsilon 0.01"
    answer = EstimateAnswer

    start: State
    steps: Steps
    epsilon: Fraction = 0.01
    """The error allowed in the estimate, in (0, 1)."""
    relative: bool = False
    """Make ε relative to the norm."""

    def _errors(self, setting: Setting, start: Start) -> list[float]:
        if not self.relative:
            return [self.epsilon]
        log_floor = log_decay_floor(setting.chain, start)
        if log_floor < -600:
            raise QfwalkError("This start has no usable lower bound on its norm. Drop --relative.")
        levels = setting.record("levels", max(1, math.ceil(-log_floor / math.log(2))))
        return [self.epsilon / 2 ** (k if self.tuned else k + 2) for k in range(1, levels + 1)]

    def plan(self, setting: Setting) -> Plan:
        chain, probe = setting.chain, Probe(setting, self, self.steps)
        start = parse_state(chain, self.start)
        errors = self._errors(setting, start)
        levels = [probe.norm(start, error, self.delta / len(errors)) for error in errors]
        low, high = probe.norm_range(start)
        walks = None
        if len(start.nodes) == 1:
            error = 2 * high * self.epsilon * (low if self.relative else 1)
            floor = math.exp(2 * log_decay_floor(chain, start))
            walks = walks_for_norm(high**2, floor, max(error, 1e-300), self.delta)

        def drive(runner: Runner) -> EstimateAnswer:
            for k, (estimator, shift) in enumerate(levels, 1):
                interval = estimator.run(runner)
                ends = Interval(max(interval.low - shift, 0), min(interval.high + shift, 1))
                if interval.middle >= (1 + self.epsilon) / 2**k:
                    break
            classical = None
            if walks and (rival := Walkers(chain, self.steps, walks, runner.rng)).affordable(1):
                estimate = math.sqrt(rival.squared_norm(start.nodes[0]))
                classical = Classical(estimate=estimate, steps=rival.steps_taken)
            what = f"After {counted(self.steps, 'step')} the norm ‖Dᵗv‖"
            exact = high if low == high else None
            return self.estimated(runner, what, interval.middle, ends, exact, classical)

        estimators = (estimator for estimator, _ in levels)
        return tester_plan(setting, estimators, drive, walks and walks * self.steps)

    def starts(self, setting: Setting) -> list[Sequence[int]]:
        return [parse_state(setting.chain, self.start).nodes]
