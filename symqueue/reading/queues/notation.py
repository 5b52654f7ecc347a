"""`ARRIVALS/SERVICE/SERVERS[/ROOM]`, with Kendall's letters or explicit laws."""

import re
from dataclasses import dataclass
from typing import Any, Literal

import sympy as sp

from symqueue.errors import LimitError, did_you_mean
from symqueue.reading.queues.spans import Span
from symqueue.reading.queues.values import value_of

MAX_LETTER_BRANCHES = 60

Role = Literal["arrivals", "service"]

# One pair of brackets stands for a list, and `law` for a law in place of a value.
SIGNATURES = {
    "Exponential": ("rate",),
    "Deterministic": ("value",),
    "Erlang": ("phases", "phase_rate"),
    "Gamma": ("shape", "rate"),
    "Hyperexponential": ("[weights]", "[rates]"),
    "Uniform": ("low", "high"),
    "Power": ("c",),
    "Discrete": ("[weights]", "[values]"),
    "Mixture": ("[weights]", "[laws]"),
    "PhaseType": ("[start]", "[[generator]]"),
}
_LETTERS = {"arrivals": ("lambda", "k", "A"), "service": ("mu", "p", "B")}
_INFINITY = ("inf", "infinity", "infty", r"\infty", "oo", "∞")
_ORDERED = re.compile(r"([EH])_?\{?([0-9]{1,12}|[a-z])\}?")


@dataclass(frozen=True)
class LawText:
    """A law by name. An argument is an expression, a law, or a tuple of either."""

    name: str
    arguments: tuple[Any, ...]


def read_queue(text: str) -> tuple[LawText, LawText, sp.Expr, sp.Expr]:
    """The two laws, the servers and the room.

    >>> arrivals, service, servers, room = read_queue("E3/Uniform(0, 1/2)/inf")
    >>> arrivals.arguments, service.arguments, servers
    ((3, 3*lambda), (0, 1/2), oo)
    """
    span = Span.of(text)
    parts = span.split("/")
    if len(parts) not in (3, 4):
        raise span.error("a queue is ARRIVALS/SERVICE/SERVERS[/ROOM], as in M/M/1 or M/M/c/K")
    arrivals, service, servers, *room = parts
    laws = _law(arrivals, "arrivals"), _law(service, "service")
    return *laws, _size(servers), _size(room[0]) if room else sp.oo


def read_law(text: str, role: Role) -> LawText:
    return _law(Span.of(text), role)


def read_size(text: str) -> sp.Expr:
    """A number of servers or of places, which may be infinite."""
    return _size(Span.of(text))


def _size(span: Span) -> sp.Expr:
    return sp.oo if span.text.lower() in _INFINITY else value_of(span)


def _law(span: Span, role: Role) -> LawText:
    name, arguments = span.call()
    if name not in SIGNATURES:
        letter = _letter(name, role) if arguments is None else None
        if letter is None:
            near = did_you_mean(name.capitalize(), [*SIGNATURES, "M", "D", "G"])
            near = near or next((f" Did you mean {n}?" for n in SIGNATURES if _cut(name, n)), "")
            raise span.error(
                f"{name[:40]!r} is not a law.{near} The laws are M, D, G, E3, En, H2 and so on,"
                f" and {', '.join(SIGNATURES)}"
            )
        return letter
    kinds = SIGNATURES[name]
    if arguments is None or len(arguments) != len(kinds):
        raise span.error(f"this law is written {name}({', '.join(kinds)})")
    return LawText(name, tuple(map(_argument, arguments, kinds, [role] * len(kinds))))


def _cut(word: str, name: str) -> bool:
    """Whether the word is the name cut short, as `Exp` is."""
    return len(word) > 1 and name.lower().startswith(word.lower())


def _argument(span: Span, kind: str, role: Role) -> Any:
    if not kind.startswith("["):
        return _law(span, role) if kind == "laws" else value_of(span)
    entries = span.inside("[")
    if entries is None:
        raise span.error(f"a list in square brackets belongs here, for the {kind.strip('[]')}")
    return tuple(_argument(entry, kind[1:-1], role) for entry in entries.split(","))


def _letter(name: str, role: Role) -> LawText | None:
    rate_name, weight_name, general_name = _LETTERS[role]
    rate = sp.Symbol(rate_name, real=True)
    if name == "M":
        return LawText("Exponential", (rate,))
    if name == "D":
        return LawText("Deterministic", (1 / rate,))
    if name in ("G", "GI"):
        return LawText("General", (general_name, 1 / rate))
    ordered = _ORDERED.fullmatch(name)
    if not ordered:
        return None
    family, text = ordered.groups()
    order = sp.Integer(text) if text.isdigit() else sp.Symbol(text, real=True)
    if family == "E":
        return LawText("Erlang", (order, order * rate))
    if order.is_Symbol or order == 0:
        return None
    if order > MAX_LETTER_BRANCHES:
        raise LimitError(f"the number after H is limited to {MAX_LETTER_BRANCHES}")
    weights = [sp.Symbol(f"{weight_name}_{i}", real=True) for i in range(1, order)]
    rates = tuple(sp.Symbol(f"{rate_name}_{i + 1}", real=True) for i in range(order))
    return LawText("Hyperexponential", ((*weights, 1 - sp.Add(*weights)), rates))
