"""Real parts of expressions whose symbols are real, written with sines and cosines.

SymPy's `as_real_imag` expands everything and doubts that named quantities are real.
"""

from itertools import chain, product

import sympy as sp

# Beyond this power of a complex base, the expanded form is longer than `re(...)` by far.
_HIGHEST_POWER = 6
_LONGEST_GATHERED = 400


class _NotElementary(Exception):
    """The expression holds a function of a complex argument that is not split here."""


def real_part(expression: sp.Expr) -> sp.Expr:
    """The real part, where everything that does not hold the imaginary unit is real.

    >>> t = sp.Symbol("t")
    >>> real_part(sp.exp((2 * sp.I - 1) * t) / (1 + sp.I))
    (sin(2*t) + cos(2*t))*exp(-t)/2
    """
    if expression.is_Add:
        return sp.Add(*map(real_part, expression.args))
    factor, rest = expression.as_independent(sp.I, as_Add=False)
    if rest.is_Add:
        return factor * real_part(rest)
    try:
        growth, angle, others = _polar_factors(rest)
        real, imaginary = _parts(others)
    except _NotElementary:
        return factor * sp.re(rest, evaluate=False)
    return factor * sp.exp(growth) * (real * sp.cos(angle) - imaginary * sp.sin(angle))


def gathered(expression: sp.Expr) -> sp.Expr:
    """A short expression with one term for each product of exponentials, sines and cosines."""
    if sp.count_ops(expression) > _LONGEST_GATHERED:
        return expression
    return sp.Add(*(sp.factor_terms(c) * wave for wave, c in _by_wave(expression).items()))


def _by_wave(z: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    if not z.has(sp.exp, sp.sin, sp.cos):
        return {sp.S.One: z}
    if not (z.is_Add or z.is_Mul):
        return {z: sp.S.One}
    terms = [_by_wave(argument).items() for argument in z.args]
    choices = product(*terms) if z.is_Mul else ([term] for term in chain(*terms))
    total: dict[sp.Expr, sp.Expr] = {}
    for choice in choices:
        wave, coefficient = (sp.Mul(*column) for column in zip(*choice, strict=True))
        total[wave] = total.get(wave, 0) + coefficient
    return total


def _polar_factors(z: sp.Expr) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """The product as exp(growth + i angle) times the other factors."""
    factors = sp.Mul.make_args(z)
    exponent = sp.Add(*(factor.exp for factor in factors if isinstance(factor, sp.exp)))
    return *_parts(exponent), sp.Mul(*(f for f in factors if not isinstance(f, sp.exp)))


def _parts(z: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    if not z.has(sp.I):
        return z, sp.S.Zero
    if z is sp.I:
        return sp.S.Zero, sp.S.One
    if z.is_Add:
        reals, imaginaries = zip(*map(_parts, z.args), strict=True)
        return sp.Add(*reals), sp.Add(*imaginaries)
    if z.is_Mul:
        return _product([_parts(factor) for factor in z.args])
    if isinstance(z, sp.exp):
        growth, angle = _parts(z.exp)
        return sp.exp(growth) * sp.cos(angle), sp.exp(growth) * sp.sin(angle)
    if z.is_Pow and z.exp.is_Integer and abs(z.exp) <= _HIGHEST_POWER:
        x, y = _parts(z.base)
        if z.exp > 0:
            return _product([(x, y)] * int(z.exp))
        real, imaginary = _product([(x, -y)] * int(-z.exp))
        scale = (x**2 + y**2) ** z.exp
        return real * scale, imaginary * scale
    raise _NotElementary


def _product(factors: list[tuple[sp.Expr, sp.Expr]]) -> tuple[sp.Expr, sp.Expr]:
    real, imaginary = sp.S.One, sp.S.Zero
    for x, y in factors:
        real, imaginary = real * x - imaginary * y, real * y + imaginary * x
    return real, imaginary
