"""The local field f = Σ_j J_ij·s_j + h_i of the spin i that a move picks, by adders.

Flipping that spin changes the energy by 2·s_i·f and leaves f as it is. So a step computes f once,
keeps it through the flip, and erases it by measurement.
"""

from functools import cached_property, partial

import numpy as np
from scipy.sparse import coo_array

from qfwalk.blocks.base import Block, Conjugate, series
from qfwalk.blocks.wide import Row, arithmetic_only
from qfwalk.chains.spin_digits import bits_of, cheapest_digits
from qfwalk.chains.whole_spins import WholeModel
from qfwalk.synthesis import adders, onehot
from qfwalk.synthesis.bits import set_bits
from qfwalk.synthesis.columns import Columns, Workings
from qfwalk.synthesis.gates import Gate, Qubit, Qubits, around, on, register, work

_BATCH_WORDS = 6

UPHILL = Qubit("uphill", 0)
"""1 if flipping the chosen spin does not lower the energy."""


class LocalField:
    """`compute` leaves UPHILL, and |f| = unit·(magnitude + half). `flip` keeps both right.

    The `narrow` form adds the neighbours a few at a time, for fewer qubits and more Toffolis.
    """

    def __init__(self, model: WholeModel, node: Qubits, move: Qubits, narrow: bool) -> None:
        self.model, self.node, self.move, self.narrow = model, node, move, narrow
        self.hot = register("chosen", len(node))
        self._digits = digits = cheapest_digits(model)
        self._lowest = min(digits.powers, default=1)
        # With every spin at +1, the digits are the table's own bits.
        total = digits.table @ (1 << np.array(digits.powers, dtype=np.int64))
        offsets = model.stride * (model.couplings.sum(axis=1) - total) + model.fields
        self._stride, parities = model.stride << self._lowest, np.unique(offsets % 2)
        # Where all fields have one parity, their last bit is not computed.
        self._dropped = int(self._stride % 2 == 0 and len(parities) == 1)
        self._offsets = offsets >> self._dropped
        self.half = self._dropped * int(parities[0]) / 2
        self.unit = model.unit * 2**self._dropped
        self.largest = model.largest_field >> self._dropped

    def reading(self, field: np.ndarray) -> np.ndarray:
        """The magnitude that the gates find for a field in the model's units."""
        return np.asarray(np.abs(field) >> self._dropped)

    def _gather(self, workings: Workings) -> tuple[list[Qubit], list[Qubits]]:
        """Each slot's qubit; and for each spin, the qubits that follow it when it is chosen."""
        slot_of, couplings = self._digits.slot_of.tolist(), self.model.couplings
        if max(slot_of) + 1 == len(self.node):
            return list(self.node), [(qubit,) for qubit in self.node]
        slots: dict[int, Qubit] = {}
        followers = []
        for spin, qubit in enumerate(self.node):
            near = couplings.indices[couplings.indptr[spin] : couplings.indptr[spin + 1]]
            (copy,) = workings.fresh(1)
            workings.gates += onehot.where_chosen([self.hot[k] for k in (spin, *near)], qubit, copy)
            slot = slots.setdefault(slot_of[spin], copy)
            if slot != copy:
                workings.gates.append(on("cx", copy, slot))
            followers.append(tuple(dict.fromkeys((qubit, copy, slot))))
        return [slots[slot] for slot in sorted(slots)], followers

    def _without_own(self, workings: Workings, slots: list[Qubit]) -> Qubits:
        """The slots with 0 in place of the chosen spin, which goes to UPHILL."""
        owners: list[list[Qubit]] = [[] for _ in slots]
        for chooser, slot in zip(self.hot, self._digits.slot_of.tolist(), strict=True):
            owners[slot].append(chooser)
        others = workings.fresh(len(slots))
        for choosers, qubit, other in zip(owners, slots, others, strict=True):
            keep = onehot.where_chosen(choosers, qubit, other)
            workings.gates += around([on("x", choosers[0])], keep)
            workings.gates += [on("cx", qubit, UPHILL), on("cx", other, UPHILL)]
        return others

    def _summed(self, part: slice, others: Qubits, first: int) -> tuple[Block, Qubits, int]:
        """Add those digits, with scratch from `first` on. Gives the sum's bits and the scratch."""
        slots, powers = self._digits.slots[part], self._digits.powers[part]
        copying = Workings("field", first)
        digits = tuple(
            copying.parity(others[slot]) if slots[k + 1 : k + 2] == [slot] else others[slot]
            for k, slot in enumerate(slots)
        )
        columns: Columns = [[] for _ in range(self._sum_width(powers))]
        for digit, power in zip(digits, powers, strict=True):
            columns[power - self._lowest].append(digit)
        adding = Workings("field", copying.used)
        total = adding.add(columns)
        signs = Row(self.hot, digits, self._digits.table[:, part].tocoo())
        block = series(arithmetic_only(copying.gates), signs, arithmetic_only(adding.gates))
        return block, total, adding.used

    def _sum_width(self, powers: list[int]) -> int:
        return sum(2 ** (power - self._lowest) for power in powers).bit_length()

    def _summed_in_batches(self, others: Qubits, first: int) -> tuple[Block, Qubits, int]:
        """Each batch is erased before the next, so erasing the sum costs as much as finding it."""
        total = register("field", self._sum_width(self._digits.powers), first)
        size, start = _BATCH_WORDS * len(total), first + len(total)
        blocks, most = [], start
        for low in range(0, len(self._digits.slots), size or 1):
            batch, part, used = self._summed(slice(low, low + size), others, start)
            blocks.append(Conjugate(batch, arithmetic_only(adders.add(part, total))))
            most = max(most, used)
        return series(*blocks), total, most

    def _signed(self, workings: Workings, total: Qubits, offset: Qubits) -> Qubits:
        """stride·total + offset, as wide as `offset`."""
        shifts, columns = set_bits(self._stride >> self._dropped), [[bit] for bit in offset]
        for shift in shifts:
            for column, bit in zip(columns[shift:], total, strict=False):
                column.append(bit if shift == shifts[-1] else workings.parity(bit))
        return workings.add(columns)

    def _absolute(self, workings: Workings, signed: Qubits) -> Qubits:
        *low, sign = signed
        workings.gates += [on("cx", sign, qubit) for qubit in (*low, UPHILL)] + [on("x", UPHILL)]
        if self.half or not low:
            return tuple(low)
        return workings.add([[low[0], workings.parity(sign)], *([bit] for bit in low[1:])])

    @cached_property
    def _built(self) -> tuple[Block, Qubits, list[Qubits]]:
        before = Workings("field")
        before.gates += onehot.decode(self.move, range(len(self.node)), self.hot)
        slots, followers = self._gather(before)
        others = self._without_own(before, slots)
        offset = before.fresh(self.largest.bit_length() + 1)
        summing = self._summed_in_batches if self.narrow else partial(self._summed, slice(None))
        adding, total, used = summing(others, before.used)
        after = Workings("field", used)
        magnitude = self._absolute(after, self._signed(after, total, offset))
        block = series(
            arithmetic_only(before.gates),
            adding,
            Row(self.hot, offset, coo_array(bits_of(self._offsets, len(offset)))),
            arithmetic_only(after.gates),
        )
        return block, magnitude, followers

    @property
    def compute(self) -> Block:
        return self._built[0]

    @property
    def magnitude(self) -> Qubits:
        return self._built[1]

    def flip(self, control: Qubit) -> list[Gate]:
        """Flip the chosen spin where the control is 1."""
        (both,) = work(1)
        gates = [on("cx", control, UPHILL)]
        for chooser, followers in zip(self.hot, self._built[2], strict=True):
            flips = [on("cx", both, qubit) for qubit in followers]
            gates += around([on("and", control, chooser, both)], flips)
        return gates
