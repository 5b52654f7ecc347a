"""Special functions where they have no Taylor series: at infinity, at poles, at branch points."""

import sympy as sp

from symqueue.checking.provers.calculus.setting import Declined

_STIRLING_TERMS = 3


class BigO(sp.Function):
    """Something bounded by a constant times its argument."""


def at_infinity(node: sp.Function, u: sp.Expr, *, rising: bool) -> sp.Expr:
    """The function in elementary terms, as its argument u tends to +oo or to -oo."""
    if isinstance(node, sp.sin | sp.cos):
        return BigO(1)
    if isinstance(node, sp.floor | sp.ceiling):
        return u + BigO(1)
    if isinstance(node, sp.atan):
        return (sp.pi if rising else -sp.pi) / 2 - sp.atan(1 / u)
    if isinstance(node, sp.erf | sp.erfc):
        tail = _upper_gamma(sp.S.Half, u**2) / sp.sqrt(sp.pi)
        if isinstance(node, sp.erfc):
            return tail if rising else 2 - tail
        return 1 - tail if rising else tail - 1
    if isinstance(node, sp.Si):
        return (sp.pi if rising else -sp.pi) / 2 + BigO(1 / u)
    if isinstance(node, sp.Ei):
        return sp.exp(u) / u * (1 + 1 / u + BigO(u**-2))
    order, x = node.args[0], node.args[-1]
    if isinstance(node, sp.lowergamma | sp.uppergamma) and rising and u == order:
        lower = x**u * sp.exp(-x) / u * (1 + x / (u + 1) + BigO(u**-2))
        return lower if isinstance(node, sp.lowergamma) else sp.gamma(u) - lower
    if not rising or u != node.args[0 if isinstance(node, sp.harmonic) else -1]:
        raise Declined
    match node:
        case sp.gamma():
            return sp.exp(_log_gamma(u, 0), evaluate=False)
        case sp.loggamma():
            return _log_gamma(u, 0)
        case sp.polygamma() if order.is_Integer:
            return _log_gamma(u, int(order) + 1)
        case sp.harmonic() if len(node.args) == 1:
            return sp.EulerGamma + _log_gamma(u + 1, 1)
        case sp.uppergamma():
            return _upper_gamma(order, u)
        case sp.lowergamma():
            return sp.gamma(order) - _upper_gamma(order, u)
        case sp.besseli():
            correction = 1 - (4 * order**2 - 1) / (8 * u) + BigO(u**-2)
            return sp.exp(u) / sp.sqrt(2 * sp.pi * u) * correction
    raise Declined


def at_zero(node: sp.Function, u: sp.Expr, point: sp.Expr) -> sp.Expr | None:
    """The function near a pole or a branch point at the origin, or None if this is not one."""
    if isinstance(node, sp.gamma) and point.is_Integer and point <= 0:
        return sp.gamma(u + 1, evaluate=False) / u
    if point != 0 or u != node.args[-1]:
        return None
    s = node.args[0]
    if isinstance(node, sp.lowergamma | sp.uppergamma):
        lower = u**s * (1 / s - u / (s + 1) + BigO(u**2))
        return lower if isinstance(node, sp.lowergamma) else sp.gamma(s) - lower
    if isinstance(node, sp.Ei):
        return sp.EulerGamma + sp.log(u**2) / 2 + u + BigO(u**2)
    return None


def _log_gamma(u: sp.Expr, derivatives: int) -> sp.Expr:
    """Stirling's series, which may be differentiated term by term."""
    y = sp.Dummy(positive=True)
    series = (y - sp.S.Half) * sp.log(y) - y + sp.log(2 * sp.pi) / 2
    for n in range(2, 2 * _STIRLING_TERMS + 1, 2):
        series += sp.bernoulli(n) / (n * (n - 1) * y ** (n - 1))
    error = BigO(u ** -(2 * _STIRLING_TERMS + 1 + derivatives))
    return series.diff(y, derivatives).xreplace({y: u}) + error


def _upper_gamma(s: sp.Expr, u: sp.Expr) -> sp.Expr:
    return u ** (s - 1) * sp.exp(-u) * (1 + (s - 1) / u + (s - 1) * (s - 2) / u**2 + BigO(u**-3))
