"""Two questions about the same quantity, over shared parameters."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import sympy as sp

from symqueue.commands.arguments import listed
from symqueue.errors import InputError
from symqueue.models.queues import (
    ask,
    read_settings,
    refuse_unknown_names,
    with_settings,
)
from symqueue.models.queues.question import Question
from symqueue.reading.formulas import read_assumptions
from symqueue.statements.claims import Assumptions, Comparison
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import substitute
from symqueue.statements.trees import unused_symbol
from symqueue.statements.verdicts import Verdict

CUSTOMER = sp.Symbol("customer", integer=True)

_BARE_VARIABLE = re.compile(r"\s*(number|queue_length|wait|sojourn|busy_period|arrivals\(.*\))\s*")
_STATISTIC_AFTER_WINDOW = re.compile(r"\)\s*\.")


class Ruling(NamedTuple):
    """One direction of a contest, and the checker's verdict on it."""

    claim: Comparison
    verdict: Verdict


@dataclass(frozen=True)
class Contest:
    """For a stochastic order, the quantity is a tail at a free argument."""

    first: Question
    second: Question
    assumed: Assumptions
    stochastic: bool

    @property
    def questions(self) -> tuple[Question, Question]:
        return self.first, self.second

    @property
    def parameters(self) -> set[sp.Symbol]:
        return self.first.queue.free_symbols | self.second.queue.free_symbols

    @property
    def assumptions(self) -> Assumptions:
        """What the user assumes and what the laws need. Stability is not among them."""
        return tuple(
            dict.fromkeys((*self.assumed, *self.first.conditions, *self.second.conditions))
        )

    @property
    def domain(self) -> Domain:
        return Domain().where(*self.assumptions, symbols=self.parameters)

    @property
    def is_lindley(self) -> bool:
        """Whether the quantity is about waits that obey Lindley's recursion in both queues."""
        queues = (question.queue for question in self.questions)
        single = all(queue.is_single_server for queue in queues)
        return single and self.first.quantity.variable == "wait"

    @property
    def is_about_every_customer(self) -> bool:
        return self.stochastic and self.is_lindley and self.first.customer is None

    def fresh(self, name: str, **facts: bool) -> sp.Symbol:
        return unused_symbol(
            name, sp.Tuple(*self.first.free_symbols, *self.second.free_symbols), **facts
        )

    def in_outline(self) -> Comparison:
        """The claim with names for its sides, for when they have no formulas."""
        name = (
            f"P(W_n > {self.first.quantity.argument})" if self.is_about_every_customer else "first"
        )
        other = name.replace("W", "W'") if self.is_about_every_customer else "second"
        return Comparison(sp.Symbol(name), "<=", sp.Symbol(other), self.domain.conditions)

    def swapped(self) -> "Contest":
        return replace(self, first=self.second, second=self.first)

    def at(self, point: Mapping[sp.Symbol, sp.Expr]) -> "Contest":
        """The contest at a point that is known to meet the assumptions."""
        return Contest(self.first.at(point), self.second.at(point), (), self.stochastic)


def read_contest(
    queues: Iterable[str | Sequence[Any]],
    quantity: str,
    assume: Any,
    at: Mapping[Any, Any] | Iterable[str],
    customer: Any,
) -> Contest:
    stochastic = isinstance(quantity, str) and _is_bare(quantity)
    asked = f"{quantity.strip()}.mean" if stochastic else quantity
    questions = _sharing_symbols([ask(queue, asked, customer=customer) for queue in queues])
    settings = read_settings(at)
    refuse_unknown_names(settings, questions)
    stated = read_assumptions(listed(assume))
    refuse_unknown_names(
        {s.name for c in stated for s in c.free_symbols} - set(settings), questions
    )
    first, second = _sharing_symbols([with_settings(question, settings) for question in questions])
    assumed = tuple(_in_parameters(condition, first, second, settings) for condition in stated)
    contest = Contest(first, second, assumed, stochastic)
    return _with_tails(contest) if stochastic else contest


def _is_bare(quantity: str) -> bool:
    return bool(_BARE_VARIABLE.fullmatch(quantity)) and not _STATISTIC_AFTER_WINDOW.search(quantity)


def _sharing_symbols(questions: list[Question]) -> list[Question]:
    """One name is one parameter, and is whole if either queue counts with it."""
    symbols = [symbol for question in questions for symbol in question.free_symbols]
    by_name = {
        s.name: s for s in sorted(symbols, key=lambda s: (bool(s.is_integer), bool(s.is_positive)))
    }
    return [
        question.at({s: by_name[s.name] for s in question.free_symbols}) for question in questions
    ]


def _in_parameters(
    condition: sp.Basic, first: Question, second: Question, settings: Mapping[str, sp.Expr]
) -> sp.Basic:
    """The condition in the queues' own symbols. rho, lambda and mu may stand for shared values."""
    own = {symbol.name: symbol for symbol in first.free_symbols | second.free_symbols}

    def meaning(name: str) -> sp.Expr:
        if name in own:
            return own[name]
        if name in settings:
            return settings[name].xreplace(
                {s: meaning(s.name) for s in settings[name].free_symbols}
            )
        attribute = {"rho": "load", "lambda": "arrival_rate", "mu": "service_rate"}.get(name)
        if attribute is None:
            raise InputError(f"{name} cannot be assumed about: --at has already fixed it")
        value, other = (getattr(question.queue, attribute) for question in (first, second))
        if sp.cancel(value - other) != 0:
            raise InputError(
                f"{name} is {value} in the first queue and {other} in the second:"
                " write the assumption in their parameters"
            )
        return value

    return substitute(
        condition, {symbol: meaning(symbol.name) for symbol in condition.free_symbols}
    )


def _with_tails(contest: Contest) -> Contest:
    quantity = contest.first.quantity
    if quantity.is_count:
        level = contest.fresh("k", integer=True, nonnegative=True)
    else:
        level = contest.fresh("t", nonnegative=True)
    tail = replace(quantity, statistic="tail", argument=level)
    first, second = (replace(question, quantity=tail) for question in contest.questions)
    return replace(contest, first=first, second=second)
