"""Time averages of a continuous-time walk, from a dense spectral decomposition."""

import math
from collections.abc import Sequence

import numpy as np

from qfwalk.chains.chain import Chain
from qfwalk.chains.states import Start
from qfwalk.support.errors import QfwalkError

MOST_NODES = 2048
_DEGENERATE = 1e-10
_INSTANT = 1e-6
_TIMES_AT_ONCE = 1024
_SCAN_WORK = 10**11


class TimeAverage:
    """The amplitude of node f at time t is Σ_g parts[f, g]·exp(−i·energies[g]·t).

    Each g is a whole eigenspace, so degenerate eigenvalues need no care later. For the edge
    Hamiltonian these are the amplitudes with the coin at 0, so the probabilities sum to under 1.
    """

    def __init__(self, chain: Chain, start: Start, *, edge: bool) -> None:
        if chain.nodes > MOST_NODES:
            raise QfwalkError(
                f"The exact time average is dense work, limited to {MOST_NODES} nodes. "
                "Give --time to get the sampler alone."
            )
        energies, vectors = np.linalg.eigh(chain.discriminant.toarray())
        parts = vectors * (start.vector(chain.nodes) @ vectors)
        weights = (parts**2).sum(axis=0)
        if edge:
            losses = 1 - np.abs(energies)
            speeds = np.sqrt(np.where(losses < 1e-14, 0, losses * (2 - losses)))
            energies = np.concatenate([speeds, -speeds])
            parts, weights = np.hstack([parts, parts]) / 2, np.tile(weights, 2) / 2
        order = np.argsort(energies)
        firsts = np.flatnonzero(np.diff(energies[order], prepend=-2) > _DEGENERATE)
        self.levels = energies[order][firsts]
        weights = np.add.reduceat(weights[order], firsts)
        present = weights > 1e-26
        self.energies, self.overlaps = self.levels[present], np.sqrt(weights[present])
        self.parts = np.add.reduceat(parts[:, order], firsts, axis=1)[:, present]
        self.limit: np.ndarray = (self.parts**2).sum(axis=1)
        """Chakraborty, Luh and Roland, Eqs. 84 and 130."""
        self._splits = self.energies[:, None] - self.energies

    def at(self, time: float) -> np.ndarray:
        """Eq. 83."""
        mixed = self.parts @ np.sinc(self._splits * time / math.pi)
        return np.maximum((mixed * self.parts).sum(axis=1), 0)

    def at_times(self, times: Sequence[float]) -> np.ndarray:
        """The mean of the distributions at these times, which is what a sampler gives."""
        total = np.zeros(len(self.parts))
        for first in range(0, len(times), _TIMES_AT_ONCE):
            phases = np.outer(self.energies, times[first : first + _TIMES_AT_ONCE])
            real, imaginary = self.parts @ np.cos(phases), self.parts @ np.sin(phases)
            total += (real**2 + imaginary**2).sum(axis=1)
        return total / len(times)

    def distance(self, time: float) -> float:
        return float(np.abs(self.at(time) - self.limit).sum())

    def overlap_sum(self) -> float:
        """The sum in Eqs. 86 and 131. The distance at time T is at most this over T."""
        return float(self.overlaps @ _inverse_gaps(self.energies) @ self.overlaps)

    def gap_sum(self) -> float:
        """Σ of Eq. 87, over distinct eigenvalues."""
        return float(_inverse_gaps(self.levels).sum())

    def mixing_time(self, epsilon: float) -> float:
        """The last time at which the 1-norm distance exceeds ε, scanning down from the bound.

        The distance changes by at most 2 for each factor e in T, so a stride of half the room
        left under ε cannot jump over a crossing. Only the shortest stride allowed can.
        """
        work = self.parts.size * len(self.energies) + 300 * len(self.energies) ** 2 + 10**6
        shortest = min(max(work / _SCAN_WORK, 1e-4), 0.05)
        low = high = self.overlap_sum() / epsilon
        while (room := epsilon - self.distance(low)) >= 0:
            if low < _INSTANT:
                return 0.0
            low, high = low * math.exp(-max(room / 2, shortest)), low
        for _ in range(20):
            middle = (low + high) / 2
            low, high = (middle, high) if self.distance(middle) > epsilon else (low, middle)
        return float(high)


def _inverse_gaps(energies: np.ndarray) -> np.ndarray:
    gaps = np.abs(energies[:, None] - energies)
    np.fill_diagonal(gaps, np.inf)
    return np.asarray(1 / gaps)
