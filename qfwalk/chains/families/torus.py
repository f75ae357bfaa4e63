"""Cycles and tori."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from qfwalk.chains.families.base import Family, Gaps, Lattice, Modes
from qfwalk.chains.families.boxes import box_coordinates, position_of
from qfwalk.chains.families.building import on_a_circle, pairwise_times, regular_graph
from qfwalk.chains.families.heat import Heat

_LONGEST_SUM = 2**18
_MOST_SUMMED_TERMS = 2**26
_MODE_WINDOW = 64
_MOST_MODES = 2**22


@dataclass(frozen=True)
class Torus(Family):
    """A product of cycles. Node (i, j) of A × B has the label i·B + j."""

    sides: tuple[int, ...]
    transitive = True

    @property
    def size(self) -> int:
        return math.prod(self.sides)

    @property
    def arcs(self) -> int:
        return 2 * len(self.sides) * self.size

    @property
    def bipartite(self) -> bool:
        return all(side % 2 == 0 for side in self.sides)

    @property
    def lattice(self) -> Lattice:
        return Lattice(self.sides, periodic=True)

    def coordinates(self) -> np.ndarray:
        return on_a_circle(self.size) if len(self.sides) == 1 else box_coordinates(self.sides)

    def resized(self, nodes: int) -> "Torus":
        """Each side keeps its parity, which decides whether the torus is bipartite."""
        even = 2 * max(round(nodes ** (1 / len(self.sides)) / 2), 2)
        return Torus(tuple(even + side % 2 for side in self.sides))

    def ball(self, radius: int) -> int:
        axes = len(self.sides)
        unwrapped = min(radius, (min(self.sides) - 1) // 2)
        diamond = sum(2**k * math.comb(axes, k) * math.comb(unwrapped, k) for k in range(axes + 1))
        return max(diamond, math.prod(min(side, 2 * (radius // axes) + 1) for side in self.sides))

    def side(self, node: int) -> int:
        return sum(position_of(node, self.sides)) % 2

    def weights(self) -> csr_array:
        grid = np.arange(self.size, dtype=np.int32).reshape(self.sides)
        moves = itertools.product((1, -1), range(grid.ndim))
        return regular_graph(np.stack([np.roll(grid, *move).ravel() for move in moves], axis=1))

    def gaps(self) -> Gaps:
        upper = 2 * math.sin(math.pi / max(self.sides)) ** 2
        lower = sum(2 * math.sin(math.pi / (2 * side)) ** 2 for side in self.sides if side % 2)
        return Gaps(upper / len(self.sides), lower / len(self.sides))

    def modes(self, steps: int) -> Modes | None:
        upper, lower, weight = np.zeros(1), np.zeros(1), np.ones(1)
        for side in self.sides:
            # A walk too short to wrap around cannot tell a long side from this one.
            side = min(side, 20 * math.isqrt(steps) + 60)
            ends = {end for k in range(_MODE_WINDOW) for end in (k, side // 2 - k)}
            waves = sorted(k for k in ends if 0 <= k <= side // 2)
            if len(upper) * len(waves) > _MOST_MODES:
                return None
            from_top = np.array([k / side for k in waves])
            from_bottom = np.array([(side - 2 * k) / (2 * side) for k in waves])
            with_mirror = np.array([(1 if 2 * k in (0, side) else 2) / side for k in waves])
            upper = np.add.outer(upper, 2 * np.sin(np.pi * from_top) ** 2).ravel()
            lower = np.add.outer(lower, 2 * np.sin(np.pi * from_bottom) ** 2).ravel()
            weight = np.outer(weight, with_mirror).ravel()
        return Modes(upper / len(self.sides), lower / len(self.sides), weight)

    def inverse_square_sum(self) -> float:
        origin = (0,) * len(self.sides)
        return (2 * len(self.sides)) ** 2 * Heat(self.lattice).green(origin, origin, power=2)

    def _waves(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Waves along the shorter side, and the rate at which each dies out along the longer."""
        waves = np.arange(1, count + 1)
        return waves, 2 * np.arcsinh(np.sin(np.pi * waves / float(min(self.sides))))

    def hitting_time(self, node: int) -> float | None:
        """The sum of 1/(1 − λ), with the longer side summed in closed form."""
        short, long = min(self.sides), max(self.sides)
        if len(self.sides) == 1:
            return (long**2 - 1) / 6
        if len(self.sides) > 2:
            origin = (0,) * len(self.sides)
            return self.arcs * Heat(self.lattice).green(origin, origin)
        waves, decay = self._waves(min(short // 2, _LONGEST_SUM))
        rows = 1 / (np.tanh(float(long) * decay / 2) * np.sinh(decay))
        # Each wave has a mirror image, but for the middle one of an even side.
        total = 2 * rows.sum() - rows[-1] * (2 * len(waves) == short)
        if short // 2 > _LONGEST_SUM:
            # The rest is so smooth that its integral is exact to rounding.
            angle = math.pi * (_LONGEST_SUM + 0.5) / short
            sin, cos = math.sin(angle), math.cos(angle)
            total += short / math.pi * math.log((math.hypot(1, sin) + cos) / (math.sqrt(2) * sin))
        return float(2 * ((long**2 - 1) / 6 + long * total))

    def commute_times(self, nodes: Sequence[int]) -> np.ndarray | None:
        short, long = min(self.sides), max(self.sides)
        if len(self.sides) == 1:
            return pairwise_times(nodes, lambda x, y: 2 * abs(x - y) * (long - abs(x - y)))
        if len(self.sides) > 2:
            return Heat(self.lattice).commute_times(nodes, self.arcs)
        if short // 2 * max(math.comb(len(nodes), 2), 16) > _MOST_SUMMED_TERMS:
            return None
        waves, decay = self._waves(short // 2)
        mirrors = np.where(2 * waves == short, 1, 2)
        weights = mirrors / (-np.expm1(-float(long) * decay) * np.sinh(decay))
        whole = weights @ (1 + np.exp(-float(long) * decay))

        def time(x: int, y: int) -> float:
            places = zip(divmod(x, self.sides[1]), divmod(y, self.sides[1]), strict=True)
            rows, columns = (abs(a - b) for a, b in places)
            across, along = (rows, columns) if self.sides[0] == short else (columns, rows)
            echoes = np.exp(-float(along) * decay) + np.exp(-float(long - along) * decay)
            shared = weights @ (np.cos(2 * np.pi / short * (waves * across % short)) * echoes)
            return float(4 * (along * (long - along) + long * (whole - shared)))

        return pairwise_times(nodes, time)

    def eigenvalue_grid(self) -> np.ndarray:
        """The eigenvalues, laid out as the Fourier transform of a vector on the torus."""
        waves = [np.cos(2 * np.pi * np.arange(side) / side) for side in self.sides]
        return np.asarray(sum(np.ix_(*waves))) / len(self.sides)
