"""Each independent route accepts the right formula and no slightly wrong one."""

from dataclasses import replace

import pytest
import sympy as sp
from support.queue_values import question

from symqueue.models.queues import closed_form
from symqueue.models.queues.routes import verdict_on

LATTICE = "Discrete([1/3,2/3],[1,3])/Discrete([1/4,3/4],[1,2])/1"
CASES = [
    ("M/M/c", "wait.mean", {}, "proved", "balance"),
    ("M/M/3/300", "sojourn.tail(1)", {"at": ["rho=1"]}, "supported", "balance"),
    ("M/M/1", "number.pmf(10^12)", {"at": ["rho=1/2"]}, "supported", "balance"),
    ("M/G/1", "wait.variance", {}, "proved", "Lindley"),
    ("M/G/1", "number.transform(z)", {}, "supported", "departures"),
    ("M/D/1", "busy_period.moment(3)", {}, "proved", "Lagrange"),
    ("M/D/1", "busy_period.transform(s)", {}, "supported", "generations"),
    ("M/D/1", "wait.cdf(t)", {}, "supported", "grid"),
    ("G/M/1", "queue_length.variance", {}, "supported", "ladder"),
    ("H2/H3/1", "sojourn.tail(t)", {}, "supported", "matrix"),
    ("E60/E2/1", "wait.mean", {"at": ["rho=1/2"]}, "supported", "matrix"),
    ("E2/E3/1", "number.mean", {"at": ["rho=0.999999"]}, "supported", "matrix"),
    ("M/M/1", "wait.tail(t)", {"customer": 3}, "proved", "Spitzer"),
    ("M/M/1", "sojourn.variance", {"customer": 60, "at": ["rho=2"]}, "supported", "free walk"),
    (LATTICE, "wait.cdf(1)", {"customer": 60}, "supported", "free walk"),
    ("M/M/1", "wait.moment(3)", {"cycle": "T"}, "supported", "ladder"),
    ("M/D/inf", "number.moment(2)", {}, "proved", "Campbell"),
    ("En/D/inf", "number.variance", {}, "supported", "grid"),
    ("E3/M/inf", "number.variance", {"at": ["rho=1e8"]}, "supported", "grid"),
    ("E2/M/inf", "number.pmf(2)", {"at": ["rho=1"]}, "supported", "chain at arrivals"),
    ("E2/D/inf", "number.pmf(2)", {"at": ["rho=1"]}, "supported", "grid"),
    ("M/D/inf", "busy_period.variance", {"at": ["rho=700"]}, "supported", "empty system"),
    ("M/Power(2)/inf", "busy_period.eta", {}, "supported", "empty system"),
]


@pytest.mark.parametrize(("queue", "quantity", "options", "outcome", "route"), CASES)
def test_a_route_tells_right_from_wrong(queue, quantity, options, outcome, route):
    asked = question(queue, quantity, **options)
    form = closed_form(asked)
    verdict = verdict_on(asked, form)
    assert verdict.outcome == outcome
    assert route in verdict.method
    wrong = replace(form, expression=form.expression * sp.Rational(10_001, 10_000))
    assert not verdict_on(asked, wrong).outcome.established


def test_a_route_that_does_not_settle_leaves_the_answer_undecided():
    asked = question("M/D/1", "wait.tail(200)", ["rho=1/2"])
    verdict = verdict_on(asked, closed_form(asked))
    assert verdict.outcome == "undecided"
    assert "no second value" in verdict.reason
