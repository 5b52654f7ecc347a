"""A paper's LaTeX: one document, and a fragment for each formula that stands."""

import re

from symqueue.output.generated.folder import stamp
from symqueue.output.latex import display
from symqueue.output.report import papers_report
from symqueue.output.report.blocks import Glossary
from symqueue.output.templating import render
from symqueue.statements.papers import CheckedPaper


def latex_files(paper: CheckedPaper) -> dict[str, str]:
    files = {f"latex/{paper.name}.tex": papers_report("tex", [paper])}
    for finding in paper.findings:
        block = Glossary().claim(finding.standing)
        if not block.rows:
            continue
        corrected = not finding.verdict.outcome.established
        verdict = finding.correction if corrected and finding.correction else finding.verdict
        note = f"{paper.name}, {finding.statement.id}{' corrected' * corrected}: {verdict.outcome}."
        name = _free_name(f"latex/{paper.name}", finding.statement.id, files)
        files[name] = render("fragment.tex.jinja", note=note, block=block, display=display)
    return {name: f"% {stamp(name)}\n{text}" for name, text in files.items()}


def _free_name(folder: str, id: str, taken: dict[str, str]) -> str:
    """A safe file name, unique also where file names ignore case."""
    stem = re.sub(r"[^A-Za-z0-9.]+", "-", id).strip(".-")[:100] or "statement"
    while f"{folder}/{stem}.tex".casefold() in map(str.casefold, taken):
        stem += "-bis"
    return f"{folder}/{stem}.tex"
