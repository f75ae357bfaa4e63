"""A register that holds one table's entry after another, each for only some of the addresses."""

import math

import numpy as np

from qfwalk.synthesis.bits import set_bits
from qfwalk.synthesis.branching import fork
from qfwalk.synthesis.gates import (
    Gate,
    Qubit,
    Qubits,
    Target,
    around,
    on,
    ry,
    toggle,
)
from qfwalk.synthesis.multiplexers import fitted_turn


class Slate:
    """Writing an entry over the last takes one lookup, at a cost linear in the addresses named.

    What that leaves at the other addresses is tracked, so `wipe` can bring them all back to 0.
    It uses one scratch qubit for each address bit that it tests but the first.

    With `hot` qubits from `spread_out`, a whole group of addresses is written at once: any function
    of the low bits is a parity of hot qubits. That takes about half the CX. The cheap Toffolis in
    it leave a sign on some addresses, which `wipe` takes back too.
    """

    def __init__(self, address: Qubits, size: int, qubits: Qubits, hot: Qubits = ()) -> None:
        self._address, self._qubits, self._hot = address, qubits, hot
        self._group = max(len(hot), 1)
        self._everywhere = np.arange(size)
        self._entries = np.zeros(size, dtype=np.int64)
        self._signs = np.zeros(size, dtype=np.uint8)
        self._passed = np.zeros(self._group, dtype=np.int64)
        """By the low bits: the qubits that have had a Z from the groups written so far."""

    def write(self, addresses: np.ndarray, entries: np.ndarray) -> list[Gate]:
        """Gates after which the register holds these entries at these ascending addresses."""
        gates = self._branch(
            addresses, self._entries[addresses] ^ entries, self._everywhere, None, 0
        )
        self._note_signs(self._everywhere)
        self._passed[:] = 0
        return gates

    def wipe(self, target: Target) -> list[Gate]:
        gates = self.write(self._everywhere, 0 * self._everywhere)
        if not self._signs.any():
            return gates
        angles = 2 * math.pi * self._signs  # RY(2π) is −1
        return gates + fitted_turn(self._address, self._qubits[0], self._everywhere, angles, target)

    def _note_signs(self, addresses: np.ndarray) -> None:
        struck = self._passed[addresses % self._group] & self._entries[addresses]
        self._signs[addresses] ^= np.bitwise_count(struck) & 1

    def _flip_where(self, ones: np.ndarray, flag: Qubit | None, qubit: Qubit) -> list[Gate]:
        """X where the flag is up and the hot qubit is one of these; with the flag down, Z."""
        others = 2 * ones.sum() > len(ones)
        flips = [on("cx", self._hot[k], qubit) for k in np.flatnonzero(ones != others)]
        flips += [on("x", qubit)] if others else []
        if flag is None:
            return flips
        return around(
            [ry(math.pi / 4, qubit), on("cx", flag, qubit), ry(math.pi / 4, qubit)], flips
        )

    def _leaf(self, words: np.ndarray, reached: np.ndarray, flag: Qubit | None) -> list[Gate]:
        """XOR in one word for each value of the low bits."""
        shared, gates = int(np.bitwise_and.reduce(words)), []
        for bit in set_bits(int(np.bitwise_or.reduce(words))):
            qubit = self._qubits[bit]
            gates += (
                [toggle(flag, qubit)]
                if shared >> bit & 1
                else self._flip_where(words >> bit & 1, flag, qubit)
            )
        # Earlier groups strike these addresses' old entries, and later groups their new ones.
        self._note_signs(reached)
        self._entries[reached] ^= words[reached % self._group]
        self._passed ^= words ^ shared
        self._note_signs(reached)
        return gates

    def _branch(
        self,
        addresses: np.ndarray,
        changes: np.ndarray,
        reached: np.ndarray,
        flag: Qubit | None,
        used: int,
    ) -> list[Gate]:
        """Unary iteration that tests only the bits at which the addresses part."""
        parting = int(addresses[0] ^ addresses[-1])
        if parting < self._group or not np.ptp(changes):
            words = np.full(self._group, changes[0])
            words[addresses % self._group] = changes
            return self._leaf(words, reached, flag)
        bit = parting.bit_length() - 1

        def side(value: int, inner: Qubit, used: int) -> list[Gate]:
            named = addresses >> bit & 1 == value
            return self._branch(
                addresses[named], changes[named], reached[reached >> bit & 1 == value], inner, used
            )

        return fork(flag, self._address[bit], used, side)
