"""The stationary state from one node (Chakraborty, Luh and Roland, Algorithm 3)."""

import math
from typing import NamedTuple

import numpy as np

from qfwalk.algorithms.answers import StateAnswer
from qfwalk.algorithms.axes import DECADES, Axis, family_axis, inverse_axis
from qfwalk.algorithms.base import PROMISES, Algorithm, Setting
from qfwalk.algorithms.fields import Fraction, Node, StartWeight
from qfwalk.algorithms.obstacles import irreversibility, reducibility
from qfwalk.algorithms.plan import Heralded, Plan, single
from qfwalk.algorithms.promises import SLACK, broken_promise, chain_gaps, stationary_weight
from qfwalk.algorithms.rivals import Rival, mixing_walk, on_matrix
from qfwalk.algorithms.runner import Runner
from qfwalk.blocks.base import Encoding, product
from qfwalk.blocks.oracles import listed_check
from qfwalk.blocks.pointer import pointer_bits, von_neumann
from qfwalk.blocks.powers import PostselectedPower
from qfwalk.blocks.program import Program
from qfwalk.blocks.setup import setup_of
from qfwalk.blocks.walks.base import Walk
from qfwalk.blocks.walks.wrappers import Interpolated, Lazy
from qfwalk.chains import hitting
from qfwalk.chains.chain import Chain
from qfwalk.chains.families import Gaps
from qfwalk.chains.states import Start

_PAPER_DELTA = 1 / 8


class StationaryState(NamedTuple):
    state: Encoding
    amplitude: float
    """A lower bound on the amplitude of success."""
    evolution_time: float


def without_negative_spectrum(setting: Setting, walk: Walk, gaps: Gaps) -> tuple[Walk, int]:
    """The walk, made lazy if need be, and the factor by which that slows it."""
    if gaps.lower >= 1:
        return walk, 1
    setting.note(
        "The chain was made lazy, so that it stays put half of the time, since this method "
        "cannot tell an eigenvalue λ from −λ."
    )
    return Lazy(walk), 2


def _sidelobe(time: float, gap: float) -> float:
    """The most that the pointer leaves on 0 for an energy of at least `gap`."""
    angles = np.linspace(gap, min(1, 3 * gap), 2000) * time / 2
    size = 2.0 ** pointer_bits(time)
    return max(1.001 * float(np.abs(np.sin(angles) / (size * np.sin(angles / size))).max()), 1e-3)


def _hitting_bound(
    setting: Setting, node: int, weight: float, gaps: Gaps, promise: float | None
) -> float:
    actual = hitting.hitting_time_or_bound(setting.chain, [node])
    if promise is None:
        bound = 1 / (gaps.upper * weight) if actual is None else actual
        return float(setting.record("start_hitting_time", bound, "computed"))
    if actual is not None and actual > promise * SLACK:
        raise broken_promise("--hitting-time", promise, "hitting time is", actual)
    return promise


def stationary_state(
    setting: Setting,
    walk: Walk,
    node: int,
    epsilon: float,
    promised_weight: float | None,
    promised_time: float | None,
) -> StationaryState:
    tuned, gaps = setting.algorithm.tuned, chain_gaps(setting)
    weight = stationary_weight(setting, node, promised_weight)
    walk, slowdown = without_negative_spectrum(setting, walk, gaps)
    first_stage, first_time, amplitude = None, 0.0, math.sqrt(weight)
    if weight < 0.5:
        # Proposition 8 bounds what stage 1 lets through by (π/T₁)·√HT/2.
        bound = _hitting_bound(setting, node, weight, gaps, promised_time)
        slack = 0.5 if tuned else _PAPER_DELTA
        first_time = math.pi / slack * math.sqrt(slowdown * bound / (1 - weight))
        marked = listed_check(walk.nodes, [node], counted=False)
        held = Interpolated(walk, marked, [(1 - weight) / weight])
        first_stage = von_neumann(held, first_time, 0.005, "settle")
        amplitude = 0.49 - slack / 2
    else:
        setting.note("The start holds half of π or more, so the first stage is not needed.")
    gap = min(gaps.upper / slowdown, 1)
    energy = math.sqrt(gap * (2 - gap))
    time = 2 * math.pi / energy
    if tuned:
        repeats = math.ceil(math.log(0.8 * epsilon * amplitude) / math.log(_sidelobe(time, energy)))
    else:
        repeats = math.ceil(math.log2(4 / epsilon))
    measurement = von_neumann(walk, time, 0.1 * epsilon * amplitude / repeats, "settle")
    stages = PostselectedPower(measurement, repeats, "settle_tally", first_stage)
    state = product(setup_of(walk.nodes, Start((node,))), stages)
    setting.record("stage_times", [first_time, time])
    setting.record("pointer_repeats", repeats)
    return StationaryState(state, amplitude, first_time + repeats * time)


class Stationary(Algorithm):
    """Prepare the quantum state of the stationary distribution π, starting from one node."""

    name = "stationary"
    example = "karate --start 0 --epsilon 0.01"
    answer = StateAnswer
    promises = PROMISES

    start: Node
    epsilon: Fraction = 0.01
    """The distance allowed between the output state and √π, in (0, 1)."""
    start_weight: StartWeight = None

    def plan(self, setting: Setting) -> Plan:
        chain = setting.chain
        chain.require_reversible("stationary")
        chain.require_irreducible("stationary")
        walk, node = setting.walk(), chain.labels.index(self.start)
        weight = self.start_weight
        if weight is None and chain.stationary_at(node) is None:
            weight = self.marked_fraction  # the start is the marked node of stage 1
        epsilon = setting.allowed_error(self.epsilon)
        prepared = stationary_state(setting, walk, node, epsilon, weight, self.hitting_time)
        program = Program(prepared.state, walk.nodes)

        def drive(runner: Runner) -> StateAnswer:
            state = runner.compare_state(program, chain.labels, np.sqrt(chain.pi), self.epsilon)
            return StateAnswer(summary=state.sentence("the stationary state √π"), state=state)

        return single(
            program,
            drive,
            "A shot in which every flag reads 0 leaves √π in the node register.",
            heralded=Heralded(prepared.amplitude**2),
            amplitude=prepared.amplitude,
            evolution_time=prepared.evolution_time,
        )

    def rivals(self, setting: Setting, plan: Plan) -> list[Rival]:
        chain = setting.chain
        no_state = "The rival does a different job: it gives a sample of π, and no quantum state."
        whole = "The rival computes all of π, from which a circuit for √π follows."
        rivals = [
            *mixing_walk(chain, self.epsilon, self.gap, no_state),
            on_matrix("π from detailed balance", chain, chain.arcs, whole),
        ]
        if chain.family is not None and chain.family.regular:
            known = "π is uniform here, so √π has a circuit of its own and needs no walk."
            rivals.append(Rival("drawing a node uniformly", 1, remark=known))
        return rivals

    def axis(self, setting: Setting) -> Axis:
        promised = any(getattr(self, name) is not None for name in (*PROMISES, "start_weight"))
        sizes = family_axis("nodes N", setting.chain, lambda chain: {"start": 0})
        if sizes is None or promised:  # a promise holds for this chain alone
            return inverse_axis("1/ε", "epsilon", self.epsilon, setting.chain, DECADES[1:])
        return sizes._replace(remark="Every point starts at node 0.")

    @classmethod
    def obstacles(cls, chain: Chain) -> dict[str, str | None]:
        return {cls.name: irreversibility(chain) or reducibility(chain)}
