"""What the property testers share: amplitude estimation on a fast-forwarded start."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Annotated

from qfwalk.algorithms.answers import Answer
from qfwalk.algorithms.axes import Axis, option_axis
from qfwalk.algorithms.base import Algorithm, Setting
from qfwalk.algorithms.fields import Delta
from qfwalk.algorithms.forwarding.sizing import power_degree
from qfwalk.algorithms.obstacles import irreversibility
from qfwalk.algorithms.plan import Driver, Plan
from qfwalk.algorithms.rivals import Rival, linear_algebra
from qfwalk.algorithms.runner import Runner
from qfwalk.algorithms.testing.estimation import (
    INSTRUCTIONS,
    Estimator,
    EstimatorName,
    Interval,
    estimator,
)
from qfwalk.blocks.base import Encoding, product
from qfwalk.blocks.powers import FastForward
from qfwalk.blocks.program import Program
from qfwalk.blocks.setup import setup_of
from qfwalk.chains.chain import Chain
from qfwalk.chains.decay import decay_norm, log_decay_floor
from qfwalk.chains.states import Start
from qfwalk.support.data import Data, Fact
from qfwalk.support.errors import QfwalkError
from qfwalk.support.wording import percent

Estimate = Annotated[float, Fact("estimate")]
ConfidenceInterval = Annotated[list[float], Fact("confidence interval")]
Verdict = Annotated[str, Fact("verdict")]


class Classical(Data):
    """What counting the collisions of random walks found, where that could be run."""

    verdict: str | None = None
    """As the quantum test words it."""
    estimate: float | None = None
    """Of the same quantity."""
    clusters: list[list[str]] | None = None
    """Its groups of the sampled nodes."""
    steps: int
    """The classical steps that it took."""


class TesterAnswer(Answer):
    success_probability: Annotated[float, Fact("confidence, without noise")]
    """1 − δ, the confidence of the estimates behind the answer."""
    classical: Classical | None = None
    """The answer of classical random walks, where they could be run."""


class EstimateAnswer(TesterAnswer):
    estimate: Estimate
    """The norm, or the squared distance."""
    interval: ConfidenceInterval
    """The ends between which it lies with that confidence."""
    exact: Annotated[float | None, Fact("exact, computed classically")]
    """What linear algebra gives, where that is quick."""


class Tester(Algorithm):
    delta: Delta = 0.05
    estimator: EstimatorName = None

    def starts(self, setting: Setting) -> list[Sequence[int]]:
        """The nodes of each vector that is fast-forwarded."""
        raise NotImplementedError

    def rivals(self, setting: Setting, plan: Plan) -> list[Rival]:
        exact = "The rival computes the value to rounding, where the circuits estimate it."
        rivals = linear_algebra(setting.chain, self.starts(setting), setting.value("degree"), exact)
        if plan.classical_steps is not None:
            rivals.append(Rival("counting collisions of random walks", plan.classical_steps))
        return rivals

    def axis(self, setting: Setting) -> Axis:
        return option_axis("steps t", "steps", setting.value("steps"), setting.chain)

    @classmethod
    def obstacles(cls, chain: Chain) -> dict[str, str | None]:
        return {cls.name: irreversibility(chain)}

    @property
    def confidence(self) -> str:
        return f"{percent(1 - self.delta)} confidence"

    def estimated(
        self,
        runner: Runner,
        what: str,
        value: float,
        ends: Interval,
        exact: float | None,
        rival: Classical | None,
    ) -> EstimateAnswer:
        surety = runner.promise(f"That holds with {self.confidence}.")
        return EstimateAnswer(
            summary=f"{what} is about {value:.4g}: between {ends.low:.4g} and {ends.high:.4g}. "
            f"{surety}",
            success_probability=1 - self.delta,
            estimate=value,
            interval=list(ends),
            exact=exact,
            classical=rival,
        )


def tester_plan(
    setting: Setting,
    estimators: Iterable[Estimator],
    drive: Driver,
    classical_steps: int | None,
    rule: str = "",
    names: dict[Program, str] | None = None,
) -> Plan:
    circuits: Counter[Program] = Counter()
    for each in estimators:
        circuits.update(each.circuits)
    return Plan(
        circuits,
        drive,
        f"{INSTRUCTIONS} {rule}".strip(),
        names or {},
        classical_steps=classical_steps,
        graph_queries_a_step=math.isqrt(setting.chain.degree_bound - 1) + 1,
    )


class Probe:
    """Builds estimators of ‖Dᵗv‖ for one chain and one t (Apers and Sarlette, Algorithm 4)."""

    def __init__(self, setting: Setting, options: Tester, steps: int) -> None:
        setting.chain.require_reversible(options.name)
        self.setting, self.options, self.steps = setting, options, steps
        self.walk = setting.walk()
        self._powers: dict[int, FastForward] = {}

    def state(self, start: Start, tail: float) -> Encoding:
        degree = power_degree(self.setting, self.steps, math.log(tail))
        if degree not in self._powers:
            self._powers[degree] = FastForward(self.walk, (self.steps,), degree)
            self.setting.record("degree", max(self._powers))
        return product(setup_of(self.walk.nodes, start), self._powers[degree])

    def of_state(self, state: Encoding, precision: float, delta: float) -> Estimator:
        built = estimator(self.options.estimator, self.options.tuned, state, precision, delta)
        if self.options.estimator is None:
            self.setting.record("estimator", "iterative" if self.options.tuned else "phase")
        return built

    def norm(self, start: Start, error: float, delta: float) -> tuple[Estimator, float]:
        """An estimator, and the most by which truncation can shift what it estimates."""
        if error < 1e-300:
            raise QfwalkError("This needs a precision beyond floating point. Use a smaller chain.")
        shift = error / (10 if self.options.tuned else 2)
        tail = shift / 2 if self.options.tuned else shift / 2 / self.setting.chain.nodes**0.5
        tail = self.setting.allowed_error(max(tail, 1e-305))
        return self.of_state(self.state(start, tail), error - shift, delta), shift

    def norm_range(self, start: Start) -> tuple[float, float]:
        """Classical bounds on ‖Dᵗv‖, for sizing an estimate and never for giving it."""
        chain = self.setting.chain
        norm = decay_norm(chain, start, self.steps)
        if norm is not None:
            return norm, norm
        return math.exp(log_decay_floor(chain, start)), 1.0


def difference(first: Start, second: Start) -> tuple[Start, float]:
    """(u − v)/‖u − v‖, and ‖u − v‖²."""
    weights = dict(zip(first.nodes, first.amplitudes, strict=True))
    for node, amplitude in zip(second.nodes, second.amplitudes, strict=True):
        weights[node] = weights.get(node, 0.0) - amplitude
    if not any(weights.values()):
        raise QfwalkError("--start and --other are the same, so their distance is 0. Give two.")
    return Start.of(weights), sum(weight**2 for weight in weights.values())


def note_asymmetry(setting: Setting) -> None:
    """The testers' thresholds hold for walks that mix to the uniform distribution."""
    chain = setting.chain
    if chain.family is not None and chain.family.regular:
        return
    if chain.listable and abs(chain.matrix - chain.matrix.T).max() <= 1e-12:
        return
    chain.require_reversible(setting.algorithm.name)
    setting.note(
        "This walk is not symmetric, and the thresholds assume that it is. The verdict only says "
        "on which side of the threshold the estimates for D fall."
    )
