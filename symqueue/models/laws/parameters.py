"""Checks on the parameters of a law: a number must pass, and a symbol gets a condition."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import sympy as sp

from symqueue.errors import InputError, LimitError
from symqueue.statements.expressions import as_expression, unfold

MAX_COMPONENTS = 500


class Requirement(NamedTuple):
    """`left relation right` must hold. `complaint` says what is wrong if it does not."""

    left: sp.Expr
    relation: str
    right: Any
    complaint: str


def number(value: Any, what: str) -> sp.Expr:
    """A parameter as an exact expression."""
    try:
        expression = as_expression(value)
    except (sp.SympifyError, TypeError, ValueError):
        expression = None
    if not isinstance(expression, sp.Expr) or expression.is_Matrix:
        raise InputError(f"{what} is a number or a SymPy expression, not {value!r}")
    if expression.has(sp.nan, sp.zoo, sp.oo, -sp.oo) or expression.is_real is False:
        raise InputError(f"{what} must be a finite real number, not {expression}")
    return expression


def listed(values: Any, what: str) -> tuple[Any, ...]:
    if not isinstance(values, list | tuple | sp.Tuple | sp.MatrixBase) or not len(values):
        raise InputError(f"{what} are a list with at least one entry, not {values!r}")
    if len(values) > MAX_COMPONENTS:
        raise LimitError(f"{what} may have at most {MAX_COMPONENTS} entries")
    return tuple(values)


def numbers(values: Any, what: str) -> tuple[sp.Expr, ...]:
    return tuple(number(value, f"each of {what}") for value in listed(values, what))


def positive(value: sp.Expr, what: str) -> Requirement:
    return Requirement(value, ">", 0, f"{what} must be positive, not {value}")


def nonnegative(value: sp.Expr, what: str) -> Requirement:
    return Requirement(value, ">=", 0, f"{what} cannot be negative, but is {value}")


def probabilities(weights: tuple[sp.Expr, ...], what: str) -> Iterator[Requirement]:
    """A numeric weight may be zero. A symbolic one is positive, so that its part is there."""
    for weight in weights:
        check = positive if weight.free_symbols else nonnegative
        yield check(weight, f"a probability among {what}")
    total = sp.Add(*weights)
    if total.free_symbols:
        total = sp.cancel(unfold(total))
    yield Requirement(total, "==", 1, f"{what} are probabilities and must sum to 1, not {total}")


def conditions_of(requirements: Iterable[Requirement]) -> tuple[sp.Basic, ...]:
    """The requirements that are not evidently met. One that evidently fails is an error."""
    conditions = []
    for left, relation, right, complaint in requirements:
        condition = sp.Rel(left, right, relation)
        if condition is sp.false:
            raise InputError(complaint)
        if condition is not sp.true:
            conditions.append(condition)
    return tuple(dict.fromkeys(conditions))
