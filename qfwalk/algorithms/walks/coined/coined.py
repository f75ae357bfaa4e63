"""Coined walks, and search by them (Shenvi, Kempe and Whaley; Ambainis, Kempe and Rivosh)."""

from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from qfwalk.algorithms.answers import Answer, Measured
from qfwalk.algorithms.axes import Axis, option_axis
from qfwalk.algorithms.base import WHOLE_ENCODINGS, Setting
from qfwalk.algorithms.node_sets import on_marked, on_start
from qfwalk.algorithms.plan import Plan, single
from qfwalk.algorithms.rivals import Rival, linear_algebra
from qfwalk.algorithms.runner import Runner
from qfwalk.algorithms.walks import encoded
from qfwalk.algorithms.walks.coined.coins import asked_once, parse_coins
from qfwalk.algorithms.walks.coined.peaks import first_peak
from qfwalk.algorithms.walks.coined.starts import parse_arc_start
from qfwalk.algorithms.walks.series import Every, Moment, Observed, Recorder, Timed, moments
from qfwalk.blocks.base import Repeat
from qfwalk.blocks.coined.circuit import CoinedCircuit, is_szegedy, on_layout, on_szegedy
from qfwalk.blocks.coined.layouts import layout_of
from qfwalk.blocks.timeline import Timeline
from qfwalk.blocks.walks.base import LeafWalk
from qfwalk.chains.coined.arcs import CoinedGraph
from qfwalk.chains.coined.coins import CoinName
from qfwalk.chains.coined.walk import CoinedWalk, ShiftName
from qfwalk.chains.states import Everywhere, parse_nodes
from qfwalk.support.data import Inline
from qfwalk.support.errors import QfwalkError
from qfwalk.support.options import INPUT_FILE, Whole
from qfwalk.support.wording import counted, percent

CoinOption = Annotated[CoinName | Any, AfterValidator(asked_once), INPUT_FILE]


class CoinedAnswer(Answer):
    measured: Inline[Measured]
    observed: Inline[Observed]
    series: list[Moment] | None = None
    """With --every: the walk at each of those moments, from 0."""


