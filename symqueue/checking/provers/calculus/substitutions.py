"""Changes of variable that are worth trying on an integral."""

from collections.abc import Iterator

import sympy as sp

from symqueue.algebra.terms import root, slope
from symqueue.checking.provers.calculus.setting import (
    Setting,
    nonzero,
    positive,
)


def denested(expression: sp.Expr, u: sp.Symbol) -> sp.Expr:
    """An integrand in the new variable u, without powers of powers or waves of arctangents."""

    def nested(node: sp.Expr) -> bool:
        return bool(u.is_positive and node.is_Pow and node.base.is_Pow and node.base.base == u)

    def as_power(exponent: sp.Expr) -> sp.Expr:
        power = exponent / sp.log(u)
        return sp.exp(exponent) if power.has(u) else u**power

    half_angle = {
        sp.sin(2 * sp.atan(u)): 2 * u / (1 + u**2),
        sp.cos(2 * sp.atan(u)): (1 - u**2) / (1 + u**2),
    }
    flat = expression.xreplace(half_angle).replace(
        nested, lambda node: u ** sp.expand(node.base.exp * node.exp)
    )
    return sp.powsimp(sp.expand_power_base(flat.replace(sp.exp, as_power)))


def new_variables(
    body: sp.Expr, x: sp.Symbol, inside: Setting
) -> Iterator[tuple[sp.Symbol, sp.Expr, sp.Expr]]:
    """A new variable, as a function of x, and x as a function of it. Each map is monotone."""
    u, v = sp.Dummy("u", positive=True), sp.Dummy("v", real=True)
    nodes = sorted((n for n in body.atoms(sp.exp, sp.Pow) if n.has(x)), key=sp.default_sort_key)
    rates = [slope(node.args[0], x) for node in nodes if isinstance(node, sp.exp)]
    for rate in [r for r in dict.fromkeys(rates) if r and inside.holds(nonzero(r))][:3]:
        yield u, sp.exp(rate * x), sp.log(u) / rate
    if body.has(sp.sin(x), sp.cos(x)) and inside.holds(sp.And(x > 0, x < sp.pi / 2)):
        yield u, sp.sin(x) ** 2, sp.asin(sp.sqrt(u))
    if body.has(sp.sin(x), sp.cos(x)) and inside.holds(sp.And(x > -sp.pi, x < sp.pi)):
        yield v, sp.tan(x / 2), 2 * sp.atan(v)
    inner = (power for node in nodes for part in node.args for power in _powers(part))
    for power in [p for p in dict.fromkeys(inner) if slope(p.base, x) and not p.exp.has(x)][:2]:
        if inside.holds(sp.And(positive(power.base), nonzero(power.exp))):
            yield u, power, root(power.base - u ** (1 / power.exp), x)
    if body.has(sp.log) and inside.holds(positive(x)):
        yield v, sp.log(x), sp.exp(v)


def _powers(expression: sp.Expr) -> list[sp.Pow]:
    return sorted(expression.atoms(sp.Pow), key=sp.default_sort_key)
