"""Satisfiability of sign facts, by z3. Atoms are unknowns, bound only by the facts given."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import lru_cache
from typing import Any

import sympy as sp

from symqueue.checking.provers.forms.facts import (
    Every,
    Fact,
    Formula,
    atoms_of,
    leaves,
    with_defining_atoms,
)
from symqueue.checking.provers.forms.ratios import Ratio
from symqueue.checking.provers.forms.ring import Atom
from symqueue.checking.provers.forms.sign import Sign

# In z3's own units of work, so that a busy machine gives the same answers.
QUICK, THOROUGH = 30_000, 400_000
MOST_TERMS = 600
MOST_DEGREE = 120
# z3 does not count all of its arithmetic on algebraic numbers, so time is the last resort.
_MILLISECONDS_PER_UNIT = 0.005
_LEAST_MILLISECONDS = 400
_OPERATORS = {
    Sign.NEGATIVE: "<",
    Sign.NONPOSITIVE: "<=",
    Sign.ZERO: "=",
    Sign.NONZERO: "distinct",
    Sign.NONNEGATIVE: ">=",
    Sign.POSITIVE: ">",
}


def impossible(formulas: list[Formula], work: int = QUICK) -> bool:
    """Whether the formulas are shown to have no common solution."""
    answer, _ = _solve(_script(formulas, integers=False), work)
    if answer != "unsat" and _needs_integers(formulas):
        answer, _ = _solve(_script(formulas, integers=True), work // 4)
    return answer == "unsat"


def solution(formulas: list[Formula], work: int = QUICK) -> dict[Atom, sp.Expr] | None:
    """Values of the atoms that satisfy the formulas, irrational ones to 40 digits."""
    answer, values = _solve(_script(formulas, integers=True), work, with_model=True)
    names = {atom: f"x{atom.index}" for atom in atoms_of(Every(tuple(formulas)))}
    found = {atom: sp.Rational(values[name]) for atom, name in names.items() if name in values}
    return found if answer == "sat" else None


def _needs_integers(formulas: list[Formula]) -> bool:
    values = (fact.value for fact in leaves(Every(tuple(formulas))))
    return any(value.atoms and all(atom.integer for atom in value.atoms) for value in values)


@lru_cache(maxsize=2048)
def _solve(script: str, work: int, with_model: bool = False) -> tuple[str, dict[str, Fraction]]:
    import z3

    with _uninterrupted(), suppress(z3.Z3Exception):
        return _ask(z3, script, work, with_model)
    return "unknown", {}


def _ask(z3: Any, script: str, work: int, with_model: bool) -> tuple[str, dict[str, Fraction]]:
    solver = z3.SimpleSolver() if " Int)" in script else z3.Tactic("qfnra-nlsat").solver()
    solver.set(rlimit=work, timeout=int(work * _MILLISECONDS_PER_UNIT) + _LEAST_MILLISECONDS)
    solver.from_string(script)
    answer, values = str(solver.check()), {}
    if with_model and answer == "sat":
        model = solver.model()
        for name in (name for name in model.decls() if name.name().startswith("x")):
            value = model[name]
            exact = value.approx(40) if z3.is_algebraic_value(value) else value
            values[name.name()] = Fraction(exact.as_string())
    return answer, values


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """z3's bindings turn an effort's interruption into noise. Its timer rings again afterwards."""
    if not hasattr(signal, "SIGPROF") or threading.current_thread() != threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGPROF, lambda *_: None)
    try:
        yield
    finally:
        signal.signal(signal.SIGPROF, handler)


def _script(formulas: list[Formula], *, integers: bool) -> str:
    lines = []
    atoms = sorted(
        with_defining_atoms(atoms_of(Every(tuple(formulas)))), key=lambda atom: atom.index
    )
    for atom in atoms:
        name = f"x{atom.index}"
        if integers and atom.integer:
            lines.append(
                f"(declare-const {name} Int) (define-fun v{name} () Real (to_real {name}))"
            )
        else:
            lines.append(f"(declare-const {name} Real) (define-fun v{name} () Real {name})")
        if atom.sign in _OPERATORS:
            lines.append(f"(assert ({_OPERATORS[atom.sign]} v{name} 0.0))")
    lines += [f"(assert {_formula(formula)})" for formula in formulas]
    lines += [f"(assert {_relation(atom)})" for atom in atoms if atom.power]
    return "\n".join(lines)


def _relation(atom: Atom) -> str:
    """The atom's defining equation, which as a ratio would reduce to nothing."""
    assert atom.power is not None
    degree, value = atom.power
    if atom.sign is None or not value.is_real or degree > MOST_DEGREE or value.size > MOST_TERMS:
        return "true"
    power = f" vx{atom.index}" * degree
    return f"(= (* {_polynomial(value.denominator)}{power}) {_polynomial(value)})"


def _formula(formula: Formula) -> str:
    if isinstance(formula, Fact):
        return _fact(formula)
    opening = "and true" if isinstance(formula, Every) else "or false"
    return f"({opening} {' '.join(map(_formula, formula.parts))})"


def _fact(fact: Fact) -> str:
    """A fact that cannot be stated is left out, which can only lose a proof."""
    value = fact.value
    large = value.size > MOST_TERMS or max(p.total_degree() for p in value.parts) > MOST_DEGREE
    if fact.sign not in _OPERATORS or large or not value.is_real:
        return "true"
    top, operator = _polynomial(value), _OPERATORS[fact.sign]
    if value.is_polynomial:
        return f"({operator} {top} 0.0)"
    bottom = _polynomial(value.denominator)
    # Rewriting x^(n-1) as x^n/x can put a zero below the line where the value is defined.
    pole = "false" if value.is_rational_function else f"(= {bottom} 0.0)"
    return (
        f"(or {pole} (and (> {bottom} 0.0) ({operator} {top} 0.0))"
        f" (and (< {bottom} 0.0) ({operator} 0.0 {top})))"
    )


def _polynomial(value: Ratio) -> str:
    terms = []
    for coefficient, powers in value.terms():
        number = f"(/ {abs(coefficient.numerator)}.0 {coefficient.denominator}.0)"
        factors = "".join(f" vx{atom.index}" * power for atom, power in powers)
        terms.append(f"(* {number if coefficient > 0 else f'(- {number})'} 1.0{factors})")
    return f"(+ 0.0 0.0 {' '.join(terms)})"
