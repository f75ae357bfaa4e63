"""The walk of a Google matrix, in gates linear in its links."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qfwalk.blocks.base import Block, Circuit, union
from qfwalk.blocks.nodes import Nodes
from qfwalk.blocks.primitives import HOLD, swapping
from qfwalk.blocks.walks.base import LeafWalk
from qfwalk.chains.damping import DampedChain
from qfwalk.chains.matrices import rows_of
from qfwalk.synthesis import controlled
from qfwalk.synthesis.gates import (
    Controls,
    Gate,
    Qubits,
    Target,
    around,
    bits_for,
    finish,
    on,
    register,
    work,
    zeros,
)
from qfwalk.synthesis.multiplexers import fitted_turn
from qfwalk.synthesis.onehot import spread_out
from qfwalk.synthesis.ranges import at_least, stepped_state
from qfwalk.synthesis.sparse_tables import Slate

_SAME_ANGLE = 1e-14
_MOST_HOT_BITS = 4


class _Scratch(NamedTuple):
    link: Qubits
    """Where the present link leads."""
    kind: Qubits
    hot: Qubits
    """The node's low bits, spread out for the lookups."""


class _Pour(NamedTuple):
    """For each node that has a k-th link: where that leads, and the angle that pays for it."""

    nodes: np.ndarray
    neighbours: np.ndarray
    angles: np.ndarray


class DampedWalk(LeafWalk):
    """V|x⟩|0⟩ = |x⟩ Σ √G_xy |y⟩ exactly, although no entry of G is zero.

    The jump's share is spread evenly over all y, and the links' share is kept aside, on one more
    qubit. Then for each link in turn, a rotation pours from that reserve onto the link's y. The
    last pour empties the reserve, so a link and a jump to the same node cannot be told apart.
    """

    encoding = "swap"
    chain: DampedChain

    def __init__(self, chain: DampedChain) -> None:
        self.chain, self.nodes = chain, Nodes(chain.nodes)
        self.flags = register("coin", len(self.nodes.qubits) + 1)
        self._neighbour, self._reserve = self.flags[:-1], self.flags[-1]

    @cached_property
    def _kinds(self) -> np.ndarray:
        """The rank of each node's number of links. Nodes of one kind often share all angles."""
        keys = 2 * np.diff(self.chain.links.indptr) - (self.chain.jumps > self.chain.jumps.min())
        return np.unique(keys, return_inverse=True)[1]

    def _scratch(self, target: Target) -> _Scratch:
        """It lies above what single gates and the lookups need."""
        bits, kind_bits = len(self.system), bits_for(int(self._kinds.max()) + 1)
        spare = self.nodes.precision.step_qubits is None
        low_bits = min((bits + 1) // 2, _MOST_HOT_BITS if spare else 2) if target == "cx" else 0
        first = max(controlled.work_needed(bits + kind_bits + 1, target), bits - low_bits - 1)
        hot = work(2**low_bits if low_bits else 0, first + bits + kind_bits)
        return _Scratch(work(bits, first), work(kind_bits, first + bits), hot)

    def _pours(self) -> Iterator[_Pour]:
        links, degrees = self.chain.links, np.diff(self.chain.links.indptr)
        order = np.lexsort((links.data, rows_of(links)))
        # Backwards, so that the reserve is a sum of weights and not a difference.
        reserve = np.zeros(self.chain.nodes)
        for place in range(int(degrees.max())):
            nodes = np.flatnonzero(degrees > place)
            arcs = order[links.indptr[nodes] + place]
            jump, link = self.chain.jumps[nodes] / self.chain.nodes, links.data[arcs]
            after = np.arctan2(np.sqrt(reserve[nodes]), np.sqrt(jump + link))
            reserve[nodes] += link
            before = np.arctan2(np.sqrt(reserve[nodes]), np.sqrt(jump))
            yield _Pour(nodes, links.indices[arcs], 2 * (after - before))

    def _turn(
        self, nodes: np.ndarray, angles: np.ndarray, condition: Controls, target: Target
    ) -> list[Gate]:
        """Rotate the reserve where the condition holds, at these nodes: all from some kind up."""
        kinds, kind = self._kinds[nodes], self._scratch(target).kind
        by_kind = np.zeros(self._kinds.max() + 1)
        by_kind[kinds] = angles
        if np.abs(by_kind[kinds] - angles).max() > _SAME_ANGLE:
            address, patterns, tests = self.system, nodes, at_least(kind, int(kinds.min()))
        elif kind:
            address, patterns, angles, tests = kind, np.arange(len(by_kind)), by_kind, [()]
        else:
            return controlled.rotation(condition, self._reserve, float(angles[0]), target)
        if not condition:
            return fitted_turn(address, self._reserve, patterns, angles, target)
        half = fitted_turn(address, self._reserve, patterns, angles / 2, target)
        notice = [
            gate for test in tests for gate in controlled.flip(condition + test, HOLD, target)
        ]
        flip = on("cx", HOLD, self._reserve)
        return around(notice, [*around(half, [flip]), flip])

    def _gates(self, target: Target) -> list[Gate]:
        size, (link, kind, hot) = self.chain.nodes, self._scratch(target)
        nodes, slate = np.arange(size), Slate(self.system, size, link, hot)
        # XOR the link's end into y, but not in the reserve, which waits at y = 0. The signs of
        # cheap Toffolis fall only where y ≠ 0 afterwards, and so cancel.
        copies = [
            on("and", self._reserve, *pair) for pair in zip(link, self._neighbour, strict=True)
        ]
        align = around([on("x", self._reserve)], finish(copies, target))

        gates = self._turn(nodes, 2 * np.arccos(np.sqrt(self.chain.jumps)), (), target)
        gates += stepped_state(self._neighbour, [(0, 1), (size, 0)], ((self._reserve, 0),), target)
        pours = list(self._pours())[::-1]
        for pour in pours:
            gates += slate.write(pour.nodes, pour.neighbours)
            gates += around(
                align, self._turn(pour.nodes, pour.angles, zeros(self._neighbour), target)
            )
        find_kind = Slate(self.system, size, kind, hot).write(nodes, self._kinds)
        return around(spread_out(self.system, hot) + find_kind, gates + slate.wipe(target))

    def coin_circuit(self) -> Block:
        def qubits(target: Target) -> Qubits:
            return union(self.system, self.flags, (HOLD,), *self._scratch(target))

        return Circuit(self._gates, qubits)

    def shift_circuit(self) -> Block:
        return swapping(self.system, self._neighbour)
