"""Which of the single-server models answers a question."""

from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from symqueue.errors import LimitError
from symqueue.models.queues.general import General
from symqueue.models.queues.question import Question
from symqueue.models.queues.single_server.decay_rates import DecayRates
from symqueue.models.queues.single_server.exponential_service import ExponentialService
from symqueue.models.queues.single_server.factorised import FactorisedTime, FactorisedWait
from symqueue.models.queues.single_server.poisson_arrivals import (
    BusyPeriod,
    PoissonCount,
    PoissonWait,
)
from symqueue.models.queues.single_server.ratios import is_rational_law
from symqueue.models.queues.tidying import tidy
from symqueue.models.queues.variables import (
    ClosedForm,
    Sojourn,
    Uncovered,
    numeric_order,
    stable_load,
    statistic,
)
from symqueue.statements.answers import Step

MAX_SYMBOLIC_MOMENT = 6

_SERVICE_FOLLOWS = Step("The sojourn is the wait plus an independent service time.")
_LITTLE = Step("By Little's law the mean number is the arrival rate times the mean time.")


@dataclass(frozen=True)
class _Mean:
    mean: sp.Expr


def solve(question: Question) -> ClosedForm:
    queue = question.queue
    stability = stable_load(queue)
    if queue.has_poisson_arrivals:
        found = _poisson_arrivals(question)
    elif question.quantity.variable == "busy_period":
        raise Uncovered
    elif queue.has_exponential_service:
        model = ExponentialService(question)
        value = statistic(model.variable(question.quantity.variable), question)
        found = ClosedForm(tidy(value), model.steps)
    else:
        found = _factorised(question)
    return replace(found, stability=stability)


def _poisson_arrivals(question: Question) -> ClosedForm:
    quantity, wait = question.quantity, PoissonWait(question)
    if quantity.statistic == "moment":
        order = numeric_order(quantity.argument)
        exact = wait.rate.is_Rational and question.queue.service.moment(order + 1).is_Rational
        if order > MAX_SYMBOLIC_MOMENT and not exact:
            raise LimitError(
                f"a moment of M/G/1 is limited to order {MAX_SYMBOLIC_MOMENT},"
                " unless the parameters are fractions"
            )
    if quantity.variable == "busy_period":
        busy = BusyPeriod(question)
        return ClosedForm(busy.tidied(statistic(busy, question)), busy.steps)
    steps = wait.steps
    variable: Any = wait
    if quantity.statistic in ("cdf", "tail") and not quantity.is_count:
        is_wait = quantity.variable == "wait"
        if is_rational_law(question.queue.service) and not (is_wait and quantity.argument == 0):
            return _factorised(question)
        if isinstance(question.queue.service, General) and quantity.argument != 0:
            raise Uncovered
        steps = (*steps, Step("The transform over s is that of the distribution function."))
        if is_wait:
            return ClosedForm(statistic(wait, question), steps)
    if quantity.variable in ("sojourn", "number"):
        steps, variable = (*steps, _SERVICE_FOLLOWS), Sojourn(wait, question.queue.service)
    if quantity.is_count and quantity.statistic == "mean":
        served = wait.rho if quantity.variable == "number" else 0
        return ClosedForm(served + wait.tidied(wait.rate * wait.mean), (*steps, _LITTLE))
    if quantity.is_count:
        left_behind = Step(
            "The number is that of the arrivals during this time, which a customer leaves behind."
            " That turns the transform into a generating function."
        )
        steps, variable = (*steps, left_behind), PoissonCount(question, variable)
    elif quantity.statistic != "transform":
        steps = (*steps, Step("Derivatives of the transform at 0 give the moments."))
    return ClosedForm(wait.tidied(statistic(variable, question)), steps)


def _factorised(question: Question) -> ClosedForm:
    queue, quantity = question.queue, question.quantity
    if not (is_rational_law(queue.arrivals) and is_rational_law(queue.service)):
        raise Uncovered
    rates = DecayRates(question)
    s = question.variable("s", positive=True)
    wait = FactorisedWait(rates, rates.service.bottom)
    steps = [
        Step(
            "Lindley's equation is solved by a Wiener-Hopf factorisation. The decay rates are"
            " the roots with a positive real part, one for each pole of the service transform, of",
            queue.arrivals.transform(rates.x) * queue.service.transform(-rates.x),
            sp.S.One,
        ),
        Step(
            "The factor that is regular in the right half-plane is the transform of the wait.",
            sp.Function("W^*")(s),
            wait.transform(s),
        ),
    ]
    variable: Any = wait
    if quantity.variable in ("sojourn", "number"):
        steps.append(_SERVICE_FOLLOWS)
        has_tail = quantity.statistic in ("cdf", "tail", "transform")
        variable = (
            FactorisedTime(rates, rates.service.top) if has_tail else Sojourn(wait, queue.service)
        )
    if quantity.is_count:
        steps.append(_LITTLE)
        variable = _Mean(queue.arrival_rate * variable.mean)
    elif quantity.statistic in ("cdf", "tail"):
        steps.append(Step("Its residues at minus the decay rates give the tail."))
    elif quantity.statistic != "transform":
        steps.append(Step("Derivatives of its logarithm at 0 give the cumulants."))
    return ClosedForm(statistic(variable, question), tuple(steps), conditions=rates.conditions)
