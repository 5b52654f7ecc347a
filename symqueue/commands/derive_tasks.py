"""The work of `derive` that runs in a worker.

The models are imported inside the tasks, so that the caller's process need not load them.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symqueue.errors import InputError, LimitError
from symqueue.output.latex import latex
from symqueue.output.plain import plain
from symqueue.output.plot import WIDEST_LINEAR_SPAN, Curve
from symqueue.reading.queues import Quantity, read_range
from symqueue.statements.answers import Answer
from symqueue.statements.expressions import Named, Operator, rebuild
from symqueue.statements.papers import Formula
from symqueue.statements.verdicts import Outcome, Verdict

if TYPE_CHECKING:
    from symqueue.models.queues import Question

_PLOTTED_POINTS = 80
_DIGITS_OF_A_CONSTANT = 8
_DIGITS_IN_CODE = 36
_LETTERS = {"number": "N", "queue_length": "N_q", "wait": "W", "sojourn": "T", "busy_period": "G"}
_NOTATION = {
    "mean": r"\mathbb{{E}}[{X}]",
    "variance": r"\operatorname{{Var}}[{X}]",
    "moment": r"\mathbb{{E}}[{{{X}}}^{{{at}}}]",
    "pmf": r"\mathbb{{P}}({X} = {at})",
    "cdf": r"\mathbb{{P}}({X} \leq {at})",
    "tail": r"\mathbb{{P}}({X} > {at})",
    "transform": r"\mathbb{{E}}[e^{{-{at} {X}}}]",
    "generating": r"\mathbb{{E}}[{{{at}}}^{{{X}}}]",
    "peakedness": "p",
    "eta": r"\eta",
    "": r"P_{{\mathrm{{block}}}}",
}


@dataclass(frozen=True)
class Request:
    queue: Any
    quantities: tuple[str, ...]
    settings: dict[str, sp.Expr]
    customer: Any
    cycle: Any

    def question(self, quantity: str, **more: sp.Expr) -> "Question":
        from symqueue.models.queues import ask, refuse_unknown_names, with_settings

        asked = {
            text: ask(self.queue, text, customer=self.customer, cycle=self.cycle)
            for text in self.quantities
        }
        refuse_unknown_names([*self.settings, *more], asked.values())
        return with_settings(asked[quantity], self.settings | more)


@dataclass(frozen=True)
class Sweep:
    name: str
    low: sp.Expr
    high: sp.Expr

    def values(self, whole: bool) -> list[sp.Rational]:
        low, high, last = float(self.low), float(self.high), _PLOTTED_POINTS
        if 0 < low * WIDEST_LINEAR_SPAN < high and not whole:
            places = [low * (high / low) ** (i / last) for i in range(last + 1)]
        else:
            places = [low + (high - low) * i / last for i in range(last + 1)]
        exact = {sp.Integer(round(x)) if whole else sp.Rational(f"{x:.12g}") for x in places}
        return sorted(value for value in exact if not whole or low <= value <= high)


def read_sweep(text: str, request: Request) -> Sweep:
    sweep = Sweep(*read_range(text))
    if sweep.name in request.settings:
        raise InputError(f"{sweep.name} cannot be both plotted and set with --at")
    if not math.isfinite(float(sweep.high - sweep.low)):
        raise LimitError("the ends of a plot are limited to the range of a double")
    return sweep


def answers_to(
    request: Request, quantity: str, digits: int, sweep: Sweep | None
) -> Iterator[Answer]:
    """First without a verdict, so that a slow check does not cost the formula and its value."""
    from symqueue.models.queues import closed_form
    from symqueue.models.queues.digits import digits_of
    from symqueue.models.queues.routes import verdict_on

    label, question = quantity.strip(), request.question(quantity)
    try:
        form = closed_form(question)
    except InputError:
        if sweep is None:
            raise
        # A plotted parameter may have no formula in symbols, as a lattice walk's customer has not.
        question = request.question(quantity, **{sweep.name: sweep.high})
        label, form = f"{label} at {sweep.name} = {plain(sweep.high)}", closed_form(question)
    answer = Answer(
        label,
        Verdict(Outcome.UNDECIDED, reason="the check did not finish"),
        form.expression,
        _notation(question),
        digits_of(form.expression, digits) if _is_constant(form.expression) else None,
        form.stability,
        form.assumptions,
        steps=form.steps,
    )
    yield answer
    answer = replace(answer, constants=tuple(_constants(answer)))
    yield replace(answer, details=verdict_on(question, form))


def _is_constant(formula: sp.Expr) -> bool:
    return not (formula.free_symbols or formula.has(AppliedUndef))


def _constants(answer: Answer) -> Iterator[tuple[Any, str]]:
    from symqueue.checking.numeric import evaluate

    for quantity in answer.definitions:
        if _is_constant(quantity) and not quantity.definition.is_Rational:
            value = evaluate(quantity, digits=_DIGITS_OF_A_CONSTANT + 4)
            if value.finite:
                yield quantity, value.text(_DIGITS_OF_A_CONSTANT)


def _notation(question: "Question") -> str:
    quantity: Quantity = question.quantity
    letter = _LETTERS.get(quantity.variable, "")
    if quantity.window is not None:
        letter = f"A({latex(quantity.window)})"
    if letter in {symbol.name for symbol in question.free_symbols}:
        letter += "'"
    if question.customer is not None:
        letter += f"_{{{latex(question.customer)}}}"
    kind, argument = quantity.statistic, quantity.argument
    at = "" if argument is None else latex(argument)
    if kind == "transform":
        at = at if at.isalnum() else f"({at})"
        kind = "generating" if quantity.is_count else kind
    return _NOTATION[kind].format(X=letter, at=at)


def with_constants_computed(formula: Formula) -> Formula:
    """Roots and integrals that hold no symbol become decimals, so the code need not find them."""
    from symqueue.checking.numeric import evaluate

    def computed(node: sp.Basic) -> sp.Basic:
        if not node.has(Operator, sp.Integral):
            return node
        if isinstance(node, sp.Expr) and not isinstance(node, sp.Lambda) and _is_constant(node):
            value = evaluate(node, digits=_DIGITS_IN_CODE + 4)
            if value.real and value.digits > _DIGITS_IN_CODE and 1e-300 < abs(float(value)) < 1e300:
                number = sp.Rational(value.text(_DIGITS_IN_CODE))
                return Named(node.name, number) if isinstance(node, Named) else number
        return rebuild(node.func, map(computed, node.args))

    return replace(formula, expression=computed(formula.expression))


def curve_of(request: Request, quantity: str, sweep: Sweep) -> Curve:
    """Each point is derived for its own numbers, so that ties and a load of 1 need no care."""
    from symqueue.checking.numeric import evaluate
    from symqueue.models.queues import closed_form

    symbols = request.question(quantity).free_symbols
    whole = any(symbol.name == sweep.name and symbol.is_integer for symbol in symbols)
    places, heights, refusals = sweep.values(whole), [], []
    for place in places:
        try:
            formula = closed_form(request.question(quantity, **{sweep.name: place})).expression
        except InputError as refusal:
            refusals.append(refusal)
            heights.append(math.nan)
            continue
        if not _is_constant(formula):
            left = ", ".join(sorted(map(plain, formula.free_symbols))) or "the law G"
            raise InputError(f"a plot needs a value for {left}: give it with --at")
        value = evaluate(formula, digits=8)
        heights.append(float(value) if value.exact or value.digits > 4 else math.nan)
    if not any(map(math.isfinite, heights)):
        raise refusals[0] if refusals else InputError(f"{quantity} has no value in that range")
    return Curve(quantity.strip(), tuple(map(float, places)), tuple(heights), whole)
