"""The functions that a form may call, and what each evaluator needs to know of them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from flint import arb, ctx
from scipy import special

from symqueue.numerics.runtime import arrays

Rule = Callable[..., Any]


@dataclass(frozen=True)
class Function:
    """`code` and `decimal` are call templates. A function that only rewrites use has no `decimal`.

    `elasticity(value, x)` is d log(value) / d log(x); without it, differences are taken.
    `roundings` is the allowance for the library's own error, as a number or a rule like that.
    `cost` is the time of a call, in additions.
    """

    code: str
    double: Rule
    ball: Rule
    decimal: str = ""
    elasticity: Rule | None = None
    roundings: float | Rule = 1.5
    cost: int = 4


def _flat(*_: Any) -> float:
    return 0.0


def _grows_with_size(floor: float) -> Rule:
    """For library routines that exponentiate a rounded logarithm."""
    return lambda value, *_: floor + 4 * np.minimum(np.abs(np.log(np.abs(value))), 745)


def _incomplete_gamma_roundings(value: Any, a: Any, x: Any) -> Any:
    return _grows_with_size(80)(value) + 8 * np.minimum(a, 1e4) * np.log(2 + a)


def _gamma_ball(x: arb) -> arb:
    whole = x.unique_fmpz() if x.is_exact() else None
    return x.gamma() if whole is None else _whole_gamma(int(whole), ctx.prec)


@lru_cache(maxsize=50_000)
def _whole_gamma(x: int, bits: int) -> arb:
    """Sums ask for the same factorials at every point."""
    return arb(x).gamma()


def _lower_gamma_ball(a: arb, x: arb) -> arb:
    """FLINT's own can take seconds for a large a. Below a, the series is bounded geometrically."""
    if not 0 <= x < a:
        return 1 - x.gamma_upper(a, regularized=1)
    total = term = arb(1)
    k, last_bit = a + 1, arb(2) ** -ctx.prec
    while term > last_bit:
        term, k = term * x / k, k + 1
        total += term
    total += arb(0, (term * x / (k - x)).abs_upper())
    return x**a * (-x).exp() * total / (a + 1).gamma()


def _stirling_ball(x: arb) -> arb:
    return (x + 1).lgamma() - x * x.log() + x - (2 * arb.pi() * x).log() / 2


