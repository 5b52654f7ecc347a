"""Identities for inverse Laplace transforms, by transforming the other side forward."""

from dataclasses import replace

import sympy as sp

from symqueue.checking.provers.calculus.closing import OPERATIONS, close
from symqueue.checking.provers.calculus.limits import Approach
from symqueue.checking.provers.calculus.regularity import continuous
from symqueue.checking.provers.calculus.setting import Setting, positive
from symqueue.checking.provers.calculus.special_functions import same_everywhere
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import InverseLaplace, substitute


def same_transform(left: sp.Expr, right: sp.Expr, setting: Setting) -> bool:
    """By Lerch's theorem, a continuous function is zero if its transform is for all large s."""
    difference = left - right
    nodes = difference.atoms(InverseLaplace)
    times = {node.time for node in nodes}
    if len(times) != 1 or not (t := times.pop()).is_Symbol:
        return False
    names = {node: sp.Dummy() for node in nodes}
    linear = difference.xreplace(names)
    weights = {node: linear.diff(name) for node, name in names.items()}
    if any(w.has(t, *names.values()) or node.body.has(t) for node, w in weights.items()):
        return False
    others = tuple(c for c in setting.domain.conditions if not c.has(t))
    symbols = tuple(symbol for symbol in setting.domain.symbols if symbol != t)
    timeless = replace(setting, domain=Domain(symbols, others))
    s, u = sp.Dummy("s", real=True), sp.Dummy("t", real=True)
    always = timeless.within(u, sp.S.Zero, sp.oo, ends=False)
    rest = close(substitute(linear.xreplace(dict.fromkeys(names.values(), 0)), {t: u}), always)
    if not continuous(rest, u, always):
        return False
    far = Approach.to_infinity(s).along(timeless).where(positive(s))
    total = sp.Add(*(w * substitute(node.body, {node.variable: s}) for node, w in weights.items()))
    if rest != 0:
        total += sp.Integral(sp.exp(-s * u) * rest, (u, 0, sp.oo))
    total = close(total, far)
    if total.has(*OPERATIONS) or not same_everywhere(total, sp.S.Zero, far):
        return False
    setting.note("equal Laplace transforms")
    return True
