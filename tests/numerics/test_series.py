"""The series and the decimal functions that generated code rests on, against mpmath."""

import decimal
from decimal import Decimal

import pytest
from support.numeric_code import mp

from symqueue.numerics.runtime import arrays, decimal_functions
from symqueue.numerics.tails import SERIES, TRUNCATION, Tail


def of_root(function):
    return lambda x: function(mp.sqrt(x))


def of_inverse_root(function):
    return lambda x: function(1 / mp.sqrt(x))


FUNCTIONS = {
    "exp": mp.exp,
    "log": lambda x: mp.log(1 + x) / x,
    "cos": of_root(mp.cos),
    "sin": of_root(mp.sinc),
    "atan": of_root(lambda z: mp.atan(z) / z),
    "erf": of_root(lambda z: mp.sqrt(mp.pi) * mp.erf(z) / (2 * z)),
    "loggamma": lambda x: mp.loggamma(1 + x) / x,
    "stirling": of_inverse_root(lambda z: z * stirling_error(z)),
    "erfc": of_inverse_root(lambda z: mp.sqrt(mp.pi) * z * mp.exp(z * z) * mp.erfc(z)),
}


def stirling_error(z):
    return mp.loggamma(z + 1) - z * mp.log(z) + z - mp.log(2 * mp.pi * z) / 2


def polynomial(coefficients, x):
    return mp.fsum(mp.mpf(c.numerator) / c.denominator * x**k for k, c in enumerate(coefficients))


@pytest.mark.parametrize("name", SERIES)
def test_every_tail_is_within_its_bound_at_its_radius(name):
    series = SERIES[name]
    signs = (1, -1) if name in ("exp", "log", "loggamma") else (1,)
    for order in range(7 if len(signs) == 2 else 4):
        for radius in (series.radius, series.radius / 16):
            tail = Tail.of(name, order).within(radius)
            for x in (sign * mp.mpf(float(radius)) for sign in signs):
                head = polynomial([series.coefficient(k) for k in range(order)], x)
                true = (FUNCTIONS[name](x) - head) / x**order
                assert abs(polynomial(tail.coefficients(), x) / true - 1) <= float(TRUNCATION)


@pytest.mark.parametrize("x", [1e-3, 1.0, 2.9, 3.0, 8.9, 9.0, 1e6])
def test_stirling_error_on_each_of_its_ranges(x):
    assert abs(float(arrays._stirling_error(x)) - stirling_error(mp.mpf(x))) < 1e-15 * max(1, 1 / x)


@pytest.mark.parametrize(
    ("name", "oracle", "points"),
    [
        ("_sin", mp.sin, [(0.5,), (-1e6,)]),
        ("_cos", mp.cos, [(0.5,), (1e6,)]),
        ("_atan", mp.atan, [(-0.1,), (1e9,)]),
        ("_gamma", mp.gamma, [(1e-9,), (7,), (-2.5,), (123456.5,)]),
        ("_digamma", mp.digamma, [(0.25,), (1e9,)]),
        ("_zeta", mp.zeta, [(2, 1), (1.5, 1e9), (0.5, 1), (40, 0.25)]),
        ("_erf", mp.erf, [(-0.5,), (30,)]),
        ("_erfc", mp.erfc, [(-2,), (2,), (30,)]),
        ("_ei", mp.ei, [(-40,), (-0.5,), (3,), (900,)]),
        ("_upper_gamma", mp.gammainc, [(2.5, 1), (2.5, 300)]),
        ("_lower_gamma", lambda a, x: mp.gammainc(a, 0, x), [(300, 2), (2.5, 300)]),
        ("_bessel_i", mp.besseli, [(1, 0.5), (2.5, 1e6)]),
        ("_lambert_w", mp.lambertw, [(-0.36,), (1e9,)]),
    ],
)
def test_decimal_functions(name, oracle, points):
    for point in points:
        with decimal.localcontext(prec=70, Emax=10**9, Emin=-(10**9)):
            value = getattr(decimal_functions, name)(*map(Decimal, point))
        assert abs(mp.mpf(str(value)) / oracle(*point) - 1) < 1e-25
