"""Walks that move by one of a few distances: banded and circulant matrices."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from qfwalk.blocks.base import Block, Circuit, Conjugate, series
from qfwalk.blocks.entries import WithEntry
from qfwalk.blocks.precision import Precision
from qfwalk.blocks.primitives import HOLD, Flip, fixed, synthesised
from qfwalk.blocks.states import TableState
from qfwalk.blocks.uniform import UniformNodes, uniform
from qfwalk.blocks.walks.base import LeafWalk
from qfwalk.chains.chain import Chain
from qfwalk.chains.lattices import short_way
from qfwalk.chains.matrices import tidy
from qfwalk.synthesis import adders
from qfwalk.synthesis.bits import set_bits
from qfwalk.synthesis.gates import Controls, Qubit, Qubits, bits_for, inverted, on, register
from qfwalk.synthesis.lookup import Lookup
from qfwalk.synthesis.tables import Table

_BORROW = Qubit("borrow", 0)


@dataclass(frozen=True, eq=False, repr=False)
class OffsetShift(Block):
    """(x, forward, k) ↔ (x + distances[k], backward, k).

    The coin's lowest qubit is 1 for backward, and the others hold k.
    """

    position: Qubits
    distances: Sequence[int]
    modulus: int | None = None
    """None if no move passes an end."""
    controls: Controls = ()

    @property
    def coin(self) -> Qubits:
        return register("coin", 1 + bits_for(len(self.distances)))

    def moves(self, offsets: np.ndarray, chances: np.ndarray) -> tuple[np.ndarray, ...]:
        """For moves by these offsets: the number of each move, its slot, and its chance.

        A move that is its own reverse is listed twice, with half its chance in each direction.
        """
        twice = np.flatnonzero((offsets == 0) | (2 * offsets == (self.modulus or 0)))
        moves = np.concatenate([np.arange(len(offsets)), twice])
        backward = np.concatenate([offsets < 0, np.ones(len(twice), dtype=bool)])
        distances = np.array(self.distances, dtype=offsets.dtype)
        slots = 2 * np.searchsorted(distances, np.abs(offsets[moves])) + backward
        return moves, slots, chances[moves] / np.bincount(moves)[moves]

    def _with(self, address: Qubits, entries: Sequence[int], idle: int, body: Block) -> Block:
        """Run `body` with an entry at hand, which is `idle` where the controls fail."""
        addresses = np.arange(len(entries))
        if self.controls:
            addresses, entries = np.append(addresses + 2 ** len(address), 0), [*entries, idle]
            address = (*address, HOLD)
        table = Table.of(np.array(entries, dtype=object), addresses)
        return WithEntry(Lookup(address, self._entry, table), body)

    @property
    def _wraps_early(self) -> bool:
        return self.modulus not in (None, 2 ** len(self.position))

    @property
    def _entry(self) -> Qubits:
        width = len(self.position) if self._wraps_early else max(self.distances).bit_length()
        return register("entry", max(width, 1))

    def _plain_move(self, turn: Block) -> Block:
        """Going back is going forward on the complement."""
        mirror = fixed([on("cx", self.coin[0], qubit) for qubit in self.position])
        add = Conjugate(mirror, synthesised(adders.add_for, self._entry, self.position))
        return series(self._with(self.coin[1:], self.distances, 0, add), turn)

    def _modular_move(self, turn: Block, size: int) -> Block:
        """Subtract, add N back after a borrow, and clear the borrow by comparing."""
        entry, position = self._entry, self.position
        amounts = [amount for step in self.distances for amount in (size - step, step)]
        subtract = Circuit(lambda t: inverted(adders.add_for(entry, (*position, _BORROW), t)))
        load_size = fixed([on("cx", _BORROW, entry[bit]) for bit in set_bits(size)])
        compare = synthesised(adders.flip_if_below, position, entry, _BORROW)
        # The borrow happened just if the move back would need none.
        return series(
            self._with(self.coin, amounts, 0, subtract),
            Conjugate(load_size, synthesised(adders.add_for, entry, position)),
            turn,
            self._with(self.coin, amounts, size, series(compare, Flip((), _BORROW))),
        )

    def decompose(self) -> Iterable[Block]:
        turn = Flip(((HOLD, 1),) if self.controls else (), self.coin[0])
        if self.modulus and self._wraps_early:
            move = self._modular_move(turn, self.modulus)
        else:
            move = self._plain_move(turn)
        return (Conjugate(Flip(self.controls, HOLD), move) if self.controls else move,)

    def _controlled(self, controls: Controls) -> Block:
        return replace(self, controls=controls + self.controls)

    def _inverse(self) -> Block:
        return self


class CirculantWalk(LeafWalk):
    """Every node moves by each offset, modulo N, with the same chance. No node is listed."""

    encoding = "index"

    def __init__(
        self, chain: Chain, offsets: Sequence[int], chances: Sequence[float], precision: Precision
    ) -> None:
        size, totals = chain.nodes, dict[int, float]()
        for offset, chance in zip(offsets, chances, strict=True):
            nearest = short_way(offset, size)
            totals[nearest] = totals.get(nearest, 0.0) + chance
        self.chain, self.nodes = chain, UniformNodes(size)
        self._mover = OffsetShift(self.system, sorted({abs(step) for step in totals}), size)
        self.flags = self._mover.coin
        steps = np.array(list(totals), dtype=object)
        moves, slots, shares = self._mover.moves(steps, np.array(list(totals.values())))
        self._offsets = steps[moves]
        entries = (0 * slots, slots, np.sqrt(shares))
        self._state = TableState((), self.flags, lambda: entries, precision)
        self._even = np.ptp(shares) < 1e-15 and slots.max() < len(slots)

    def coin_circuit(self) -> Block:
        return uniform(self.flags, len(self._offsets)) if self._even else self._state

    def shift_circuit(self) -> Block:
        return self._mover

    @cached_property
    def _rounded(self) -> csr_array:
        self.chain.require_listable()
        size = self.chain.nodes
        rows = np.repeat(np.arange(size), len(self._offsets))
        columns = (rows + np.tile(self._offsets.astype(np.int64), size)) % size
        chances = np.tile(self._state.amplitudes**2, size)
        return tidy(csr_array((chances, (rows, columns)), shape=(size, size)))

    def matrix(self) -> csr_array:
        return self.chain.matrix if self._even or not self._state.is_rounded else self._rounded
