"""Leaves of arithmetic on more qubits than Aer could hold, which have no gates for it."""

from collections import Counter
from dataclasses import dataclass

from scipy.sparse import coo_array

from qfwalk.blocks.base import Block, Circuit, Leaf
from qfwalk.synthesis.gates import Gate, Qubit, Qubits, Target, on


def arithmetic_only(gates: list[Gate]) -> Block:
    """Aer gets the same block as a table, from another leaf."""
    return Circuit(lambda target: [] if target == "aer" else gates)


@dataclass(frozen=True, eq=False, repr=False)
class Row(Leaf):
    """XOR the row of a table of bits that a one-hot register chooses into `output`.

    With a `sink`, each 0 of the table goes there, so that the gate count is that of any table.
    """

    hot: Qubits
    output: Qubits
    table: coo_array
    sink: Qubit | None = None

    def synthesise(self, target: Target) -> list[Gate]:
        if target == "aer":
            return []
        rows, columns = (index.tolist() for index in self.table.coords)
        gates = [on("cx", self.hot[r], self.output[c]) for r, c in zip(rows, columns, strict=True)]
        if self.sink:
            for chooser, ones in zip(self.hot, self.table.sum(axis=1).tolist(), strict=True):
                gates += [on("cx", chooser, self.sink)] * (len(self.output) - ones)
        return gates

    def declared_qubits(self, target: Target) -> Qubits:
        return () if target == "aer" else (*self.hot, *self.output, *filter(None, [self.sink]))

    def declared_counts(self, target: Target) -> Counter[str]:
        count = len(self.hot) * len(self.output) if self.sink else self.table.nnz
        return +Counter(cx=0 if target == "aer" else count)

    def _inverse(self) -> Block:
        return self
