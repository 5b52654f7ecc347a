"""Derivatives of ratios, and the test that they exist."""

from collections.abc import Callable
from typing import Any

import sympy as sp

from symqueue.checking.provers.forms import angles, gammas, special
from symqueue.checking.provers.forms.field import Field
from symqueue.checking.provers.forms.powers import exponential, power, square_root
from symqueue.checking.provers.forms.ratios import Ratio, total
from symqueue.checking.provers.forms.ring import Atom, Declined
from symqueue.checking.provers.forms.sign import Sign


def _bessel(kind: type, sign: int) -> Callable[..., Ratio]:
    return lambda f, g, order, x: g * order / x + special.bessel(f, kind, order + 1, x) * sign


# The derivative in the last argument, given the field, the atom's value and its arguments.
_RULES: dict[Any, Callable[..., Ratio]] = {
    sp.exp: lambda f, g, x: g,
    sp.log: lambda f, g, x: 1 / x,
    sp.sin: lambda f, g, x: angles.cosine(f, x),
    sp.cos: lambda f, g, x: -angles.sine(f, x),
    sp.atan: lambda f, g, x: 1 / (1 + x**2),
    sp.asin: lambda f, g, x: 1 / square_root(f, 1 - x**2),
    sp.erf: lambda f, g, x: exponential(f, -(x**2)) * 2 / square_root(f, f(sp.pi)),
    sp.Ei: lambda f, g, x: exponential(f, x) / x,
    sp.LambertW: lambda f, g, x: g / (x * (1 + g)),
    sp.gamma: lambda f, g, x: g * gammas.polygamma(f, 0, x),
    sp.polygamma: lambda f, g, order, x: gammas.polygamma(f, order.whole_number + 1, x),
    sp.lowergamma: lambda f, g, a, x: power(f, x, a - 1) * exponential(f, -x),
    sp.besseli: _bessel(sp.besseli, 1),
    sp.besselj: _bessel(sp.besselj, -1),
    sp.besselk: _bessel(sp.besselk, -1),
}


def derivative(field: Field, value: Ratio, symbol: sp.Symbol) -> Ratio:
    moving = [atom for atom in value.atoms if symbol in atom.symbols]
    rates = {atom: _rate(field, atom, symbol) for atom in moving}
    # A rate may bring a finer atom that replaces one of the value's own.
    if not set(moving) <= set(value.atoms):
        return derivative(field, value, symbol)
    return total(field, (value.partial(atom) * rate for atom, rate in rates.items()))


def _rate(field: Field, atom: Atom, symbol: sp.Symbol) -> Ratio:
    if atom.kind is sp.Symbol:
        return field.number(1)
    value = field.value(atom)
    if atom.kind is sp.Pow:
        base, exponent = atom.arguments
        return value * exponent * derivative(field, base, symbol) / base
    if atom.kind not in _RULES or any(symbol in a.symbols for a in atom.arguments[:-1]):
        raise Declined("no derivative is known")
    inner = derivative(field, atom.arguments[-1], symbol)
    return _RULES[atom.kind](field, value, *atom.arguments) * inner


def is_smooth(field: Field, value: Ratio, symbol: sp.Symbol) -> bool:
    """Whether the value is real, and has a derivative in the symbol throughout the domain."""
    poles = [factor for factor, _ in value.denominator.factors()[1] if symbol in factor.symbols]
    if not value.is_real or not all(field.shows(factor, Sign.NONZERO) for factor in poles):
        return False
    for atom in value.atoms:
        if atom.kind is sp.Symbol or symbol not in atom.symbols:
            continue
        if atom.kind not in (*_RULES, sp.Pow):
            return False
        x = atom.arguments[0 if atom.kind is sp.Pow else -1]
        if not is_smooth(field, x, symbol):
            return False
        if atom.kind is sp.asin and not field.shows(1 - x**2, Sign.POSITIVE):
            return False
        entire = atom.kind in (sp.exp, sp.sin, sp.cos, sp.atan, sp.asin, sp.erf)
        if not entire and not field.shows(x, Sign.NONZERO):
            return False
    return True


def is_defined(field: Field, value: Ratio) -> bool:
    """Whether the value is real, with no zero under a fraction line or a logarithm."""
    below = [factor for factor, _ in value.denominator.factors()[1]]
    below += [atom.arguments[0] for atom in value.atoms if atom.kind is sp.log]
    if not value.is_real or not all(field.shows(factor, Sign.NONZERO) for factor in below):
        return False
    return all(is_defined(field, inner) for atom in value.atoms for inner in atom.arguments)
