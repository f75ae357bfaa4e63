"""Continuous-time walks in gates (Chakraborty, Luh and Roland, Sections IV and VII)."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field
from scipy.sparse import csr_array, diags_array

from qfwalk.algorithms.answers import Answer, ErrorReached, ExactDistribution, Measured
from qfwalk.algorithms.axes import Axis, option_axis
from qfwalk.algorithms.base import Setting
from qfwalk.algorithms.fields import Fraction, State
from qfwalk.algorithms.node_sets import on_marked
from qfwalk.algorithms.plan import Heralded, Plan, single
from qfwalk.algorithms.rivals import Rival, linear_algebra
from qfwalk.algorithms.runner import Runner
from qfwalk.algorithms.walks.hamiltonians import evolved, hamiltonian_chain, hamiltonian_obstacle
from qfwalk.algorithms.walks.series import EveryTime, Moment, Observed, Recorder, Timed, moments
from qfwalk.algorithms.walks.tuning import Search, tuned_search
from qfwalk.blocks import census
from qfwalk.blocks.oracles import listed_check
from qfwalk.blocks.program import Program
from qfwalk.blocks.setup import setup_of
from qfwalk.blocks.timeline import Timeline
from qfwalk.blocks.walks.base import Walk
from qfwalk.blocks.walks.hamiltonian import HamiltonianWalk
from qfwalk.blocks.walks.wrappers import Interpolated
from qfwalk.chains.chain import Chain
from qfwalk.chains.hamiltonians import graph_term, hopping_of
from qfwalk.chains.states import Everywhere, Start, parse_nodes, parse_state
from qfwalk.chains.values import NodeValues
from qfwalk.support.data import Inline
from qfwalk.support.errors import QfwalkError
from qfwalk.support.options import Whole
from qfwalk.support.wording import percent

Real = Annotated[float, Field(ge=-1e300, le=1e300)]

_MOST_REFERENCE_WORK = 2 * 10**7


class Dynamics(NamedTuple):
    """H = `scale`·G + `offset`, for the G that `evolved` makes of the walk."""

    walk: Walk
    time: float
    matrix: Callable[[], csr_array]
    """H, for the reference."""
    scale: float = 1.0
    offset: float = 0.0
    gamma: float | None = None
    uses_answer: bool | None = None


class EvolveAnswer(Answer):
    measured: Inline[Measured]
    state: NodeValues[list[float]] | None = None
    """The final amplitudes, as pairs of a real and an imaginary part."""
    exact_distribution: ExactDistribution = None
    """What linear algebra gives, where that is quick."""
    error: ErrorReached = None
    """The distance of the state from the exact one."""
    observed: Inline[Observed]
    series: list[Moment] | None = None
    """With --every: the walk at each of those moments, from 0."""


class Evolve(Timed):
    """Apply exp(−iHt) to the start, in about ‖H‖·t + log(1/ε) walk steps."""

    name = "evolve"
    example = "cycle:16 --start 0 --time 5"
    answer = EvolveAnswer
    clock = "time"

    start: State
    time: Real | Literal["auto"]
    """The evolution time t; or auto, for the first peak of the marked probability."""
    epsilon: Fraction = 1e-3
    """The distance allowed between the output state and the exact one, in (0, 1)."""
    hamiltonian: Literal["adjacency", "laplacian", "edge"] = "adjacency"
    """−γA, which without --gamma is A/‖A‖; γL for the Laplacian L; or the edge Hamiltonian
    i[U, Π]."""
    gamma: Real | Literal["auto"] | None = None
    """The hopping rate γ, with the graph's weights as they are; or auto, to tune a search."""
    marked: object = None
    """With --gamma, H gains −|m⟩⟨m| for each of these nodes. With --interpolation, they hold the
    walker in H(s)."""
    marked_count: Whole | None = Field(default=None, ge=1)
    """A promise that exactly this many nodes are marked. `auto` then uses only that number."""
    interpolation: float = Field(default=0, ge=0, lt=1)
    """The s of the edge Hamiltonian H(s)."""
    every: EveryTime = None

    def _require_a_hamiltonian(self) -> None:
        as_written = self.gamma is not None or self.hamiltonian == "laplacian"
        if self.hamiltonian == "edge" and as_written:
            raise QfwalkError("The edge Hamiltonian has no γ. Drop --gamma or --hamiltonian edge.")
        if self.interpolation and (self.hamiltonian != "edge" or self.marked is None):
            raise QfwalkError("H(s) needs --hamiltonian edge, --marked and --interpolation.")
        if self.marked is not None and not as_written and self.hamiltonian != "edge":
            raise QfwalkError(
                "A search needs a hopping rate: give --gamma, or --gamma auto. "
                "H(s) needs --hamiltonian edge, --marked and --interpolation."
            )
        tunes = "auto" in (self.gamma, self.time) or self.marked_count is not None
        if tunes and (self.marked is None or not as_written):
            raise QfwalkError(
                "`auto` and --marked-count tune a search. Give --marked and --gamma, or numbers."
            )

    def _scaled(self, setting: Setting, marked: Sequence[int] | None) -> Dynamics:
        """A/‖A‖ or an edge Hamiltonian, whose norm is at most 1."""
        chain = hamiltonian_chain(setting, self.hamiltonian)
        walk = setting.walk(chain)
        if marked is not None:
            check = listed_check(walk.nodes, marked)
            walk = Interpolated(walk, check, [1 / (1 - self.interpolation)])
        return Dynamics(walk, float(self.time), lambda: chain.discriminant)

    def _as_written(self, setting: Setting, start: Start, marked: Sequence[int] | None) -> Dynamics:
        chain, laplacian = setting.chain, self.hamiltonian == "laplacian"
        if not chain.is_graph:
            chain.require_reversible(self.name)
            setting.note(
                "This chain is no graph, so its discriminant D stands for A, and I − D for L."
            )
        elif chain.walk != "simple":
            setting.note("This Hamiltonian belongs to the graph, so --walk plays no part.")
        hopping = hopping_of(chain, laplacian)
        given = setting.record("gamma", 1.0, "default") if self.gamma is None else self.gamma
        gamma, time, uses_answer = tuned_search(
            setting,
            Search(chain, laplacian, start, marked or (), self.marked_count),
            None if given == "auto" else given,
            None if self.time == "auto" else self.time,
        )
        for name, value in (("gamma", gamma), ("time", time)):
            if getattr(self, name) == "auto":
                setting.record(name, value)
        inner = setting.walk(hopping.chain)
        check = None if marked is None else listed_check(inner.nodes, marked)
        walk = HamiltonianWalk(inner, hopping, gamma, check)
        if not abs(walk.scale * time) <= 1e300:
            raise QfwalkError("‖H‖·t is beyond floating point. Give a smaller --gamma or --time.")
        setting.record("hamiltonian_scale", abs(walk.scale), "computed")

        def matrix() -> csr_array:
            on_marks = diags_array(1.0 * np.isin(range(chain.nodes), marked or ()))
            return csr_array(gamma * graph_term(chain, laplacian) - on_marks)

        known = None if marked is None else uses_answer
        return Dynamics(walk, time, matrix, -walk.scale, -walk.offset, gamma, known)

    def plan(self, setting: Setting) -> Plan:
        self._require_a_hamiltonian()
        chain, start = setting.chain, parse_state(setting.chain, self.start)
        marked = None if self.marked is None else parse_nodes(chain, self.marked)
        setting.marked = marked or ()
        if self.gamma is None and self.hamiltonian != "laplacian":
            dynamics = self._scaled(setting, marked)
        else:
            dynamics = self._as_written(setting, start, marked)
        walk, epsilon = dynamics.walk, setting.allowed_error(self.epsilon)
        setup = setup_of(walk.nodes, start)

        def program_at(time: float) -> Program:
            program = evolved(setup, walk, self.hamiltonian, dynamics.scale * time, epsilon)
            # The edge Hamiltonian moves amplitude onto the coin, which is part of the state.
            return replace(program, unread=walk.flags) if self.hamiltonian == "edge" else program

        timeline = Timeline(moments(dynamics.time, self.every), program_at)

        def drive(runner: Runner) -> EvolveAnswer:
            origin = marked[0] if marked and isinstance(start, Everywhere) else start.heaviest
            recorder = Recorder(chain, marked, origin)
            measured, observed, series = self.recorded(runner, timeline, recorder)
            summary = f"{_opening(dynamics, observed)} {measured.likeliest()}"
            answer = EvolveAnswer(
                summary=summary, measured=measured, observed=observed, series=series
            )
            state = runner.outcome(timeline.last).amplitudes
            return answer if state is None else _with_state(answer, state, dynamics, chain, start)

        return single(
            timeline.last,
            drive,
            "Keep the shots in which every flag reads 0, which is nearly all of them.",
            heralded=Heralded((1 - epsilon / 2) ** 2),
            evolution_time=abs(dynamics.time),
            uses_answer=dynamics.uses_answer,
            sought=marked or (),
            watched=on_marked(chain, marked) if marked else None,
        )

    def rivals(self, setting: Setting, plan: Plan) -> list[Rival]:
        chain, (program,) = setting.chain, plan.circuits
        start, steps = parse_state(chain, self.start), census.walk_steps(program.block)
        marked = () if self.marked is None else parse_nodes(chain, self.marked)
        even = self.hamiltonian == "laplacian" or bool(chain.family and chain.family.regular)
        if even and chain.is_graph and isinstance(start, Everywhere):
            # The start is an eigenvector but for the marks, so all change spreads from them.
            still = "From all nodes this walk only gains a phase."
            rivals = (
                linear_algebra(chain, [marked], steps)
                if marked
                else [Rival("drawing a node uniformly", 1, remark=still)]
            )
        else:
            rivals = linear_algebra(chain, [start.nodes], steps)
        if not marked and chain.lattice and chain.is_graph and self.hamiltonian != "edge":
            windows = (min(side, 2 * steps + 1) for side in chain.lattice.sides)
            terms = 1 if isinstance(start, Everywhere) else len(start.nodes)
            cost = terms * sum(window * window.bit_length() for window in windows)
            factorised = "On a lattice exp(−iHt) is a product, with one factor for each axis."
            rivals.append(Rival("one fast transform for each axis", cost, remark=factorised))
        return rivals

    def axis(self, setting: Setting) -> Axis:
        fixed = {"gamma": setting.value("gamma")} if self.gamma == "auto" else None
        return option_axis("time t", "time", abs(setting.value("time")), setting.chain, fixed)

    @classmethod
    def obstacles(cls, chain: Chain) -> dict[str, str | None]:
        return {cls.name: hamiltonian_obstacle(chain, "give --gamma, or --hamiltonian edge")}


