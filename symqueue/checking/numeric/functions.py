"""The named functions, on exact rationals and balls."""

from collections.abc import Callable, Sequence

import sympy as sp
from flint import acb, arb, ctx, fmpq, fmpz

from symqueue.checking.numeric import balls
from symqueue.checking.numeric.balls import ONE, ZERO, Number, ball, is_integer, tidy
from symqueue.checking.numeric.failures import Diverges, Imprecise, Undefined, Unknown
from symqueue.checking.numeric.gamma_family import (
    beta,
    binomial,
    double_factorial,
    gamma,
    is_pole,
    rising,
    stays_exact,
)

# One call into flint cannot be interrupted, and its time grows with the order of the function.
_LARGEST_ORDER = 100_000
_LARGEST_DEGREE = 2_000
_LARGEST_PARAMETER = 200
_HIGHEST_PRECISION = 1 << 12


def _method(name: str) -> Callable[..., Number]:
    """flint's method on the last argument: the real one if it applies, else the complex one."""

    def function(*arguments: Number) -> Number:
        *orders, x = arguments
        _limit(orders, _LARGEST_ORDER)
        # On a wide ball flint can spin for minutes.
        if orders and balls.radius(x) > 1:
            raise Imprecise
        # With parameters, the real method may fall back on a slow numerical integration.
        if not orders and type(x) is not acb and hasattr(arb, name):
            value = getattr(ball(x), name)()
            if value.is_finite():
                return tidy(value)
        return tidy(getattr(acb(x), name)(*map(acb, orders)))

    return function


def _limit(orders: Sequence[Number], largest: int) -> None:
    if any(abs(order) > largest for order in orders):
        raise Unknown("the order of a special function is too large")


def _polygamma(order: Number, x: Number) -> Number:
    if is_pole(x):
        raise Undefined("a pole of the polygamma function")
    _limit([order], _LARGEST_DEGREE)
    _limit([min(balls.middle(ball(x).real), arb(0))], _LARGEST_ORDER)
    return _method("digamma")(x) if order == 0 else _method("polygamma")(order, x)


def _zeta(s: Number, shift: Number = ONE) -> Number:
    if s == 1:
        raise Undefined("the pole of the zeta function")
    _limit([s, min(balls.middle(ball(shift).real), arb(0))], _LARGEST_ORDER)
    return tidy(acb(s).zeta(acb(shift)))


def _harmonic(n: Number, order: Number = ONE) -> Number:
    if is_integer(order) and stays_exact(n * abs(order), ONE) and is_integer(n):
        return sum((fmpq(k) ** -int(order) for k in range(1, int(n) + 1)), ZERO)
    if order == 1:
        return _polygamma(ZERO, n + 1) + arb.const_euler()
    return _zeta(order) - _zeta(order, n + 1)


def _lambert(x: Number, branch: Number = ZERO) -> Number:
    return tidy(acb(x).lambertw(_whole(branch)))


def hypergeometric(upper: Sequence[Number], lower: Sequence[Number], z: Number) -> Number:
    _limit([*upper, *lower], _LARGEST_ORDER)
    if ends := [-int(a) for a in upper if is_pole(a)]:
        _limit([min(ends)], _LARGEST_DEGREE)
        term = total = ONE
        for k in range(min(ends)):
            for a in upper:
                term *= a + k
            for b in lower:
                term *= balls.reciprocal(b + k)
            term = balls.shortened(term * z / (k + 1))
            total += term
        return total
    if len(upper) > len(lower) and abs(ball(z)) > 0.5:
        # Near and beyond the rim of convergence flint solves a differential equation, slowly.
        _limit([*upper, *lower], _LARGEST_PARAMETER)
        if ctx.prec > _HIGHEST_PRECISION:
            raise Unknown("a hypergeometric function is needed to too many digits")
    if any(map(is_pole, lower)):
        raise Undefined("a pole of the hypergeometric function")
    if z == 1 and len(upper) == len(lower) + 1 and ball(sum(lower) - sum(upper)).real <= 0:
        raise Diverges(0)
    if (len(upper), len(lower)) != (2, 1):
        return tidy(acb(z).hypgeom([*map(acb, upper)], [*map(acb, lower)]))
    (a, b), (c,) = upper, lower
    # Rounding would hide from flint that these are integers, where its formulas change.
    gaps = {"ab": a - b, "ac": a - c, "bc": b - c, "abc": a + b - c}
    whole = {name: is_integer(gap) for name, gap in gaps.items()}
    return tidy(acb(z).hypgeom_2f1(acb(a), acb(b), acb(c), **whole))


