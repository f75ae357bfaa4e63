"""The one comparison with classical methods: the whole procedure, blind, and as sure as δ asks."""

import math
from collections import Counter
from collections.abc import Callable
from functools import cached_property

from qfwalk.algorithms.chances import amplified, best_rounds, tries_for
from qfwalk.algorithms.rivals import Rival, random_checks
from qfwalk.blocks import census
from qfwalk.blocks.amplification import Amplified, FixedPoint
from qfwalk.blocks.program import Program
from qfwalk.chains.chain import Chain
from qfwalk.engines.sparse import SparseEngine
from qfwalk.resources import counts
from qfwalk.resources.logical import logical_cost
from qfwalk.resources.planning import Planned
from qfwalk.support.data import Data
from qfwalk.support.errors import QfwalkError
from qfwalk.support.wording import about, counted, percent
from qfwalk.synthesis.polynomials import fixed_point_rounds

_LEAST_CHANCE = 1e-300
_ROUNDING = 1e-24
_MOST_SIMULATED_ARCS = 2**22
_MOST_SIMULATED_WORK = 10**9
_AMPLITUDE_DOUBT = 1.02
"""How far above its floor the amplitude of an exactly known chance may lie."""


class RivalCost(Data):
    name: str
    """A classical method for the same problem."""
    cost: int
    """In the measure of the comparison."""
    operations: int
    """Its machine operations."""


class Verdict(Data):
    quantum: float
    """The cost of the whole procedure."""
    classical: float
    """That of the cheapest rival."""
    rival: str
    """Its name."""
    ahead: bool
    """Whether the quantum cost is the lower."""


class Advantage(Verdict):
    measure: str
    """steps or queries."""
    delta: float | None
    """None where the chance of success is not known, so that one run stands for the procedure."""
    procedure: str
    """What was done to make it succeed with chance 1 − δ."""
    gates: Verdict
    """The same comparison of gates with machine operations."""
    seconds: Verdict | None = None
    """With --physical: the same in time."""
    remarks: list[str]
    """What a referee must know about the comparison."""


def operations(rival: Rival) -> int:
    return rival.cost if rival.operations is None else rival.operations


def _is_capped(rival: Rival, chain: Chain) -> bool:
    return chain.symbolic is not None and chain.arcs == rival.cost < operations(rival)


def _chance_of_a_find(planned: Planned) -> float | None:
    """That one run ends on a marked node. None where simulating it would take long."""
    chain, steps = planned.setting.chain, census.walk_steps(planned.main.block)
    if chain.arcs > _MOST_SIMULATED_ARCS or steps * (chain.arcs + 1000) > _MOST_SIMULATED_WORK:
        return None
    return float(SparseEngine().run(planned.main).probabilities[list(planned.plan.sought)].sum())


