"""A hint is checked: the right one rewrites the left side, and a wrong one proves nothing."""

import pytest
import sympy as sp
from sympy import Integral, Sum, exp, oo

from symqueue.checking.provers.calculus import prove_with_calculus
from symqueue.errors import InputError
from symqueue.statements.domain import Domain
from symqueue.words import InverseLaplace, LineIntegral, equal
from symqueue.words.hints import Antiderivative, ByParts, Substitute, SwapOrder, Telescope, Via

a, t, u, x, y = sp.symbols("a t u x y", positive=True)
j, k, n = sp.symbols("j k n", integer=True, positive=True)
s, z = sp.symbols("s z")
kappa = sp.Symbol("kappa", real=True)


def wild(v):
    """A positive function that no method can integrate or sum."""
    return exp(-(v**3)) / (2 + sp.sin(v**2))


def proved(left, right, by=(), assume=()):
    claim = equal(left, right, by=by, assume=assume)
    return prove_with_calculus(claim, Domain.of([left, right], claim.assumptions)) is not None


HALF_LINE = Integral(wild(x), (x, 0, oo))
TRIANGLE = Integral(wild(x * y), (y, 0, x), (x, 0, 1))
SIGNED = (x**2 - y**2) / (x**2 + y**2) ** 2
STEP = wild(k + 1) * (k + 1) - wild(k) * k
SLOPE = sp.together(wild(x).diff(x))

RIGHT = {
    "power": (HALF_LINE, Integral(2 * u * wild(u**2), (u, 0, oo)), Substitute({x: u**2})),
    "falling map": (
        HALF_LINE,
        Integral(wild(-sp.log(u)) / u, (u, 0, 1)),
        Substitute({x: -sp.log(u)}),
    ),
    "index": (
        Sum(wild(k), (k, 1, n)),
        Sum(wild(n - j), (j, 0, n - 1)),
        Substitute({k: n - j}),
    ),
    "triangle": (TRIANGLE, Integral(wild(x * y), (x, y, 1), (y, 0, 1)), SwapOrder()),
    "triangular sum": (
        Sum(wild(j * k), (j, 1, k), (k, 1, n)),
        Sum(wild(j * k), (k, j, n), (j, 1, n)),
        SwapOrder(),
    ),
    "antiderivative": (Integral(SLOPE, (x, 0, a)), wild(a) - wild(0), Antiderivative(wild(x))),
    "parts": (
        Integral(x * SLOPE, (x, 0, 1)),
        wild(1) - Integral(wild(x), (x, 0, 1)),
        ByParts(x, wild(x)),
    ),
    "telescope": (
        Sum(sp.together(STEP), (k, 1, n)),
        (n + 1) * wild(n + 1) - wild(1),
        Telescope(k * wild(k)),
    ),
    "via": (
        HALF_LINE,
        Integral(4 * t**3 * wild(t**4), (t, 0, oo)),
        [
            Via(Integral(2 * u * wild(u**2), (u, 0, oo)), Substitute({x: u**2})),
            Substitute({u: t**2}),
        ],
    ),
}

WRONG = {
    "no Jacobian": (HALF_LINE, Integral(wild(u**2), (u, 0, oo)), Substitute({x: u**2})),
    "wrong limits": (HALF_LINE, Integral(2 * u * wild(u**2), (u, 1, oo)), Substitute({x: u**2})),
    "pole in the map": (
        Integral(wild(x), (x, -1, 1)),
        Integral(-wild(1 / kappa) / kappa**2, (kappa, -1, 1)),
        Substitute({x: 1 / kappa}),
    ),
    "index with gaps": (
        Sum(wild(k), (k, 2, 2 * n)),
        Sum(wild(2 * j), (j, 1, n)),
        Substitute({k: 2 * j}),
    ),
    "other region": (
        Integral(x, (y, 0, x), (x, 0, 1)),
        Integral(x, (x, 0, y), (y, 0, 1)),
        SwapOrder(),
    ),
    "no Fubini": (
        Integral(SIGNED, (x, 0, 1), (y, 0, 1)),
        Integral(SIGNED, (y, 0, 1), (x, 0, 1)),
        SwapOrder(),
    ),
    "not a primitive": (Integral(wild(x), (x, 0, 1)), wild(1) - wild(0), Antiderivative(wild(x))),
    "primitive with a pole": (Integral(kappa**-2, (kappa, -1, 1)), -2, Antiderivative(-1 / kappa)),
    "not a difference": (Sum(wild(k), (k, 1, n)), wild(n + 1) - wild(1), Telescope(wild(k))),
    "false line": (Integral(x, (x, 0, 1)), 1, Via(1)),
}


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_hint_gives_a_proof(name):
    assert proved(*RIGHT[name])


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_hint_proves_nothing(name):
    left, right, hint = WRONG[name]
    assert not proved(left, sp.S(right), hint)


@pytest.mark.parametrize(
    "make",
    [
        lambda: Substitute(x),
        lambda: Substitute({"x": u}),
        lambda: ByParts("x", u),
        lambda: Via(x, 1),
    ],
)
def test_a_malformed_hint_is_bad_input(make):
    with pytest.raises(InputError):
        make()


def test_a_mellin_barnes_integral_needs_its_strip():
    integral = LineIntegral(sp.Lambda(z, sp.gamma(z) * x**-z), kappa)
    assert proved(integral, 2 * sp.pi * sp.I * exp(-x), assume=kappa > 0)
    assert not proved(integral, 2 * sp.pi * sp.I * exp(-x), assume=kappa > -1)


def test_an_inverse_transform_is_checked_by_the_forward_one():
    inverse = InverseLaplace(sp.Lambda(s, (s + 1) ** -a), t)
    assert proved(inverse, t ** (a - 1) * exp(-t) / sp.gamma(a))
    assert not proved(inverse, t**a * exp(-t) / sp.gamma(a))


def test_a_rational_transform_is_inverted_by_residues():
    inverse = InverseLaplace(sp.Lambda(s, 1 / (s * (s + a))), 2 * t)
    assert proved(inverse, (1 - exp(-2 * a * t)) / a)
