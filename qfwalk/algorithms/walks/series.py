"""`--every`: what is seen of a walk at several moments."""

import math
from collections.abc import Iterable, Sequence
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field

from qfwalk.algorithms.answers import Measured
from qfwalk.algorithms.base import Algorithm, Setting
from qfwalk.algorithms.runner import Runner
from qfwalk.blocks.timeline import Timeline
from qfwalk.chains.chain import Chain
from qfwalk.chains.lattices import mean_and_spread
from qfwalk.chains.values import NodeValues
from qfwalk.engines.base import Outcome
from qfwalk.engines.reading import NEGLIGIBLE
from qfwalk.support.data import Data, Fact, Inline
from qfwalk.support.errors import QfwalkError
from qfwalk.support.memory import require_memory
from qfwalk.support.options import Whole

Every = Annotated[
    Whole | None,
    Field(ge=1, description="Add a series: the distribution at step 0 and after every K steps."),
]
EveryTime = Annotated[
    float | None,
    Field(gt=0, description="Add a series: the distribution at time 0 and at this interval."),
]

_MOST_MOMENTS = 10**7
_BYTES_A_MOMENT = 1000


class Observed(Data):
    """What a distribution says about the marked nodes, and about position on a lattice."""

    marked_probability: Annotated[float | None, Fact("marked probability")] = None
    """The chance to measure a marked node."""
    mean_position: Annotated[list[float] | None, Fact("mean position")] = None
    """On a lattice: the mean along each axis."""
    spread: Annotated[float | None, Fact("spread (standard deviation)")] = None
    """On a lattice: the standard deviation of the position."""


class Moment(Data):
    step: int | None = None
    """Of a walk in steps."""
    time: float | None = None
    """Of `evolve`."""
    distribution: NodeValues[float]
    """The chance of each node at that moment."""
    observed: Inline[Observed]


class Timed(Algorithm):
    """An algorithm with the option `every`, whose answer then has a `series` of moments."""

    clock: ClassVar[Literal["steps", "time"]] = "steps"
    """The option that says how long it runs."""

    @property
    def has_series(self) -> bool:
        return self.stated.get("every") is not None

    def sampled(self, setting: Setting, intervals: int) -> Self:
        """The same run with a series of about that many intervals, for a picture."""
        length = abs(setting.value(self.clock))
        every = -(-length // intervals) if self.clock == "steps" else length / intervals
        return self.changed(every=every or 1)

    def recorded(
        self, runner: Runner, timeline: Timeline, recorder: "Recorder"
    ) -> tuple[Measured, Observed, list[Moment] | None]:
        """Run to the end, with the series on the way if `every` asks for one."""
        series = None
        if self.has_series:
            clock: Literal["step", "time"] = "step" if self.clock == "steps" else "time"
            series = recorder.series(timeline.moments, runner.trace(timeline), clock)
        measured = runner.describe(timeline.last, recorder.chain.labels)
        return measured, recorder.observed(measured.distribution.values), series


def moments(total: float, every: float | None) -> Sequence[float]:
    """0, K, 2K and so on, and the end. With no K, only the end. Whole numbers stay whole."""
    if every is None:
        return [total]
    if abs(total) > every * _MOST_MOMENTS:
        raise QfwalkError(
            f"--every {every} asks for a series of over {_MOST_MOMENTS:,} moments. "
            "Give a longer interval."
        )
    if isinstance(total, int) and isinstance(every, int):
        return [*range(0, total, every), total]
    count = math.ceil(abs(total) / every * (1 - 1e-12))
    # Rounded, so that 3 × 0.1 is reported as 0.3.
    return [*(float(f"{math.copysign(k * every, total):.15g}") + 0 for k in range(count)), total]


class Recorder:
    """Reads distributions over a chain's nodes. On a ring, positions are as seen from `origin`."""

    def __init__(self, chain: Chain, marked: Sequence[int] | None = None, origin: int = 0) -> None:
        self.chain, self.marked, self.origin = chain, marked, origin

    def observed(self, chances: np.ndarray) -> Observed:
        mean = spread = None
        if self.chain.lattice is not None and chances.any():
            mean, spread = mean_and_spread(self.chain.lattice, chances, self.origin)
            mean = [round(position, 12) + 0 for position in mean]
        on_marked = None if self.marked is None else float(chances[list(self.marked)].sum())
        return Observed(marked_probability=on_marked, mean_position=mean, spread=spread)

    def series(
        self,
        moments: Sequence[float],
        outcomes: Iterable[Outcome],
        clock: Literal["step", "time"] = "step",
    ) -> list[Moment]:
        require_memory(
            len(moments) * (8 * self.chain.nodes + _BYTES_A_MOMENT),
            f"A series of {len(moments):,} distributions",
            "Give a longer --every.",
        )
        entries = []
        for moment, outcome in zip(moments, outcomes, strict=True):
            chances = outcome.probabilities / (outcome.success or 1)
            chances[chances <= NEGLIGIBLE] = 0
            entries.append(
                Moment(
                    step=int(moment) if clock == "step" else None,
                    time=float(moment) if clock == "time" else None,
                    distribution=NodeValues(self.chain.labels, chances),
                    observed=self.observed(chances),
                )
            )
        return entries
