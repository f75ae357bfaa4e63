"""The coins of a listed chain: by a table over nodes or kinds of row, or from the degree alone."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from qfwalk.blocks.base import Block, Circuit, Conjugate, series
from qfwalk.blocks.entries import WithEntry
from qfwalk.blocks.forms import Forms
from qfwalk.blocks.gradient import turn_by
from qfwalk.blocks.precision import Precision, Rounded
from qfwalk.blocks.primitives import Flip, Phase, Reflection, fixed
from qfwalk.blocks.states import TableState
from qfwalk.blocks.uniform import uniform
from qfwalk.blocks.walks.codings import Coding, ListCoding
from qfwalk.chains import patterns
from qfwalk.synthesis import adders
from qfwalk.synthesis.gates import (
    Gate,
    Qubit,
    Qubits,
    Target,
    around,
    bits_for,
    eighth_turn,
    on,
    register,
)
from qfwalk.synthesis.lookup import Lookup
from qfwalk.synthesis.state_trees import FittedTree
from qfwalk.synthesis.tables import Table


@dataclass(frozen=True)
class ListedCoin:
    block: Block
    rounded: Callable[[], np.ndarray] | None
    """The chance that its gates give to each move, unless that is the chain's own."""
    flags: Qubits = ()
    """Beyond the coding's coin register."""
    valid: Qubit | None = None
    """0 where the coin has chosen no move, so that the walker stays."""


def table_coin(coding: Coding, precision: Precision) -> ListedCoin:
    moves = coding.moves
    entries = (coding.codes[moves.sources], moves.slots, np.sqrt(moves.chances))
    state = TableState(coding.node, coding.coin, lambda: entries, precision)
    return ListedCoin(state, (lambda: state.amplitudes**2) if state.is_rounded else None)


def is_uniform(coding: Coding) -> bool:
    """Whether every node draws evenly from its first few slots."""
    moves = coding.moves
    degrees = np.bincount(moves.sources)[moves.sources]
    return bool((moves.slots < degrees).all() and np.abs(moves.chances * degrees - 1).max() < 1e-13)


def class_coin(coding: Coding, precision: Precision) -> ListedCoin:
    """Look up which of a few kinds the node's row is, and prepare the coin by that."""
    moves, (firsts, kinds) = coding.moves, np.unique(coding.classes, return_inverse=True)
    if len(firsts) == 1 and is_uniform(coding):
        draw = uniform(coding.coin, int(moves.slots.max()) + 1)
        return ListedCoin(draw, None)
    kind = register("row_kind", bits_for(len(firsts)))
    kept = np.flatnonzero(coding.classes[moves.sources] == moves.sources)
    entries = (kinds[moves.sources[kept]], moves.slots[kept], np.sqrt(moves.chances[kept]))
    state = TableState(kind, coding.coin, lambda: entries, precision)
    block: Block = state
    if kind:
        table = Table.of(kinds, coding.codes)
        block = WithEntry(Lookup.cheapest(coding.node, kind, table, precision.spare), state)

    def rounded() -> np.ndarray:
        twins = patterns.twin_entries(moves.sources, coding.classes)
        return np.asarray(state.amplitudes[np.searchsorted(kept, twins)] ** 2)

    return ListedCoin(block, rounded if state.is_rounded else None)


class _DegreeDraw:
    """The equal superposition of d slots, by one exact round of amplitude amplification.

    Hadamards spread over the next power of two, 2ᵏ. One more qubit is turned so that "it is 1 and
    the slot is below d" has the amplitude 1/2, which one round takes to 1. So a node needs only d
    and one angle. Rounding that angle leaves a little amplitude on no slot at all.
    """

    def __init__(self, coding: Coding, precision: Precision) -> None:
        self.coding, self.precision = coding, precision
        self.lean, self.valid = register("draw", 2)
        self.degrees = np.bincount(coding.moves.sources)
        self.spans = 2 ** np.ceil(np.log2(self.degrees)).astype(np.int64)
        exact = np.arcsin(np.sqrt(self.spans / self.degrees) / 2)
        self.turns = np.rint(exact / math.pi * 2**precision.bits).astype(np.int64)
        self.half_angles = math.pi * self.turns / 2**precision.bits
        self.good = np.sin(self.half_angles) ** 2 * self.degrees / self.spans
        """The chance of a valid slot before the round."""

    def chances(self) -> np.ndarray:
        after = np.sin(3 * np.arcsin(np.sqrt(self.good))) ** 2
        return np.asarray((after / self.degrees)[self.coding.moves.sources])

    def by_lookup(self) -> Block:
        coin, bits = self.coding.coin, self.precision.bits
        width, angle_width = len(coin), int(self.turns.max()).bit_length()
        entry = register("entry", 2 * width + angle_width)
        excess, mask, angle = entry[:width], entry[width : 2 * width], entry[2 * width :]
        turns = self.turns.astype(object if len(entry) > 62 else np.int64)
        entries = (2**width - self.degrees) | (self.spans - 1) << width | turns << 2 * width

        hadamards = [
            gate
            for control, qubit in zip(mask, coin, strict=True)
            for gate in around([eighth_turn(-1, qubit)], [on("cz", control, qubit)])
        ]
        spread = series(fixed(hadamards), turn_by(angle, self.lean, bits))
        compare, too_large = adders.carries(excess, coin)
        good = ((too_large, 0), (self.lean, 1))
        draw = series(
            spread,
            Conjugate(fixed(compare), Phase(good)),
            Conjugate(spread.inverse, Reflection((), (*coin, self.lean))),
            Conjugate(fixed(compare), Flip(good, self.valid)),
        )
        table = Table.of(entries, self.coding.codes)
        return WithEntry(
            Lookup.cheapest(self.coding.node, entry, table, self.precision.spare), draw
        )

    def plain_gates(self, target: Target) -> list[Gate]:
        """The same state, by rotations over the nodes."""
        nodes = np.repeat(np.arange(len(self.spans)), 2 * self.spans)
        counter = np.arange(len(nodes)) - 2 * (np.cumsum(self.spans) - self.spans)[nodes]
        slots, leans = counter >> 1, counter & 1
        valid = leans & (slots < self.degrees[nodes])
        half_angles, good = self.half_angles[nodes], self.good[nodes]
        before = (
            np.where(leans, np.sin(half_angles), np.cos(half_angles)) / self.spans[nodes] ** 0.5
        )
        after = before * np.where(valid, 3 - 4 * good, 1 - 4 * good)
        qubits = (*self.coding.coin, self.lean, self.valid)
        codes = slots | (leans | valid << 1) << len(self.coding.coin)
        tree = FittedTree(self.coding.node, qubits, self.coding.codes[nodes], codes, after)
        return tree.gates(target)


def degree_coin(coding: ListCoding, precision: Precision) -> ListedCoin:
    draw = _DegreeDraw(coding, precision)
    flags = (draw.lean, draw.valid)
    plain = Circuit(draw.plain_gates, lambda _: coding.node + coding.coin + flags)
    block = Rounded(Forms(draw.by_lookup(), plain), 3 * precision.unit_error)
    return ListedCoin(block, draw.chances, flags, draw.valid)
