"""What the audit says about one step."""

from dataclasses import dataclass

from symqueue.checking.repairs import Region, Suggestion
from symqueue.reading.documents.steps import Place, Step
from symqueue.statements.claims import SimpleClaim
from symqueue.statements.verdicts import Outcome, Verdict


@dataclass(frozen=True)
class StepFinding:
    """`using` names each definition or equation that the reading drew on, with its place.

    `read_as` lists the less usual readings of the notation that were taken.
    """

    place: Place
    label: str | None
    source: str
    details: Verdict
    claim: SimpleClaim | None = None
    using: tuple[tuple[str, Place], ...] = ()
    read_as: tuple[str, ...] = ()
    holds_if: Region | None = None
    suggestions: tuple[Suggestion, ...] = ()

    @classmethod
    def unchecked(
        cls, step: Step, outcome: Outcome, reason: str = "", claim: SimpleClaim | None = None
    ) -> "StepFinding":
        return cls(step.place, step.label, step.source, Verdict(outcome, reason=reason), claim)

    @property
    def verdict(self) -> Outcome:
        return self.details.outcome
