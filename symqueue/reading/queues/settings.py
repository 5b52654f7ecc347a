"""Values and ranges given to parameters by name."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp

from symqueue.errors import InputError
from symqueue.reading.queues.spans import Span
from symqueue.reading.queues.values import read_value, value_of


def read_settings(at: Mapping[Any, Any] | Iterable[str] | None) -> dict[str, sp.Expr]:
    """Values by name, from a mapping or from texts such as "mu=3" and "lambda=2,mu=3"."""
    if at is None:
        return {}
    if isinstance(at, Mapping):
        pairs = [(_name(str(name)), read_value(value)) for name, value in at.items()]
    else:
        texts = at if isinstance(at, Iterable) and not isinstance(at, str) else [at]
        settings = (part for text in texts for part in Span.of(str(text)).split(","))
        sides = (_sides(setting, "NAME=VALUE, as in lambda=2/3") for setting in settings)
        pairs = [(name, value_of(value)) for name, value in sides]
    values = dict(pairs)
    for name, value in pairs:
        if values[name] != value:
            raise InputError(f"{name} is set twice, to {value} and to {values[name]}")
    return values


def read_range(text: str) -> tuple[str, sp.Expr, sp.Expr]:
    """The name and the ends in `rho=0.1..0.95`."""
    form = "NAME=LOW..HIGH, as in rho=0.1..0.95"
    name, ends = _sides(Span.of(text), form)
    if ends.text.count("..") != 1 or "..." in ends.text:
        raise ends.error(f"write {form}")
    dots = ends.start + ends.text.index("..")
    low, high = value_of(ends.between(ends.start, dots)), value_of(ends.between(dots + 2, ends.end))
    if not (low.is_number and high.is_number and low < high):
        raise ends.error("a range goes from a number to a larger one")
    return name, low, high


def _sides(span: Span, form: str) -> tuple[str, Span]:
    name, *values = span.split("=")
    if len(values) != 1 or not name.text:
        raise span.error(f"write {form}")
    return _name(name.text), values[0]


def _name(text: str) -> str:
    symbol = read_value(text)
    if not symbol.is_Symbol:
        raise InputError(f"{text.strip()!r} is not the name of a parameter")
    return symbol.name
