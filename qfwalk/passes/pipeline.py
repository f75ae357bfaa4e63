"""The passes, in their order."""

from dataclasses import dataclass, field
from functools import cached_property

from qfwalk.blocks import census
from qfwalk.blocks.base import Block, Named
from qfwalk.blocks.coined.unary import OneWalker
from qfwalk.blocks.program import Program
from qfwalk.blocks.rewritten import Rewritten
from qfwalk.passes import blockwise, pieces
from qfwalk.passes.cancelling import cancelled
from qfwalk.passes.cone import within_cone
from qfwalk.passes.pieces import Loop, Piece, Pieces
from qfwalk.passes.resynthesis import resynthesised
from qfwalk.passes.unseen import without_unseen
from qfwalk.support.progress import progress
from qfwalk.synthesis.gates import Gate, Qubits, Target

_GATES_A_CIRCUIT = 50_000
_GATES_A_PROCEDURE = 75_000
_MOST_ROUNDS_WITH_TOLERANCE = 10_000
_LEAST_SHARE_OPENED = 10
"""The passes are not started unless they would see one CX in so many."""
_LEAST_GAIN = 200
"""Gates lose the names that keep a file short and readable, so they must save one CX in so many."""


@dataclass(frozen=True, eq=False, repr=False)
class OptimizedProgram(Program):
    """The same registers, readout and flags. `body` still says what the circuit means."""

    original: Program = field(kw_only=True)
    target: Target = field(kw_only=True)
    allowance: int = field(kw_only=True)
    """How many gates the passes may look at."""

    @cached_property
    def block(self) -> Block:
        return Rewritten(self.original.block, self._smallest)

    def _smallest(self) -> Block:
        block = self.original.block
        if isinstance(self.readout, OneWalker):  # built within its light cone, and routed by coins
            return block
        block = blockwise.without_unseen(blockwise.cancelled(block), self.measured, self.target)
        return gate_by_gate(block, self.measured, self.allowance) if self.target == "cx" else block

    def registers(self, target: Target) -> dict[str, int]:
        # The rewritten gates are CX gates on Aer too, and need those gates' scratch qubits.
        return self.original.registers("cx" if self.target == "cx" else target)


def optimized(program: Program, target: Target, circuits: int = 1) -> Program:
    """The passes run only when the gates are wanted. A procedure's `circuits` share their time."""
    if isinstance(program, OptimizedProgram):
        return program
    allowance = min(_GATES_A_CIRCUIT, _GATES_A_PROCEDURE // circuits)
    return program.block.remembered(
        ("optimized", target, allowance),
        lambda: OptimizedProgram(
            program.body,
            program.readout,
            program.unread,
            original=program,
            target=target,
            allowance=allowance,
        ),
    )


def _written_out(gates: list[Gate]) -> list[Gate]:
    if any(gate.name == "sign" for gate in gates):
        gates = cancelled(gates)
    return cancelled(pieces.plain(gates))


def _polished(gates: list[Gate]) -> list[Gate]:
    return resynthesised(_written_out(gates))


def _long_loops_shut(circuit: Pieces, runs: int = 1) -> Pieces:
    """They are only cancelled, since the other passes' tolerances would add up in them."""

    def each(piece: Piece) -> Piece:
        if not isinstance(piece, Loop):
            return piece
        if runs * piece.times > _MOST_ROUNDS_WITH_TOLERANCE:
            return pieces.folded(pieces.mapped([piece], _written_out))
        return Loop(_long_loops_shut(piece.body, runs * piece.times), piece.times)

    return list(map(each, circuit))


def gate_by_gate(block: Block, measured: Qubits, allowance: int) -> Block:
    """The block itself, unless enough is gained."""
    before = census.cx_gates(block)
    circuit = pieces.unfolded(block, allowance)
    if pieces.cost(circuit) * _LEAST_SHARE_OPENED < before:
        return block
    with progress("Optimizing", 3) as advance:
        circuit = within_cone(pieces.mapped(_long_loops_shut(circuit), cancelled), allowance)
        advance(1)
        circuit = without_unseen(circuit, measured)
        advance(1)
        rewritten = pieces.folded(pieces.mapped(circuit, _polished))
    saved = before - census.cx_gates(rewritten)
    return Named("optimized", rewritten) if saved * _LEAST_GAIN >= max(before, 1) else block
