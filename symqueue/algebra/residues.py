"""Partial fractions of rational functions, and sums of residues at their poles.

Poles of one irreducible factor stay together: a conjugate pair gives a real form, and a factor of
higher degree gives a folded sum over its roots. Where a coefficient holds symbols, the result is
that for generic values, at which poles that differ as expressions do not meet.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import count

import sympy as sp

from symqueue.algebra.rational_functions import lowest_terms, value_at
from symqueue.algebra.real_parts import gathered, real_part
from symqueue.statements.expressions import Named, SumOverRoots
from symqueue.statements.trees import unused_symbol

# A pole whose formula has more operations than this is worth a name.
_LONGEST_UNNAMED = 2
_LONGEST_SOLVED_QUADRATIC = 24


@dataclass(frozen=True)
class Pole:
    """A pole. `coefficients[j]` stands over the power j + 1 of (s - location)."""

    location: sp.Expr
    coefficients: tuple[sp.Expr, ...]

    def residues(self, factor: sp.Expr, s: sp.Symbol) -> sp.Expr:
        """The residue, after multiplying by a factor that is analytic here."""
        order = len(self.coefficients)
        if order > 1 and self.location.is_Rational and _has_rational_coefficients(factor, s):
            # Dividing power series is far quicker than differentiating a quotient again and again.
            top, bottom = (part.to_field() for part in lowest_terms(factor, s))
            linear = sp.Poly(s - self.location, s).to_field()
            series = _principal_part(top, bottom * linear**order, linear, order)[::-1]
            return sp.Add(
                *(c * t.as_expr() for c, t in zip(self.coefficients, series, strict=True))
            )
        return self._local(factor, s, lambda value: value_at(value, s, self.location))

    def members(self) -> tuple["Pole", ...] | None:
        """The single poles that this stands for, if they can be written down."""
        return (self,)

    def scaled(self, factor: sp.Expr) -> "Pole":
        return replace(self, coefficients=tuple(factor * c for c in self.coefficients))

    def _local(self, factor: sp.Expr, s: sp.Symbol, at: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
        terms = []
        for j, coefficient in enumerate(self.coefficients):
            factor = factor.diff(s) / j if j else factor
            if coefficient != 0:
                terms.append(coefficient * at(factor))
        return sp.Add(*terms)


@dataclass(frozen=True)
class ConjugatePair(Pole):
    """A pole and its mirror image. The factor must be real on the real line."""

    def residues(self, factor: sp.Expr, s: sp.Symbol) -> sp.Expr:
        return gathered(2 * real_part(super().residues(factor, s)))

    def members(self) -> tuple[Pole, ...]:
        mirror = sp.Tuple(self.location, *self.coefficients).xreplace({sp.I: -sp.I})
        return Pole(self.location, self.coefficients), Pole(mirror[0], tuple(mirror[1:]))


@dataclass(frozen=True)
class RootsOf(Pole):
    """A pole at each zero of a polynomial in the symbol `location`."""

    polynomial: sp.Expr

    def residues(self, factor: sp.Expr, s: sp.Symbol) -> sp.Expr:
        # A fresh variable, since the factor may hold another sum over the same roots.
        x = unused_symbol(self.location.name, sp.Tuple(factor, self.polynomial), self.location)
        renamed = {self.location: x}
        pole = Pole(x, tuple(coefficient.xreplace(renamed) for coefficient in self.coefficients))
        summand = pole._local(factor, s, lambda value: value.xreplace({s: x}))
        return SumOverRoots(sp.Lambda(x, summand), sp.Lambda(x, self.polynomial.xreplace(renamed)))

    def members(self) -> None:
        return None


@dataclass(frozen=True)
class PartialFractions:
    """A rational function as a polynomial plus the principal parts at its poles."""

    polynomial: sp.Expr
    poles: tuple[Pole, ...]

    def residues(self, factor: sp.Expr, s: sp.Symbol) -> sp.Expr:
        """The sum of the residues of the function times the factor, at the function's poles."""
        return sp.Add(*(pole.residues(factor, s) for pole in self.poles))

    def scaled(self, factor: sp.Expr) -> "PartialFractions":
        poles = tuple(pole.scaled(factor) for pole in self.poles)
        return PartialFractions(factor * self.polynomial, poles)

    def inverse(self, t: sp.Expr) -> sp.Expr:
        """The inverse Laplace transform at t > 0, where the polynomial part leaves no trace."""
        s = sp.Dummy("s")
        return self.residues(sp.exp(s * t), s)


