"""`audit`: check each step of some LaTeX or Markdown documents."""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from symqueue.checking import workers
from symqueue.checking.auditing import StepFinding, judge_step
from symqueue.checking.checker import judge
from symqueue.commands.arguments import as_path, listed, output_file
from symqueue.errors import InputError
from symqueue.output.audit_text import audit_text, remarks, step_record
from symqueue.output.repair_text import edit_text
from symqueue.reading.documents import read_document
from symqueue.reading.documents.steps import Step
from symqueue.reading.formulas import read_claim
from symqueue.statements.verdicts import Outcome

if TYPE_CHECKING:
    from symqueue.output.report import Entry

SECONDS_FOR_A_STEP = 20.0

File = str | os.PathLike[str]


@dataclass(frozen=True, repr=False)
class Audit:
    """A finding for each step, in order. `notes` tell of what could not be read."""

    findings: tuple[StepFinding, ...]
    notes: tuple[str, ...] = ()

    def __iter__(self) -> Iterator[StepFinding]:
        return iter(self.findings)

    @property
    def ok(self) -> bool:
        """Whether no step is refuted."""
        return all(finding.verdict is not Outcome.REFUTED for finding in self)

    def to_json(self) -> list[dict[str, Any]]:
        return [step_record(finding) for finding in self]

    def to_text(self, *, every_step: bool = False) -> str:
        return audit_text(self.findings, every_step=every_step)

    def __repr__(self) -> str:
        return self.to_text()

    def _repr_markdown_(self) -> str:
        from symqueue.output.report import report_text

        return report_text("md", "Audit", _entries(self))


def audit(
    *files: File,
    preamble: File | Iterable[File] = (),
    assume: str | Iterable[str] = (),
    root: File | None = None,
    report: File | None = None,
    timeout: float = SECONDS_FOR_A_STEP,
    progress: Callable[[int, int], None] | None = None,
) -> Audit:
    """Check every link of every displayed chain. TeX is never run.

    `preamble` gives files to take macros from. Includes must lie under `root`, which by default is
    a file's Git repository or else its folder. `report` is a file to write: .html, .tex or .md.
    `timeout` is in seconds for each step.
    """
    if not files:
        raise InputError("audit needs at least one file")
    paths = [as_path(file) for file in files]
    preambles = [as_path(file) for file in listed(preamble)]
    out = None if report is None else output_file(report)
    if out is not None:
        from symqueue.output.report import report_format

        report_format(out)
    assumptions = listed(assume)
    if assumptions:
        # The checker refuses assumptions that contradict each other.
        workers.run(judge, read_claim("0 = 0", assumptions), seconds=timeout)
    documents = [
        read_document(
            path,
            preambles=preambles,
            assume=assumptions,
            root=None if root is None else as_path(root),
        )
        for path in dict.fromkeys(paths)
    ]
    if not any(path.stat().st_size for path in paths):
        raise InputError(f"{paths[0]} is empty, so there is nothing to audit")
    steps = [step for document in documents for step in document.steps]
    audited = {*paths, *preambles, *(Path(step.place.file) for step in steps)}
    if out is not None and out.resolve() in {path.resolve() for path in audited}:
        raise InputError(f"the report would overwrite {report}, which is being audited")
    answers = workers.run_each(
        judge_step, [(step,) for step in steps], seconds=timeout, progress=progress
    )
    notes = dict.fromkeys(note for document in documents for note in document.notes)
    result = Audit(tuple(map(_finding, steps, answers)), tuple(notes))
    if out is not None:
        from symqueue.output.report import write_report

        title = f"Audit of {paths[0].name if len(paths) == 1 else f'{len(paths)} files'}"
        write_report(out, title, _entries(result), about=" ".join(result.notes))
    return result


def _finding(step: Step, answer: Any) -> StepFinding:
    if isinstance(answer, StepFinding):
        return answer
    reason = answer.reason if isinstance(answer, workers.Stopped) else str(answer)
    return StepFinding.unchecked(step, Outcome.UNDECIDED, reason)


def _entries(result: Audit) -> list["Entry"]:
    from symqueue.output.report import Correction, Entry

    return [
        Entry(
            f"{Path(finding.place.file).name}:{finding.place.line}",
            finding.details,
            finding.claim,
            group=finding.place.file,
            says=finding.label or "",
            source=finding.source,
            remarks=tuple(f"{remark[0].upper()}{remark[1:]}." for remark in remarks(finding)),
            corrections=tuple(
                Correction(s.claim, s.verdict, edit_text(s)) for s in finding.suggestions
            ),
        )
        for finding in result
    ]
