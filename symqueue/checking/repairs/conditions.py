"""The simple conditions that an author may have left unsaid."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import permutations

import sympy as sp

from symqueue.checking.provers.forms.conversion import field_over
from symqueue.checking.provers.forms.extent import linear_root
from symqueue.checking.provers.forms.ranges import inside, outermost
from symqueue.checking.provers.forms.ratios import Ratio
from symqueue.checking.provers.forms.ring import Declined
from symqueue.statements.claims import Comparison, Rounding, SimpleClaim
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import substitute, unfold
from symqueue.statements.trees import difference

MOST_TERMS = 5
MOST_COMPARED_SYMBOLS = 6
_ORDERS = (sp.Ge, sp.Le, sp.Gt, sp.Lt)


@dataclass(frozen=True)
class Restriction:
    """Conditions, and real symbols that are to be integers."""

    conditions: tuple[sp.Basic, ...] = ()
    integers: tuple[sp.Symbol, ...] = ()

    def restrict(self, claim: SimpleClaim) -> SimpleClaim:
        whole = {symbol: sp.Symbol(symbol.name, integer=True) for symbol in self.integers}
        stated = Domain.of([claim.left, claim.right], claim.assumptions).conditions
        conditions = tuple(substitute(c, whole) for c in (*stated, *self.conditions))
        claim = replace(claim, left=substitute(claim.left, whole), assumptions=conditions)
        if isinstance(claim, Rounding):
            return claim
        return replace(claim, right=substitute(claim.right, whole))


def restrictions(claim: Comparison, domain: Domain) -> list[Restriction]:
    """The more natural come first."""
    symbols = domain.symbols
    sides = [(symbol, sp.Integer(end)) for end in (0, 1) for symbol in symbols]
    sides += [
        pair
        for pair in permutations(symbols[:MOST_COMPARED_SYMBOLS], 2)
        if str(pair[0]) < str(pair[1])
    ]
    turning = _turning_points(claim, domain)
    sides += turning
    sides += [(symbol, sp.Integer(-1)) for symbol in symbols]
    single = [order(*pair, evaluate=False) for pair in dict.fromkeys(sides) for order in _ORDERS]
    found = [Restriction((condition,)) for condition in single]
    found += [Restriction(integers=(symbol,)) for symbol in symbols if not symbol.is_integer]
    found += [
        Restriction(tuple(order(s, 0, evaluate=False) for s in symbols)) for order in (sp.Ge, sp.Gt)
    ]
    found += [Restriction((sp.Ne(*pair, evaluate=False),)) for pair in dict.fromkeys(sides)]
    for (x, low), (y, high) in permutations(dict.fromkeys(turning), 2):
        if x == y and low.is_Rational and high.is_Rational and low < high:
            for below, above in ((sp.Le, sp.Ge), (sp.Lt, sp.Gt)):
                outside = sp.Or(below(x, low, evaluate=False), above(x, high, evaluate=False))
                found.append(Restriction((outside,)))
    for symbol in (symbol for symbol in symbols if symbol.is_integer):
        found += [Restriction((sp.Ge(symbol, end, evaluate=False),)) for end in range(2, 8)]
        parity = sp.Mod(symbol, 2, evaluate=False)
        found += [Restriction((sp.Eq(parity, rest, evaluate=False),)) for rest in (0, 1)]
    return found


def _turning_points(claim: Comparison, domain: Domain) -> list[tuple[sp.Expr, sp.Expr]]:
    """Where a case, the sign of a factor or the convergence of a series or integral changes."""
    gap = unfold(difference(claim.left, claim.right))
    found: list[tuple[sp.Expr, sp.Expr]] = []
    with suppress(Declined):
        field = field_over(domain)
        value = field(gap)
        found += _zeros(value)
        for case in (fork[0] for fork in list(field.forks) if isinstance(fork[0], sp.Rel)):
            found += _zeros(field(difference(*case.args)))
        for atom in field.live(sp.log):
            found += _zeros(atom.arguments[0])
    for node in sorted(gap.atoms(sp.Sum, sp.Integral), key=sp.default_sort_key):
        with suppress(Declined):
            found += _convergence(node, domain) if outermost(node)[3] is sp.oo else []
    return [pair for pair in found if sp.Tuple(*pair).free_symbols <= set(domain.symbols)]


def _convergence(node: sp.Expr, domain: Domain) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """The ratio of far terms against 1, or the rate of an exponential against 0."""
    body, within = inside(domain, node)
    (index,) = set(within.symbols) - set(domain.symbols) - node.free_symbols
    field = field_over(within, body)
    growth = field(substitute(body, {index: index + 1})) / field(body)
    (variable,) = field(index).atoms
    top, bottom = (part.coefficients(variable) for part in (growth.numerator, growth.denominator))
    if len(top) == len(bottom):
        ratio = top[-1] / bottom[-1]
        rate = sum(
            ratio.degree(a) * a.arguments[0] - ratio.denominator.degree(a) * a.arguments[0]
            for a in ratio.atoms
            if a.kind is sp.exp
        )
        for value in [rate] if isinstance(rate, Ratio) else [ratio - 1, ratio + 1]:
            yield from _zeros(value)


def _zeros(value: Ratio) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Each short factor's equation, solved for a symbol where it is linear in one."""
    for factor, _ in value.factors()[1]:
        short = factor.size <= MOST_TERMS and all(factor.degree(atom) <= 2 for atom in factor.atoms)
        if not (short and factor.is_rational_function and factor.atoms):
            continue
        roots = ((atom, linear_root(factor, atom)) for atom in factor.atoms)
        solved = [
            (atom.expression, root.expression)
            for atom, root in roots
            if root and root.is_polynomial
        ]
        yield solved[0] if solved else (factor.expression, sp.S.Zero)