def partial_fractions(function: sp.Expr, s: sp.Symbol, name: str = "") -> PartialFractions:
    """The partial fractions of a rational function of s with real coefficients.

    With a `name`, each long formula for a decay rate (minus a pole) is folded under it.

    >>> s, t = sp.symbols("s t")
    >>> partial_fractions(1 / (s * (s**2 + 2 * s + 5)), s).inverse(t)
    1/5 - exp(-t)*sin(2*t)/10 - exp(-t)*cos(2*t)/5
    """
    top, bottom = lowest_terms(function, s)
    factors = bottom.factor_list()[1] if not bottom.domain.is_EX else bottom.sqf_list()[1]
    top, bottom = top.to_field(), bottom.to_field()
    taken = {symbol.name for symbol in function.free_symbols}
    names = (label for i in count(1) if (label := f"{name}_{i}") not in taken)

    def fold(value: sp.Expr) -> sp.Expr:
        long = name and sp.count_ops(value) > _LONGEST_UNNAMED
        return Named(next(names), value) if long else value

    poles = [
        pole
        for factor, multiplicity in factors
        for pole in _poles(top, bottom, factor.to_field(), multiplicity, fold)
    ]
    return PartialFractions(top.quo(bottom).as_expr(), tuple(poles))


def _has_rational_coefficients(function: sp.Expr, s: sp.Symbol) -> bool:
    if function == s or function.is_Rational:
        return True
    arithmetic = function.is_Add or function.is_Mul or (function.is_Pow and function.exp.is_Integer)
    return bool(arithmetic) and all(_has_rational_coefficients(part, s) for part in function.args)


def _poles(
    top: sp.Poly,
    bottom: sp.Poly,
    factor: sp.Poly,
    multiplicity: int,
    fold: Callable[[sp.Expr], sp.Expr],
) -> Iterator[Pole]:
    s = factor.gen
    if factor.degree() > 2 or (factor.degree() == 2 and _has_long_radicals(factor)):
        x = unused_symbol("x", sp.Tuple(*top.free_symbols, *bottom.free_symbols))
        if multiplicity == 1:
            coefficients = [_tidy(top.rem(factor)) / _tidy(bottom.diff().rem(factor))]
        else:
            coefficients = [_tidy(c) for c in _principal_part(top, bottom, factor, multiplicity)]
        in_x = sp.Tuple(factor.as_expr(), *coefficients).xreplace({s: x})
        yield RootsOf(x, tuple(in_x[1:]), in_x[0])
        return
    remainders = _principal_part(top, bottom, factor, multiplicity)
    monic = factor.monic()
    if factor.degree() == 1:
        yield Pole(-fold(sp.factor(monic.nth(0))), tuple(sp.factor(c.nth(0)) for c in remainders))
        return
    centre = sp.factor(-monic.nth(1) / 2)
    square = sp.factor(centre**2 - monic.nth(0))

    def at(offset: sp.Expr) -> tuple[sp.Expr, ...]:
        return tuple(
            sp.factor(c.nth(0) + c.nth(1) * centre) + sp.factor(c.nth(1)) * offset
            for c in remainders
        )

    if _is_negative(square):
        offset = sp.I * _root(-square)
        yield ConjugatePair(centre + offset, at(offset))
    else:
        for offset in (_root(square), -_root(square)):
            yield Pole(-fold(-centre - offset), at(offset))


def _has_long_radicals(quadratic: sp.Poly) -> bool:
    return sp.count_ops(quadratic.as_expr()) > _LONGEST_SOLVED_QUADRATIC


def _principal_part(
    top: sp.Poly, bottom: sp.Poly, factor: sp.Poly, multiplicity: int
) -> list[sp.Poly]:
    """The coefficients at a root of the factor, as polynomials in that root.

    They come from dividing the two Taylor series there, in the field of remainders.
    """
    above = list(_taylor(top, factor, range(multiplicity)))
    below = list(_taylor(bottom, factor, range(multiplicity, 2 * multiplicity)))
    scale = below[0].invert(factor)
    series: list[sp.Poly] = []
    for j, value in enumerate(above):
        for i in range(j):
            if not below[j - i].is_zero:
                value -= series[i] * below[j - i]
        series.append((value * scale).rem(factor))
    return series[::-1]


def _taylor(polynomial: sp.Poly, factor: sp.Poly, orders: range) -> Iterable[sp.Poly]:
    for j in range(orders.stop):
        if j in orders:
            yield polynomial.rem(factor)
        polynomial = polynomial.diff().quo_ground(j + 1)


def _tidy(polynomial: sp.Poly) -> sp.Expr:
    return sp.factor_terms(polynomial.as_expr())


def _is_negative(square: sp.Expr) -> bool:
    """Whether it is at most zero for all real values of the symbols, whatever they declare."""
    return bool(
        square.xreplace({x: sp.Dummy(real=True) for x in square.free_symbols}).is_nonpositive
    )


def _root(square: sp.Expr) -> sp.Expr:
    """A square root of either sign, since both are used."""
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(square)]
    outside = sp.Mul(*(base ** (power / 2) for base, power in powers if power.is_even))
    return outside * sp.sqrt(square / outside**2)
