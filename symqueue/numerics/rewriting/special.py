"""Special functions as terms c exp(z), by the identity that suits the size of the argument."""

from fractions import Fraction

from flint import arb

from symqueue.numerics.graph import PI
from symqueue.numerics.rewriting.kernels import Kernels
from symqueue.numerics.rewriting.ring import Ratio
from symqueue.numerics.rewriting.terms import NIL, UNIT, Terms, multiplied, scaled

_LARGE_GAMMA = 12


def gamma(ring: Kernels, x: Ratio) -> Terms:
    if x.constant is not None:
        return [(NIL, _constant_gamma(ring, x.constant))]
    large = ring.dominant_part(x)
    if ring.order and large != x and large.constant is None and ring.value(large) > 0:
        return _gamma_beside(ring, large, x - large) if ring.uniform else _split(ring, x)
    return _split(ring, x)


def _gamma_beside(ring: Kernels, x: Ratio, step: Ratio) -> Terms:
    ring.required_positive(x * x - step * step * 64)
    ring.notes["a small step in gamma's argument enters through the mean of digamma"] = None
    return multiplied(_split(ring, x), [(step * ring.call("loggamma_slope", x, step), UNIT)])


def _split(ring: Kernels, x: Ratio) -> Terms:
    """gamma(z + 1) times linear factors, so that arguments a whole number apart share one z."""
    steps = -(-x.constant_term // 1) - 1
    nearest = int((ring.value(x).min(arb(99)) + 0.5).mid().floor().unique_fmpz())
    close = nearest > 0 and abs(ring.value(x) - nearest) < 0.125 and len(x.atoms) == 1
    if nearest <= 4 and (close or len((x - nearest).above) < len(x.above)):
        steps = nearest - 1
    if abs(steps) > 8:
        steps = 0
    z, factor = x - steps - 1, UNIT
    for k in range(min(steps, 0), max(steps, 0)):
        factor *= (z + k + 1) ** (1 if steps > 0 else -1)
    size = ring.value(z)
    if size > _LARGE_GAMMA or (ring.uniform and size > 0):
        ring.notes["gamma functions are split by Stirling's formula"] = None
        square = UNIT / (z * z)
        if ring.is_small("stirling", square) and ring.order > 1:
            error = ring.series("stirling", ring.settle(square), (ring.order - 2) // 2) / z
        else:
            error = ring.call("stirling_error", z)
        exponent, powers = ring.powers_out(z * ring.log(z) - z + error)
        return [(exponent, factor * powers * ring.sqrt(z * 2 * ring.atom(PI)))]
    if ring.is_small("loggamma", z) and ring.order:
        z = ring.settle(z)
        return [(z * ring.series("loggamma", z, ring.order - 1), factor)]
    return [(NIL, factor * ring.call("gamma", z + 1))]


def _constant_gamma(ring: Kernels, x: Fraction) -> Ratio:
    if x.denominator > 2 or x > 30:
        return ring.call("gamma", Ratio.of(x))
    if x <= 1:
        return UNIT if x == 1 else ring.sqrt(ring.atom(PI))
    return _constant_gamma(ring, x - 1) * (x - 1)


def circular(ring: Kernels, op: str, x: Ratio) -> Ratio:
    order = ring.order
    x = ring.settle(x)
    large = ring.dominant_part(x)
    if large != x and ring.uniform:
        sine, cosine = (circular(ring, name, x - large) for name in ("sin", "cos"))
        if op == "sin":
            return ring.call("sin", large) * cosine + ring.call("cos", large) * sine
        return ring.call("cos", large) * cosine - ring.call("sin", large) * sine
    if ring.is_small(op, x * x) and order > 1:
        first = ring.series(op, x * x, order // 2)
        return first * x if op == "sin" else first
    if op == "cos" and ring.value(x).cos() > 0.75:
        return UNIT - ring.call("sin", x / 2) ** 2 * 2
    return ring.call(op, x)


def atan(ring: Kernels, x: Ratio) -> Ratio:
    x = ring.settle(x)
    if ring.value(x) > 2:
        return ring.atom(PI) / 2 - atan(ring, ring.required_positive(UNIT / x))
    if ring.is_small("atan", x * x) and ring.order > 1:
        return x * ring.series("atan", x * x, ring.order // 2)
    return ring.call("atan", x)


def error_function(ring: Kernels, op: str, x: Ratio) -> Terms:
    order = ring.order
    x = ring.settle(x)
    root_pi = ring.sqrt(ring.atom(PI))
    if ring.value(x) < -0.5:
        mirrored = scaled(error_function(ring, op, -x), -UNIT)
        return mirrored if op == "erf" else [(NIL, UNIT * 2), *mirrored]
    if not ring.value(x) > 0.5:
        found, term = "erf", (NIL, ring.call("erf", x))
        if ring.is_small("erf", x * x) and order > 1:
            term = (NIL, x * 2 / root_pi * ring.series("erf", x * x, order // 2))
    else:
        found, term = "erfc", (-ring.reduced(x * x), ring.call("erfcx", x))
        if ring.is_small("erfc", UNIT / (x * x)) and order > 1:
            series = ring.series("erfc", UNIT / (x * x), order // 2) / root_pi
            term = (-ring.reduced(x * x), series / ring.required_positive(x))
    return [term] if op == found else [(NIL, UNIT), *scaled([term], -UNIT)]
