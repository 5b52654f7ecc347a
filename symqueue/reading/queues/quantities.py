"""`VARIABLE.STATISTIC`, or `blocking`."""

import re
from dataclasses import dataclass

import sympy as sp

from symqueue.errors import InputError, ReadingError, did_you_mean
from symqueue.reading.queues.spans import Span
from symqueue.reading.queues.values import value_of

COUNTS = ("number", "queue_length", "arrivals(t)")
TIMES = ("wait", "sojourn", "busy_period")

_SHARED = ("mean", "variance", "moment(k)", "cdf(t)", "tail(t)")
STATISTICS = {
    **dict.fromkeys(COUNTS, (*_SHARED, "pmf(k)", "transform(z)")),
    **dict.fromkeys(TIMES, (*_SHARED, "transform(s)")),
    "busy_period": (*_SHARED, "transform(s)", "peakedness", "eta"),
}
_FORMS = [f"{variable}.{name}" for variable, names in STATISTICS.items() for name in names]


@dataclass(frozen=True)
class Quantity:
    """`argument` is the statistic's, and `window` the t of `arrivals(t)`.

    `blocking` is a variable with no statistic.
    """

    variable: str
    statistic: str = ""
    argument: sp.Expr | None = None
    window: sp.Expr | None = None

    @property
    def is_count(self) -> bool:
        return self.variable in map(_stem, COUNTS)

    def __str__(self) -> str:
        parts = ((self.variable, self.window), (self.statistic, self.argument))
        return ".".join(name if at is None else f"{name}({at})" for name, at in parts if name)


def read_quantity(text: str) -> Quantity:
    """A quantity such as `wait.tail(1.5)` or `arrivals(t).variance`."""
    if not isinstance(text, str):
        raise InputError(f'a quantity is text, such as "wait.mean", not {text!r}')
    span = Span.of(text)
    if span.text == "blocking":
        return Quantity("blocking")
    if len(span.split("=")) > 1:
        raise span.error("this is a setting, not a quantity: each setting needs its own --at")
    parts = span.split(".")
    calls = [part.call() for part in parts]
    names = ".".join(name for name, _ in calls)
    form = next((form for form in _FORMS if _stem(form) == names), None)
    if form is None:
        raise _unknown(span, names)
    arguments = []
    for part, (_, given), pattern in zip(parts, calls, form.split("."), strict=True):
        if len(given or ()) != pattern.count("("):
            raise part.error(f"this quantity is written {form}")
        arguments.append(value_of(given[0]) if given else None)
    return Quantity(calls[0][0], calls[1][0], arguments[1], arguments[0])


def _stem(form: str) -> str:
    return re.sub(r"\(.\)", "", form)


def _unknown(span: Span, names: str) -> ReadingError:
    variable = next((form for form in STATISTICS if _stem(form) == names.split(".")[0]), None)
    if variable is None:
        near = did_you_mean(names, ["blocking", *_FORMS]) or did_you_mean(names, STATISTICS)
        listed = f"A quantity is blocking, or a statistic of {', '.join(STATISTICS)}"
    else:
        near = did_you_mean(names, [form for form in _FORMS if form.startswith(variable)])
        listed = f"The statistics of {variable} are {', '.join(STATISTICS[variable])}"
    return span.error(f"there is no quantity {names[:40]!r}.{near} {listed}")
