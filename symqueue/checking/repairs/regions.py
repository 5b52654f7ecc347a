"""The part of its domain where a refuted claim is true, if simple conditions describe it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import combinations, islice
from operator import and_

import sympy as sp

from symqueue.checking.checker import judge
from symqueue.checking.effort import attempt
from symqueue.checking.provers.signs import implied
from symqueue.checking.repairs.conditions import Restriction, restrictions
from symqueue.checking.repairs.trials import holds_at, satisfies, trial_points
from symqueue.checking.search.preparation import domain_of
from symqueue.errors import SymqueueError
from symqueue.statements.claims import Comparison, SimpleClaim
from symqueue.statements.domain import Domain, Point
from symqueue.statements.verdicts import Counterexample, Verdict

SECONDS = 2.0
MOST_JUDGED = 5
MOST_JOINED = 3
MOST_RESTRICTIONS_JOINED = 45
_POINTS_PER_SYMBOL = 24


@dataclass(frozen=True)
class Region(Restriction):
    """With these conditions, and these symbols integers, the claim gets this verdict.

    A region has an interior: it never just names special values.
    """

    verdict: Verdict = field(kw_only=True)


def holds_if(
    claim: SimpleClaim, counterexample: Counterexample, *, seconds: float = SECONDS
) -> Region | None:
    """The widest simple region that can be established within the processor time."""
    if not isinstance(claim, Comparison) or not counterexample.at:
        return None
    return attempt(_search, claim, dict(counterexample.at), seconds=seconds)


def _search(claim: Comparison, failure: Point) -> Region | None:
    domain = domain_of(claim)
    points = trial_points(domain, _POINTS_PER_SYMBOL * min(len(domain.symbols), 4))
    answers = [(point, holds_at(claim, point)) for point in points]
    good = [point for point, answer in answers if answer]
    bad = [point for point, answer in answers if answer is False]
    if not _has_interior(good, domain):
        return None
    # A counterexample leaves out the symbols that only the assumptions mention.
    bad.append({**good[0], **failure})
    choices = restrictions(claim, domain)
    for _ in range(MOST_JUDGED):
        best = _widest([*choices, *_thresholds(claim, domain, good, bad)], good, bad, domain)
        if best is None:
            return None
        conditions = (_with_its_edge_settled(c, claim, good) for c in best.conditions)
        best = replace(best, conditions=tuple(conditions))
        try:
            verdict = judge(best.restrict(claim))
        except SymqueueError:
            return None
        if verdict.outcome.established:
            return Region(_without_implied(best.conditions, domain), best.integers, verdict=verdict)
        if verdict.counterexample is None:
            return None
        found = {symbol.name: value for symbol, value in verdict.counterexample.at}
        bad.append({symbol: found.get(symbol.name, sp.S.One) for symbol in domain.symbols})
    return None


def _with_its_edge_settled(condition: sp.Basic, claim: Comparison, good: list[Point]) -> sp.Basic:
    """Strict if the claim has no value on the edge, and with integers, x >= 1 for x > 0."""
    symbol, edge = condition.args
    if not symbol.is_Symbol:
        return condition
    if symbol.is_integer and edge.is_Integer and isinstance(condition, sp.Gt):
        return sp.Ge(symbol, edge + 1, evaluate=False)
    if isinstance(condition, sp.Ge | sp.Le) and not symbol.is_integer:
        inside = (point for point in good if satisfies(point, [condition]))
        on_edge = [{**point, symbol: edge.xreplace(point)} for point in islice(inside, 3)]
        if not any(holds_at(claim, point) for point in on_edge):
            return _strict(condition)
    return condition


def _strict(condition: sp.Basic) -> sp.Basic:
    kind = {sp.Ge: sp.Gt, sp.Le: sp.Lt}.get(condition.func)
    return kind(*condition.args, evaluate=False) if kind else condition


def _has_interior(points: list[Point], domain: Domain) -> bool:
    """Whether every symbol that is free to vary takes several values."""
    tied = {s for c in domain.conditions if isinstance(c, sp.Eq) for s in c.free_symbols}
    free = (symbol for symbol in domain.symbols if symbol not in tied)
    return bool(points) and all(len({point[s] for point in points}) >= 3 for s in free)


def _thresholds(
    claim: Comparison, domain: Domain, good: list[Point], bad: list[Point]
) -> Iterator[Restriction]:
    """For one integer: the place where the claim turns from true to false, by bisection."""
    n, *others = domain.symbols
    if others or not n.is_integer:
        return
    values = [point[n] for point in good]
    for inside, turn, order in ((min(values), 1, sp.Le), (max(values), -1, sp.Ge)):
        beyond = [point[n] for point in bad if (point[n] - inside) * turn > 0]
        if not beyond:
            continue
        outside = min(beyond, key=lambda value: value * turn)
        while abs(outside - inside) > 1:
            middle = (inside + outside) // 2
            inside, outside = (
                (middle, outside) if holds_at(claim, {n: middle}) else (inside, middle)
            )
        yield Restriction((order(n, inside, evaluate=False),))


def _widest(
    choices: list[Restriction], good: list[Point], bad: list[Point], domain: Domain
) -> Restriction | None:
    """The few restrictions that together shut out every bad point and keep most good ones."""
    masks: dict[tuple[int, int], Restriction] = {}
    for choice in choices:
        kept, admitted = (_mask(choice, points) for points in (good, bad))
        if kept.bit_count() >= 3 and admitted.bit_count() < len(bad):
            masks.setdefault((kept, admitted), choice)
    useful = sorted(masks, key=lambda mask: -mask[0].bit_count())[:MOST_RESTRICTIONS_JOINED]
    # A region that leaves out most of where the claim is true would mislead.
    best, most = None, len(good) // 2
    for count in range(1, MOST_JOINED + 1):
        for group in combinations(useful, count):
            kept, admitted = (reduce(and_, column) for column in zip(*group, strict=True))
            if admitted or kept.bit_count() <= most:
                continue
            joined = _joined([masks[mask] for mask in group])
            inside = [point for index, point in enumerate(good) if kept >> index & 1]
            clear = any(satisfies(point, map(_strict, joined.conditions)) for point in inside)
            if clear and _has_interior(inside, domain):
                best, most = joined, len(inside)
    return best


def _joined(parts: list[Restriction]) -> Restriction:
    conditions = tuple(dict.fromkeys(c for part in parts for c in part.conditions))
    return Restriction(conditions, tuple(s for part in parts for s in part.integers))


def _mask(choice: Restriction, points: list[Point]) -> int:
    def admits(point: Point) -> bool:
        return all(point[s].is_Integer for s in choice.integers) and satisfies(
            point, choice.conditions
        )

    return sum(admits(point) << index for index, point in enumerate(points))


def _without_implied(conditions: tuple[sp.Basic, ...], domain: Domain) -> tuple[sp.Basic, ...]:
    kept = list(conditions)
    for condition in conditions:
        if implied(condition, domain.where(*(other for other in kept if other is not condition))):
            kept.remove(condition)
    return tuple(kept)
