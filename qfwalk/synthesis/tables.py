"""A table on the addresses that occur, and the decision tree that visits its entries.

The tree tests an address bit only where two listed addresses part, so it has one AND an entry,
however wide the addresses are. An address that is not listed gets the entry that these tests lead
to. Every address thus has an entry, and all circuits made from one table agree on it.
"""

from collections import Counter
from collections.abc import Callable
from functools import cached_property

import numpy as np

from qfwalk.support.memory import require_memory
from qfwalk.synthesis.branching import fork
from qfwalk.synthesis.gates import Controls, Gate, Qubit, Qubits

_POWERS_OF_TWO = 2 ** np.arange(63, dtype=np.int64)


class Table:
    """Rising, distinct addresses, each with a row of non-negative integers.

    Entries of over 62 bits are Python integers in an array of objects.
    """

    def __init__(self, addresses: np.ndarray, entries: np.ndarray) -> None:
        self.addresses, self.entries = addresses, entries

    @classmethod
    def of(cls, entries: np.ndarray, addresses: np.ndarray | None = None) -> "Table":
        """The table of these entries, in which a branch of equal entries is one leaf."""
        addresses = np.arange(len(entries)) if addresses is None else addresses
        order = np.argsort(addresses, kind="stable")
        rows = entries.reshape(len(entries), -1)[order]
        return cls(addresses[order].astype(np.int64), rows)._merged()

    def __len__(self) -> int:
        return len(self.addresses)

    @cached_property
    def _forks(self) -> np.ndarray:
        """The highest bit in which each address differs from the next: the nodes of the tree."""
        differences = self.addresses[1:] ^ self.addresses[:-1]
        return np.searchsorted(_POWERS_OF_TWO, differences, side="right") - 1

    def _merged(self) -> "Table":
        differs = (self.entries[1:] != self.entries[:-1]).any(axis=1)
        changes = np.concatenate([[0], np.cumsum(differs)])
        below = 2 * _POWERS_OF_TWO[self._forks] - 1
        first = np.searchsorted(self.addresses, self.addresses[1:] & ~below)
        last = np.searchsorted(self.addresses, self.addresses[1:] | below, side="right") - 1
        kept = np.concatenate([[True], changes[last] > changes[first]])
        return Table(self.addresses[kept], self.entries[kept])

    @cached_property
    def block_counts(self) -> list[int]:
        """Item k is the number of addresses that are left without their k lowest bits."""
        return [*(1 + np.cumsum(np.bincount(self._forks)[::-1])[::-1]).tolist(), 1]

    def depth(self, low_bits: int = 0) -> int:
        """An upper bound on the scratch qubits of `iterate`, once that many bits are blocked."""
        return max(len(set(self.block_counts[low_bits:])) - 2, 0)

    def blocked(self, low_bits: int) -> "Table":
        """The same function on the high bits, with the rows for all low bits side by side."""
        if not low_bits:
            return self
        highs, block = np.unique(self.addresses >> low_bits, return_inverse=True)
        shape = (len(highs) << low_bits, self.entries.shape[1])
        require_memory(24 * shape[0] * shape[1], "A lookup table", "Use --target cx or a family.")
        rows = np.zeros(shape, self.entries.dtype)
        known: np.ndarray = np.zeros(shape[0], dtype=bool)
        places = block << low_bits | self.addresses % 2**low_bits
        rows[places], known[places] = self.entries, True
        for _ in range(low_bits):
            # The tree does not test a bit where one half is empty, so that half repeats the other.
            known = known.reshape(-1, 2)
            halves = rows.reshape(len(known), 2, -1)
            for side in (0, 1):
                empty = ~known[:, side]
                halves[empty, side] = halves[empty, 1 - side]
            known = known[:, 0] | known[:, 1]
        return Table(highs, rows.reshape(len(highs), -1))

    def _split(self, first: int, stop: int) -> tuple[int, int]:
        """The bit that is tested to part these rows, and the first row where it is 1."""
        gap = first + int(self._forks[first : stop - 1].argmax())
        return int(self._forks[gap]), gap + 1

    def iterate(
        self, address: Qubits, body: Callable[[list[int], Qubit | None], list[Gate]]
    ) -> list[Gate]:
        """Run body(row, flag) for each row; the flag is 1 where the address leads to that row.

        This is the unary iteration of Babbush et al., "Encoding electronic spectra in quantum
        circuits with linear T complexity". Bodies must leave the first `depth` scratch qubits.
        """

        def branch(flag: Qubit | None, first: int, stop: int, used: int) -> list[Gate]:
            if stop - first == 1:
                return body(self.entries[first].tolist(), flag)
            bit, middle = self._split(first, stop)
            halves = ((first, middle), (middle, stop))

            def side(value: int, inner: Qubit, used: int) -> list[Gate]:
                return branch(inner, *halves[value], used)

            return fork(flag, address[bit], used, side)

        return branch(None, 0, len(self), 0)

    def paths(self, address: Qubits) -> list[Controls]:
        """For each row, the tests that lead to it."""

        def below(path: Controls, first: int, stop: int) -> list[Controls]:
            if stop - first == 1:
                return [path]
            bit, middle = self._split(first, stop)
            low = below((*path, (address[bit], 0)), first, middle)
            return low + below((*path, (address[bit], 1)), middle, stop)

        return below((), 0, len(self))


class FullTable(Table):
    """A table on all addresses of so many bits, whose entries are made only if gates are wanted.

    A lookup in it spends a gate on each 0 too, so that its counts are known without the entries.
    """

    def __init__(self, bits: int, make: Callable[[], np.ndarray]) -> None:
        self._make, self.block_counts = make, [2**k for k in range(bits, -1, -1)]

    @cached_property
    def addresses(self) -> np.ndarray:  # type: ignore[override]
        return np.arange(len(self.entries))

    @cached_property
    def entries(self) -> np.ndarray:  # type: ignore[override]
        return self._make()


def and_counts(pairs: int) -> Counter[str]:
    """The Toffoli target's gates for so many ANDs, each undone by a measurement."""
    return Counter(dict.fromkeys(("ccx", "h", "measure", "reset", "cz"), pairs))


def iteration_counts(rows: int) -> Counter[str]:
    """The Toffoli target's gates of `Table.iterate`, without the bodies."""
    ands = max(rows - 2, 0)
    return and_counts(ands) + Counter(x=2 * (rows - 1), cx=ands)
