"""Whether two nodes share a cluster (Apers and Sarlette, Section 3.3)."""

from collections.abc import Sequence
from typing import Annotated

from qfwalk.algorithms.base import Setting
from qfwalk.algorithms.fields import Node, Steps
from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.runner import Runner
from qfwalk.algorithms.testing.collisions import Walkers
from qfwalk.algorithms.testing.pairs import RULE, PairTest, rival_walks
from qfwalk.algorithms.testing.probing import (
    Classical,
    ConfidenceInterval,
    Probe,
    Tester,
    TesterAnswer,
    Verdict,
    note_asymmetry,
    tester_plan,
)
from qfwalk.support.data import Fact
from qfwalk.support.wording import counted


class ClassifyAnswer(TesterAnswer):
    verdict: Verdict
    """same or different."""
    estimate: Annotated[float, Fact("squared distance")]
    """The squared distance of the two walks."""
    interval: ConfidenceInterval
    """The ends between which it lies with that confidence."""


class Classify(Tester):
    """Decide whether two nodes lie in the same cluster."""

    name = "classify"
    example = "barbell:16 --start 1 --other 30 --steps 20"
    answer = ClassifyAnswer
    default_walk = "bounded"

    start: Node
    other: Node
    steps: Steps

    def plan(self, setting: Setting) -> Plan:
        chain, probe = setting.chain, Probe(setting, self, self.steps)
        note_asymmetry(setting)
        nodes = [chain.labels.index(label) for label in (self.start, self.other)]
        test = PairTest(probe, nodes[0], nodes[1], self.delta)
        walks = rival_walks(chain.nodes, 2, self.delta)
        setting.note(
            "The test is proven for the inner nodes of well-separated clusters, at a t between "
            "mixing within a cluster and leaving it (Apers and Sarlette, Lemma 6). None of that is "
            "checked: the verdict says whether the squared distance is under 9/(16N)."
        )

        def verdict(distance: float) -> str:
            return "same" if distance < test.threshold else "different"

        def drive(runner: Runner) -> ClassifyAnswer:
            distance, interval = test.run(runner)
            classical = None
            if (rival := Walkers(chain, self.steps, walks, runner.rng)).affordable(2):
                value = float(rival.squared_distances(nodes)[0, 1])
                classical = Classical(
                    verdict=verdict(value), estimate=value, steps=rival.steps_taken
                )
            near = distance < test.threshold
            first, second = chain.labels.of(nodes)
            return ClassifyAnswer(
                summary=f"Nodes {first} and {second} look to be in "
                f"{'the same cluster' if near else 'different clusters'}: after "
                f"{counted(self.steps, 'step')} their walks are at a squared distance of "
                f"{distance:.3g}, {'under' if near else 'over'} the threshold "
                f"{test.threshold:.3g}.",
                success_probability=1 - self.delta,
                verdict=verdict(distance),
                estimate=distance,
                interval=interval,
                classical=classical,
            )

        return tester_plan(setting, [test.estimator], drive, 2 * walks * self.steps, RULE)

    def starts(self, setting: Setting) -> list[Sequence[int]]:
        return [[setting.chain.labels.index(label) for label in (self.start, self.other)]]
