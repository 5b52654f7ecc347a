"""Quick numeric trials, which choose the few repairs that are worth the checker's time."""

import random
from collections.abc import Iterable

import sympy as sp
from flint import acb, ctx

from symqueue.checking.checker import judge
from symqueue.checking.numeric import Evaluator, Status, Value, compiled
from symqueue.checking.provers import feasible_point
from symqueue.checking.provers.forms.balls import sign_of_ball
from symqueue.checking.provers.forms.sign import ALLOWED, Sign
from symqueue.errors import SymqueueError
from symqueue.statements.claims import Comparison, SimpleClaim
from symqueue.statements.domain import Domain, Point
from symqueue.statements.verdicts import Outcome, Verdict

DIGITS = 15
_WORK = 300_000
_REALS = [
    sp.Rational(n, 12)
    for n in (3, 4, 5, 6, 9, 11, 12, 15, 18, 24, 31, 36, 60, 0, -4, -12, -18, -36)
]
_INTEGERS = [sp.Integer(n) for n in (1, 2, 3, 4, 5, 0, 6, 7, 9, 12, -1, -2)]


def domain_of(claim: Comparison) -> Domain:
    return Domain.of([claim.left, claim.right], claim.assumptions)


def established(claim: SimpleClaim) -> Verdict | None:
    """The checker's verdict if it is favourable. A guessed inequality needs a proof."""
    guessed = isinstance(claim, Comparison) and claim.relation != "="
    try:
        verdict = judge(claim)
    except SymqueueError:
        return None
    enough = verdict.outcome is Outcome.PROVED if guessed else verdict.outcome.established
    return verdict if enough else None


def trial_points(domain: Domain, count: int) -> list[Point]:
    """Seeded points of the domain with small coordinates, more often positive than not."""
    chance = random.Random(0)
    inside = feasible_point(domain)
    points = [] if inside is None else [dict(inside)]
    for _ in range(15 * count):
        point = {s: chance.choice(_INTEGERS if s.is_integer else _REALS) for s in domain.symbols}
        if inside is not None and chance.random() < 0.3:
            # A narrow domain is met only near a point that is known to lie in it.
            step = sp.Rational(chance.randint(-9, 9), 97)
            point = {
                s: x + chance.randint(0, 3) if s.is_integer else x + step for s, x in inside.items()
            }
        if point not in points and satisfies(point, domain.conditions):
            points.append(point)
        if len(points) == count:
            break
    return list(points)


def satisfies(point: Point, conditions: Iterable[sp.Basic]) -> bool:
    return all(compiled(condition).holds(point, _WORK) for condition in conditions)


def value_at(side: Evaluator, point: Point) -> Value:
    return side.at(point, DIGITS, work=_WORK)


def holds_at(claim: Comparison, point: Point) -> bool | None:
    left, right = (value_at(compiled(side), point) for side in (claim.left, claim.right))
    return seems_true(left, claim.relation, right)


def seems_true(left: Value, relation: str, right: Value) -> bool | None:
    """Whether the values allow the relation, or None if a value is missing."""
    if not (left.finite and right.finite):
        diverges = {left.status, right.status} & {Status.INFINITE, Status.DIVERGES}
        return False if diverges and (left.finite or right.finite) else None
    with ctx.workprec(256):
        gap = acb(left.number) - acb(right.number)
    if not gap.imag.contains(0):
        return relation == "!="
    sign = sign_of_ball(gap.real)
    return (Sign.ZERO if sign is Sign.ANY else sign) in ALLOWED[relation]
