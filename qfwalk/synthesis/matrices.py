"""What the one-qubit gates do, as numbers."""

import cmath
import math

import numpy as np

from qfwalk.synthesis.gates import Gate

PHASES = {"z": math.pi, "s": math.pi / 2, "sdg": -math.pi / 2}
PHASES |= {"t": math.pi / 4, "tdg": -math.pi / 4}
"""The angle of each phase gate that has a name of its own."""

_REAL = {
    "x": np.array([[0, 1], [1, 0]]),
    "h": np.array([[1, 1], [1, -1]]) / math.sqrt(2),
    "z": np.diag([1, -1]),
}


def matrix_of(gate: Gate) -> np.ndarray:
    """Of a one-qubit gate. It is real where it can be."""
    if gate.name in _REAL:
        return _REAL[gate.name]
    if gate.name == "ry":
        cos, sin = math.cos(gate.angle / 2), math.sin(gate.angle / 2)
        return np.array([[cos, -sin], [sin, cos]])
    return np.array([[1, 0], [0, cmath.exp(1j * PHASES.get(gate.name, gate.angle))]])