class Contest:
    """A job made fit for comparison, beside its rivals."""

    def __init__(self, planned: Planned) -> None:
        self.planned = planned = planned.blind
        self.algorithm = planned.algorithm
        self.rivals = self.algorithm.rivals(planned.setting, planned.plan)
        self.delta: float | None = self.algorithm.allowed_failure
        if planned.plan.sought:
            self._as_search()
            return
        self.procedure, self.circuits = min(
            self._sure_procedures().items(),
            key=lambda item: counts.of_procedure(item[1]).walk_steps,
        )

    def _as_search(self) -> None:
        """A walk with marked nodes is repeated until it ends on one, and so are the checks."""
        chain, sought = self.planned.setting.chain, self.planned.plan.sought
        chance, delta = _chance_of_a_find(self.planned), self.algorithm.allowed_failure
        if chance is None or chance < _ROUNDING:
            why = (
                "This walk is too large to simulate"
                if chance is None
                else "This walk finds nothing"
            )
            remark = f"{why}, so it is not known to beat a single guess."
            self.rivals.append(Rival("checking one random node", 1, remark=remark))
            self.procedure, self.circuits, self.delta = "one run", self.planned.plan.circuits, None
            return
        tries, checks = tries_for(chance, delta), random_checks(chain.nodes, len(sought), delta)
        self.rivals.append(Rival("checking every node", checks))
        self.circuits = Counter({self.planned.main: tries})
        self.procedure = (
            f"up to {counted(tries, 'run')}, each with a simulated chance of {percent(chance)}"
        )

    def _sure_procedures(self) -> dict[str, Counter[Program]]:
        """The ways to succeed with chance 1 − δ, by what they do to the plan."""
        plan, delta = self.planned.plan, self.algorithm.allowed_failure
        if plan.heralded is None or plan.heralded.chance >= 1 - delta:
            return {"the whole procedure": plan.circuits}
        if plan.heralded.chance < _LEAST_CHANCE:
            raise QfwalkError("No usable bound on the chance of success is known.")
        (program,), amplitude = plan.circuits, math.sqrt(plan.heralded.chance)
        tries = tries_for(plan.heralded.chance, delta)
        rounds = fixed_point_rounds(amplitude, delta)
        sure = Program(FixedPoint(program.body, rounds, delta), program.readout)
        ways = {
            f"repeated up to {about(tries)} times": Counter({program: tries}),
            f"with {about(rounds)} rounds of fixed-point amplification": Counter([sure]),
        }
        if plan.heralded.exact:
            rounds = best_rounds(amplitude)
            least = min(amplified(end, rounds) for end in (amplitude, amplitude * _AMPLITUDE_DOUBT))
            once = Program(Amplified(program.body, rounds), program.readout)
            runs = tries_for(max(least**2, _LEAST_CHANCE), delta)
            again = f", repeated up to {about(runs)} times" * (runs > 1)
            ways[f"with {about(rounds)} rounds of amplification{again}"] = Counter({once: runs})
        return ways

    def _against(self, quantum: float, cost: Callable[[Rival], float]) -> Verdict:
        best = min(self.rivals, key=cost)
        return Verdict(
            quantum=quantum, classical=cost(best), rival=best.name, ahead=quantum < cost(best)
        )

    @cached_property
    def in_measure(self) -> Verdict:
        """A circuit with no walk step still costs what a classical sample does."""
        total = counts.of_procedure(self.circuits)
        by_queries = self.algorithm.measure == "queries"
        quantum = (total.queries.value or 0) if by_queries else total.walk_steps
        return self._against(max(quantum, total.circuits), lambda rival: rival.cost)

    @cached_property
    def in_gates(self) -> Verdict:
        """Every gate as emitted, against one for each machine operation of the rival."""
        gates = sum(
            runs * sum(counts.gates(program, self.planned.target).values())
            for program, runs in self.circuits.items()
        )
        return self._against(gates, operations)

    def in_seconds(self, seconds_of: Callable[[Program], float], rate: float) -> Verdict:
        """The largest circuit is timed, and the others take their share by T gates."""
        t_gates = {p: logical_cost(p, self.planned.budget).t or 1 for p in self.circuits}
        largest = counts.largest(self.circuits)
        share = sum(runs * t_gates[p] for p, runs in self.circuits.items()) / t_gates[largest]
        return self._against(
            seconds_of(largest) * share, lambda rival: min(operations(rival), 10**300) / rate
        )

    def _remarks_on_rivals(self) -> list[str]:
        """Those on the cheapest. Where two rivals have theirs, each says which it is about."""
        by_name = {rival.name: rival.remark for rival in self.rivals}
        verdicts = {self.algorithm.measure: self.in_measure, "gates": self.in_gates}
        said = {unit: text for unit, each in verdicts.items() if (text := by_name[each.rival])}
        if len(set(said.values())) < 2:
            return list(said.values())
        return [f"In {unit}: {text}" for unit, text in said.items()]

    def _remarks(self) -> list[str]:
        planned, chain = self.planned, self.planned.instance
        remarks = self._remarks_on_rivals() + self.algorithm.remarks(planned.setting, planned.plan)
        if isinstance(chain, Chain) and chain.symbolic is None and planned.setting.walks:
            remarks.append(
                f"This walk is built from the chain's {about(chain.product_cost)} arcs, so making "
                "one step costs as much as reading the whole graph. A rival's pass over all the "
                "arcs counts as one step too."
            )
        elif isinstance(chain, Chain) and self.in_measure.ahead:
            remarks.append(
                "This chain has more structure than the rivals use. A method made for its family "
                "may be far cheaper than any of them."
            )
        if isinstance(chain, Chain) and any(_is_capped(rival, chain) for rival in self.rivals):
            remarks.append(
                f"Linear algebra is charged at most {about(chain.arcs)} steps, one for each arc, "
                "however many operations it takes."
            )
        return list(dict.fromkeys(remarks))

    def advantage(self, seconds: Verdict | None = None) -> Advantage:
        return Advantage(
            **vars(self.in_measure),
            measure=self.algorithm.measure,
            delta=self.delta,
            procedure=self.procedure + ", blind" * (self.planned.plan.uses_answer is not None),
            gates=self.in_gates,
            seconds=seconds,
            remarks=self._remarks(),
        )

    def rival_costs(self) -> list[RivalCost]:
        ranked = sorted(self.rivals, key=lambda rival: rival.cost)
        return [RivalCost(name=r.name, cost=r.cost, operations=operations(r)) for r in ranked]


def verdict_in_words(advantage: Advantage) -> str:
    verdicts = {advantage.measure: advantage, "gates": advantage.gates, "time": advantage.seconds}
    leads = {unit: verdict.ahead for unit, verdict in verdicts.items() if verdict is not None}
    ahead = " and ".join(unit for unit, lead in leads.items() if lead)
    behind = " or ".join(unit for unit, lead in leads.items() if not lead)
    if not ahead:
        opening = "No advantage here: the quantum method is not ahead."
    else:
        opening = (
            f"The quantum method is ahead in {ahead}{f', but not in {behind}' * bool(behind)}."
        )
    task = "One run"
    if advantage.delta is not None:
        task = f"To succeed with chance {percent(1 - advantage.delta)} it"
    return (
        f"{opening} {task} takes "
        f"{about(advantage.quantum)} {advantage.measure}, against {about(advantage.classical)} "
        f"for {advantage.rival}."
    )
