import json
import subprocess

import pytest
import sympy as sp
from support.tools import needs_tex, symqueue

from symqueue import InputError, check


def test_a_refutation_has_a_point_and_a_repair():
    done = symqueue("check", r"-|\lambda - \mu| = \lambda - \mu", "--assume", "mu > 0", "--json")
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["verdict"]) == (1, "refuted")
    at = {name: sp.Rational(value) for name, value in answer["counterexample"]["at"].items()}
    assert at["lambda"] > at["mu"] > 0
    assert (answer["assumptions"], answer["holds_if"]) == (["mu > 0"], "lambda <= mu")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_the_claim_may_come_from_standard_input(encoding, tmp_path):
    (path := tmp_path / "claim").write_text("ρ/(1 − ρ) = λ/(μ − λ)\n", encoding=encoding)
    with path.open("rb") as stream:
        done = symqueue("check", "-", "--let", "rho = lambda/mu", stdin=stream)
    assert done.returncode == 0
    assert "rho = lambda/mu" in done.stdout
    assert "proved" in done.stdout


def test_sympy_objects_stand_for_text():
    x = sp.Symbol("x", positive=True)
    result = check(sp.Lt(sp.log(1 + x), x, evaluate=False), assume=x < 5)
    assert result.verdict == "proved"
    assert result.to_json()["assumptions"] == ["x > 0", "x < 5"]


def test_a_chain_names_and_mends_its_broken_link():
    result = check("(1 + x)^2 = (1 + x)*(1 + x) = 1 + 3*x + x^2").to_json()
    assert result["scope"].startswith("link 2 of 2")
    assert result["suggestions"][0].endswith("= 1 + 2*x + x^2")


def test_a_region_must_suit_the_whole_chain():
    assert check("abs(x) = x = x + 1").holds_if is None
    assert check("f(x) = x = abs(x)").holds_if is None
    assert check("2*x - x = x = abs(x)").to_json()["holds_if"] == "x >= 0"
    assert check("abs(x) = x = 2*x - x").to_json()["holds_if"] == "x >= 0"


def test_running_out_of_time_is_undecided():
    result = check("x = x", timeout=1e-4)
    assert result.verdict == "undecided"
    assert "time limit" in result.details.reason


def test_contradictory_assumptions_are_bad_input():
    with pytest.raises(InputError, match="contradict"):
        check("x = 2*x", assume=["x > 1", "x < 0"])


@needs_tex
def test_the_latex_compiles(tmp_path):
    results = [
        check("sum(rho^n, n=1..oo) = 1/(1 - rho)", "0 < rho < 1", let="rho = lambda_1/mu"),
        check("floor(x/2) + ceiling(x/2) = x"),
        check("f_1(x) = x^2"),
    ]
    body = "\n\n".join(result.to_latex() for result in results)
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}"
    (tmp_path / "a.tex").write_text(rf"{preamble}\begin{{document}}{body}\end{{document}}")
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout[-800:]
    assert r"\textbf{refuted}" in body
