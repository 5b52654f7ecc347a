"""The audit command, end to end."""

import json

import pytest
from support.tools import symqueue

from symqueue import InputError, audit

NOTES = r"""Then
\begin{equation}
  y = \sum_{k=1}^n k = \frac{n(n-1)}{2}
\end{equation}
"""


def test_a_wrong_step_is_listed_like_a_linters_finding(tmp_path):
    (tmp_path / "notes.tex").write_text(NOTES)
    done = symqueue("audit", "notes.tex", "--report", "out.html", cwd=tmp_path)
    assert done.returncode == 1
    assert done.stdout.startswith("notes.tex:3: refuted: sum(k, k=1..n) = n*(n - 1)/2\n")
    assert "n*(n + 1)/2" in done.stdout
    assert done.stdout.endswith("2 steps: 1 refuted, 1 definition\n")
    assert "<math" in (tmp_path / "out.html").read_text(encoding="utf-8")


def test_json_and_strictness(tmp_path):
    (tmp_path / "notes.tex").write_text("\\[ (1 = 1 \\tag{a}\x1b \\]")
    done = symqueue("audit", "notes.tex", "--json", "--strict", cwd=tmp_path)
    (record,) = json.loads(done.stdout)
    assert done.returncode == 3
    assert (record["file"], record["line"], record["label"]) == ("notes.tex", 1, "a")
    assert record["verdict"] == "unreadable"


def test_assumptions_that_contradict_each_other_are_refused(tmp_path):
    (path := tmp_path / "notes.tex").write_text(NOTES)
    with pytest.raises(InputError, match="contradict"):
        audit(path, assume=["x > 1", "x < 0"])


def test_a_report_never_replaces_the_document(tmp_path):
    (path := tmp_path / "notes.tex").write_text(NOTES)
    with pytest.raises(InputError, match="overwrite"):
        audit(path, report=path)
    assert path.read_text() == NOTES
