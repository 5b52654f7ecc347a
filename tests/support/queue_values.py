"""Closed forms of queues and their values, found in the test's own process."""

import sympy as sp

from symqueue.checking.numeric import evaluate
from symqueue.models.queues import ask, closed_form, with_settings
from symqueue.reading.queues import read_settings


def question(queue, quantity, at=(), **options):
    return with_settings(ask(queue, quantity, **options), read_settings(at))


def formula(queue, quantity, at=(), **options):
    return closed_form(question(queue, quantity, at, **options)).expression


def value(queue, quantity, at=(), **options):
    """The value of the formula that is derived for these numbers."""
    return float(evaluate(formula(queue, quantity, at, **options), digits=16))


def general_value(expression, point):
    """The value of a formula in symbols, at a point given by name."""
    values = {symbol: sp.Rational(point[symbol.name]) for symbol in expression.free_symbols}
    return float(evaluate(expression, values, digits=16))
