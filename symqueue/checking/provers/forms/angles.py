"""Trigonometric functions and their inverses."""

from fractions import Fraction

import sympy as sp

from symqueue.checking.provers.forms.facts import Fact, same_sign
from symqueue.checking.provers.forms.field import Field
from symqueue.checking.provers.forms.powers import exponential
from symqueue.checking.provers.forms.ratios import Ratio
from symqueue.checking.provers.forms.sign import Sign

# The angles, in half turns, whose sines need only the square roots of 2 and 3.
_TWELFTHS = [Fraction(k, 12) for k in range(7)]


def sine(field: Field, angle: Ratio) -> Ratio:
    return _circle(field, angle)[1]


def cosine(field: Field, angle: Ratio) -> Ratio:
    return _circle(field, angle)[0]


def _circle(field: Field, angle: Ratio) -> tuple[Ratio, Ratio]:
    """The cosine and the sine."""
    half_turns = angle / field(sp.pi)
    special = (half_turns - half_turns.offset).is_integer and (
        half_turns.offset * 12
    ).denominator == 1
    if field.circular or special or not angle.is_real:
        unit = exponential(field, angle * field(sp.I))
        inverse = exponential(field, -angle * field(sp.I))
        return (unit + inverse) / 2, (unit - inverse) / (field(sp.I) * 2)
    field.has_angles = True
    turn = 1 if angle.content > 0 else -1
    angle *= turn
    if not field.find(sp.cos, angle):
        across = field.atom(sp.cos, angle, sign=Sign.ANY)
        field.relate(field.create(sp.sin, angle, sign=Sign.ANY), 2, 1 - across**2)
        _note_quadrants(field, angle)
    return field.atom(sp.cos, angle, sign=Sign.ANY), field.atom(sp.sin, angle, sign=Sign.ANY) * turn


def _note_quadrants(field: Field, angle: Ratio) -> None:
    cos, sin = field.atoms[-2:]
    pi = field(sp.pi)
    cos.facts.append(Fact(1 - field.value(cos) ** 2, Sign.NONNEGATIVE))
    for atom, inside in ((sin, angle * (pi - angle)), (cos, (pi / 2 - angle) * (pi / 2 + angle))):
        if angle.symbols and (sign := field.sign(inside)) in Sign.NONNEGATIVE:
            atom.sign = sign


def inverse(field: Field, kind: type, x: Ratio) -> Ratio:
    """The arctangent or the arcsine."""
    turn = 1 if x.content > 0 else -1
    x *= turn
    if known := field.find(kind, x):
        return known * turn
    if not x.symbols and x.size <= 3:
        ratio = sp.tan if kind is sp.atan else sp.sin
        for half_turns in _TWELFTHS[: 6 if kind is sp.atan else 7]:
            if field(ratio(sp.pi * sp.Rational(half_turns))).equals(x):
                return field(sp.pi) * half_turns * turn
    field.has_angles = True
    real = x.is_real and (kind is sp.atan or field.shows(1 - x**2, Sign.NONNEGATIVE))
    atom = field.create(kind, x, sign=field.sign(x, solve=False) if real else None)
    angle, reach = field.value(atom), Sign.POSITIVE if kind is sp.atan else Sign.NONNEGATIVE
    if real:
        atom.facts += [
            same_sign(angle, x),
            *(Fact(field(sp.pi) / 2 + angle * s, reach) for s in (1, -1)),
        ]
    return angle * turn
