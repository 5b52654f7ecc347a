"""The order in which the methods of calculus are tried on a claim."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import sympy as sp

from symqueue.checking.provers.calculus.cases import Case, by_remainder, cases
from symqueue.checking.provers.calculus.closing import OPERATIONS, close, evaluated
from symqueue.checking.provers.calculus.definitions import with_series
from symqueue.checking.provers.calculus.divergence import infinite_value, is_finite
from symqueue.checking.provers.calculus.forward_transforms import same_transform
from symqueue.checking.provers.calculus.hints import rewritten
from symqueue.checking.provers.calculus.intervals import same_integrals
from symqueue.checking.provers.calculus.kinks import resolved, switches
from symqueue.checking.provers.calculus.recurrences import by_induction, by_the_other_side
from symqueue.checking.provers.calculus.setting import (
    NOT_FINITE,
    Declined,
    Setting,
    infinite,
    nonnegative,
    nonzero,
    positive,
)
from symqueue.checking.provers.calculus.special_functions import same_everywhere, standardised
from symqueue.checking.provers.calculus.termwise import (
    cancels_termwise,
    positive_termwise,
    same_line_integral,
    same_nest,
)
from symqueue.statements.claims import Comparison
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import unfold
from symqueue.statements.hints import Via

Method = Callable[[sp.Expr, sp.Expr, Setting], bool]
_MOST_SPLITS = 4


class _Unequal(Exception):
    """Both sides have closed forms, and these were not shown equal. More effort will not help."""


def steps_of_proof(claim: Comparison, setting: Setting) -> list[str] | None:
    left, right = evaluated(claim.left), evaluated(claim.right)
    case = Case(replace(claim, left=left, right=right), setting.domain)
    try:
        steps = _by_cases(case, _MOST_SPLITS, thorough=False)
        return _by_cases(case, 1, thorough=True) if steps is None else steps
    except _Unequal:
        return None


def _by_cases(case: Case, splits: int, *, thorough: bool) -> list[str] | None:
    setting = Setting(case.domain, thorough=thorough)
    if setting.tried(_directly, case.claim):
        return setting.steps
    if not splits:
        return None
    if parts := by_remainder(case):
        steps = ["each remainder apart"]
    elif setting.wanted:
        parts = list(cases(case, setting.wanted[0]))
        steps = ["exceptional values apart"]
    else:
        return None
    for part in parts:
        found = _by_cases(part, splits - 1, thorough=thorough)
        if found is None:
            return None
        steps += found
    return steps


def _directly(claim: Comparison, setting: Setting) -> bool:
    left, right = claim.left, claim.right
    for hint in claim.by:
        if isinstance(hint, Via):
            line = evaluated(unfold(hint.line))
            steps = steps_of_proof(Comparison(left, "=", line, by=hint.by), setting)
            if steps is None:
                raise Declined
            left = line
            setting.steps.extend(steps)
        else:
            left = evaluated(rewritten(hint, left, right, setting))
            setting.note(hint.describe())
    if infinite(left, right):
        return _with_infinity(left, claim.relation, right, setting)
    if claim.relation == "=":
        return _equal(left, right, setting)
    return _ordered(left, claim.relation, right, setting)


def _finite_form(side: sp.Expr, setting: Setting) -> sp.Expr:
    value = resolved(close(side, setting), setting)
    if value.xreplace(dict.fromkeys(value.atoms(*OPERATIONS), sp.Dummy())).has(*NOT_FINITE):
        raise Declined
    return value


def _equal(left: sp.Expr, right: sp.Expr, setting: Setting) -> bool:
    if _by_any([same_nest, same_line_integral, same_transform], left, right, setting):
        return True
    first, second = _finite_form(left, setting), _finite_form(right, setting)
    if same_everywhere(first, second, setting):
        return True
    for switch in switches(first - second):
        known = switch.free_symbols <= set(setting.domain.symbols)
        if known and not setting.holds(nonnegative(switch)):
            setting.wish(nonnegative(switch))
    if not setting.wanted and not (first - second).has(*OPERATIONS):
        raise _Unequal
    if setting.wanted and not setting.thorough:
        return False
    methods = [same_nest, cancels_termwise, same_integrals, by_the_other_side]
    if _by_any(methods, first, second, setting):
        return True
    # A closed form for some of the sums may hide that all of them match term by term.
    others = [(left, right), (with_series(first, setting), with_series(second, setting))]
    if any(setting.tried(cancels_termwise, *pair) for pair in others if pair != (first, second)):
        return True
    return setting.thorough and bool(setting.tried(by_induction, first - second, _identity))


def _by_any(methods: Sequence[Method], left: sp.Expr, right: sp.Expr, setting: Setting) -> bool:
    return any(setting.tried(method, left, right) for method in methods)


def _identity(left: sp.Expr, right: sp.Expr, domain: Domain) -> bool:
    case = Case(Comparison(evaluated(left), "=", evaluated(right)), domain)
    try:
        return _by_cases(case, 2, thorough=False) is not None
    except _Unequal:
        return False


def _ordered(left: sp.Expr, relation: str, right: sp.Expr, setting: Setting) -> bool:
    larger, smaller = (left, right) if ">" in relation else (right, left)
    difference = _finite_form(larger, setting) - _finite_form(smaller, setting)
    sign = nonzero if relation == "!=" else (nonnegative if "=" in relation else positive)
    if not difference.has(*OPERATIONS):
        forms = dict.fromkeys((difference, standardised(difference, setting)))
        if any(setting.holds(sign(form)) for form in forms):
            return True
    forms = dict.fromkeys((difference, larger - smaller))
    return any(setting.tried(positive_termwise, form, sign is not nonnegative) for form in forms)


def _with_infinity(left: sp.Expr, relation: str, right: sp.Expr, setting: Setting) -> bool:
    if relation == "=":
        return infinite_value(left, setting) == infinite_value(right, setting)
    larger, smaller = (left, right) if ">" in relation else (right, left)
    if relation == "!=" or (larger != sp.oo and smaller != -sp.oo):
        return False
    return is_finite(smaller if larger == sp.oo else larger, setting)
