"""The fields that `run`, `compile` and `estimate` all report."""

from typing import Annotated, Any

from qfwalk.algorithms.base import Shape
from qfwalk.chains.chain import Chain
from qfwalk.chains.facts import ChainFacts, Header, facts_of
from qfwalk.resources import counts
from qfwalk.resources.counts import CircuitCost, ProcedureCost
from qfwalk.resources.planning import Planned
from qfwalk.support.data import Data, Fact
from qfwalk.support.errors import QfwalkError
from qfwalk.support.options import plain
from qfwalk.support.wording import about


class GraphQueries(Data):
    steps: int
    """Of the walk, at worst."""
    graph_queries: int
    """How often those ask the graph for a neighbour, in the paper's model."""


class TesterComparison(Data):
    """The comparison that Apers and Sarlette make: with collision counting alone."""

    quantum: GraphQueries
    """This tester."""
    classical: GraphQueries
    """Counting the collisions of random walks."""


class Overview(Header):
    algorithm: str
    """Its name."""
    parameters: dict[str, Any]
    """Every option and every value that planning chose."""
    origins: dict[str, str]
    """For each of those: given, default, computed, paper or assumed."""
    resources: CircuitCost
    """The cost of the largest circuit."""
    total: ProcedureCost
    """That of the whole procedure, at worst."""
    expected: ProcedureCost
    """That of the whole procedure, on average."""
    notes: list[str]
    """What was assumed or changed, and how to read the result."""
    uses_answer: bool | None = None
    """Of a search problem: whether anything but Check depends on the answer."""
    blind: ProcedureCost | None = None
    """If it does: `total` for somebody who does not know the answer."""
    classical_steps: int | None = None
    """Of the classical method that the paper compares with."""
    evolution_time: float | None = None
    """How long an analog machine would evolve."""
    success_floor: Annotated[float | None, Fact("least chance of one attempt")] = None
    """The least chance that one attempt succeeds, which sets the number of attempts."""
    comparison: TesterComparison | None = None
    """Of a tester: its worst cost beside that of counting collisions."""


def _chain_facts(planned: Planned) -> ChainFacts:
    if isinstance(planned.instance, Chain):
        return facts_of(planned.instance)
    nodes, arcs = planned.setting.shape or Shape(None, None)
    return ChainFacts(name=planned.name, nodes=nodes, arcs=arcs)


def _beside_collisions(planned: Planned, steps: int) -> TesterComparison | None:
    asks, classical = planned.plan.graph_queries_a_step, planned.plan.classical_steps
    if asks is None or classical is None:
        return None
    return TesterComparison(
        quantum=GraphQueries(steps=steps, graph_queries=steps * asks),
        classical=GraphQueries(steps=classical, graph_queries=classical),
    )


def _beside_blind(planned: Planned, steps: int) -> tuple[ProcedureCost | None, list[str]]:
    """The cost without the answer, and the line that owns up to having used it."""
    if not planned.plan.uses_answer:
        return None, []
    admission = "These parameters were fitted with the answer in view"
    try:
        blind = counts.of_procedure(planned.blind.plan.circuits)
    except QfwalkError as error:
        return None, [f"{admission}, and there is no blind cost to set beside them. {error}"]
    beside = f"{about(steps)} walk steps, against {about(blind.walk_steps)}"
    return blind, [f"{admission}: {beside} with --parameters blind."]


def overview(planned: Planned, resources: CircuitCost | None = None) -> Overview:
    algorithm, plan = planned.algorithm, planned.plan
    parameters = {
        name: (value, "given" if name in algorithm.model_fields_set else "default")
        for name, value in algorithm
        if value is not None
    } | planned.setting.parameters
    total = counts.of_procedure(plan.circuits)
    blind, admission = _beside_blind(planned, total.walk_steps)
    return Overview(
        chain=_chain_facts(planned),
        algorithm=algorithm.name,
        parameters={name: plain(value) for name, (value, _) in parameters.items()},
        origins={name: origin for name, (_, origin) in parameters.items()},
        resources=resources or counts.of_circuit(planned.main, planned.target),
        total=total,
        expected=total if plan.expected is None else counts.of_procedure(plan.expected),
        notes=admission + planned.setting.notes,
        uses_answer=plan.uses_answer,
        blind=blind,
        classical_steps=plan.classical_steps,
        evolution_time=plan.evolution_time,
        success_floor=plan.success_floor,
        comparison=_beside_collisions(planned, total.walk_steps),
    )
