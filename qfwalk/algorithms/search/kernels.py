"""Distributions over the even powers of W. On the flat subspace, their mean is a function of D."""

import math
import random
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from qfwalk.blocks.signal import SIGNAL, ParityPolynomial
from qfwalk.blocks.walks.base import Walk
from qfwalk.synthesis.polynomials import two_sided

_LARGEST_SHIFT = 0.99
"""The angles of a polynomial can be found only while it stays above −1."""


@dataclass(frozen=True)
class Kernel(ABC):
    pairs: int
    """The most double steps."""

    @property
    def degree(self) -> int:
        return 2 * self.pairs

    @property
    def error(self) -> float:
        """How far the mean may be from the function that it stands for, which lies in [0, 1]."""
        return 0.0

    @property
    def shift(self) -> float:
        """The c at which (1 + c)·mean − c nearly fills [−1, 1]."""
        return _LARGEST_SHIFT * (1 - self.error) / (1 + self.error)

    @property
    @abstractmethod
    def mean_steps(self) -> float: ...

    @abstractmethod
    def weights(self) -> np.ndarray:
        """The chance of each number of double steps."""

    @abstractmethod
    def draw(self, draws: random.Random) -> int:
        """A number of steps."""

    def reflection(self, walk: Walk) -> ParityPolynomial:
        """(1 + c)·mean − c. Like a reflection beside a projection, it moves twice the amplitude."""

        def coefficients() -> np.ndarray:
            weights = (1 + self.shift) * self.weights()
            weights[0] -= self.shift
            return two_sided(weights, self.degree)

        return ParityPolynomial(walk, SIGNAL, self.degree, coefficients)


@dataclass(frozen=True)
class Fejer(Kernel):
    """The difference of two uniform draws. Its mean is (sin(width·θ)/(width·sin θ))²."""

    @property
    def width(self) -> int:
        return self.pairs + 1

    @property
    def mean_steps(self) -> float:
        return 2 * (self.width - 1 / self.width) / 3

    def weights(self) -> np.ndarray:
        weights = 2 * (self.width - np.arange(self.width)) / self.width**2
        weights[0] /= 2
        return weights

    def draw(self, draws: random.Random) -> int:
        return 2 * abs(draws.randrange(self.width) - draws.randrange(self.width))


@dataclass(frozen=True)
class Geometric(Kernel):
    """A two-sided geometric draw, capped. Its mean is the even part of a/(a + 1 − D), scaled."""

    decay: float
    """Each further double step is e^−decay times as likely."""

    @classmethod
    def within(cls, rate: float, error: float) -> "Geometric":
        decay = 4 * math.asinh(math.sqrt(rate / 2))
        return cls(math.ceil(-math.log(error) / decay), decay)

    @property
    def error(self) -> float:
        return math.exp(-self.decay * self.pairs)

    @property
    def mean_steps(self) -> float:
        return 2 * (1 - self.error) / math.sinh(self.decay)

    def weights(self) -> np.ndarray:
        weights = 2 * math.tanh(self.decay / 2) * np.exp(-self.decay * np.arange(self.pairs + 1))
        weights[0] /= 2
        weights[-1] /= -math.expm1(-self.decay)
        return weights

    def draw(self, draws: random.Random) -> int:
        first, second = (int(draws.expovariate(self.decay)) for _ in range(2))
        return 2 * min(abs(first - second), self.pairs)
