import pytest
import sympy as sp

from symqueue.checking.numeric import decimal
from symqueue.checking.provers.roots_of_unity import prove_over_roots
from symqueue.statements.claims import Comparison
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import InverseLaplace, substitute

n, m = sp.symbols("n m", integer=True, positive=True)
j, k, l = sp.symbols("j k l", integer=True)
x = sp.Symbol("x", real=True)
a, t = sp.symbols("a t", positive=True)
s = sp.Symbol("s")
OTHERS, ALL = (k, 1, n - 1), (k, 0, n - 1)


def w(index, order=n):
    return sp.exp(2 * sp.pi * sp.I * index / order)


def sine(order=n):
    return sp.sin(sp.pi * k / order)


def is_proved(left, right, *assumptions):
    domain = Domain.of([left, right], assumptions)
    return prove_over_roots(Comparison(left, "=", right, assumptions), domain) is not None


GAPPED = sp.Product(w(j) - w(l), (l, 0, j - 1)) * sp.Product(w(j) - w(l), (l, j + 1, n - 1))
TRUE = {
    "factors": (sp.Product(x - w(k), ALL), x**n - 1),
    "geometric": (sp.Product(x - w(k), OTHERS), (x**n - 1) / (x - 1)),
    "order": (sp.Product(1 - w(k), OTHERS), n),
    "sines": (sp.Product(sine(), OTHERS), n / 2 ** (n - 1)),
    "gap": (GAPPED, n * w(-j), j >= 0, j < n),
    "roots": (sp.Sum(w(k), ALL), sp.S.Zero, n >= 2),
    "squared cosines": (sp.Sum(sp.cos(2 * sp.pi * k / n) ** 2, (k, 1, n)), n / 2, n >= 3),
    "reciprocals": (sp.Sum(1 / (1 - w(k)), OTHERS), (n - 1) / 2),
    "cosecants": (sp.Sum(sine() ** -2, OTHERS), (n**2 - 1) / 3),
    "fourth powers": (sp.Sum(sine() ** -4, OTHERS), (n**2 - 1) * (n**2 + 11) / 45),
    "odd half": (sp.Sum(sp.cot(sp.pi * k / (2 * m + 1)) ** 2, (k, 1, m)), m * (2 * m - 1) / 3),
    "even half": (sp.Sum(sine(2 * m) ** -2, (k, 1, m - 1)), 2 * (m**2 - 1) / 3),
    "even half with -1": (sp.Sum(sine(2 * m) ** -2, (k, 1, m)), (2 * m**2 + 1) / 3),
    "fractions": (sp.Sum(1 / (x - w(k)), ALL), n * x ** (n - 1) / (x**n - 1), x > 1),
    "inversion": (
        InverseLaplace(sp.Lambda(s, a**n / ((s + a) ** n - a**n)), t),
        sp.Sum(a * w(k) / n * sp.exp(a * (w(k) - 1) * t), ALL),
    ),
}


@pytest.mark.parametrize("name", TRUE)
def test_identities_are_proved_and_their_neighbours_are_not(name):
    left, right, *assumptions = TRUE[name]
    assert is_proved(left, right, *assumptions)
    assert not is_proved(left, right + sp.Rational(1, 10**9), *assumptions)


@pytest.mark.parametrize(
    ("left", "right", "point"),
    [
        (sp.Sum(w(k), ALL), sp.S.Zero, {n: 1}),
        (sp.Sum(sp.cos(2 * sp.pi * k / n) ** 2, ALL), n / 2, {n: 2}),
        (sp.Product(w(j) - w(k), OTHERS), sp.S.Zero, {n: 3, j: 0}),
        (sp.Sum(sp.sin(2 * sp.pi * k / (2 * m + 1)), (k, 1, m)), sp.S.Zero, {m: 1}),
        (sp.Sum(sp.exp(w(k)), ALL), n, {n: 2}),
    ],
    ids=str,
)
def test_what_fails_at_some_order_is_not_proved(left, right, point):
    gap = sp.Abs(left - right, evaluate=False)
    assert float(decimal(substitute(gap, {key: sp.S(v) for key, v in point.items()}), 5)) > 0.1
    assert not is_proved(left, right)
