"""What the checker answers, with its evidence."""

from dataclasses import dataclass
from enum import StrEnum

import sympy as sp


class Outcome(StrEnum):
    PROVED = "proved"
    SUPPORTED = "supported"
    CITED = "cited"
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    UNREADABLE = "unreadable"
    # The last three arise only in an audit.
    CONDITIONAL = "conditional"
    DEFINITION = "definition"
    SKIPPED = "skipped"

    @property
    def established(self) -> bool:
        return self in (Outcome.PROVED, Outcome.SUPPORTED, Outcome.CITED)


@dataclass(frozen=True)
class Counterexample:
    """An exact point inside the assumptions, and the two sides there.

    A side is a decimal with enough digits to tell it from the other, or a word such as "diverges".
    `case` names the member of a family.
    """

    at: tuple[tuple[sp.Symbol, sp.Expr], ...]
    left: str
    right: str
    case: str = ""


@dataclass(frozen=True)
class Proof:
    """A prover's argument: its name, and the lines a reader needs to follow it."""

    method: str
    steps: tuple[str, ...] = ()


@dataclass(frozen=True)
class Verdict:
    """`method` says how, `scope` what was covered, and `reason` why nothing was decided.

    A claim with parts has their verdicts in `parts`, up to the first that is refuted.
    """

    outcome: Outcome
    method: str = ""
    scope: str = ""
    reason: str = ""
    counterexample: Counterexample | None = None
    evidence: tuple[str, ...] = ()
    parts: tuple["Verdict", ...] = ()
