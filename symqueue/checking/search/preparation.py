"""From a claim to the two expressions that are evaluated, and the domain they are tried on."""

import sympy as sp

from symqueue.checking.numeric import compiled
from symqueue.checking.search.hunt import Hunt
from symqueue.checking.search.trial import Trial
from symqueue.statements.claims import Asymptotic, SimpleClaim
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import rebuild, substitute
from symqueue.statements.trees import ratio

_NUDGE = sp.Rational(1, 10**12)


def domain_of(claim: SimpleClaim) -> Domain:
    ends = (claim.point,) if isinstance(claim, Asymptotic) else ()
    return Domain.of((claim.left, claim.right, *ends), claim.assumptions)


def hunt_for(claim: SimpleClaim, domain: Domain) -> Hunt:
    """An asymptotic claim is tried as the limit of a ratio."""
    left, right = claim.left, claim.right
    if isinstance(claim, Asymptotic):
        left, right = sp.Limit(ratio(left, right), claim.variable, claim.point, "+-"), sp.S.One
    sides = _from_inside(left, domain), _from_inside(right, domain)
    return Hunt(Trial(claim, sides), _relevant(domain, sides))


def _from_inside(node: sp.Basic, domain: Domain) -> sp.Basic:
    """Two-sided limits at an edge of what is assumed of their variable become one-sided."""
    if not node.has(sp.Limit):
        return node
    arguments = [_from_inside(argument, domain) for argument in node.args]
    if isinstance(node, sp.Limit) and str(arguments[3]) == "+-":
        _, variable, point, _ = arguments
        declared = domain.where(symbols=[variable]).conditions
        conditions = [c for c in declared if variable in c.free_symbols]
        sides = [
            name
            for name, step in (("+", _NUDGE), ("-", -_NUDGE))
            if not any(_excludes(c, variable, point + step) for c in conditions)
        ]
        if len(sides) == 1:
            arguments[3] = sp.Symbol(sides[0])
    unchanged = all(new is old for new, old in zip(arguments, node.args, strict=True))
    return node if unchanged else rebuild(node.func, arguments)


def _excludes(condition: sp.Basic, variable: sp.Symbol, value: sp.Expr) -> bool:
    """Whether the value breaks the condition whatever other symbols are, as mu + 1 does x < mu."""
    there = substitute(condition, {variable: value})
    if there.free_symbols and there.is_Relational:
        there = there.func(sp.expand(there.lhs - there.rhs), 0, evaluate=False)
    return not there.free_symbols and compiled(there).holds({}) is False


def _relevant(domain: Domain, sides: tuple[sp.Expr, sp.Expr]) -> Domain:
    """The symbols of the sides, and those that conditions tie to them."""
    used = sides[0].free_symbols | sides[1].free_symbols
    for _ in domain.conditions:
        used = used.union(*(c.free_symbols for c in domain.conditions if c.free_symbols & used))
    conditions = tuple(c for c in domain.conditions if c.free_symbols <= used)
    return Domain(tuple(s for s in domain.symbols if s in used), conditions)
