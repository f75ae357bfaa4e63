"""Backtracking by Montanaro's walk, in about √(Tn) steps for a tree of T nodes and depth n.

The constants are proved in docs/backtracking.md.
"""

import math
from collections import Counter
from functools import partial
from importlib.util import find_spec
from typing import Annotated, Any, Literal

from pydantic import Field

from qfwalk.algorithms.answers import Answer, SuccessProbability
from qfwalk.algorithms.applications.inputs import OnOwnInput
from qfwalk.algorithms.applications.tree_size import TreeSize, classical_rivals, tree_size
from qfwalk.algorithms.axes import Axis, Point
from qfwalk.algorithms.base import Reading, Setting, Shape
from qfwalk.algorithms.chances import amplified, majority_for
from qfwalk.algorithms.fields import Delta
from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.rivals import Rival
from qfwalk.algorithms.runner import Runner
from qfwalk.algorithms.search.attempts import attempts_for, plan_of_attempts
from qfwalk.algorithms.search.floors import stated_floor
from qfwalk.blocks.amplification import Amplified
from qfwalk.blocks.program import Program
from qfwalk.blocks.walks.backtracking import PhaseZero, TreeSteps, TreeWalk, clause_oracle
from qfwalk.chains.backtracking import MOST_DEPTH, SOLUTION, Tree
from qfwalk.chains.formulas import Clause, Formula, FormulaTree, random_formula
from qfwalk.engines.interop.predicates import CircuitTree
from qfwalk.engines.sparse import SparseEngine
from qfwalk.engines.sparse.backtracking import distance_from_gates
from qfwalk.readers.cnf import read_formula
from qfwalk.support.data import Fact
from qfwalk.support.errors import QfwalkError
from qfwalk.support.options import InputFile, Whole
from qfwalk.support.progress import tracked
from qfwalk.support.wording import counted

_FINDING_ROOT_WEIGHT = 4
"""In units of the depth."""
_SOLUTIONS_RATIO = 8
"""Each circuit of an attempt is made for up to this many times the solutions of the one before."""
_LEAST_AMPLITUDE = 1 / 4
_DETECTING_ODDS = (3, 4, 6, 9, 14, 19, 29, 49, 99)
_HARDEST_RATIO = 4.26
_LARGE_TREE = 20_000
_MOST_SHOWN_LITERALS = 30


class BacktrackAnswer(Answer):
    found: Annotated[list[int] | None, Fact("found")]
    """A solution as signed literals; null if none was found, and with detect."""
    satisfiable: Annotated[bool, Fact("has a solution")]
    """Whether the run found, or detected, a solution."""
    success_probability: SuccessProbability
    """The chance that an attempt finds one; with detect, that a shot says there is one."""
    simulation: Annotated[str, Fact("what was run")]
    """Which parts ran as gates, and which on the sparse engine."""