def _incomplete_beta(a: Number, b: Number, start: Number, end: Number) -> Number:
    lower = _method("beta_lower")
    return lower(a, b, end) - (ZERO if start == 0 else lower(a, b, start))


def _logarithm(x: Number, base: Number | None = None) -> Number:
    if base is None:
        return balls.log(x)
    value = balls.log(x) * balls.reciprocal(balls.log(base))
    if type(value) is arb and (whole := value.unique_fmpz()) is not None:
        exact = balls.power(base, fmpq(whole))
        if type(exact) is fmpq and type(x) is fmpq and exact == x:
            return fmpq(whole)
    return value


def floor(x: Number) -> Number:
    x = balls.real(x)
    return fmpq(x.floor()) if type(x) is fmpq else tidy(x.floor())


def _sign(x: Number) -> Number:
    found = balls.sign(x)
    return arb(0, 1) if found is None else fmpq(found)


def _heaviside(x: Number, at_zero: Number = balls.HALF) -> Number:
    return at_zero if x == 0 else (_sign(x) + 1) / 2


def _delta(i: Number, j: Number) -> Number:
    gap = i - j
    if gap == 0:
        return ONE
    if balls.may_be_zero(gap):
        raise Imprecise
    return ZERO


def _whole(x: Number) -> int:
    if not is_integer(x):
        raise Undefined("an integer is needed") if type(x) is fmpq else Imprecise
    return int(x)


def _counting(function: Callable[[int], Number]) -> Callable[[Number], Number]:
    def count(n: Number) -> Number:
        if not 0 <= _whole(n) <= _LARGEST_DEGREE:
            raise Unknown("an index is out of range")
        return fmpq(function(int(n)))

    return count


def _quotient(top: Callable[..., Number], bottom: Callable[..., Number]) -> Callable[..., Number]:
    return lambda x: top(x) * balls.reciprocal(bottom(x))


def _of_reciprocal(name: str) -> Callable[..., Number]:
    return lambda x: _method(name)(balls.reciprocal(x))


def _one(_: Number) -> Number:
    return ONE


_sin, _cos, _sinh, _cosh = map(_method, ("sin", "cos", "sinh", "cosh"))

# Each has at most poles, where a ball is not finite.
MEROMORPHIC: dict[type, Callable[..., Number]] = {
    sp.exp: balls.exp,
    sp.sin: _sin,
    sp.cos: _cos,
    sp.tan: _method("tan"),
    sp.cot: _quotient(_cos, _sin),
    sp.sec: _quotient(_one, _cos),
    sp.csc: _quotient(_one, _sin),
    sp.sinc: _method("sinc"),
    sp.sinh: _sinh,
    sp.cosh: _cosh,
    sp.tanh: _method("tanh"),
    sp.coth: _quotient(_cosh, _sinh),
    sp.sech: _quotient(_one, _cosh),
    sp.csch: _quotient(_one, _sinh),
    sp.gamma: gamma,
    sp.factorial: lambda n: gamma(n + 1),
    sp.binomial: binomial,
    sp.RisingFactorial: rising,
    sp.FallingFactorial: lambda x, count: rising(x - count + 1, count),
    sp.catalan: lambda n: binomial(2 * n, n) * balls.reciprocal(n + 1),
    sp.beta: beta,
    sp.erf: _method("erf"),
    sp.erfc: _method("erfc"),
    sp.erfi: _method("erfi"),
    sp.Si: _method("si"),
    sp.Shi: _method("shi"),
}

