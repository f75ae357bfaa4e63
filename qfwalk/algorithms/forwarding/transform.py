"""Any real function of the discriminant, by quantum signal processing on one extra qubit."""

import math
from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from pydantic import Field

from qfwalk.algorithms.answers import StateAnswer
from qfwalk.algorithms.axes import Axis, inverse_axis
from qfwalk.algorithms.base import Algorithm, Setting
from qfwalk.algorithms.chances import best_rounds
from qfwalk.algorithms.fields import Fraction, State
from qfwalk.algorithms.forwarding.sizing import ROUNDING, check_norm, least_chance, norm_remarks
from qfwalk.algorithms.plan import Heralded, Plan, single
from qfwalk.algorithms.rivals import Rival, linear_algebra, mixing_walk
from qfwalk.algorithms.runner import Runner
from qfwalk.blocks.amplification import Amplified
from qfwalk.blocks.base import Encoding, product
from qfwalk.blocks.program import Program
from qfwalk.blocks.setup import setup_of
from qfwalk.blocks.signal import chebyshev_polynomial
from qfwalk.chains.chain import Chain
from qfwalk.chains.decay import log_decay_floor
from qfwalk.chains.states import Start, parse_state
from qfwalk.engines.sparse.operators import ListedDiscriminant
from qfwalk.support.errors import QfwalkError
from qfwalk.synthesis import approximation
from qfwalk.synthesis.approximation import OfAngle

_MOST_REFERENCE_WORK = 2 * 10**9
_ARCS_PER_PYTHON_STEP = 3000
_ZERO_NORM = 1e-11
"""Of ‖f(D)v‖ over the function's size."""
_USAGE = "Use heat:T with T ≥ 0, or resolvent:A with −1 < A < 1."


class _Kernel(NamedTuple):
    values: OfAngle
    mean_steps: float | None
    """If f(P) is a walk that stops at a random time: the mean of that time."""


def _named(text: str) -> _Kernel:
    """With 1 − x as 2·sin²(θ/2), which stays precise for a large T and for A near 1."""
    name, _, argument = text.partition(":")
    try:
        number = float(argument)
    except ValueError:
        number = math.nan

    def loss(angles: np.ndarray) -> np.ndarray:
        return np.asarray(number * (2 * np.sin(angles / 2) ** 2))

    if name == "heat" and 0 <= number < 1e300:
        return _Kernel(lambda angles: np.exp(-loss(angles)), number)
    if name == "resolvent" and abs(number) < 1:
        steps = number / (1 - number) if number >= 0 else None
        return _Kernel(lambda angles: (1 - number) / (1 - number + loss(angles)), steps)
    raise QfwalkError(f"--function cannot be {text!r}. {_USAGE}")


def _applied(chain: Chain, start: Start, series: np.ndarray) -> np.ndarray | None:
    """The series of D on the start, by classical means, or None where that would be slow."""
    if (
        not chain.listable
        or len(series) * (chain.arcs + _ARCS_PER_PYTHON_STEP) > _MOST_REFERENCE_WORK
    ):
        return None
    operator = ListedDiscriminant(chain.discriminant, lambda: chain.matrix)
    return np.asarray(operator.series(start.vector(chain.nodes), series[:, None])[0])


