"""Seeded values for the symbols of a question, at which a formula can be tried."""

import random
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from symqueue.checking import provers
from symqueue.checking.numeric import compiled
from symqueue.errors import InputError
from symqueue.models.laws import Law
from symqueue.models.queues.general import General
from symqueue.models.queues.question import Question
from symqueue.models.queues.variables import ClosedForm
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import rebuild, substitute

_DRAWS = 400
_DRAWS_PER_WIDENING = 40


class Instance(NamedTuple):
    label: str
    question: Question
    value: sp.Expr


def instances(question: Question, form: ClosedForm) -> Iterator[Instance]:
    """The question at one point after another, with the formula's value there."""
    laws = (question.queue.arrivals, question.queue.service)
    expression, examples = form.expression, []
    for law in laws:
        examples.append(law.example() if isinstance(law, General) else law)
        if isinstance(law, General):
            expression = _with_example(expression, law)
    question = replace(
        question, queue=replace(question.queue, arrivals=examples[0], service=examples[1])
    )
    suffix = [f"G = {new}" for old, new in zip(laws, examples, strict=True) if old is not new]
    for values in _points(question, form):
        try:
            instance = question.at(values)
            instance.conditions  # noqa: B018 - it raises if the values make no queue
        except InputError:
            continue
        label = ", ".join([*(f"{symbol} = {value}" for symbol, value in values.items()), *suffix])
        yield Instance(label or "the given values", instance, substitute(expression, values))


def _with_example(expression: sp.Basic, law: General) -> sp.Basic:
    if not expression.has(AppliedUndef):
        named = {
            b: law.example().moment(k) for k, b in enumerate(law.moments[1:], 2) if b.is_Symbol
        }
        return substitute(expression, named)
    parts = [_with_example(part, law) for part in expression.args]
    if expression.func == law.unknown_transform:
        return law.example().transform(*parts)
    return rebuild(expression.func, parts)


def _points(question: Question, form: ClosedForm) -> Iterator[dict[sp.Symbol, sp.Expr]]:
    # Shorter names first, so that mu_10 follows mu_9.
    symbols = sorted(question.free_symbols, key=lambda symbol: (len(symbol.name), symbol.name))
    if not symbols:
        yield {}
        return
    conditions = [c for c in form.assumptions if c.free_symbols <= set(symbols)]
    shares = _shares(question.queue.arrivals) | _shares(question.queue.service)
    source, seen = random.Random(0), []
    for draw in range(_DRAWS):
        values = _drawn(symbols, shares, source, widening=draw // _DRAWS_PER_WIDENING)
        if values not in seen and all(compiled(c).holds(values) for c in conditions):
            seen.append(values)
            yield values
    point = provers.feasible_point(Domain().where(*conditions, symbols=symbols))
    if point is not None and point not in seen:
        yield dict(point)


def _shares(law: Law) -> dict[sp.Symbol, int]:
    """For each symbol among the weights of a mixture, how many weights there are."""
    weights = getattr(law, "weights", None) or getattr(law, "start", ())
    return {symbol: len(weights) for weight in weights for symbol in weight.free_symbols}


def _drawn(
    symbols: list[sp.Symbol], shares: dict[sp.Symbol, int], source: random.Random, widening: int
) -> dict[sp.Symbol, sp.Expr]:
    """Values near 1 at first. Those of one letter rise with their subscripts."""
    values: dict[sp.Symbol, sp.Expr] = {}
    latest: dict[str, sp.Expr] = {}
    for symbol in symbols:
        letter = symbol.name.split("_")[0]
        if symbol.is_integer:
            value = sp.Integer(source.randint(1, 6 + 10 * widening))
        elif symbol in shares:
            value = sp.Rational(source.randint(3, 12), 13 * max(shares[symbol] - 1, 1))
        elif letter in latest:
            value = latest[letter] * (1 + sp.Rational(source.randint(2, 9), 3 * len(symbols)))
        else:
            scale = sp.Integer(10) ** source.randint(-widening, widening)
            value = sp.Rational(2 * source.randint(1, 15) + 1, source.choice((8, 10))) * scale
        values[symbol] = latest[letter] = value
    return values
