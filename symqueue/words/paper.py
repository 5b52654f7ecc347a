"""A paper under construction. It records statements and checks nothing."""

import re
from dataclasses import dataclass, replace
from typing import Any, get_args

import sympy as sp

from symqueue.errors import InputError, did_you_mean
from symqueue.statements.claims import AllOf, Claim, Comparison, Family, Relation, trees_of
from symqueue.statements.papers import (
    Definition,
    Derivation,
    Erratum,
    Export,
    Fault,
    Formula,
    Section,
    Solver,
    Statement,
)
from symqueue.words.phrases import Hints, conditions, holds, side


@dataclass(frozen=True)
class Step:
    """The next printed line of a chain."""

    id: str
    printed: Any
    by: Hints = ()
    relation: Relation = "="
    says: str = ""
    reading: str = ""


class Paper:
    """The statements of one paper, in the order in which they are printed."""

    def __init__(self, name: str, *, title: str = "", citation: str = "") -> None:
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name):
            raise InputError(f"a paper's name is letters, digits and underscores, not {name!r}")
        self._name, self._title, self._citation = name, title or name, citation
        self._contents: list[Section | Definition | Statement] = []
        self._exports: list[Export] = []
        self._standing: tuple[sp.Basic, ...] = ()

    def section(self, title: str) -> None:
        self._contents.append(Section(title))

    def assume(self, *standing: sp.Basic) -> None:
        """Conditions on every later statement that uses all of their symbols."""
        self._standing += conditions(standing)

    def define(self, id: str, *quantities: sp.Expr, says: str = "") -> None:
        """Show the definitions of named quantities, or say what the notation means."""
        self._add(Definition(id, tuple(map(side, quantities)), says))

    def claim(self, id: str, claim: Claim, *, says: str = "", reading: str = "") -> None:
        """A printed statement that is expected to hold."""
        self._add(Statement(id, self._complete(claim), says, reading))

    def chain(self, start: Any, *steps: Step, assume: Any = ()) -> dict[str, sp.Expr]:
        """Lines that each follow from the one before. Returns the lines by id."""
        line = start
        for step in steps:
            link = holds(line, step.relation, step.printed, assume=assume, by=step.by)
            self.claim(step.id, link, says=step.says, reading=step.reading)
            line = step.printed
        return {step.id: side(step.printed) for step in steps}

    def erratum(
        self,
        id: str,
        printed: Claim,
        *,
        corrected: Claim | None = None,
        why: str,
        fault: Fault = "slip",
        affects: str = "",
        says: str = "",
        corrected_says: str = "",
        reading: str = "",
    ) -> None:
        """A printed statement that is expected to be refuted, and what holds in its place.

        `fault` is "slip" where it is probably typographical and "substance" where it is not.
        `affects` says whether later results suffer.
        """
        if fault not in get_args(Fault):
            raise InputError(f'the fault of {id} is "slip" or "substance", not {fault!r}')
        correction = None if corrected is None else self._complete(corrected)
        erratum = Erratum(correction, why, fault, affects, corrected_says)
        self._add(Statement(id, self._complete(printed), says, reading, erratum))

    def unreadable(
        self,
        id: str,
        *,
        reconstructed: Claim,
        why: str,
        affects: str = "",
        says: str = "",
        corrected_says: str = "",
    ) -> None:
        """A text too damaged to say what it claims, and its reconstruction."""
        erratum = Erratum(self._complete(reconstructed), why, "slip", affects, corrected_says)
        self._add(Statement(id, None, says, erratum=erratum))

    def function(
        self,
        name: str,
        id: str,
        *,
        summary: str = "",
        arguments: tuple[sp.Symbol, ...] = (),
        assume: Any = (),
    ) -> None:
        """Generate code for the printed side of an identity, or for that of its correction."""
        statement = self._statement(id)
        claim = statement.erratum.correction if statement.erratum else statement.claim
        if not isinstance(claim, Comparison) or claim.relation != "=":
            raise InputError(f"{name} cannot be generated: {id} is not a single identity")
        used = claim.right.free_symbols
        domain = (*(a for a in claim.assumptions if a.free_symbols <= used), *conditions(assume))
        source = f"{self._name}, {id}" + (" (corrected)" if statement.erratum else "")
        formula = Formula(name, claim.right, domain, arguments, summary or statement.says, source)
        self._exports.append(Export(formula, (id,)))

    def solver(self, name: str, kind: str, *ids: str, summary: str = "") -> None:
        """Generate a numeric routine of a known kind, provided that these statements hold."""
        rests_on = tuple(self._statement(id).id for id in ids)
        source = ", ".join((self._name, *ids))
        self._exports.append(Export(Solver(name, kind, summary, source), rests_on))

    def derivation(self) -> Derivation:
        """What has been recorded, frozen."""
        contents, exports = tuple(self._contents), tuple(self._exports)
        return Derivation(self._name, self._title, self._citation, contents, exports)

    def _add(self, item: Definition | Statement) -> None:
        if not isinstance(item.id, str) or not item.id:
            raise InputError(f'an id is text, such as "2.7", not {item.id!r}')
        if any(item.id == getattr(other, "id", None) for other in self._contents):
            raise InputError(f"{self._name} has two statements with the id {item.id}")
        self._contents.append(item)

    def _statement(self, id: str) -> Statement:
        known = {statement.id: statement for statement in self.derivation().statements}
        if id not in known:
            raise InputError(f"{self._name} has no statement {id}.{did_you_mean(id, known)}")
        return known[id]

    def _complete(self, claim: Claim) -> Claim:
        if not isinstance(claim, Claim):
            raise InputError(f"expected a claim, such as equal(a, b), not {claim!r}")
        return _under(claim, self._standing)


def _under(claim: Claim, standing: tuple[sp.Basic, ...]) -> Claim:
    """The claim under those standing conditions that concern it."""
    if not standing:
        return claim
    if isinstance(claim, AllOf):
        return AllOf(tuple(_under(part, standing) for part in claim.parts))
    if isinstance(claim, Family):
        member = claim.member
        return replace(claim, member=lambda case: _under(member(case), standing))
    used = set().union(*(tree.free_symbols for tree in trees_of(claim)))
    relevant = [condition for condition in standing if condition.free_symbols <= used]
    return replace(claim, assumptions=tuple(dict.fromkeys((*relevant, *claim.assumptions))))
