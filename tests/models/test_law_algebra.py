"""The algebra of laws, against quadrature and seeded simulation."""

import mpmath
import numpy as np
import pytest
import sympy as sp

from symqueue.errors import InputError, LimitError
from symqueue.models.law_algebra import discrete, erlang, point_mass

HALF = sp.Rational(1, 2)


def test_convolution_multiplies_transforms():
    a, b, c, s = sp.symbols("a b c s", positive=True)
    first = HALF * erlang(2, a) + HALF * erlang(1, b).reflected()
    second = HALF * erlang(2, c) + HALF * point_mass(3)
    difference = first.convolve(second).transform(s) - first.transform(s) * second.transform(s)
    assert sp.expand(difference.subs({a: 2, b: 3, c: 5, s: HALF})) == 0


@pytest.mark.parametrize("t", [-2, 0, HALF, 3])
def test_a_difference_of_erlang_laws_matches_quadrature(t):
    law = erlang(3, 2).convolve(erlang(2, 1).reflected())

    def integrand(y):
        return y * mpmath.exp(-y) * mpmath.gammainc(3, 0, 2 * (float(t) + y), regularized=True)

    expected = mpmath.quad(integrand, [max(0, -float(t)), 10, 60])
    assert float(law.cdf(t)) == pytest.approx(float(expected), rel=1e-9)
    assert sp.expand(law.cdf(t) + law.survival(t)) == 1


@pytest.mark.parametrize("shift", [-1, 0, 1])
@pytest.mark.parametrize("direction", [1, -1])
def test_positive_parts_of_shifted_erlang_laws_match_simulation(shift, direction):
    moving = erlang(3, 2) if direction > 0 else erlang(3, 2).reflected()
    law = moving.convolve(point_mass(shift)).positive_part()
    sample = np.maximum(shift + direction * np.random.default_rng(1).gamma(3, 0.5, 100_000), 0)
    for t in (-1, 0, HALF, 1, 2):
        assert float(law.cdf(t)) == pytest.approx(np.mean(sample <= float(t)), abs=0.006)
    assert float(law.moment(2)) == pytest.approx(np.mean(sample**2), rel=0.03)


def test_a_symbolic_time_gives_cases_that_agree_with_numbers():
    t = sp.Symbol("t", real=True)
    law = discrete([HALF, HALF], [-1, 2]).convolve(erlang(1, 1).reflected())
    for value in (-3, -1, 0, 2, 5):
        assert sp.expand(law.cdf(t).subs(t, value) - law.cdf(value)) == 0


def test_the_density_is_the_slope_of_the_cdf():
    x = sp.Symbol("x", positive=True)
    law = erlang(2, 3).convolve(erlang(3, 1).reflected())
    assert sp.expand(law.cdf(x).diff(x) - law.density(x)) == 0
    assert sp.expand(law.cdf(-x).diff(x) + law.density(-x)) == 0


def test_an_unknown_sign_is_refused():
    with pytest.raises(InputError, match="give numbers"):
        point_mass(sp.Symbol("d", real=True)).positive_part()


def test_a_huge_convolution_is_refused():
    with pytest.raises(LimitError):
        erlang(1000, 1).convolve(erlang(1000, 2))
