"""From what a user gives, as text or as objects, to a question."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from symqueue.errors import InputError, did_you_mean
from symqueue.models import laws
from symqueue.models.queues.general import General
from symqueue.models.queues.question import Question, Queue
from symqueue.reading.queues import (
    LawText,
    read_law,
    read_quantity,
    read_queue,
    read_size,
    read_value,
)

# These may be set although the queue has no such symbol: each then fixes a law's last parameter.
DERIVED = ("lambda", "mu", "rho")


def ask(
    queue: str | Sequence[Any], quantity: str, *, customer: Any = None, cycle: Any = None
) -> Question:
    """The question with its symbols. They are positive, and whole where they count something.

    A queue is text, or a tuple of the arrivals, the service, the servers and perhaps the room.
    """
    if customer is not None and cycle is not None:
        raise InputError("--customer and --cycle cannot be used together")
    arrivals, service, servers, room = _parts(queue)
    asked = read_quantity(quantity)
    customer, cycle = (None if v is None else read_value(v) for v in (customer, cycle))
    symbols: dict[str, sp.Symbol] = {}
    for law in (arrivals, service):
        if isinstance(law, laws.Law):
            symbols |= {symbol.name: symbol for symbol in law.free_symbols}

    def declared(value: Any, **facts: bool) -> Any:
        if value is None:
            return None
        own = {s: sp.Symbol(s.name, **facts) if _is_plain(s) else s for s in value.free_symbols}
        return value.xreplace({s: symbols.setdefault(s.name, new) for s, new in own.items()})

    for count in (servers, room, customer, *_phase_counts(arrivals), *_phase_counts(service)):
        declared(count, integer=True, positive=True)
    built = [_built(law, lambda v: declared(v, positive=True)) for law in (arrivals, service)]
    window, cycle = (declared(value, positive=True) for value in (asked.window, cycle))
    if asked.statistic in ("transform", "moment"):
        facts = {"positive": True} | ({"integer": True} if asked.statistic == "moment" else {})
    else:
        facts = {"nonnegative": True} | ({"integer": True} if asked.is_count else {})
    return Question(
        Queue(built[0], built[1], declared(servers), declared(room)),
        replace(asked, argument=declared(asked.argument, **facts), window=window),
        declared(customer),
        cycle,
    )


def refuse_unknown_names(names: Iterable[str], questions: Iterable[Question]) -> None:
    known = sorted({symbol.name for question in questions for symbol in question.free_symbols})
    for name in names:
        if name not in (*known, *DERIVED):
            listed = f"The parameters are {', '.join(known)}." if known else "There are no symbols."
            near = did_you_mean(name, [*known, *DERIVED])
            raise InputError(f"there is no parameter {name}.{near} {listed}")


def with_settings(question: Question, settings: Mapping[str, sp.Expr]) -> Question:
    """The question with values for its symbols. Names that it lacks are passed over."""
    symbols = {symbol.name: symbol for symbol in question.free_symbols}

    def declared(value: sp.Expr) -> sp.Expr:
        known = {
            s: symbols.get(s.name) or sp.Symbol(s.name, positive=True) for s in value.free_symbols
        }
        return value.xreplace(known)

    values = {name: declared(value) for name, value in settings.items()}
    for _ in values:
        given = {declared(sp.Symbol(name)): value for name, value in values.items()}
        values = {name: value.xreplace(given) for name, value in values.items()}
    for name, value in values.items():
        if any(symbol.name in values for symbol in value.free_symbols):
            raise InputError(f"the setting of {name} goes round in a circle")
        if name in DERIVED and value.is_nonpositive:
            raise InputError(f"{name} must be positive, not {value}")
    direct = {symbols[name]: value for name, value in values.items() if name in symbols}
    question = question.at(direct)
    derived = {name: values[name] for name in DERIVED if name in values and name not in symbols}
    for name, role in (("lambda", "arrivals"), ("mu", "service")):
        if name in derived:
            question = _with_mean(question, role, 1 / derived[name], name)
    return _with_load(question, derived["rho"]) if "rho" in derived else question


def _with_load(question: Question, load: sp.Expr) -> Question:
    queue = question.queue
    work = load * (1 if queue.servers is sp.oo else queue.servers)
    if queue.arrivals.mean.is_number and not queue.service.mean.is_number:
        return _with_mean(question, "service", work * queue.arrivals.mean, "rho")
    unit = {s: sp.S.One for s in queue.service.free_symbols - work.free_symbols if s.name == "mu"}
    question = question.at(unit)
    return _with_mean(question, "arrivals", question.queue.service.mean / work, "rho")


def _with_mean(question: Question, role: str, mean: sp.Expr, name: str) -> Question:
    """The question with one parameter of a law chosen to give it this mean."""
    law = getattr(question.queue, role)
    excess = sp.together(law.mean - mean).as_numer_denom()[0]
    if sp.expand(excess) == 0:
        return question
    unknowns = law.mean.free_symbols
    if not unknowns:
        raise InputError(f"{name} cannot be set: the other parameters already fix it")
    line = excess.as_poly(*unknowns) if len(unknowns) == 1 else None
    if line is None or line.degree() != 1:
        listed = ", ".join(sorted(symbol.name for symbol in unknowns))
        raise InputError(f"{name} does not fix the {role}: give values for {listed}")
    return question.at({line.gen: sp.factor(-line.nth(0) / line.nth(1))})


def _parts(queue: str | Sequence[Any]) -> tuple[Any, Any, sp.Expr, sp.Expr]:
    if isinstance(queue, str):
        return read_queue(queue)
    if not isinstance(queue, Sequence) or len(queue) not in (3, 4):
        raise InputError(
            'a queue is text such as "M/M/1", or a tuple (arrivals, service, servers[, room])'
        )
    arrivals, service, servers, room = (*queue, sp.oo)[:4]
    return (
        read_law(arrivals, "arrivals") if isinstance(arrivals, str) else arrivals,
        read_law(service, "service") if isinstance(service, str) else service,
        _size(servers),
        _size(room),
    )


def _size(value: Any) -> sp.Expr:
    if isinstance(value, str):
        return read_size(value)
    return sp.oo if value == sp.oo else read_value(value)


def _is_plain(symbol: sp.Symbol) -> bool:
    return not symbol.is_nonnegative


def _phase_counts(law: Any) -> list[sp.Expr]:
    if not isinstance(law, LawText):
        return []
    if law.name == "Mixture":
        return [count for part in law.arguments[1] for count in _phase_counts(part)]
    return [law.arguments[0]] if law.name == "Erlang" else []


def _built(text: Any, declared: Callable[[sp.Expr], sp.Expr]) -> laws.Law:
    def argument(part: Any) -> Any:
        if isinstance(part, tuple):
            return tuple(map(argument, part))
        if isinstance(part, LawText) and part.name == "General":
            raise InputError("G cannot be a part of a mixture: give a law")
        return _built(part, declared) if isinstance(part, LawText) else declared(part)

    if not isinstance(text, LawText):
        return laws.law.as_law(text)
    if text.name == "General":
        letter, mean = text.arguments
        return General.with_mean(letter, declared(mean))
    return getattr(laws, text.name)(*map(argument, text.arguments))
