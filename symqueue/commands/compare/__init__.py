"""`compare`: check that one queue's quantity is at most another's."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from symqueue.checking import workers
from symqueue.checking.repairs import holds_if
from symqueue.commands.compare.contest import Contest, Ruling, read_contest
from symqueue.commands.compare.customers import markovian_conditions, order_of_waits
from symqueue.commands.compare.quantities import order_of_values
from symqueue.commands.compare.result import Ranking
from symqueue.output.plain import plain
from symqueue.statements.verdicts import Outcome, Verdict

__all__ = ["Ranking", "compare"]


def compare(
    first: str | Sequence[Any],
    second: str | Sequence[Any],
    quantity: str,
    *,
    assume: Any = (),
    at: Mapping[Any, Any] | Iterable[str] = (),
    customer: Any = None,
    timeout: float = 60,
) -> Ranking:
    """Judge that the first queue's quantity is at most the second's, for all parameters.

    A symbol that both queues use is one parameter. A bare variable, such as "wait", asks for the
    stochastic order; with one server, that is the order of the waits of every customer.

    >>> compare("M/D/1", "M/M/1", "wait.mean").verdict == "proved"
    True
    """
    contest = read_contest((first, second), quantity, assume, at, customer)
    answer = workers.run(_answers, contest, seconds=timeout)
    if isinstance(answer, workers.Stopped):
        verdict = Verdict(Outcome.UNDECIDED, reason=answer.reason)
        return Ranking(_reading(contest), contest.in_outline(), verdict)
    return answer


def _answers(contest: Contest) -> Iterator[Ranking]:
    """Ever fuller answers, so that running out of time on the reverse does not cost the verdict."""
    claim, verdict = _ruling(contest)
    result = Ranking(_reading(contest), claim, verdict)
    if verdict.counterexample is None:
        yield result
        return
    yield replace(result, reverse=Verdict(Outcome.UNDECIDED, reason="the time limit was reached"))
    result = replace(result, reverse=_ruling(contest.swapped()).verdict)
    yield result
    if result.reverse is None or result.reverse.outcome.established:
        return
    if contest.is_about_every_customer:
        yield replace(result, holds_if=markovian_conditions(contest))
    elif (region := holds_if(claim, verdict.counterexample)) and not region.integers:
        yield replace(result, holds_if=region.conditions)


def _ruling(contest: Contest) -> Ruling:
    return order_of_waits(contest) if contest.is_about_every_customer else order_of_values(contest)


def _reading(contest: Contest) -> str:
    first, second = (question.queue for question in contest.questions)
    quantity, customer = contest.first.quantity, contest.first.customer
    if contest.is_about_every_customer:
        whose = "every customer's "
    else:
        whose = "" if customer is None else f"customer {plain(customer)}'s "
    if contest.stochastic:
        variable = replace(quantity, statistic="", argument=None)
        return f"{whose}{variable} in {first} is stochastically at most that in {second}"
    return f"{whose}{quantity} in {first} is at most that in {second}"
