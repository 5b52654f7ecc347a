"""The claim that a closed form agrees with an independent route, and the verdict on it."""

from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import sympy as sp
from flint import arb, ctx

from symqueue.checking.checker import judge
from symqueue.checking.effort import attempt
from symqueue.errors import InputError
from symqueue.models.queues.digits import value_of
from symqueue.models.queues.question import Question
from symqueue.models.queues.routes.choice import ExactRoute, Route, routes_to
from symqueue.models.queues.routes.estimates import FEWEST_DIGITS, MOST_DIGITS, Estimate, NoEstimate
from symqueue.models.queues.routes.instances import Instance, instances
from symqueue.models.queues.variables import ClosedForm, is_total_probability, statistic
from symqueue.statements.claims import Comparison, Family
from symqueue.statements.trees import ratio
from symqueue.statements.verdicts import Outcome, Verdict

_POINTS = 3
_MOST_POINTS_TRIED = 6
_PROOF_SECONDS = 3.0
_MOST_PLACES_IN_A_PROOF = 200


class _Trial(NamedTuple):
    label: str
    route: str
    digits: int
    claim: Comparison


def verdict_on(question: Question, form: ClosedForm) -> Verdict:
    """The checker's verdict on an identity if a route gives one, and otherwise on instances."""
    if is_total_probability(question.quantity):
        whole = judge(Comparison(form.expression, "=", sp.S.One))
        return replace(whole, method="total probability, which needs no second route")
    for route in routes_to(question):
        if isinstance(route, ExactRoute) and not _is_large(question):
            verdict = attempt(_on_identity, question, form, route, seconds=_PROOF_SECONDS)
            if verdict is not None and verdict.outcome is not Outcome.UNDECIDED:
                return replace(verdict, method=f"against {route.name}, by {verdict.method}")
    trials = _trials(question, form)
    if not trials:
        names = " or ".join(route.name for route in routes_to(question))
        return Verdict(Outcome.UNDECIDED, reason=f"no second value could be had from {names}")
    verdict = judge(Family(lambda claim: claim, tuple((t.label, t.claim) for t in trials)))
    method = "against " + " and ".join(dict.fromkeys(trial.route for trial in trials))
    if verdict.outcome is Outcome.REFUTED:
        # A refutation needs error bounds on both sides, and a route only estimates its error.
        case = verdict.counterexample and verdict.counterexample.case
        return Verdict(Outcome.UNDECIDED, reason=f"not confirmed {method} at {case}")
    if not verdict.outcome.established:
        return verdict
    places = f" at {len(trials)} points" if len(trials) > 1 else f" at {trials[0].label}"
    scope = f"{min(trial.digits for trial in trials)} digits{places}"
    evidence = tuple(f"{t.digits} digits agree with {t.route} at {t.label}" for t in trials)
    return replace(verdict, method=method, scope=scope, evidence=evidence, parts=())


def _is_large(question: Question) -> bool:
    sizes = [question.queue.servers, question.queue.room]
    if question.quantity.is_count and question.quantity.argument is not None:
        sizes.append(question.quantity.argument)
    return any(size.is_Integer and size > _MOST_PLACES_IN_A_PROOF for size in sizes)


def _on_identity(question: Question, form: ClosedForm, route: ExactRoute) -> Verdict | None:
    try:
        other = statistic(route.variable(question), question)
        return judge(Comparison(form.expression, "=", other, form.assumptions))
    except InputError:
        return None


def _trials(question: Question, form: ClosedForm) -> list[_Trial]:
    tried = map(_trial, islice(instances(question, form), _MOST_POINTS_TRIED))
    return list(islice(filter(None, tried), _POINTS))


def _trial(instance: Instance) -> _Trial | None:
    for route in routes_to(instance.question):
        with suppress(NoEstimate, InputError):
            estimate = _estimate(route, instance.question)
            value, digits = _testable(instance.value, estimate.digits)
            return _Trial(
                instance.label, route.name, digits, _close_to(value, estimate.value, digits)
            )
    return None


def _testable(value: sp.Expr, digits: int) -> tuple[sp.Expr, int]:
    """A value without rigorous bounds goes in as its number, or provers would labour on it."""
    found = value_of(value, digits + 4)
    if found.rigorous or not found.real:
        return value, digits
    if found.digits < FEWEST_DIGITS + 2:
        raise NoEstimate
    return _exactly(found.number), min(digits, int(min(found.digits, 99)) - 2)


def _estimate(route: Route, question: Question) -> Estimate:
    if not isinstance(route, ExactRoute):
        return route.estimate(question)
    value = value_of(statistic(route.variable(question), question), MOST_DIGITS + 4)
    if not value.real or not (value.exact or value.digits > MOST_DIGITS + 2):
        raise NoEstimate
    with ctx.workprec(128):
        return Estimate(arb(value.number).mid(), MOST_DIGITS)


def _exactly(number: arb) -> sp.Expr:
    """The midpoint, left unevaluated since its exponent may be in the billions."""
    with ctx.workprec(128):
        mantissa, exponent = map(int, arb(number).mid().man_exp())
    return sp.Mul(mantissa, sp.Pow(2, exponent, evaluate=False), evaluate=False)


def _close_to(value: sp.Expr, other: arb, digits: int) -> Comparison:
    if other.is_zero():
        return Comparison(value, "=", sp.S.Zero)
    error = sp.Abs(sp.Add(ratio(value, _exactly(other)), -1, evaluate=False), evaluate=False)
    return Comparison(error, "<", sp.Rational(1, 10**digits))
