"""What an algorithm makes of an instance: circuits, and a driver that runs them."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from qfwalk.algorithms.answers import Answer
from qfwalk.algorithms.runner import Runner
from qfwalk.blocks.oracles import Check
from qfwalk.blocks.program import Program

Driver = Callable[[Runner], Answer]


class Heralded(NamedTuple):
    """The chance that a post-selected circuit succeeds, which a comparison must amplify."""

    chance: float
    exact: bool = False
    """Whether that is the chance itself, and not only a lower bound."""


class Watched(NamedTuple):
    """What the picture of success against steps shows, where that is not success itself."""

    title: str
    mask: Callable[[], np.ndarray]


@dataclass
class Plan:
    circuits: Counter[Program]
    """Each circuit, in order of first use, with the most times that it can run."""
    drive: Driver
    instructions: str
    """What the driver does, for someone who runs the exported circuits."""
    names: dict[Program, str] = field(default_factory=dict)
    expected: Mapping[Program, float] | None = None
    """The mean runs of each circuit, or a bound on that, if the driver can stop early."""
    heralded: Heralded | None = None
    """Set for one circuit that can fail more often than δ allows."""
    uses_answer: bool | None = None
    """For a search problem: whether anything but Check depends on the answer."""
    amplitude: float = 1.0
    """An error in the circuit shows in the result divided by this."""
    classical_steps: int | None = None
    """The steps of the classical method that the paper compares with."""
    graph_queries_a_step: int | None = None
    """For a tester: how often a step asks the graph for a neighbour, in the paper's model."""
    check: Check | None = None
    """Set if success also needs the node to be marked."""
    sought: tuple[int, ...] = ()
    """For one circuit that may or may not end on a marked node: those nodes. A comparison repeats
    it until it does."""
    watched: Watched | None = None
    evolution_time: float | None = None
    """How long an analog machine would evolve."""
    success_floor: float | None = None
    """The least chance that one attempt succeeds, on which the number of attempts rests."""


def single(program: Program, drive: Driver, instructions: str, **more: Any) -> Plan:
    return Plan(Counter([program]), drive, instructions, **more)
