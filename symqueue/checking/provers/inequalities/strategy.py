"""The order in which methods are tried on an inequality, within a bound on the work."""

from contextlib import suppress

import sympy as sp

from symqueue.checking.provers.forms import solver
from symqueue.checking.provers.forms.cases import in_every_case, is_contradictory
from symqueue.checking.provers.forms.facts import Every, Fact, atoms_of, connected
from symqueue.checking.provers.forms.field import Field
from symqueue.checking.provers.forms.ranges import RANGED
from symqueue.checking.provers.forms.ring import ALGEBRAIC, Declined
from symqueue.checking.provers.forms.sign import Sign
from symqueue.checking.provers.inequalities.goals import Goal, joined, weightiest
from symqueue.checking.provers.inequalities.induction import by_descent, by_induction
from symqueue.checking.provers.inequalities.intervals import (
    by_cutting,
    by_leading_sign,
    by_subdivision,
)
from symqueue.checking.provers.inequalities.monotone import by_monotonicity
from symqueue.checking.provers.inequalities.rewriting import (
    by_coefficients,
    by_logarithms,
    by_substitution,
    by_terms,
)
from symqueue.checking.provers.inequalities.tangents import analytic_facts
from symqueue.checking.provers.normal_form import is_zero
from symqueue.statements.domain import Domain
from symqueue.statements.verdicts import Proof

# In the units of a ring's work: under a second of processor time.
MOST_WORK = 25_000
_WORK_OF_A_GOAL = 60
_WORK_OF_THE_SOLVER = 250
# The share of the work still allowed that one method may use, so that the next gets a turn.
_SHARE = 0.7
_MOST_TERMS_FOR_BOUNDS = 40


def prove_sign(expression: sp.Expr, sign: Sign, domain: Domain) -> Proof | None:
    """A proof that the expression has such a sign wherever in the domain it is defined."""
    for turn in (1, -1):
        if Sign.of(turn) in sign:
            oriented = sp.Mul(turn, expression, evaluate=False)
            if proof := _Search().prove(oriented, domain, Sign.ZERO not in sign, ()):
                return proof
    return None


class _Search:
    def __init__(self) -> None:
        self._allowed = MOST_WORK
        self._fields: list[Field] = []
        self._proved: dict[tuple[sp.Expr, frozenset[sp.Basic], bool], Proof] = {}

    def prove(
        self, expression: sp.Expr, domain: Domain, strict: bool, used: tuple[str, ...]
    ) -> Proof | None:
        proofs: list[Proof] = []

        def test(field: Field) -> bool:
            if self._left() <= 0:
                return False
            self._allowed -= _WORK_OF_A_GOAL
            self._fields.append(field)
            proof = self._settle(Goal(field, field(expression), strict, self.prove, used))
            proofs.extend([proof] if proof else [])
            return proof is not None

        count = in_every_case(test, domain, expression)
        if not count or len(proofs) == 1 == count:
            return proofs[0] if count else None
        method = weightiest(proofs)
        return joined(method, f"each of {count} cases is taken in turn", *proofs)

    def _left(self) -> int:
        return self._allowed - sum(field.work for field in self._fields)

    def _settle(self, goal: Goal) -> Proof | None:
        field, value = goal.field, goal.value
        if value.constant is not None or (not value.symbols and is_zero(field, value)):
            if Sign.of(value.constant or 0) in goal.sign or is_contradictory(field):
                return Proof("exact arithmetic")
            return None
        if not value.is_real:
            return None
        if field.sign(value, solve=False) in goal.sign:
            if not value.symbols:
                return Proof("interval arithmetic", (f"{goal}, by ball arithmetic",))
            return Proof("signs of factors", (f"{goal}, by the signs of its factors and terms",))
        if goal.seen(value) not in goal.sign:
            return None
        goal = self._without_signed_factors(goal)
        # A function of one variable comes up again under many sets of irrelevant conditions.
        key = (goal.value.expression, _bearing_on(goal), goal.strict)
        if key not in self._proved and (proof := self._by_methods(goal)):
            self._proved[key] = proof
        proof = self._proved.get(key)
        if proof is None or goal.used:
            return proof
        return joined(proof.method, f"it is enough that {goal}", proof)

    def _by_methods(self, goal: Goal) -> Proof | None:
        self._allowed -= _WORK_OF_THE_SOLVER
        if proof := _by_solver(goal):
            return proof
        if any(atom.kind is sp.Abs for atom in goal.value.atoms):
            return None
        ranged = any(isinstance(atom.expression, RANGED) for atom in goal.value.atoms)
        for method in _METHODS_FOR_RANGES if ranged else _METHODS:
            if self._left() <= 0:
                break
            kept = int(self._left() * (1 - _SHARE)) if not goal.used else 0
            self._allowed -= kept
            try:
                with suppress(Declined):
                    if proof := method(goal):
                        return proof
            finally:
                self._allowed += kept
        return None

    def _without_signed_factors(self, goal: Goal) -> Goal:
        number, factors = goal.value.factors()
        core = goal.field.number(1 if number > 0 else -1)
        for factor, order in factors:
            sign = goal.field.sign(factor, solve=len(factors) > 1 and factor.is_rational_function)
            if order < 0 and goal.value.is_rational_function:
                sign &= Sign.NONZERO
            sign **= order
            if sign.direction and not (goal.strict and Sign.ZERO in sign):
                core *= sign.direction
            else:
                core *= factor ** (2 - order % 2)
        return goal.about(core)


