"""`derive` as its users meet it: from Python, on the command line, and in the files it writes."""

import json
import runpy
import subprocess
from fractions import Fraction

import pytest
import sympy as sp
from support.tools import needs_tex, symqueue

from symqueue import InputError, derive
from symqueue.models.laws import Exponential, FromCdf, FromTransform


def test_the_expression_is_plain_sympy_in_the_queues_symbols():
    lam, mu = sp.symbols("lambda mu", positive=True)
    result = derive("M/M/1", "wait.mean")
    assert sp.cancel(result.expression - lam / (mu * (mu - lam))) == 0
    assert (result.value, result.verdict) == (None, "proved")
    assert "stable if  rho < 1" in str(result)
    assert r"\mathbb{E}[W]" in result._repr_latex_()


def test_laws_given_by_their_cdf_or_transform():
    service = FromCdf(lambda t: t**2, high=1)
    assert derive((Exponential(1), service, 1), "wait.mean").value == "0.75"
    erlang = FromTransform(lambda s: 9 / (3 + s) ** 2)
    given, named = (
        derive(("E2", law, 1), "wait.tail(1)", at="lambda=1") for law in (erlang, "Erlang(2,3)")
    )
    assert (given.value, given.verdict) == (named.value, "supported")


def test_json_from_the_command_line():
    arguments = ["M/M/2/5", "blocking", "wait.tail(t)", "--at", "lambda=3", "--at", "mu=2"]
    done = symqueue("derive", *arguments, "--digits", 40, "--json")
    blocking, tail = json.loads(done.stdout)
    assert done.returncode == 0
    assert abs(Fraction(blocking["value"]) - Fraction(243, 2855)) < Fraction(1, 10**41)
    assert (tail["quantity"], tail["value"], tail["assumptions"]) == (
        "wait.tail(t)",
        None,
        ["t >= 0"],
    )


def test_an_exact_value_of_thousands_of_digits_prints_in_every_format():
    result = derive("M/M/1", "wait.variance", at="rho=1e-10", customer=200)
    assert result.value == "2.0000000003e-10"
    assert len(str(result)) < 1000
    assert r"2.0000000003 \times 10^{-10}" in result.to_latex()
    assert result.to_json()[0]["value"] == result.value


def test_a_chance_that_is_left_after_cancellation_is_not_printed_as_zero():
    result = derive("E3/M/inf", "number.pmf(0)", at="rho=70", digits=5)
    assert 1e-42 < float(result.value) < 1e-39
    assert result.verdict == "supported"


def test_a_time_limit_leaves_the_answer_undecided():
    result = derive("E3/E150/1", "wait.tail(1)", at="rho=1/2", timeout=0.01)
    assert result.verdict == "undecided"
    assert "time limit" in str(result)
    assert result.to_json()[0]["expression"] is None


@needs_tex
def test_the_latex_compiles(tmp_path):
    results = [
        derive("M/M/1/K", "number.mean", "number.transform(1/2)", steps=True),
        derive("Erlang(3,2)/Erlang(3,3)/1", "wait.tail(t)", "sojourn.moment(2)", steps=True),
        derive("G/M/1", "queue_length.pmf(k)", steps=True),
        derive("M/D/inf", "busy_period.eta", "arrivals(t).variance", steps=True),
        derive("M/M/1", "wait.moment(2)", customer="n", steps=True),
    ]
    body = "\n\n".join(result.to_latex() for result in results)
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}"
    (tmp_path / "answers.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}")
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "answers.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout[-600:]


def test_the_python_module_stands_alone(tmp_path):
    source = derive("M/D/1", "wait.mean").to_python()
    (tmp_path / "queue_code.py").write_text(source, encoding="utf-8")
    wait_mean = runpy.run_path(str(tmp_path / "queue_code.py"))["wait_mean"]
    assert wait_mean(lam=1, mu=2) == pytest.approx(0.25)
    with pytest.raises(ValueError, match="< 1"):
        wait_mean(lam=3, mu=2)


def test_code_for_a_tail_with_complex_decay_rates(tmp_path):
    queue = "Erlang(2,1)/Erlang(3,2)/1"
    (tmp_path / "tail.py").write_text(derive(queue, "wait.tail(t)").to_python(), encoding="utf-8")
    found = runpy.run_path(str(tmp_path / "tail.py"))["wait_tail"](2.5)
    assert found == pytest.approx(float(derive(queue, "wait.tail(2.5)").value), rel=1e-13)


def test_a_plot_has_labels_and_leaves_out_unstable_loads(tmp_path):
    derive("M/D/1", "wait.mean", plot="rho=0..1", out=tmp_path / "wait.svg")
    picture = (tmp_path / "wait.svg").read_text(encoding="utf-8")
    assert all(f">{label}<" in picture for label in ("load rho", "wait.mean", "M/D/1, mu = 1"))


def test_a_plot_against_the_customer(tmp_path):
    queue = "Discrete([1/3,2/3],[1,3])/Deterministic(2)/1"
    result = derive(queue, "wait.mean", plot="customer=1..2", out=tmp_path / "wait.png")
    assert (tmp_path / "wait.png").read_bytes().startswith(b"\x89PNG")
    assert result.expression == sp.Rational(1, 3)


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"at": "lamda=1"}, "Did you mean lambda"),
        ({"digits": 0}, "digits"),
        ({"customer": 0}, "customer must be a whole number"),
        ({"customer": 2, "cycle": 1}, "together"),
        ({"cycle": -1}, "cycle must be positive"),
        ({"plot": "rho=0..1"}, "go together"),
        ({"plot": "rho=0..1", "out": "a.gif"}, r"\.svg, \.png or \.pdf"),
        ({"plot": "rho=1..0", "out": "a.svg"}, "larger"),
        ({"plot": "rho=2..3", "out": "a.svg"}, "unstable"),
        ({"plot": "mu=2..3", "out": "a.svg"}, "value for lambda"),
    ],
)
def test_bad_options(options, says):
    with pytest.raises(InputError, match=says):
        derive("M/M/1", "wait.mean", **options)
