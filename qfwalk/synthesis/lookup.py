"""Table lookups that trade qubits for Toffolis, and their removal by measurement.

A block of entries is loaded side by side, and the low address bits then select one of them: Low,
Kliuchnikov and Schaeffer, "Trading T gates for dirty qubits in state preparation and unitary
synthesis". Measuring the entries in the X basis leaves signs, which a cheaper lookup repairs: Berry
et al., "Qubitization of arbitrary basis quantum chemistry leveraging sparsity and low rank
factorization", Appendices B and C.

Here a block is loaded as the coefficients of a polynomial in the low bits, and Horner's rule takes
the place of their swaps. It has as many Toffolis, but the signs of those are repaired by CZ gates
alone, so the repairing lookup runs over the blocks and not over all entries.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np

from qfwalk.synthesis.bits import set_bits
from qfwalk.synthesis.controlled import flip
from qfwalk.synthesis.gates import (
    Gate,
    Qubit,
    Qubits,
    Target,
    around,
    measured_out,
    on,
    register,
    toggle,
    work,
)
from qfwalk.synthesis.onehot import spread_out
from qfwalk.synthesis.tables import FullTable, Table, and_counts, iteration_counts

SINK = Qubit("sink", 0)
"""Takes the gates for the zeros of a table whose gate count must not depend on its entries."""


def _ones(entries: np.ndarray) -> int:
    return int(np.bitwise_count(entries).sum())


def best_repair(block_counts: Sequence[int], spare: int | None) -> tuple[int, int]:
    """The fewest Toffolis that repair a table's signs, and how many bits they make one-hot."""
    allowed = block_counts if spare is None else block_counts[: (spare + 1).bit_length()]
    return min((max(n - 2, 0) + max(2**bits - 2, 0), bits) for bits, n in enumerate(allowed))


def best_layout(
    block_counts: Sequence[int], width: int, spare: int | None, levels: int = 1
) -> tuple[int, int] | None:
    """The fewest Toffolis to read and erase a table, and the `low_bits` that reach them.

    Several `levels` are tables of 1, 2, 4, … columns that are loaded together. They may not fit.
    """
    options = []
    for low_bits, blocks in enumerate(block_counts):
        copies = (2**levels - 1) << low_bits
        if spare is not None and (copies - 1) * width > spare:
            break
        repairs = levels * best_repair(block_counts[low_bits:], spare)[0]
        options.append((max(blocks - 2, 0) + (copies - levels) * width + repairs, low_bits))
    return min(options, default=None)


