"""Complex states and unitaries on a few qubits, chosen by the value of other qubits.

A unitary of size d is a product of at most d reflections, each of which gives one state a phase
(Householder's method). A reflection is the state's preparation undone, a phase on |0⟩, and the
preparation. The k-th reflections of all the unitaries share their gates.
"""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from qfwalk.synthesis import controlled
from qfwalk.synthesis.gates import (
    Controls,
    Gate,
    Qubit,
    Qubits,
    Target,
    around,
    inverted,
    on,
    work,
    zeros,
)
from qfwalk.synthesis.multiplexers import fitted_turn
from qfwalk.synthesis.state_trees import FittedTree
from qfwalk.synthesis.uniform import uniform_state

_ROUNDING = 1e-13


class Case(NamedTuple):
    """A state or a unitary, for where the selecting qubits hold `row`."""

    row: int
    codes: np.ndarray
    """The value of the qubits for each of its basis states. Other values are never met."""
    values: np.ndarray


class Factor(NamedTuple):
    """I + (e^(i·angle) − 1)|state⟩⟨state|."""

    state: np.ndarray
    angle: float


def reflections(unitary: np.ndarray) -> list[Factor]:
    """Factors whose product is the unitary, in the order to apply them. Real if it is real."""
    rest, factors = unitary.copy(), []
    for k in range(len(rest)):
        change = rest[:, k] * (np.arange(len(rest)) > k)
        corner = rest[k, k]
        # Near 1, corner − 1 would lose its digits; the column's length of 1 gives them back.
        away = np.vdot(change, change).real + corner.imag**2
        real = -away / (1 + corner.real) if corner.real > 0 else corner.real - 1
        change[k] = real + (corner - corner.real)
        if (length := np.linalg.norm(change)) > _ROUNDING:
            state, factor = change / length, -change[k] / np.conj(change[k])
            rest += (np.conj(factor) - 1) * np.outer(state, state.conj() @ rest)
            factors.append(Factor(state * abs(state[k]) / state[k], _angle(factor)))
    return factors[::-1]


def _angle(factor: complex) -> float:
    return math.pi if abs(factor + 1) < _ROUNDING else cmath.phase(factor)


def _phase(controls: Controls, angle: float, target: Target) -> list[Gate]:
    if angle == math.pi:
        return controlled.sign_flip(controls, target)
    return controlled.phase(controls, angle, target) if angle else []


def phases(qubits: Qubits, patterns: np.ndarray, angles: np.ndarray, target: Target) -> list[Gate]:
    """e^(i·angle) on each pattern of the qubits. Other patterns get any phase."""
    if np.ptp(angles) < _ROUNDING:
        return _phase((), float(angles[0]), target)
    if len(patterns) == 2:
        bit = int(patterns[0] ^ patterns[1]).bit_length() - 1
        low, high = angles[np.argsort(patterns)].tolist()
        step = _angle(cmath.exp(1j * (high - low)))
        return _phase((), low, target) + _phase(((qubits[bit], 1),), step, target)
    # On an eigenstate of Y, an RY is a phase.
    (scratch,) = work(1)
    turns = fitted_turn(qubits, scratch, patterns, -2 * angles, target)
    return around([on("h", scratch), on("s", scratch)], turns)


def prepare(selector: Qubits, qubits: Qubits, cases: Sequence[Case], target: Target) -> list[Gate]:
    """|row⟩|0⟩ → |row⟩ Σ value·|code⟩."""
    first, size = cases[0], len(cases[0].codes)
    if all(np.array_equal(case[1:], first[1:]) for case in cases):
        selector, cases = (), [first._replace(row=0)]
        if first.codes.max() < size and np.abs(first.values - size**-0.5).max() < 1e-15:
            return uniform_state(qubits, size)
    rows = np.concatenate([np.full(len(case.codes), case.row) for case in cases])
    codes = np.concatenate([case.codes for case in cases])
    values = np.concatenate([case.values for case in cases])
    rows, codes, values = (column[np.abs(values) > 1e-15] for column in (rows, codes, values))
    if np.abs(values.imag).max() < 1e-15:
        return FittedTree(selector, qubits, rows, codes, values.real).gates(target)
    sizes = FittedTree(selector, qubits, rows, codes, np.abs(values)).gates(target)
    patterns = rows | codes << len(selector)
    return sizes + phases(selector + qubits, patterns, np.angle(values), target)


def _common_phases(cases: Sequence[Case]) -> list[complex]:
    """Phases to try taking out. The Grover coin is −1 times a single reflection."""
    lone_qubit = len(cases) == 1 and len(cases[0].codes) == 2
    return [1, -1, *np.linalg.eigvals(cases[0].values)[:1]] if lone_qubit else [1, -1]


def apply_unitaries(
    selector: Qubits,
    qubits: Qubits,
    cases: Sequence[Case],
    controls: Controls,
    flag: Qubit,
    target: Target,
) -> list[Gate]:
    """Each case's unitary where the selector holds its row. `flag` is a clean qubit."""
    common, factors = min(
        ((z, [reflections(case.values / z) for case in cases]) for z in _common_phases(cases)),
        key=lambda attempt: sum(map(len, attempt[1])),
    )
    gates, at_zero = _phase(controls, _angle(common), target), controls + zeros(qubits)
    rows = np.array([case.row for case in cases])
    # Counted from the last, so that reflections on like numbers of states go together.
    for k in range(-max(map(len, factors)), 0):
        taking_part = [
            case._replace(values=own[k].state)
            for case, own in zip(cases, factors, strict=True)
            if len(own) >= -k
        ]
        angles = np.array([own[k].angle if len(own) >= -k else 0.0 for own in factors])
        if np.ptp(angles) < _ROUNDING:
            centre = _phase(at_zero, float(angles[0]), target)
        else:
            patterns = np.concatenate([rows, rows | 1 << len(selector)])
            table = phases((*selector, flag), patterns, np.append(0 * angles, angles), target)
            centre = around(controlled.flip(at_zero, flag, target), table)
        gates += around(inverted(prepare(selector, qubits, taking_part, target)), centre)
    return gates
