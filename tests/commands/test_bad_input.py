"""A mistake gets status 2 and a message that names it; in Python, an `InputError`."""

import shlex
from pathlib import Path

import pytest
import sympy as sp

from symqueue import InputError, audit, build, check, codegen, compare, derive, verify
from symqueue.checking.checker import judge
from symqueue.checking.provers.calculus import closing
from symqueue.cli import main
from symqueue.reading.formulas import read_claim

DERIVATION = """\
from symqueue.words import Paper, equal
paper = Paper("mine")
paper.claim("1", equal(1, 1))
"""
TOO_LONG = "a" * 300


@pytest.fixture(autouse=True)
def _folder_of_a_user(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(DERIVATION)
    Path("slip.py").write_text(DERIVATION.replace(".claim", ".clam"))
    Path("binary.py").write_bytes(bytes(range(256)))
    Path("notes.tex").write_text(r"\[ 1 + 1 = 2 \]")
    Path("empty.tex").touch()
    Path("folder.py").mkdir()
    Path("folder.html").mkdir()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("check x = 1", "Put quotes around"),
        ("check x=1 --format latx", "Did you mean latex?"),
        ("check x=1 --Json", "Did you mean --json?"),
        ("check x=1 -json", "Did you mean --json?"),
        ("check x=1 --at x=1", "--at x=1. See"),
        ("check notes.tex", "symqueue audit FILE"),
        ("codegen x --name f --assume x>1 --assume x<0", "contradict"),
        ("codegen x --name f --out notes.tex/f.py", "notes.tex: it is a file"),
        ("--json check x=1", "the command comes first"),
        ("audit notes", "Did you mean notes.tex?"),
        ("audit ntoes.tex", "Did you mean notes.tex?"),
        ("audit empty.tex", "empty.tex is empty"),
        ("audit notes.tex --report folder.html", "it is a folder"),
        ("verify mine", "Did you mean mine.py?"),
        ("verify mnie.py", "Did you mean mine.py?"),
        ("verify folder.py", "is a folder"),
        ("verify binary.py", "binary.py is not Python"),
        ("verify slip.py", "slip.py:3: AttributeError"),
        ("verify slip.py", "Did you mean claim?"),
        ("verify \x1b[2J.py", r"there is no file \x1b[2J.py"),
        ("verify mine.py --show 99", "every id is listed"),
        ("verify mine.py --report folder.html", "it is a folder"),
        ("build mine.py --out notes.tex/below", "notes.tex: it is a file"),
        ("build mine.py --out ''", "is empty"),
        (f"verify {TOO_LONG}.py", "cannot use"),
        (f"build mine.py --out {TOO_LONG}", "cannot use"),
        ("derive E1000000/D/inf number.variance", "the limit is 20000"),
    ],
    ids=lambda text: text[:40],
)
def test_a_mistake_is_named(line, message, capsys):
    assert main(shlex.split(line)) == 2
    printed = capsys.readouterr()
    assert message in printed.err
    assert not printed.out


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: verify(["mine.py"]), "a paper is a name"),
        (lambda: verify("a\0.py"), "cannot be the name"),
        (lambda: verify("mine.py", show=2), "no statement '2'"),
        (lambda: verify("mine.py", report=3), "not as int"),
        (lambda: build("mine.py", out=None), "not as NoneType"),
        (lambda: check("x = x", assume=3), "not int"),
        (lambda: check("x = x", let={"x": 1}), "a definition is text"),
        (lambda: compare("M/M/1", "M/D/1", "wait.mean", assume=3), "not int"),
        (lambda: derive("M/M/1", "wait.mean", plot=(0, 1), out="a.svg"), "NAME=LOW..HIGH"),
        (lambda: derive("M/M/1", "wait.mean", plot="rho=0.1..0.9", out=3), "not as int"),
        (lambda: audit("notes.tex", assume=3), "not int"),
        (lambda: audit("notes.tex", preamble=3), "not as int"),
        (lambda: codegen("x", "f", args=3), "'3' is not in the formula"),
        (lambda: codegen("x", "f", out="a\0"), "cannot be the name"),
    ],
)
def test_an_argument_of_the_wrong_type_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_none_and_a_generator_stand_for_lists():
    assert check("x = x", assume=None, let=None, timeout=120).verdict == "proved"
    assert derive("M/M/1", "wait.mean", at=None).verdict == "proved"
    signs = (f"{name} > 0" for name in "xy")
    assert codegen("x/y", "f", assume=signs, args="y x").arguments == ("y", "x")


def test_a_product_of_too_many_factors_is_not_multiplied_out(monkeypatch):
    asked = []
    monkeypatch.setitem(closing._RULES, sp.Product, lambda *given: asked.append(given))
    for claim in (r"\prod_{k=1}^{10^{12}} k = 1", r"\sum_{k=1}^{10^{12}} \sin(k^2) = 1"):
        with pytest.raises(InputError, match="the limit is 200,000"):
            judge(read_claim(claim))
    assert not asked


def test_help_is_a_word_too(capsys):
    with pytest.raises(SystemExit) as stop:
        main(["help", "derive"])
    assert stop.value.code == 0
    assert "symqueue derive" in capsys.readouterr().out


def test_a_report_that_cannot_be_written_is_refused_before_the_work():
    done = []
    with pytest.raises(InputError, match="it is a file"):
        verify("mine.py", report="notes.tex/r.md", progress=lambda *counts: done.append(counts))
    assert not done
