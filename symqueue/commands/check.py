"""Check one equation or inequality."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import sympy as sp

from symqueue.checking import workers
from symqueue.checking.checker import judge
from symqueue.checking.repairs import Region, Suggestion, holds_if, suggestions
from symqueue.commands.arguments import listed
from symqueue.output.check_text import check_latex, check_text
from symqueue.output.notebook import notebook_latex
from symqueue.output.plain import plain
from symqueue.output.records import counterexample_record
from symqueue.output.repair_text import assumption_texts, region_text, suggestion_text
from symqueue.output.verdict_text import evidence_lines
from symqueue.reading.formulas import read_claim
from symqueue.statements.claims import AllOf, Claim, SimpleClaim, shown_parts
from symqueue.statements.verdicts import Counterexample, Outcome, Verdict

Texts: TypeAlias = str | sp.Basic | Iterable[str | sp.Basic]


@dataclass(frozen=True, repr=False)
class Check:
    """The claim as it was read, the verdict, and for a refuted claim what would mend it."""

    claim: Claim
    details: Verdict
    holds_if: Region | None = None
    suggestions: tuple[Suggestion, ...] = ()

    @property
    def verdict(self) -> Outcome:
        return self.details.outcome

    @property
    def reading(self) -> str:
        return plain(self.claim)

    @property
    def counterexample(self) -> Counterexample | None:
        return self.details.counterexample

    def to_json(self) -> dict[str, Any]:
        return {
            "verdict": str(self.verdict),
            "reading": self.reading,
            "assumptions": assumption_texts(self.claim),
            "method": self.details.method,
            "scope": self.details.scope,
            "reason": self.details.reason,
            "steps": evidence_lines(self.details),
            "counterexample": counterexample_record(self.counterexample),
            "holds_if": self.holds_if and region_text(self.holds_if),
            "suggestions": [suggestion_text(suggestion) for suggestion in self.suggestions],
        }

    def to_latex(self) -> str:
        """A passage for a report. It needs only amsmath and amssymb."""
        return check_latex(self.claim, self.details, self.holds_if, self.suggestions)

    def __repr__(self) -> str:
        return check_text(self.claim, self.details, self.holds_if, self.suggestions)

    def _repr_latex_(self) -> str:
        return notebook_latex(self.claim, self.details)


def check(
    claim: str | sp.Basic, assume: Texts = (), let: Texts = (), *, timeout: float = 20
) -> Check:
    """Judge a claim for every value that the assumptions allow.

    >>> check("1 - exp(-x) <= x", assume="x >= 0").verdict == "proved"
    True
    """
    read = read_claim(claim, listed(assume), listed(let))
    answer = workers.run(_answers, read, seconds=timeout)
    if isinstance(answer, workers.Stopped):
        return Check(read, Verdict(Outcome.UNDECIDED, reason=answer.reason))
    return replace(answer, claim=read)


def _answers(claim: Claim) -> Iterator[Check]:
    """Ever fuller answers, so that running out of time on a repair does not cost the verdict."""
    result = Check(claim, judge(claim))
    yield result
    if (counterexample := result.counterexample) is not None:
        link = _broken_link(claim, result.details)
        result = replace(result, suggestions=suggestions(link, counterexample))
        yield result
        yield replace(result, holds_if=_region(claim, link, counterexample))


def _broken_link(claim: Claim, verdict: Verdict) -> SimpleClaim:
    if isinstance(claim, AllOf):
        return _broken_link(claim.parts[len(verdict.parts) - 1], verdict.parts[-1])
    return next(shown_parts(claim))


def _region(claim: Claim, link: SimpleClaim, counterexample: Counterexample) -> Region | None:
    """A region is given for the whole claim, so every other link must be established in it."""
    region = holds_if(link, counterexample)
    others = (part for part in shown_parts(claim) if part != link)
    if region is None or all(judge(region.restrict(part)).outcome.established for part in others):
        return region
    return None
