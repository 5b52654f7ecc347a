"""Functions as the series and integrals that define them."""

import sympy as sp

from symqueue.checking.provers.calculus.hypergeometric import rising
from symqueue.checking.provers.calculus.nests import Range
from symqueue.checking.provers.calculus.setting import Setting, nonnegative, positive

_DEFINED = (sp.besseli, sp.lowergamma, sp.uppergamma, sp.erf, sp.erfc)


def by_definitions(body: sp.Expr, over: Range, setting: Setting) -> sp.Expr:
    """An equal body. Every series and integral that is brought in has terms of one sign."""
    x, inside = over.variable, over.inside(setting)
    body = body.replace(
        lambda node: isinstance(node, _DEFINED) and node.has(x),
        lambda node: _special(node, inside),
    )
    if over.discrete or body.has(sp.Sum, sp.Integral):
        return body
    return sp.Mul(*(_geometric(f, inside) if f.has(x) else f for f in sp.Mul.make_args(body)))


def _special(node: sp.Expr, inside: Setting) -> sp.Expr:
    a, x = node.args[0], node.args[-1]
    u, k = sp.Dummy("u", real=True), sp.Dummy("k", integer=True)
    if not inside.holds(positive(x)) or not inside.holds(nonnegative(a)):
        return node
    if isinstance(node, sp.besseli):
        term = (x / 2) ** (2 * k + a) / (sp.factorial(k) * sp.gamma(k + a + 1))
        return sp.Sum(term, (k, 0, sp.oo))
    ends = (0, x) if isinstance(node, sp.lowergamma | sp.erf) else (x, sp.oo)
    if isinstance(node, sp.erf | sp.erfc):
        return 2 / sp.sqrt(sp.pi) * sp.Integral(sp.exp(-(u**2)), (u, *ends))
    return sp.Integral(u ** (a - 1) * sp.exp(-u), (u, *ends))


def _geometric(factor: sp.Expr, inside: Setting) -> sp.Expr:
    """log(1 - y) and 1/(1 - y) for 0 < y < 1."""
    k = sp.Dummy("k", integer=True)
    whole = factor.args[0] if isinstance(factor, sp.log) else 1 / factor
    if not (whole.is_Add and len(whole.args) == 2):
        return factor
    for large, small in (whole.args, whole.args[::-1]):
        y = -small / large
        if inside.holds(positive(y)) and inside.holds(positive(1 - y)):
            if not isinstance(factor, sp.log):
                return sp.Sum(y**k, (k, 0, sp.oo)) / large
            if large == 1:
                return -sp.Sum(y**k / k, (k, 1, sp.oo))
    return factor


def with_series(expression: sp.Expr, setting: Setting) -> sp.Expr:
    """Each hypergeometric function as its series, where that converges."""

    def series(node: sp.hyper) -> sp.Expr:
        k, z, surplus = sp.Dummy("k", integer=True), node.argument, len(node.ap) - len(node.bq)
        needs = [positive(1 - z), positive(1 + z)] if surplus == 1 else []
        if surplus > 1 or not all(map(setting.holds, [*needs, *map(positive, node.bq)])):
            return node
        inside = setting.within(k, sp.S.Zero, sp.oo, ends=True)
        above, below = (sp.Mul(*(rising(p, k, inside) for p in ps)) for ps in (node.ap, node.bq))
        return sp.Sum(above / below * z**k / sp.factorial(k), (k, 0, sp.oo))

    return expression.replace(lambda node: isinstance(node, sp.hyper), series)
