"""A computed formula in the order a person would write it, with its roots in words."""

import sympy as sp

from symqueue.output.plain import plain
from symqueue.statements.expressions import Named, RightRoot, RootBetween, rebuild

# The variables of a statistic follow the parameters, as in mu t.
_WRITTEN_LAST = ("s", "t", "x", "z")


def formula_text(formula: sp.Basic) -> str:
    """
    >>> x = sp.Symbol("x")
    >>> formula_text(RootBetween(sp.Lambda(x, sp.expand((1 - x) ** 3 - x)), 0, 1))
    'the root of 1 - 4*x + 3*x^2 - x^3 = 0 with 0 < x < 1'
    """
    node = arranged(formula)
    if isinstance(node, RootBetween):
        between = " < ".join(map(plain, (node.low, node.variable, node.high)))
        return f"the root of {plain(node.body)} = 0 with {between}"
    if isinstance(node, RightRoot):
        return f"root {plain(node.index)} of {plain(node.body)} = 0 with Re {node.variable} > 0"
    return plain(node)


def arranged(formula: sp.Basic) -> sp.Basic:
    """The same value for printing: short terms first, and names before brackets and functions."""
    if isinstance(formula, Named) or not formula.args:
        return formula
    parts = [arranged(part) for part in formula.args]
    if formula.is_Add:
        parts.sort(key=_term_order)
        lead = next((term for term in parts if not term.could_extract_minus_sign()), parts[0])
        parts.insert(0, parts.pop(parts.index(lead)))
    elif formula.is_Mul:
        parts.sort(key=_factor_order)
    return rebuild(formula.func, parts)


def _is_name(node: sp.Basic) -> bool:
    return bool(node.is_Symbol) or isinstance(node, Named)


def _term_order(term: sp.Expr) -> tuple[int, float, bool]:
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(term) if not factor.is_Rational]
    plain_powers = [power for base, power in powers if _is_name(base) and power.is_Integer]
    others = len(powers) - len(plain_powers)
    return others, sum(map(abs, plain_powers)), term.could_extract_minus_sign()


def _factor_order(factor: sp.Expr) -> tuple[int, str]:
    base = factor.base if factor.is_Pow else factor
    if factor.is_Rational or isinstance(factor, sp.factorial):
        return int(not factor.is_Rational), ""
    if _is_name(base):
        return (4 if base.name in _WRITTEN_LAST else 2), base.name
    return (3 if base.is_Add else 6 if isinstance(base, sp.Sum | sp.Product) else 5), ""
