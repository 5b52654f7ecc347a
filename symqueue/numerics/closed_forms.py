"""Integrals, limits and other operations of calculus, replaced by what arithmetic can compute."""

import sympy as sp

from symqueue.errors import InputError
from symqueue.statements.claims import Comparison
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import InverseLaplace, LineIntegral, substitute

_DIGITS = 25
_CALCULUS = (sp.Integral, sp.Limit, sp.Derivative, sp.Subs, sp.hyper, InverseLaplace, LineIntegral)


def computable(expression: sp.Expr, domain: Domain) -> sp.Expr:
    """The expression with each such operation that the checker can close in its closed form."""
    if not expression.free_symbols:
        from symqueue.checking.numeric import decimal

        return sp.Rational(decimal(expression, _DIGITS))
    closed = {part: _closed(part, domain) for part in _operations(expression)}
    return substitute(expression, {old: new for old, new in closed.items() if new is not None})


def _operations(expression: sp.Basic) -> list[sp.Basic]:
    endless = isinstance(expression, sp.Sum) and any(
        limit.has(sp.oo) for limit in expression.limits
    )
    if endless or isinstance(expression, _CALCULUS):
        return [expression]
    return [part for argument in expression.args for part in _operations(argument)]


def _closed(part: sp.Expr, domain: Domain) -> sp.Expr | None:
    # Most formulas need no prover, and loading them takes longer than generating the code.
    from symqueue.checking.provers.calculus import closed
    from symqueue.checking.simple import judge_simple

    value, _ = closed(part, domain.where(symbols=part.free_symbols))
    if _operations(value) and isinstance(part, sp.Sum | sp.Integral | sp.hyper):
        return _as_series(part) if isinstance(part, sp.hyper) else None
    claim = Comparison(part, "=", value, domain.conditions)
    if _operations(value) or not judge_simple(claim).outcome.established:
        kind = type(part).__name__
        raise InputError(f"numeric code needs a closed form, and none was found for this {kind}")
    return value


def _as_series(function: sp.hyper) -> sp.Sum:
    k = sp.Dummy("k", integer=True)
    rising = [sp.gamma(a + k) / sp.gamma(a) for a in function.ap]
    falling = [sp.gamma(b) / sp.gamma(b + k) for b in (1, *function.bq)]
    return sp.Sum(sp.Mul(*rising, *falling, function.argument**k), (k, 0, sp.oo))