# Each is analytic while its arguments lie in the right half-plane.
CUT_ON_THE_LEFT: dict[type, Callable[..., Number]] = {
    sp.log: _logarithm,
    sp.loggamma: _method("lgamma"),
    sp.lowergamma: _method("gamma_lower"),
    sp.uppergamma: _method("gamma_upper"),
    sp.polygamma: _polygamma,
    sp.digamma: lambda x: _polygamma(ZERO, x),
    sp.trigamma: lambda x: _polygamma(ONE, x),
    sp.harmonic: _harmonic,
    sp.zeta: _zeta,
    sp.besseli: _method("bessel_i"),
    sp.besselj: _method("bessel_j"),
    sp.besselk: _method("bessel_k"),
    sp.bessely: _method("bessel_y"),
    sp.Ei: _method("ei"),
    sp.Ci: _method("ci"),
    sp.Chi: _method("chi"),
    sp.expint: _method("expint"),
    sp.LambertW: _lambert,
    sp.atan: _method("atan"),
    sp.acot: lambda x: arb.pi() / 2 if x == 0 else _of_reciprocal("atan")(x),
    sp.asinh: _method("asinh"),
}

# Each is constant between its jumps, or differs from such a function by its argument.
STEPS: dict[type, Callable[..., Number]] = {
    sp.floor: floor,
    sp.ceiling: lambda x: -floor(-x),
    sp.frac: lambda x: x - floor(x),
    sp.Mod: lambda x, m: x - m * floor(x * balls.reciprocal(m)),
    sp.sign: _sign,
    sp.Heaviside: _heaviside,
}

OTHERS: dict[type, Callable[..., Number]] = {
    sp.asin: _method("asin"),
    sp.acos: _method("acos"),
    sp.asec: _of_reciprocal("acos"),
    sp.acsc: _of_reciprocal("asin"),
    sp.acosh: _method("acosh"),
    sp.atanh: _method("atanh"),
    sp.acoth: _of_reciprocal("atanh"),
    sp.atan2: lambda y, x: tidy(arb.atan2(ball(balls.real(y)), ball(balls.real(x)))),
    sp.erfinv: lambda x: tidy(ball(balls.real(x)).erfinv()),
    sp.li: _method("li"),
    sp.polylog: _method("polylog"),
    sp.betainc: _incomplete_beta,
    sp.betainc_regularized: lambda a, b, *ends: _incomplete_beta(a, b, *ends) / beta(a, b),
    sp.laguerre: _method("laguerre_l"),
    sp.legendre: _method("legendre_p"),
    sp.hermite: _method("hermite_h"),
    sp.chebyshevt: _method("chebyshev_t"),
    sp.chebyshevu: _method("chebyshev_u"),
    sp.re: lambda x: tidy(x.real) if type(x) is acb else x,
    sp.im: lambda x: tidy(x.imag) if type(x) is acb else ZERO,
    sp.conjugate: lambda x: x.conjugate() if type(x) is acb else x,
    sp.arg: lambda x: tidy(acb(x).arg()),
    sp.KroneckerDelta: _delta,
    sp.factorial2: double_factorial,
    sp.fibonacci: _counting(fmpz.fib_ui),
    sp.bell: _counting(fmpz.bell_number),
}

# sin(pi x) and its kin, which are exact where x is a multiple of one half.
OF_HALF_TURNS: dict[type, Callable[..., Number]] = {
    sp.sin: _method("sin_pi"),
    sp.cos: _method("cos_pi"),
    sp.tan: _quotient(_method("sin_pi"), _method("cos_pi")),
    sp.cot: _quotient(_method("cos_pi"), _method("sin_pi")),
}

CONSTANTS: dict[sp.Basic, Callable[[], Number]] = {
    sp.pi: arb.pi,
    sp.E: arb.const_e,
    sp.I: lambda: acb(0, 1),
    sp.EulerGamma: arb.const_euler,
    sp.Catalan: arb.const_catalan,
    sp.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
}
