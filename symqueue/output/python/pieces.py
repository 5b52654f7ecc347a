"""Write a function, run what was written to measure it, and put the result in its docstring."""

import builtins
import re

from symqueue.errors import InputError, did_you_mean
from symqueue.numerics.lowering import is_reserved
from symqueue.numerics.measurement import Accuracy, measure
from symqueue.numerics.planning import Plan, plan_for
from symqueue.numerics.solvers import measure_wait
from symqueue.output.python.descriptions import describe_formula, describe_solver
from symqueue.output.python.docstrings import docstring
from symqueue.output.python.functions import function_text, tail_definitions
from symqueue.output.python.modules import Piece, is_library_name, load, module_text
from symqueue.output.templating import render
from symqueue.statements.papers import Formula, Solver

LONGEST_NAME = 60
_SOLVERS = {"hyperexponential_wait": measure_wait}


def formula_piece(formula: Formula) -> tuple[Piece, Plan, Accuracy]:
    _check_name(formula.name)
    plan = plan_for(formula)
    constants = tail_definitions(plan)
    draft = module_text("", [Piece(function_text(plan, ["Draft."]), constants)])
    accuracy = measure(load(draft, formula.name), plan.region, plan.regimes)
    return Piece(function_text(plan, describe_formula(plan, accuracy)), constants), plan, accuracy


def solver_piece(solver: Solver) -> Piece:
    _check_name(solver.name)
    if solver.kind not in _SOLVERS:
        raise InputError(
            f"there is no solver {solver.kind!r}.{did_you_mean(solver.kind, _SOLVERS)}"
        )

    def piece(about: list[str]) -> Piece:
        return Piece(
            render(f"{solver.kind}.py.jinja", name=solver.name, docstring=docstring(about))
        )

    accuracy = _SOLVERS[solver.kind](load(module_text("", [piece(["Draft."])]), solver.name))
    return piece(describe_solver(solver, accuracy))


def _check_name(name: str) -> None:
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name):
        raise InputError(
            f"the name {name!r:.60} is not a Python identifier: use a letter, then letters, digits"
            " and underscores"
        )
    if len(name) > LONGEST_NAME:
        raise InputError(f"a function's name has at most {LONGEST_NAME} characters")
    if is_reserved(name) or is_library_name(name) or hasattr(builtins, name):
        raise InputError(f"the name {name} is taken by Python or by the generated module")
