import json
import re

import pytest
from support.small_paper import paper
from support.tools import needs_chromium, needs_tex, page_after_scripts

from symqueue import InputError, verify
from symqueue.output.generated.pdf import compile_pdf
from symqueue.output.report import papers_report

PROBE = """<script>
const shown = () => [...document.querySelectorAll("article")].filter(a => a.checkVisibility())
    .map(a => a.className);
const facts = {before: shown(), plots: document.querySelectorAll("svg polyline").length};
const [above, below] = [...document.querySelector("mfrac").children]
    .map(part => part.getBoundingClientRect());
facts.stacked = above.height > 0 && above.bottom <= below.top;
facts.overflow = document.documentElement.scrollWidth > innerWidth;
document.querySelector("#show-proved").click();
facts.after = shown();
document.title = JSON.stringify(facts);
</script>"""


@pytest.fixture(scope="module")
def checked():
    return verify(paper).papers


def test_the_page_stands_alone_and_keeps_text_as_text(checked):
    page = papers_report("html", checked)
    assert not re.search(r"<script|<link|src=|href=|url\(", page)
    assert "The sign &lt;script&gt;is" in page


@needs_chromium
def test_the_page_typesets_plots_and_filters_in_a_browser(checked, tmp_path):
    # The page forbids scripts, so the copy under test drops that rule to admit the probe.
    page = re.sub(r"<meta http-equiv.*>", "", papers_report("html", checked))
    (tmp_path / "report.html").write_text(page.replace("</body>", PROBE), encoding="utf-8")
    loaded = page_after_scripts(tmp_path / "report.html", tmp_path / "profile")
    facts = json.loads(re.search(r"<title>(.*)</title>", loaded)[1])
    assert facts["stacked"] and not facts["overflow"]
    assert facts["plots"] == 2
    assert len(facts["before"]) == 8 and "proved" in facts["before"]
    assert facts["after"] == [verdict for verdict in facts["before"] if verdict != "proved"]


@needs_tex
def test_the_latex_report_compiles_whatever_the_prose_holds(checked):
    assert compile_pdf(papers_report("tex", checked), "report.pdf").pdf.startswith(b"%PDF")


def test_the_markdown_report_has_the_counterexample_and_the_correction(checked):
    page = papers_report("md", checked)
    erratum = page[page.index("### 6") : page.index("### 7")]
    assert "Counterexample: at rho = " in erratum
    assert r"\frac{1}{1 - \rho}" in erratum
    assert r"\<script\>" in erratum


def test_an_unknown_report_format_is_refused():
    with pytest.raises(InputError, match=r"\.html, \.tex or \.md"):
        verify(paper, report="report.docx")
