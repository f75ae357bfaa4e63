"""The fault-tolerant cost of a circuit, under one error budget."""

import math
from dataclasses import dataclass

from qfwalk.blocks import census
from qfwalk.blocks.program import Program
from qfwalk.support.data import Data
from qfwalk.synthesis.clifford_t import rotations_in, t_count, t_per_rotation


@dataclass(frozen=True)
class Budget:
    """An error in the result, a third each for truncation, tables and rotations."""

    total: float
    amplitude: float

    @property
    def circuit_share(self) -> float:
        """A third, as an error in the circuit. Post-selection divides that by the amplitude."""
        return self.total / 3 * self.amplitude

    def missing_bits(self, error: float) -> int:
        """How often a rounding error must be halved to fit its third; negative if it has room."""
        return math.ceil(math.log2(error) - math.log2(self.circuit_share))

    def rotation_bits(self, rotations: int) -> float:
        """log₂ of one over the error allowed to each rotation."""
        return math.log2(max(rotations, 1)) - math.log2(self.circuit_share)


class ErrorBudget(Data):
    total: float
    """The error allowed in the result."""
    truncation: float
    """The share of series that are cut short."""
    table_precision: float
    """The share of rounded angles."""
    rotation_synthesis: float
    """The share of rotations made from T gates."""


class Logical(Data):
    qubits: int
    """Before error correction."""
    toffoli: int
    """Toffoli gates."""
    rotations: int
    """Those that must be made from T gates."""
    t_per_rotation: int
    """The typical length of one, at its share of the error."""
    t: int
    """All T gates, with four for a Toffoli."""
    depth_upper_bound: int
    """Layers, if no two blocks overlap and a rotation is one layer."""
    error_budget: ErrorBudget
    """How the error is split."""


def logical_cost(program: Program, budget: Budget) -> Logical:
    gates = census.gate_counts(program.block, "toffoli")
    each, third = t_per_rotation(budget.rotation_bits(rotations_in(gates))), budget.total / 3
    return Logical(
        qubits=program.qubits("toffoli"),
        toffoli=gates["ccx"],
        rotations=rotations_in(gates),
        t_per_rotation=each,
        t=t_count(gates, each),
        depth_upper_bound=census.depth_bound(program.block, "toffoli"),
        error_budget=ErrorBudget(
            total=budget.total, truncation=third, table_precision=third, rotation_synthesis=third
        ),
    )