def _bearing_on(goal: Goal) -> frozenset[sp.Basic]:
    """The conditions that are linked to the goal's symbols."""
    symbols: set[sp.Symbol] = set()
    linked = goal.value.symbols
    while linked != symbols:
        symbols = linked
        conditions = [c for c in goal.field.domain.conditions if c.free_symbols & symbols]
        linked = symbols.union(*(condition.free_symbols for condition in conditions))
    return frozenset(c for c in goal.field.domain.conditions if c.free_symbols <= symbols)


def _by_factors(goal: Goal) -> Proof | None:
    """Show the sign of each factor by itself, where the samples say that each has one."""
    number, factors = goal.value.factors()
    turns = [goal.seen(factor).direction for factor, _ in factors]
    sign = Sign.of(number)
    for turn, (_, order) in zip(turns, factors, strict=True):
        sign *= Sign.of(turn**order)
    if len(factors) < 2 or sign is not Sign.POSITIVE:
        return None
    parts = []
    for turn, (factor, _) in zip(turns, factors, strict=True):
        part = goal.reduce("factors", (factor * turn).expression, goal.field.domain, goal.strict)
        if part is None:
            return None
        parts.append(part)
    return joined(weightiest(parts), "each factor has a fixed sign", *parts)


def _by_solver(goal: Goal) -> Proof | None:
    failure = Fact(goal.value, ~goal.sign)
    atoms = set(goal.value.atoms)
    algebraic = all(atom.kind in ALGEBRAIC or not atom.symbols for atom in atoms)
    if not algebraic and goal.value.size > _MOST_TERMS_FOR_BOUNDS:
        return None
    bounds = [] if algebraic else analytic_facts(goal.field, atoms)
    facts = connected(atoms | atoms_of(Every(tuple(bounds))), goal.field.positivity.conditions)
    work = solver.THOROUGH if algebraic else solver.QUICK
    if not solver.impossible([failure, *facts, *bounds], work):
        return None
    if algebraic:
        return Proof("real algebra", (f"{goal}, by z3",))
    return Proof("series bounds", (f"{goal}, by z3 from tangent and Taylor bounds",))


_METHODS = (
    _by_factors,
    by_subdivision,
    by_substitution,
    by_coefficients,
    by_logarithms,
    by_leading_sign,
    by_monotonicity,
    by_induction,
    by_descent,
    by_cutting,
)
_METHODS_FOR_RANGES = (_by_factors, by_terms, by_logarithms, by_induction)
