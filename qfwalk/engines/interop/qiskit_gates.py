"""Blocks as Qiskit gates, whose `control` and `inverse` follow the block's structure.

Qiskit may put a gate anywhere, so a controlled gate here is exactly the controlled base gate, on
every input and with no further qubit. Many-control gates borrow idle qubits in whatever state they
are, in place of the clean scratch that our own circuits use.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any

from qiskit.circuit import CircuitInstruction, ControlledGate, QuantumCircuit
from qiskit.circuit import Gate as QiskitGate
from qiskit.circuit.library import MCPhaseGate
from qiskit.synthesis import synth_mcx_1_dirty_kg24, synth_mcx_n_dirty_i15, synth_mcx_noaux_v24

from qfwalk.blocks import census
from qfwalk.blocks.base import Block, Conjugate, GateByGate, InverseLeaf, Leaf, Repeat
from qfwalk.blocks.composed import Bracketed
from qfwalk.blocks.primitives import Primitive, Rotation
from qfwalk.engines.lowering import operation_of
from qfwalk.support.errors import QfwalkError
from qfwalk.support.memory import require_memory
from qfwalk.synthesis.conditioning import cancelling, gate_by_gate
from qfwalk.synthesis.gates import Gate, Qubit, Qubits, around, finish, inverted, on, register, ry

_BYTES_PER_GATE = 1000
_MOST_DEARER = 1.25
_MOST_EXTRA_CX = 20


def _plain_gates(leaf: Leaf) -> list[Gate]:
    """The leaf with its many-control gates whole, which needs no scratch, unless that is dear."""

    def choose() -> list[Gate]:
        if isinstance(leaf, InverseLeaf):
            return inverted(_plain_gates(leaf.original))
        if isinstance(leaf, GateByGate):
            return gate_by_gate(_plain_gates(leaf.original), leaf.controls, "aer", "cx")
        if isinstance(leaf, Primitive | Rotation):
            whole = leaf.synthesise("aer")
            if (
                sum(map(_borrowing_cx, whole))
                <= _MOST_DEARER * census.cx_gates(leaf) + _MOST_EXTRA_CX
            ):
                return whole
        return leaf.synthesise("cx")

    return leaf.remembered("plain", choose)


def _borrowing_cx(gate: Gate) -> float:
    """About what a gate of the Aer form costs where there are idle qubits to borrow."""
    if gate.name == "multiplexer":
        return math.inf
    flips = 2 if gate.name in ("mcry", "mcphase") else 1
    return flips * max(8 * (len(gate.qubits) - 1) - 6, 0)


def registers_of(block: Block) -> dict[str, int]:
    """The size of each register that the block's gate touches."""

    def measure() -> dict[str, int]:
        if isinstance(block, Leaf):
            return census.sizes_of(qubit for gate in _plain_gates(block) for qubit in gate.qubits)
        parts = census.weighted_parts(block)
        return census.widest(pair for part, _ in parts for pair in registers_of(part).items())

    return block.remembered("gate registers", measure)


def _leaves(block: Block, controlled: bool) -> Iterator[tuple[Leaf, bool]]:
    """Each leaf in order, and whether it needs the control."""
    if isinstance(block, Leaf):
        yield block, controlled
    elif isinstance(block, Repeat):
        for _ in range(block.times):
            yield from _leaves(block.body, controlled)
    else:
        free = {0, 2} if isinstance(block, Conjugate) else set()
        if isinstance(block, Bracketed):
            free = cancelling(block.parts, [part.inverse for part in block.parts])
        for place, part in enumerate(block.parts):
            yield from _leaves(part, controlled and place not in free)


def _size(block: Block) -> int:
    if isinstance(block, Leaf):
        return len(_plain_gates(block)) + 1
    parts = census.weighted_parts(block)
    return block.remembered("gate size", lambda: 1 + sum(n * _size(part) for part, n in parts))


@cache
def _borrowing_flip(controls: int, idle: int) -> QuantumCircuit:
    """X on the qubit after the controls. Any qubits after that are left as they were found."""
    if idle >= controls - 2 or controls == 3:
        return synth_mcx_n_dirty_i15(controls)
    return synth_mcx_1_dirty_kg24(controls) if idle else synth_mcx_noaux_v24(controls)


def _as_flips(gate: Gate) -> list[Gate]:
    flip, last = on("mcx", *gate.qubits), gate.qubits[-1]
    if gate.name == "mcz":
        return around([on("h", last)], [flip])
    if gate.name == "mcry":
        return [ry(gate.angle / 2, last), flip, ry(-gate.angle / 2, last), flip]
    return [gate]


