"""Which model answers a question, and what to say when none does."""

from dataclasses import replace
from typing import NamedTuple

import sympy as sp

from symqueue.models.queues import birth_death, lindley_waits, single_server, unlimited
from symqueue.models.queues.question import Question
from symqueue.models.queues.tidying import settled, with_distinct_names
from symqueue.models.queues.variables import ClosedForm, Uncovered


class _Coverage(NamedTuple):
    servers: str
    variables: tuple[str, ...]
    says: str


_TIMES = ("wait", "sojourn")
_COUNTS = ("number", "queue_length")
_COVERED = (
    _Coverage("inf", ("number",), "GI/G/inf: number.mean, variance and moment(k)"),
    _Coverage("inf", ("number",), "M/G/inf, GI/M/inf, GI/D/inf: number.pmf, cdf and tail"),
    _Coverage("inf", ("busy_period",), "M/G/inf: busy_period moments, transform, peakedness, eta"),
    _Coverage("any", ("arrivals",), "any queue: arrivals(t) moments, pmf, cdf and tail"),
    _Coverage("1", _TIMES, "M/G/1: all of wait, and the moments and transform of sojourn"),
    _Coverage("1", _COUNTS, "M/G/1: moments and transform of number and queue_length"),
    _Coverage("1", ("busy_period",), "M/G/1: busy_period moments and transform"),
    _Coverage("1", (*_TIMES, *_COUNTS), "GI/M/1: all of wait, sojourn, number and queue_length"),
    _Coverage(
        "1",
        (*_TIMES, *_COUNTS),
        "G/G/1 with both laws among M, En, Hn, PhaseType and their mixtures: all of wait and"
        " sojourn, number.mean and queue_length.mean",
    ),
    _Coverage(
        "c",
        (*_TIMES, *_COUNTS, "blocking"),
        "M/M/c, M/M/c/K: blocking, and all of wait, sojourn, number and queue_length",
    ),
    _Coverage("customer", (), "--customer N: wait in M/M/1, and with one server and discrete laws"),
    _Coverage("cycle", (), "--cycle T: wait in M/M/1"),
)


def closed_form(question: Question) -> ClosedForm:
    """The formula for the quantity, with its assumptions and the steps that lead to it.

    >>> from symqueue.models.queues import ask
    >>> closed_form(ask("M/M/1", "number.mean")).expression
    rho/(1 - rho)
    """
    conditions = question.conditions
    try:
        found = _solve(question)
    except Uncovered:
        raise Uncovered(_nearest(question)) from None
    stability = sp.true if found.stability is None else found.stability
    formulas = sp.Tuple(settled(sp.S(found.expression)), stability)
    expression, stability = with_distinct_names(formulas, question.free_symbols)
    return replace(
        found,
        expression=expression,
        stability=None if found.stability is None else stability,
        conditions=(*conditions, *found.conditions),
    )


def _solve(question: Question) -> ClosedForm:
    queue, variable = question.queue, question.quantity.variable
    if question.customer is not None:
        return lindley_waits.solve_customer(question)
    if question.cycle is not None:
        return lindley_waits.solve_cyclic(question)
    if variable == "arrivals":
        return unlimited.solve_arrivals(question)
    if queue.servers is sp.oo:
        return unlimited.solve(question)
    if queue.is_markovian and variable != "busy_period":
        return birth_death.solve(question)
    if queue.is_single_server and variable != "blocking":
        return single_server.solve(question)
    raise Uncovered


def _nearest(question: Question) -> str:
    queue, variable = question.queue, question.quantity.variable
    option = "customer" if question.customer else "cycle" if question.cycle else ""
    kind = option or ("inf" if queue.servers is sp.oo else "1" if queue.is_single_server else "c")

    def nearness(row: _Coverage) -> int:
        return (2 if option else 1) * (row.servers in (kind, "any")) + (variable in row.variables)

    rows = [row for row in _COVERED if row.servers != "any" or variable == "arrivals"]
    best = max(map(nearness, rows))
    listed = "".join(f"\n  {row.says}" for row in rows if nearness(row) == best)
    asked = f"{question.quantity} of {queue}" + (f" with --{option}" if option else "")
    if kind == "inf" and variable in ("wait", "sojourn", "queue_length", "blocking"):
        asked += ": nobody waits or is lost there, and a sojourn is just a service time"
    return f"no model covers {asked}. The nearest that are covered:{listed}"
