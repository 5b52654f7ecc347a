"""What a generated module promises beyond accuracy, and how the command behaves."""

import ast
import math
import os
import subprocess
import sys

import numpy as np
import pytest
import sympy as sp
from support.numeric_code import generate, generate_from
from support.tools import ROOT, symqueue

from symqueue import InputError, codegen
from symqueue.numerics.measurement import measure
from symqueue.output.python.descriptions import shortfall
from symqueue.statements.papers import Formula


@pytest.fixture(scope="module")
def wait():
    return generate("rho/(mu*(1 - rho))", ["0 < lambda < mu"], ["rho = lambda/mu"])


def test_scalars_give_a_scalar_and_arrays_broadcast(wait):
    assert type(wait.function(1, 2)) is float
    assert wait.function(mu=2, lam=1) == 0.5
    assert wait.function([[1], [2]], [3, 4]) == pytest.approx(
        np.array([[1 / 6, 1 / 12], [2 / 3, 1 / 4]])
    )
    assert wait.function(np.empty((0, 3)), 1).shape == (0, 3)


def test_arrays_longer_than_a_block_are_routed_between_regimes():
    x = np.tile([1e-9, 5.0], 20_000)
    expected = np.tile([0.5 + 1e-9 / 6, (math.exp(5) - 6) / 25], 20_000)
    assert generate("(exp(x) - 1 - x)/x^2", ["x > 0"]).function(x) == pytest.approx(
        expected, rel=1e-14
    )


@pytest.mark.parametrize("arguments", [(2, 1), (-1, 1), ([1, 3], 2), (math.nan, 1), (1j, 2)])
def test_refuses_arguments_outside_the_domain(wait, arguments):
    with pytest.raises(ValueError, match=r"domain|real"):
        wait.function(*arguments)


def test_integers_and_the_signs_that_roots_need_are_part_of_the_domain():
    function = generate("sqrt(x) + n", ["n integer"]).function
    assert function(n=2, x=9) == 5
    for n, x in ((2.5, 9), (2, -9)):
        with pytest.raises(ValueError, match="outside the domain"):
            function(n=n, x=x)


def test_sizes_beyond_those_measured_are_still_right():
    function = generate("(sqrt(x^2 + 1) - x)*x", ["x > 0"]).function
    assert function([1e200, 1e-200, 0.75]) == pytest.approx([0.5, 1e-200, 0.375], rel=1e-15, abs=0)


def test_named_quantities_become_local_variables():
    assert (
        "rho = lam / mu"
        in generate("rho*exp(-rho)", ["lambda > 0", "mu > 0"], ["rho = lambda/mu"]).source
    )


def test_the_docstring_sets_the_error_beside_that_of_the_formula_as_written():
    made = generate("sqrt(x + 1) - sqrt(x)", ["1 <= x <= 1000000"])
    text = " ".join(made.function.__doc__.split())
    assert "measured: at most 1e-15. Typed as written, the formula's is at most 1e-9." in text


def test_measuring_finds_and_places_a_fault():
    made = generate("x + 1", ["1 <= x <= 1000"])
    accuracy = measure(
        lambda x: (x + 1) * (1 + 1e-11 * (x > 100)), made.plan.region, made.plan.regimes
    )
    ((name, low, high),) = accuracy.missed
    assert (name, high) == ("x", 1000) and 100 < low < 120
    assert "NOT MET" in shortfall(accuracy)


def test_a_user_s_text_stays_text():
    attack = '"""\nraise SystemExit  # \\ \x00 \\N \u2028' * 6
    x, keyword = sp.Symbol(attack, positive=True), sp.Symbol("import", positive=True)
    made = generate_from(Formula("f", x + keyword, summary=attack, source=attack))
    assert made.function(1, 2) == 3
    assert "raise SystemExit" in made.function.__doc__


def test_modules_stand_alone_and_are_clean(tmp_path):
    formulas = {
        "erfc(x)*Gamma(x)*cos(x)/(exp(x) - 1 - x)": ["0 < x < 1"],
        r"\sum_{k=0}^n \binom{n}{k} \max(k - x, 0)/2^n": ["n integer", "1 <= n <= 9", "x > 0"],
        "123456789^9*a_1*a_2*a_3*a_4*a_5*a_6*a_7*a_8/7^40": [],
    }
    for place, formula in enumerate(formulas.items()):
        source = generate(*formula).source
        (tmp_path / f"module_{place}.py").write_text(source, encoding="utf-8")
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import | ast.ImportFrom):
                origin = getattr(node, "module", node.names[0].name).split(".")[0]
                assert origin in {"numpy", "scipy", *sys.stdlib_module_names}
    ruff = [sys.executable, "-m", "ruff", "check", "--config", ROOT / "pyproject.toml", tmp_path]
    done = subprocess.run(ruff, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout


def test_the_text_does_not_depend_on_the_processor_or_the_hash_seed():
    formula = ("(exp(-a*t) - exp(-b*t))/(b - a)", ["a > 0", "b > 0", "t > 0"])
    features = np._core._multiarray_umath.__cpu_dispatch__
    other = os.environ | {"NPY_DISABLE_CPU_FEATURES": " ".join(features), "PYTHONHASHSEED": "7"}
    script = (
        f"from support.numeric_code import generate; print(generate(*{formula}).source, end='')"
    )
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=ROOT / "tests",
        env=other,
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout == generate(*formula).source


def test_the_python_function_returns_source_and_a_callable(tmp_path):
    result = codegen("(b - a)/b", "gap", assume=["0 < a < b"], args="b, a", out=tmp_path / "gap.py")
    assert result(4, 1) == 0.75
    assert result.arguments == ("b", "a") and result.accurate
    assert (tmp_path / "gap.py").read_text(encoding="utf-8") == result.source


@pytest.mark.parametrize(
    ("formula", "options", "message"),
    [
        ("x", {"name": "2f"}, "not a Python identifier"),
        ("x", {"name": "lambda"}, "is taken"),
        ("x + rho", {"args": "x,rh"}, "Did you mean rho"),
        ("x + y", {"args": "x"}, "must include y"),
        ("x + y", {"args": "x,x"}, "twice"),
        ("x", {"assume": ["x > 2", "x < 1"]}, "satisf"),
        ("x + y", {"assume": ["x + y = 1"]}, "--let"),
        ("g(x) + 1", {}, "unknown function"),
        ("x + i*y", {}, "not real"),
        ("sqrt(x)", {"assume": ["x < 0"]}, "not real"),
        (r"\sum_{k=1}^{1000000000} x/k", {}, "at most 20,000 terms"),
    ],
)
def test_bad_requests_are_refused(formula, options, message):
    with pytest.raises(InputError, match=message):
        codegen(formula, **{"name": "f", **options})


def test_the_command_prints_a_module():
    done = symqueue("codegen", "1 - exp(-x)", "--name", "cdf", "--assume", "x >= 0")
    assert done.returncode == 0
    assert "np.expm1(-x)" in done.stdout