class Backtrack(OnOwnInput):
    """Solve a CNF formula, or search any backtracking tree, in about √(nodes·depth) steps."""

    name = "backtrack"
    example = "configs/formula.cnf"
    answer = BacktrackAnswer
    argument = "FILE.cnf"
    given = unnamed = "a formula"

    method: Literal["find", "detect"] = "find"
    """Find a solution, or only say whether there is one, which takes fewer steps."""
    tree_size: Annotated[Whole, Field(ge=1)] | Literal["count", "sample", "full"] | None = None
    """A promised bound on the tree's nodes; or count them, sample them, or allow for the full
    binary tree. By default they are counted if that is quick, and otherwise sampled."""
    order: Literal["greedy", "file"] = "greedy"
    """The order of a formula's variables: one that completes clauses early, or 1, 2, 3, …"""
    variables: Whole | None = Field(default=None, ge=1, le=MOST_DEPTH)
    """With --accept or --reject in place of a formula: the number n of variables."""
    accept: InputFile = None
    """A circuit or OpenQASM file that recognises a solution. Its qubits are n values, n that say
    which are assigned, the answer, then scratch. By default every full assignment is accepted."""
    reject: InputFile = None
    """A circuit like that of --accept, which recognises an assignment that leads to no solution."""
    delta: Delta = 0.01

    def instance(self, source: Any, reading: Reading) -> Tree:
        self.refuse_reading(reading)
        has_circuit = self.accept is not None or self.reject is not None
        if source is not None and not has_circuit and self.variables is None:
            return self._tree_of(read_formula(source))
        if source is None and has_circuit and self.variables is not None:
            return CircuitTree(self.variables, self.accept, self.reject)
        raise QfwalkError(
            "Give a DIMACS CNF file, or else --variables N with --accept or --reject, but not both."
        )

    def name_of(self, instance: Tree, source: Any) -> str:
        return "your circuits" if source is None else super().name_of(instance, source)

    def source_of(self, instance: Tree) -> list[Clause] | None:
        return instance.source if isinstance(instance, FormulaTree) else None

    def _tree_of(self, formula: Formula) -> FormulaTree:
        if len(formula.constrained) > MOST_DEPTH:
            raise QfwalkError(
                f"This formula constrains {len(formula.constrained):,} variables, and the limit is "
                f"{MOST_DEPTH:,}. Simplify it with a SAT preprocessor, or use a smaller one."
            )
        order = formula.greedy_order() if self.order == "greedy" else formula.constrained
        return FormulaTree(formula, order)

    def plan(self, setting: Setting) -> Plan:
        tree = setting.instance
        size = tree_size(setting, self.tree_size)
        setting.record("depth", tree.depth, "computed")
        setting.shape = Shape(tree.survey.size if tree.survey.listing else None, None)
        if not self.tuned:
            setting.note("backtrack has only its own constants, whatever --parameters says.")
        if isinstance(tree, FormulaTree):
            steps, order = TreeSteps(tree, partial(clause_oracle, tree)), tree.order
        else:
            steps, order = TreeSteps(tree, tree.oracle), range(1, tree.depth + 1)
        if self.method == "detect":
            return self._detecting(setting, steps, size)
        instructions = (
            "Run the circuits in order, and then again, up to their number of runs. Keep a shot if "
            "every flag reads 0. In its node register, the bits below the highest 1 are the values "
            f"of the variables {', '.join(map(str, order)) or '(none)'}, from bit 0 up. Check that "
            "assignment classically, and stop at the first solution. If none turns up, there is "
            "none. No circuit depends on an earlier result."
        )
        return self._finding(setting, steps, size, instructions)

    def _finding(
        self, setting: Setting, steps: TreeSteps, size: TreeSize, instructions: str
    ) -> Plan:
        """With tips of the right weight, phase 0 leaves an amplitude of ¼ or more on them."""
        tree, most_solutions = steps.tree, (size.nodes + 1) // 2
        weight = setting.record("root_weight", _FINDING_ROOT_WEIGHT * tree.depth, "computed")
        powers = setting.record("powers", 4 + _root(20 + 4 * weight * (size.nodes - 1)), "computed")
        guesses = [_SOLUTIONS_RATIO]
        while guesses[-1] < most_solutions:
            guesses.append(_SOLUTIONS_RATIO * guesses[-1])
        walks = [TreeWalk(steps, weight, 1 / (tree.depth * guess)) for guess in guesses]
        attempt = [Program(Amplified(PhaseZero(walk, powers), 1), steps.nodes) for walk in walks]
        # The floor rests on one circuit, so only that one's rounding can lower it.
        count, floor = attempts_for(self, amplified(_LEAST_AMPLITUDE, 1) ** 2, 1)
        setting.record("attempts", count, "computed")

        def drive(runner: Runner) -> BacktrackAnswer:
            solutions = tree.listing.kinds == SOLUTION
            shots = (runner.find(each, solutions) for each in tracked(attempt * count, "Searching"))
            seen = (tree.listing.values(node) for node in shots if node is not None)
            values = next(filter(tree.confirms, seen), None)
            found = None if values is None else tree.literals(values)
            missed = 1.0
            for program in attempt:
                if len(solutions) > _LARGE_TREE and 1 - missed >= floor:
                    break  # the other circuits would take long to simulate, and add little
                missed *= max(1 - float(runner.outcome(program).probabilities @ solutions), 0)
            if found is None:
                missing = "Had there been one, the search would have missed it"
                summary = f"No solution was found. {size.guarantee(runner, missing, self.delta)}"
            else:
                shown = " ".join(map(str, found[:_MOST_SHOWN_LITERALS])) or "that sets nothing"
                more = " …" * (len(found) > _MOST_SHOWN_LITERALS)
                summary = f"Found the solution {shown}{more}, and confirmed it classically."
            return BacktrackAnswer(
                summary=summary,
                found=found,
                satisfiable=found is not None,
                success_probability=1 - missed,
                simulation=self._what_ran(runner, attempt[0], walks[0]),
            )

        titles = (f"for up to {counted(guess, 'solution')}" for guess in guesses)
        names = dict(zip(attempt, titles, strict=True))
        return plan_of_attempts(
            [attempt] * count, floor, drive, instructions, names=names, uses_answer=False
        )

    def _detecting(self, setting: Setting, steps: TreeSteps, size: TreeSize) -> Plan:
        """Montanaro's test: the phase reads 0 if there is a solution, and otherwise does not."""
        designs = []
        for odds in _DETECTING_ODDS:  # that one shot is right
            floor = stated_floor(self, odds / (odds + 1), 1)
            weight = odds * steps.tree.depth
            powers = _root((odds + 1) * (1 + weight * (size.nodes - 1)))
            if floor > 0.6:
                votes = majority_for(1 - floor, self.delta)
                designs.append((votes * (powers - 1), votes, weight, powers, floor))
        if not designs:
            raise QfwalkError("This error budget hides what detect looks for. Use a smaller one.")
        _, votes, weight, powers, floor = min(designs)
        setting.record("root_weight", weight, "computed")
        setting.record("powers", powers, "computed")
        walk = TreeWalk(steps, weight)
        program = Program(PhaseZero(walk, powers))

        def drive(runner: Runner) -> BacktrackAnswer:
            counts, shots = runner.take(program, votes)
            solvable, passing = 2 * int(counts.sum()) > shots, runner.outcome(program).success
            verb = "suggests" if runner.measures else "says"
            guarantee = size.guarantee(runner, "This test is wrong", self.delta)
            return BacktrackAnswer(
                summary=f"The phase read 0 in {int(counts.sum()):,} of {counted(shots, 'shot')}, "
                f"which {verb} that there is {'a' if solvable else 'no'} solution. "
                f"{guarantee}{' --method find names one.' * solvable}",
                found=None,
                satisfiable=solvable,
                success_probability=passing,
                simulation=self._what_ran(runner, program, walk),
            )

        instructions = f"Take {counted(votes, 'shot')}. If most read all 0, there is a solution."
        return Plan(
            Counter({program: votes}), drive, instructions, uses_answer=False, success_floor=floor
        )

    def _what_ran(self, runner: Runner, program: Program, walk: TreeWalk) -> str:
        if not isinstance(runner.engine, SparseEngine):
            return "Whole circuits, as gates."
        listing = walk.steps.tree.listing
        last = len(listing.kinds) - 1
        whole = (
            f"The circuits of {program.qubits(self.target):,} qubits ran on the sparse engine, as "
            f"reflections on the {counted(last + 1, 'listed node')} of the tree."
        )
        if find_spec("qblaze") is None:
            return f"{whole} No gates ran, since the gates engine is not installed."
        firsts = (int((listing.kinds == kind).argmax()) for kind in set(listing.kinds.tolist()))
        starts = sorted({0, last // 2, last, *firsts})
        if distance_from_gates(walk, starts, self.target) > 1e-6:
            raise QfwalkError("The walk's gates and its sparse rule differ. Please report this.")
        return f"{whole} Two steps ran as gates from {counted(len(starts), 'node')}, and agreed."

    def rivals(self, setting: Setting, plan: Plan) -> list[Rival]:
        return classical_rivals(setting.instance, setting.value("tree_size"))

    def remarks(self, setting: Setting, plan: Plan) -> list[str]:
        remarks = [
            "A query tests one partial assignment. Solvers that learn clauses (CDCL) or search "
            "locally are not counted, and often do far better than any rival here."
        ]
        if setting.value("tree_size_from") == "counted":
            remarks.append(
                "The classical count of the tree is not in the quantum cost, and would by itself "
                "have solved the problem."
            )
        return remarks

    def axis(self, setting: Setting) -> Axis | None:
        if not isinstance(setting.instance, FormulaTree):
            return None
        formulas = (random_formula(n, round(_HARDEST_RATIO * n), n) for n in range(10, 161, 30))
        points = [Point(f.variables, {"tree_size": None}, self._tree_of(f)) for f in formulas]
        remark = f"Each point is a random 3-SAT formula of {_HARDEST_RATIO} clauses a variable."
        return Axis("variables n", points, remark=remark)


def _root(number: int) -> int:
    """The square root, rounded up."""
    return math.isqrt(number - 1) + 1
