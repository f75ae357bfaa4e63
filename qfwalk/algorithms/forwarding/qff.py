"""Quantum fast-forwarding (Apers and Sarlette, Section 2)."""

import math
from collections import Counter
from dataclasses import replace
from typing import Literal, Self

import numpy as np
from pydantic import Field

from qfwalk.algorithms.answers import StateAnswer
from qfwalk.algorithms.axes import Axis, option_axis
from qfwalk.algorithms.base import Algorithm, Setting
from qfwalk.algorithms.chances import best_rounds, rounds_schedule, tries_for
from qfwalk.algorithms.fields import Delta, Fraction, State, Steps
from qfwalk.algorithms.forwarding.sizing import (
    ROUNDING,
    check_norm,
    least_chance,
    norm_remarks,
    power_degree,
)
from qfwalk.algorithms.obstacles import irreversibility
from qfwalk.algorithms.plan import Heralded, Plan
from qfwalk.algorithms.rivals import Rival, linear_algebra, mixing_walk
from qfwalk.algorithms.runner import Runner
from qfwalk.blocks.amplification import Amplified, FixedPoint
from qfwalk.blocks.base import Encoding, product
from qfwalk.blocks.powers import FastForward, PostselectedPower, WalkPower
from qfwalk.blocks.program import Program
from qfwalk.blocks.setup import setup_of
from qfwalk.blocks.signal import power_polynomial
from qfwalk.blocks.walks.base import Walk
from qfwalk.chains.chain import Chain
from qfwalk.chains.decay import decay_norm, log_decay_floor, power_on
from qfwalk.chains.states import Start, parse_state
from qfwalk.engines.sparse import SparseEngine
from qfwalk.support.errors import QfwalkError
from qfwalk.support.wording import counted
from qfwalk.synthesis import polynomials
from qfwalk.synthesis.polynomials import fixed_point_rounds

_CURVE_POINTS = 24
_ZERO_NORM = 1e-12
_LOG_SMALLEST_AMPLITUDE = -690


