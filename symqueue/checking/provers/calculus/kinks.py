"""Cases, absolute values, minima and maxima: choosing a branch, and finding where it changes."""

from collections.abc import Iterator
from itertools import combinations

import sympy as sp

from symqueue.checking.provers.calculus.setting import Setting, nonnegative, nonzero, positive

KINKS = (sp.Piecewise, sp.Abs, sp.Min, sp.Max, sp.Heaviside, sp.sign, sp.KroneckerDelta)
_PLAIN = (sp.Add, sp.Mul, sp.Pow, sp.Function, sp.Min, sp.Max)


def resolved(expression: sp.Expr, setting: Setting) -> sp.Expr:
    """The expression with each kink replaced by its branch, where the setting decides which."""
    if not expression.has(*KINKS) or not isinstance(expression, _PLAIN):
        return expression
    if isinstance(expression, sp.Piecewise):
        return _resolved_cases(expression, setting)
    node = expression.func(*(resolved(argument, setting) for argument in expression.args))
    return next((value for value, test in _branches(node) if setting.holds(test)), node)


def _resolved_cases(node: sp.Piecewise, setting: Setting) -> sp.Expr:
    kept = []
    for value, condition in node.args:
        if setting.holds(condition):
            kept.append((resolved(value, setting), sp.true))
            break
        if not setting.holds(~condition):
            kept.append((value, condition))
            setting = setting.where(~condition)
    return sp.Piecewise(*kept) if kept else sp.nan


def _branches(node: sp.Expr) -> list[tuple[sp.Expr, sp.Basic]]:
    if not isinstance(node, KINKS):
        return []
    u = node.args[0]
    if isinstance(node, sp.Min | sp.Max):
        way = 1 if isinstance(node, sp.Max) else -1
        return [(a, sp.And(*(nonnegative(way * (a - b)) for b in node.args))) for a in node.args]
    if isinstance(node, sp.Abs):
        return [(u, nonnegative(u)), (-u, nonnegative(-u))]
    if isinstance(node, sp.KroneckerDelta):
        return [(sp.S.One, sp.Eq(*node.args)), (sp.S.Zero, nonzero(u - node.args[1]))]
    below = -sp.S.One if isinstance(node, sp.sign) else sp.S.Zero
    return [(sp.S.One, positive(u)), (below, positive(-u))]


def switches(expression: sp.Expr) -> Iterator[sp.Expr]:
    """Expressions whose signs decide the branches, those of the innermost kinks first."""
    for node in sp.postorder_traversal(expression):
        if isinstance(node, sp.Piecewise):
            relations = {r for _, condition in node.args for r in condition.atoms(sp.Rel)}
            yield from (r.lhs - r.rhs for r in sorted(relations, key=sp.default_sort_key))
        elif isinstance(node, sp.Min | sp.Max | sp.KroneckerDelta):
            yield from (a - b for a, b in combinations(node.args, 2))
        elif isinstance(node, KINKS):
            yield node.args[0]


def uncovered(expression: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """With the absolute values that roots of squares hide, and the floors that remainders do."""

    def shown(node: sp.Expr) -> sp.Expr:
        if isinstance(node, sp.Mod | sp.frac):
            return node.rewrite(sp.floor)
        root = sp.factor(node.base) ** node.exp
        return root if root.has(sp.Abs) else node

    def hiding(node: sp.Basic) -> bool:
        radical = node.is_Pow and node.exp.is_Rational and node.exp.q == 2
        return node.has(x) and (
            isinstance(node, sp.Mod | sp.frac) or (radical and node.base.is_polynomial(x) is True)
        )

    return expression.replace(hiding, shown)
