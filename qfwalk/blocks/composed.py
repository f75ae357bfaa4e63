"""The blocks that a user's own composition is made of."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from qfwalk.blocks import census
from qfwalk.blocks.base import Block, Encoding, Repeat, Series, series
from qfwalk.blocks.forms import Forms
from qfwalk.blocks.nodes import Nodes, Readout
from qfwalk.blocks.powers import DoubleStep, WalkPower
from qfwalk.blocks.wide import Row
from qfwalk.synthesis.conditioning import cancelling
from qfwalk.synthesis.gates import Controls, Qubits

USER = "user_"
"""Begins the names that a user chose, so that none clashes with a gate's, a keyword or ours."""


def has_forms(block: Block) -> bool:
    """Whether Aer gets other gates for some part of it, which agree only on a walk's own states."""

    def search() -> bool:
        parts = census.weighted_parts(block)
        return isinstance(block, Forms | Row) or any(has_forms(part) for part, _ in parts)

    return block.remembered("forms", search)


class Bracketed(Series):
    """A series in which a block and its inverse, with others between them, need no control."""

    def _controlled(self, controls: Controls) -> Block:
        free = cancelling(self.parts, [part.inverse for part in self.parts])
        parts = enumerate(self.parts)
        return Series(
            [part if place in free else part.controlled(controls) for place, part in parts]
        )


class PairedPower(WalkPower):
    """Wᵏ. Under a control it runs in pairs of steps, which leave the shift uncontrolled."""

    def _controlled(self, controls: Controls) -> Block:
        pairs = Repeat(DoubleStep(self.walk, controls), self.steps // 2)
        return series(pairs, Repeat(self.walk.iterate.controlled(controls), self.steps % 2))


@dataclass(frozen=True, eq=False, repr=False)
class Composition(Encoding):
    """Any block, with the qubits that must read 0 after it and the others that it uses."""

    body: Block
    postselected: Qubits
    kept: Qubits

    @property
    def flags(self) -> Qubits:
        return self.postselected

    @property
    def system(self) -> Qubits:
        return self.kept

    def decompose(self) -> Iterable[Block]:
        return (self.body,)


class JointReadout(Readout):
    """The node and more qubits. The outcome is node + size·value."""

    def __init__(self, nodes: Nodes, others: Qubits) -> None:
        super().__init__(nodes.qubits + others, nodes.size << len(others))
        self.nodes = nodes

    @property
    def finish(self) -> Block:
        return self.nodes.finish

    def decode(self, codes: np.ndarray) -> np.ndarray:
        values, own = np.divmod(codes, 2 ** len(self.nodes.qubits))
        nodes = self.nodes.decode(own)
        return np.where(nodes < 0, -1, nodes + self.nodes.size * values)
