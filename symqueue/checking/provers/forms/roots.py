"""Numbers defined by an equation, reduced by it."""

import sympy as sp

from symqueue.checking.provers.forms.facts import Fact
from symqueue.checking.provers.forms.field import Field
from symqueue.checking.provers.forms.ratios import Ratio, product, total
from symqueue.checking.provers.forms.ring import ROOT, Atom
from symqueue.checking.provers.forms.sign import Sign
from symqueue.statements.expressions import RootBetween, substitute


def root_between(field: Field, node: RootBetween) -> Ratio:
    ends = [
        (field(end), turn) for end, turn in ((node.low, 1), (node.high, -1)) if not end.is_infinite
    ]
    beyond = [turn for end, turn in ends if field.shows(end * turn, Sign.NONNEGATIVE)]
    atom = field.create(ROOT, sign=Sign.of(beyond[0]) if beyond else Sign.ANY, shown=lambda: node)
    root = field.value(atom)
    atom.facts += [Fact((root - end) * turn, Sign.POSITIVE) for end, turn in ends]
    field.remember(node, root)
    _define(field, atom, field(substitute(node.body, {node.variable: node})))
    return root


def polynomial_root(field: Field, node: sp.CRootOf) -> Ratio:
    atom = field.create(ROOT, sign=Sign.ANY if node.is_real else None, shown=lambda: node)
    root = field.value(atom)
    if node.is_real:
        margin = sp.Rational(1, 10**12)
        near = field(node.eval_rational(dx=margin))
        atom.facts += [Fact(field(margin) + (root - near) * s, Sign.NONNEGATIVE) for s in (1, -1)]
    coefficients = enumerate(reversed(node.poly.all_coeffs()))
    _define(field, atom, total(field, (field(c) * root**k for k, c in coefficients)))
    return root


def _define(field: Field, atom: Atom, zero: Ratio) -> None:
    factors = [factor for factor, order in zero.factors()[1] if order > 0]
    if len(factors) > 1:
        factors = [factor for factor in factors if not field.shows(factor, Sign.NONZERO)]
    zero = product(field, factors)
    inner = [
        other for other in zero.atoms if other is not atom and other.expression.has(atom.expression)
    ]
    if inner:
        # The equation is not polynomial in the root, but it may give the value of a function of it.
        atom.facts.append(Fact(zero, Sign.ZERO))
        if (slope := zero.slope(inner[-1])) is not None and field.shows(slope, Sign.NONZERO):
            field.relate(inner[-1], 1, field.value(inner[-1]) - zero / slope)
        return
    coefficients = zero.coefficients(atom)
    for other in field.atoms[: atom.index]:
        if other.kind == ROOT and len(coefficients) > 2:
            quotient, remainder = _divided(coefficients, field.value(other))
            if remainder.is_zero and _distinct(field, atom, other):
                coefficients = quotient
    *lower, lead = coefficients
    if lower:
        rest = total(field, (c * field.value(atom) ** k for k, c in enumerate(lower)))
        field.relate(atom, len(lower), -rest / lead)


def _distinct(field: Field, first: Atom, second: Atom) -> bool:
    nodes = first.expression, second.expression
    if all(isinstance(node, sp.CRootOf) for node in nodes):
        return bool(nodes[0].poly == nodes[1].poly)
    if all(isinstance(node, RootBetween) for node in nodes):
        gaps = (sp.Le(a.high, b.low, evaluate=False) for a, b in (nodes, nodes[::-1]))
        return any(field.decide(gap) for gap in gaps)
    return False


def _divided(coefficients: list[Ratio], root: Ratio) -> tuple[list[Ratio], Ratio]:
    """The quotient and the remainder on division by (x - root), lowest power first."""
    partial = [coefficients[-1]]
    for coefficient in reversed(coefficients[:-1]):
        partial.append(partial[-1] * root + coefficient)
    return partial[-2::-1], partial[-1]
