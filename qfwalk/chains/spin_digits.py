"""The couplings of a spin model as signed binary digits, for adders."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array, csr_array

from qfwalk.chains.whole_spins import WholeModel


@dataclass(frozen=True, eq=False)
class Digits:
    """The sum over a spin's neighbours, as bits that only have to be added.

    A *slot* holds one neighbour of the chosen spin, or 0. An odd coupling is Σ ±2^k, and the sign
    of each term times the spin is one bit: a looked-up bit XOR the slot. An even coupling takes one
    more such digit. Up to a number that depends on i alone, Σ_j J_ij·s_j is the digits' total.
    """

    slot_of: np.ndarray
    """For each spin. The spins of one neighbourhood have different slots."""
    slots: list[int]
    powers: list[int]
    table: csc_array
    """The looked-up bit, by spin and digit."""

    @classmethod
    def of(cls, model: WholeModel, slot_of: np.ndarray, *, gathered: bool) -> "Digits":
        """Unless the neighbours are `gathered`, a slot holds its spin whoever is chosen."""
        entries, spins = model.couplings.tocoo(), len(slot_of)
        by_slot = csc_array((entries.data, (entries.row, slot_of[entries.col])), (spins, spins))
        slots: list[int] = []
        powers: list[int] = []
        ones = [np.zeros((2, 0), dtype=np.int64)]
        for slot in np.flatnonzero(np.diff(by_slot.indptr)).tolist():
            part = slice(*by_slot.indptr[slot : slot + 2])
            rows, values = by_slot.indices[part], by_slot.data[part]
            if not gathered:
                column = np.zeros(spins, dtype=np.int64)
                column[rows] = values
                rows = np.delete(np.arange(spins), slot)
                values = column[rows]
            all_odd, positive = bool((values % 2).all()), values > 0
            odd = values if all_odd else 2 * values - np.where(positive, 1, -1)
            width = int(np.abs(odd).max()).bit_length()
            bits = bits_of((odd + 2**width - 1) // 2, width)
            if not all_odd:
                bits = np.column_stack([bits, positive])
            at, digit = np.nonzero(bits)
            ones.append(np.array([rows[at], len(slots) + digit]))
            slots += [slot] * bits.shape[1]
            powers += range(1, width + 1) if all_odd else [*range(width), 0]
        places = np.concatenate(ones, axis=1)
        table = csc_array(
            (np.ones(places.shape[1], dtype=bool), tuple(places)), (spins, len(slots))
        )
        return cls(slot_of, slots, powers, table)


def cheapest_digits(model: WholeModel) -> Digits:
    """Gathering the neighbours costs an AND a spin, and leaves fewer slots to add."""
    spins, most = len(model.fields), int(np.diff(model.couplings.indptr).max())
    if 2 * (most + 1) <= spins:
        gathered = Digits.of(model, _distant_colours(model.couplings), gathered=True)
        slots = int(gathered.slot_of.max()) + 1
        # Without gathering, each slot takes about as many digits, and two at least.
        each = max(len(gathered.slots) / slots, 2)
        if slots + len(gathered.slots) < spins * each and slots < spins:
            return gathered
    return Digits.of(model, np.arange(spins), gathered=False)


def bits_of(numbers: np.ndarray, width: int) -> np.ndarray:
    """A row for each number, in two's complement."""
    return (numbers[:, None] >> np.arange(width) & 1).astype(bool)


def _distant_colours(couplings: csr_array) -> np.ndarray:
    """A greedy colouring in which a spin and its neighbours all differ from one another."""
    spins = couplings.shape[0]
    seen, colours = [0] * spins, np.zeros(spins, dtype=np.int64)
    for spin in np.argsort(-np.diff(couplings.indptr), kind="stable").tolist():
        near = [spin, *couplings.indices[couplings.indptr[spin] : couplings.indptr[spin + 1]]]
        taken = 0
        for other in near:
            taken |= seen[other]
        free = ~taken & (taken + 1)
        colours[spin] = free.bit_length() - 1
        for other in near:
            seen[other] |= free
    return colours
