"""The answer to one claim, for the terminal and as LaTeX."""

from collections.abc import Sequence

from symqueue.checking.repairs import Region, Suggestion
from symqueue.output.latex import claim_rows, definition_rows, display, domain_latex, escape, latex
from symqueue.output.plain import plain
from symqueue.output.repair_text import assumption_texts, edit_text, region_text, suggestion_text
from symqueue.output.verdict_text import (
    counterexample_line,
    evidence_lines,
    printable,
    verdict_detail,
    verdict_line,
)
from symqueue.statements.claims import Claim, trees_of
from symqueue.statements.expressions import Named, named_quantities
from symqueue.statements.verdicts import Counterexample, Verdict

MOST_STEPS_SHOWN = 12


def check_text(
    claim: Claim, verdict: Verdict, region: Region | None, suggestions: Sequence[Suggestion]
) -> str:
    rows = [("reading", plain(claim))]
    rows += [("where", f"{plain(q)} = {plain(q.definition)}") for q in _definitions(claim)]
    rows += [("assuming", ", ".join(assumption_texts(claim))), ("verdict", verdict_line(verdict))]
    if verdict.counterexample is not None:
        rows.append(("fails", counterexample_line(verdict.counterexample)))
    steps = evidence_lines(verdict) if verdict.outcome.established else []
    if len(steps) > MOST_STEPS_SHOWN:
        steps[MOST_STEPS_SHOWN:] = [
            f"and {len(steps) - MOST_STEPS_SHOWN} more steps, which --json lists"
        ]
    rows += [("" if index else "because", step) for index, step in enumerate(steps)]
    rows.append(("holds if", region_text(region) if region else ""))
    rows += [("perhaps", f"{suggestion_text(s)}   [{edit_text(s)}]") for s in suggestions]
    return printable("\n".join(f"{label:<9} {text}" for label, text in rows if text))


def check_latex(
    claim: Claim, verdict: Verdict, region: Region | None, suggestions: Sequence[Suggestion]
) -> str:
    lines = ["The claim", display(*claim_rows(claim))]
    if definitions := _definitions(claim):
        lines += ["where", display(*definition_rows(definitions))]
    if assumed := domain_latex(claim):
        lines.append(f"for {_listed(assumed)}")
    detail = verdict_detail(verdict)
    lines.append(rf"is \textbf{{{verdict.outcome}}}" + (f" ({escape(detail)})." if detail else "."))
    if verdict.counterexample is not None:
        lines.append(_counterexample(verdict.counterexample))
    if region is not None:
        whole = [rf"{latex(symbol)} \in \mathbb{{Z}}" for symbol in region.integers]
        lines.append(f"It holds if {_listed([*whole, *map(latex, region.conditions)])}.")
    for suggestion in suggestions:
        lines += [
            f"With a different {suggestion.kind}, this holds:",
            display(*claim_rows(suggestion.claim)),
        ]
    return "\n".join(lines)


def _definitions(claim: Claim) -> list[Named]:
    return named_quantities(*trees_of(claim))


def _listed(formulas: Sequence[str]) -> str:
    return ", ".join(f"${formula}$" for formula in formulas)


def _counterexample(counterexample: Counterexample) -> str:
    point = _listed([f"{latex(symbol)} = {latex(value)}" for symbol, value in counterexample.at])
    sides = f"left side: {escape(counterexample.left)}; right side: {escape(counterexample.right)}"
    return f"It fails at {point} ({sides})." if point else f"It fails ({sides})."
