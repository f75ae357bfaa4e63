"""Testing expansion (Apers and Sarlette, Algorithm 5), beside Goldreich and Ron's Algorithm 3."""

import math
from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from qfwalk.algorithms.axes import Axis, inverse_axis
from qfwalk.algorithms.base import Setting
from qfwalk.algorithms.fields import Fraction
from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.rivals import Rival, lanczos
from qfwalk.algorithms.runner import Runner
from qfwalk.algorithms.testing.collisions import Walkers, walks_for_norm
from qfwalk.algorithms.testing.probing import (
    Classical,
    Probe,
    Tester,
    TesterAnswer,
    Verdict,
    note_asymmetry,
    tester_plan,
)
from qfwalk.chains.chain import Chain
from qfwalk.chains.expanders import least_laplacian_gap, weighted_degree
from qfwalk.chains.states import Start
from qfwalk.support.data import Fact
from qfwalk.support.errors import QfwalkError
from qfwalk.support.options import Whole
from qfwalk.support.progress import tracked
from qfwalk.support.wording import counted, percent

_MOST_ROUNDS = 20_000
_SHARE_OF_STARTS = (
    "The rounds are enough to notice a share ε of starts that mix badly. A graph that is ε-far "
    "from expanding is proven to have only a share ε/128 (Apers and Sarlette, Theorem 6), which "
    "--parameters paper covers."
)


class ExpansionAnswer(TesterAnswer):
    verdict: Verdict
    """accept or reject."""
    estimate: Annotated[float, Fact("largest norm seen")]
    """The largest norm of a walk's distribution among the starts that were tried."""


