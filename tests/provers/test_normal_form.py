import random

import pytest
import sympy as sp
from support import random_formulas

from symqueue.checking.numeric import compiled
from symqueue.checking.provers.normal_form import normal, vanishes
from symqueue.checking.repairs.trials import seems_true
from symqueue.reading.formulas import read_claim
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import RootBetween
from symqueue.statements.trees import difference

IDENTITIES = [
    "(x^2 - y^2)/(x - y) = x + y",
    "exp(x/2)*(exp(x/2) + 1) = exp(x) + exp(x/2)",
    "exp(x + y)*exp(x - y) = exp(x)^2",
    "exp(-a/b - c/d) = exp(-a/b)*exp(-c/d)",
    "x^n*y^n = (x*y)^n; n integer",
    "2^x*3^x = 6^x",
    "sqrt((a + b)^2 - 4*a*b) = b - a; a < b",
    "sqrt((a + b)^2 - 4*a*b) = abs(a - b)",
    "sqrt(x)*x^(1/3) = x^(5/6); x >= 0",
    "sqrt(3 + 2*sqrt(2)) = 1 + sqrt(2)",
    "(2/(1 + sqrt(1 - 4*x)))^k = ((1 - sqrt(1 - 4*x))/(2*x))^k; 0 < x < 1/4",
    "log(x*y) = log(x) + log(y); x > 0; y > 0",
    "log(sqrt(x^2 + 1) + x) = -log(sqrt(x^2 + 1) - x)",
    "Gamma(2*x) = 2^(2*x - 1)*Gamma(x)*Gamma(x + 1/2)/sqrt(pi); x > 0",
    "Gamma(x)*Gamma(1 - x) = pi/sin(pi*x); 0 < x < 1",
    "binomial(n, k) + binomial(n, k + 1) = binomial(n + 1, k + 1); n integer; k integer; n >= 0",
    "binomial(-1/2, n) = (-1/4)^n*binomial(2*n, n); n integer; n >= 0",
    "sin(3*x) = 3*sin(x) - 4*sin(x)^3",
    "cos(pi/7) - cos(2*pi/7) + cos(3*pi/7) = 1/2",
    "sin(pi*n/2)^2 = (1 - (-1)^n)/2; n integer",
    "4*atan(1/5) - atan(1/239) = pi/4",
    "abs(1 - r*exp(i*t))^2 = 1 - 2*r*cos(t) + r^2",
    "max(x - y, 0) - max(y - x, 0) = x - y",
    "floor(x) + floor(x + 1/2) = floor(2*x)",
    "floor(n/2) + ceiling(n/2) = n; n integer",
    "p^2 - q^2 = p - q; p + q = 1",
    "uppergamma(a + 1, x) = a*uppergamma(a, x) + x^a*exp(-x); a > 0; x > 0",
    "besseli(n - 1, x) - besseli(n + 1, x) = 2*n*besseli(n, x)/x; x > 0",
    "LambertW(x)*exp(LambertW(x)) = x; x > 0",
    "sum(1/k, k=1..n+1) = sum(1/k, k=1..n) + 1/(n + 1); n >= 1",
]
# Each holds on part of its domain, or would by a rule applied without its condition.
NEAR_IDENTITIES = [
    "sqrt(x^2) = x",
    "sqrt(x)*sqrt(y) = sqrt(x*y)",
    "sqrt(1/x) = 1/sqrt(x)",
    "log(x*y) = log(x) + log(y)",
    "log(x^2) = 2*log(x)",
    "(x^2)^a = x^(2*a)",
    "log(exp(i*x)) = i*x",
    "sqrt(3 - 2*sqrt(2)) = 1 - sqrt(2)",
    "0^n = 0; n integer; n >= 0",
    "binomial(n, k) = binomial(n, n - k); n integer; k integer",
    "atan(x) + atan(1/x) = pi/2",
    "atan(2) + atan(3) = -pi/4",
    "sin(pi*x) = 0",
    "(-1)^(2*x) = 1",
    "floor(x) + floor(-x) = -1",
    "LambertW(x*exp(x)) = x",
    "1/2^99 = 1/2^98",
]


def gap_and_domain(line):
    text, *assume = line.split("; ")
    claim = read_claim(text, assume)
    gap = difference(claim.left, claim.right)
    return gap, Domain.of([gap], claim.assumptions)


@pytest.mark.parametrize("line", IDENTITIES)
def test_an_identity_vanishes_and_a_tiny_term_spoils_it(line):
    gap, domain = gap_and_domain(line)
    assert vanishes(gap, domain)
    assert not vanishes(sp.Add(gap, sp.Rational(1, 10**40), evaluate=False), domain)


@pytest.mark.parametrize("line", NEAR_IDENTITIES)
def test_a_rule_is_not_used_beyond_its_condition(line):
    assert not vanishes(*gap_and_domain(line))


def test_roots_are_reduced_by_their_equation_and_told_apart():
    a, b = sp.symbols("a b", positive=True)
    s = sp.Symbol("s", real=True)
    equation = sp.Lambda(s, s**2 - (a + b + 1) * s + a * b)
    small, large = RootBetween(equation, 0, a), RootBetween(equation, a, sp.oo)
    spread = sp.sqrt((a + b + 1) ** 2 - 4 * a * b)
    assert vanishes(small * large - a * b, Domain())
    assert vanishes(2 * small - (a + b + 1 - spread), Domain())
    assert not vanishes(2 * small - (a + b + 1 + spread), Domain())


def test_what_is_huge_or_undefined_is_declined():
    tower = sp.Integer(9)
    for _ in range(3):
        tower = sp.Pow(9, tower, evaluate=False)
    assert not vanishes(difference(tower, tower), Domain())
    assert not vanishes(*gap_and_domain("0/(x - x) = 0"))


def test_the_normal_form_of_a_random_expression_has_its_value():
    compared = 0
    for seed in range(120):
        chance = random.Random(seed)
        expression, domain = random_formulas.expression(chance, 3), random_formulas.domain(chance)
        forms = compiled(expression), compiled(normal(expression, domain))
        for point in random_formulas.points(chance, domain, 4):
            before, after = (form.at(point, 15, work=100_000) for form in forms)
            if before.real and after.real:
                compared += 1
                assert seems_true(before, "=", after), (seed, point)
    assert compared > 200
