"""One domain's atoms, conditions and open cases."""

from collections.abc import Callable
from typing import Any

import sympy as sp

from symqueue.checking.provers.forms import balls, solver
from symqueue.checking.provers.forms.facts import (
    Every,
    Fact,
    Formula,
    Some,
    atoms_of,
    connected,
    tightened,
)
from symqueue.checking.provers.forms.positivity import Positivity
from symqueue.checking.provers.forms.ratios import Number, Ratio
from symqueue.checking.provers.forms.ring import Atom, Declined, Ring
from symqueue.checking.provers.forms.sign import ALLOWED, Sign
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import rebuild

Rule = Callable[["Field", sp.Expr], Ratio]
Shown = Callable[..., sp.Expr] | None
Fork = tuple[sp.Basic, ...]
_RELATIONS = {Sign.NEGATIVE: sp.Lt, Sign.ZERO: sp.Eq, Sign.POSITIVE: sp.Gt}
_RELATIONS |= {Sign.NONPOSITIVE: sp.Le, Sign.NONZERO: sp.Ne, Sign.NONNEGATIVE: sp.Ge}


class Field(Ring):
    """Calling a field on an expression gives its ratio.

    A fork is a list of conditions that cover the domain, in each of which the form would be
    simpler. With `circular`, sines and cosines are written as exponentials: that finds their
    identities and hides their signs. `has_angles` says that it would make a difference.
    """

    def __init__(self, domain: Domain, rule: Rule, *, circular: bool = False) -> None:
        super().__init__()
        self.domain, self.rule, self.circular = domain, rule, circular
        self.has_angles = False
        self.forks: list[Fork] = []
        self.exponentials: list[tuple[Ratio, Ratio]] = []
        self.positivity = Positivity()
        self.sign = self.positivity.sign
        self._ratios: dict[sp.Basic, Ratio] = {}
        for symbol in domain.symbols:
            self(symbol)
        for condition in sorted(domain.conditions, key=_simple_equations_first):
            self._assume(condition)

    def __call__(self, expression: sp.Expr) -> Ratio:
        if expression not in self._ratios:
            self._ratios[expression] = self.rule(self, expression)
        return self._ratios[expression]

    def number(self, value: Number) -> Ratio:
        return Ratio.number(self, value)

    def value(self, atom: Atom) -> Ratio:
        return Ratio.of(self, atom)

    def find(self, kind: Any, *arguments: Ratio) -> Ratio | None:
        for atom in self.atoms:
            alike = atom.kind == kind and len(atom.arguments) == len(arguments)
            if alike and all(map(Ratio.equals, atom.arguments, arguments)):
                return self.value(atom)
        return None

    def create(self, kind: Any, *arguments: Ratio, sign: Sign | None, shown: Shown = None) -> Atom:
        """A new atom. `shown` makes its expression, if the kind is not a SymPy function."""
        written = [argument.expression for argument in arguments]
        expression = shown(*written) if shown else rebuild(kind, written)
        atom = Atom(len(self.atoms), expression, kind, arguments, sign)
        self.add(atom)
        if sign is not None and not expression.free_symbols:
            self._enclose(atom)
        return atom

    def atom(self, kind: Any, *arguments: Ratio, sign: Sign | None, shown: Shown = None) -> Ratio:
        """The atom with these arguments, made if it is new."""
        known = self.find(kind, *arguments)
        return known or self.value(self.create(kind, *arguments, sign=sign, shown=shown))

    def remember(self, expression: sp.Expr, value: Ratio) -> None:
        self._ratios[expression] = value

    def fork(self, value: Ratio, *signs: Sign) -> None:
        """Note that the form depends on which of these signs a real value has."""
        if value.is_real:
            self.forks.append(tuple(condition(value.expression, sign) for sign in signs))

    def formula(self, statement: sp.Basic, holds: bool = True) -> Formula:
        """What follows if the statement holds, or if it fails. Unknown kinds say nothing."""
        if isinstance(statement, sp.Not):
            return self.formula(statement.args[0], not holds)
        if isinstance(statement, sp.And | sp.Or):
            join = Every if isinstance(statement, sp.And) == holds else Some
            return join(tuple(self.formula(part, holds) for part in statement.args))
        if statement in (sp.true, sp.false):
            return Every() if bool(statement) == holds else Some()
        if not isinstance(statement, sp.Rel):
            return Every()
        allowed = ALLOWED[statement.rel_op] if holds else ~ALLOWED[statement.rel_op]
        left, right = statement.args
        for side, other, turn in ((left, right, 1), (right, left, -1)):
            if side in (sp.oo, -sp.oo) and not other.has(sp.oo, -sp.oo):
                return Every() if Sign.of(turn if side is sp.oo else -turn) in allowed else Some()
        try:
            return tightened(Fact(self(left) - self(right), allowed))
        except Declined:
            return Every()

    def excludes(self, formula: Formula, *, solve: bool = True) -> bool:
        """Whether the formula is shown to hold nowhere in the domain."""
        if isinstance(formula, Some):
            return all(self.excludes(part, solve=solve) for part in formula.parts)
        if isinstance(formula, Fact):
            if not self.sign(formula.value, solve=False) & formula.sign:
                return True
        elif any(self.excludes(part, solve=False) for part in formula.parts):
            return True
        if not solve or not (atoms := atoms_of(formula)):
            return False
        if solver.impossible([*connected(atoms, self.positivity.conditions), formula]):
            return True
        # z3 may manage the factors one at a time.
        if isinstance(formula, Fact) and len(formula.value.factors()[1]) > 1:
            return not self.sign(formula.value) & formula.sign
        return False

    def shows(self, value: Ratio, sign: Sign) -> bool:
        """Whether the value is shown to have such a sign throughout."""
        return value.is_real and self.excludes(tightened(Fact(value, ~sign)))

    def decide(self, statement: sp.Basic) -> bool | None:
        for solve in (False, True):
            for truth in (True, False):
                if self.excludes(self.formula(statement, not truth), solve=solve):
                    return truth
        return None

    def _enclose(self, atom: Atom) -> None:
        value = self.value(atom)
        if ends := balls.bounds(value):
            atom.facts += [Fact(value - ends[0], Sign.NONNEGATIVE)]
            atom.facts += [Fact(value - ends[1], Sign.NONPOSITIVE)]
            if ends[0] * ends[1] > 0:
                atom.sign = Sign.of(ends[0])

    def _assume(self, statement: sp.Basic) -> None:
        formula = self.formula(statement)
        if isinstance(statement, sp.Or):
            self.forks.append(statement.args)
        if isinstance(formula, Fact) and formula.value.is_real:
            narrowed = self.sign(formula.value, solve=False) & formula.sign
            if narrowed is Sign.ZERO and self._eliminate(formula.value):
                return
            self._note_sign(formula)
        self.positivity.assume(formula)

    def _note_sign(self, fact: Fact) -> None:
        """Keep the sign that a bound on one atom gives it."""
        atoms = fact.value.atoms
        slope = fact.value.slope(atoms[0]) if len(atoms) == 1 else None
        if slope is not None and slope.constant and atoms[0].sign is not None:
            implied = (fact.sign + Sign.of(-fact.value.offset)) * Sign.of(slope.constant)
            atoms[0].sign = atoms[0].sign & implied or atoms[0].sign

    def _eliminate(self, zero: Ratio) -> bool:
        """Use an equation between symbols to remove one of them."""
        zero = zero.numerator
        if not zero.is_rational_function:
            return False
        for atom in sorted(zero.atoms, key=lambda atom: (atom.integer, -atom.index)):
            slope = zero.slope(atom)
            held = any(
                atom.expression in other.symbols for other in self.atoms if other is not atom
            )
            if held or slope is None or Sign.ZERO in self.sign(slope):
                continue
            value = self.value(atom) - zero / slope
            if atom.integer and not value.is_integer:
                continue
            self.relate(atom, 1, value)
            self.positivity.assume(Fact(value, atom.sign or Sign.ANY))
            for earlier in self.positivity.conditions:
                if isinstance(earlier, Fact):
                    self._note_sign(tightened(earlier))
            return True
        return False


def condition(expression: sp.Expr, sign: Sign) -> sp.Basic:
    return _RELATIONS[sign](expression, 0, evaluate=False)


def _simple_equations_first(statement: sp.Basic) -> tuple[int, int]:
    nodes = list(sp.preorder_traversal(statement))
    rational = all(
        node.is_Atom or node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer)
        for node in nodes[1:]
    )
    if not rational:
        return 3, len(nodes)
    if len(statement.free_symbols) == 1:
        return 0, isinstance(statement, sp.Ne)
    return 1 if isinstance(statement, sp.Eq) else 2, 0