FUNCTIONS: dict[str, Function] = {
    "exp": Function("np.exp({})", np.exp, lambda x: x.exp(), "_exp({})", lambda v, x: x),
    "expm1": Function(
        "np.expm1({})", np.expm1, lambda x: x.expm1(), "", lambda v, x: x / v + x, 2.5, 6
    ),
    "log": Function("np.log({})", np.log, lambda x: x.log(), "_log({})", lambda v, x: 1 / v),
    "log1p": Function(
        "np.log1p({})", np.log1p, lambda x: x.log1p(), "", lambda v, x: x / (1 + x) / v, 2.5, 6
    ),
    "sqrt": Function(
        "np.sqrt({})", np.sqrt, lambda x: x.sqrt(), "_sqrt({})", lambda v, x: 0.5, 1, 3
    ),
    "sin": Function(
        "np.sin({})", np.sin, lambda x: x.sin(), "_sin({})", lambda v, x: x / np.tan(x), cost=30
    ),
    "cos": Function(
        "np.cos({})", np.cos, lambda x: x.cos(), "_cos({})", lambda v, x: -x * np.tan(x), cost=30
    ),
    "atan": Function("np.arctan({})", np.arctan, lambda x: x.atan(), "_atan({})", None, 2.5),
    "gamma": Function(
        "special.gamma({})",
        special.gamma,
        _gamma_ball,
        "_gamma({})",
        lambda v, x: x * special.psi(x),
        roundings=8,
        cost=40,
    ),
    "rgamma": Function(
        "special.rgamma({})",
        special.rgamma,
        lambda x: 1 / _gamma_ball(x) if x > 0 else x.rgamma(),
        "(1 / _gamma({}))",
        lambda v, x: np.nan_to_num(-x * special.psi(x), posinf=0, neginf=0),
        roundings=8,
        cost=40,
    ),
    "loggamma": Function(
        "special.gammaln({})",
        special.gammaln,
        lambda x: x.lgamma(),
        "_loggamma({})",
        lambda v, x: x * special.psi(x) / v,
        roundings=lambda v, x: 4 + 4 / np.abs(v),
        cost=40,
    ),
    "stirling_error": Function(
        "_stirling_error({})",
        arrays._stirling_error,
        _stirling_ball,
        "",
        lambda v, x: np.where(x < 9, x * (special.psi(x + 1) - np.log(x)) - 0.5, -v) / v,
        roundings=lambda v, x: np.where(x < 3, 3 + 9 / v, 8),
        cost=50,
    ),
    "loggamma_slope": Function(
        "_loggamma_slope({}, {})",
        arrays._loggamma_slope,
        lambda x, h: ((x + h).lgamma() - x.lgamma()) / h,
        roundings=lambda v, x, h: 8 + 4 / np.abs(v),
        cost=240,
    ),
    "digamma": Function(
        "special.digamma({})",
        special.digamma,
        lambda x: x.digamma(),
        "_digamma({})",
        roundings=8,
        cost=40,
    ),
    "zeta": Function(
        "special.zeta({}, {})", special.zeta, arb.zeta, "_zeta({}, {})", roundings=12, cost=300
    ),
    "erf": Function("special.erf({})", special.erf, lambda x: x.erf(), "_erf({})", None, 6, 30),
    "erfc": Function(
        "special.erfc({})",
        special.erfc,
        lambda x: x.erfc(),
        "_erfc({})",
        lambda v, x: -2 * x / np.sqrt(np.pi) / special.erfcx(x),
        roundings=lambda v, x: 12 + np.clip(x, 0, 28) ** 2,
        cost=30,
    ),
    "erfcx": Function(
        "special.erfcx({})", special.erfcx, lambda x: x.erfc() * (x * x).exp(), "", None, 8, 30
    ),
    "lower_gamma": Function(
        "special.gammainc({}, {})",
        special.gammainc,
        _lower_gamma_ball,
        "(_lower_gamma({0}, {1}) / _gamma({0}))",
        roundings=_incomplete_gamma_roundings,
        cost=200,
    ),
    "upper_gamma": Function(
        "special.gammaincc({}, {})",
        special.gammaincc,
        lambda a, x: x.gamma_upper(a, regularized=1),
        "(_upper_gamma({0}, {1}) / _gamma({0}))",
        roundings=_incomplete_gamma_roundings,
        cost=200,
    ),
    "ei": Function(
        "special.expi({})",
        special.expi,
        lambda x: x.ei(),
        "_ei({})",
        lambda v, x: np.exp(np.clip(x, -700, 700)) / special.expi(np.clip(x, -700, 700)),
        roundings=lambda v, x: np.where(
            x < 0, 12, 60 + 8 / np.abs(v) + 200 * (np.abs(x - 45) < 10)
        ),
        cost=200,
    ),
    "bessel_i": Function(
        "special.iv({}, {})",
        special.iv,
        lambda order, x: x.bessel_i(order),
        "_bessel_i({}, {})",
        roundings=60,
        cost=400,
    ),
    "scaled_bessel_i": Function(
        "special.ive({}, {})",
        special.ive,
        lambda order, x: x.bessel_i(order, scaled=True),
        roundings=_grows_with_size(450),
        cost=400,
    ),
    "lambert_w": Function(
        "special.lambertw({}, tol=1e-14).real",
        lambda x: special.lambertw(x, tol=1e-14).real,
        lambda x: x.lambertw(),
        "_lambert_w({})",
        lambda v, x: 1 / (1 + v),
        roundings=lambda v, x: 6 + 3 / np.abs(1 + v),
        cost=400,
    ),
    "abs": Function("np.abs({})", np.abs, abs, "abs({})", lambda v, x: 1.0, 0, 1),
    "floor": Function("np.floor({})", np.floor, lambda x: x.floor(), "_floor({})", _flat, 0, 1),
    "ceil": Function("np.ceil({})", np.ceil, lambda x: x.ceil(), "_ceil({})", _flat, 0, 1),
    "min": Function("np.minimum({}, {})", np.minimum, arb.min, "Decimal(min({}, {}))", None, 0, 1),
    "max": Function("np.maximum({}, {})", np.maximum, arb.max, "Decimal(max({}, {}))", None, 0, 1),
    "re": Function("np.real({})", np.real, lambda z: z.real, "({}).real", lambda v, z: z / v, 0, 1),
    "im": Function(
        "np.imag({})", np.imag, lambda z: z.imag, "({}).imag", lambda v, z: -1j * z / v, 0, 1
    ),
    "sin_turns": Function(
        "_sin_turns({}, {})",
        arrays._sin_turns,
        lambda k, n: (2 * k / n).sin_pi(),
        roundings=4,
        cost=36,
    ),
    "cos_turns": Function(
        "_cos_turns({}, {})",
        arrays._cos_turns,
        lambda k, n: (2 * k / n).cos_pi(),
        roundings=4,
        cost=36,
    ),
    "centred": Function(
        "_centred({}, {})", arrays._centred, lambda k, n: k - n * (k / n + 0.5).mid().floor()
    ),
}
