"""One statistic of M/M/c/K, in its shortest form."""

from dataclasses import replace

import sympy as sp

from symqueue.errors import LimitError
from symqueue.models.queues.birth_death.chain import Chain, is_short
from symqueue.models.queues.birth_death.counts import Blocking, Number, QueueLength
from symqueue.models.queues.birth_death.times import ExponentialSojourn, Wait
from symqueue.models.queues.question import Question
from symqueue.models.queues.tidying import collected, factored, shortest, size
from symqueue.models.queues.variables import ClosedForm, Uncovered, stable_load, statistic
from symqueue.statements.answers import Step
from symqueue.statements.expressions import Named

MAX_PLACES = 100_000

_VARIABLES = {
    "blocking": Blocking,
    "number": Number,
    "queue_length": QueueLength,
    "wait": Wait,
    "sojourn": lambda chain: ExponentialSojourn(Wait(chain), chain.question.queue.service),
}
_REASONS = {
    "blocking": "Poisson arrivals see time averages, so they are lost as often as it is full.",
    "number": "The statistic is a sum over these probabilities.",
    "queue_length": "Those beyond the number of servers wait, so the sums are geometric.",
    "wait": (
        "Poisson arrivals see time averages. One who is admitted and finds all servers busy and j"
        " others waiting sits through j + 1 completions of service."
    ),
}
_REASONS["sojourn"] = _REASONS["wait"] + " An independent service time follows."


def solve(question: Question) -> ClosedForm:
    queue, chain = question.queue, Chain(question)
    if question.quantity.variable not in _VARIABLES:
        raise Uncovered
    if any(count.is_Integer and count > MAX_PLACES for count in (queue.servers, queue.room)):
        raise LimitError(f"the servers and the room are each limited to {MAX_PLACES}")
    stability = stable_load(queue) if queue.room is sp.oo else None
    value = _statistic(chain)
    if chain.has_cases and _divides_by(value, 1 - chain.rho):
        balanced = _statistic(replace(chain, balanced=True))
        at_one = sp.Eq(chain.rho, 1, evaluate=False)
        value = sp.Piecewise((balanced, at_one), (value, True), evaluate=False)
    return ClosedForm(value, _steps(chain), stability)


def _statistic(chain: Chain) -> sp.Expr:
    variable = _VARIABLES[chain.question.quantity.variable](chain)
    return _tidied(statistic(variable, chain.question), chain)


def _tidied(value: sp.Expr, chain: Chain) -> sp.Expr:
    if isinstance(value, sp.Piecewise):
        branches = ((_tidied(formula, chain), condition) for formula, condition in value.args)
        return sp.Piecewise(*branches, evaluate=False)
    forms = [value, factored(value)]
    if chain.room is sp.oo:
        forms.append(collected(value, chain.erlang))
    best = shortest(*forms)
    # With a few servers the definitions may be no longer than their names are worth.
    names = [name for name in best.atoms(Named) if name.name in ("p_0", "B", "C")]
    if not (names and is_short(chain.c)):
        return best
    opened = factored(best.xreplace({name: name.definition for name in names}))
    return opened if size(opened) <= size(best) + sum(size(n.definition) for n in names) else best


def _divides_by(value: sp.Expr, gap: sp.Expr) -> bool:
    """Whether a denominator outside the definitions vanishes with the gap 1 - rho."""
    if isinstance(value, Named):
        return False
    if value.is_Pow and value.exp.is_negative and value.base.xreplace({1 - gap: sp.S.One}) == 0:
        return True
    return any(_divides_by(part, gap) for part in value.args)


def _steps(chain: Chain) -> tuple[Step, ...]:
    n = chain.question.variable("n", integer=True)
    before, after = sp.Symbol(f"p_{{{n}-1}}"), sp.Symbol(f"p_{n}")
    geometric = chain.rho**n if chain.c == 1 else chain.weight(chain.c) * chain.rho ** (n - chain.c)
    return (
        Step(
            "The number in the system is a birth-death chain, whose flows balance across each cut.",
            chain.question.queue.arrival_rate * before,
            (1 if chain.c == 1 else sp.Min(n, chain.c)) * chain.mu * after,
        ),
        Step(
            "So the law is Poisson up to the number of servers, and geometric from there on.",
            after,
            sp.Symbol("p_0")
            * (
                geometric
                if chain.c == 1
                else sp.Piecewise((chain.weight(n), n <= chain.c), (geometric, True))
            ),
        ),
        Step(
            "The probabilities sum to 1, which fixes the first.",
            sp.Symbol("p_0"),
            chain.empty.definition if isinstance(chain.empty, Named) else chain.empty,
        ),
        Step(_REASONS[chain.question.quantity.variable]),
    )
