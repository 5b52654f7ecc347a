"""The committed files under generated/ are fresh, and its LaTeX compiles within the page."""

import json
import re

import pytest
from support.tools import ROOT, needs_tex, symqueue

from symqueue.commands.papers import paper_names
from symqueue.output.generated.pdf import compile_pdf

GENERATED = ROOT / "generated"


@pytest.mark.parametrize("paper", paper_names())
def test_generated_files_are_fresh(paper):
    done = symqueue("build", paper, "--check", "--timeout", 600, cwd=ROOT)
    assert done.returncode == 0, f"{done.stdout}{done.stderr}`make build` updates them."


@pytest.mark.parametrize("paper", paper_names())
def test_every_statement_and_correction_is_decided(paper):
    records = json.loads((GENERATED / f"verdicts/{paper}.json").read_bytes())["statements"]
    verdicts = [(r["id"], v["verdict"]) for r in records for v in (r, r["correction"]) if v]
    assert [id for id, verdict in verdicts if verdict == "undecided"] == []


def faults(document):
    return re.findall(r"Overfull \\hbox.*|Missing character.*", compile_pdf(document, "t.pdf").log)


@needs_tex
@pytest.mark.parametrize("paper", paper_names())
def test_the_document_compiles_within_the_page(paper):
    assert faults((GENERATED / f"latex/{paper}.tex").read_text(encoding="utf-8")) == []


@needs_tex
@pytest.mark.parametrize("paper", paper_names())
def test_the_fragments_fit_a_plain_article(paper):
    fragments = sorted((GENERATED / "latex" / paper).glob("*.tex"))
    body = "\n".join(path.read_text(encoding="utf-8") for path in fragments)
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}\allowdisplaybreaks"
    assert fragments
    assert faults(f"{preamble}\\begin{{document}}\n{body}\n\\end{{document}}") == []
