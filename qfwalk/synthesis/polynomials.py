"""The polynomials that walks are made to apply, and the least degree that each needs."""

import math
from collections.abc import Callable

import numpy as np

_LOG_SMALLEST_FLOAT = -650.0
_LARGEST_EXACT_STEPS = 10**14


def least(accepts: Callable[[int], bool], low: int, high: int) -> int:
    """The least accepted integer in a range whose top is accepted."""
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if accepts(middle) else (middle + 1, high)
    return low


def binomial_tail(steps: int, degree: int) -> float:
    """The chance that `steps` fair ±1 steps end beyond ±degree: the weight cut from xᵗ."""
    from scipy.special import betainc

    heads = (steps + degree) // 2 + 1
    return 0.0 if heads > steps else 2 * float(betainc(heads, steps - heads + 1, 0.5))


def hoeffding_degree(steps: int, log_tail: float) -> int:
    """⌈sqrt(2t·ln(2/ε′))⌉ (Apers and Sarlette, Lemma 3), less a power of the wrong parity."""
    degree = min(math.ceil(math.sqrt(2 * steps * (math.log(2) - log_tail))), steps)
    return degree - (steps - degree) % 2


def power_degree(steps: int, log_tail: float) -> int:
    """The least degree at which the Chebyshev series of xᵗ has that small a tail."""
    upper, parity = hoeffding_degree(steps, log_tail), steps % 2
    if log_tail < _LOG_SMALLEST_FLOAT or steps > _LARGEST_EXACT_STEPS:
        return upper
    tail = math.exp(log_tail)
    return parity + 2 * least(lambda k: binomial_tail(steps, 2 * k + parity) <= tail, 0, upper // 2)


def power_weights(steps: int, degree: int) -> np.ndarray:
    """The weights of T_p, T_(p+2), … T_degree in xᵗ, where p is t's parity; scaled to sum to 1."""
    orders = np.arange(steps % 2, degree - 1, 2, dtype=float)
    ratios = np.maximum(steps - orders, 0) / (steps + orders + 2)
    weights = np.concatenate([[1.0], np.cumprod(ratios)])
    if steps % 2 == 0:
        weights[0] /= 2
    return weights / weights.sum()


def two_sided(weights: np.ndarray, degree: int) -> np.ndarray:
    """Weights of T_l as coefficients of w^−degree, w^(2−degree), … w^degree."""
    if degree % 2:
        return np.concatenate([weights[::-1], weights]) / 2
    return np.concatenate([weights[:0:-1] / 2, weights[:1], weights[1:] / 2])


def _filter_rate(gap: float) -> float:
    """arccosh(1/(1 − gap)), precise for tiny gaps."""
    gap = min(gap, 1 - 1e-9)
    return math.atanh(min(math.sqrt(gap * (2 - gap)), 1 - 1e-16))


def filter_degree(gap: float, leak: float) -> int:
    """The least d at which T_d(x/(1 − gap)), scaled to 1 at x = 1, is under `leak` inside."""
    return max(1, math.ceil(math.acosh(1 / leak) / _filter_rate(gap)))


def filter_coefficients(gap: float, degree: int) -> np.ndarray:
    """That Dolph–Chebyshev filter, in the layout of `two_sided`."""
    rate = _filter_rate(gap)
    angles = np.pi * np.arange(degree + 1) / (degree + 1)
    folded = np.minimum(angles, np.pi - angles)
    # x − 1 for x = cosh(rate)·cos(angle), kept clear of cancellation.
    excess = 2 * math.sinh(rate / 2) ** 2 * np.cos(folded) - 2 * np.sin(folded / 2) ** 2
    values = np.cosh(2 * degree * np.arcsinh(np.sqrt(excess / 2 + 0j))).real
    values *= np.where(angles > np.pi / 2, (-1) ** degree, 1)
    coefficients = np.fft.fft(values * np.exp(1j * degree * angles)).real
    return coefficients / coefficients.sum()


def bessel_degree(time: float, tail: float) -> int:
    """A degree beyond which the Jacobi–Anger series weighs at most `tail` (Kapteyn's bound)."""
    time = abs(time)
    if time < tail / 4:
        return 0

    def small_enough(extra: int) -> bool:
        excess = extra + 1 - time % 1
        rate = 2 * math.asinh(math.sqrt(excess / (2 * time)))
        exponent = rate**3 / 3.01 if rate < 0.05 else rate - math.tanh(rate)
        return math.log(2 / -math.expm1(-rate)) - (time + excess) * exponent <= math.log(tail)

    return math.floor(time) + least(small_enough, 0, math.ceil(2 * time - 3 * math.log(tail)) + 9)


def bessel_coefficients(time: float, degree: int) -> np.ndarray:
    """J_k(−t) for k from −degree to degree: exp(−it·sin θ) = Σ J_k(−t)·e^(ikθ)."""
    size = 2 ** (4 * degree + 64).bit_length()
    samples = np.exp(-1j * time * np.sin(2 * np.pi * np.arange(size) / size))
    return (np.fft.fft(samples).real / size)[np.arange(-degree, degree + 1)]


def fixed_point_rounds(amplitude: float, failure: float) -> int:
    """The rounds after which every amplitude above this one fails with at most that chance."""
    length = math.acosh(failure**-0.5) / math.atanh(min(amplitude, 1 - 1e-16))
    return max(0, math.ceil((length - 1) / 2))


def fixed_point_phase(index: int, rounds: int, failure: float) -> float:
    """α for a round, from 0 (Yoder, Low and Chuang, "Fixed-point quantum search", Eq. 11)."""
    length = 2 * rounds + 1
    width = math.tanh(math.acosh(failure**-0.5) / length)
    return 2 * math.atan2(1, math.tan(2 * math.pi * (index + 1) / length) * width)
