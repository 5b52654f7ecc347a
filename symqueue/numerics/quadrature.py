"""An integral without a closed form, as a finite sum.

The rule is the trapezoidal one in the logarithm of the distance from the ends, so it is alike at
every scale, and its error falls exponentially with the step for a smooth integrand. No bound is
known for that error: it is measured against the same rule with a finer step and a longer range.
"""

from dataclasses import dataclass

import sympy as sp

from symqueue.errors import InputError
from symqueue.statements.expressions import substitute


@dataclass(frozen=True)
class Rule:
    """Nodes at u = k/density, for u from -left to right."""

    density: int
    left: int
    right: int


WORKING, FINER = Rule(6, 92, 56), Rule(9, 110, 66)


def as_sums(expression: sp.Expr, rule: Rule) -> sp.Expr:
    sums = {integral: _sum(integral, rule) for integral in expression.atoms(sp.Integral)}
    return substitute(expression, sums)


def _sum(integral: sp.Integral, rule: Rule) -> sp.Sum:
    (t, *ends), *others = integral.limits
    nested = others or integral.function.has(sp.Integral)
    if nested or len(ends) != 2 or ends[0].has(sp.oo, -sp.oo):
        raise InputError(
            "an integral without a closed form must be single, with a finite lower end"
        )
    low, high = ends
    k = sp.Dummy("k", integer=True)
    grown = sp.exp(k / rule.density)
    if high is sp.oo:
        node, weight = low + grown, grown
    else:
        node = low + (high - low) * grown / (1 + grown)
        weight = (high - low) * grown / (1 + grown) ** 2
    term = sp.Mul(substitute(integral.function, {t: node}), weight / rule.density, evaluate=False)
    return sp.Sum(term, (k, -rule.left * rule.density, rule.right * rule.density))
