"""A whole circuit, with the rule that says when it has succeeded."""

from dataclasses import dataclass
from functools import cached_property

from qfwalk.blocks import census
from qfwalk.blocks.base import Block, Encoding, series
from qfwalk.blocks.gradient import with_gradient
from qfwalk.blocks.nodes import NO_READOUT, Readout
from qfwalk.synthesis.gates import Qubit, Qubits, Target

_LAST = ("hold", "work")


@dataclass(frozen=True, eq=False, repr=False)
class Program:
    """Run `body` on zeros. It succeeds if every flag reads 0; the readout is then the result."""

    body: Encoding
    readout: Readout = NO_READOUT
    unread: Qubits = ()
    """Flags of the body that are not post-selected: the coin of a walk that is simply measured."""

    @property
    def flags(self) -> Qubits:
        return tuple(qubit for qubit in self.body.flags if qubit not in self.unread)

    @property
    def measured(self) -> Qubits:
        return self.readout.qubits + self.flags

    @cached_property
    def block(self) -> Block:
        return with_gradient(series(self.body, self.readout.finish))

    def registers(self, target: Target) -> dict[str, int]:
        """In order of declaration: the readout first, scratch last."""
        listed = self.readout.qubits + self.body.system + self.body.flags
        used = census.registers(self.block, target)
        sizes = census.widest([*census.sizes_of(listed).items(), *used.items()])
        return dict(sorted(sizes.items(), key=lambda item: item[0] in _LAST))

    def qubits(self, target: Target) -> int:
        return sum(self.registers(target).values())

    def positions(self, target: Target) -> dict[Qubit, int]:
        sizes = self.registers(target).items()
        order = (Qubit(name, offset) for name, size in sizes for offset in range(size))
        return {qubit: position for position, qubit in enumerate(order)}
