"""Walks on cycles, paths, tori and grids: a counter for each axis, and a coin that picks one."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from qfwalk.blocks.base import Block, Circuit, Conjugate, Named, Series, series
from qfwalk.blocks.nodes import GradedNodes, Nodes
from qfwalk.blocks.primitives import HOLD, Involution, Rotation, each, fixed, synthesised
from qfwalk.blocks.uniform import uniform
from qfwalk.blocks.walks.base import LeafWalk
from qfwalk.chains.chain import Chain
from qfwalk.chains.families import Grid, Path, Torus
from qfwalk.synthesis import arithmetic, controlled
from qfwalk.synthesis.bits import set_bits
from qfwalk.synthesis.exchanges import exchange_values
from qfwalk.synthesis.gates import (
    Gate,
    Qubit,
    Qubits,
    Target,
    around,
    bits_for,
    equals,
    on,
    register,
    toggle,
    work,
)
from qfwalk.synthesis.multiplexers import fitted_turn
from qfwalk.synthesis.ranges import stepped_state
from qfwalk.synthesis.state_trees import FittedTree
from qfwalk.synthesis.uniform import uniform_state


class LatticeNodes(Nodes):
    """A field of bits for each side. Where no code table is printed, the end packs the fields."""

    def __init__(self, sides: tuple[int, ...], packs: bool) -> None:
        super().__init__(math.prod(sides), sum(map(bits_for, sides)))
        self.fields: list[tuple[Qubits, int]] = []
        """The qubits and the length of each axis, from the last axis to the first."""
        for side in reversed(sides):
            used = sum(len(qubits) for qubits, _ in self.fields)
            self.fields.append((self.qubits[used : used + bits_for(side)], side))
        self._gapped = [field for field in self.fields[:-1] if field[1].bit_count() > 1]
        self.packs = packs and bool(self._gapped)

    def code(self, node: int) -> int:
        code = 0
        for qubits, side in self.fields[:-1]:
            node, place = divmod(node, side)
            code |= place << qubits[0].offset
        return code | node << self.fields[-1][0][0].offset

    @property
    def finish(self) -> Block:
        if not self.packs:
            return Series()
        packings = [
            synthesised(arithmetic.pack_digits, self.qubits[low[0].offset :], len(low), side, HOLD)
            for low, side in reversed(self._gapped)
        ]
        return Named("to_label", Series(packings))

    def decode(self, codes: np.ndarray) -> np.ndarray:
        return np.where(codes < self.size, codes, -1) if self.packs else super().decode(codes)

    def equal_state(self) -> Block:
        return Series([fixed(uniform_state(*field)) for field in self.fields])

    def stationary_state(self) -> Block:
        return self.equal_state()


class GridNodes(LatticeNodes, GradedNodes):
    """A node's degree is two an axis, less one for each wall that it stands at."""

    def walls(self, target: Target) -> tuple[Qubits, list[Gate]]:
        """A scratch qubit for each axis, and gates that flip it at either end of that axis."""
        widest = max(len(qubits) for qubits, _ in self.fields) + bits_for(len(self.fields)) + 2
        flags = work(len(self.fields), controlled.work_needed(widest, target))
        return flags, [
            gate
            for flag, (qubits, side) in zip(flags, self.fields, strict=True)
            for end in (0, side - 1)
            for gate in controlled.flip(equals(qubits, end), flag, target)
        ]

    def wall_patterns(self) -> tuple[np.ndarray, np.ndarray]:
        """The values of `walls` that occur, and for each a row of the edges along each axis."""
        patterns = np.arange(2 ** len(self.fields))
        edges = 2 - (patterns[:, None] >> np.arange(len(self.fields)) & 1)
        occurs = (edges <= [min(side - 1, 2) for _, side in self.fields]).all(axis=1)
        return patterns[occurs], edges[occurs]

    def by_degree(self, qubit: Qubit, angle: Callable[[int], float]) -> Block:
        def build(target: Target) -> list[Gate]:
            (flags, find), (patterns, edges) = self.walls(target), self.wall_patterns()
            angles = np.array([*map(angle, edges.sum(axis=1))])
            return around(find, fitted_turn(flags, qubit, patterns, angles, target))

        return Circuit(build)

    def stationary_state(self) -> Block:
        """Draw the walls that the node stands at, then its place along each axis."""

        def build(target: Target) -> list[Gate]:
            (flags, forget), (patterns, edges) = self.walls(target), self.wall_patterns()
            at_wall = np.array([2 / side for _, side in self.fields])
            shares = np.where(edges == 1, at_wall, 1 - at_wall).prod(axis=1) * edges.sum(axis=1)
            gates = FittedTree((), flags, 0 * patterns, patterns, np.sqrt(shares)).gates(target)
            for flag, (qubits, side) in zip(flags, self.fields, strict=True):
                if side > 2:
                    inside = [(0, 0), (1, 1), (side - 1, 0)]
                    gates += stepped_state(qubits, inside, ((flag, 0),), target)
                *lower, top = (qubits[bit] for bit in set_bits(side - 1))
                gates += controlled.rotation(((flag, 1),), top, math.pi / 2, target)
                for qubit in lower:
                    gates += controlled.flip(((flag, 1), (top, 1)), qubit, target)
            return gates + forget

        return Circuit(build)


