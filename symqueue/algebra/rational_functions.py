"""Rational functions of one variable: the test for one, its lowest terms, its value at 0/0."""

import sympy as sp

from symqueue.errors import LimitError
from symqueue.statements.expressions import Named, unfold

MAX_DEGREE = 1000
_HIGHEST_REMOVABLE_ORDER = 60


def is_rational(function: sp.Expr, s: sp.Symbol) -> bool:
    """Whether the function is built from s by sums, products and whole powers alone."""
    if function == s or s not in function.free_symbols:
        return True
    if isinstance(function, Named):
        return is_rational(function.definition, s)
    whole_power = function.is_Pow and unfold(function.exp).is_Integer
    arithmetic = function.is_Add or function.is_Mul or whole_power
    return bool(arithmetic) and all(is_rational(argument, s) for argument in function.args)


def lowest_terms(function: sp.Expr, s: sp.Symbol) -> tuple[sp.Poly, sp.Poly]:
    """The numerator and denominator of a rational function, without a common factor."""
    function = function.replace(
        lambda e: isinstance(e, Named) and (e.has(s) or e.definition.is_Integer),
        lambda e: e.definition,
    )
    parts = sp.together(function).as_numer_denom()
    if max(_degree_bound(part, s) for part in parts) > MAX_DEGREE:
        raise LimitError(f"a rational transform may have degree at most {MAX_DEGREE}")
    polynomials = [_polynomial(part, s) for part in parts]
    return polynomials[0].cancel(polynomials[1], include=True)


def value_at(function: sp.Expr, s: sp.Symbol, point: sp.Expr) -> sp.Expr:
    """The value, also where the formula is 0/0, as when rates tie. At a pole it is `zoo`."""
    bases = (power.base for power in function.atoms(sp.Pow) if power.exp.is_negative)
    if not any(base.has(s) and _vanishes(base, s, point) for base in bases):
        return function.xreplace({s: point})
    top, bottom = sp.together(function).as_numer_denom()
    for _ in range(_HIGHEST_REMOVABLE_ORDER):
        if not _vanishes(bottom, s, point):
            return (top / bottom.xreplace({s: point})).xreplace({s: point})
        if sp.expand(unfold(top.xreplace({s: point})).doit(deep=False)) != 0:
            return sp.zoo
        top, bottom = top.diff(s), bottom.diff(s)
    raise LimitError(f"rates may tie with multiplicity at most {_HIGHEST_REMOVABLE_ORDER}")


def _vanishes(function: sp.Expr, s: sp.Symbol, point: sp.Expr) -> bool:
    value = function.xreplace({s: point})
    if value.is_Rational or value.is_Symbol:
        return value == 0
    # Cheap and one-sided: a tie hidden any deeper shows later as an undefined value.
    value = unfold(value).doit(deep=False) if value.has(Named) else value
    return sp.count_ops(value) <= 40 and sp.expand(value) == 0


def _degree_bound(polynomial: sp.Expr, s: sp.Symbol) -> int:
    if not polynomial.has(s):
        return 0
    if polynomial.is_Pow:
        return int(polynomial.exp) * _degree_bound(polynomial.base, s)
    degrees = [_degree_bound(argument, s) for argument in polynomial.args]
    return max(degrees) if polynomial.is_Add else sum(degrees) or 1


def _polynomial(expression: sp.Expr, s: sp.Symbol) -> sp.Poly:
    """Multiplied out in the polynomial ring, which is far quicker than `expand`."""
    if expression.has(s) and expression.is_Pow:
        return _polynomial(expression.base, s) ** int(expression.exp)
    if expression.has(s) and expression.args:
        first, *others = (_polynomial(argument, s) for argument in expression.args)
        for other in others:
            first = first + other if expression.is_Add else first * other
        return first
    if expression.is_number and expression.is_algebraic:
        return sp.Poly(expression, s, extension=True)
    return sp.Poly(expression, s, composite=True)
