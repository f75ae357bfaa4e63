"""The part of `Walk` that makes functions of its discriminant D."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from qfwalk.blocks import base, signal
from qfwalk.blocks.walks.base import Walk
from qfwalk.chains import spectrum
from qfwalk.chains.chain import Chain
from qfwalk.jobs.composing.arguments import fraction, whole_number
from qfwalk.jobs.composing.block import Block, Use
from qfwalk.jobs.composing.registers import Space
from qfwalk.support.errors import QfwalkError
from qfwalk.synthesis import approximation, polynomials
from qfwalk.synthesis.gates import Qubit

Function = Iterable[float] | Callable[[Any], Any]


class Polynomial(Block):
    """With its flag at 0, the operator f(D)/`scale`. Made by `Walk.polynomial` and its kin.

    It acts on the node, the coin and one flag qubit that no other block has, so `p >> q` applies
    q(D)·p(D). `p >> p` and `p ** 2` use one flag twice, and do not apply p(D)²; `qfwalk.multiply`
    does. Each degree costs one walk step.

    >>> import qfwalk
    >>> double = qfwalk.Walk("karate").polynomial([0, 2])
    >>> round(double.scale, 4), double.walk_steps
    (2.0, 1)
    """

    def __init__(
        self, space: Space, text: str, build: Callable[[Walk, Qubit], base.Block], scale: float = 1
    ) -> None:
        flags = space.fresh("signal", 1)
        use = Use(space.walk.system + space.walk.flags + flags, flags)
        super().__init__(space, text, lambda walk: build(walk, flags[0]), use)
        self.scale = float(scale)


def _series(function: Function, epsilon: float) -> np.ndarray:
    if isinstance(function, np.polynomial.Polynomial | np.polynomial.Chebyshev):
        return approximation.checked_series(function.convert(kind=np.polynomial.Chebyshev).coef)
    if callable(function):
        values = approximation.of_angle(function)
        error = epsilon * max(approximation.size_of(values), 1)
        return approximation.truncated(approximation.interpolated(values, error), error)
    if isinstance(function, str) or not isinstance(function, Iterable):
        raise QfwalkError(
            f"{function!r} is no polynomial. Give Chebyshev coefficients, a numpy Polynomial or a "
            "function of x."
        )
    return approximation.checked_series(function)


class Functions:
    chain: Chain
    _space: Space

    def polynomial(self, function: Function, epsilon: float = 1e-6) -> Polynomial:
        """f(D)/scale, by signal processing. The scale is 1, or just over max|f| if that is more.

        f is given by its real Chebyshev coefficients c₀, c₁, …, of any signs and parities, or as a
        numpy `Polynomial`, or as a function, for which f/scale is matched within `epsilon`.

        >>> import numpy, qfwalk
        >>> w = qfwalk.Walk("karate")
        >>> heat = w.polynomial(lambda x: numpy.exp(-5 * (1 - x)))
        >>> heat.walk_steps, round(w.job(w.prepare(0) >> heat).run().success_probability, 3)
        (12, 0.127)
        """
        series = _series(function, fraction(epsilon, "epsilon"))
        scale = max(approximation.scale_for(series), 1.0)

        def build(walk: Walk, flag: Qubit) -> base.Block:
            return signal.chebyshev_polynomial(walk, series / scale, flag)

        return Polynomial(self._space, "polynomial", build, scale)

    def fast_forward(self, steps: int, epsilon: float = 1e-6) -> Polynomial:
        """Dᵗ for t = `steps`, within `epsilon` in operator norm, in about √(2t·ln(1/ε)) steps.

        >>> import qfwalk
        >>> qfwalk.Walk("karate").fast_forward(10**6).walk_steps
        5026
        """
        steps = whole_number(steps, "The number of steps")
        degree = polynomials.power_degree(steps, math.log(fraction(epsilon, "epsilon") / 2))

        def build(walk: Walk, flag: Qubit) -> base.Block:
            return signal.power_polynomial(walk, steps, degree, flag)

        return Polynomial(self._space, f"fast_forward({steps})", build)

    def stationary_filter(self, leak: float = 0.01, gap: float | None = None) -> Polynomial:
        """Exactly 1 on √π, and at most `leak` on each eigenvector of D with |λ| ≤ 1 − gap.

        Without a `gap` the chain's own is computed classically. The filter takes about
        ln(2/leak)/√(2·gap) steps. Reflecting about its flags, between the filter and its inverse,
        is the reflection about √π of Magniez, Nayak, Roland and Santha.

        >>> import qfwalk
        >>> w = qfwalk.Walk("karate")
        >>> job = w.job(w.prepare(0) >> w.stationary_filter(1e-6))
        >>> kept = job.run(engine="sparse").success_probability
        >>> round(kept, 6), round(float(w.chain.stationary[0]), 6)
        (0.102564, 0.102564)
        """
        leak = fraction(leak, "leak")
        if gap is None:
            self.chain.require_reversible("The stationary filter")
            self.chain.require_irreducible("The stationary filter")
            if not (gap := spectrum.gaps(self.chain).spectral):
                raise QfwalkError(
                    f"{self.chain.name} is bipartite, and the filter cannot tell its eigenvalue −1 "
                    'from 1. Make the Walk with walk="lazy".'
                )
        width = 1.0 if gap == 1 else fraction(gap, "The gap")

        def build(walk: Walk, flag: Qubit) -> base.Block:
            return signal.gap_filter(walk, width, leak, flag)

        return Polynomial(self._space, "stationary_filter", build)
