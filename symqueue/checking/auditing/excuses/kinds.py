"""An excuse, and the reasons that several rules give."""

from dataclasses import dataclass

UNKNOWNS = "a relation between unknowns"
EQUATION = "an equation to solve, or a condition"
APPROXIMATION = "an approximation"
STALE = "it depends on a definition that may no longer apply"


@dataclass(frozen=True)
class Excuse:
    """One that is not `final` yields to a small edit that repairs the step."""

    reason: str
    final: bool = True
