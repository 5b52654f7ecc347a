"""Quick numeric trials, which choose the few repairs that are worth the checker's time."""

from collections.abc import Iterable

import sympy as sp
from flint import acb, ctx, fmpq

from symqueue.checking.checker import judge
from symqueue.checking.numeric import Evaluator, Status, Value, compiled
from symqueue.checking.provers.forms.balls import sign_of_ball
from symqueue.checking.provers.forms.sign import ALLOWED, Sign
from symqueue.checking.search.points import Palette, as_sympy
from symqueue.checking.search.space import space_of
from symqueue.errors import SymqueueError
from symqueue.statements.claims import Comparison, SimpleClaim
from symqueue.statements.domain import Domain, Point
from symqueue.statements.verdicts import Outcome, Verdict

DIGITS = 15
_WORK = 300_000
_SMALL = Palette(
    real=lambda chance: fmpq(chance.choice((3, 4, 5, 6, 9, 11, 12, 15, 18, 24, 31, 36, 60)), 12),
    whole=lambda chance: chance.choice((1, 2, 3, 4, 5, 6, 7, 9, 12)),
)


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
    """Points where nothing special happens, then points with small coordinates."""
    space = space_of(domain)
    samples = [*space.generic[: max(count // 2, 1)], *space.samples(_SMALL, count)]
    return [{s: as_sympy(x) for s, x in sample.items()} for sample in samples[:count]]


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
