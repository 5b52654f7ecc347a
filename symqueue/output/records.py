"""Verdicts as JSON values."""

from typing import Any

from symqueue.output.latex import claim_latex
from symqueue.statements.papers import Finding
from symqueue.statements.verdicts import Counterexample, Verdict


def counterexample_record(counterexample: Counterexample | None) -> dict[str, Any] | None:
    if counterexample is None:
        return None
    return {
        "at": {symbol.name: str(value) for symbol, value in counterexample.at},
        "left": counterexample.left,
        "right": counterexample.right,
        "case": counterexample.case or None,
    }


def finding_record(paper: str, finding: Finding) -> dict[str, Any]:
    statement, erratum = finding.statement, finding.statement.erratum
    record = {
        "paper": paper,
        "id": statement.id,
        "says": statement.says,
        "latex": statement.claim and claim_latex(statement.claim),
        **verdict_record(finding.verdict),
        "expected": not finding.surprising,
        "erratum": None,
        "correction": None,
    }
    if erratum is not None:
        record["erratum"] = {"fault": erratum.fault, "why": erratum.why, "affects": erratum.affects}
        if erratum.correction is not None and finding.correction is not None:
            record["correction"] = {
                "says": erratum.corrected_says,
                "latex": claim_latex(erratum.correction),
                **verdict_record(finding.correction),
            }
    return record


def verdict_record(verdict: Verdict) -> dict[str, Any]:
    return {
        "verdict": verdict.outcome.value,
        "method": verdict.method,
        "scope": verdict.scope,
        "reason": verdict.reason,
        "counterexample": counterexample_record(verdict.counterexample),
    }
