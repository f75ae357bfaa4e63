"""Qubits, steps, queries and gates, counted from the block tree."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction

from qfwalk.blocks import census
from qfwalk.blocks.program import Program
from qfwalk.support.data import Data
from qfwalk.synthesis.gates import Target

Runs = Mapping[Program, int] | Mapping[Program, float]
"""How often each circuit runs: at worst, or on average."""


class Queries(Data):
    setup: int = 0
    """Preparations of the start."""
    update: int = 0
    """Calls of the coin V or its inverse: two a walk step."""
    check: int = 0
    """Tests of whether a node is marked."""
    value: int | None = None
    """Reads of an application's input."""


class CircuitCost(Data):
    qubits: int
    """With scratch qubits."""
    walk_steps: int
    """Controlled or not."""
    queries: Queries
    """The calls of each oracle."""
    gates: dict[str, int] | None = None
    """By name. `run` leaves them out."""


class ProcedureCost(Data):
    circuits: int
    """Runs of a circuit, one for each shot."""
    walk_steps: int
    """In all those runs."""
    queries: Queries
    """Likewise."""


def of_circuit(
    program: Program, target: Target, gates: dict[str, int] | None = None
) -> CircuitCost:
    """What can be had with no synthesis, and the `gates` if the caller has counted them."""
    return CircuitCost(
        qubits=program.qubits(target),
        walk_steps=census.walk_steps(program.block),
        queries=Queries(**census.queries(program.block)),
        gates=gates,
    )


def gates(program: Program, target: Target, measure: bool = True) -> dict[str, int]:
    counted = census.gate_counts(program.block, target)
    counted["measure"] += len(program.measured) * measure
    return dict(sorted((+counted).items()))


def of_procedure(circuits: Runs, confirmations: int = 0) -> ProcedureCost:
    """Means are rounded up. `confirmations` are Checks of measured nodes, outside any circuit."""
    queries: dict[str, Fraction] = {"update": Fraction(), "check": Fraction(confirmations)}
    for program, runs in circuits.items():
        for name, calls in census.queries(program.block).items():
            queries[name] = queries.get(name, 0) + Fraction(runs) * calls
    return ProcedureCost(
        circuits=_rounded_up(sum(map(Fraction, circuits.values()), Fraction())),
        walk_steps=_rounded_up(queries["update"] / 2),
        queries=Queries(**{name: _rounded_up(calls) for name, calls in queries.items()}),
    )


def _rounded_up(count: Fraction) -> int:
    return -(-count // 1)


def largest(circuits: Counter[Program]) -> Program:
    return max(circuits, key=lambda program: census.queries(program.block).total())


def breakdown(program: Program, target: Target) -> dict[str, dict[str, int]]:
    owners: dict[str, dict[str, int]] = {}
    for (owner, gate), number in sorted((+census.gates_by_owner(program.block, target)).items()):
        owners.setdefault(owner, {})[gate] = number
    return owners