@dataclass(frozen=True)
class Lookup:
    """The layout for reading an entry into `output`. Its copies follow it in the same register."""

    address: Qubits
    output: Qubits
    table: Table
    low_bits: int = 0
    """How many address bits select among entries that are loaded side by side."""
    spare: int | None = None
    column: Qubits = ()
    """The qubits that say which column of the table is wanted."""

    @classmethod
    def cheapest(
        cls, address: Qubits, output: Qubits, table: Table, spare: int | None = None
    ) -> "Lookup":
        """The layout with the fewest Toffolis, whose copies take at most `spare` qubits."""
        layout = best_layout(table.block_counts, len(output), spare)
        return cls(address, output, table, layout[1] if layout else 0, spare)

    @property
    def _selectors(self) -> Qubits:
        return self.column + self.address[: self.low_bits]

    @cached_property
    def copies(self) -> list[Qubits]:
        (name, last), width = self.output[-1], len(self.output)
        firsts = range(last + 1, last + 1 + (2 ** len(self._selectors) - 1) * width, width)
        return [self.output, *(register(name, width, first) for first in firsts)]

    @cached_property
    def blocks(self) -> Table:
        """For each block, the coefficient of each product of selectors."""
        blocks = self.table.blocked(self.low_bits)
        terms = blocks.entries.copy()
        for bit in range(len(self._selectors)):
            pairs = terms.reshape(-1, 2, 2**bit)
            pairs[:, 1] ^= pairs[:, 0]
        return Table(blocks.addresses, terms)

    @property
    def padded(self) -> bool:
        return isinstance(self.table, FullTable)

    @cached_property
    def _hot_bits(self) -> int:
        """How many more address bits the repair takes as one-hot."""
        return best_repair(self.table.block_counts[self.low_bits :], self.spare)[1]

    @cached_property
    def _hot(self) -> Qubits:
        return work(2**self._hot_bits, self.table.depth(self.low_bits + self._hot_bits))

    def _digits(self, entry: int) -> Sequence[int]:
        """The digits of an entry that get a gate."""
        return range(len(self.output)) if self.padded else set_bits(entry)

    def write(self, row: Sequence[int], flag: Qubit | None) -> list[Gate]:
        return [
            toggle(flag, copy[digit] if entry >> digit & 1 else SINK)
            for copy, entry in zip(self.copies, row, strict=True)
            for digit in self._digits(entry)
        ]

    def writes(self) -> int:
        """The gates of `write`, over all blocks."""
        if self.padded:
            return self.table.block_counts[self.low_bits] * len(self.copies) * len(self.output)
        return _ones(self.blocks.entries)

    @property
    def qubits(self) -> Qubits:
        """The last qubit, at least, of each register that it uses."""
        scratch = (self.copies[-1][-1], self._hot[-1], *work(self.table.depth(self.low_bits)))
        return self.column + self.address + self.output + scratch + (SINK,) * self.padded

    def select(self) -> list[Gate]:
        """After `load`, leave the entry in `output`."""
        return [
            on("ccx", selector, source, result)
            for bit, selector in reversed(list(enumerate(self._selectors)))
            for k in range(2**bit)
            for source, result in zip(self.copies[k + 2**bit], self.copies[k], strict=True)
        ]

    def select_counts(self) -> Counter[str]:
        return +Counter(ccx=(len(self.copies) - 1) * len(self.output))

    def erase(self, *, keep_output: bool = False) -> list[Gate]:
        """Measure the copies in the X basis, and take back the signs that this leaves."""
        width, copies, first = len(self.output), self.copies, int(keep_output)
        gates = []
        for k in range(first, len(copies)):
            for position, qubit in enumerate(copies[k]):
                outcome = 1 + k * width + position
                gates += measured_out(qubit, outcome)
                gates += [
                    Gate("cz", (self._selectors[bit], copies[k + 2**bit][position]), bit=outcome)
                    for bit in range(k.bit_length(), len(self._selectors))
                ]

        def repair(row: list[int], flag: Qubit | None) -> list[Gate]:
            signs = []
            for place, entry in enumerate(row):
                hot, k = divmod(place, len(copies))
                for digit in self._digits(entry) if k >= first else ():
                    qubit = self._hot[hot] if entry >> digit & 1 else SINK
                    sign = on("cz", flag, qubit) if flag else on("z", qubit)
                    signs.append(sign._replace(bit=1 + k * width + digit))
            return signs

        high = self.address[self.low_bits + self._hot_bits :]
        repairs = self.blocks.blocked(self._hot_bits).iterate(high, repair)
        return gates + around(spread_out(self.address[self.low_bits :], self._hot), repairs)

    def erase_counts(self, *, keep_output: bool = False) -> Counter[str]:
        width, copies, hot = len(self.output), len(self.copies), len(self._hot)
        rows = self.table.block_counts[self.low_bits + self._hot_bits]
        counts = iteration_counts(rows) + and_counts(max(hot - 2, 0))
        counts.update(x=2, cx=2 * (hot - 1 + (hot > 1)))
        counts.update(dict.fromkeys(("h", "measure", "reset"), (copies - keep_output) * width))
        counts["cz"] += (copies - 1 - keep_output * len(self._selectors)) * width
        if self.padded:
            repairs = rows * hot * (copies - keep_output) * width
        else:
            entries = self.blocks.blocked(self._hot_bits).entries.reshape(-1, copies)
            repairs = _ones(entries[:, int(keep_output) :])
        counts["cz" if rows > 1 else "z"] += repairs
        return +counts

    def toggle_plainly(self, target: Target) -> list[Gate]:
        """Add the entry to `output` with no copies and no measurement; a second run removes it."""
        if target != "aer":
            return load([replace(self, low_bits=0)])
        rows = zip(self.table.paths(self.address), self.table.entries[:, 0].tolist(), strict=True)
        ones = ((path, self.output[bit]) for path, entry in rows for bit in set_bits(entry))
        return [gate for path, qubit in ones for gate in flip(path, qubit, target)]


def load(lookups: Sequence[Lookup]) -> list[Gate]:
    """Fill the copies of lookups that have the same blocks, in one pass over those."""

    def write(row: list[int], flag: Qubit | None) -> list[Gate]:
        entries = iter(row)
        shares = ((each, list(islice(entries, len(each.copies)))) for each in lookups)
        return [gate for each, share in shares for gate in each.write(share, flag)]

    first = lookups[0]
    joined = Table(first.blocks.addresses, np.hstack([each.blocks.entries for each in lookups]))
    gates = joined.iterate(first.address[first.low_bits :], write)
    return around([on("h", SINK)] * first.padded, gates)


def load_counts(lookups: Sequence[Lookup]) -> Counter[str]:
    first = lookups[0]
    rows, writes = first.table.block_counts[first.low_bits], sum(map(Lookup.writes, lookups))
    return iteration_counts(rows) + Counter(
        {"cx" if rows > 1 else "x": writes, "h": 2 * first.padded}
    )
