"""Get a verified closed form for a queue."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import sympy as sp

from symqueue.checking import workers
from symqueue.commands.arguments import output_file
from symqueue.commands.derive_tasks import (
    Request,
    Sweep,
    answers_to,
    curve_of,
    read_sweep,
    with_constants_computed,
)
from symqueue.errors import InputError, LimitError, SymqueueError
from symqueue.output.answer_text import answer_math, answer_record, answers_latex, answers_text
from symqueue.output.plain import plain
from symqueue.output.plot import picture_format, write_plot
from symqueue.output.verdict_text import verdict_line
from symqueue.reading.queues import read_quantity, read_queue, read_settings
from symqueue.statements.answers import Answer
from symqueue.statements.papers import Formula
from symqueue.statements.verdicts import Outcome, Verdict

MAX_QUANTITIES = 50
MAX_DIGITS = 1000


@dataclass(frozen=True, repr=False)
class Derived:
    """An answer for each quantity. With one quantity, its fields can be read here too."""

    heading: str
    answers: tuple[Answer, ...]
    steps: bool = False

    def __iter__(self) -> Iterator[Answer]:
        return iter(self.answers)

    def __len__(self) -> int:
        return len(self.answers)

    def __getitem__(self, index: int) -> Answer:
        return self.answers[index]

    @property
    def expression(self) -> sp.Expr | None:
        return self._only.expression

    @property
    def value(self) -> str | None:
        return self._only.value

    @property
    def verdict(self) -> Outcome:
        return self._only.verdict

    @property
    def _only(self) -> Answer:
        if len(self.answers) > 1:
            raise InputError("there are several answers: pick one, as in result[0].expression")
        return self.answers[0]

    def to_json(self) -> list[dict[str, Any]]:
        return [answer_record(answer) for answer in self.answers]

    def to_latex(self) -> str:
        """A passage for a paper. It needs only amsmath and amssymb."""
        return answers_latex(self.heading, self.answers, steps=self.steps)

    def to_python(self, timeout: float = 60) -> str:
        """A module that stands alone, with one function for each quantity."""
        from symqueue.commands.codegen import module_source

        formulas = {_function_name(answer.quantity): answer for answer in self.answers}
        written = [(self._formula(name, answer),) for name, answer in formulas.items()]
        items = _finished(workers.run_each(with_constants_computed, written, seconds=timeout))
        return module_source(f"The queue {self.heading}", items, seconds=timeout)

    def _formula(self, name: str, answer: Answer) -> Formula:
        verdict = verdict_line(answer.details)
        if answer.formula is None or answer.verdict is Outcome.REFUTED:
            raise InputError(f"there is no code for {answer.quantity}: {verdict}")
        summary, source = f"{answer.quantity} of {self.heading}.", f"symqueue derive: {verdict}"
        return Formula(name, answer.formula, answer.assumptions, summary=summary, source=source)

    def __repr__(self) -> str:
        return answers_text(self.heading, self.answers, steps=self.steps)

    def _repr_latex_(self) -> str:
        rows = (rf"{answer_math(a)} \qquad \text{{{a.verdict}}}" for a in self.answers)
        return "\n\n".join(rf"$\displaystyle {row}$" for row in rows)


def derive(
    queue: str | Sequence[Any],
    *quantities: str,
    at: Any = (),
    customer: Any = None,
    cycle: Any = None,
    digits: int = 15,
    steps: bool = False,
    plot: str | None = None,
    out: str | Path | None = None,
    timeout: float = 60,
) -> Derived:
    """A closed form for each quantity, with the verdict of a check by an independent route.

    The queue is text, or a tuple (arrivals, service, servers[, room]) that may hold laws of
    `symqueue.models.laws`. `at` is a mapping or texts such as "mu=3". `plot` is text such as
    "rho=0.1..0.95", and the picture goes to `out`.

    >>> derive("M/M/1", "wait.mean", at={"lambda": 2, "mu": 3}).expression
    2/3
    """
    if not 1 <= len(quantities) <= MAX_QUANTITIES:
        raise InputError(f"give from 1 to {MAX_QUANTITIES} quantities, such as wait.mean")
    if not (isinstance(digits, int) and 1 <= digits <= MAX_DIGITS):
        raise LimitError(f"--digits is limited to a whole number from 1 to {MAX_DIGITS}")
    if (plot is None) != (out is None):
        raise InputError(
            "--plot NAME=LOW..HIGH and --out FILE go together. To save text or code, use > FILE"
        )
    for quantity in quantities:
        read_quantity(quantity)
    request = Request(queue, quantities, read_settings(at), customer, cycle)
    sweep = None if plot is None else read_sweep(str(plot), request)
    if sweep is not None and out is not None:
        if sweep.name == "customer" and customer is None:
            request = replace(request, customer=sweep.name)
        if sweep.name == "cycle" and cycle is None:
            request = replace(request, cycle=sweep.name)
        _draw(request, sweep, output_file(out), timeout)
    calls = [(request, quantity, digits, sweep) for quantity in quantities]
    results = _raised(workers.run_each(answers_to, calls, seconds=timeout))
    answers = (
        Answer(quantity, Verdict(Outcome.UNDECIDED, reason=result.reason))
        if isinstance(result, workers.Stopped)
        else result
        for quantity, result in zip(quantities, results, strict=True)
    )
    return Derived(_heading(request), tuple(answers), steps)


def _draw(request: Request, sweep: Sweep, path: Path, timeout: float) -> None:
    picture_format(path)
    calls = [(request, quantity, sweep) for quantity in request.quantities]
    curves = _finished(workers.run_each(curve_of, calls, seconds=timeout))
    label = "load rho" if sweep.name == "rho" else sweep.name
    write_plot(path, _heading(request, sweep.name), label, curves)


def _raised(results: list[Any]) -> list[Any]:
    for result in results:
        if isinstance(result, SymqueueError):
            raise result
    return results


def _finished(results: list[Any]) -> list[Any]:
    for result in _raised(results):
        if isinstance(result, workers.Stopped):
            raise LimitError(result.reason)
    return results


def _heading(request: Request, plotted: str = "") -> str:
    queue = request.queue if isinstance(request.queue, str) else "/".join(map(str, request.queue))
    options = (("customer", request.customer), ("cycle", request.cycle))
    parts = [
        " ".join(queue.split()),
        *(f"{name} {str(value).strip()}" for name, value in options if value not in (None, name)),
        *(f"{name} = {plain(value)}" for name, value in request.settings.items()),
    ]
    given = {*request.settings, plotted}
    if "rho" in given and given.isdisjoint(("lambda", "mu")) and _has_symbol_mu(request.queue):
        parts.append("mu = 1")
    return ", ".join(parts)


def _has_symbol_mu(queue: Any) -> bool:
    """Whether a setting of rho leaves mu at 1, as it does between two of Kendall's letters."""
    if not isinstance(queue, str):
        return False
    laws = read_queue(queue)[:2]
    names = [
        {s.name for a in law.arguments for s in getattr(a, "free_symbols", ())} for law in laws
    ]
    return "lambda" in names[0] and "mu" in names[1]


def _function_name(quantity: str) -> str:
    """`wait.tail(t)` becomes wait_tail, and `wait.moment(2)` wait_moment_2."""
    words = re.sub(r"\([a-z]\)", "", quantity).replace("/", " over ").replace("-", " minus ")
    return "_".join(re.findall(r"[A-Za-z0-9]+", words))
