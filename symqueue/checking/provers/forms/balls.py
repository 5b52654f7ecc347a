"""Rigorous enclosures of ratios, by ball arithmetic."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import flint
import sympy as sp
from flint import arb

from symqueue.checking.provers.forms.ratios import Ratio
from symqueue.checking.provers.forms.ring import Atom
from symqueue.checking.provers.forms.sign import Sign

PRECISIONS = (64, 256, 2048, 16384)

Ball = Any


def _polygamma(order: Ball, z: Ball) -> Ball:
    return flint.acb(z).polygamma(flint.acb(order)).real


def _root(base: Ball, exponent: Ball) -> Ball:
    """The base is known not to be negative, though rounding may make its ball say otherwise."""
    if base > 0 or not base.is_finite():
        return base**exponent
    return arb(0).union(base.abs_upper() ** exponent)


_FUNCTIONS: dict[Any, Callable[..., Ball]] = {
    sp.pi: arb.pi,
    sp.EulerGamma: arb.const_euler,
    sp.Catalan: arb.const_catalan,
    sp.exp: arb.exp,
    sp.log: arb.log,
    sp.Pow: _root,
    sp.Abs: abs,
    sp.floor: arb.floor,
    sp.sin: arb.sin,
    sp.cos: arb.cos,
    sp.atan: arb.atan,
    sp.asin: arb.asin,
    sp.erf: arb.erf,
    sp.gamma: arb.gamma,
    sp.polygamma: _polygamma,
    sp.zeta: arb.zeta,
    sp.Ei: arb.ei,
    sp.LambertW: arb.lambertw,
    sp.lowergamma: lambda a, x: x.gamma_lower(a),
    sp.besseli: lambda order, x: x.bessel_i(order),
    sp.besselj: lambda order, x: x.bessel_j(order),
    sp.besselk: lambda order, x: x.bessel_k(order),
}


def ball(number: Fraction) -> Ball:
    return arb(flint.fmpq(number.numerator, number.denominator))


def fraction(exact: Ball) -> Fraction:
    mantissa, exponent = exact.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def enclosure(value: Ratio) -> Callable[[Mapping[sp.Symbol, Ball]], Ball]:
    """A function from balls for the symbols to a ball for the value, infinite if none is known."""
    atoms = {atom: _atom_enclosure(atom) for atom in value.atoms}
    parts = [
        [(flint.fmpq(c.numerator, c.denominator), powers) for c, powers in part.terms()]
        for part in (value, value.denominator)
    ]
    needed = {power for part in parts for _, powers in part for power in powers}

    def enclose(point: Mapping[sp.Symbol, Ball]) -> Ball:
        value.ring.work += 1 + value.size // 16
        bases = {atom: function(point) for atom, function in atoms.items()}
        balls = {(atom, power): _power(bases[atom], power) for atom, power in needed}
        top, bottom = (
            sum((math.prod([c, *(balls[p] for p in powers)]) for c, powers in part), arb(0))
            for part in parts
        )
        return top / bottom

    return enclose


def _power(base: Ball, power: int) -> Ball:
    if power == 1 or not base.contains(0):
        return base**power
    # arb's power is undefined on a ball around zero.
    reach = base.abs_upper() ** power
    return reach.union(-reach if power % 2 else arb(0))


def _atom_enclosure(atom: Atom) -> Callable[[Mapping[sp.Symbol, Ball]], Ball]:
    if atom.kind is sp.Symbol:
        return lambda point: point.get(atom.expression, arb.nan())
    if atom.kind not in _FUNCTIONS or atom.sign is None:
        return lambda point: arb.nan()
    arguments = [enclosure(argument) for argument in atom.arguments]
    return lambda point: _FUNCTIONS[atom.kind](*(argument(point) for argument in arguments))


def sign_of_ball(value: Ball) -> Sign:
    return Sign.POSITIVE if value > 0 else Sign.NEGATIVE if value < 0 else Sign.ANY


def sign_of_number(value: Ratio) -> Sign:
    """The sign of a ratio without symbols. Balls never show that a number is zero."""
    enclose = enclosure(value)
    for bits in PRECISIONS:
        with flint.ctx.workprec(bits):
            number = enclose({})
        if (sign := sign_of_ball(number)) is not Sign.ANY or not number.is_finite():
            break
    return sign


def bounds(value: Ratio, bits: int = 40) -> tuple[Fraction, Fraction] | None:
    """Rational numbers on either side of a ratio without symbols."""
    with flint.ctx.workprec(PRECISIONS[1]):
        number = enclosure(value)({})
    if not (number.is_finite() and 2.0**-500 < abs(number) < 2.0**500):
        return None
    with flint.ctx.workprec(bits):
        return fraction(number.lower()), fraction(number.upper())
