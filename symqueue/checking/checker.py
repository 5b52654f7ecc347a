"""The one checker. Nothing else in symqueue makes a verdict on a claim."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from symqueue.checking.simple import judge_simple
from symqueue.checking.workers import Stopped, run_each
from symqueue.errors import SymqueueError
from symqueue.statements.claims import AllOf, Claim, Family
from symqueue.statements.verdicts import Outcome, Verdict

_WEAKEST_FIRST = (
    Outcome.REFUTED,
    Outcome.UNDECIDED,
    Outcome.SUPPORTED,
    Outcome.CITED,
    Outcome.PROVED,
)


def judge(claim: Claim) -> Verdict:
    """The verdict on a claim, reached in this process with no time limit."""
    if isinstance(claim, AllOf):
        return _judge_parts(claim)
    if isinstance(claim, Family):
        return _judge_family(claim)
    return judge_simple(claim)


def judge_each(
    claims: Iterable[Claim], *, seconds: float, progress: Callable[[int, int], None] | None = None
) -> list[Verdict | SymqueueError]:
    """Verdicts reached in workers, each under the time limit. A bad claim gives its error."""
    results = run_each(judge, [(claim,) for claim in claims], seconds=seconds, progress=progress)
    return [
        Verdict(Outcome.UNDECIDED, reason=result.reason) if isinstance(result, Stopped) else result
        for result in results
    ]


def _until_refuted(claims: Iterable[Claim]) -> tuple[Verdict, ...]:
    verdicts = []
    for claim in claims:
        verdicts.append(judge(claim))
        if verdicts[-1].outcome is Outcome.REFUTED:
            break
    return tuple(verdicts)


def _weakest(verdicts: tuple[Verdict, ...]) -> int:
    return min(range(len(verdicts)), key=lambda i: _WEAKEST_FIRST.index(verdicts[i].outcome))


def _judge_parts(claim: AllOf) -> Verdict:
    parts = _until_refuted(claim.parts)
    index = _weakest(parts)
    weakest = replace(parts[index], evidence=(), parts=parts)
    if weakest.outcome is Outcome.PROVED:
        return replace(weakest, method="; ".join(dict.fromkeys(part.method for part in parts)))
    place = f"link {index + 1} of {len(claim.parts)}"
    return replace(weakest, scope=f"{place}: {weakest.scope}" if weakest.scope else place)


def _judge_family(claim: Family) -> Verdict:
    labels = [label for label, _ in claim.cases]
    parts = _until_refuted(claim.member(case) for _, case in claim.cases)
    index = _weakest(parts)
    weakest = replace(parts[index], evidence=(), parts=parts)
    if weakest.counterexample is not None:
        case = ", ".join(filter(None, (labels[index], weakest.counterexample.case)))
        return replace(weakest, counterexample=replace(weakest.counterexample, case=case))
    if not weakest.outcome.established:
        return replace(weakest, reason=f"{labels[index]}: {weakest.reason}")
    strength = "proved" if weakest.outcome is Outcome.PROVED else "tested"
    listed = ", ".join(labels) if len(labels) <= 8 else f"{len(labels)} cases"
    scope = f"{strength} for {listed}"
    if claim.source:
        return Verdict(Outcome.CITED, claim.source, scope, parts=parts)
    return Verdict(Outcome.SUPPORTED, "instances", scope, parts=parts)
