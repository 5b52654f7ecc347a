"""Sums over the roots of unity: conjugates are paired, and what is rational is summed."""

import sympy as sp

from symqueue.algebra.rational_functions import is_rational
from symqueue.algebra.residues import PartialFractions, Pole, partial_fractions
from symqueue.algebra.roots_of_unity import sum_without_one
from symqueue.checking.provers.calculus.setting import Declined, Setting, positive
from symqueue.checking.provers.normal_form import normal
from symqueue.checking.provers.roots_of_unity.circle import Circle, Span, linear_coefficients
from symqueue.statements.domain import Domain


def without_sums(expression: sp.Expr, circle: Circle, setting: Setting) -> sp.Expr:
    """An equal expression with no sum, for one that is linear in sums over the circle.

    The sums need no closed forms one by one: what is not rational in the root may cancel.
    """
    k, n = sp.Dummy("k", integer=True), circle.n
    # Analytic functions of z = exp(pi i k/n) that agree for positive z agree on the circle too.
    z = sp.Dummy("z", positive=True)
    rest, summands = _by_span(expression, k)
    whole = sp.S.Zero
    for (low, high), summand in summands.items():
        shape = circle.in_half_root(summand, k, z)
        if low not in (0, 1):
            raise Declined
        ends = [0] if low == 0 else []
        if sp.expand(high - n) in (-1, 0):
            whole += shape
            ends += [n] if sp.expand(high - n) == 0 else []
        elif (overlap := sp.expand(2 * high - n)) in (-2, -1, 0):
            if not setting.zero(shape - _mirrored(shape, z)):
                raise Declined
            # Half of the circle, but for the root -1, which has no partner.
            whole += shape / 2
            rest += 0 if overlap == -1 else (overlap + 1) * summand.xreplace({k: n / 2}) / 2
        else:
            raise Declined
        rest += sp.Add(*(summand.xreplace({k: sp.S(end)}) for end in ends))
    if whole == 0:
        return rest
    setting.note("pairing each root of unity with its conjugate")
    return rest + _rational_sum((whole + _mirrored(whole, z)) / 2, z, circle, setting)


def _mirrored(shape: sp.Expr, z: sp.Symbol) -> sp.Expr:
    """The summand at n - k."""
    return shape.xreplace({z: -1 / z})


def _by_span(expression: sp.Expr, k: sp.Symbol) -> tuple[sp.Expr, dict[Span, sp.Expr]]:
    """What stands outside the sums, and the total summand for each span of the index."""
    marks = {node: sp.Dummy() for node in sorted(expression.atoms(sp.Sum), key=sp.default_sort_key)}
    rest = expression.xreplace(marks)
    summands: dict[Span, sp.Expr] = {}
    for node, mark in marks.items():
        rest, weight = linear_coefficients(rest, mark)
        if weight.has(*marks.values()) or node.function.has(sp.Sum) or len(node.limits) > 1:
            raise Declined
        index, *ends = node.limits[0]
        span = sp.expand(ends[0]), sp.expand(ends[1])
        summands[span] = summands.get(span, 0) + weight * node.function.xreplace({index: k})
    return rest, summands


def _rational_sum(shape: sp.Expr, z: sp.Symbol, circle: Circle, setting: Setting) -> sp.Expr:
    """The sum over k = 1, ..., n - 1, if the summand is a rational function of the root."""
    # Dropping the rest only gives a candidate, which is then compared with the summand.
    others = {node: sp.S.Zero for node in shape.atoms(sp.exp) if node.has(z)}
    candidate, w = normal(shape.xreplace(others), Domain()), sp.Dummy("w")
    if others and not setting.zero(shape - candidate):
        raise Declined
    constant, varying = candidate.as_independent(z, as_Add=False)
    top, bottom = (sp.expand(part).subs(z**2, w) for part in varying.as_numer_denom())
    if (top / bottom).has(z) or not is_rational(top / bottom, w):
        raise Declined
    fractions = partial_fractions(top / bottom, w)
    _require_generic(fractions, w, circle, setting)
    setting.note("the sum of a rational function over the roots of unity, by residues")
    return constant * sum_without_one(fractions, w, circle.n)


def _require_generic(
    fractions: PartialFractions, w: sp.Symbol, circle: Circle, setting: Setting
) -> None:
    """The poles are apart from each other, from 0 and from 1, and no power of w wraps around.

    A pole at another root needs no test, since the sum has no value there.
    """
    degrees, values = [max(sp.degree(fractions.polynomial, w), 0)], [fractions.polynomial]
    for pole in fractions.poles:
        if type(pole) is not Pole:
            raise Declined
        values += [pole.location, *pole.coefficients]
        if pole.location == 0:
            degrees.append(len(pole.coefficients))
        elif pole.location == -1 and circle.n.is_even:
            raise Declined
        elif pole.location != 1:
            circle.require_nonzero(sp.factor(pole.location * (pole.location - 1)), setting)
    setting.require(positive(circle.n - max(degrees)))
    for value in values:
        circle.require_nonzero(sp.denom(sp.together(value)), setting)
