"""A paper's verdicts as JSON, and the errata of all papers as one page.

The page is put together from the JSON files, so that building one paper keeps the others' errata.
"""

import json
from collections.abc import Mapping
from typing import Any

from symqueue.errors import InputError
from symqueue.output import verdict_text
from symqueue.output.generated.folder import stamp
from symqueue.output.records import finding_record
from symqueue.output.report.blocks import Glossary
from symqueue.output.report.pages import markdown_display
from symqueue.output.templating import render
from symqueue.statements.papers import CheckedPaper, Finding

FORMAT = 1
ERRATA = "ERRATA.md"
_HEADINGS = {"substance": "Faults of substance", "slip": "Slips and damaged text"}


def verdict_file(paper: CheckedPaper) -> dict[str, str]:
    name = f"verdicts/{paper.name}.json"
    record = {
        "note": stamp(name),
        "format": FORMAT,
        "paper": paper.name,
        "title": paper.derivation.title,
        "citation": paper.derivation.citation,
        "statements": [finding_record(paper.name, finding) for finding in paper.findings],
        "errata": {
            fault: [_entry(paper.name, f) for f in paper.errata if f.fault == fault]
            for fault in _HEADINGS
        },
    }
    return {name: json.dumps(record, indent=1, ensure_ascii=False) + "\n"}


def _entry(paper: str, finding: Finding) -> str:
    glossary = Glossary()
    return render(
        "erratum.md.jinja",
        paper=paper,
        finding=finding,
        statement=finding.statement,
        printed=glossary.claim(finding.statement.claim),
        corrected=glossary.claim(finding.statement.correction),
        display=markdown_display,
        words=verdict_text,
    )


def errata_file(verdict_files: Mapping[str, str | bytes]) -> dict[str, str]:
    papers = [_read(name, text) for name, text in sorted(verdict_files.items())]
    page = render("errata.md.jinja", papers=papers, headings=_HEADINGS)
    return {ERRATA: f"<!-- {stamp(ERRATA)} -->\n{page}"}


def _read(name: str, text: str | bytes) -> dict[str, Any]:
    try:
        record = json.loads(text)
        readable = record["format"] == FORMAT and record["errata"].keys() == _HEADINGS.keys()
    except (ValueError, LookupError, TypeError, AttributeError):
        readable = False
    if not readable:
        raise InputError(f"{name} is damaged or from a newer symqueue; build that paper again")
    return record
