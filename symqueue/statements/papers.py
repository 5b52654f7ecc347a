"""The contents of a derivation, and what checking them gives."""

from dataclasses import dataclass
from typing import Literal

import sympy as sp

from symqueue.statements.claims import Assumptions, Claim
from symqueue.statements.verdicts import Outcome, Verdict

Fault = Literal["substance", "slip"]


@dataclass(frozen=True)
class Section:
    title: str


@dataclass(frozen=True)
class Definition:
    """Notation that later statements use. It claims nothing."""

    id: str
    quantities: tuple[sp.Expr, ...]
    says: str = ""


@dataclass(frozen=True)
class Erratum:
    """What a derivation declares about a statement that is wrong or damaged as transcribed."""

    correction: Claim | None
    why: str
    fault: Fault = "slip"
    affects: str = ""
    corrected_says: str = ""


@dataclass(frozen=True)
class Statement:
    """One printed statement. It has no claim where the text is unreadable.

    `says` puts it in words. `reading` is a declared way of reading the text.
    """

    id: str
    claim: Claim | None
    says: str = ""
    reading: str = ""
    erratum: Erratum | None = None

    @property
    def correction(self) -> Claim | None:
        return self.erratum.correction if self.erratum else None


@dataclass(frozen=True)
class Formula:
    """A closed form to become a numeric function. Arguments default to alphabetical order."""

    name: str
    expression: sp.Expr
    assumptions: Assumptions = ()
    arguments: tuple[sp.Symbol, ...] = ()
    summary: str = ""
    source: str = ""


@dataclass(frozen=True)
class Solver:
    """A numeric routine that is an algorithm, not a formula, named by its kind."""

    name: str
    kind: str
    summary: str = ""
    source: str = ""


@dataclass(frozen=True)
class Export:
    """Code that is generated only if the statements it rests on are established."""

    code: Formula | Solver
    rests_on: tuple[str, ...]


@dataclass(frozen=True)
class Derivation:
    name: str
    title: str
    citation: str
    contents: tuple[Section | Definition | Statement, ...]
    exports: tuple[Export, ...]

    @property
    def statements(self) -> tuple[Statement, ...]:
        return tuple(item for item in self.contents if isinstance(item, Statement))


@dataclass(frozen=True)
class Finding:
    """A statement with the checker's verdicts on it and on its correction."""

    statement: Statement
    verdict: Verdict
    correction: Verdict | None = None

    @property
    def standing(self) -> Claim | None:
        """The claim, or the correction that replaces it, if it is established."""
        if self.verdict.outcome.established:
            return self.statement.claim
        corrected = self.correction is not None and self.correction.outcome.established
        return self.statement.correction if corrected else None

    @property
    def fault(self) -> Fault:
        """A refutation that the derivation does not explain counts as one of substance."""
        return self.statement.erratum.fault if self.statement.erratum else "substance"

    @property
    def undecided(self) -> bool:
        verdicts = filter(None, (self.verdict, self.correction))
        return any(verdict.outcome is Outcome.UNDECIDED for verdict in verdicts)

    @property
    def surprising(self) -> bool:
        """Whether the checker contradicts what the derivation declares."""
        if self.statement.erratum is None:
            return self.verdict.outcome is Outcome.REFUTED
        wrongly_corrected = self.correction and self.correction.outcome is Outcome.REFUTED
        return self.verdict.outcome.established or bool(wrongly_corrected)


@dataclass(frozen=True)
class CheckedPaper:
    derivation: Derivation
    findings: tuple[Finding, ...]

    @property
    def name(self) -> str:
        return self.derivation.name

    @property
    def errata(self) -> list[Finding]:
        """The statements that are refuted or unreadable, faults of substance first."""
        faulty = (Outcome.REFUTED, Outcome.UNREADABLE)
        found = [finding for finding in self.findings if finding.verdict.outcome in faulty]
        return sorted(found, key=lambda finding: finding.fault != "substance")

    def supports(self, export: Export) -> bool:
        """Whether all that the code rests on is established, as the derivation declares it."""
        needed = [finding for finding in self.findings if finding.statement.id in export.rests_on]
        return all(finding.standing is not None and not finding.surprising for finding in needed)
