"""Permutations, each a row of the images of 0 … n − 1."""

from functools import reduce

import numpy as np


def composed(permutations: np.ndarray) -> np.ndarray:
    """The product along the last axis but one. The last factor acts first."""
    factors = np.moveaxis(permutations, -2, 0)
    return np.asarray(reduce(lambda outer, inner: np.take_along_axis(outer, inner, -1), factors))


def clashes(permutation: np.ndarray, others: np.ndarray) -> np.ndarray:
    """For each of the others, whether it fails to commute with this one."""
    return np.asarray((permutation[others] != others[:, permutation]).any(axis=1))