class Transform(Algorithm):
    """Prepare f(D)v/‖f(D)v‖ for a polynomial or a smooth function f, in one walk step a degree."""

    name = "transform"
    example = "karate --start 0 --function heat:10"
    answer = StateAnswer

    start: State
    chebyshev: str | float | Sequence[float] | np.ndarray | None = None
    """f as its real Chebyshev coefficients C0,C1,…, of any signs and size."""
    function: str | Callable[[Any], Any] | None = None
    """f by name: heat:T is exp(−T(1 − x)), and resolvent:A is (1 − A)/(1 − Ax). In Python, also
    any real function on [−1, 1]."""
    epsilon: Fraction = 1e-3
    """The distance allowed between the output state and the exact one, in (0, 1)."""
    amplify: Literal["none", "known"] = "none"
    """Amplify success, with ‖f(D)v‖ known."""
    norm: float | None = Field(default=None, gt=0)
    """A promised lower bound on ‖f(D)v‖; with --amplify known, its value."""

    def plan(self, setting: Setting) -> Plan:
        chain, walk = setting.chain, setting.walk()
        start, epsilon = parse_state(chain, self.start), setting.allowed_error(self.epsilon)
        series, exact, norm = self._fitted(setting, start, epsilon)
        scale = setting.record("scale", approximation.scale_for(series), "computed")
        setting.record("degree", len(series) - 1, "computed")
        amplitude, rounds = min(norm / scale, 1.0), 0
        body: Encoding = product(
            setup_of(walk.nodes, start), chebyshev_polynomial(walk, series / scale)
        )
        known = exact is not None and self.norm is None
        if self.amplify == "known":
            if not known and self.norm is None:
                raise QfwalkError("‖f(D)v‖ cannot be computed at this size. Give it with --norm.")
            rounds = setting.record("rounds", best_rounds(amplitude), "computed")
            body = Amplified(body, rounds)
        program = Program(body, walk.nodes)
        setting.note(
            f"The circuit applies f(D)/{scale:.6g}, since no circuit can apply a function that "
            "exceeds 1 on [−1, 1]. Measuring the state samples the squares of f(D)v."
        )
        if not chain.reversible:
            setting.note(
                "The chain is not reversible, so D = √(P∘Pᵀ) has other eigenvalues than P."
            )

        def drive(runner: Runner) -> StateAnswer:
            if known and amplitude * epsilon < ROUNDING:
                raise QfwalkError(
                    f"‖f(D)v‖ is about {amplitude:.1g} of the function's size, so an error of ε is "
                    "below the rounding of a simulation. Use a larger --epsilon, or `estimate`."
                )
            prepared = runner.compare_state(program, chain.labels, exact, self.epsilon)
            return StateAnswer(summary=prepared.sentence("the state f(D)v"), state=prepared)

        chance = least_chance(amplitude, epsilon, rounds)
        return single(
            program,
            drive,
            "A shot in which every flag reads 0 leaves the state in the node register.",
            amplitude=amplitude,
            heralded=Heralded(chance, known and not rounds and epsilon < 0.02),
        )

    def _series(self, relative_error: float) -> np.ndarray:
        """The coefficients as given, or those of the function, to a share of its largest size."""
        if (self.chebyshev is None) == (self.function is None):
            raise QfwalkError(
                "Give exactly one of --chebyshev C0,C1,… and --function heat:T or resolvent:A."
            )
        if self.function is None:
            given = self.chebyshev.split(",") if isinstance(self.chebyshev, str) else self.chebyshev
            return approximation.checked_series(np.atleast_1d(np.array(given)).tolist())
        if isinstance(self.function, str):
            values = _named(self.function).values
        else:
            values = approximation.of_angle(self.function)
        return approximation.interpolated(values, relative_error * approximation.size_of(values))

    def _fitted(
        self, setting: Setting, start: Start, epsilon: float
    ) -> tuple[np.ndarray, np.ndarray | None, float]:
        """The series to apply, f(D)v where that is quick, and its norm or a lower bound on it.

        An error e in f moves the unit vector by at most 2e/‖f(D)v‖, so a small norm costs terms.
        """
        share = 1.0
        while True:
            whole = self._series(epsilon * share / 8)
            size = approximation.scale_for(whole)
            exact = _applied(setting.chain, start, whole)
            norm = self._norm(setting, start, whole, exact)
            if norm < _ZERO_NORM * size and (exact is not None or not norm):
                raise QfwalkError(
                    "f(D)v is zero, to rounding, so there is no state to prepare. "
                    "Choose another --start or another function."
                )
            if self.function is None:
                return whole, exact, norm
            if norm >= share * size / 4:
                return approximation.truncated(whole, epsilon * norm / 2), exact, norm
            share = norm / size

    def _norm(
        self, setting: Setting, start: Start, series: np.ndarray, exact: np.ndarray | None
    ) -> float:
        actual = None if exact is None else math.hypot(*exact.tolist())
        if self.norm is not None:
            if actual is None:
                check_norm(self.norm, approximation.scale_for(series), "‖f(D)v‖ is at most", "none")
            else:
                check_norm(self.norm, actual, "‖f(D)v‖ is", self.amplify)
            return self.norm
        if actual is not None:
            return setting.record("norm", actual, "computed")
        at_one, overlap = abs(series.sum()), log_decay_floor(setting.chain, start)
        if at_one < _ZERO_NORM * np.abs(series).sum() or not (floor := at_one * math.exp(overlap)):
            raise QfwalkError("No bound on ‖f(D)v‖ can be computed here. Give one with --norm.")
        setting.note(
            f"The cost rests on the proven bound ‖f(D)v‖ ≥ {floor:.4g}, from the part of v along "
            "√π, which may be far too low. A promised --norm replaces it."
        )
        return setting.record("norm_bound", float(floor), "computed")

    def rivals(self, setting: Setting, plan: Plan) -> list[Rival]:
        start = parse_state(setting.chain, self.start)
        rivals = linear_algebra(setting.chain, [start.nodes], setting.value("degree"))
        steps = _named(self.function).mean_steps if isinstance(self.function, str) else None
        if steps is None:
            return rivals
        other_job = (
            "The rival does a different job: it samples a row of f(P), where the circuit prepares "
            "a state whose measurement samples the squares of f(D)v."
        )
        walk = Rival("a random walk that stops at random", max(int(steps), 1), remark=other_job)
        return [*rivals, walk, *mixing_walk(setting.chain, self.epsilon, None, other_job)]

    def remarks(self, setting: Setting, plan: Plan) -> list[str]:
        return norm_remarks(setting, "‖f(D)v‖")

    def axis(self, setting: Setting) -> Axis | None:
        if self.function is None:
            return None  # a given polynomial costs the same at every ε
        places = [10.0**digits for digits in range(1, 10)]
        return inverse_axis("1/ε", "epsilon", self.epsilon, setting.chain, places)
