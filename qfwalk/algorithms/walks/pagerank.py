"""Quantum PageRank (Paparo and Martín-Delgado, "Google in a Quantum Network")."""

import math
from typing import Annotated, Any

from pydantic import Field

from qfwalk.algorithms.answers import Answer, Measured
from qfwalk.algorithms.axes import Axis, option_axis
from qfwalk.algorithms.base import Reading, Setting
from qfwalk.algorithms.plan import Plan, single
from qfwalk.algorithms.rivals import Rival, linear_algebra
from qfwalk.algorithms.runner import Runner
from qfwalk.algorithms.walks.series import Every, Moment, Recorder, Timed, moments
from qfwalk.blocks.averaging import RandomOddPower
from qfwalk.blocks.base import product
from qfwalk.blocks.powers import WalkPower
from qfwalk.blocks.program import Program
from qfwalk.blocks.setup import setup_of
from qfwalk.blocks.timeline import Timeline
from qfwalk.chains.chain import Chain
from qfwalk.chains.damping import DampedChain
from qfwalk.chains.states import Everywhere
from qfwalk.chains.values import NodeValues
from qfwalk.support.data import Column, Inline
from qfwalk.support.options import Whole
from qfwalk.support.wording import percent

DEFAULT_DAMPING = 0.85


class PageRankAnswer(Answer):
    measured: Inline[Measured]
    classical_distribution: Annotated[NodeValues[float], Column("classical PageRank")]
    """Classical PageRank."""
    series: list[Moment] | None = None
    """With --every: the instantaneous quantum PageRank at each of those times, from 0."""


class PageRank(Timed):
    """Rank the nodes by Szegedy's walk on the Google matrix, averaged over time."""

    name = "pagerank"
    example = "karate --steps 100"
    answer = PageRankAnswer

    steps: Annotated[Whole, Field(ge=0)]
    """The last time T of the average. Each unit of time is two walk steps."""
    every: Every = None

    def instance(self, source: Any, reading: Reading) -> Any:
        if reading.get("damping") is None and not isinstance(source, DampedChain):
            reading = {**reading, "damping": DEFAULT_DAMPING}
        return super().instance(source, reading)

    def plan(self, setting: Setting) -> Plan:
        chain, walk = setting.chain, setting.walk()
        assert isinstance(chain, DampedChain)
        setting.record(
            "damping", chain.damping, "default" if chain.damping == DEFAULT_DAMPING else "given"
        )
        setup = setup_of(walk.nodes, Everywhere(chain.nodes))
        program = Program(RandomOddPower(setup, walk, self.steps), walk.nodes, walk.flags)

        def instantaneous(runner: Runner) -> list[Moment]:
            times = moments(self.steps, self.every)
            timeline = Timeline(
                [abs(2 * time - 1) for time in times],
                lambda steps: Program(
                    product(setup, WalkPower(walk, steps)), walk.nodes, walk.flags
                ),
                lambda earlier, later: WalkPower(walk, later - earlier),
            )
            return Recorder(chain).series(times, runner.trace(timeline))

        def drive(runner: Runner) -> PageRankAnswer:
            series = instantaneous(runner) if self.has_series else None
            measured = runner.describe(program, chain.labels)
            classical: NodeValues[float] = NodeValues(chain.labels, chain.pi)
            return PageRankAnswer(
                summary=f"Over the times 0 to {self.steps:,}, quantum PageRank "
                f"{_leader(measured.distribution)}. Classical PageRank {_leader(classical)}.",
                measured=measured,
                classical_distribution=classical,
                series=series,
            )

        return single(program, drive, "Measure the node, and not the clock. Every shot counts.")

    def rivals(self, setting: Setting, plan: Plan) -> list[Rival]:
        chain = setting.chain
        assert isinstance(chain, DampedChain)
        other_job = (
            "The rival samples classical PageRank, a different ranking that serves the same end."
        )
        surfer = Rival(
            "one random surfer, until a jump", math.ceil(1 / chain.jumps.min()), remark=other_job
        )
        return [surfer, *linear_algebra(chain, [range(chain.nodes)], 2 * self.steps + 1)]

    def axis(self, setting: Setting) -> Axis:
        return option_axis("last time T", "steps", self.steps, setting.chain)

    @classmethod
    def obstacles(cls, chain: Chain) -> dict[str, str | None]:
        return {cls.name: None if chain.listable else "too many arcs to list"}


def _leader(ranks: NodeValues[float]) -> str:
    best = ranks.leaders()
    tied = f" (tied with {len(best) - 1:,} more)" if len(best) > 1 else ""
    label, rank = ranks.labels[best[0]], percent(float(ranks.values.max()))
    return f"puts {label} first{tied}, at {rank}"
