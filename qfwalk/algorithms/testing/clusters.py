"""Whether a graph has at most k clusters (Apers and Sarlette, Section 3.3)."""

import itertools
import math
from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from qfwalk.algorithms.axes import Axis, inverse_axis
from qfwalk.algorithms.base import Setting
from qfwalk.algorithms.fields import Fraction
from qfwalk.algorithms.node_sets import drawn_nodes
from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.rivals import Rival, lanczos
from qfwalk.algorithms.runner import Runner
from qfwalk.algorithms.testing.collisions import Walkers
from qfwalk.algorithms.testing.pairs import RULE, PairTest, rival_walks
from qfwalk.algorithms.testing.probing import (
    Classical,
    Probe,
    Tester,
    TesterAnswer,
    Verdict,
    note_asymmetry,
    tester_plan,
)
from qfwalk.support.data import Fact
from qfwalk.support.errors import QfwalkError
from qfwalk.support.options import Whole
from qfwalk.support.progress import tracked
from qfwalk.support.wording import counted

_MOST_SAMPLES = 200


def _components(nodes: list[int], edges: list[tuple[int, int]]) -> list[list[int]]:
    from scipy.cluster.hierarchy import DisjointSet

    groups = DisjointSet(nodes)
    for edge in edges:
        groups.merge(*edge)
    return sorted(sorted(group) for group in groups.subsets())


class ClustersAnswer(TesterAnswer):
    verdict: Verdict
    """accept or reject."""
    clusters: Annotated[list[list[str]], Fact("groups of sampled nodes")]
    """The sampled nodes, in groups whose walks end close by."""
    similarity_graph: list[list[str]]
    """The pairs of them whose walks do."""


class Clusters(Tester):
    """Accept a graph that splits into at most k well-connected clusters."""

    name = "clusters"
    example = "barbell:32 --clusters 2 --conductance 0.5 --seed 1"
    answer = ClustersAnswer
    default_walk = "bounded"

    clusters: Whole = Field(ge=1, le=_MOST_SAMPLES // 2)
    """The most clusters k to accept."""
    conductance: float = Field(ge=1e-100, le=1)
    """The conductance Φ that each cluster has inside."""
    epsilon: Fraction = 0.25
    """The share of the nodes below which a cluster may be missed, in (0, 1)."""
    steps: Whole | None = Field(default=None, ge=0)
    """The length t of the walks, in place of the one that follows from Φ."""

    def _steps(self, setting: Setting) -> int:
        if self.steps is not None:
            return self.steps
        size = setting.chain.nodes
        # Cheeger gives each cluster the gap Φ²/4, and two starts in it must end within 1/(4N).
        factor = 2 * math.log(8 * size) if self.tuned else self.clusters**4 * math.log(size)
        return int(setting.record("steps", math.ceil(factor / self.conductance**2)))

    def plan(self, setting: Setting) -> Plan:
        chain, steps = setting.chain, self._steps(setting)
        probe = Probe(setting, self, steps)
        note_asymmetry(setting)
        wanted = math.log((self.clusters + 1) / self.delta) / min(
            self.epsilon, 1 / (self.clusters + 1)
        )
        count = setting.record("samples", min(math.ceil(wanted), chain.nodes), "computed")
        if not 2 <= count <= _MOST_SAMPLES:
            raise QfwalkError(
                f"This would compare {count} node(s) in pairs, and the range is 2 to "
                f"{_MOST_SAMPLES}. Use a larger --epsilon or --delta, or fewer --clusters."
            )
        nodes = drawn_nodes(setting, count)
        pairs = list(itertools.combinations(nodes, 2))
        tests = {pair: PairTest(probe, *pair, self.delta / len(pairs)) for pair in pairs}
        threshold = tests[pairs[0]].threshold
        walks = rival_walks(chain.nodes, self.clusters, self.delta / len(pairs))
        setting.note(
            "Apers and Sarlette leave the constants of this test open, so nothing is proven at any "
            "given size. The verdict counts the groups of sampled nodes whose walks end close by."
        )

        def judged(edges: list[tuple[int, int]]) -> tuple[str, list[list[str]]]:
            groups = [chain.labels.of(group) for group in _components(nodes, edges)]
            return "accept" if len(groups) <= self.clusters else "reject", groups

        def drive(runner: Runner) -> ClustersAnswer:
            near = [p for p in tracked(pairs, "Comparing") if tests[p].run(runner)[0] < threshold]
            classical = None
            if (rival := Walkers(chain, steps, walks, runner.rng)).affordable(count):
                close = rival.squared_distances(nodes) < threshold
                edges = [(a, b) for a, b in pairs if close[nodes.index(a), nodes.index(b)]]
                verdict, groups = judged(edges)
                classical = Classical(verdict=verdict, clusters=groups, steps=rival.steps_taken)
            verdict, groups = judged(near)
            return ClustersAnswer(
                summary=self._meaning(count, len(groups), steps),
                success_probability=1 - self.delta,
                verdict=verdict,
                clusters=groups,
                similarity_graph=[chain.labels.of(pair) for pair in near],
                classical=classical,
            )

        names = {
            program: "nodes " + " and ".join(chain.labels.of(pair))
            for pair, test in tests.items()
            for program in test.estimator.circuits
        }
        rule = f"{RULE} Accept if that joins the nodes into at most k groups."
        estimators = (test.estimator for test in tests.values())
        return tester_plan(setting, estimators, drive, count * walks * steps, rule, names)

    def _meaning(self, sampled: int, groups: int, steps: int) -> str:
        """What the verdict proves, and what it does not."""
        found = (
            f"after {counted(steps, 'step')} the walks from {sampled} sampled nodes fall into "
            f"{counted(groups, 'group')}"
        )
        claim = f"at most {counted(self.clusters, 'cluster')} of conductance {self.conductance:g}"
        if groups <= self.clusters:
            return (
                f"Accept: {found}. That does not prove that the graph has {claim}: clusters that "
                "exchange walkers within these steps are seen as one."
            )
        return (
            f"Reject: {found}. That speaks against {claim}, but is no proof: a node near the edge "
            "of a cluster can form a group of its own."
        )

    def starts(self, setting: Setting) -> list[Sequence[int]]:
        return [[node] for node in drawn_nodes(setting, setting.value("samples"))]

    def rivals(self, setting: Setting, plan: Plan) -> list[Rival]:
        spectral = lanczos(setting.chain, self.conductance**2 / 4, self.delta, self.clusters)
        return [*super().rivals(setting, plan), spectral]

    def axis(self, setting: Setting) -> Axis:
        if self.steps is not None:
            return super().axis(setting)
        places = [2**k for k in range(9)]
        return inverse_axis("1/Φ", "conductance", self.conductance, setting.chain, places)
