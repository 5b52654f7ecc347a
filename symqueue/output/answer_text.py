"""The answers of `derive`, for the terminal, for LaTeX and for JSON."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from symqueue.output.formula_text import arranged, formula_text
from symqueue.output.latex import display, domain_latex, escape, latex
from symqueue.output.plain import plain
from symqueue.output.records import counterexample_record
from symqueue.output.repair_text import assumption_texts
from symqueue.output.verdict_text import (
    counterexample_line,
    evidence_lines,
    printable,
    verdict_line,
)
from symqueue.statements.answers import Answer
from symqueue.statements.claims import Comparison
from symqueue.statements.expressions import Named, named_quantities

_WIDTH = 100
_LONGEST_SHOWN = 2000
# Beside its value, an exact number is worth reading only if it is short.
_LONGEST_BESIDE_A_VALUE = 400


def answers_text(heading: str, answers: Sequence[Answer], *, steps: bool) -> str:
    blocks = ("\n".join(_lines(answer, steps)) for answer in answers)
    return printable("\n\n".join([heading, *blocks]))


def _lines(answer: Answer, steps: bool) -> Iterator[str]:
    if answer.formula is None:
        yield f"{answer.quantity}: {verdict_line(answer.details)}"
        return
    formula = _shown(answer.formula, answer.value)
    yield f"{answer.quantity} = {formula}"
    if answer.value not in (None, formula):
        yield from _labelled("value", [str(answer.value)])
    constants = dict(answer.constants)
    yield from _labelled("where", [_defined(q, constants.get(q)) for q in answer.definitions])
    if answer.stability is not None:
        label = "stable if" if answer.stability.free_symbols else "stable as"
        yield from _labelled(label, [_shown(answer.stability, None)])
    yield from _labelled("for", textwrap.wrap(", ".join(_domain(answer)), _WIDTH - 14))
    yield from _labelled("verdict", [verdict_line(answer.details)])
    if answer.details.counterexample is not None:
        yield from _labelled("", [counterexample_line(answer.details.counterexample)])
    if steps:
        yield from _labelled("steps", list(_step_lines(answer)))
        yield from _labelled("check", evidence_lines(answer.details))


def _labelled(label: str, lines: list[str]) -> Iterator[str]:
    return (f"  {'' if row else label:<11}{line}" for row, line in enumerate(lines))


def _shown(formula: sp.Basic, value: str | None) -> str:
    text = formula_text(formula)
    if len(text) <= (_LONGEST_SHOWN if value is None else _LONGEST_BESIDE_A_VALUE):
        return text
    return f"{text[:60]} ... ({len(text)} characters; --json gives them all)"


def _defined(quantity: Named, value: str | None) -> str:
    definition = _shown(quantity.definition, value)
    approximate = f" (about {value})" if value and value != definition else ""
    return f"{plain(quantity)} = {definition}{approximate}"


def _step_lines(answer: Answer) -> Iterator[str]:
    for number, step in enumerate(answer.steps, 1):
        yield from textwrap.wrap(f"{number}. {step.says}", _WIDTH - 14, subsequent_indent="   ")
        if step.left is not None:
            yield f"     {formula_text(step.left)} = {_shown(step.right, None)}"
    yield from (f"   Here {_defined(quantity, None)}." for quantity in _only_in_steps(answer))


def _only_in_steps(answer: Answer) -> list[Named]:
    known = {quantity.name for quantity in answer.definitions}
    sides = (step.right for step in answer.steps if step.right is not None)
    return [quantity for quantity in named_quantities(*sides) if quantity.name not in known]


def _as_claim(answer: Answer) -> Comparison:
    """Only to list the symbols' signs and the conditions beside stability."""
    others = tuple(c for c in answer.assumptions if c != answer.stability)
    symbols = sp.Tuple(answer.formula, *answer.assumptions).free_symbols
    return Comparison(sp.Add(*symbols), "=", sp.S.Zero, others)


def _domain(answer: Answer) -> list[str]:
    return assumption_texts(_as_claim(answer))


def answers_latex(heading: str, answers: Sequence[Answer], *, steps: bool) -> str:
    """A passage that needs only amsmath and amssymb."""
    blocks = ("\n".join(_latex_lines(answer, steps)) for answer in answers)
    return "\n\n".join([f"The queue {escape(heading)}:", *blocks])


def _latex_lines(answer: Answer, steps: bool) -> Iterator[str]:
    if answer.formula is not None:
        for step in answer.steps if steps else ():
            yield escape(step.says)
            if step.left is not None:
                yield display([arranged(step.left), "=", arranged(step.right)])
        yield display(_equation(answer))
        definitions = [*answer.definitions, *(_only_in_steps(answer) if steps else ())]
        if definitions:
            yield "where"
            yield display(
                *([quantity, "=", arranged(quantity.definition)] for quantity in definitions)
            )
        if domain := domain_latex(_as_claim(answer)):
            yield f"for {', '.join(f'${condition}$' for condition in domain)}."
        if answer.stability is not None:
            word = "if" if answer.stability.free_symbols else "as"
            yield f"The queue is stable {word} ${latex(answer.stability)}$."
    yield f"% {escape(answer.quantity)}: {' '.join(verdict_line(answer.details).split())}"


def _equation(answer: Answer) -> list[Any]:
    row = [answer.notation, "=", arranged(answer.formula)]
    if answer.value is None or answer.formula is None or answer.formula.is_Integer:
        return row
    digits, _, exponent = answer.value.partition("e")
    value = rf"\approx {digits}" + (rf" \times 10^{{{int(exponent)}}}" if exponent else "")
    fractions = (n.p.bit_length() + n.q.bit_length() for n in answer.formula.atoms(sp.Rational))
    long = max(len(plain(answer.formula)), sum(fractions) // 3) > _LONGEST_BESIDE_A_VALUE
    return [answer.notation, value] if long else [*row, value]


def answer_math(answer: Answer) -> str:
    """The equation and its definitions, on one line of math mode."""
    if answer.formula is None:
        return rf"\text{{{escape(answer.quantity)}}}"
    equation = " ".join(p if isinstance(p, str) else latex(p) for p in _equation(answer))
    definitions = (f"{latex(q)} = {latex(arranged(q.definition))}" for q in answer.definitions)
    return r", \quad ".join([equation, *definitions])


def answer_record(answer: Answer) -> dict[str, Any]:
    formula, stability = answer.formula, answer.stability
    conditions = [] if formula is None else _domain(answer)
    if stability is not None and stability.free_symbols:
        conditions.insert(0, plain(stability))
    return {
        "quantity": answer.quantity,
        "expression": None if formula is None else formula_text(formula),
        "definitions": {plain(q): formula_text(q.definition) for q in answer.definitions},
        "latex": None if formula is None else answer_math(answer),
        "assumptions": conditions,
        "verdict": str(answer.verdict),
        "value": answer.value,
        "method": answer.details.method,
        "scope": answer.details.scope,
        "reason": answer.details.reason,
        "counterexample": counterexample_record(answer.details.counterexample),
        "steps": [
            step.says + ("" if step.left is None else f" {plain(step.left)} = {plain(step.right)}")
            for step in answer.steps
        ],
    }
