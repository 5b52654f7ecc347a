"""Entries laid out as a page."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from symqueue.errors import InputError
from symqueue.output import verdict_text
from symqueue.output.files import write_atomically
from symqueue.output.latex.displays import Row, display, row_lines
from symqueue.output.report import mathml
from symqueue.output.report.blocks import Block, Glossary
from symqueue.output.report.entries import Correction, Entry, paper_entries
from symqueue.output.report.sketches import Sketch, sketches
from symqueue.output.templating import render
from symqueue.statements.papers import CheckedPaper
from symqueue.statements.verdicts import Outcome

_FORMATS = {".html": "html", ".htm": "html", ".tex": "tex", ".md": "md"}
# In ems: the text width of the LaTeX template, less a margin for error.
_DOCUMENT_ROOM = 44.0

MEANINGS = {
    Outcome.PROVED: "an argument covers every allowed value, and numeric evaluation agrees",
    Outcome.SUPPORTED: "no general proof, and a search found no counterexample",
    Outcome.CITED: "a theorem from the named source, tested on instances",
    Outcome.REFUTED: "false at the point shown",
    Outcome.UNDECIDED: "neither established nor refuted",
    Outcome.UNREADABLE: "the text does not say what it claims",
    Outcome.CONDITIONAL: "true under a condition that the text leaves unsaid",
    Outcome.DEFINITION: "notation, which claims nothing",
    Outcome.SKIPPED: "not checked, for the reason shown",
}


@dataclass(frozen=True)
class _Card:
    entry: Entry
    block: Block
    corrections: list[tuple[Correction, Block]]
    sketch: Sketch | None


def report_format(path: str | Path) -> str:
    """The format that the file name asks for. Call it before the work that the report is on."""
    suffix = Path(path).suffix.lower()
    if suffix not in _FORMATS:
        raise InputError(f"a report's name ends in .html, .tex or .md, unlike {path}")
    return _FORMATS[suffix]


def write_report(path: str | Path, title: str, entries: Sequence[Entry], about: str = "") -> None:
    write_atomically(Path(path), report_text(report_format(path), title, entries, about))


def papers_report(format: str, papers: Sequence[CheckedPaper]) -> str:
    about = "Each statement is checked as transcribed."
    if len(papers) > 1:
        entries = [entry for paper in papers for entry in paper_entries(paper, paper.name)]
        return report_text(format, f"Verdicts on {len(papers)} papers", entries, about)
    derivation = papers[0].derivation
    about = f"{derivation.citation.rstrip('.')}. {about}" if derivation.citation else about
    return report_text(format, derivation.title, list(paper_entries(papers[0])), about)


def report_text(format: str, title: str, entries: Sequence[Entry], about: str = "") -> str:
    """The report as "html", "tex" or "md"."""
    glossary = Glossary()
    drawn = sketches(entries) if format == "html" else {}
    cards = [
        _Card(
            entry,
            glossary.definition(entry.defines) if entry.defines else glossary.claim(entry.claim),
            [(correction, glossary.claim(correction.claim)) for correction in entry.corrections],
            drawn.get(index),
        )
        for index, entry in enumerate(entries)
    ]
    counts = Counter(entry.verdict.outcome for entry in entries)
    return render(
        f"report.{format}.jinja",
        title=title,
        about=about,
        cards=cards,
        summary=[(kind, counts[kind], MEANINGS[kind]) for kind in Outcome if counts[kind]],
        words=verdict_text,
        mathml=mathml,
        display=markdown_display if format == "md" else partial(display, room=_DOCUMENT_ROOM),
    )


def markdown_display(row: Row) -> str:
    first, *rest = row_lines(row, _DOCUMENT_ROOM)
    if not rest:
        return f"$$\n{first}\n$$"
    body = " \\\\\n&\\quad ".join([first, *rest])
    return f"$$\n\\begin{{aligned}}\n&{body}\n\\end{{aligned}}\n$$"
