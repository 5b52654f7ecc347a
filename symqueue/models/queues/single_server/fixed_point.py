"""The root in (0, 1) of the equations of GI/M/1 and of the busy period."""

import sympy as sp
from sympy.core.function import AppliedUndef

from symqueue.checking.numeric import compiled
from symqueue.models.queues.tidying import replaced
from symqueue.statements.expressions import RootBetween, substitute

_TINY = sp.Rational(1, 10**100)


def fixed_point(image: sp.Expr, x: sp.Symbol) -> RootBetween:
    """Where x equals its image, which is positive, rising and convex."""
    equation = sp.Lambda(x, x - image)
    least = replaced(image, {x: sp.S.Zero})
    if not least.free_symbols and not least.has(AppliedUndef) and _is_below(least, _TINY):
        # No search of (0, 1) would come near enough to 0.
        low, high = (sp.Mul(factor, least, evaluate=False) for factor in (sp.S.Half, 2))
        if _is_below(substitute(image, {x: high}), high):
            return RootBetween(equation, low, high)
    return RootBetween(equation, 0, 1)


def _is_below(first: sp.Expr, second: sp.Expr) -> bool:
    return bool(compiled(sp.Lt(first, second, evaluate=False)).holds({}))
