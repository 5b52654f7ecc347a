import runpy
import shutil

import pytest
from support.small_paper import paper, rho
from support.tools import needs_tex

from symqueue import InputError, build
from symqueue.words import Paper, equal


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return build(paper, out=tmp_path_factory.mktemp("built")).out


@pytest.fixture
def out(built, tmp_path):
    return shutil.copytree(built, tmp_path / "generated")


def test_code_and_fragments_use_the_correction(built):
    assert runpy.run_path(built / "python/small.py")["sojourn_time"](0.75) == pytest.approx(4)
    assert r"\frac{1}{1 - \rho}" in (built / "latex/small/6.tex").read_text()


def test_errata_list_faults_of_substance_first(built):
    page = (built / "ERRATA.md").read_text(encoding="utf-8")
    assert page.index("## Faults of substance") < page.index("small, 6") < page.index("## Slips")


def test_check_reports_stale_files_and_writes_nothing(out):
    assert build(paper, out=out, check=True).ok
    (out / "latex/small/1.tex").unlink()
    result = build(paper, out=out, check=True)
    assert not result.ok and result.stale == ("latex/small/1.tex",)
    assert not (out / "latex/small/1.tex").exists()


def test_a_refuted_formula_yields_no_code_and_only_our_leftovers_go(out):
    shutil.copy(out / "latex/small/2.tex", out / "latex/small/my copy.tex")
    changed = Paper("small")
    changed.claim("1", equal(rho, 2 * rho))
    changed.function("wrong", "1")
    result = build(changed, out=out)
    assert not result.ok and "no code for wrong" in str(result)
    assert not (out / "python/small.py").exists()
    assert [path.name for path in (out / "latex/small").iterdir()] == ["my copy.tex"]


def test_somebody_elses_file_is_not_overwritten(out):
    (out / "ERRATA.md").write_text("my notes")
    (out / "latex/small.tex").unlink()
    with pytest.raises(InputError, match=r"ERRATA\.md was not written by symqueue"):
        build(paper, out=out)
    assert (out / "ERRATA.md").read_text() == "my notes"
    assert not (out / "latex/small.tex").exists()


def test_building_one_paper_keeps_the_errata_of_the_others(out):
    other = Paper("other")
    other.erratum("../A", equal(rho, 1), corrected=equal(rho / rho, 1), why="No.")
    other.claim("a", equal(rho / rho, 1))
    build(other, out=out)
    page = (out / "ERRATA.md").read_text(encoding="utf-8")
    assert "small, 6" in page and "other, ../A" in page
    assert sorted(path.name for path in (out / "latex/other").iterdir()) == ["A.tex", "a-bis.tex"]


@needs_tex
def test_our_own_pdf_is_replaced(out):
    for _ in range(2):
        build(paper, out=out, pdf=True)
    assert (out / "latex/small.pdf").read_bytes().startswith(b"%PDF")
