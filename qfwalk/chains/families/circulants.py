"""Chains on a ring whose moves are the same from every node."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from qfwalk.chains.families.base import Family, Lattice, Modes
from qfwalk.chains.families.building import on_a_circle, pairwise_times, regular_graph

_MOST_SUMMED_TERMS = 2**24
_MOST_SEARCHED_ARCS = 2**18


@dataclass(frozen=True)
class _Ring(Family):
    order: int

    transitive = True

    @property
    @abstractmethod
    def offsets(self) -> tuple[int, ...]:
        """The moves, with their signs."""

    @property
    def size(self) -> int:
        return self.order

    @property
    def arcs(self) -> int:
        return self.order * len(self.offsets)

    def coordinates(self) -> np.ndarray:
        return on_a_circle(self.order)

    def side(self, node: int) -> int:
        return node % 2


@dataclass(frozen=True)
class Circulant(_Ring):
    """Node x is joined to x ± s for each of the `jumps` s, which lie in 1 … order/2.

    It is connected, and so a family, only if the order and the jumps have no common factor.
    """

    jumps: tuple[int, ...]

    @property
    def offsets(self) -> tuple[int, ...]:
        """Half way round, the two ways are one."""
        return self.jumps + tuple(-jump for jump in self.jumps if 2 * jump != self.order)

    @property
    def chances(self) -> tuple[float, ...]:
        return (1 / len(self.offsets),) * len(self.offsets)

    @property
    def bipartite(self) -> bool:
        return self.order % 2 == 0 and all(jump % 2 for jump in self.jumps)

    def resized(self, nodes: int) -> "Circulant | None":
        """With the same jumps and parity, if they fit on that ring and connect it."""
        order = nodes + (nodes - self.order) % 2
        fits = order > 2 * max(self.jumps) and math.gcd(order, *self.jumps) == 1
        return Circulant(order, self.jumps) if fits else None

    @cached_property
    def _balls(self) -> list[int]:
        seen, frontier, sizes = {0}, {0}, [1]
        while frontier and len(seen) * len(self.offsets) < _MOST_SEARCHED_ARCS:
            frontier = {(x + move) % self.order for x in frontier for move in self.offsets} - seen
            seen |= frontier
            sizes.append(len(seen))
        return sizes

    def ball(self, radius: int) -> int:
        """Exact near the node. Further out, each step reaches at least two more."""
        known = min(radius, len(self._balls) - 1)
        return min(self._balls[known] + 2 * (radius - known), self.order)

    def weights(self) -> csr_array:
        return regular_graph((np.arange(self.order)[:, None] + self.offsets) % self.order)

    @cached_property
    def _modes(self) -> Modes | None:
        if self.order * len(self.jumps) > _MOST_SUMMED_TERMS:
            return None
        waves, upper, lower = np.arange(self.order), np.zeros(self.order), np.zeros(self.order)
        for jump in self.jumps:
            share = (2 if 2 * jump == self.order else 4) / len(self.offsets)
            turns = waves * jump % self.order
            upper += share * np.sin(np.pi * np.minimum(turns, self.order - turns) / self.order) ** 2
            lower += share * np.sin(np.pi * (self.order - 2 * turns) / (2 * self.order)) ** 2
        return Modes(upper, lower, np.full(self.order, 1 / self.order))

    def modes(self, steps: int) -> Modes | None:
        return self._modes

    def commute_times(self, nodes: Sequence[int]) -> np.ndarray | None:
        if self._modes is None:
            return None
        green = np.fft.fft(np.append(0, 1 / self._modes.upper[1:])).real
        return pairwise_times(nodes, lambda x, y: 2 * (green[0] - green[abs(x - y)]))


@dataclass(frozen=True)
class BiasedCycle(_Ring):
    """A step goes to the next node with the chance `forward`, which is not ½, or else back."""

    forward: float
    is_graph = False
    reversible = False

    @property
    def offsets(self) -> tuple[int, ...]:
        return tuple(move for move, unused in ((1, 0), (-1, 1)) if self.forward != unused)

    @property
    def chances(self) -> tuple[float, ...]:
        return tuple(chance for chance in (self.forward, 1 - self.forward) if chance)

    @property
    def bipartite(self) -> bool:
        return self.order % 2 == 0

    @property
    def period(self) -> int:
        return self.order if len(self.offsets) == 1 else super().period

    @property
    def lattice(self) -> Lattice:
        return Lattice((self.order,), periodic=True)

    def resized(self, nodes: int) -> "BiasedCycle":
        return BiasedCycle(max(nodes + (nodes - self.order) % 2, 3), self.forward)

    def ball(self, radius: int) -> int:
        return min(len(self.offsets) * radius + 1, self.order)

    def weights(self) -> csr_array:
        columns = (np.arange(self.order)[:, None] + self.offsets) % self.order
        starts = np.arange(0, self.arcs + 1, len(self.offsets), dtype=np.int32)
        entries = (np.tile(self.chances, self.order), columns.ravel().astype(np.int32), starts)
        return csr_array(entries).sorted_indices()

    def imbalance(self) -> float:
        """The log of how much likelier a turn round the ring is one way than the other."""
        if len(self.chances) == 1:
            return math.inf
        return self.order * abs(math.log(self.forward / (1 - self.forward)))

    def spectral_gap(self, lazy: bool) -> float:
        """P is normal, so this is its singular-value gap too."""
        mixed, half_turn = 4 * self.forward * (1 - self.forward), math.pi / self.order
        loss = math.sin(half_turn) ** 2  # 1 − |λ|², for the slowest wave
        if lazy:
            loss *= 1 + mixed * math.cos(half_turn) ** 2
        else:
            loss *= mixed * (self.order % 2)
        return loss / (1 + math.sqrt(max(1 - loss, 0)))
