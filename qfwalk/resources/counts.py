"""Qubits, steps, queries and gates, counted from the block tree."""

from collections import Counter
from typing import Any

from qfwalk.blocks import census
from qfwalk.blocks.program import Program
from qfwalk.synthesis.gates import Target


def _queries(counted: Counter[str]) -> dict[str, int]:
    return {"setup": 0, "update": 0, "check": 0} | dict(counted)


def of_circuit(program: Program, target: Target) -> dict[str, Any]:
    """What can be had with no synthesis."""
    return {
        "qubits": program.qubits(target),
        "walk_steps": census.walk_steps(program.block),
        "queries": _queries(census.queries(program.block)),
    }


def gates(program: Program, target: Target, measure: bool = True) -> dict[str, int]:
    counted = census.gate_counts(program.block, target)
    counted["measure"] += len(program.measured) * measure
    return dict(sorted((+counted).items()))


def of_procedure(circuits: Counter[Program]) -> dict[str, Any]:
    queries: Counter[str] = Counter()
    for program, runs in circuits.items():
        for name, calls in census.queries(program.block).items():
            queries[name] += runs * calls
    return {
        "circuits": circuits.total(),
        "walk_steps": queries["update"] // 2,
        "queries": _queries(queries),
    }


def largest(circuits: Counter[Program]) -> Program:
    return max(circuits, key=lambda program: census.queries(program.block).total())


def breakdown(program: Program, target: Target) -> dict[str, dict[str, int]]:
    owners: dict[str, dict[str, int]] = {}
    for (owner, gate), number in sorted((+census.gates_by_owner(program.block, target)).items()):
        owners.setdefault(owner, {})[gate] = number
    return owners
