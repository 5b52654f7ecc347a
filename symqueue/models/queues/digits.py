"""The digits of a closed form, also where its terms nearly cancel."""

import sympy as sp

from symqueue.checking.numeric import Value, compiled, decimal, evaluate
from symqueue.errors import LimitError

_EXTRA_DIGITS = (60, 600, 4000)
_MOST_WORK = 200_000_000


def value_of(formula: sp.Expr, digits: int) -> Value:
    """A chance or a moment that is 0 comes out exactly so. Any other is sought until it shows."""
    value = evaluate(formula, digits=digits)
    for more in _EXTRA_DIGITS:
        if not value.finite or value.number == 0 or value.digits > digits / 4:
            break
        value = compiled(formula).at({}, digits + more, work=_MOST_WORK)
    return value


def digits_of(formula: sp.Expr, digits: int) -> str:
    """A decimal of which every digit is right."""
    text = decimal(formula, digits)
    if text != "0":
        return text
    value = value_of(formula, digits + 12)
    if not (value.number == 0 or value.digits > digits + 2):
        raise LimitError("the value is too near 0 for its digits to be computed")
    return value.text(digits)
