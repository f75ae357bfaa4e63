"""Triangle finding by a walk whose Check is a search (Magniez, Santha and Szegedy)."""

import itertools
import math
from typing import Annotated, Any

import numpy as np
from scipy.sparse import csr_array, triu

from qfwalk.algorithms.answers import Answer, SuccessProbability
from qfwalk.algorithms.applications.common import Application, Search, share_holding, subsets_shape
from qfwalk.algorithms.base import Algorithm, Reading, Setting
from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.rivals import Rival
from qfwalk.algorithms.search.attempts import attempts_for
from qfwalk.algorithms.search.mnrs import filters_for
from qfwalk.blocks.attached.edges import TriangleWalks
from qfwalk.blocks.base import Conjugate, Encoding, product
from qfwalk.blocks.nested import DAMPING, CheckProbe, NestedProbe, ProbedSearch
from qfwalk.blocks.oracles import Check
from qfwalk.blocks.primitives import Phase
from qfwalk.blocks.program import Program
from qfwalk.blocks.walks.pairs import PairNodes
from qfwalk.blocks.walks.subsets import SubsetWalk
from qfwalk.chains.chain import Chain
from qfwalk.chains.groups import MOST_CLASSES
from qfwalk.support.data import Fact
from qfwalk.support.errors import QfwalkError
from qfwalk.synthesis.gates import Qubit, zeros
from qfwalk.synthesis.polynomials import fixed_point_rounds

_LEAK = 0.15
_MISS = 0.15
"""What each of the three fixed-point amplifications may leave unamplified."""
_HELD = 1 - _LEAK**2
_KAPPA = 1 - (1 - DAMPING) * _LEAK**2 / (_HELD - DAMPING)
"""The least κ of `least_chances`: the main plane's sin², as a share of the marked weight."""
_MOST_SIMULATED_CASES = 10**6
_MATRIX_EXPONENT = 2.37


def probed_floor() -> float:
    """The least chance that a `ProbedSearch` with enough rounds ends in a find.

    This is the bound of `least_chances`, with the amplitude that the fixed-point phases promise
    in the main plane. It is least where the marked weight is greatest. See docs/applications.md.
    """
    weight = (_HELD - DAMPING) / (_HELD - _KAPPA * DAMPING)
    stray = (1 - _KAPPA * weight) * math.sqrt(DAMPING / _HELD)
    return (weight * math.sqrt(_KAPPA * (1 - _MISS)) - stray) ** 2


def _adjacency(chain: Chain) -> csr_array:
    """Two nodes are neighbours if an arc joins them either way. Loops do not count."""
    arcs = abs(chain.graph)
    above = triu(arcs + arcs.T, 1) > 0
    return csr_array(above + above.T, dtype=np.int64)


class TriangleAnswer(Answer):
    found: Annotated[list[str] | None, Fact("found")]
    """The three nodes, or null if none were found."""
    success_probability: SuccessProbability
    """The chance that one attempt finds some."""


