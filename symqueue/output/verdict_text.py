"""Verdicts in words, for the terminal and for reports."""

from collections import Counter
from collections.abc import Iterable

from symqueue.statements.verdicts import Counterexample, Outcome, Verdict

FAULTS = {"substance": "fault of substance", "slip": "probably typographical"}


def printable(text: str) -> str:
    """The text without characters that a terminal would obey."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def verdict_detail(verdict: Verdict) -> str:
    """How the verdict was reached and what it covers, or why there is none."""
    return "; ".join(filter(None, (verdict.reason or verdict.method, verdict.scope)))


def verdict_line(verdict: Verdict) -> str:
    """As in "supported (search; 200 points, 50 digits)"."""
    detail = verdict_detail(verdict)
    return f"{verdict.outcome} ({detail})" if detail else str(verdict.outcome)


def counterexample_line(counterexample: Counterexample) -> str:
    """As in "at n = 2, rho = 1/2: left 0.75, right 1.5"."""
    point = ", ".join(f"{symbol.name} = {value}" for symbol, value in counterexample.at)
    case = counterexample.case
    place = " ".join(filter(None, (case and f"for {case}", point and f"at {point}")))
    sides = f"left {counterexample.left}, right {counterexample.right}"
    return f"{place}: {sides}" if place else sides


def evidence_lines(verdict: Verdict) -> list[str]:
    """The steps of the argument, with those of each part indented under its verdict."""
    lines = list(verdict.evidence)
    for number, part in enumerate(verdict.parts, 1):
        lines.append(f"part {number}: {verdict_line(part)}")
        lines += [f"  {line}" for line in evidence_lines(part)]
    return lines


def tally(outcomes: Iterable[Outcome]) -> str:
    """As in "40 proved, 3 supported, 2 refuted"."""
    counts = Counter(outcomes)
    return ", ".join(f"{counts[outcome]} {outcome}" for outcome in Outcome if counts[outcome])
