"""The findings of an audit, for the terminal, as JSON values and as entries of a report."""

from collections.abc import Sequence
from typing import Any

from symqueue.checking.auditing import StepFinding
from symqueue.output.plain import plain
from symqueue.output.records import counterexample_record
from symqueue.output.repair_text import assumption_texts, edit_text, region_text, suggestion_text
from symqueue.output.verdict_text import counterexample_line, printable, tally, verdict_detail
from symqueue.statements.verdicts import Outcome


def step_record(finding: StepFinding) -> dict[str, Any]:
    return {
        "file": finding.place.file,
        "line": finding.place.line,
        "label": finding.label,
        "source": finding.source,
        "reading": finding.claim and plain(finding.claim),
        "assumptions": assumption_texts(finding.claim) if finding.claim else [],
        "verdict": str(finding.verdict),
        "method": finding.details.method,
        "scope": finding.details.scope,
        "reason": finding.details.reason,
        "using": [{"name": name, "file": p.file, "line": p.line} for name, p in finding.using],
        "read_as": list(finding.read_as),
        "counterexample": counterexample_record(finding.details.counterexample),
        "holds_if": finding.holds_if and region_text(finding.holds_if),
        "suggestions": [suggestion_text(suggestion) for suggestion in finding.suggestions],
    }


def remarks(finding: StepFinding) -> list[str]:
    """What the verdict rests on, beyond the step itself."""
    sources = [
        f"{name} from line {place.line}"
        + (f" of {place.file}" * (place.file != finding.place.file))
        for name, place in finding.using
    ]
    return [
        *[f"holds if {region_text(region)}" for region in filter(None, [finding.holds_if])],
        *[f"using {', '.join(sources)}"] * bool(sources),
        *(f"reading {doubt}" for doubt in finding.read_as),
    ]


def audit_text(findings: Sequence[StepFinding], *, every_step: bool) -> str:
    shown = [finding for finding in findings if every_step or finding.verdict is Outcome.REFUTED]
    counts = tally(finding.verdict for finding in findings)
    total = f"{len(findings)} step{'s' * (len(findings) != 1)}: {counts}"
    lines = [line for finding in shown for line in _step_lines(finding)]
    return printable("\n".join([*lines, total if findings else "no displayed formulas were found"]))


def _step_lines(finding: StepFinding) -> list[str]:
    shown = plain(finding.claim) if finding.claim else finding.source
    details = []
    if counterexample := finding.details.counterexample:
        details.append(counterexample_line(counterexample))
    elif detail := verdict_detail(finding.details):
        details.append(detail)
    details += remarks(finding)
    details += [f"perhaps {suggestion_text(s)} ({edit_text(s)})" for s in finding.suggestions]
    head = f"{finding.place.file}:{finding.place.line}: {finding.verdict}: {shown}"
    return [head, *(f"    {detail}" for detail in details)]
