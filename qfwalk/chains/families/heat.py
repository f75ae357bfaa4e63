"""Resistances on a grid or a torus of any size and dimension, from the flow of heat."""

import math
from collections.abc import Sequence

import numpy as np

from qfwalk.chains.families.base import Lattice
from qfwalk.chains.families.boxes import position_of
from qfwalk.chains.families.building import pairwise_times

_LOG_TIME_STEP = 0.2
_WAVES = 64
_GAUSSIAN_TIME = 2e8
_MOST_PAIRED_NODES = 40
_THINNEST_BOX = 1e6


class Heat:
    """The inverse of a lattice's Laplacian L, as the integral of exp(−Lt) over all times.

    exp(−Lt) is a product with a factor for each axis, so this takes the same work at any size.
    The trapezoid rule in log t is exact to rounding.
    """

    def __init__(self, lattice: Lattice) -> None:
        self.sides, self.periodic = lattice
        last = math.log(8) + 2 * math.log(max(self.sides))
        self.times = np.exp(np.arange(-40, last, _LOG_TIME_STEP))
        self._rings: dict[tuple[int, int], np.ndarray] = {}

    def _on_line(self, distance: int) -> np.ndarray:
        from scipy.special import ive

        spread = 2 * self.times
        with np.errstate(over="ignore"):
            gaussian = np.exp(-(float(distance) ** 2) / (2 * spread)) / np.sqrt(2 * np.pi * spread)
        near = spread < _GAUSSIAN_TIME
        gaussian[near] = ive(distance, spread[near]) if distance < 10**6 else 0
        return np.asarray(gaussian)

    def _on_ring(self, length: int, distance: int) -> np.ndarray:
        """Early, a sum over the ways round the ring; late, over its slowest waves."""
        distance = min(distance % length, -distance % length)
        if (length, distance) not in self._rings:
            waves = np.arange(min(length, _WAVES)) - min(length, _WAVES) // 2
            rates = 4 * np.sin(np.pi * waves / float(length)) ** 2
            phases = np.cos(2 * np.pi * waves * (distance / length))
            chances = np.exp(-np.outer(self.times, rates)) @ phases / float(length)
            if length > _WAVES:
                images = self._on_line(distance) + self._on_line(length - distance)
                chances = np.where(self.times < length**2 / 200, images, chances)
            self._rings[length, distance] = chances
        return self._rings[length, distance]

    def _on_axis(self, side: int, x: int, y: int) -> np.ndarray:
        if self.periodic:
            return self._on_ring(side, x - y)
        # A path is a ring of twice the length, folded in half.
        return np.asarray(self._on_ring(2 * side, x - y) + self._on_ring(2 * side, x + y + 1))

    def green(self, x: Sequence[int], y: Sequence[int], power: int = 1) -> float:
        """The entry (x, y) of the pseudo-inverse of L, or of its square."""
        factors = [self._on_axis(*axis) for axis in zip(self.sides, x, y, strict=True)]
        excess = np.prod(factors, axis=0) - 1 / math.prod(self.sides)
        return float(_LOG_TIME_STEP * (excess * self.times) @ self.times ** (power - 1))

    def commute_times(self, nodes: Sequence[int], arcs: int) -> np.ndarray | None:
        """None for a box so thin that rounding would swamp the resistance between near nodes."""
        thin = max(self.sides) ** 2 / math.prod(self.sides) > _THINNEST_BOX
        if thin or len(nodes) > _MOST_PAIRED_NODES:
            return None

        def time(first: int, second: int) -> float:
            x, y = position_of(first, self.sides), position_of(second, self.sides)
            return arcs * (self.green(x, x) + self.green(y, y) - 2 * self.green(x, y))

        return pairwise_times(nodes, time)
