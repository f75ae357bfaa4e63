import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import chebyshev
from scipy.special import jv

from qfwalk.synthesis import polynomials, qsp


def test_exact_tail_beats_hoeffding():
    for steps, tail, exact, bound in ((100, 1e-3, 32, 38), (10**6, 1e-6, 4892, 5386)):
        assert polynomials.power_degree(steps, math.log(tail)) == exact
        assert polynomials.hoeffding_degree(steps, math.log(tail)) == bound


@given(st.integers(0, 400), st.sampled_from([0.3, 1e-3, 1e-10]))
def test_power_degree_is_the_least_that_meets_the_tail(steps, tail):
    def cut(degree):
        beyond = (k for k in range(steps + 1) if abs(2 * k - steps) > degree)
        return sum(math.comb(steps, k) for k in beyond) / 2**steps

    degree = polynomials.power_degree(steps, math.log(tail))
    assert cut(degree) <= tail < cut(degree - 2)
    weights, x = np.zeros(degree + 1), np.linspace(-1, 1, 101)
    weights[steps % 2 :: 2] = polynomials.power_weights(steps, degree)
    assert np.abs(chebyshev.chebval(x, weights) - x**steps).max() <= 2 * tail + 1e-13


def response(angles, z):
    state = np.array([np.ones_like(z), 0 * z])
    for k, angle in enumerate(angles):
        cos, sin = math.cos(angle / 2), math.sin(angle / 2)
        state = np.array([[cos, -sin], [sin, cos]]) @ (state * [z ** (k > 0), z**0])
    return state[0]


@pytest.mark.parametrize("gap", [1, 0.5, 0.01, 1e-4])
def test_filter_passes_one_and_stops_the_rest(gap):
    degree = polynomials.filter_degree(gap, 1e-3)
    angles = qsp.angles_for(polynomials.filter_coefficients(gap, degree), touches_one=True)
    theta = np.arccos(np.linspace(gap - 1, 1 - gap, 999))
    assert np.abs(response(angles, np.exp(2j * theta))).max() <= 1e-3
    assert response(angles, np.ones(1)) == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("time", [0, 1e-4, 0.3, -7, 300])
@pytest.mark.parametrize("tail", [1e-2, 1e-11])
def test_bessel_series(time, tail):
    degree = polynomials.bessel_degree(time, tail)
    assert 2 * np.abs(jv(np.arange(degree + 1, degree + 500), time)).sum() <= tail
    series = polynomials.bessel_coefficients(time, degree) / (1 + 2 * tail)
    theta = np.linspace(0, 6.3, 200)
    got = response(qsp.angles_for(series, touches_one=False), np.exp(1j * theta))
    wanted = np.exp(1j * (degree * theta - time * np.sin(theta)))
    assert np.abs(got - wanted).max() <= 3 * tail + 1e-12
