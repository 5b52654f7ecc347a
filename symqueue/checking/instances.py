"""Proofs of a claim at particular values. They never prove the claim itself."""

from dataclasses import replace
from itertools import islice, takewhile

import sympy as sp

from symqueue.checking import provers
from symqueue.checking.effort import attempt
from symqueue.checking.numeric import compiled
from symqueue.checking.search.points import Sample, as_sympy
from symqueue.checking.search.preparation import domain_of
from symqueue.checking.search.space import space_of
from symqueue.statements.claims import Comparison, SimpleClaim
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import substitute

_ORDERS = 5
_LARGEST_TREE = 150
_SECONDS = 2.0


def tie_is_exact(sides: tuple[sp.Expr, sp.Expr], sample: Sample) -> bool:
    """Whether two sides that numbers cannot tell apart at a point are provably equal there."""
    values = {symbol: as_sympy(value) for symbol, value in sample.items()}
    left, right = (substitute(side, values) for side in sides)
    equality = Comparison(left, "=", right)
    return attempt(provers.prove, equality, Domain(), seconds=_SECONDS) is not None


def proved_orders(claim: SimpleClaim, domain: Domain) -> str:
    """Words such as "proved for n = 2..6" for a small claim with one integer order, or none."""
    orders = [symbol for symbol in domain.symbols if symbol.is_integer]
    nodes = (node for side in (claim.left, claim.right) for node in sp.preorder_traversal(side))
    large = next(islice(nodes, _LARGEST_TREE, None), None) is not None
    if len(orders) != 1 or large or not isinstance(claim, Comparison):
        return ""
    (order,) = orders
    first = min((int(sample[order]) for sample in space_of(domain).simple), default=None)
    if first is None:
        return ""

    def proved() -> list[int]:
        values = range(max(first, 0), max(first, 0) + _ORDERS)
        return list(takewhile(lambda n: _is_proved_at(claim, order, n), values))

    found = attempt(proved, seconds=_SECONDS) or []
    return f"proved for {order.name} = {found[0]}..{found[-1]}" if len(found) > 2 else ""


def _is_proved_at(claim: Comparison, order: sp.Symbol, value: int) -> bool:
    there = claim.mapped(lambda tree: substitute(tree, {order: sp.Integer(value)}))
    assumed = there.assumptions
    if not all(compiled(c).holds({}) for c in assumed if not c.free_symbols):
        return False
    conditions = tuple(condition for condition in assumed if condition.free_symbols)
    instance = replace(there, assumptions=conditions)
    return provers.prove(instance, domain_of(instance)) is not None
