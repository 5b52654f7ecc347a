"""Every function in generated/python against mpmath, over its stated domain."""

import runpy
from functools import cache
from importlib import import_module

import pytest
import sympy as sp
from support.numeric_code import misses, random_points
from support.tools import ROOT

from symqueue.numerics.planning import in_alphabetical_order
from symqueue.statements.papers import Formula

PAPERS = sorted(path.parent.name for path in (ROOT / "derivations").glob("*/__init__.py"))
EXPORTS = [
    (paper, export.code)
    for paper in PAPERS
    for export in import_module(f"symqueue.derivations.{paper}").paper.derivation().exports
]
FORMULAS = [
    pytest.param(paper, code, id=f"{paper}.{code.name}")
    for paper, code in EXPORTS
    if isinstance(code, Formula)
]


@cache
def module(paper):
    return runpy.run_path(str(ROOT / "generated" / "python" / f"{paper}.py"))


def check(paper, formula, count):
    arguments = formula.arguments or in_alphabetical_order(formula.expression)
    sums = len(formula.expression.atoms(sp.Sum))
    points = random_points(formula, arguments, max(count // 5**sums, 3))
    assert misses(module(paper)[formula.name], formula.expression, points) == []


@pytest.mark.parametrize(("paper", "formula"), FORMULAS)
def test_meets_the_target(paper, formula):
    check(paper, formula, 60)


@pytest.mark.exhaustive
@pytest.mark.parametrize(("paper", "formula"), FORMULAS)
def test_meets_the_target_at_many_points(paper, formula):
    check(paper, formula, 1500)


@pytest.mark.parametrize(("paper", "code"), EXPORTS, ids=[code.name for _, code in EXPORTS])
def test_states_a_measured_error_and_no_shortfall(paper, code):
    text = " ".join(module(paper)[code.name].__doc__.split())
    assert "Worst relative error measured" in text
    assert "NOT MET" not in text
