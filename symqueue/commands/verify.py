"""`verify`: check every statement of some derivations."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from symqueue.checking.checker import judge_each
from symqueue.commands.arguments import listed, output_file
from symqueue.commands.papers import PaperSource, load
from symqueue.errors import InputError, SymqueueError, did_you_mean
from symqueue.output.paper_text import paper_text, statement_text
from symqueue.output.records import finding_record
from symqueue.statements.papers import CheckedPaper, Derivation, Finding, Statement
from symqueue.statements.verdicts import Outcome, Verdict

SECONDS_FOR_A_STATEMENT = 120.0

Progress = Callable[[int, int], None]


@dataclass(frozen=True, repr=False)
class Verification:
    """The findings on each paper. Iterating gives those of all papers in order."""

    papers: tuple[CheckedPaper, ...]
    detailed: bool = False

    def __iter__(self) -> Iterator[Finding]:
        return (finding for paper in self.papers for finding in paper.findings)

    @property
    def ok(self) -> bool:
        """Whether the checker contradicts nothing that the derivations declare."""
        return not any(finding.surprising for finding in self)

    def to_json(self) -> list[dict[str, Any]]:
        return [finding_record(p.name, finding) for p in self.papers for finding in p.findings]

    def __repr__(self) -> str:
        if self.detailed:
            return "\n\n".join(statement_text(p.name, f) for p in self.papers for f in p.findings)
        return paper_text(self.papers)

    def _repr_markdown_(self) -> str:
        from symqueue.output.report import papers_report

        return papers_report("md", self.papers)


def verify(
    *papers: PaperSource,
    show: str | Iterable[str] = (),
    report: str | Path | None = None,
    timeout: float = SECONDS_FOR_A_STATEMENT,
    progress: Progress | None = None,
) -> Verification:
    """Check the papers, given by name or as derivation files; by default all of ours.

    `show` checks only the statements with these ids, and prints them with their evidence.
    `report` is a file to write: .html, .tex or .md. `timeout` is in seconds for each statement.
    `progress` is called with the number of claims done and their total.
    """
    if report is not None:
        from symqueue.output.report import report_format

        report = output_file(report)
        format = report_format(report)
    ids = [str(id) for id in listed(show)]
    chosen = _chosen(load(*papers), ids)
    verdicts = iter(_verdicts(chosen, timeout, progress))
    checked = tuple(
        CheckedPaper(derivation, tuple(_finding(statement, verdicts) for statement in statements))
        for derivation, statements in chosen
    )
    if report is not None:
        from symqueue.output.files import write_atomically
        from symqueue.output.report import papers_report

        write_atomically(report, papers_report(format, checked))
    return Verification(checked, detailed=bool(ids))


_Chosen = list[tuple[Derivation, list[Statement]]]


def _chosen(derivations: list[Derivation], ids: list[str]) -> _Chosen:
    known = [statement.id for derivation in derivations for statement in derivation.statements]
    for id in ids:
        if id not in known:
            hint = did_you_mean(id, known) or " Without --show, every id is listed."
            raise InputError(f"there is no statement {id!r}.{hint}")
    picked = [(d, [s for s in d.statements if not ids or s.id in ids]) for d in derivations]
    return [(derivation, statements) for derivation, statements in picked if statements]


def _verdicts(chosen: _Chosen, seconds: float, progress: Progress | None) -> list[Verdict]:
    """For each statement, the verdict on its claim and then that on its correction, if any."""
    tasks = [
        (f"{derivation.name}, {statement.id}", claim)
        for derivation, statements in chosen
        for statement in statements
        for claim in (statement.claim, statement.correction)
        if claim is not None
    ]
    results = judge_each((claim for _, claim in tasks), seconds=seconds, progress=progress)
    verdicts = []
    for (place, _), result in zip(tasks, results, strict=True):
        if isinstance(result, SymqueueError):
            raise InputError(f"{place}: {result}") from result
        verdicts.append(result)
    return verdicts


def _finding(statement: Statement, verdicts: Iterator[Verdict]) -> Finding:
    if statement.claim is None:
        verdict = Verdict(Outcome.UNREADABLE, "declared by the derivation")
    else:
        verdict = next(verdicts)
    if statement.reading:
        scope = "; ".join(filter(None, (verdict.scope, f"reading: {statement.reading}")))
        verdict = replace(verdict, scope=scope)
    return Finding(statement, verdict, None if statement.correction is None else next(verdicts))
