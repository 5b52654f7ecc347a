"""A mistake gets status 2 and a message that names it; in Python, an `InputError`."""

import shlex
from pathlib import Path

import pytest

from symqueue import InputError, build, verify
from symqueue.cli import main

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
        ("--json check x=1", "the command comes first"),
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
    ],
)
def test_an_argument_of_the_wrong_type_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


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