class Coined(Timed):
    """Toss a coin on each node's arcs, shift along them, and measure the node."""

    name = "coined"
    example = "cycle:64 --start 0 --steps 20 --coin hadamard --shift persistent"
    answer = CoinedAnswer
    encodings = encoded.ENCODINGS

    start: Any
    """A node; all, for all arcs alike; or nodes and arcs with amplitudes, as in 'A=1,B->C=1j'."""
    steps: Annotated[Whole, Field(ge=0)] | Literal["auto"]
    """The number of steps; or auto, for the first peak of the marked probability."""
    coin: CoinOption = "grover"
    """A name, or a file that holds a unitary matrix. A matrix with a row for each arc holds a
    coin for each node. In Python also a matrix, or a dict or function from labels to coins."""
    shift: ShiftName = "flipflop"
    """After a move, the walker points back (flipflop) or onward (persistent)."""
    coin_state: Any = None
    """The amplitudes on a start node's arcs, such as 1,1j; or weighted, for the square roots of
    its transition probabilities. By default they are equal."""
    marked: Any = None
    """The nodes that have the marked coin, as A,B,C."""
    marked_coin: CoinOption = "minus-identity"
    """The coin of the marked nodes, given like --coin."""
    every: Every = None

    def described(self, setting: Setting) -> CoinedWalk:
        """The walk as mathematics, before any choice of qubits."""
        chain, graph = setting.chain, CoinedGraph(setting.chain)
        if self.shift == "persistent" and not graph.has_directions:
            raise QfwalkError(
                f"The persistent shift keeps the walker's direction, and {chain.name} has no "
                "directions. Use --shift flipflop, or a family such as cycle:N or torus:AxB."
            )
        if self.marked is None and "marked_coin" in self.model_fields_set:
            raise QfwalkError("--marked-coin is the coin of the marked nodes. Give --marked.")
        marked = () if self.marked is None else parse_nodes(chain, self.marked)
        return CoinedWalk(
            graph,
            parse_coins(graph, self.coin, "--coin"),
            self.shift,
            parse_arc_start(graph, self.start, self.coin_state),
            marked,
            parse_coins(graph, self.marked_coin, "--marked-coin", marked),
        )

    def _circuit(self, setting: Setting, walk: CoinedWalk) -> CoinedCircuit:
        if not walk.graph.is_arithmetic and not setting.chain.is_lazy and is_szegedy(walk):
            szegedy = setting.walk()
            assert isinstance(szegedy, LeafWalk)
            return on_szegedy(walk, szegedy)
        if self.encoding == "swap":
            raise QfwalkError(
                "In this coined walk the coin register must hold an arc's index, and not the "
                "neighbour. Use --encoding auto."
            )
        if self.encoding == "auto":
            setting.record("encoding", "index", "computed")
        return on_layout(walk, layout_of(walk.graph, setting.precision))

    def _steps(self, setting: Setting, walk: CoinedWalk) -> int:
        if self.steps != "auto":
            return self.steps
        chain = setting.chain
        if not walk.marked:
            raise QfwalkError("--steps auto stops at a peak on the marked nodes. Give --marked.")
        if not chain.listable:
            raise QfwalkError(
                f"--steps auto simulates the walk, and {chain.name} is too large for that. "
                "Give a number of steps."
            )
        if self.blind:
            walk = _with_stand_in(walk)
            setting.note(
                f"The number of steps is the first peak if only {chain.labels[-1]!r} were marked. "
                "It suits the real marked set as far as that is like this one node."
            )
        peak = first_peak(walk)
        if peak.watched is not None:
            setting.note(
                f"The marked probability has no clear peak within {peak.watched:,} steps, so the "
                "walk stops where it was highest."
            )
        return setting.record("steps", peak.steps, "computed")

    def _timeline(self, setting: Setting, walk: CoinedWalk, steps: int) -> Timeline:
        stops = moments(steps, self.every)
        if self.encoding in WHOLE_ENCODINGS:
            return encoded.timeline(setting, walk, stops)
        circuit = self._circuit(setting, walk)
        return Timeline(stops, circuit.program, lambda a, b: Repeat(circuit.step, b - a))

    def plan(self, setting: Setting) -> Plan:
        chain, walk = setting.chain, self.described(setting)
        steps = self._steps(setting, walk)
        timeline = self._timeline(setting, walk, steps)
        marked = None if self.marked is None else walk.marked
        setting.marked = walk.marked
        start = walk.start.nodes or Everywhere(chain.nodes)
        origin = walk.marked[0] if walk.marked and walk.start.nodes is None else start.heaviest

        def drive(runner: Runner) -> CoinedAnswer:
            recorder = Recorder(chain, marked, origin)
            measured, observed, series = self.recorded(runner, timeline, recorder)
            summary = f"{self._opening(steps, observed)} {measured.likeliest()}"
            return CoinedAnswer(
                summary=summary, measured=measured, observed=observed, series=series
            )

        fitted = (self.steps == "auto" and not self.blind) or walk.marked_coins.choice is not None
        return single(
            timeline.last,
            drive,
            encoded.instructions(timeline.last),
            sought=marked or (),
            watched=on_start(chain, start) if marked is None else on_marked(chain, marked),
            uses_answer=None if marked is None else fitted,
        )

    def _opening(self, steps: int, observed: Observed) -> str:
        taken = counted(steps, "step")
        if observed.marked_probability is None:
            spread = f", and spread by {observed.spread:.4g}" if observed.spread else ""
            return f"The walker took {taken}{spread}."
        chosen = ", a number fitted to this marked set" * (self.steps == "auto" and not self.blind)
        chance = percent(observed.marked_probability)
        return f"After {taken}{chosen}, the walker is on a marked node with chance {chance}."

    def rivals(self, setting: Setting, plan: Plan) -> list[Rival]:
        walk, steps = self.described(setting), setting.value("steps")
        start = walk.start.nodes or Everywhere(setting.chain.nodes)
        return linear_algebra(setting.chain, [start.nodes], steps)

    def axis(self, setting: Setting) -> Axis:
        return option_axis("steps", "steps", setting.value("steps"), setting.chain)


def _with_stand_in(walk: CoinedWalk) -> CoinedWalk:
    """The last node marked in place of the real ones."""
    last = walk.graph.chain.nodes - 1
    if walk.marked_coins.choice is not None:
        raise QfwalkError("This --marked-coin fits only the marked nodes, so it cannot be blind.")
    return replace(walk, marked=(last,))
