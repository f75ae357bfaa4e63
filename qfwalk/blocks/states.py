"""Real states from tables: a tree of rotations, one level for each qubit."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from qfwalk.blocks.base import Block, Circuit, Series
from qfwalk.blocks.entries import WithEntries
from qfwalk.blocks.forms import Forms
from qfwalk.blocks.gradient import turn_by
from qfwalk.blocks.precision import Precision, Rounded
from qfwalk.synthesis.bits import trailing_zeros
from qfwalk.synthesis.clifford_t import T_PER_TOFFOLI
from qfwalk.synthesis.gates import Gate, Qubits, Target, register
from qfwalk.synthesis.lookup import Lookup, best_layout
from qfwalk.synthesis.state_trees import FittedTree, dense_tree, dense_tree_counts
from qfwalk.synthesis.tables import FullTable, Table

_MOST_FITTED_LEAVES = 16
_MOST_FITTED_PATTERNS = 4096


def _half_angle_factors(turns: np.ndarray, ones: np.ndarray, bits: int) -> np.ndarray:
    """What RY(2π·turns/2^bits) leaves on 1 where `ones`, else on 0. Its zeros are exact."""
    sine_of = np.where(ones, turns, turns + 2 ** (bits - 1)) % 2 ** (bits + 1)
    folded = np.minimum(sine_of % 2**bits, -sine_of % 2**bits)
    return np.where(sine_of >> bits, -1, 1) * np.sin(math.pi * folded / 2**bits)


class _Stretch(NamedTuple):
    """Levels of the tree that are done together, from the bit `top` down."""

    t_gates: int
    top: int
    levels: int
    low_bits: int | None = None
    """That of their lookup. With none, the one level is turned by exact rotations."""


Entries = tuple[np.ndarray, np.ndarray, np.ndarray]
"""Rows, codes and amplitudes."""


@dataclass(frozen=True, eq=False, repr=False)
class TableState(Block):
    """|row⟩|0⟩ → |row⟩ Σ amplitude·|code⟩, for the rows that occur. A row has norm 1.

    With a phase gradient, a level's angles are rounded and looked up wherever that takes fewer T
    gates. Neighbouring levels share one pass over the table, which loads a whole subtree.
    """

    controls: Qubits
    qubits: Qubits
    entries: Callable[[], Entries]
    precision: Precision

    @cached_property
    def _entries(self) -> Entries:
        return self.entries()

    @cached_property
    def _exact(self) -> FittedTree:
        return FittedTree(self.controls, self.qubits, *self._entries)

    @cached_property
    def _turns(self) -> dict[int, np.ndarray]:
        """Each level's angles in units of 2π/2^bits, modulo 4π."""
        whole = 2**self.precision.bits
        return {
            bit: np.rint(level.angles / (2 * math.pi) * whole).astype(np.int64) % (2 * whole)
            for bit, level in self._exact.levels.items()
        }

    def _digits(self, bit: int) -> range:
        """The binary digits of a level's angles that are not always 0."""
        used = int(np.bitwise_or.reduce(self._turns[bit])) or 1
        return range(trailing_zeros(used), used.bit_length())

    def _exact_level(self, bit: int) -> Block:
        return Circuit(lambda target: self._exact.level_gates(bit, target))

    def _by_lookup(self, top: int, alone: Table, shared: Table) -> Iterator[_Stretch]:
        width = additions = 0
        for levels, bit in enumerate(range(top, -1, -1), start=1):
            digits, table = self._digits(bit), alone if levels == 1 else shared
            width = max(width, len(digits))
            additions += self.precision.bits - digits.start - 1
            if not (layout := best_layout(table.block_counts, width, self.precision.spare, levels)):
                return
            yield _Stretch(T_PER_TOFFOLI * (layout[0] + additions), top, levels, layout[1])

    def _options(self, top: int) -> Iterator[_Stretch]:
        level = self._exact.levels[top]
        alone = Table.of(self._turns[top], level.patterns)
        few = len(alone) <= _MOST_FITTED_LEAVES and len(level.patterns) <= _MOST_FITTED_PATTERNS
        if few or np.ptp(level.angles) < 1e-14:
            yield _Stretch(self.precision.cost(self._exact_level(top)), top, 1)
        yield from self._by_lookup(top, alone, Table(level.patterns, self._turns[top]))

    @cached_property
    def _plan(self) -> list[_Stretch]:
        """The cheapest way to cut the tree into stretches."""
        best: dict[int, tuple[int, list[_Stretch]]] = {-1: (0, [])}
        for top in range(len(self.qubits)):
            first = min(self._options(top), key=lambda s: s.t_gates + best[s.top - s.levels][0])
            t_gates, rest = best[top - first.levels]
            best[top] = (first.t_gates + t_gates, [first, *rest])
        return best[len(self.qubits) - 1][1]

    @cached_property
    def _rounded_bits(self) -> list[int]:
        if not self.precision.uses_gradient:
            return []
        looked_up = (stretch for stretch in self._plan if stretch.low_bits is not None)
        return [stretch.top - k for stretch in looked_up for k in range(stretch.levels)]

    @property
    def is_rounded(self) -> bool:
        return bool(self._rounded_bits)

    @cached_property
    def amplitudes(self) -> np.ndarray:
        """Those that the gates prepare, in the order of the entries."""
        rows, codes, exact = self._entries
        if not self.is_rounded:
            return exact
        result = np.ones(len(codes))
        for bit, level in self._exact.levels.items():
            patterns = rows | codes >> (bit + 1) << len(self.controls)
            own, ones = np.searchsorted(level.patterns, patterns), codes >> bit & 1
            if bit in self._rounded_bits:
                result *= _half_angle_factors(self._turns[bit][own], ones, self.precision.bits)
            else:
                halves = level.angles[own] / 2
                result *= np.where(ones, np.sin(halves), np.cos(halves))
        return result

    def _angles_below(self, top: int, depth: int) -> np.ndarray:
        """For each pattern at `top`, the 2^depth angles that many levels below it."""
        contexts, known = self._exact.levels[top].patterns, len(self.controls)
        patterns = self._exact.levels[top - depth].patterns
        rows, prefixes = patterns % 2**known, patterns >> known
        angles = np.zeros((len(contexts), 2**depth), dtype=np.int64)
        context = np.searchsorted(contexts, rows | prefixes >> depth << known)
        turns = self._turns[top - depth] >> self._digits(top - depth).start
        angles[context, prefixes % 2**depth] = turns
        return angles

    def _tables(self, top: int, levels: int) -> list[Table]:
        """One for each level of a stretch, all with the same addresses."""
        angles = np.hstack([self._angles_below(top, depth) for depth in range(levels)])
        joint = Table.of(angles, self._exact.levels[top].patterns)
        columns = (slice(2**depth - 1, 2 ** (depth + 1) - 1) for depth in range(levels))
        return [Table(joint.addresses, joint.entries[:, own]) for own in columns]

    def _stretch(self, stretch: _Stretch) -> Block:
        top, stages, used = stretch.top, [], 0
        if stretch.low_bits is None:
            return self._exact_level(top)
        address, spare = self.controls + self.qubits[top + 1 :], self.precision.spare
        for depth, table in enumerate(self._tables(top, stretch.levels)):
            bit, digits = top - depth, self._digits(top - depth)
            low_bits = min(stretch.low_bits, len(table.block_counts) - 1)
            angle, column = register("entry", len(digits), used), self.qubits[bit + 1 : top + 1]
            turn = turn_by(angle, self.qubits[bit], self.precision.bits - digits.start)
            stages.append((Lookup(address, angle, table, low_bits, spare, column), turn))
            used += len(angle) << depth + low_bits
        return WithEntries(tuple(stages))

    def _plain(self) -> Block:
        """Multiplexed rotations, with no scratch qubits."""

        def build(target: Target) -> list[Gate]:
            if not self.is_rounded:
                return self._exact.gates(target)
            (rows, codes, _), kept = self._entries, self.amplitudes != 0
            entries = (rows[kept], codes[kept], self.amplitudes[kept])
            return FittedTree(self.controls, self.qubits, *entries).gates(target)

        return Circuit(build, lambda _: self.controls + self.qubits)

    def decompose(self) -> Iterable[Block]:
        if not self.is_rounded:
            return (self._plain(),)
        # The angles are orthogonal coordinates of the state, so their errors add in squares.
        error = math.sqrt(len(self._rounded_bits)) * self.precision.unit_error
        return (Rounded(Forms(Series([*map(self._stretch, self._plan)]), self._plain()), error),)


class FullState(TableState):
    """A state with an entry for every row and code, in that order, and none of them negative.

    Its counts do not depend on the amplitudes, so they are known at any size.
    """

    def _digits(self, bit: int) -> range:
        return range(self.precision.bits)

    def _table(self, top: int, depth: int) -> Table:
        address_bits = len(self.controls) + len(self.qubits) - 1 - top
        return FullTable(address_bits, lambda: self._angles_below(top, depth))

    def _options(self, top: int) -> Iterator[_Stretch]:
        table = self._table(top, 0)
        return self._by_lookup(top, table, table)

    def _tables(self, top: int, levels: int) -> list[Table]:
        return [self._table(top, depth) for depth in range(levels)]

    def _plain(self) -> Block:
        def build(target: Target) -> list[Gate]:
            table = self.amplitudes.reshape(-1, 2 ** len(self.qubits))
            return dense_tree(self.controls, self.qubits, table, target)

        counts = dense_tree_counts(len(self.controls), len(self.qubits))
        return Circuit(build, lambda _: self.controls + self.qubits, lambda _: counts)
