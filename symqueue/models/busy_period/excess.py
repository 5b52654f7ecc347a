"""The mean excess E max(X - t, 0) of a law: the integral of its survival function beyond t."""

from typing import Any

import sympy as sp

from symqueue.models.busy_period.logistic import LogisticService
from symqueue.models.laws import Deterministic, Law, Power, Uniform
from symqueue.models.laws.gamma import GammaFamily
from symqueue.statements.expressions import as_expression, rebuild

# Up to this many phases the excess of a gamma law is written out term by term.
_MOST_WRITTEN_PHASES = 12


def excess(law: Law, t: Any) -> sp.Expr:
    """The mean excess at any t >= 0.

    >>> from symqueue.models.laws import Exponential
    >>> excess(Exponential(2), sp.Symbol("t"))
    exp(-2*t)/2
    """
    time = as_expression(t)
    return sp.Add(*(weight * _of_part(part, time) for weight, part in law.components))


def excess_within(law: Law, t: sp.Expr) -> sp.Expr:
    """The mean excess for t below the upper end of the support, with fewer cases."""
    law = law.unmixed
    if len(law.components) > 1:
        return excess(law, t)
    if isinstance(law, Deterministic):
        return law.value - t
    if isinstance(law, Uniform):
        late = (law.high - t) ** 2 / (2 * law.width)
        return late if law.low == 0 else sp.Piecewise((law.mean - t, t < law.low), (late, True))
    if isinstance(law, Power):
        return law.mean - t + t ** (law.c + 1) / (law.c + 1)
    if isinstance(law, LogisticService):
        return sp.log(1 + law.surplus(t)) / law.rate
    if isinstance(law, GammaFamily):
        return _of_gamma(law, t)
    if law.has_rational_transform:
        return law.mean * law.equilibrium().survival(t)
    x = law.variable("x", t)
    return rebuild(sp.Integral, [law.survival(x), sp.Tuple(x, t, law.support[1])])


def _of_part(law: Law, t: sp.Expr) -> sp.Expr:
    if isinstance(law, Deterministic):
        return sp.Max(law.value - t, 0)
    end = law.support[1]
    within = excess_within(law, t)
    return within if end is sp.oo else sp.Piecewise((within, t < end), (0, True))


def _of_gamma(law: GammaFamily, t: sp.Expr) -> sp.Expr:
    x, shape = law.rate * t, law.folded_shape
    if shape.is_Integer and shape <= _MOST_WRITTEN_PHASES:
        waiting = sp.Add(*((shape - j) * x**j / sp.factorial(j) for j in range(shape)))
        return sp.exp(-x) * waiting / law.rate
    return (law.mean - t) * law.survival(t) + x**shape * sp.exp(-x) / (law.rate * sp.gamma(shape))
