"""Positions on a line, a grid or a torus."""

from typing import TypeVar

import numpy as np

from qfwalk.chains.families import Lattice
from qfwalk.chains.families.boxes import position_of

Offset = TypeVar("Offset", int, np.ndarray)


def short_way(offset: Offset, side: int) -> Offset:
    """The same move on a ring, the short way round. Half way round counts as forward."""
    return (offset + (side - 1) // 2) % side - (side - 1) // 2


def positions(lattice: Lattice, origin: int) -> list[np.ndarray]:
    """Along each axis, where each index lies as seen from the origin.

    On a ring that is the short way round, so the neighbours of 0 are at 1 and −1.
    """
    if not lattice.periodic:
        return [np.arange(side) for side in lattice.sides]
    return [
        centre + (np.arange(side) - centre + side // 2) % side - side // 2
        for centre, side in zip(position_of(origin, lattice.sides), lattice.sides, strict=True)
    ]


def mean_and_spread(
    lattice: Lattice, chances: np.ndarray, origin: int
) -> tuple[list[float], float]:
    """The mean position along each axis, and the root mean square distance from it."""
    box, means, variance = chances.reshape(lattice.sides), [], 0.0
    for axis, places in enumerate(positions(lattice, origin)):
        side, weights = len(places), box.sum(axis=tuple(set(range(box.ndim)) - {axis}))
        if lattice.periodic and side % 2 == 0:
            # The node opposite the origin is as far one way as the other: half goes each way.
            opposite = places.argmin()
            places = np.append(places, places[opposite] + side)
            weights = np.append(weights, weights[opposite] / 2)
            weights[opposite] /= 2
        means.append(float(weights @ places))
        variance += float(weights @ (places - means[-1]) ** 2)
    return means, variance**0.5
