"""Walks made from another walk. Each calls the inner coin once and puts a control on its shift."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import block_array, csr_array, diags_array

from qfwalk.blocks.base import Block, Circuit, Conjugate, Named, series
from qfwalk.blocks.oracles import Check
from qfwalk.blocks.primitives import Rotation, each, swapping
from qfwalk.blocks.turns import selected_turn
from qfwalk.blocks.walks.base import Walk
from qfwalk.synthesis import controlled
from qfwalk.synthesis.gates import Gate, Qubit, Qubits, Target, bits_for, equals, register, work
from qfwalk.synthesis.multiplexers import fitted_turn

SIDE = Qubit("side", 0)


class Diversion(NamedTuple):
    """P′ = diag(keep)·(I ⊗ P) + detours, on as many copies of the inner system as `keep` covers."""

    keep: np.ndarray
    detours: csr_array


class Wrapper(Walk):
    def __init__(self, inner: Walk, flags: Qubits, system: Qubits = ()) -> None:
        self.inner, self.nodes, self.encoding = inner, inner.nodes, inner.encoding
        self.flags, self._added = inner.flags + flags, system

    @property
    def system(self) -> Qubits:
        return self._added + self.inner.system


class Diverted(Wrapper):
    """A walk that sometimes does something else in place of the inner walk's move."""

    def diversion(self, inner_size: int) -> Diversion:
        raise NotImplementedError


class Lazy(Diverted):
    """(I + P)/2."""

    def __init__(self, inner: Walk) -> None:
        self.idle = Qubit("lazy", sum(qubit.register == "lazy" for qubit in inner.flags))
        super().__init__(inner, (self.idle,))

    def coin_circuit(self) -> Block:
        return series(Named("laziness", each("h", (self.idle,))), self.inner.coin)

    def shift_circuit(self) -> Block:
        return self.inner.shift.controlled(((self.idle, 1),))

    def diversion(self, inner_size: int) -> Diversion:
        half = np.full(inner_size, 0.5)
        return Diversion(half, csr_array(diags_array(half)))


class Modified(Diverted):
    """The graph with a pendant edge of weight σ_u·W/C at each start node u.

    Apers, Gilyén and Jeffery, Lemma 19. The new node is (side 1, u), and `odds` is σ_u/(C·π_u).
    """

    def __init__(self, inner: Walk, odds: dict[int, float]) -> None:
        self.hop, self.odds = Qubit("hop", 0), odds
        super().__init__(inner, (self.hop,), (SIDE,))

    def _lambda(self, target: Target) -> list[Gate]:
        qubits = (*self.nodes.qubits, SIDE)
        angles = {node: 2 * math.atan(math.sqrt(odds)) for node, odds in self.odds.items()}
        if 3 * len(qubits) * len(angles) < self.nodes.size:
            tests = ((equals(qubits, self.nodes.code(u)), angle) for u, angle in angles.items())
            return [g for test, a in tests for g in controlled.rotation(test, self.hop, a, target)]
        codes, table = self.nodes.codes(range(self.nodes.size)), np.zeros(2 * self.nodes.size)
        table[list(angles)] = list(angles.values())
        patterns = np.concatenate([codes, codes | 1 << len(qubits) - 1])
        return fitted_turn(qubits, self.hop, patterns, table, target)

    def coin_circuit(self) -> Block:
        def qubits(target: Target) -> Qubits:
            scratch = work(controlled.work_needed(len(self.system), target))
            return (*self.system, self.hop, *scratch)

        return series(Named("pendant", Circuit(self._lambda, qubits)), self.inner.coin)

    def shift_circuit(self) -> Block:
        inside = self.inner.shift.controlled(((self.hop, 0), (SIDE, 0)))
        return series(inside, Named("pendant", swapping((self.hop,), (SIDE,))))

    def diversion(self, inner_size: int) -> Diversion:
        odds = np.zeros(inner_size)
        odds[list(self.odds)] = list(self.odds.values())
        out, back = diags_array(odds / (1 + odds)), diags_array(np.ones(inner_size))
        detours = csr_array(block_array([[None, out], [back, None]]))
        return Diversion(np.concatenate([1 / (1 + odds), 0 * odds]), detours)


class Interpolated(Diverted):
    """P(s): a marked node holds the walker for r = 1/(1 − s) steps on average (Section 2.4 there).

    V has one Check, so a step has two. Several values of r make a register that selects one. On a
    modified graph, side 1 holds the walker for `start_hold` steps and has no marked nodes.
    """

    def __init__(
        self, inner: Walk, check: Check, holds: Sequence[float], start_hold: float | None = None
    ) -> None:
        self.check, self.holds, self.start_hold = check, np.array(holds, dtype=float), start_hold
        self.stay, self.selector = Qubit("stay", 0), register("hold_time", bits_for(len(holds)))
        super().__init__(inner, (self.stay,), self.selector)
        angles = np.arcsin(self.holds**-0.5)
        self._lean = selected_turn(self.selector, self.stay, angles, self.nodes.precision)

    def coin_circuit(self) -> Block:
        # RY(−a)·X·RY(a) leaves amplitude sin a on 0; with no X between, nothing happens.
        lean = Named("interpolation", self._lean.block)
        if self.start_hold is None:
            return series(Conjugate(lean, self.check.flip(self.stay)), self.inner.coin)
        marked = Conjugate(lean, self.check.flip(self.stay, ((SIDE, 0),)))
        pendant = Rotation(((SIDE, 1),), self.stay, 2 * math.acos(self.start_hold**-0.5))
        return series(marked, Named("interpolation", pendant), self.inner.coin)

    def shift_circuit(self) -> Block:
        return self.inner.shift.controlled(((self.stay, 0),))

    def diversion(self, inner_size: int) -> Diversion:
        keep = np.where(self.check.mask, np.sin(self._lean.angles[:, None]) ** 2, 1.0)
        if self.start_hold is not None:
            keep = np.hstack([keep, np.full(keep.shape, 1 / self.start_hold)])
        return Diversion(keep.ravel(), csr_array(diags_array(1 - keep.ravel())))
