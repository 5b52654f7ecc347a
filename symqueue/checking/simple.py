"""The verdict on one identity, inequality, rounding or asymptotic claim."""

from dataclasses import replace
from typing import Any

from sympy.core.function import AppliedUndef

from symqueue.checking import provers
from symqueue.checking.instances import proved_orders, tie_is_exact
from symqueue.checking.numeric import Status, compiled
from symqueue.checking.search import points, stages
from symqueue.checking.search.hunt import Hunt
from symqueue.checking.search.points import Sample, sample_of
from symqueue.checking.search.preparation import domain_of, hunt_for
from symqueue.checking.search.simplest import simplify
from symqueue.checking.search.space import space_of
from symqueue.checking.search.trial import Finding, Observation
from symqueue.checking.unknown_functions import judge_with_unknowns
from symqueue.errors import InputError, LimitError
from symqueue.statements.claims import SimpleClaim
from symqueue.statements.domain import Domain
from symqueue.statements.verdicts import Counterexample, Outcome, Proof, Verdict

_FEWEST_POINTS = 2


def judge_simple(claim: SimpleClaim) -> Verdict:
    """Glance for a counterexample, then try to prove, then search hard."""
    if any(part.has(AppliedUndef) for part in (claim.left, claim.right, *claim.assumptions)):
        return judge_with_unknowns(claim)
    domain = domain_of(claim)
    inside = _points_inside(domain)
    if inside is None:
        return _undecided("no values were found that satisfy the assumptions")
    hunt = hunt_for(claim, domain)
    stages.glance(hunt, _admitted(hunt, inside))
    _refuse_if_too_large(hunt)
    if hunt.counterexample is None and (verdict := _by_cases(hunt)):
        return verdict
    if hunt.counterexample is not None:
        return _refuted(hunt)
    gap = stages.region_without_value(hunt)
    proof = provers.prove(claim, domain)
    if proof is not None and _agrees(hunt) and gap is None:
        return Verdict(
            Outcome.PROVED, proof.method, _exceptions(hunt), evidence=_lines(proof, hunt)
        )
    if proof is None:
        stages.examine(
            hunt, _admitted(hunt, [sample_of(p) for p in provers.suspects(claim, domain)])
        )
    stages.search(hunt)
    if hunt.counterexample is not None:
        return _refuted(hunt)
    return _unrefuted(hunt, domain, proof)


def _points_inside(domain: Domain) -> list[Sample] | None:
    """Points for a domain too narrow for sampling to hit, or None if there seem to be none."""
    if space_of(domain).simple:
        return []
    if (point := provers.feasible_point(domain)) is not None:
        return [sample_of(point)]
    constants = [condition for condition in domain.conditions if not condition.free_symbols]
    if any(compiled(c).holds({}) is False for c in constants) or provers.is_empty(domain):
        raise InputError("the assumptions contradict each other: no values satisfy them all")
    return [] if space_of(domain).wide else None


def _admitted(hunt: Hunt, samples: list[Sample]) -> list[Sample]:
    complete = (sample for sample in samples if sample.keys() >= set(hunt.space.symbols))
    return [whole for whole in map(hunt.space.admit, complete) if whole is not None]


def _refuse_if_too_large(hunt: Hunt) -> None:
    """A prover would try to compute such a number."""
    statuses = [{seen.left.status, seen.right.status} for seen in hunt.seen]
    if statuses and all(Status.TOO_LARGE in found for found in statuses):
        raise LimitError("a number in the claim is too large: even its exponent cannot be written")


def _by_cases(hunt: Hunt) -> Verdict | None:
    """A proof for a domain of few points, if arithmetic with rigorous bounds settles each."""
    cases = hunt.space.every_case()
    if not cases or not all(seen.certain for seen in hunt.seen):
        return None
    stages.examine(hunt, cases)
    seen = hunt.seen
    if hunt.counterexample is not None or len(seen) < len(cases):
        return None
    if not all(o.certain and o.finding is Finding.HOLDS and not hunt.trial.strays(o) for o in seen):
        return None
    exact = all(o.left.exact and o.right.exact for o in seen)
    method = "exact arithmetic" if exact else "interval arithmetic"
    if hunt.space.symbols:
        return Verdict(Outcome.PROVED, f"{method} in each of the {len(cases)} cases")
    return Verdict(Outcome.PROVED, method, evidence=(f"the left side is {seen[0].left.text(20)}",))


