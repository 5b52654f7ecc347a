"""Closed forms of the hypergeometric functions pFq, continued analytically below z = 1."""

from collections.abc import Callable
from itertools import permutations

import sympy as sp

from symqueue.checking.provers.calculus.setting import (
    Declined,
    Setting,
    nonnegative,
    nonzero,
    positive,
)

Parameters = tuple[sp.Expr, ...]
_HALF = sp.S.Half


def rising(a: sp.Expr, n: sp.Expr, setting: Setting) -> sp.Expr:
    """a (a + 1) ... (a + n - 1) for an integer n >= 0, by gamma functions that have no pole."""
    if n.is_Integer and n <= 60:
        return sp.Mul(*(a + i for i in range(n)))
    if setting.holds(positive(a)):
        return sp.gamma(a + n) / sp.gamma(a)
    if setting.holds(positive(1 - a - n)):
        return (-1) ** n * sp.gamma(1 - a) / sp.gamma(1 - a - n)
    if a.is_integer and setting.holds(nonnegative(-a)) and setting.holds(positive(a + n)):
        return sp.S.Zero
    return sp.gamma(n + 1) * sp.binomial(a + n - 1, n)


def last_index(upper: Parameters, setting: Setting) -> sp.Expr | None:
    """The index of the last term, if the series terminates."""
    ends = [-a for a in upper if a.is_integer and setting.holds(nonnegative(-a))]
    least = (n for n in ends if all(setting.holds(nonnegative(m - n)) for m in ends))
    return next(least, ends[0] if ends else None)


def below_one(z: sp.Expr, setting: Setting) -> bool:
    """Whether z is real and less than 1, or complex and inside the unit circle."""
    if z.has(sp.I):
        return setting.holds(positive(1 - sp.Abs(z)))
    if setting.holds(positive(1 - z)):
        return True
    # The assumption may be a bound on an exponent.
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(z)]
    if all(exponent.is_number for _, exponent in powers):
        return False
    logarithm = sp.Add(*(exponent * sp.log(base) for base, exponent in powers))
    return all(setting.holds(positive(b)) for b, _ in powers) and setting.holds(
        positive(-logarithm)
    )


def closed_function(
    upper: Parameters, lower: Parameters, y: sp.Symbol, z: sp.Expr, setting: Setting
) -> sp.Expr:
    """pFq as an expression in y that is valid near y = z, so that it may be differentiated."""
    methods: dict[tuple[int, int], list[Callable[..., sp.Expr]]] = {
        (0, 0): [_exponential],
        (1, 0): [_binomial],
        (0, 1): [_bessel],
        (1, 1): [_incomplete_gamma],
        (2, 1): [_quadratic, _arcsine, _incomplete_beta],
    }
    return setting.first(methods.get((len(upper), len(lower)), []), upper, lower, y, z)


def special_value(upper: Parameters, lower: Parameters, z: sp.Expr, setting: Setting) -> sp.Expr:
    """pFq at z = 1, -1 or 1/2, where one of the classical summation theorems gives it."""
    if len(upper) == 1 and not lower and z == 1:
        setting.note("the binomial theorem")
        setting.require(nonnegative(-upper[0]))
        return setting.branch(positive(-upper[0]), lambda _: sp.S.Zero, lambda _: sp.S.One)
    if (len(upper), len(lower)) != (2, 1):
        raise Declined
    theorems = {1: [_chu_vandermonde, _gauss], -1: [_kummer], _HALF: [_gauss_second, _bailey]}
    for a, b in permutations(upper):
        for theorem in theorems.get(z, []):
            if (value := setting.tried(theorem, a, b, lower[0])) is not None:
                return value
    raise Declined


def _exponential(_: Parameters, __: Parameters, y: sp.Expr, _z: sp.Expr, s: Setting) -> sp.Expr:
    s.note("the exponential series")
    return sp.exp(y)


def _binomial(upper: Parameters, _: Parameters, y: sp.Expr, z: sp.Expr, s: Setting) -> sp.Expr:
    (a,) = upper
    if not below_one(z, s):
        s.insist(nonzero(1 - z) if a.is_integer else positive(1 - z))
    s.note("the geometric series" if a == 1 else "the binomial series")
    return (1 - y) ** -a


def _bessel(_: Parameters, lower: Parameters, y: sp.Expr, z: sp.Expr, s: Setting) -> sp.Expr:
    (b,) = lower
    way = -1 if s.holds(nonnegative(-z)) else 1
    s.insist(nonzero(z), positive(way * z))
    x = 2 * sp.sqrt(way * y)
    s.note("the Bessel series")
    if b == _HALF:
        return sp.cosh(x) if way > 0 else sp.cos(x)
    if b == 3 * _HALF:
        return (sp.sinh(x) if way > 0 else sp.sin(x)) / x
    s.require(positive(b))
    bessel = sp.besseli if way > 0 else sp.besselj
    return sp.gamma(b) * (way * y) ** ((1 - b) / 2) * bessel(b - 1, x)


def _incomplete_gamma(
    upper: Parameters, lower: Parameters, y: sp.Expr, z: sp.Expr, s: Setting
) -> sp.Expr:
    (a,), (b,) = upper, lower
    s.note("the series of the incomplete gamma function")
    if a == 1:
        s.require(positive(b))
        s.insist(nonzero(z), sp.true if b.is_integer else positive(z))
        return 1 + y ** (1 - b) * sp.exp(y) * sp.lowergamma(b, y)
    s.require(sp.Eq(sp.expand(b - a), 1), positive(a))
    s.insist(nonzero(z), sp.true if a.is_integer else positive(-z))
    return a * (-y) ** -a * sp.lowergamma(a, -y)