class Qff(Algorithm):
    """Fast-forward: prepare Dᵗv/‖Dᵗv‖, the state of t classical steps, in about √t walk steps."""

    name = "qff"
    example = "karate --start 0 --steps 100 --epsilon 1e-3"
    answer = StateAnswer

    start: State
    steps: Steps
    epsilon: Fraction = 1e-3
    """The distance allowed between the output state and the exact one, in (0, 1)."""
    method: Literal["lcu", "qsp", "watrous"] = "lcu"
    """Sum powers of the walk with a counter register (lcu) or with one signal qubit (qsp), or take
    all t steps (watrous)."""
    amplify: Literal["none", "known", "unknown", "fixed-point"] = "none"
    """Raise the chance of success: by the best number of rounds for a known norm, by trying
    several numbers, or by a sequence that cannot overshoot."""
    delta: Delta = 0.05
    norm: float | None = Field(default=None, gt=0, le=1)
    """A promised lower bound on ‖Dᵗv‖; with --amplify known, its value."""

    def plan(self, setting: Setting) -> Plan:
        chain = setting.chain
        chain.require_reversible("qff")
        start, walk = parse_state(chain, self.start), setting.walk()
        log_norm, known = self._log_norm(setting, start)
        epsilon = setting.allowed_error(self.epsilon)
        power = self._power(setting, walk, log_norm + math.log(epsilon / 2))
        state = product(setup_of(walk.nodes, start), power)
        norm = math.exp(max(log_norm, _LOG_SMALLEST_AMPLITUDE))
        if self.amplify != "none" and log_norm < _LOG_SMALLEST_AMPLITUDE:
            raise QfwalkError(
                "No usable bound on ‖Dᵗv‖ can be computed here. Give one with --norm."
            )
        if self.amplify == "known" and not known:
            if not chain.listable:
                raise QfwalkError("‖Dᵗv‖ cannot be computed at this size. Give it with --norm.")
            norm = float(np.linalg.norm(SparseEngine().prepared(state)))
            setting.record("norm", norm, "computed")
        bodies, passes = self._amplified(setting, state, norm, epsilon)
        programs = [Program(body, walk.nodes) for body in bodies]
        setting.note(
            "Measuring this state samples the squares of Dᵗv, not the classical distribution "
            "after t steps."
        )

        def drive(runner: Runner) -> StateAnswer:
            if known and self.method != "watrous" and norm * epsilon < ROUNDING:
                raise QfwalkError(
                    f"‖Dᵗv‖ is about {norm:.1g}, so an error of ε is below the rounding of a "
                    "simulation. Use a larger --epsilon, another --start, or `estimate`."
                )
            chances = [runner.outcome(program).success for program in programs]
            if self.amplify == "unknown":
                any(runner.take(program, 1).counts.any() for program in programs * passes)
            exact = power_on(chain, start, self.steps)
            prepared = runner.compare_state(
                programs[int(np.argmax(chances))], chain.labels, exact, self.epsilon
            )
            if len(programs) > 1:
                chance = 1 - math.prod(1 - each for each in chances)
                measured = replace(prepared.measured, success_probability=chance)
                prepared = replace(prepared, measured=measured)
            tries = "shots" if len(programs) == 1 else f"passes over the {len(programs)} circuits"
            wanted = f"the state of {counted(self.steps, 'classical step')}"
            summary = prepared.sentence(wanted, tries)
            return StateAnswer(summary=summary, state=prepared)

        instructions = "A shot in which every flag reads 0 leaves the state in the node register."
        if len(programs) > 1:
            instructions += f" Run the circuits in order, up to {passes} times, until one does."
        # A promised norm is only a bound, unless the user says that it is known.
        exact = known and (self.norm is None or self.amplify == "known")
        return Plan(
            Counter(programs * passes),
            drive,
            instructions,
            expected=self._expected_runs(programs, passes),
            heralded=self._heralded(norm, epsilon, exact),
            amplitude=norm,
            classical_steps=self.steps,
        )

    def _expected_runs(self, programs: list[Program], passes: int) -> dict[Program, float] | None:
        """A pass over the circuits succeeds with chance ½ or more, whatever the norm is."""
        if self.amplify != "unknown":
            return None
        return dict.fromkeys(programs, 2 - 0.5 ** (passes - 1))

    def _heralded(self, norm: float, epsilon: float, exact: bool) -> Heralded | None:
        if self.amplify == "known":
            return Heralded(least_chance(norm, epsilon, best_rounds(norm)))
        if self.amplify == "none":
            return Heralded((norm * (1 - epsilon / 2)) ** 2, exact and epsilon < 0.02)
        return None

    def rivals(self, setting: Setting, plan: Plan) -> list[Rival]:
        chain, start = setting.chain, parse_state(setting.chain, self.start)
        other_job = (
            "The rival does a different job: it samples the classical distribution, where the "
            "circuit prepares a state whose measurement samples the squares of Dᵗv."
        )
        products = polynomials.power_degree(self.steps, math.log(plan.amplitude * self.epsilon))
        return [
            Rival("one random walk of t steps", self.steps, remark=other_job),
            *mixing_walk(chain, self.epsilon, None, other_job),
            *linear_algebra(chain, [start.nodes], products),
        ]

    def remarks(self, setting: Setting, plan: Plan) -> list[str]:
        return norm_remarks(setting, "‖Dᵗv‖")

    def axis(self, setting: Setting) -> Axis:
        # A promise about one t says nothing about another.
        return option_axis("steps t", "steps", self.steps, setting.chain, {"norm": None})

    @classmethod
    def obstacles(cls, chain: Chain) -> dict[str, str | None]:
        return {cls.name: irreversibility(chain)}

    def shorter_runs(self) -> list[Self]:
        times = sorted({self.steps * k // _CURVE_POINTS for k in range(_CURVE_POINTS + 1)})
        return [self.changed(steps=time) for time in times]

    def _log_norm(self, setting: Setting, start: Start) -> tuple[float, bool]:
        """The log of ‖Dᵗv‖ or of a lower bound on it, and whether it is the value itself."""
        chain = setting.chain
        norm = decay_norm(chain, start, self.steps)
        if min(start.amplitudes) < 0 and self.steps:
            left = decay_norm(chain, start, 1) if norm is None else norm
            if left is not None and left < _ZERO_NORM:
                raise QfwalkError(
                    f"Dᵗv is zero, to rounding, for this start at t = {self.steps}, so there is "
                    "no state to prepare. Choose another --start or fewer --steps."
                )
        if self.norm is not None:
            if norm is not None:
                check_norm(self.norm, norm, "‖Dᵗv‖ is", self.amplify)
            return math.log(self.norm), True
        floor = log_decay_floor(chain, start)
        if norm and (self.amplify != "unknown" or floor == -math.inf):
            return math.log(setting.record("norm", norm, "computed")), True
        if floor == -math.inf:
            raise QfwalkError("No bound on ‖Dᵗv‖ can be computed here. Give one with --norm.")
        setting.record("log_norm_bound", floor, "computed")
        setting.note(
            f"The cost rests on the proven bound ‖Dᵗv‖ ≥ exp({floor:.4g}), which may be far too "
            "low. A promised --norm replaces it."
        )
        return floor, False

    def _power(self, setting: Setting, walk: Walk, log_tail: float) -> Encoding:
        if self.method == "watrous":
            return PostselectedPower(WalkPower(walk, 1), self.steps)
        degree = setting.record("degree", power_degree(setting, self.steps, log_tail))
        if self.method == "qsp":
            return power_polynomial(walk, self.steps, degree)
        return FastForward(walk, (self.steps,), degree)

    def _amplified(
        self, setting: Setting, state: Encoding, norm: float, epsilon: float
    ) -> tuple[list[Encoding], int]:
        """The circuits of one attempt, and the most attempts."""
        floor = norm * (1 - epsilon / 2)
        if self.amplify == "known":
            return [Amplified(state, setting.record("rounds", best_rounds(norm)))], 1
        if self.amplify == "fixed-point":
            rounds = setting.record("rounds", fixed_point_rounds(floor, self.delta))
            return [FixedPoint(state, rounds, self.delta)], 1
        if self.amplify == "unknown":
            schedule = setting.record("rounds", rounds_schedule(floor))
            return [Amplified(state, rounds) for rounds in schedule], tries_for(0.5, self.delta)
        return [state], 1
