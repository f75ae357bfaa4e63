"""The tables of docs/benchmarks/backtracking.md. Run: python benchmarks/backtracking.py"""

import math
import time

from timing import header, row

import qfwalk
from qfwalk.chains.formulas import FormulaTree, random_formula
from qfwalk.support.wording import about


def clauses(variables: int, seed: int) -> tuple[tuple[int, ...], ...]:
    return random_formula(variables, 91 if variables == 20 else 43 * variables // 10, seed).clauses


def solving() -> None:
    header(["Variables", "Seed", "Nodes", "Solution", "Steps spent", "Seconds"])
    for variables, seed in [(20, 0), (20, 1), (20, 2), (20, 3), (30, 0), (30, 1), (40, 1)]:
        began = time.perf_counter()
        result = qfwalk.backtrack(clauses(variables, seed)).run(engine="sparse", seed=0)
        cells = result.chain.nodes, "yes" if result.satisfiable else "no", result.spent.walk_steps
        row(variables, seed, *cells, time.perf_counter() - began)


def growth() -> None:
    over_root = [f"{what} / √(Tn)" for what in ("Circuit", "Find", "Detect")]
    header(["n", "T", *over_root, "Qubits", "Toffolis a step", "Queries", "DPLL", "Seconds"])
    for variables in (20, 50, 100, 200):
        began = time.perf_counter()
        find = qfwalk.backtrack(clauses(variables, 1), target="toffoli").estimate()
        seconds = time.perf_counter() - began
        detect = qfwalk.backtrack(clauses(variables, 1), method="detect").estimate()
        nodes, steps = find.parameters["tree_size"], find.resources.walk_steps
        root = math.sqrt(nodes * find.parameters["depth"])
        ratios = (each / root for each in (steps, find.total.walk_steps, detect.total.walk_steps))
        circuit = find.resources.qubits, find.logical.toffoli // steps
        contest = about(find.advantage.quantum), about(find.advantage.classical)
        row(variables, about(nodes), *ratios, *circuit, *contest, seconds)


def sampling() -> None:
    header(["Variables", "Formulas", "Least estimate / count", "Greatest"])
    for variables in (50, 55):
        ratios = []
        for seed in range(8):
            formula = random_formula(variables, 43 * variables // 10, seed)
            tree = FormulaTree(formula, formula.greedy_order())
            ratios.append(tree.surveyed(0).size / len(tree.listing.kinds))
        row(variables, len(ratios), min(ratios), max(ratios))


if __name__ == "__main__":
    solving()
    growth()
    sampling()