class _PathNodes(GridNodes):
    def stationary_state(self) -> Block:
        degrees = [(0, 1), (1, 2), (self.size - 1, 1), (self.size, 0)]
        return synthesised(stepped_state, self.qubits, degrees, ())


def _ring_shift(position: Qubits, backward: Qubit, length: int | None) -> Block:
    """(x, forward) ↔ (x + 1, backward). Going back is going forward on the complement."""

    def build(control: Qubit | None, target: Target) -> list[Gate]:
        mirror = [on("cx", backward, qubit) for qubit in position]
        turn = toggle(control, backward)
        return [*mirror, *arithmetic.increment(position, target, control), *mirror, turn]

    full = 2 ** len(position)
    if length is None or length == full:
        return Involution((), build)
    # Renaming (0, backward) to (length, backward) closes the ring early.
    close = synthesised(exchange_values, (*position, backward), full, full + length)
    return Conjugate(close, Involution((), build))


def lattice_shift(fields: Iterable[tuple[Qubits, int]], coin: Qubits, periodic: bool) -> Block:
    """Reverses each arc. Coin qubit 0 says backward, and the others say which field moves."""
    rings = (_ring_shift(qubits, coin[0], side if periodic else None) for qubits, side in fields)
    return Series([ring.controlled(equals(coin[1:], k)) for k, ring in enumerate(rings)])


class _LatticeWalk(LeafWalk):
    """The coin holds a direction, and the axis counted from the last."""

    encoding = "index"

    def __init__(self, chain: Chain, nodes: LatticeNodes, periodic: bool) -> None:
        self.chain, self.nodes, self._fields, self._periodic = chain, nodes, nodes.fields, periodic
        self.flags = register("coin", 1 + bits_for(len(nodes.fields)))
        self._backward, self._axis = self.flags[0], self.flags[1:]

    def shift_circuit(self) -> Block:
        return lattice_shift(self._fields, self.flags, self._periodic)


class TorusWalk(_LatticeWalk):
    def __init__(self, chain: Chain, family: Torus) -> None:
        super().__init__(chain, LatticeNodes(family.sides, not chain.printable), periodic=True)

    def coin_circuit(self) -> Block:
        return series(each("h", (self._backward,)), uniform(self._axis, len(self._fields)))


class PathWalk(_LatticeWalk):
    def __init__(self, chain: Chain, family: Path) -> None:
        super().__init__(chain, _PathNodes((family.size,), packs=False), periodic=False)

    def coin_circuit(self) -> Block:
        ends = ((0, -math.pi / 2), (self.nodes.size - 1, math.pi / 2))
        turns = (Rotation(equals(self.system, end), self._backward, angle) for end, angle in ends)
        return series(each("h", self.flags), *turns)


class GridWalk(_LatticeWalk):
    nodes: GridNodes

    def __init__(self, chain: Chain, family: Grid) -> None:
        super().__init__(chain, GridNodes(family.sides, not chain.printable), periodic=False)

    def _choose_an_edge(self, target: Target) -> list[Gate]:
        (walls, find), (patterns, edges) = self.nodes.walls(target), self.nodes.wall_patterns()
        rows, axes = np.indices(edges.shape).reshape(2, -1)
        gates = FittedTree(walls, self._axis, patterns[rows], axes, np.sqrt(edges.ravel())).gates(
            target
        )
        gates.append(on("h", self._backward))
        for axis, (wall, (qubits, _)) in enumerate(zip(walls, self._fields, strict=True)):
            # Leave only the forward edge at a wall, and reverse it if that is the far wall.
            here = (*equals(self._axis, axis), (wall, 1))
            gates += controlled.rotation(here, self._backward, -math.pi / 2, target)
            gates += controlled.flip((*here, (qubits[-1], 1)), self._backward, target)
        return around(find, gates)

    def coin_circuit(self) -> Block:
        return Circuit(self._choose_an_edge)
