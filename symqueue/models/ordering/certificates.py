"""Finite lists of inequalities, each of which puts the waits of all customers in order.

One step of Lindley's recursion is monotone in the wait and in the increment, and commutes with a
change of the unit of time. So if c (S - T) is stochastically below S' - T' for some c >= 1, then
by induction W <= c W <= W' for every customer. For two M/M/1 queues the converse holds too.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from symqueue.errors import InputError
from symqueue.models.law_algebra import ExactLaw
from symqueue.models.laws import Deterministic, Law, Uniform
from symqueue.models.laws.gamma import GammaFamily
from symqueue.models.lindley import exact_law, exact_step
from symqueue.models.ordering.cones import invariant_cone
from symqueue.models.queues.question import Queue
from symqueue.statements.claims import Comparison


@dataclass(frozen=True)
class Certificate:
    """If all the conditions hold, so does the order, for the reason given."""

    reason: str
    conditions: tuple[Comparison, ...]


def certificates(first: Queue, second: Queue, t: sp.Symbol) -> Iterator[Certificate]:
    """Candidates, the cheapest first. The symbol t is a nonnegative time that is free to use."""
    longest, shortest = first.service.support[1], first.arrivals.support[0]
    if longest.is_finite:
        yield Certificate("nobody waits in the first queue", (_at_most(longest, shortest),))
    ratios = (second.service.mean / first.service.mean, second.arrivals.mean / first.arrivals.mean)
    scales = [
        c for c in dict.fromkeys((sp.S.One, *map(sp.factor, ratios))) if not (c - 1).is_negative
    ]
    for c in scales:
        services = _scaled_order(first.service, c, second.service, t)
        gaps = _scaled_order(second.arrivals, 1 / c, first.arrivals, t)
        yield _coupling("service is no longer and gaps are no shorter", c, (*services, *gaps))
    markovian = [q for q in (first, second) if q.is_markovian]
    if len(markovian) == 1:
        yield _more_regular_arrivals(first, second, markovian[0].load, t)
    # Where the order of symbolic times is unknown, the exact laws have no formula to compare.
    with suppress(InputError):
        step, other = (exact_step(queue.service, queue.arrivals) for queue in (first, second))
        if step is None or other is None:
            return
        for c in scales:
            yield _coupling(
                "S - T is stochastically smaller", c, _tails_in_order(step.scaled(c), other, t)
            )
        if (conditions := invariant_cone(step, other)) is not None:
            reason = "induction on the customer: linear inequalities on the law of the wait persist"
            yield Certificate(reason, conditions)


def _more_regular_arrivals(first: Queue, second: Queue, load: sp.Expr, t: sp.Symbol) -> Certificate:
    """For two queues of which one is M/M/1, with the given load.

    Up to load 1, the ordering matrices keep the weights of the Erlang laws falling, so the tail of
    each sojourn time in that queue is convex. Averaging it over the gap then needs only the
    increasing concave order of the gaps, which compares E min(T, t).
    """
    y = sp.Symbol(f"{t.name}'", real=True)
    gaps = (sp.Integral(queue.arrivals.survival(y), (y, 0, t)) for queue in (second, first))
    services = _scaled_order(first.service, sp.S.One, second.service, t)
    reason = (
        "induction on the customer: gaps are longer or more regular, and M/M/1 tails are convex"
    )
    return Certificate(reason, (_at_most(load, sp.S.One), *services, _at_most(*gaps)))


def _tails_in_order(first: ExactLaw, second: ExactLaw, t: sp.Symbol) -> tuple[Comparison, ...]:
    """That the first law is stochastically smaller, as one claim for each stretch of time."""
    breaks = ExactLaw({**first.weights, **second.weights}).breaks
    claims = [_at_most(first.survival(point), second.survival(point)) for point in breaks]
    if first.is_discrete and second.is_discrete:
        return tuple(claims)
    for start, end in zip(breaks, [*breaks[1:], sp.oo], strict=True):
        tails = (law.survival_near(start + t, start) for law in (first, second))
        claims.append(_at_most(*tails, *([] if end is sp.oo else [t < end - start])))
    cdfs = (1 - law.survival_near(breaks[0] - t, breaks[0] - 1) for law in (second, first))
    return (*claims, _at_most(*cdfs))


def _coupling(reason: str, c: sp.Expr, conditions: tuple[Comparison, ...]) -> Certificate:
    if c == 1:
        return Certificate(f"coupling: {reason}", conditions)
    slowed = f"coupling: with the first queue slowed by the factor {c}, {reason}"
    return Certificate(slowed, (_at_most(sp.S.One, c), *conditions))


def _scaled_order(first: Law, c: sp.Expr, second: Law, t: sp.Symbol) -> tuple[Comparison, ...]:
    """Conditions under which c times the first law is stochastically below the second."""
    first, second = first.unmixed, second.unmixed
    if isinstance(first, GammaFamily) and isinstance(second, GammaFamily):
        return _at_most(first.shape, second.shape), _at_most(c * second.rate, first.rate)
    if isinstance(first, Deterministic | Uniform) and isinstance(second, Deterministic | Uniform):
        return tuple(_at_most(c * a, b) for a, b in zip(first.support, second.support, strict=True))
    exact, other = exact_law(first), exact_law(second)
    if exact is not None and other is not None:
        if exact.scaled(1 / first.mean) == other.scaled(1 / second.mean):
            return (_at_most(c * first.mean, second.mean),)
        with suppress(InputError):
            return _tails_in_order(exact.scaled(c), other, t)
    elif first == second:
        return (_at_most(c, sp.S.One),)
    return (_at_most(first.survival(t), second.survival(c * t)),)


def _at_most(left: sp.Expr, right: sp.Expr, *assumptions: sp.Basic) -> Comparison:
    return Comparison(left, "<=", right, assumptions)
