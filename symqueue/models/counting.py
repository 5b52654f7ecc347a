"""What counts have in common: whole orders, moments from binomial moments, and names."""

from collections.abc import Callable
from typing import Any

import sympy as sp
from sympy.functions.combinatorial.numbers import stirling

from symqueue.errors import InputError, LimitError
from symqueue.models.laws.law import whole_order
from symqueue.statements.expressions import Named, as_expression

MAX_ORDER = 30

_LONGEST_UNNAMED = 3


def count_value(j: Any) -> sp.Expr:
    """A value of a count: a whole number, or an expression that stands for one."""
    value = as_expression(j)
    if value.is_integer is False or value.is_negative:
        raise InputError(f"a count is one of 0, 1, 2, ..., not {j}")
    return value


def bounded_order(k: Any) -> int:
    order = whole_order(k)
    if order > MAX_ORDER:
        raise LimitError(f"the order of a moment of a count may be at most {MAX_ORDER}")
    return order


def raw_moment(binomial_moment: Callable[[int], sp.Expr], k: Any) -> sp.Expr:
    """E N**k from the binomial moments E binomial(N, j)."""
    order = bounded_order(k)
    weights = ((j, stirling(order, j) * sp.factorial(j)) for j in range(order + 1))
    return sp.Add(*(weight * binomial_moment(j) for j, weight in weights if weight))


def poisson_probability(j: sp.Expr, mean: sp.Expr) -> sp.Expr:
    return sp.exp(-mean) * mean**j / sp.factorial(j)


def named_if_long(name: str, value: sp.Expr) -> sp.Expr:
    """A long formula in symbols under a name, unless one of its symbols has that name."""
    taken = {symbol.name for symbol in value.free_symbols}
    long = taken and name not in taken and sp.count_ops(value) > _LONGEST_UNNAMED
    return Named(name, value) if long else value
