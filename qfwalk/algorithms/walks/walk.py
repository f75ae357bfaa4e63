"""Szegedy's walk, run and measured."""

from typing import Annotated

from pydantic import Field

from qfwalk.algorithms.answers import Answer, Measured
from qfwalk.algorithms.axes import Axis, option_axis
from qfwalk.algorithms.base import WHOLE_ENCODINGS, Setting
from qfwalk.algorithms.fields import State
from qfwalk.algorithms.node_sets import on_start
from qfwalk.algorithms.plan import Plan, single
from qfwalk.algorithms.rivals import Rival, linear_algebra
from qfwalk.algorithms.runner import Runner
from qfwalk.algorithms.walks import encoded
from qfwalk.algorithms.walks.series import Every, Moment, Observed, Recorder, Timed, moments
from qfwalk.blocks.base import product
from qfwalk.blocks.powers import WalkPower
from qfwalk.blocks.program import Program
from qfwalk.blocks.setup import setup_of
from qfwalk.blocks.timeline import Timeline
from qfwalk.chains.chain import Chain
from qfwalk.chains.states import Start, parse_state
from qfwalk.chains.values import NodeValues
from qfwalk.support.data import Column, Inline
from qfwalk.support.options import Whole
from qfwalk.support.wording import counted

_MOST_CLASSICAL_WORK = 2 * 10**7


class WalkAnswer(Answer):
    measured: Inline[Measured]
    classical_distribution: Annotated[NodeValues[float] | None, Column("classical walk")] = None
    """A random walk of as many steps, where that is quick."""
    observed: Inline[Observed]
    series: list[Moment] | None = None
    """With --every: the walk at each of those moments, from 0."""


class Walk(Timed):
    """Take steps of Szegedy's quantum walk on any Markov chain, and measure the node."""

    name = "walk"
    example = "cycle:16 --start 0 --steps 5"
    answer = WalkAnswer
    encodings = encoded.ENCODINGS

    start: State
    steps: Annotated[Whole, Field(ge=0)]
    """The number k of quantum walk steps."""
    every: Every = None

    def _timeline(self, setting: Setting, start: Start) -> Timeline:
        stops = moments(self.steps, self.every)
        if self.encoding in WHOLE_ENCODINGS:
            return encoded.timeline(setting, encoded.as_coined(setting.chain, start), stops)
        walk = setting.walk()
        setup = setup_of(walk.nodes, start)

        def program_at(steps: int) -> Program:
            return Program(product(setup, WalkPower(walk, steps)), walk.nodes, unread=walk.flags)

        return Timeline(stops, program_at, lambda a, b: WalkPower(walk, b - a))

    def plan(self, setting: Setting) -> Plan:
        chain, start = setting.chain, parse_state(setting.chain, self.start)
        timeline = self._timeline(setting, start)

        def drive(runner: Runner) -> WalkAnswer:
            recorder = Recorder(chain, origin=start.heaviest)
            measured, observed, series = self.recorded(runner, timeline, recorder)
            return WalkAnswer(
                summary=f"The walker took {counted(self.steps, 'step')}. {measured.likeliest()}",
                measured=measured,
                classical_distribution=_random_walk(chain, start, self.steps),
                observed=observed,
                series=series,
            )

        watched = on_start(chain, start)
        return single(timeline.last, drive, encoded.instructions(timeline.last), watched=watched)

    def rivals(self, setting: Setting, plan: Plan) -> list[Rival]:
        start = parse_state(setting.chain, self.start)
        return linear_algebra(setting.chain, [start.nodes], self.steps)

    def axis(self, setting: Setting) -> Axis:
        return option_axis("steps", "steps", self.steps, setting.chain)


def _random_walk(chain: Chain, start: Start, steps: int) -> NodeValues[float] | None:
    if steps * (chain.product_cost + 10_000) > _MOST_CLASSICAL_WORK:
        return None
    chances = start.vector(chain.nodes) ** 2
    for _ in range(steps):
        chances = chain.moved(chances)
    return NodeValues(chain.labels, chances)