def _quadratic(upper: Parameters, lower: Parameters, y: sp.Expr, z: sp.Expr, s: Setting) -> sp.Expr:
    """F(a, a + 1/2; c; y) for the four values of c that make it algebraic."""
    a, c = min(upper, key=lambda u: (u - upper[0]).as_coeff_Add()[0]), lower[0]
    s.require(sp.Eq(sp.expand(sum(upper) - 2 * a), _HALF))
    s.note("an algebraic case of Gauss's function")
    if sp.expand(c - 2 * a) in (0, 1):
        s.require(positive(c))
        s.insist(positive(1 - z))
        catalan = 2 / (1 + sp.sqrt(1 - y))
        return catalan ** (c - 1) / (sp.sqrt(1 - y) if sp.expand(c - 2 * a) == 0 else 1)
    if c not in (_HALF, 3 * _HALF):
        raise Declined
    s.insist(nonzero(z), positive(z), nonzero(1 - z) if (2 * a).is_integer else positive(1 - z))
    x = sp.sqrt(y)
    if c == _HALF:
        return ((1 + x) ** (-2 * a) + (1 - x) ** (-2 * a)) / 2
    s.insist(nonzero(1 - 2 * a))
    return ((1 + x) ** (1 - 2 * a) - (1 - x) ** (1 - 2 * a)) / (2 * x * (1 - 2 * a))


def _arcsine(upper: Parameters, lower: Parameters, y: sp.Expr, z: sp.Expr, s: Setting) -> sp.Expr:
    if lower != (3 * _HALF,) or upper not in ((_HALF, _HALF), (1, 1)):
        raise Declined
    s.insist(nonzero(z), positive(z), positive(1 - z))
    s.note("the series of the arcsine")
    return sp.asin(sp.sqrt(y)) / sp.sqrt(y) / (sp.sqrt(1 - y) if upper == (1, 1) else 1)


def _incomplete_beta(
    upper: Parameters, lower: Parameters, y: sp.Expr, z: sp.Expr, s: Setting
) -> sp.Expr:
    """F(1, a; c; y) and F(c - 1, a; c; y), which Euler's and Pfaff's transformations connect."""
    (c,) = lower
    if 1 in upper:
        a = sum(upper) - 1
        factor, a = (1 - y) ** (c - a - 1), c - a
    elif any(sp.expand(c - u) == 1 for u in upper):
        factor, a = sp.S.One, sum(upper) - c + 1
    else:
        raise Declined
    s.insist(positive(c - 1), nonzero(z), positive(1 - z))
    s.note("the series of the incomplete beta function")
    p = c - 1
    if s.holds(positive(z)):
        return factor * p * y**-p * sp.betainc(p, sp.expand(1 - a), 0, y)
    s.insist(positive(-z))
    return factor * p * (-y) ** -p * sp.betainc(p, sp.expand(a - p), 0, y / (y - 1))


def _gammas(above: list[sp.Expr], below: list[sp.Expr], setting: Setting) -> sp.Expr:
    """A quotient of gamma functions, none of them at a pole unless that makes it zero."""

    def pole(u: sp.Expr) -> bool:
        return bool(u.is_integer) and setting.holds(nonnegative(-u))

    def regular(u: sp.Expr) -> bool:
        return (u.is_Rational and not pole(u)) or setting.holds(positive(u))

    above, below = [sp.expand(u) for u in above], [sp.expand(u) for u in below]
    if not all(map(regular, above)):
        raise Declined
    if any(map(pole, below)):
        return sp.S.Zero
    if not all(regular(u) or not u.is_integer for u in below):
        raise Declined
    return sp.Mul(*map(sp.gamma, above)) / sp.Mul(*map(sp.gamma, below))


def _chu_vandermonde(a: sp.Expr, b: sp.Expr, c: sp.Expr, setting: Setting) -> sp.Expr:
    if not a.is_integer:
        raise Declined
    setting.require(nonnegative(-a), sp.Or(positive(c), positive(1 - c + a)))
    setting.note("the Chu-Vandermonde theorem")
    return rising(sp.expand(c - b), -a, setting) / rising(c, -a, setting)


def _gauss(a: sp.Expr, b: sp.Expr, c: sp.Expr, setting: Setting) -> sp.Expr:
    setting.require(positive(c - a - b))
    setting.note("Gauss's theorem")
    return _gammas([c, c - a - b], [c - a, c - b], setting)


def _kummer(a: sp.Expr, b: sp.Expr, c: sp.Expr, setting: Setting) -> sp.Expr:
    setting.require(sp.Eq(sp.expand(1 + a - b - c), 0))
    setting.note("Kummer's theorem")
    return 2**-a * _gammas([c, _HALF], [(1 + a) / 2, 1 + a / 2 - b], setting)


def _gauss_second(a: sp.Expr, b: sp.Expr, c: sp.Expr, setting: Setting) -> sp.Expr:
    setting.require(sp.Eq(sp.expand(1 + a + b - 2 * c), 0))
    setting.note("Gauss's second theorem")
    return _gammas([c, _HALF], [(1 + a) / 2, (1 + b) / 2], setting)


def _bailey(a: sp.Expr, b: sp.Expr, c: sp.Expr, setting: Setting) -> sp.Expr:
    setting.require(sp.Eq(sp.expand(a + b), 1))
    setting.note("Bailey's theorem")
    return _gammas([c / 2, (c + 1) / 2], [(a + c) / 2, (b + c) / 2], setting)
