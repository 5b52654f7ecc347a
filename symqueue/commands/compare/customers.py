"""The stochastic order of the waits of every customer: an induction, or a customer who loses."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import sympy as sp

from symqueue.checking.checker import judge
from symqueue.checking.repairs.trials import trial_points
from symqueue.commands.compare.contest import CUSTOMER, Contest, Ruling
from symqueue.models.law_algebra import ExactLaw
from symqueue.models.lindley import exact_step
from symqueue.models.lindley.recursion import MAX_CUSTOMER
from symqueue.models.ordering import (
    Margin,
    certificates,
    late_customers_lose,
    margins,
    second_customer_margins,
)
from symqueue.statements.claims import AllOf, Assumptions, Comparison, Family
from symqueue.statements.domain import Point
from symqueue.statements.verdicts import Outcome, Verdict

# How far the search for a customer who loses goes: before any proof is tried, and after.
_FIRST_CUSTOMERS, _MANY_CUSTOMERS = 4, 200
_POINTS = 16


def order_of_waits(contest: Contest) -> Ruling:
    """Whether every customer waits stochastically less in the first queue, at any load."""
    return Ruling(contest.in_outline(), _decide(contest))


def induction(contest: Contest) -> tuple[Verdict | None, list[Point]]:
    """The best verdict from a certificate, and the parameters at which the others failed."""
    # Every parameter has a condition here, so a counterexample gives a value to each.
    given = contest.domain.conditions
    t = contest.fresh("x", nonnegative=True)
    best = None
    points: list[Point] = []
    for certificate in certificates(contest.first.queue, contest.second.queue, t):
        parts = (replace(c, assumptions=(*c.assumptions, *given)) for c in certificate.conditions)
        verdict = judge(AllOf(tuple(parts)))
        if verdict.outcome is Outcome.PROVED:
            return replace(verdict, method=certificate.reason), points
        if verdict.outcome.established:
            best = best or replace(verdict, method=certificate.reason)
        elif verdict.counterexample is not None:
            point = {s: value for s, value in verdict.counterexample.at if s in contest.parameters}
            if point.keys() == contest.parameters and point not in points:
                points.append(point)
    return best, points


def _decide(contest: Contest) -> Verdict:
    numeric = not contest.parameters
    if numeric and (loser := _loser(contest, {}, _margins(contest, _FIRST_CUSTOMERS))):
        return loser
    verdict, points = induction(contest)
    if verdict is not None:
        return verdict
    if numeric:
        return _searched(contest)
    points += trial_points(contest.domain, _POINTS)
    for customers, places in ((_FIRST_CUSTOMERS, points), (_MANY_CUSTOMERS, points[:3])):
        for point in places:
            if loser := _loser(contest, point, _margins(contest.at(point), customers)):
                return loser
    reason = "no induction covers all parameters and no customer was found to lose: try --at"
    return Verdict(Outcome.UNDECIDED, reason=reason)


def _steps(contest: Contest) -> tuple[ExactLaw, ExactLaw] | None:
    step, other = (exact_step(q.queue.service, q.queue.arrivals) for q in contest.questions)
    return None if step is None or other is None else (step, other)


def _margins(contest: Contest, customers: int) -> Iterator[Margin]:
    if steps := _steps(contest):
        return margins(*steps, customers)
    return second_customer_margins(contest.first.queue, contest.second.queue)


def _claim(margin: Margin) -> Comparison:
    return Comparison(margin.first, "<=", margin.second)


def _loser(contest: Contest, point: Point, found: Iterable[Margin]) -> Verdict | None:
    """The first crossing that the checker confirms."""
    for margin in (margin for margin in found if margin.suspect):
        verdict = judge(_claim(margin))
        if verdict.counterexample is not None:
            time = contest.first.quantity.argument
            at = (*point.items(), (CUSTOMER, sp.Integer(margin.customer)), (time, margin.time))
            return replace(verdict, counterexample=replace(verdict.counterexample, at=at))
    return None


def _searched(contest: Contest) -> Verdict:
    """For queues in numbers that no induction covers."""
    steps = _steps(contest)
    if steps is None:
        reason = "no induction was found, and these laws give exact waits only up to customer 2"
        return Verdict(Outcome.UNDECIDED, reason=reason)
    doomed = late_customers_lose(*steps)
    found: list[Margin] = []
    for margin in margins(*steps, MAX_CUSTOMER if doomed else _MANY_CUSTOMERS):
        if loser := _loser(contest, {}, [margin]):
            return loser
        found.append(margin)
    covered = f"customers 2 to {len(found) + 1}"
    if doomed or not found:
        reason = "late customers seem to wait longer in the first queue"
        return Verdict(Outcome.UNDECIDED, reason=f"{reason}, but none of the {covered} does")
    verdict = judge(Family(_claim, tuple((f"customer {m.customer}", m) for m in found)))
    if not verdict.outcome.established:
        return verdict
    return replace(verdict, scope=f"{covered}, each at the time where the tails come closest")


def markovian_conditions(contest: Contest) -> Assumptions:
    """For two M/M/1 queues, exactly when the order holds: faster service and a lower load."""
    first, second = queues = contest.first.queue, contest.second.queue
    if not all(queue.is_markovian for queue in queues):
        return ()
    pairs = ((second.service_rate, first.service_rate), (first.load, second.load))
    needed = [sp.Le(*pair) for pair in pairs if (pair[1] - pair[0]).is_nonnegative is not True]
    impossible = sp.false in needed or any(sp.factor(c.rhs - c.lhs).is_negative for c in needed)
    return () if impossible else tuple(needed)
