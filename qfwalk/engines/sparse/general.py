"""The general path: any tree of blocks, one block after another, on an `ArcState`.

It knows a coin, a shift, a Check and a Setup by their meaning, opens every other block into its
parts, and runs the leaves as gates. So a new block needs no code here, unless its leaves act on the
coin register or are too wide to run: then register what it means with `apply`.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import singledispatch
from itertools import groupby

import numpy as np

from qfwalk.blocks import census
from qfwalk.blocks.base import Block, Encoding, GateByGate, Inverse, InverseLeaf, Leaf, Repeat
from qfwalk.blocks.composed import JointReadout
from qfwalk.blocks.nodes import Nodes
from qfwalk.blocks.oracles import Sign
from qfwalk.blocks.primitives import Primitive, Reflection, Rotation
from qfwalk.blocks.program import Program
from qfwalk.blocks.setup import Setup
from qfwalk.blocks.unrolling import leaves
from qfwalk.blocks.walks.base import Coin, Shift, Walk
from qfwalk.engines.base import Outcome
from qfwalk.engines.sparse.arcs import ArcState, NeedsGates
from qfwalk.engines.sparse.operators import CURE
from qfwalk.engines.sparse.tensor import require_room
from qfwalk.engines.sparse.walks import NoShortcut
from qfwalk.support.errors import QfwalkError
from qfwalk.support.progress import progress
from qfwalk.synthesis.gates import Controls, Gate, inverted, ry, zeros

_MOST_OPERATIONS = 10**8
_SCRATCH = ("work", "hold")
_MINUS = [Gate("gphase", (), math.pi)]
Piece = tuple[Controls, list[Gate]]


@singledispatch
def apply(block: Block, state: ArcState) -> None:
    """Change the state as the block does. Only blocks with a rule here are not opened."""
    raise NoShortcut


def _has_rule(block: Block) -> bool:
    if isinstance(block, Inverse):
        return isinstance(block.original, Coin | Setup)
    return apply.dispatch(type(block)) is not apply.dispatch(Block)


@apply.register
def _coin(block: Coin, state: ArcState, times: int = 1) -> None:
    if block.controls:
        raise NeedsGates("it controls a coin that its inverse does not follow")
    state.turn_coin(block.walk, times)


@apply.register
def _shift(block: Shift, state: ArcState) -> None:
    state.shift(block.walk, block.controls)


@apply.register
def _sign(block: Sign, state: ArcState) -> None:
    _settle(state)
    signs = block.check.sign.remembered("signs", lambda: 1.0 - 2 * block.check.mask)
    state.scale_nodes(signs, block.controls)


@apply.register
def _setup(block: Setup, state: ArcState) -> None:
    if state.undone is block:
        state.undone = None
    elif not state.placed:
        state.place(block.vector())
    else:
        _settle(state)
        _run_as_one(block, state)


@apply.register
def _inverse(block: Inverse, state: ArcState) -> None:
    if isinstance(block.original, Coin):
        _coin(block.original, state, -1)
    elif isinstance(block.original, Setup):
        _settle(state)
        state.require_node()
        if state.coins:
            raise NeedsGates("it undoes a Setup between V and V†")
        state.undone = block.original


def _settle(state: ArcState) -> None:
    """Run the gates of a Setup† that no Setup has followed."""
    setup, state.undone = state.undone, None
    if setup is not None:
        _run_as_one(setup.circuit.inverse, state)


def _run_as_one(block: Block, state: ArcState) -> None:
    state.run([gate for leaf in leaves(block) for gate in leaf.gates("aer")])


@apply.register
def _leaf(block: Leaf, state: ArcState) -> None:
    for controls, gates in _pieces(block):
        if state.undone and any(q in state.node_qubits for gate in gates for q in gate.qubits):
            _settle(state)
        state.run(gates, controls)
    for qubit in [qubit for qubit in state.tensor.qubits if qubit.register in _SCRATCH]:
        if not state.tensor.where(((qubit, 1),)).any():
            state.tensor.project([qubit])


def _runs_as_gates(leaf: Leaf) -> bool:
    return apply.dispatch(type(leaf)) is _leaf


def _pieces(leaf: Leaf) -> list[Piece]:
    """A leaf's gates with their controls kept apart, since those may ask about the coin."""
    return leaf.remembered("pieces", lambda: _split(leaf))


