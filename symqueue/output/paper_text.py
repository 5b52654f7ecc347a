"""What `verify` prints."""

import textwrap
from collections.abc import Iterator, Sequence

from symqueue.output.plain import plain
from symqueue.output.verdict_text import (
    FAULTS,
    counterexample_line,
    evidence_lines,
    printable,
    tally,
    verdict_detail,
    verdict_line,
)
from symqueue.statements.claims import Claim, shown_parts
from symqueue.statements.expressions import named_quantities
from symqueue.statements.papers import CheckedPaper, Finding
from symqueue.statements.verdicts import Outcome, Verdict

_COLUMNS = 100
_LONGEST_FORMULA = 260


def paper_text(papers: Sequence[CheckedPaper]) -> str:
    """A line for every statement, then the errata, then the counts."""
    blocks = [block for paper in papers for block in _paper_blocks(paper)]
    return printable("\n\n".join([*blocks, summary_text(papers)]))


def summary_text(papers: Sequence[CheckedPaper]) -> str:
    return printable("\n".join(line for paper in papers for line in _summary(paper)))


def _paper_blocks(paper: CheckedPaper) -> Iterator[str]:
    title = paper.derivation.title
    width = max(len(finding.statement.id) for finding in paper.findings)
    rows = [
        f"  {f.statement.id:<{width}}  {f.verdict.outcome:<10}  {verdict_detail(f.verdict)}"
        for f in paper.findings
    ]
    heading = paper.name if title == paper.name else f"{paper.name}: {title}"
    yield "\n".join([heading, *(_clipped(row.rstrip(), _COLUMNS) for row in rows)])
    for finding in paper.errata:
        yield "\n".join(_erratum(paper.name, finding))


def _erratum(paper: str, finding: Finding) -> Iterator[str]:
    statement, erratum = finding.statement, finding.statement.erratum
    kind = FAULTS[erratum.fault] if erratum else "not declared as an erratum"
    yield f"{paper} {statement.id}: {finding.verdict.outcome}, {kind}"
    if erratum:
        yield _field("why", erratum.why)
    elif statement.claim:
        yield _field("claim", _brief(statement.claim, statement.says))
    if finding.verdict.counterexample:
        yield _field("counterexample", counterexample_line(finding.verdict.counterexample))
    if erratum and erratum.correction and finding.correction:
        corrected = _brief(erratum.correction, erratum.corrected_says)
        yield _field("correction", f"{corrected} [{finding.correction.outcome}]")


def _summary(paper: CheckedPaper) -> Iterator[str]:
    findings = paper.findings
    count = f"{len(findings)} statement{'s' * (len(findings) != 1)}"
    yield f"{paper.name}: {count}: {tally(finding.verdict.outcome for finding in findings)}"
    for finding in findings:
        if finding.surprising:
            yield f"  unexpected: {finding.statement.id} {_surprise(finding)}"
        elif finding.correction and finding.correction.outcome is Outcome.UNDECIDED:
            yield f"  the correction of {finding.statement.id} is undecided"


def _surprise(finding: Finding) -> str:
    if finding.statement.erratum is None:
        return "is refuted"
    if finding.verdict.outcome.established:
        return f"is declared an erratum, but is {finding.verdict.outcome}"
    return "has a correction that is refuted"


def statement_text(paper: str, finding: Finding) -> str:
    """One statement in full, with its steps and evidence."""
    statement, erratum = finding.statement, finding.statement.erratum
    lines = [f"{paper} {statement.id}"]
    lines += _judged(statement.claim, statement.says, finding.verdict)
    if erratum:
        lines.append(_field("erratum", f"{FAULTS[erratum.fault].capitalize()}. {erratum.why}"))
        lines += [_field("later results", erratum.affects)] * bool(erratum.affects)
        if finding.correction:
            lines.append("correction")
            lines += _judged(erratum.correction, erratum.corrected_says, finding.correction)
    return printable("\n".join(lines))


def _judged(claim: Claim | None, says: str, verdict: Verdict) -> Iterator[str]:
    if says:
        yield _field("says", says)
    parts = list(shown_parts(claim)) if claim else []
    yield from (_field("claim", plain(part)) for part in parts)
    for named in named_quantities(*(side for p in parts for side in (p.left, p.right))):
        yield _field("where", f"{named.name} = {plain(named.definition)}")
    if assumptions := dict.fromkeys(a for part in parts for a in part.assumptions):
        yield _field("assuming", ", ".join(map(plain, assumptions)))
    for hint in dict.fromkeys(h.describe() for part in parts for h in getattr(part, "by", ())):
        yield _field("hint", hint)
    yield _field("verdict", verdict_line(verdict))
    if verdict.counterexample:
        yield _field("counterexample", counterexample_line(verdict.counterexample))
    for index, line in enumerate(evidence_lines(verdict)):
        yield _field("" if index else "evidence", line)


def _brief(claim: Claim, says: str) -> str:
    """The formula if it is short, or else the words for it."""
    formula = "; ".join(map(plain, shown_parts(claim)))
    if says and not 0 < len(formula) <= _COLUMNS:
        return says
    return _clipped(formula, _LONGEST_FORMULA)


def _clipped(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 3] + "..."


def _field(label: str, text: str) -> str:
    start = f"  {label:<16}"
    return textwrap.fill(
        text,
        _COLUMNS,
        initial_indent=start,
        subsequent_indent=" " * len(start),
        break_on_hyphens=False,
        break_long_words=False,
    )
