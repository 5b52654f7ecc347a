import json

import pytest
from support import small_paper
from support.tools import symqueue
from sympy import Symbol

from symqueue import InputError, verify
from symqueue.words import Paper, equal, for_each, holds

x = Symbol("x", positive=True)
TRUE, FALSE = holds(x, "<", x + 1), holds(x, "<", 1)
OPENING = "from sympy import *\nfrom symqueue.words import *\npaper = Paper('mine')\n"


def test_a_users_file_gets_a_verdict_for_each_statement():
    done = symqueue("verify", small_paper.__file__, "--json")
    records = {record["id"]: record for record in json.loads(done.stdout)}
    assert done.returncode == 0
    assert [record["verdict"] for record in records.values()] == [
        *["proved"] * 4,
        "cited",
        "refuted",
        "unreadable",
    ]
    assert "strict at both ends" in records["3"]["scope"]
    assert set(records["6"]["counterexample"]["at"]) == {"rho"}
    assert (
        records["6"]["correction"]["verdict"] == records["7"]["correction"]["verdict"] == "proved"
    )


def test_one_statement_is_shown_with_its_evidence():
    text = str(verify(small_paper.paper, show="6"))
    assert all(label in text for label in ("where", "counterexample", "correction", "proved"))
    assert "small 1" not in text


@pytest.mark.parametrize(
    ("declare", "ok"),
    [
        (lambda p: p.claim("1", FALSE), False),
        (lambda p: p.erratum("1", TRUE, why=""), False),
        (lambda p: p.erratum("1", FALSE, corrected=FALSE, why=""), False),
        (lambda p: p.unreadable("1", reconstructed=FALSE, why=""), False),
        (lambda p: p.erratum("1", FALSE, corrected=TRUE, why=""), True),
    ],
)
def test_a_surprise_in_either_direction_is_not_ok(declare, ok):
    paper = Paper("p")
    declare(paper)
    result = verify(paper)
    assert result.ok is ok
    assert ("unexpected" in str(result)) is not ok


def test_instances_are_never_proved():
    paper = Paper("p")
    paper.claim("1", for_each({"2": 2, "3": 3}, lambda k: equal(x**k / x, x ** (k - 1))))
    assert verify(paper).to_json()[0]["verdict"] == "supported"


def test_undecided_fails_only_under_strict(tmp_path):
    file = tmp_path / "mine.py"
    file.write_text(OPENING + "paper.claim('1', for_each({'one': 1}, lambda case: 1 / 0))")
    assert symqueue("verify", file).returncode == 0
    assert symqueue("verify", file, "--strict").returncode == 3


def test_a_file_may_use_the_modules_beside_it(tmp_path):
    (tmp_path / "my_cases.py").write_text(OPENING + "def grows(k): return holds(k, '<', k + 1)")
    (tmp_path / "mine.py").write_text(
        OPENING + "from my_cases import grows\npaper.claim('1', for_each({'one': 1}, grows))"
    )
    assert verify(tmp_path / "mine.py").to_json()[0]["verdict"] == "supported"


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("x = (", r"mine.py:1: '\(' was never closed"),
        ("x = 1\ny = z", "mine.py:2: NameError"),
        ("x = 1", "makes no paper"),
        (OPENING, "no statements"),
        (OPENING + "paper.claim('1', 3)", "mine.py:4: expected a claim"),
        (
            OPENING + "x = Symbol('x', real=True)\n"
            "paper.claim('7', equal(x, 1, assume=[x > 1, x < 0]))",
            "mine, 7: .*assumptions",
        ),
    ],
)
def test_a_mistake_in_a_file_is_placed(tmp_path, source, message):
    (tmp_path / "mine.py").write_text(source)
    with pytest.raises(InputError, match=message):
        verify(tmp_path / "mine.py")


def test_near_names_are_suggested():
    with pytest.raises(InputError, match="Did you mean vandoorn2002"):
        verify("vandorn2002")
