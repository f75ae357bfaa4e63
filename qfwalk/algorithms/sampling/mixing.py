"""Time-averaged mixing of a continuous-time walk (Chakraborty, Luh and Roland, Section VII)."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from qfwalk.algorithms.answers import Answer, Measured, shots_of
from qfwalk.algorithms.axes import Axis, option_axis
from qfwalk.algorithms.base import Algorithm, Setting
from qfwalk.algorithms.fields import Fraction, State
from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.rivals import Rival, linear_algebra
from qfwalk.algorithms.runner import Runner
from qfwalk.algorithms.walks.hamiltonians import (
    Hamiltonian,
    evolved,
    hamiltonian_chain,
    hamiltonian_obstacle,
)
from qfwalk.blocks import census
from qfwalk.blocks.program import Program
from qfwalk.blocks.setup import setup_of
from qfwalk.chains.averaging import MOST_NODES, TimeAverage
from qfwalk.chains.chain import Chain
from qfwalk.chains.states import parse_state
from qfwalk.chains.values import NodeValues
from qfwalk.support.data import Column, Data, Fact, Inline
from qfwalk.support.errors import QfwalkError, warn
from qfwalk.support.options import Whole
from qfwalk.support.progress import tracked
from qfwalk.support.wording import counted

_LONGEST_UNASKED_TIME = 5000
_MOST_SAMPLES = 100_000
_EVOLUTION_SHARE = 1 / 20
"""Of ε. A state that is off by e has a distribution that is off by at most 2e."""


class Bounds(Data):
    mixing_time: float
    """An upper bound: `overlap_sum` divided by ε."""
    overlap_sum: float
    """The sum of overlaps over eigenvalue gaps."""
    gap_sum: float
    """The sum of inverse gaps."""


class MixingAnswer(Answer):
    measured: Inline[Measured]
    sampled_distribution: NodeValues[float] | None = None
    """What the circuits give, averaged over their times."""
    sampled_distance: Annotated[float | None, Fact("sampler's distance from the limit")] = None
    """Its 1-norm distance from the limit."""
    limiting_distribution: Annotated[NodeValues[float] | None, Column("limit")]
    """The average over all time."""
    distance: Annotated[float | None, Fact("time average's distance from the limit")] = None
    """The 1-norm distance from it of the exact average up to --time."""
    mixing_time: Annotated[float | None, Fact("mixing time")]
    """The time from which that distance stays within ε."""
    bounds: Annotated[Bounds | None, Fact("bounds")] = None
    """Those of Chakraborty, Luh and Roland."""


def _apart(chances: np.ndarray, limit: np.ndarray) -> float:
    """The 1-norm distance, given that the coin reads 0."""
    return float(np.abs(chances / (chances.sum() or 1) - limit / limit.sum()).sum())


class Mixing(Algorithm):
    """Average a continuous-time walk over time: its limit, its mixing time, and a sampler."""

    name = "mixing"
    example = "gnp:20,0.5,1 --start 0 --epsilon 0.1 --samples auto"
    answer = MixingAnswer

    start: State
    epsilon: Fraction = 0.1
    """The 1-norm distance from the limiting distribution that counts as mixed, in (0, 1)."""
    time: float | None = Field(default=None, ge=0, le=1e300)
    """The time T to average over; by default the measured mixing time."""
    hamiltonian: Hamiltonian = "adjacency"
    samples: Annotated[Whole, Field(ge=1, le=_MOST_SAMPLES)] | Literal["auto"] = 8
    """The number of random times, and so of circuits, in the sampler; auto takes enough, over a
    long enough time, to come within ε of the limit."""

    def plan(self, setting: Setting) -> Plan:
        chain = hamiltonian_chain(setting, self.hamiltonian)
        walk, start = setting.walk(chain), parse_state(chain, self.start)
        average = cache(lambda: TimeAverage(chain, start, edge=self.hamiltonian == "edge"))
        mixing_time = cache(lambda: average().mixing_time(self.epsilon))
        if self.samples == "auto":
            horizon, times = self._enough_times(setting, average())
        else:
            horizon = self._horizon(setting, mixing_time)
            times = _random_times(setting, horizon, self.samples)
        setup = setup_of(walk.nodes, start)
        error = setting.allowed_error(self.epsilon * _EVOLUTION_SHARE)
        programs = [evolved(setup, walk, self.hamiltonian, time, error) for time in times]
        if self.hamiltonian == "edge":
            setting.note(
                "The limiting distribution is that of the node with the coin at 0, so it sums to "
                "less than 1. `distribution` is given that the coin reads 0."
            )

        def drive(runner: Runner) -> MixingAnswer:
            if chain.nodes > MOST_NODES:
                sampled = _sample(runner, programs, chain)
                return MixingAnswer(
                    summary=f"{sampled.likeliest()} Above {MOST_NODES} nodes only the sampler "
                    "runs, so its distance from the limit is not known.",
                    measured=sampled,
                    sampled_distribution=sampled.distribution,
                    limiting_distribution=None,
                    mixing_time=None,
                )
            answer = self._exact(chain, average(), horizon, mixing_time())
            asked = runner.shots is not None or runner.measures or self.samples == "auto"
            if horizon > _LONGEST_UNASKED_TIME and not asked:
                runner.notes.append(
                    "The sampler's circuits run only with --shots, as they are long."
                )
                return answer
            runner.notes.append(
                "`distribution` and the mixing time come from dense linear algebra; "
                "`sampled_distribution` and the counts come from the circuits."
            )
            sampled = _sample(runner, programs, chain)
            return self._with_sampler(answer, sampled, average().limit, len(programs))

        return Plan(
            Counter(programs),
            drive,
            "Share the shots evenly among the circuits, and keep those with every flag at 0.",
            {program: f"t = {time:.6g}" for program, time in zip(programs, times, strict=True)},
            evolution_time=max(times),
        )

    def _horizon(self, setting: Setting, mixing_time: Callable[[], float]) -> float:
        return setting.record("time", mixing_time(), "computed") if self.time is None else self.time

    def _enough_times(self, setting: Setting, average: TimeAverage) -> tuple[float, list[float]]:
        """Half of ε goes to the finite time, and the rest to the finite number of circuits."""
        kept = float(average.limit.sum())
        horizon = self._horizon(setting, lambda: average.mixing_time(self.epsilon * kept**2 / 2))
        allowed, count = self.epsilon * (1 - 2 * _EVOLUTION_SHARE / kept), 1
        if _apart(average.at(horizon), average.limit) < allowed:
            while count <= _MOST_SAMPLES:
                times = _random_times(setting, horizon, count)
                if _apart(average.at_times(times), average.limit) <= allowed:
                    setting.record("samples", count, "computed")
                    return horizon, times
                count += 1 + count // 4
        raise QfwalkError(
            f"No sampler of up to {_MOST_SAMPLES:,} circuits over the time {horizon:.6g} comes "
            "within ε of the limit. Leave --time out, or use a larger --epsilon."
        )

    def _exact(
        self, chain: Chain, average: TimeAverage, horizon: float, mixing_time: float
    ) -> MixingAnswer:
        averaged, bound = average.at(horizon), average.overlap_sum()
        return MixingAnswer(
            summary=f"Averaged over time, this walk stays within {self.epsilon:g} of its limiting "
            f"distribution from the time {mixing_time:.4g} on.",
            measured=Measured(
                success_probability=min(float(averaged.sum()), 1.0),
                distribution=NodeValues(chain.labels, averaged / averaged.sum()),
            ),
            limiting_distribution=NodeValues(chain.labels, average.limit),
            distance=average.distance(horizon),
            mixing_time=mixing_time,
            bounds=Bounds(
                mixing_time=bound / self.epsilon, overlap_sum=bound, gap_sum=average.gap_sum()
            ),
        )

    def _with_sampler(
        self, answer: MixingAnswer, sampled: Measured, limit: np.ndarray, circuits: int
    ) -> MixingAnswer:
        distance = _apart(sampled.distribution.values, limit)
        reached = f"The sampler of {counted(circuits, 'circuit')} is {distance:.2g} from the limit"
        if distance > self.epsilon:
            reached += ", which is more than ε"
            warn(f"{reached}." + " --samples auto meets ε." * (self.samples != "auto"))
        return replace(
            answer,
            summary=f"{answer.summary} {reached}.",
            measured=replace(answer.measured, drawn=sampled.drawn),
            sampled_distribution=sampled.distribution,
            sampled_distance=distance,
        )

    def rivals(self, setting: Setting, plan: Plan) -> list[Rival]:
        start = parse_state(setting.chain, self.start)
        longest = max(census.walk_steps(program.block) for program in plan.circuits)
        remark = "The rival computes the whole distribution, where each circuit gives one sample."
        return linear_algebra(setting.chain, [start.nodes], longest, remark)

    def remarks(self, setting: Setting, plan: Plan) -> list[str]:
        if self.time is None or self.samples == "auto":
            return ["The times come from diagonalising the matrix, which is not counted."]
        return ["Whether these times are long and many enough to come within ε is not checked."]

    def axis(self, setting: Setting) -> Axis:
        circuits = {"samples": setting.value("samples")}
        return option_axis("time T", "time", setting.value("time"), setting.chain, circuits)

    @classmethod
    def obstacles(cls, chain: Chain) -> dict[str, str | None]:
        large = f"over {MOST_NODES} nodes; only the sampler applies"
        obstacle = hamiltonian_obstacle(chain, "only --hamiltonian edge applies")
        return {cls.name: obstacle or (large if chain.nodes > MOST_NODES else None)}


def _random_times(setting: Setting, horizon: float, count: int) -> list[float]:
    """One time from each equal slice of [0, T] is unbiased, and steadier than free draws."""
    return [horizon * (k + setting.draws.random()) / count for k in range(count)]


def _sample(runner: Runner, programs: list[Program], chain: Chain) -> Measured:
    chances, counts = np.zeros(chain.nodes), np.zeros(chain.nodes, dtype=np.int64)
    shots = 0
    for k, program in enumerate(tracked(programs, "Sampling")):
        chances += runner.outcome(program).probabilities / len(programs)
        share = runner.take(program, ((runner.shots or len(programs)) + k) // len(programs))
        counts, shots = counts + share.counts, shots + share.shots
    return Measured(
        success_probability=min(float(chances.sum()), 1.0),
        distribution=NodeValues(chain.labels, chances / (chances.sum() or 1)),
        drawn=shots_of(chain.labels, counts, shots) if runner.shots or runner.measures else None,
    )
