"""One quantity of two queues: an inequality between their closed forms."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from symqueue.checking.checker import judge
from symqueue.commands.compare.contest import Contest, Ruling
from symqueue.commands.compare.customers import induction
from symqueue.errors import InputError
from symqueue.models.lindley import customer_wait, exact_step
from symqueue.models.ordering import closest
from symqueue.models.queues import closed_form
from symqueue.models.queues.general import General
from symqueue.models.queues.tidying import with_distinct_names
from symqueue.statements.claims import Comparison
from symqueue.statements.verdicts import Outcome, Verdict

# These are larger for a stochastically larger wait.
_MONOTONE = ("mean", "moment", "tail")


def order_of_values(contest: Contest) -> Ruling:
    """Whether the first queue's quantity is at most the second's, wherever both exist."""
    first, second = (closed_form(question) for question in contest.questions)
    used = first.expression.free_symbols | second.expression.free_symbols
    laws = (law for q in contest.questions for law in (q.queue.arrivals, q.queue.service))
    possible = (c for law in laws if isinstance(law, General) for c in _are_moments(law, used))
    stated = (*contest.assumptions, *possible, *first.assumptions, *second.assumptions)
    assumptions = tuple(dict.fromkeys(stated))
    formulas = sp.Tuple(first.expression, second.expression, *assumptions)
    left, right, *named = with_distinct_names(
        formulas, contest.first.free_symbols | contest.second.free_symbols
    )
    claim = Comparison(left, "<=", right, tuple(named))
    # Formulas for a symbolic customer are sums that the provers seldom order, and slowly.
    verdict = _by_induction(contest) if contest.first.customer is not None else None
    verdict = verdict or _between_atoms(contest) or judge(claim)
    if verdict.outcome in (Outcome.SUPPORTED, Outcome.UNDECIDED) and contest.first.customer is None:
        verdict = _by_induction(contest) or verdict
    return Ruling(claim, verdict)


def _are_moments(law: General, used: set[sp.Symbol]) -> Iterator[sp.Basic]:
    """Stieltjes's conditions, without which a counterexample might be no law at all."""
    moments = (sp.S.One, *law.moments)
    highest = max((k for k, moment in enumerate(moments) if k > 1 and moment in used), default=1)
    for order in range(2, highest + 1):
        size, start = order // 2 + 1, order % 2
        hankel = sp.Matrix([moments[start + row : start + row + size] for row in range(size)])
        yield sp.Ge(hankel.det(), 0)


def _by_induction(contest: Contest) -> Verdict | None:
    """The order of every customer's wait passes to one customer, and to the steady state."""
    if not contest.is_lindley or contest.first.quantity.statistic not in _MONOTONE:
        return None
    with suppress(InputError):
        verdict, _ = induction(contest)
        if verdict is not None and verdict.outcome is Outcome.PROVED:
            return verdict
    return None


def _between_atoms(contest: Contest) -> Verdict | None:
    """Two discrete waits in numbers are in stochastic order if their tails are at each atom."""
    customer = contest.first.customer
    if (
        not contest.stochastic
        or not contest.is_lindley
        or contest.parameters
        or not (customer and customer.is_Integer)
    ):
        return None
    steps = [exact_step(q.queue.service, q.queue.arrivals) for q in contest.questions]
    waits = [
        customer_wait(step, customer) for step in steps if step is not None and step.is_discrete
    ]
    if len(waits) < 2:
        return None
    margin = closest(int(customer), *waits)
    verdict = judge(Comparison(margin.first, "<=", margin.second))
    if verdict.counterexample is None:
        return replace(verdict, scope="at the atom where the tails come closest, found exactly")
    at = ((contest.first.quantity.argument, margin.time),)
    return replace(verdict, counterexample=replace(verdict.counterexample, at=at))
