"""Error, incomplete gamma, Bessel and Lambert functions, reduced by their recurrences."""

import math

import sympy as sp

from symqueue.checking.provers.forms.facts import Fact, same_sign
from symqueue.checking.provers.forms.field import Field
from symqueue.checking.provers.forms.gammas import gamma
from symqueue.checking.provers.forms.powers import HALF, exponential, power, square_root
from symqueue.checking.provers.forms.ratios import Ratio
from symqueue.checking.provers.forms.sign import Sign

MOST_RECURRENCE_STEPS = 200


def error_function(field: Field, x: Ratio) -> Ratio:
    turn = 1 if x.content > 0 else -1
    x *= turn
    if x.is_zero:
        return x
    if known := field.find(sp.erf, x):
        return known * turn
    atom = field.create(sp.erf, x, sign=field.sign(x, solve=False) if x.is_real else None)
    value = field.value(atom)
    atom.facts += [
        same_sign(value, x),
        Fact(1 - value, Sign.POSITIVE),
        Fact(1 + value, Sign.POSITIVE),
    ]
    return value * turn


def lower_gamma(field: Field, a: Ratio, x: Ratio) -> Ratio:
    if x.is_zero and field.shows(a, Sign.POSITIVE):
        return x
    shift = math.ceil(a.offset) - 1
    shift = shift if abs(shift) <= MOST_RECURRENCE_STEPS else 0
    base = a - shift
    value = _basic_lower_gamma(field, base, x)
    for k in range(shift):
        value = value * (base + k) - power(field, x, base + k) * exponential(field, -x)
    for k in range(-1, shift - 1, -1):
        value = (value + power(field, x, base + k) * exponential(field, -x)) / (base + k)
    return value


def _basic_lower_gamma(field: Field, a: Ratio, x: Ratio) -> Ratio:
    if a.equals(1):
        return 1 - exponential(field, -x)
    if a.equals(HALF):
        return square_root(field, field(sp.pi)) * error_function(field, square_root(field, x))
    if known := field.find(sp.lowergamma, a, x):
        return known
    if not (field.shows(a, Sign.POSITIVE) and field.shows(x, Sign.NONNEGATIVE)):
        return field.atom(sp.lowergamma, a, x, sign=None)
    whole = gamma(field, a)
    atom = field.create(sp.lowergamma, a, x, sign=field.sign(x) & Sign.NONNEGATIVE)
    atom.facts.append(Fact(whole - field.value(atom), Sign.POSITIVE))
    return field.value(atom)


def upper_gamma(field: Field, a: Ratio, x: Ratio) -> Ratio:
    whole = a.whole_number
    if whole is not None and -MOST_RECURRENCE_STEPS <= whole <= 0 and field.shows(x, Sign.POSITIVE):
        value = -exponential_integral(field, -x)
        for k in range(-1, whole - 1, -1):
            value = (value - x**k * exponential(field, -x)) / k
        return value
    if field.shows(a, Sign.POSITIVE) or not a.is_integer:
        return gamma(field, a) - lower_gamma(field, a, x)
    return field.atom(
        sp.uppergamma, a, x, sign=Sign.POSITIVE if field.shows(x, Sign.POSITIVE) else None
    )


def exponential_integral(field: Field, x: Ratio) -> Ratio:
    sign = Sign.NEGATIVE if field.shows(x, Sign.NEGATIVE) else Sign.ANY
    return field.atom(sp.Ei, x, sign=sign if x.is_real else None)


def bessel(field: Field, kind: type, order: Ratio, x: Ratio) -> Ratio:
    """In terms of the two orders whose constant terms lie in [0, 2), or are -1/2 and 1/2."""
    if order.is_integer and order.content < 0:
        parity = power(field, field.number(-1), order) if kind is sp.besselj else 1
        return bessel(field, kind, -order, x) * parity
    if x.is_zero and kind is not sp.besselk and field.shows(order, Sign.NONNEGATIVE):
        return power(field, x, order)
    half = order.constant is not None and order.constant.denominator == 2
    shift = math.floor(order.offset + (HALF if half else 0))
    if (
        abs(shift) > MOST_RECURRENCE_STEPS
        or x.is_zero
        or (half and not field.shows(x, Sign.NONNEGATIVE))
    ):
        return _bessel_atom(field, kind, order, x)
    base = order - shift
    if half:
        low, high = _half_orders(field, kind, x)
    else:
        low, high = (_bessel_atom(field, kind, base + k, x) for k in (0, 1))
    # next = ahead * (2 order / x) * this + behind * previous
    ahead, behind = {sp.besseli: (-1, 1), sp.besselj: (1, -1), sp.besselk: (1, 1)}[kind]
    for k in range(shift):
        low, high = high, high * (base + k + 1) * (2 * ahead) / x + low * behind
    for k in range(0, shift, -1):
        low, high = (high - low * (base + k) * (2 * ahead) / x) * behind, low
    return low


def _half_orders(field: Field, kind: type, x: Ratio) -> tuple[Ratio, Ratio]:
    scale = square_root(field, 2 / (field(sp.pi) * x))
    if kind is sp.besselk:
        value = scale * field(sp.pi) / 2 * exponential(field, -x)
        return value, value
    pair = (sp.cosh, sp.sinh) if kind is sp.besseli else (sp.cos, sp.sin)
    low, high = (scale * field(function(x.expression, evaluate=False)) for function in pair)
    return low, high


def _bessel_atom(field: Field, kind: type, order: Ratio, x: Ratio) -> Ratio:
    sign = Sign.ANY if order.is_integer and x.is_real and kind is not sp.besselk else None
    if field.shows(x, Sign.POSITIVE) and order.is_real:
        positive = kind is sp.besselk or order.is_integer or field.shows(order + 1, Sign.POSITIVE)
        sign = Sign.POSITIVE if positive and kind is not sp.besselj else Sign.ANY
    return field.atom(kind, order, x, sign=sign)


def lambert(field: Field, x: Ratio) -> Ratio:
    """The principal branch. It undoes w exp(w) where w is at least -1."""
    if x.is_zero:
        return x
    for w in [field.number(1), field.number(-1), *(exponent for exponent, _ in field.exponentials)]:
        if (w * exponential(field, w)).equals(x) and field.shows(w + 1, Sign.NONNEGATIVE):
            return w
    if known := field.find(sp.LambertW, x):
        return known
    if not field.shows(x + exponential(field, field.number(-1)), Sign.NONNEGATIVE):
        return field.atom(sp.LambertW, x, sign=None)
    atom = field.create(sp.LambertW, x, sign=field.sign(x, solve=False))
    w = field.value(atom)
    atom.facts += [same_sign(w, x), Fact(w + 1, Sign.NONNEGATIVE), Fact(x - w, Sign.NONNEGATIVE)]
    return w


def zeta(field: Field, s: Ratio) -> Ratio:
    whole = s.whole_number
    if whole is not None and abs(whole) <= MOST_RECURRENCE_STEPS and (whole <= 0 or whole % 2 == 0):
        return field(sp.zeta(whole))
    return field.atom(sp.zeta, s, sign=Sign.POSITIVE if field.shows(s - 1, Sign.POSITIVE) else None)
