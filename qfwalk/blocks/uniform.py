"""An equal superposition as a block, in the form that suits the target."""

from qfwalk.blocks.base import Block, Circuit
from qfwalk.blocks.nodes import Nodes
from qfwalk.synthesis.gates import Gate, Qubits, Target
from qfwalk.synthesis.uniform import uniform_by_amplifying, uniform_state, uniform_state_counts

_ROTATIONS_BY_AMPLIFYING = 2
_MOST_COMPARED_BITS_A_ROTATION = 8
"""Amplifying takes two Toffolis a bit, and a rotation costs about as much as sixteen."""


def uniform(qubits: Qubits, count: int) -> Block:
    """Values 0 … count − 1, from zeros. For a coin: on the Toffoli target it has few rotations."""
    saved = uniform_state_counts(count, "toffoli")["ry"] - _ROTATIONS_BY_AMPLIFYING
    compared = (count // (count & -count)).bit_length()

    def build(target: Target) -> list[Gate]:
        if target == "toffoli" and compared <= _MOST_COMPARED_BITS_A_ROTATION * saved:
            return uniform_by_amplifying(qubits, count)
        return uniform_state(qubits, count)

    return Circuit(build)


class UniformNodes(Nodes):
    """The nodes of a chain whose π is uniform."""

    def stationary_state(self) -> Block | None:
        return self.equal_state()