def _circuit_of(gates: list[Gate], qubits: Qubits) -> QuantumCircuit:
    circuit = QuantumCircuit(len(qubits))
    wires = dict(zip(qubits, circuit.qubits, strict=True))
    circuit.global_phase = sum(gate.angle for gate in gates if not gate.qubits)
    for gate in (piece for each in gates if each.qubits for piece in _as_flips(each)):
        used = [wires[qubit] for qubit in gate.qubits]
        if gate.name == "mcphase" and len(used) > 1:
            circuit.append(MCPhaseGate(gate.angle, len(used) - 1), used)
        elif gate.name == "mcx" and len(used) > 3:
            idle = [wire for wire in circuit.qubits if wire not in used]
            flip = _borrowing_flip(len(used) - 1, len(idle))
            circuit.compose(flip, (used + idle)[: flip.num_qubits], inplace=True)
        else:
            name = {"mcphase": "u1", "mcx": "c" * (len(used) - 1) + "x"}.get(gate.name, gate.name)
            circuit._append(CircuitInstruction(operation_of(gate._replace(name=name)), used))
    return circuit


def _definition(block: Block, qubits: Qubits, controls: int) -> QuantumCircuit:
    cure = "Use a lower power, and repeat the gate in your circuit."
    require_memory(_BYTES_PER_GATE * _size(block), "Unrolling this gate", cure)
    switches = register("gate_control", controls)

    @cache
    def piece(leaf: Leaf, controlled: bool) -> QuantumCircuit:
        gates = _plain_gates(leaf)
        if controlled:
            gates = gate_by_gate(gates, tuple((qubit, 1) for qubit in switches), "aer", "cx")
        return _circuit_of(finish(gates, "cx"), switches + qubits)

    circuit = QuantumCircuit(controls + len(qubits))
    for leaf, controlled in _leaves(block, controls > 0):
        circuit.compose(piece(leaf, controlled), inplace=True, copy=False)
    return circuit


def _control_state(state: int | str | None, controls: int) -> int:
    if controls < 0:
        raise QfwalkError(f"A gate cannot have {controls} controls. Give 0 or more.")
    if isinstance(state, str) and len(state) == controls and set(state) <= {"0", "1"}:
        return int(f"0{state}", 2)
    if isinstance(state, str) or (state is not None and state not in range(2**controls)):
        raise QfwalkError(
            f"The control state {state!r} does not fit {controls} control(s). "
            f"Give a number below {2**controls}, or that many bits."
        )
    return 2**controls - 1 if state is None else int(state)


class _FromBlock:
    """A block's gate under some controls, or none. Its inverse, powers and controls are so too."""

    def _parts(self) -> tuple["BlockGate", int, int]:
        """The base gate, the number of controls, and their state."""
        raise NotImplementedError

    def inverse(self, annotated: bool = False) -> QiskitGate:
        return self.power(-1)

    def power(self, exponent: float, annotated: bool = False) -> QiskitGate:
        if not math.isfinite(exponent) or exponent != int(exponent):
            raise QfwalkError(f"A block has no power {exponent}. Give a whole number.")
        base, controls, state = self._parts()
        block, name, times = base.block, base.name, abs(int(exponent))
        if exponent < 0:
            block = block.inverse
            name = name.removesuffix("_dg") if name.endswith("_dg") else f"{name}_dg"
        if times != 1:
            block, name = Repeat(block, times), f"{name}_x{times}"
        return BlockGate(block, base.registers, name).control(controls, None, state)

    repeat = power

    def control(
        self,
        num_ctrl_qubits: int = 1,
        label: str | None = None,
        ctrl_state: int | str | None = None,
        annotated: bool | None = None,
    ) -> QiskitGate:
        """The new controls come first.

        The result is never annotated, since the transpiler would then control every gate.
        """
        base, controls, state = self._parts()
        state = _control_state(ctrl_state, num_ctrl_qubits) | state << num_ctrl_qubits
        controls += num_ctrl_qubits
        return ControlledBlockGate(base, controls, state, label) if controls else base.copy()

    def __copy__(self) -> Any:
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__)
        return twin

    def __reduce__(self: Any) -> tuple[Any, ...]:
        """A block cannot be pickled, so another process gets the definition alone."""
        return _plain_gate, (self.name, self.definition, self.label)


def _plain_gate(name: str, definition: QuantumCircuit, label: str | None) -> QiskitGate:
    gate = QiskitGate(name, definition.num_qubits, [], label)
    gate.definition = definition
    return gate


class BlockGate(_FromBlock, QiskitGate):
    """`registers` names its qubits in order, each register from its least significant bit."""

    def __init__(self, block: Block, registers: dict[str, int], name: str) -> None:
        super().__init__(name, sum(registers.values()), [])
        self.block, self.registers = block, registers

    def definition_under(self, controls: int) -> QuantumCircuit:
        qubits = tuple(Qubit(name, k) for name, size in self.registers.items() for k in range(size))
        return _definition(self.block, qubits, controls)

    def _define(self) -> None:
        self.definition = self.definition_under(0)

    def _parts(self) -> tuple["BlockGate", int, int]:
        return self, 0, 0


class ControlledBlockGate(_FromBlock, ControlledGate):
    def __init__(self, base: BlockGate, controls: int, state: int, label: str | None) -> None:
        name, width = f"c{controls}_{base.name}", controls + base.num_qubits
        super().__init__(name, width, [], label, controls, None, state, base)
        self.definition = base.definition_under(controls)  # QPY does not wait for a lazy one

    def _parts(self) -> tuple[BlockGate, int, int]:
        return self.base_gate, self.num_ctrl_qubits, self.ctrl_state
