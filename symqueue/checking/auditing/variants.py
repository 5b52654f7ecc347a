"""Further senses of a reading: rounded, up to little-o, or given a relation between letters."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import sympy as sp
from sympy.core.function import AppliedUndef

from symqueue.checking.auditing.trials import Trial
from symqueue.checking.effort import attempt
from symqueue.errors import InputError
from symqueue.reading.documents.steps import Equation
from symqueue.reading.formulas import nodes, read_expression
from symqueue.reading.formulas.links import written_decimal
from symqueue.statements.claims import Comparison, Rounding
from symqueue.statements.expressions import Named, substitute, unfold

# What these letters mean in this field when nobody says.
_CUSTOMS = {
    "rho": ["lambda/mu", *(f"lambda/({servers}*mu)" for servers in "csmkn")],
    "a": ["lambda/mu", "c*rho"],
    "I": ["1"],
}
_CHANCE = re.compile(r"[pqr]|(?:[pqr]|pi|alpha)_.*")
_MOST_CHANCES = 4
_SECONDS_TO_SOLVE = 0.3


def senses(trial: Trial) -> Iterator[Trial]:
    """The trial itself, then what else its equals sign may mean."""
    claim, link = trial.claim, trial.reading.link
    yield trial
    if not isinstance(claim, Comparison) or claim.relation != "=":
        return
    for exact, printed in ((claim.left, link.right), (claim.right, link.left)):
        decimal = written_decimal(printed)
        if decimal and not decimal.lstrip("-").isdecimal() and not exact.free_symbols:
            yield replace(trial, claim=Rounding(exact, decimal, claim.assumptions))
    if limit := _up_to_little_o(trial):
        yield replace(trial, claim=limit)


def remainders(trial: Trial) -> set[sp.Expr]:
    return {call for call in trial.reading.unknowns if call.name in ("o", "O", "Ocal")}


def _up_to_little_o(trial: Trial) -> Comparison | None:
    """`a = b + o(h)` says that (a - b)/h tends to 0."""
    calls, written = remainders(trial), trial.reading.claim
    if len(calls) != 1 or calls != trial.reading.unknowns:
        return None
    (call,) = calls
    order = call.args[0]
    if call.name != "o" or not (order.as_base_exp()[0].is_Symbol and len(order.free_symbols) == 1):
        return None
    variable, exponent = order.as_base_exp()
    if not (exponent.is_Rational and exponent > 0) or variable.name in "nN":
        return None
    gap = substitute(nodes.subtract(written.left, written.right), {call: sp.S.Zero})
    limit = sp.Limit(nodes.divide(gap, order), variable, 0, "+")
    others = tuple(c for c in written.assumptions if variable not in c.free_symbols)
    return Comparison(limit, "=", sp.S.Zero, others)


def related(trial: Trial) -> Iterator[Trial]:
    """The trial with one letter eliminated, by an equation nearby or by custom."""
    if not isinstance(trial.claim, Comparison):
        return
    step, symbols = trial.reading.step, {symbol.name: symbol for symbol in trial.symbols}
    for equation in step.context.equations:
        for name, solution in attempt(_solutions, trial, equation, seconds=_SECONDS_TO_SOLVE) or []:
            yield replace(_eliminated(trial, name, solution), equations=(equation.place,))
    for name, meaning in _customs(trial.symbols):
        nearby = step.context.definitions.get(name, ())
        if not any(not g.is_value and g.place.section == step.place.section for g in nearby):
            custom = sp.Eq(symbols[name], meaning, evaluate=False)
            yield replace(_eliminated(trial, name, meaning), custom=(custom,))


def _customs(symbols: list[sp.Symbol]) -> Iterator[tuple[str, sp.Expr]]:
    """The usual meanings of letters, and that chances such as p and q add up to 1."""
    names = {symbol.name for symbol in symbols}
    for name in sorted(names & _CUSTOMS.keys()):
        for meaning in map(read_expression, _CUSTOMS[name]):
            if {atom.name for atom in meaning.free_symbols} <= names:
                yield name, meaning
    chances = [symbol for symbol in symbols if _CHANCE.fullmatch(symbol.name)][:_MOST_CHANCES]
    for size in range(2, len(chances) + 1):
        for *others, last in combinations(chances, size):
            yield last.name, nodes.add([sp.S.One, *map(nodes.negate, others)])


def _eliminated(trial: Trial, name: str, meaning: sp.Expr) -> Trial:
    claim = trial.claim
    assert isinstance(claim, Comparison)
    meaning = nodes.as_integers(meaning, [s.name for s in trial.symbols if s.is_integer])
    values = {s: Named(name, meaning) for s in trial.symbols if s.name == name}
    return replace(trial, claim=claim.mapped(lambda tree: substitute(tree, values)))


def difference_of(trial: Trial, equation: Equation) -> sp.Expr | None:
    """Left minus right, if the equation is explicit and speaks only of the trial's letters."""
    try:
        gap = unfold(nodes.subtract(*map(trial.reading.read, (equation.left, equation.right))))
    except InputError:
        return None
    within = {atom.name for atom in gap.free_symbols} <= {symbol.name for symbol in trial.symbols}
    return gap if within and gap.free_symbols and not gap.has(AppliedUndef) else None


def _solutions(trial: Trial, equation: Equation) -> list[tuple[str, sp.Expr]]:
    gap = difference_of(trial, equation)
    if gap is None or gap.has(sp.Sum, sp.Product, sp.Integral, sp.Limit, sp.Derivative, sp.Subs):
        return []
    gap = gap.doit()
    for symbol in sorted(gap.free_symbols, key=sp.default_sort_key, reverse=True):
        polynomial = gap.as_numer_denom()[0].as_poly(symbol)
        if polynomial is not None and 1 <= polynomial.degree() <= 3:
            roots = sp.roots(polynomial, cubics=False)
            # Much that is false holds at 0 or 1.
            return [(symbol.name, root) for root in roots if root not in (-1, 0, 1)]
    return []
