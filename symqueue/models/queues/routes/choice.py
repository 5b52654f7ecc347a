"""The independent routes to each kind of question, best first."""

from collections.abc import Callable
from typing import Any, NamedTuple

import sympy as sp

from symqueue.models.queues.question import Question
from symqueue.models.queues.routes import (
    balance,
    campbell,
    embedded,
    fixed_points,
    ladder,
    maximum,
    moment_equations,
)
from symqueue.models.queues.routes.estimates import Estimate


class ExactRoute(NamedTuple):
    """It gives a variable whose statistics are expressions, in symbols too."""

    name: str
    variable: Callable[[Question], Any]


class NumericRoute(NamedTuple):
    name: str
    estimate: Callable[[Question], Estimate]


Route = ExactRoute | NumericRoute

_LADDER = NumericRoute("matrix-analytic iteration", ladder.estimate)


def _on_grids(question: Question) -> Estimate:
    # NumPy takes longer to load than most other routes take to run.
    from symqueue.models.queues.routes import renewal_grid

    return renewal_grid.estimate(question)


_GRID = NumericRoute("renewal equations on a grid", _on_grids)


def routes_to(question: Question) -> tuple[Route, ...]:
    queue, variable = question.queue, question.quantity.variable
    if question.customer is not None:
        return (
            ExactRoute("Spitzer's identity", maximum.by_spitzer),
            NumericRoute("first passages of the free walk", maximum.by_first_passage),
        )
    if question.cycle is not None:
        return (NumericRoute("iteration of the ladder heights", fixed_points.cyclic_wait),)
    if variable == "busy_period" and queue.servers is sp.oo:
        return (NumericRoute("quadrature of the chance of an empty system", _on_grids),)
    if variable == "arrivals" or queue.servers is sp.oo:
        exact = ExactRoute("Campbell's theorem", campbell.Present)
        if variable == "number" and queue.has_exponential_service:
            return exact, NumericRoute("the chain at arrivals", embedded.estimate), _GRID
        return exact, _GRID
    if variable == "busy_period":
        return (
            ExactRoute("Lagrange inversion of the first passage", moment_equations.variable),
            NumericRoute("iteration over generations", fixed_points.busy_period),
        )
    if queue.is_markovian:
        return (ExactRoute("the balance equations", balance.variable),)
    if queue.has_poisson_arrivals:
        name = "the chain at departures" if question.quantity.is_count else "Lindley's equation"
        exact = ExactRoute(name, moment_equations.variable)
        return (exact, _LADDER, _GRID) if variable == "wait" else (exact, _LADDER)
    if queue.has_exponential_service:
        scalar = NumericRoute("iteration of the ladder heights", fixed_points.exponential_service)
        return _LADDER, scalar
    return (_LADDER,)