def _split(leaf: Leaf) -> list[Piece]:
    if isinstance(leaf, InverseLeaf):
        return [(controls, inverted(gates)) for controls, gates in _pieces(leaf.original)[::-1]]
    if isinstance(leaf, GateByGate):
        return [(leaf.controls + controls, gates) for controls, gates in _pieces(leaf.original)]
    if isinstance(leaf, Reflection):
        return [(leaf.controls, _MINUS), (leaf.controls + zeros(leaf.qubits), _MINUS)]
    if isinstance(leaf, Rotation):
        base = leaf.otherwise or 0.0
        return [((), [ry(base, leaf.qubit)]), (leaf.condition, [ry(leaf.angle - base, leaf.qubit)])]
    if isinstance(leaf, Primitive):
        return [(leaf.controls, replace(leaf, controls=()).gates("aer"))]
    return [((), leaf.gates("aer"))]


def _operations(block: Block) -> Iterator[Block]:
    """The blocks that have a rule, in the order in which they run."""
    if _has_rule(block):
        yield block
    elif isinstance(block, Repeat):
        for _ in range(block.times if _count(block.body) else 0):
            yield from _operations(block.body)
    else:
        for part in block.parts:
            yield from _operations(part)


def _count(block: Block) -> int:
    def count() -> int:
        return sum(times * _count(part) for part, times in census.weighted_parts(block))

    return 1 if _has_rule(block) else block.remembered("operations", count)


def _distinct(block: Block, seen: dict[Block, None]) -> dict[Block, None]:
    if block not in seen:
        seen[block] = None
        if isinstance(block, Inverse):
            _distinct(block.original, seen)
        elif not _has_rule(block):
            for part, _ in census.weighted_parts(block):
                _distinct(part, seen)
    return seen


def final_state(block: Block, nodes: Nodes | None = None) -> ArcState:
    """The block on zeros."""
    if (total := _count(block)) > _MOST_OPERATIONS:
        raise QfwalkError(f"This circuit has {total:,} blocks to simulate one by one. {CURE}")
    blocks = _distinct(block, {})
    walks = [each.walk for each in blocks if isinstance(each, Coin | Shift)]
    users: list[Walk | Setup] = [*walks, *(each for each in blocks if isinstance(each, Setup))]
    known = [each.nodes for each in users] + [b.check.nodes for b in blocks if isinstance(b, Sign)]
    state = ArcState(nodes or next(iter(known), None) or Nodes(1), walks)
    as_gates = (each for each in blocks if isinstance(each, Leaf) and _runs_as_gates(each))
    changed = {
        q for leaf in as_gates for _, gates in _pieces(leaf) for g in gates for q in g.qubits
    }
    small = changed.difference(state.node_qubits, state.coin_qubits)
    require_room(sum(qubit.register not in _SCRATCH for qubit in small), 8 * state.size)
    with progress("Walking", total) as advance:
        for operation in _operations(block):
            apply(operation, state)
            advance(1)
    return state


def run(program: Program) -> Outcome:
    readout = program.readout
    read = readout.nodes if isinstance(readout, JointReadout) else readout
    state = final_state(program.body, read if isinstance(read, Nodes) else None)
    state.project(program.flags)
    if not set(readout.qubits).isdisjoint(state.coin_qubits):
        raise NeedsGates("it measures the coin register")
    small = [qubit for qubit in readout.qubits if qubit not in state.node_qubits]
    if len(small) == len(readout.qubits):
        return Outcome((np.abs(state.tensor.by_value(small)) ** 2).sum(axis=(0, 2)))
    _settle(state)
    state.require_node()
    values, nodes = state.tensor.by_value(small), state.node_of_site % state.nodes.size
    chances = (np.abs(values) ** 2).sum(axis=0)
    probabilities = np.concatenate([np.bincount(nodes, row) for row in chances])
    alone = not program.unread and program.body.system == readout.qubits
    if alone and values.size == readout.size:
        return Outcome(probabilities, values.ravel())
    return Outcome(probabilities)


def prepared(block: Encoding) -> np.ndarray:
    """The block on zeros as the closed forms hold it: flags at 0, and an axis a register."""
    state = final_state(block)
    if not set(block.system).isdisjoint(state.coin_qubits):
        raise NoShortcut
    state.project(block.flags)
    if state.undone or not state.placed or not state.is_flat():
        raise NoShortcut
    others = [qubit for qubit in block.system if qubit not in state.node_qubits]
    registers = [list(group) for _, group in groupby(others, key=lambda qubit: qubit.register)]
    values = state.tensor.by_value([qubit for group in registers[::-1] for qubit in group])
    if len(values) > 1 or state.size > state.nodes.size:
        raise NoShortcut
    return values.reshape(*(2 ** len(group) for group in registers), -1)
