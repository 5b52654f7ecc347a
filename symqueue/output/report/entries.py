"""What a report says about one statement."""

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symqueue.output.verdict_text import FAULTS
from symqueue.statements.claims import Claim
from symqueue.statements.papers import CheckedPaper, Definition, Finding, Section
from symqueue.statements.verdicts import Outcome, Verdict


@dataclass(frozen=True)
class Correction:
    claim: Claim | None
    verdict: Verdict | None = None
    says: str = ""


@dataclass(frozen=True)
class Entry:
    """All the strings are plain text.

    `place` is an id or `file:line`, and `group` the heading to stand under. `source` is the
    author's text, shown verbatim. `defines` are the quantities of a definition.
    """

    place: str
    verdict: Verdict
    claim: Claim | None = None
    group: str = ""
    says: str = ""
    source: str = ""
    remarks: tuple[str, ...] = ()
    corrections: tuple[Correction, ...] = ()
    defines: tuple[sp.Expr, ...] = ()


def paper_entries(paper: CheckedPaper, prefix: str = "") -> Iterator[Entry]:
    """The paper's definitions and checked statements, in its order, grouped by its sections."""
    derivation = paper.derivation
    by_id = {finding.statement.id: finding for finding in paper.findings}
    whole = len(by_id) == len(derivation.statements)
    group = prefix
    for item in derivation.contents:
        if isinstance(item, Section):
            group = f"{prefix}: {item.title}" if prefix else item.title
        elif isinstance(item, Definition):
            if whole:
                notation = Verdict(Outcome.DEFINITION)
                yield Entry(item.id, notation, None, group, item.says, defines=item.quantities)
        elif item.id in by_id:
            yield _finding_entry(by_id[item.id], group)


def _finding_entry(finding: Finding, group: str) -> Entry:
    statement, erratum = finding.statement, finding.statement.erratum
    remarks: list[str] = []
    corrections = []
    if erratum is not None:
        remarks.append(f"{FAULTS[erratum.fault].capitalize()}. {erratum.why}")
        remarks += [f"Later results: {erratum.affects}"] * bool(erratum.affects)
        if erratum.correction is not None:
            corrections = [
                Correction(erratum.correction, finding.correction, erratum.corrected_says)
            ]
    return Entry(
        statement.id,
        finding.verdict,
        statement.claim,
        group,
        statement.says,
        remarks=tuple(remarks),
        corrections=tuple(corrections),
    )
