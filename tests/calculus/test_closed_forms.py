"""Closed forms of random sums, integrals and limits, against direct computation by mpmath."""

import random

import mpmath
import pytest
import sympy as sp

from symqueue.checking.provers.calculus import closed
from symqueue.statements.domain import Domain

k, m, n = sp.symbols("k m n", integer=True)
a, b, x = sp.symbols("a b x", real=True)
DOMAIN = Domain().where(a > 0, a < 1, b > 0, m >= 1, n >= m)
POINTS = [
    {a: sp.Rational(1, 3), b: sp.Rational(3, 2), m: sp.S(1), n: sp.S(1)},
    {a: sp.Rational(1, 2), b: sp.S(1), m: sp.S(2), n: sp.S(5)},
]
SUMMANDS = [
    *(k, k**2, n - k, 1 / (k + 1), 1 / (k + b), a**k, (-1) ** k, (1 - a) ** (n - k)),
    *(1 / sp.factorial(k), sp.binomial(n, k), sp.binomial(k, m), sp.binomial(n + k, k)),
    *(sp.binomial(m, n - k), sp.Min(k, m), sp.Abs(k - m)),
]
INTEGRANDS = [
    *(x, x**n, x**b, 1 / (x + b), sp.exp(-x), sp.exp(a * x), sp.exp(-(x**2)), sp.sin(x)),
    *(sp.log(x), sp.sqrt(1 - x), (1 - x) ** m, sp.Abs(x - a), sp.Min(x, a), 1 / (1 + x**2)),
]
VANISHING = [
    *(x, sp.sin(a * x), sp.exp(b * x) - 1, sp.log(1 + x), 1 - sp.cos(x), sp.sqrt(1 + x) - 1),
    *((1 + x) ** n - 1, sp.atan(x), sp.erf(x), sp.gamma(1 + x) - 1),
]


def closed_forms(expressions):
    found = ((expression, closed(expression, DOMAIN)[0]) for expression in expressions)
    return [(e, form) for e, form in found if not form.has(sp.Sum, sp.Integral, sp.Limit)]


def products(factors, count):
    chance = random.Random(7)
    return [sp.Mul(*chance.sample(factors, chance.choice([1, 2, 2, 3]))) for _ in range(count)]


def assert_close(form, point, expected):
    assert complex(form.xreplace(point).evalf(30)) == pytest.approx(float(expected), abs=1e-8), form


def test_finite_sums():
    forms = closed_forms(sp.Sum(body, (k, 0, n)) for body in products(SUMMANDS, 40))
    assert len(forms) >= 15
    for node, form in forms:
        for point in POINTS:
            terms = (node.function.xreplace({**point, k: sp.S(i)}) for i in range(point[n] + 1))
            assert_close(form, point, sum(terms))


def test_integrals():
    forms = closed_forms(sp.Integral(body, (x, 0, 1)) for body in products(INTEGRANDS, 20))
    assert len(forms) >= 8
    for node, form in forms:
        for point in POINTS:
            body = sp.lambdify(x, node.function.xreplace(point), "mpmath")
            assert_close(form, point, mpmath.quad(body, [0, float(point[a]), 1]))


def test_limits():
    chance = random.Random(7)
    pairs = [chance.sample(VANISHING, 2) for _ in range(14)]
    bodies = [f / g for f, g in pairs] + [1 / f - 1 / x for f in VANISHING]
    forms = closed_forms(sp.Limit(body, x, 0) for body in bodies)
    assert len(forms) >= 12
    for node, form in forms:
        for point in POINTS:
            near = node.args[0].xreplace({**point, x: sp.Float("1e-15", 80)})
            assert_close(form, point, near.evalf(80))


def test_a_closed_form_holds_on_the_whole_domain():
    geometric = sp.Sum(x**k, (k, 0, n))
    assert closed(geometric, Domain().where(x > 0, n >= 0))[0].has(sp.Sum)
    assert not closed(geometric, Domain().where(x > 1, n >= 0))[0].has(sp.Sum)


def test_a_terminating_series_is_not_taken_for_the_algebraic_function():
    # This sum is a Fibonacci polynomial, which has two algebraic terms and not one.
    node = sp.Sum(sp.binomial(2 * n - k, k) * a**k, (k, 0, n))
    form = closed(node, DOMAIN)[0]
    for point in POINTS:
        assert_close(form.xreplace(point).doit(), {}, node.xreplace(point).doit())