def _agrees(hunt: Hunt) -> bool:
    return bool(hunt.having(Finding.HOLDS)) and not (hunt.doubts or hunt.having(Finding.FAILS))


def _refuted(hunt: Hunt) -> Verdict:
    simplify(hunt)
    assert hunt.counterexample is not None
    return _refutation(hunt, hunt.counterexample)


def _refutation(hunt: Hunt, seen: Observation) -> Verdict:
    at = tuple((symbol, points.as_sympy(value)) for symbol, value in seen.sample.items())
    if not seen.finite:
        method = "divergence"
    elif seen.left.exact and seen.right.exact:
        method = "exact arithmetic"
    else:
        method = "interval arithmetic" if seen.rigorous else "numeric evaluation, repeated"
    counterexample = Counterexample(at, *hunt.trial.texts(seen))
    return Verdict(Outcome.REFUTED, method, counterexample=counterexample)


def _unrefuted(hunt: Hunt, domain: Domain, proof: Proof | None) -> Verdict:
    holding, gap = hunt.having(Finding.HOLDS), stages.region_without_value(hunt)
    ties = [seen for seen in hunt.having(Finding.TIED) if hunt.is_moderate(seen.sample)]
    ties.sort(key=lambda seen: points.complexity(*seen.sample.values()))
    for tie in ties[:3] if proof is None else ():
        if tie_is_exact(hunt.trial.sides, tie.sample):
            return replace(_refutation(hunt, tie), method="the sides are proved equal there")
    if ties and (proof is None or not holding):
        return _undecided(f"the sides agree to {int(ties[0].digits)} digits{_place(ties[0])}")
    if hunt.doubts:
        return _undecided(f"it may fail{_place(hunt.doubts[0])}, but that cannot be confirmed")
    if gap is not None and (gap.finding is Finding.UNDEFINED or not holding):
        trouble = "is not real" if gap.not_real else f"is undefined ({gap.reason})"
        advice = ": an assumption may be missing" if gap.sample else ""
        return _undecided(f"a side {trouble}{_place(gap)}{advice}")
    if proof is not None and holding and gap is None:
        return Verdict(
            Outcome.PROVED, proof.method, _exceptions(hunt), evidence=_lines(proof, hunt)
        )
    if len(holding) < min(_FEWEST_POINTS, len(hunt.seen)) or not holding:
        blocked = next((o for o in hunt.seen if o.finding is not Finding.HOLDS), None)
        found = "a proof was found, but it cannot be checked numerically: " if proof else ""
        return _undecided(found + (blocked.reason if blocked else "no point could be tried"))
    digits = [seen.digits for seen in holding]
    if max(digits) < hunt.trial.finest_constant:
        return _undecided("the sides cannot be computed to as many digits as the claim has")
    notes = [_coverage(holding), _exceptions(hunt)]
    if gap is not None:
        notes.append(f"a side is not real{_place(gap)}, where principal values agree")
    elif proof is None:
        notes.insert(0, proved_orders(hunt.trial.claim, domain))
    return Verdict(Outcome.SUPPORTED, "numeric search", "; ".join(filter(None, notes)))


def _coverage(holding: list[Observation]) -> str:
    count = f"{len(holding)} point{'s' * (len(holding) > 1)}"
    digits = sorted(seen.digits for seen in holding if seen.digits < float("inf"))
    if len(digits) <= len(holding) // 2:
        return count
    return f"{count}, {int(digits[len(digits) // 2])} digits"


def _lines(proof: Proof, hunt: Hunt) -> tuple[str, ...]:
    return *proof.steps, f"numeric evaluation agrees: {_coverage(hunt.having(Finding.HOLDS))}"


def _exceptions(hunt: Hunt) -> str:
    undefined = hunt.having(Finding.UNDEFINED)
    return f"except where a side is undefined, as{_place(undefined[0])}" if undefined else ""


def _place(seen: Observation) -> str:
    values = ", ".join(f"{symbol.name} = {_short(value)}" for symbol, value in seen.sample.items())
    return f" at {values}" if values else ""


def _short(value: Any) -> str:
    return str(value) if points.height(value) < 10**6 else f"about {float(value):.9g}"


def _undecided(reason: str) -> Verdict:
    return Verdict(Outcome.UNDECIDED, reason=reason)
