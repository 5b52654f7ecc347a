"""Rational transforms as a numerator and a denominator, in factors where those are known."""

from collections.abc import Callable
from typing import NamedTuple

import sympy as sp

from symqueue.models.laws import Law
from symqueue.models.laws.gamma import GammaFamily, is_exponential

Polynomial = Callable[[sp.Expr], sp.Expr]


class Ratio(NamedTuple):
    """A rational transform, with both parts equal to 1 at 0."""

    top: Polynomial
    bottom: Polynomial
    degree: sp.Expr


def is_rational_law(law: Law) -> bool:
    """Whether the transform is rational, perhaps of a symbolic degree."""
    part = law.unmixed
    return (isinstance(part, GammaFamily) and part.has_whole_shape) or part.has_rational_transform


def ratio_of(law: Law, s: sp.Symbol) -> Ratio:
    part = law.unmixed
    if isinstance(part, GammaFamily):
        bottom = (1 + s / part.rate) ** part.shape
        return Ratio(sp.Lambda(s, sp.S.One), sp.Lambda(s, bottom), part.shape)
    if branches := branches_of(part):
        weights, rates = branches

        def product(x: sp.Expr, without: int = -1) -> sp.Expr:
            return sp.Mul(*(1 + x / rate for i, rate in enumerate(rates) if i != without))

        def mixed(x: sp.Expr) -> sp.Expr:
            return sp.Add(*(weight * product(x, i) for i, weight in enumerate(weights)))

        return Ratio(mixed, product, sp.S(len(rates)))
    sides = part.rational_transform(s)
    top, bottom = (sp.Lambda(s, _normalised(side)) for side in sides)
    return Ratio(top, bottom, sp.S(sides[1].degree()))


def _normalised(polynomial: sp.Poly) -> sp.Expr:
    plain = polynomial.domain.is_EX
    _, factors = polynomial.sqf_list() if plain else polynomial.factor_list()
    return sp.Mul(*(sp.expand(f.as_expr() / f.nth(0)) ** power for f, power in factors))


def branches_of(law: Law) -> tuple[list[sp.Expr], list[sp.Expr]] | None:
    """The weights and rates of a mixture of exponential laws."""
    parts = law.components
    if not all(is_exponential(part) for _, part in parts):
        return None
    return [weight for weight, _ in parts], [1 / part.mean for _, part in parts]