class Triangle(Application):
    """Find three mutual neighbours in a graph, with about N^1.3 queries."""

    name = "triangle"
    example = "karate"
    answer = TriangleAnswer
    given = "a graph"
    unnamed = "a graph"
    axis_title = "nodes N"

    @property
    def nothing(self) -> str:
        return "The graph has no triangle"

    def instance(self, source: Any, reading: Reading) -> Chain | None:
        if not self.has_input(source):
            return None
        chain: Chain = Algorithm.instance(self, source, reading)
        chain.require_listable()
        return chain

    def size_of(self, instance: Chain) -> int:
        return instance.nodes

    def _probed(
        self, setting: Setting, walk: SubsetWalk, probe: Encoding, share: float, tag: str
    ) -> ProbedSearch:
        """A search for a probe that finds with at least this chance on |π⟩, if it can at all."""
        eigenfilter = filters_for(setting, walk, walk.gap, self.reflection)(_LEAK, tag)
        rounds = fixed_point_rounds(math.sqrt(_KAPPA * DAMPING * share), _MISS)
        setting.record(f"rounds{tag}", rounds, "computed")
        return ProbedSearch(eigenfilter, probe, Qubit(f"damper{tag}", 0), rounds, _MISS)

    def _nested_search(self, setting: Setting, walks: TriangleWalks) -> Search:
        size, held, tried = walks.apex.size, walks.slots.count, walks.inner.slots.count
        joined = CheckProbe(walks.inner_check, Qubit("no_triangle", 0))
        inner = self._probed(setting, walks.inner, joined, share_holding(held, tried, 2), "_inner")
        rounds = fixed_point_rounds(math.sqrt(probed_floor() / size), _MISS)
        setting.record("rounds_apex", rounds, "computed")
        probe = NestedProbe(
            walks.apex, walks.inner.setup, inner, rounds, _MISS, lambda: walks.marked_sets
        )
        # A subset is marked if it holds two corners of a triangle, or all three.
        fraction = 3 * share_holding(size, held, 2) - 2 * share_holding(size, held, 3)
        setting.record("marked_fraction", fraction, "computed")
        setting.record("gap", walks.outer.gap, "computed")
        outer = self._probed(setting, walks.outer, probe, fraction * (1 - _MISS), "")

        def closing() -> list[int]:
            masks, rows = walks.marked_sets
            return list(np.flatnonzero(masks.sum(axis=1)[rows]))

        nodes = PairNodes(walks.slots, walks.apex)
        count, floor = attempts_for(self, probed_floor(), 1)
        setting.record("attempts", count, "computed")
        program = Program(product(walks.outer.setup, outer), nodes)
        check = Check(nodes, Conjugate(probe, Phase(zeros(probe.flags))), closing)
        return Search([[program]] * count, floor, check)

    def plan(self, setting: Setting) -> Plan:
        size, chain = self.elements(setting), setting.instance
        if size < 3:
            raise QfwalkError(f"A triangle has three nodes, and this graph has {size}. Give more.")
        held = self.slots(
            setting,
            max(2, round(size**0.6)),
            range(2, size + 1),
            lambda fewer: math.comb(size, fewer) <= min(MOST_CLASSES, _MOST_SIMULATED_CASES / size),
        )
        tried = setting.record("inner_subset_size", max(2, round(held ** (2 / 3))), "paper")
        adjacency = None if chain is None else _adjacency(chain)
        walks = TriangleWalks(size, held, tried, adjacency)
        setting.shape = subsets_shape((size, held))
        setting.note("Two nodes are neighbours if an arc of any weight joins them, either way.")

        def witness(outcome: int, rng: np.random.Generator) -> tuple[list[str], str]:
            assert adjacency is not None
            subset, apex = divmod(outcome, size)
            near = [node for node in walks.classes.draw(subset, rng) if adjacency[node, apex]]
            edge = next(pair for pair in itertools.combinations(near, 2) if adjacency[pair])
            found = [chain.labels[node] for node in sorted((*edge, apex))]
            return found, (
                f"The nodes {found[0]}, {found[1]} and {found[2]} form a triangle. Its three edges "
                "were confirmed in the graph."
            )

        layout = (
            f"The node register is {held + 1} node indices of {walks.slots.bits} qubits each. The "
            "last forms a triangle with two of the others: look those up in the graph, and stop."
        )
        return self.planned(setting, self._nested_search(setting, walks), witness, layout)

    def rivals(self, setting: Setting, plan: Plan) -> list[Rival]:
        size = self.elements(setting)
        pairs = math.comb(size, 2)
        rivals = [
            Rival(
                "reading every pair, then a fast matrix product",
                pairs,
                round(size**_MATRIX_EXPONENT),
            )
        ]
        if setting.instance is not None:
            adjacency = _adjacency(setting.chain)
            degrees, (ends, others) = adjacency.sum(axis=1), triu(adjacency).nonzero()
            work = len(ends) + int(np.minimum(degrees[ends], degrees[others]).sum())
            remark = "The rival reads the graph's own neighbour lists, and needs no oracle."
            rivals.append(
                Rival(
                    "intersecting the neighbours of each edge's ends", pairs, max(work, 1), remark
                )
            )
        return rivals

    def remarks(self, setting: Setting, plan: Plan) -> list[str]:
        return [
            "A query asks whether two nodes are neighbours. Both sides are counted as if there "
            "were no triangle, and both can stop early if there are many."
        ]

    @classmethod
    def obstacles(cls, chain: Chain) -> dict[str, str | None]:
        return {cls.name: None if chain.nodes > 2 else "it has fewer than three nodes"}
