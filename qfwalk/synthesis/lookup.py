"""Table lookups that trade qubits for Toffolis, and their removal by measurement.

Low, Kliuchnikov and Schaeffer, "Trading T gates for dirty qubits in state preparation and unitary
synthesis"; Berry et al., "Qubitization of arbitrary basis quantum chemistry leveraging sparsity
and low rank factorization", Appendices B and C.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from qfwalk.synthesis.arithmetic import unary_iteration
from qfwalk.synthesis.controlled import flip, swap
from qfwalk.synthesis.gates import (
    Gate,
    Qubit,
    Qubits,
    around,
    bits_for,
    equals,
    finish,
    measured_out,
    on,
    register,
    toggle,
    work,
)
from qfwalk.synthesis.parity import set_bits


@dataclass(frozen=True)
class Lookup:
    """The layout for reading one of `size` entries into `output`. The address must be in range."""

    address: Qubits
    output: Qubits
    size: int

    def _toffolis(self, low_bits: int, *, erasing: bool) -> int:
        iteration = max(-(-self.size >> low_bits) - 2, 0)
        one_hot, swaps = max(2**low_bits - 2, 0), (2**low_bits - 1) * len(self.output)
        return iteration + (one_hot if erasing else swaps)

    @cached_property
    def swap_bits(self) -> int:
        """How many low address bits pick among entries that are read side by side."""
        return min(range(bits_for(self.size) + 1), key=partial(self._toffolis, erasing=False))

    @cached_property
    def hot_bits(self) -> int:
        return min(range(bits_for(self.size) + 1), key=partial(self._toffolis, erasing=True))

    def toffolis(self, erasures: int) -> int:
        """Of reading and erasing, for choosing among layouts before any table is made."""
        erase = self._toffolis(self.hot_bits, erasing=True)
        return self._toffolis(self.swap_bits, erasing=False) + erasures * erase

    @property
    def copies(self) -> list[Qubits]:
        width = len(self.output)
        spare = [register("spare", width, k * width) for k in range(2**self.swap_bits - 1)]
        return [self.output, *spare]

    @property
    def scratch(self) -> Qubits:
        spare = max(len(self.output) * (2**self.swap_bits - 1), 2**self.hot_bits)
        depth = bits_for(self.size) - min(self.swap_bits, self.hot_bits) - 1
        return register("spare", spare) + work(max(depth, 0))

    def _over_high_bits(
        self, low: int, body: Callable[[int, Qubit | None], list[Gate]]
    ) -> list[Gate]:
        return unary_iteration(self.address[low:], -(-self.size >> low), body, None)

    def read(self, table: np.ndarray) -> list[Gate]:
        """Leaves the entry in `output` and its neighbours in the other copies."""
        low, copies, entries = self.swap_bits, self.copies, table.tolist()

        def write(high: int, flag: Qubit | None) -> list[Gate]:
            block = zip(copies, entries[high << low : (high + 1) << low], strict=False)
            ones = [copy[bit] for copy, entry in block for bit in set_bits(entry)]
            return [toggle(flag, qubit) for qubit in ones]

        gates = self._over_high_bits(low, write)
        for bit in reversed(range(low)):
            for k in range(2**bit):
                gates += swap(self.address[bit], copies[k], copies[k + 2**bit], "toffoli")
        return gates

    def read_plainly(self, table: np.ndarray) -> list[Gate]:
        """The same output with no scratch qubits, for a simulator."""
        return [
            gate
            for address, entry in enumerate(table.tolist())
            for bit in set_bits(entry)
            for gate in flip(equals(self.address, address), self.output[bit], "aer")
        ]

    def _contents(self, table: np.ndarray, copy: int) -> np.ndarray:
        """What a copy holds after `read`, by address."""
        addresses = np.arange(self.size)
        # Copy k was last moved by the swap on its top bit, and by those above it.
        below = max(copy.bit_length() - 1, 0)
        sources = (addresses >> below << below) ^ copy
        return np.where(sources < self.size, table[np.minimum(sources, self.size - 1)], 0)

    def erase(self, table: np.ndarray, copies: range) -> list[Gate]:
        """Measure those copies in the X basis, then take back the signs that this leaves."""
        width, low = len(self.output), self.hot_bits
        contents = [self._contents(table, copy).tolist() for copy in copies]
        hot = register("spare", 2**low)

        def repair(high: int, flag: Qubit | None) -> list[Gate]:
            return [
                Gate("cz" if flag else "z", (flag, qubit) if flag else (qubit,), bit=1 + position)
                for k, entries in enumerate(contents)
                for qubit, entry in zip(hot, entries[high << low : (high + 1) << low], strict=False)
                for position in set_bits(entry << k * width)
            ]

        measured = [qubit for copy in self.copies[copies.start : copies.stop] for qubit in copy]
        gates = [gate for k, qubit in enumerate(measured) for gate in measured_out(qubit, 1 + k)]
        return gates + around(self._one_hot(hot), self._over_high_bits(low, repair))

    def erase_counts(self, table: np.ndarray, copies: range) -> Counter[str]:
        """The gates of `erase`, without making one object for each of its many repairs."""
        frame = self.erase(np.zeros(self.size, dtype=np.int64), range(0))
        counts = Counter(gate.name for gate in finish(frame, "toffoli"))
        counts.update(dict.fromkeys(("h", "measure", "reset"), len(copies) * len(self.output)))
        repairs = sum(int(np.bitwise_count(self._contents(table, copy)).sum()) for copy in copies)
        counts["cz" if self.size > 2**self.hot_bits else "z"] += repairs
        return +counts

    def _one_hot(self, hot: Qubits) -> list[Gate]:
        gates = [on("x", hot[0])]
        for bit, source in enumerate(self.address[: self.hot_bits]):
            for k in range(2**bit):
                upper = hot[k + 2**bit]
                gates.append(on("and", source, hot[k], upper) if bit else on("cx", source, upper))
                gates.append(on("cx", upper, hot[k]))
        return gates
