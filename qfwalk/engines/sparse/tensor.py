"""Gates on an array that has an axis for each small qubit, and one last axis that they spare."""

import cmath
import math
from collections.abc import Iterable, Sequence

import numpy as np

from qfwalk.engines.sparse.operators import CURE
from qfwalk.support.memory import require_memory
from qfwalk.synthesis.conditioning import action_of
from qfwalk.synthesis.gates import Controls, Gate, Qubit
from qfwalk.synthesis.matrices import PHASES, matrix_of

COPIES = 4
"""The state, and the temporaries of one operation on it."""


def _factor(gate: Gate) -> complex | None:
    """The number by which a diagonal gate multiplies where all its qubits are 1."""
    action = action_of(gate)
    if action == "z" or (action == "gphase" and abs(gate.angle) == math.pi):
        return -1
    if action in ("u1", "phase", "gphase", *PHASES):
        return cmath.exp(1j * PHASES.get(action, gate.angle))
    return None


def require_room(qubits: int, bytes_each: int) -> None:
    what = f"A sparse state with {qubits} qubits beside the walk's"
    require_memory(COPIES * bytes_each * 2**qubits, what, CURE)


class Tensor:
    """`values[q₀, q₁, …, site]`. A qubit that has no axis is at 0."""

    def __init__(self, values: np.ndarray, qubits: Sequence[Qubit] = ()) -> None:
        self.values, self.qubits = values, list(qubits)

    def make_room(self, gates: Sequence[Gate], spared: Sequence[Qubit] = ()) -> None:
        """Give these gates an axis for each of their qubits, and complex numbers if need be."""
        self.include(qubit for gate in gates for qubit in gate.qubits if qubit not in spared)
        if any(isinstance(_factor(gate), complex) for gate in gates):
            self.values = self.values.astype(complex, copy=False)

    def include(self, qubits: Iterable[Qubit]) -> None:
        new = [qubit for qubit in dict.fromkeys(qubits) if qubit not in self.qubits]
        if new:
            require_room(len(self.qubits + new), self.values.shape[-1] * self.values.itemsize)
            grown = np.zeros((2,) * len(new) + self.values.shape, self.values.dtype)
            grown[(0,) * len(new)] = self.values
            self.values, self.qubits = grown, new + self.qubits

    def project(self, qubits: Iterable[Qubit]) -> None:
        """Keep the part in which these qubits read 0, and drop their axes."""
        for qubit in set(qubits).intersection(self.qubits):
            self.values = self.values.take(0, self.qubits.index(qubit))
            self.qubits.remove(qubit)

    def where(self, controls: Controls) -> np.ndarray:
        """A view, with all its axes, of the part where the controls hold."""
        index = [slice(None)] * self.values.ndim
        for qubit, value in controls:
            if qubit in self.qubits:
                index[self.qubits.index(qubit)] = slice(value, value + 1)
            elif value:
                index[-1] = slice(0)
        return self.values[tuple(index)]

    def by_value(self, qubits: Sequence[Qubit]) -> np.ndarray:
        """Axes: the other qubits together, the value of these qubits, and the site."""
        self.include(qubits)
        axes = [self.qubits.index(qubit) for qubit in reversed(qubits)]
        moved = np.moveaxis(self.values, axes, range(-1 - len(axes), -1))
        return moved.reshape(-1, 2 ** len(qubits), moved.shape[-1])

    def run(self, gates: Iterable[Gate], controls: Controls = ()) -> None:
        """In place, after `make_room`."""
        for gate in gates:
            if (factor := _factor(gate)) is not None:
                self.where(controls + tuple((qubit, 1) for qubit in gate.qubits))[...] *= factor
            elif gate.name == "multiplexer":
                self._turn(gate.qubits[0], self._spread(gate), controls)
            else:
                own = tuple((qubit, 1) for qubit in gate.qubits[:-1])
                self._turn(gate.qubits[-1], _matrix(gate), controls + own)

    def _spread(self, table: Gate) -> np.ndarray:
        """A multiplexer's matrices, each entry shaped to multiply the values."""
        axes = [self.qubits.index(qubit) for qubit in reversed(table.qubits[1:])]
        shape = (2, 2) + (2,) * len(axes) + (1,) * (self.values.ndim - len(axes))
        entries = np.moveaxis(table.angle, 0, -1).reshape(shape)
        return np.moveaxis(entries, range(2, 2 + len(axes)), [2 + axis for axis in axes])

    def _turn(self, qubit: Qubit, matrix: np.ndarray | None, controls: Controls) -> None:
        low, high = (self.where((*controls, (qubit, value))) for value in (0, 1))
        if not low.size:
            return
        if matrix is None:
            low[...], high[...] = high, low.copy()
            return
        raised = matrix[1, 0] * low
        low *= matrix[0, 0]
        low += matrix[0, 1] * high
        high *= matrix[1, 1]
        high += raised


def _matrix(gate: Gate) -> np.ndarray | None:
    """On the gate's last qubit. None stands for X, which takes no arithmetic."""
    action = action_of(gate)
    return None if action == "x" else matrix_of(gate._replace(name=action))