def _opening(dynamics: Dynamics, observed: Observed) -> str:
    rate = "" if dynamics.gamma is None else f" at γ = {dynamics.gamma:.6g}"
    opening = f"The walker evolved for the time {dynamics.time:g}{rate}"
    if observed.marked_probability is None:
        return f"{opening}."
    fitted = ", as tuned to this marked set" * bool(dynamics.uses_answer)
    chance = percent(observed.marked_probability)
    return f"{opening}{fitted}, and is on a marked node with chance {chance}."


def _with_state(
    answer: EvolveAnswer, state: np.ndarray, dynamics: Dynamics, chain: Chain, start: Start
) -> EvolveAnswer:
    """Add the state and, where that is quick, its distance from the exact one."""
    # A constant in H is a global phase, on which the circuit spends no gate.
    state = state / np.linalg.norm(state) * np.exp(-1j * dynamics.offset * dynamics.time)
    answer = replace(
        answer, state=NodeValues(chain.labels, np.column_stack([state.real, state.imag]))
    )
    if (abs(dynamics.scale * dynamics.time) + 10) * (chain.arcs + 1000) > _MOST_REFERENCE_WORK:
        return answer
    from scipy.sparse.linalg import expm_multiply

    exact = expm_multiply(-1j * dynamics.time * dynamics.matrix(), start.vector(chain.nodes))
    return replace(
        answer,
        exact_distribution=NodeValues(chain.labels, np.abs(exact) ** 2),
        error=float(np.linalg.norm(state - exact)),
    )
