"""The two sides of a refuted claim along one variable, for a plot."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symqueue.checking.numeric import compiled
from symqueue.statements.claims import AllOf, Claim, Family, SimpleClaim
from symqueue.statements.domain import Domain, Point
from symqueue.statements.expressions import unfold
from symqueue.statements.verdicts import Verdict

_STEPS = 48
_INTEGERS_EACH_WAY = 6
_DIGITS = 10
_WORK_FOR_A_VALUE = 300_000


@dataclass(frozen=True)
class Curves:
    """Samples are (variable, left, right), with NaN for no value, around the `centre`."""

    variable: sp.Symbol | None
    centre: float
    samples: tuple[tuple[float, float, float], ...]


def curves_near(claim: Claim, verdict: Verdict) -> Iterator[Curves]:
    """The counterexample alone, and then with its surroundings if there is time for them."""
    assert verdict.counterexample is not None
    part = _refuted_part(claim, verdict)
    point = dict(verdict.counterexample.at)
    sides = (unfold(part.left), unfold(part.right))
    domain = Domain.of(sides, part.assumptions)

    def values(at: Point) -> tuple[float, float]:
        left, right = (compiled(side).at(at, _DIGITS, work=_WORK_FOR_A_VALUE) for side in sides)
        return float(left), float(right)

    def allowed(variable: sp.Symbol) -> list[sp.Expr]:
        return [
            value
            for value in _around(point[variable], variable.is_integer)
            if all(compiled(c).holds(point | {variable: value}) for c in domain.conditions)
        ]

    yield Curves(None, 0.0, ((0.0, *values(point)),))
    used = sides[0].free_symbols | sides[1].free_symbols
    ranges = {v: allowed(v) for v in point if v in used and math.isfinite(float(point[v]))}
    if ranges:
        variable = max(ranges, key=lambda candidate: len(ranges[candidate]))
        samples = tuple((float(x), *values(point | {variable: x})) for x in ranges[variable])
        if len(samples) > 1:
            yield Curves(variable, float(point[variable]), samples)


def _refuted_part(claim: Claim, verdict: Verdict) -> SimpleClaim:
    last = len(verdict.parts) - 1
    if isinstance(claim, AllOf):
        return _refuted_part(claim.parts[last], verdict.parts[last])
    if isinstance(claim, Family):
        return _refuted_part(claim.member(claim.cases[last][1]), verdict.parts[last])
    return claim


def _around(centre: sp.Expr, integer: bool) -> list[sp.Expr]:
    if integer:
        return [centre + k for k in range(-_INTEGERS_EACH_WAY, _INTEGERS_EACH_WAY + 1)]
    step = (abs(centre) or sp.S.One) / _STEPS
    return [centre + k * step for k in range(-_STEPS // 2, _STEPS // 2 + 1)]
