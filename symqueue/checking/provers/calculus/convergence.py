"""The comparison test for absolute convergence."""

import sympy as sp

from symqueue.checking.provers.calculus.limits import Approach
from symqueue.checking.provers.calculus.nests import Range
from symqueue.checking.provers.calculus.regularity import continuous
from symqueue.checking.provers.calculus.setting import Setting, infinite


def risky_ends(over: Range) -> list[tuple[Approach, sp.Expr]]:
    """The ends at which a range may diverge, with the size of the stretch that is left."""
    x = over.variable
    return [
        (Approach(x, end, side), -side * x if infinite(end) else side * (x - end))
        for end, side in ((over.low, 1), (over.high, -1))
        if infinite(end) or not over.discrete
    ]


def converges(body: sp.Expr, over: Range, setting: Setting) -> bool:
    """Whether it converges absolutely, with some power of the variable to spare."""
    if over.discrete and not infinite(over.low, over.high):
        return True
    if not setting.holds(over.ordered) or not continuous(body, None, over.inside(setting)):
        return False
    return all(setting.tried(end.negligible, body * stretch) for end, stretch in risky_ends(over))