class Expansion(Tester):
    """Accept a graph of vertex expansion Υ, and reject one that is far from expanding."""

    name = "expansion"
    example = "regular:128,4,1 --expansion 0.3 --seed 1"
    answer = ExpansionAnswer
    default_walk = "bounded"

    expansion: float = Field(ge=1e-100, le=1)
    """The vertex expansion Υ that must be accepted."""
    epsilon: Fraction = 0.1
    """How far from expanding a graph must be for rejection, in (0, 1)."""
    mu: float = Field(default=0.1, gt=0, lt=0.25)
    """The running-time parameter µ, in (0, 1/4)."""
    steps: Whole | None = Field(default=None, ge=0)
    """The length t of the walks, in place of the one that follows from Υ."""

    def _constants(self, setting: Setting) -> tuple[int, float, float, int]:
        """t, the excesses of N‖p‖² over 1 that are accepted and rejected, and the rounds."""
        size, degree = setting.chain.nodes, weighted_degree(setting.chain)
        rejected = size ** (-2 * self.mu) / 32
        promised = 1 / size < rejected
        if not promised:
            setting.note(
                f"At {size} nodes the proof of this test promises nothing about rejecting a poor "
                "expander (Apers and Sarlette, Theorem 6). The verdict says whether every sampled "
                "start has mixed by step t."
            )
        accepted = 1 / size if promised and not self.tuned else rejected / 2
        if not self.tuned:
            steps = 16 * degree**2 * math.log(size) / self.expansion**2
            return math.ceil(steps), accepted, rejected, math.ceil(141 / self.epsilon)
        steps = degree * math.log(size / accepted) / least_laplacian_gap(size, self.expansion)
        if self.steps is None:
            visible = degree * math.log(2 / (accepted + rejected)) / steps
            setting.note(
                "A cut between two halves is seen if it leaves the Laplacian a gap under about "
                f"{visible:.2g}. A larger --expansion sees milder ones."
            )
        setting.note(_SHARE_OF_STARTS)
        return math.ceil(steps), accepted, rejected, math.ceil(-math.log(self.delta) / self.epsilon)

    def plan(self, setting: Setting) -> Plan:
        chain = setting.chain
        note_asymmetry(setting)
        steps, accepted, rejected, rounds = self._constants(setting)
        if rounds > _MOST_ROUNDS:
            raise QfwalkError(f"This needs {rounds:,} rounds. Use a larger --epsilon.")
        if self.steps is None:
            setting.record("steps", steps)
        steps = steps if self.steps is None else self.steps
        low, high = (math.sqrt((1 + excess) / chain.nodes) for excess in (accepted, rejected))
        threshold = setting.record("threshold", (low + high) / 2)
        precision = setting.record(
            "precision", (rejected - accepted) / chain.nodes / (4 * threshold)
        )
        risk = self.delta / setting.record("rounds", rounds, "assumed" if self.tuned else "paper")
        probe = Probe(setting, self, steps)
        starts = _drawn_starts(setting)
        tests = {
            node: probe.norm(Start((node,)), precision, risk)[0] for node in dict.fromkeys(starts)
        }
        walks = walks_for_norm(high**2, 1 / chain.nodes, 2 * threshold * precision, risk)

        def drive(runner: Runner) -> ExpansionAnswer:
            largest = 0.0
            for node in tracked(starts, "Testing starts"):
                interval = tests[node].run(
                    runner, lambda so_far: not so_far.low <= threshold <= so_far.high
                )
                largest = max(largest, interval.middle)
                if largest > threshold:
                    break
            classical = None
            if (rival := Walkers(chain, steps, walks, runner.rng)).affordable(rounds):
                congested = any(rival.squared_norm(node) > threshold**2 for node in starts)
                classical = Classical(verdict=_verdict(congested), steps=rival.steps_taken)
            return ExpansionAnswer(
                summary=self._meaning(
                    runner, chain, chain.labels[node] if largest > threshold else None, steps
                ),
                success_probability=1 - self.delta,
                verdict=_verdict(largest > threshold),
                estimate=largest,
                classical=classical,
            )

        names = {
            program: f"start {chain.labels[node]}"
            for node, test in tests.items()
            for program in test.circuits
        }
        rule = f"Reject if any start's amplitude exceeds {threshold!r}."
        estimators = (tests[node] for node in starts)
        return tester_plan(setting, estimators, drive, rounds * walks * steps, rule, names)

    def _meaning(self, runner: Runner, chain: Chain, unmixed: str | None, steps: int) -> str:
        """What the verdict proves, and what it does not."""
        after = f"after {counted(steps, 'step')}"
        if unmixed is None:
            share = self.epsilon if self.tuned else self.epsilon * -math.log(self.delta) / 141
            few = f"With {self.confidence}, under {percent(share)} of the starts mix badly."
            return (
                f"Accept: the walk from every sampled start had mixed {after}. "
                f"{runner.promise(few)} That does not "
                f"prove that the graph has expansion {self.expansion:g}."
            )
        found = f"Reject: the walk from node {unmixed} had not mixed {after}."
        if self.steps is None and chain.is_graph and chain.walk == "bounded":
            bound = f"the graph's vertex expansion is under {self.expansion:g}"
            return f"{found} {runner.promise(f'With {self.confidence}, {bound}.')}"
        return (
            f"{found} That proves nothing about expansion, since an expander is sure to mix only "
            "with the bounded walk and the steps that follow from --expansion."
        )

    def starts(self, setting: Setting) -> list[Sequence[int]]:
        return [[node] for node in set(_drawn_starts(setting))]

    def rivals(self, setting: Setting, plan: Plan) -> list[Rival]:
        chain = setting.chain
        gap = math.log(chain.nodes) / max(setting.value("steps"), 1)  # the least that mixes by then
        return [*super().rivals(setting, plan), lanczos(chain, gap, self.delta)]

    def remarks(self, setting: Setting, plan: Plan) -> list[str]:
        return ["The count of rounds is assumed, not proven; see the notes."] * self.tuned

    def axis(self, setting: Setting) -> Axis:
        if self.steps is not None:
            return super().axis(setting)
        places = [2**k for k in range(9)]
        return inverse_axis("1/Υ", "expansion", self.expansion, setting.chain, places)


def _drawn_starts(setting: Setting) -> list[int]:
    draws = setting.fresh_draws()
    return [draws.randrange(setting.chain.nodes) for _ in range(setting.value("rounds"))]


def _verdict(congested: bool) -> str:
    return "reject" if congested else "accept"
