"""The classical rivals of the property testers: random walks, and collisions of their ends."""

import math

import numpy as np

from qfwalk.algorithms.testing.estimation import normal_quantile
from qfwalk.chains.chain import Chain
from qfwalk.chains.decay import power_on
from qfwalk.chains.states import Start

_MOST_WALKED_STEPS = 3 * 10**6
_MOST_WORK = 3 * 10**9
_MOST_WALKS = 2**62


def walks_for_norm(square: float, floor: float, error: float, delta: float) -> int:
    """Walks that estimate ‖p‖² ≈ `square` to ±error, by the variance of the collision count.

    `floor` is the value of ‖p‖² once mixed; near it, triple collisions add little variance.
    """
    excess, z = max(square - floor, 0), normal_quantile(delta)
    skew = excess**1.5 + excess * floor
    return _capped(max(2 * z * math.sqrt(square) / error, 8 * z**2 * (skew / error) / error))


def walks_for_distance(square: float, distance: float, error: float, delta: float) -> int:
    """Walks from each end that estimate a squared distance near `distance` to ±error."""
    norm, z = math.sqrt(square), normal_quantile(delta)
    return _capped(max(4 * z * norm / error, 16 * z**2 * norm * (distance / error) / error))


def _capped(walks: float) -> int:
    return max(2, math.ceil(min(walks, 1e300)))


class Walkers:
    """Batches of `walks` random walks of t steps, with a count of the steps taken."""

    def __init__(self, chain: Chain, steps: int, walks: int, rng: np.random.Generator) -> None:
        self.chain, self.steps, self.walks, self.rng = chain, steps, walks, rng
        self.steps_taken = 0

    def affordable(self, batches: int) -> bool:
        work = min(30 * self.walks * self.steps, self.steps * (self.chain.arcs + 3000))
        cheap = work <= 5 * 10**8 and batches * work <= _MOST_WORK
        return cheap and self.walks < _MOST_WALKS and self.chain.arcs <= 2**25

    def ends(self, node: int) -> np.ndarray:
        """How many walks end at each node."""
        self.steps_taken += self.walks * self.steps
        chain, matrix = self.chain, self.chain.matrix
        if self.walks * (self.steps + 1) > _MOST_WALKED_STEPS:
            # Too many to move one by one. Their ends are drawn from the same distribution.
            power = power_on(chain, Start((node,)), self.steps)
            if power is not None:
                chances = np.maximum(power, 0) * np.sqrt(self._weights)
                return self.rng.multinomial(self.walks, chances / chances.sum()).astype(float)
        thresholds, here = np.cumsum(matrix.data), np.full(self.walks, node)
        for _ in range(self.steps):
            arcs = np.searchsorted(thresholds, here + self.rng.random(self.walks))
            here = matrix.indices[np.clip(arcs, matrix.indptr[here], matrix.indptr[here + 1] - 1)]
        return np.bincount(here, minlength=chain.nodes).astype(float)

    @property
    def _weights(self) -> np.ndarray:
        weights = self.chain.balance.weights
        assert weights is not None
        return weights

    def _scaled(self, node: int) -> tuple[np.ndarray, float]:
        """An unbiased sample of Dᵗ|node⟩, and an unbiased estimate of its squared norm."""
        ends = self.ends(node)
        ratios = np.divide(self._weights[node], self._weights, out=0 * ends, where=ends > 0)
        square = ratios @ (ends * (ends - 1)) / (self.walks * (self.walks - 1.0))
        return np.sqrt(ratios) * ends / self.walks, float(square)

    def squared_norm(self, node: int) -> float:
        return self._scaled(node)[1]

    def squared_distances(self, nodes: list[int]) -> np.ndarray:
        vectors, squares = map(np.array, zip(*map(self._scaled, nodes), strict=True))
        return np.asarray(squares[:, None] + squares - 2 * vectors @ vectors.T)
