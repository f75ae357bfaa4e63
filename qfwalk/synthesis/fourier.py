"""The quantum Fourier transform."""

import math

from qfwalk.synthesis.controlled import phase, swap
from qfwalk.synthesis.gates import Gate, Qubits, Target, inverted, on


def reversed_fourier(qubits: Qubits, target: Target) -> list[Gate]:
    """The transform without its swaps, which leaves the frequency's bits in reverse order."""
    gates = []
    for high in reversed(range(len(qubits))):
        gates.append(on("h", qubits[high]))
        for low in reversed(range(high)):
            both = ((qubits[low], 1), (qubits[high], 1))
            gates += phase(both, math.ldexp(math.pi, low - high), target)
    return gates


def inverse_fourier(qubits: Qubits, target: Target) -> list[Gate]:
    half = len(qubits) // 2
    swaps = swap(None, qubits[:half], qubits[::-1][:half], target)
    return swaps + inverted(reversed_fourier(qubits, target))
