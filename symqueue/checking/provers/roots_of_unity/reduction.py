"""Products, transforms and integrals go from the inside out, and then all sums at once."""

from collections import defaultdict

import sympy as sp
from sympy.core.function import Application

from symqueue.algebra.roots_of_unity import whole_power
from symqueue.checking.effort import attempt
from symqueue.checking.provers.calculus.closing import close
from symqueue.checking.provers.calculus.setting import (
    NOT_FINITE,
    Declined,
    Setting,
    fresh_variable,
    nonnegative,
    nonzero,
    positive,
)
from symqueue.checking.provers.roots_of_unity.circle import Circle, orders
from symqueue.checking.provers.roots_of_unity.products import product_of
from symqueue.checking.provers.roots_of_unity.sums import without_sums
from symqueue.checking.provers.roots_of_unity.transforms import integral_of, inverse_of, termwise
from symqueue.statements.claims import Comparison, SimpleClaim
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import InverseLaplace, substitute, unfold
from symqueue.statements.verdicts import Proof

SECONDS = 5


def prove_over_roots(claim: SimpleClaim, domain: Domain) -> Proof | None:
    """A proof for every order n at once, or None."""
    if not isinstance(claim, Comparison) or claim.relation != "=":
        return None
    sides = unfold(sp.Tuple(claim.left, claim.right))
    if not sides.has(sp.Sum, sp.Product) or sides.has(*NOT_FINITE):
        return None
    for n in orders(sides):
        setting = Setting(domain.where(*_defined(sides)))
        if attempt(setting.tried, _agree, sides, Circle(n), seconds=SECONDS):
            return Proof("reduction over the roots of unity", tuple(dict.fromkeys(setting.steps)))
    return None


def _defined(sides: sp.Tuple) -> list[sp.Basic]:
    """The claim leaves out the points where a whole side divides by a polynomial that is 0."""
    factors = (factor for side in sides for factor in sp.Mul.make_args(side))
    divisors = (f.base for f in factors if f.is_Pow and f.exp.is_Integer and f.exp < 0)
    return [
        nonzero(d)
        for d in divisors
        if d.free_symbols and d.is_polynomial() and not d.has(sp.I, sp.Sum, sp.Product)
    ]


def _agree(sides: sp.Tuple, circle: Circle, setting: Setting) -> bool:
    setting.require(positive(circle.n))
    left, right = (_reduced(side, circle, setting) for side in sides)
    rest = without_sums(left - right, circle, setting)
    return not rest.has(*NOT_FINITE) and setting.zero(rest)


def _reduced(node: sp.Expr, circle: Circle, setting: Setting) -> sp.Expr:
    """An equal expression in which only sums over the circle are left."""
    if node.is_Mul or isinstance(node, sp.Product):
        return _reduced_factors(node, circle, setting)
    if isinstance(node, sp.Sum | sp.Integral):
        return _reduced_range(node, circle, setting)
    if isinstance(node, InverseLaplace):
        # A transform that is rational for each n is fixed by its values on the positive axis.
        s, time = sp.Dummy("s", positive=True), _reduced(node.time, circle, setting)
        inside = setting.where(sp.Gt(s, 0, evaluate=False))
        body = _reduced(substitute(node.body, {node.variable: s}), circle, inside)
        return termwise(body, s, lambda term, at: inverse_of(term, s, time, circle, at), inside)
    if not node.args:
        return node
    if not isinstance(node, sp.Add | sp.Pow | Application) or isinstance(node, sp.Piecewise):
        raise Declined
    arguments = [_reduced(argument, circle, setting) for argument in node.args]
    if node.is_Pow and arguments[0].has(sp.I) and arguments[1].is_integer:
        return whole_power(*arguments)
    return node.func(*arguments)


def _factors(node: sp.Expr, power: int = 1) -> list[tuple[sp.Expr, int]]:
    if node.is_Mul:
        return [pair for factor in node.args for pair in _factors(factor, power)]
    if node.is_Pow and node.exp.is_Integer and node.base.has(sp.Product):
        return _factors(node.base, power * int(node.exp))
    return [(node, power)]


def _reduced_factors(node: sp.Expr, circle: Circle, setting: Setting) -> sp.Expr:
    """Products with one body are taken together, since a gap in the index splits one in two."""
    k, value, spans = sp.Dummy("k", integer=True), sp.S.One, defaultdict(list)
    for factor, power in _factors(node):
        if not isinstance(factor, sp.Product):
            value *= _reduced(factor, circle, setting) ** power
            continue
        if len(factor.limits) > 1 or factor.function.has(sp.Sum, sp.Product):
            raise Declined
        body = _reduced(substitute(factor.function, {factor.variables[0]: k}), circle, setting)
        spans[body, power].append(_ends(factor, circle, setting))
    for (body, power), found in spans.items():
        value *= product_of(body, k, found, circle, setting) ** power
    return value


def _ends(node: sp.Expr, circle: Circle, setting: Setting) -> tuple[sp.Expr, sp.Expr]:
    if len(node.limits) > 1 or len(node.limits[0]) != 3:
        raise Declined
    low, high = (_reduced(end, circle, setting) for end in node.limits[0][1:])
    if isinstance(node, sp.Integral):
        return low, high
    low, high = sp.expand(low), sp.expand(high)
    if not (low.is_integer and high.is_integer):
        raise Declined
    return low, high


def _reduced_range(node: sp.Expr, circle: Circle, setting: Setting) -> sp.Expr:
    low, high = _ends(node, circle, setting)
    discrete = isinstance(node, sp.Sum)
    setting.require(nonnegative(high - low + int(discrete)))
    x = fresh_variable("x", whole=discrete)
    written = substitute(node.function, {node.variables[0]: x})
    if discrete and not node.has(sp.pi):
        return close(node, setting)
    body = _reduced(written, circle, setting.within(x, low, high, ends=discrete))
    if discrete:
        return sp.Sum(body, (x, low, high))
    return termwise(body, x, lambda term, at: integral_of(term, x, low, high, circle, at), setting)
