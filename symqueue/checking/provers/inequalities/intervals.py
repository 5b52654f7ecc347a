"""Signs on bounded ranges by ball arithmetic, and cuts that leave the ends to other methods."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction

import flint
import sympy as sp

from symqueue.checking.provers.forms.balls import Ball, ball, enclosure
from symqueue.checking.provers.forms.extent import linear_root, numeric_range
from symqueue.checking.provers.forms.field import condition
from symqueue.checking.provers.forms.ring import Declined
from symqueue.checking.provers.forms.sign import Sign
from symqueue.checking.provers.inequalities.goals import Goal, joined, shown
from symqueue.checking.provers.inequalities.monotone import INTEGRALS
from symqueue.checking.provers.inequalities.slopes import derivative
from symqueue.statements.verdicts import Proof

MOST_BOXES = 3000
MOST_DIMENSIONS = 3
_BITS = 96
_CUT = "cutting the range"

Box = dict[sp.Symbol, tuple[Fraction, Fraction]]


def by_subdivision(goal: Goal) -> Proof | None:
    box: Box = {}
    for atom in goal.variables:
        low, high = numeric_range(goal.field, atom)
        if low is None or high is None or len(box) == MOST_DIMENSIONS:
            return None
        box[atom.expression] = (low, high)
    with flint.ctx.workprec(_BITS):
        count = _boxes(_estimator(goal, list(box)), box) if box else 0
    if not count:
        return None
    pieces = "the whole range" if count == 1 else f"each of {count} pieces of the range"
    return Proof(
        "interval arithmetic", (f"ball arithmetic shows {shown(goal.value)} > 0 on {pieces}",)
    )


def _estimator(goal: Goal, symbols: list[sp.Symbol]) -> Callable[[Box], Ball]:
    """An enclosure on a box, sharpened by the mean value theorem where there are derivatives."""
    slopes = {}
    with suppress(Declined):
        slopes = {s: enclosure(derivative(goal.field, goal.value, s)) for s in symbols}
    function = enclosure(goal.value)

    def estimate(box: Box) -> Ball:
        whole = {s: ball(low).union(ball(high)) for s, (low, high) in box.items()}
        direct = function(whole)
        if direct > 0 or not slopes or not direct.is_finite():
            return direct
        centre = {s: ball((low + high) / 2) for s, (low, high) in box.items()}
        return sum((slopes[s](whole) * (whole[s] - centre[s]) for s in box), function(centre))

    return estimate


def _boxes(estimate: Callable[[Box], Ball], whole: Box) -> int:
    """How many boxes it takes to show a positive value, or 0."""
    for side in (0, 1):
        if not estimate({s: (ends[side], ends[side]) for s, ends in whole.items()}) > 0:
            return 0
    waiting, done = [(whole, 0)], 0
    for _ in range(MOST_BOXES):
        if not waiting:
            return done
        box, depth = waiting.pop()
        value = estimate(box)
        if value > 0:
            done += 1
            continue
        if value < 0 or depth > 40 * len(box):
            break
        symbol = list(box)[depth % len(box)]
        low, high = box[symbol]
        middle = (low + high) / 2
        waiting += [(box | {symbol: half}, depth + 1) for half in ((low, middle), (middle, high))]
    return 0


def by_cutting(goal: Goal) -> Proof | None:
    """Near an end a derivative settles the sign, and far out one term outgrows the others."""
    if len(goal.variables) != 1 or _CUT in goal.used:
        return None
    (atom,) = goal.variables
    low, high = numeric_range(goal.field, atom)
    for scale in (4, 32, 512):
        near = Fraction(1, scale) if low is None or high is None else (high - low) / scale
        first = low + near if low is not None else min(high or 0, 0) - scale
        last = high - near if high is not None else max(low or 0, 0) + scale
        inner = [
            p + side * near
            for p in (0, 1)
            for side in (-1, 1)
            if first < p - near < p + near < last
        ]
        cuts = [atom.expression - sp.Rational(point) for point in sorted({first, last, *inner})]
        if proof := _piecewise(goal, cuts):
            return proof
    return None


def by_leading_sign(goal: Goal) -> Proof | None:
    """Cut where the coefficient of a logarithm changes sign, so that it can be divided out."""
    if _CUT in goal.used:
        return None
    for inner in (atom for atom in goal.value.atoms if atom.kind in INTEGRALS):
        for factor, _ in goal.value.coefficients(inner)[-1].factors()[1]:
            if (
                any(linear_root(factor, a) for a in goal.variables)
                and not goal.field.sign(factor).direction
            ):
                return _in_cases(goal, [(condition(factor.expression, sign),) for sign in Sign.ANY])
    return None


def _piecewise(goal: Goal, cuts: list[sp.Expr]) -> Proof | None:
    above = [(), *((condition(cut, Sign.NONNEGATIVE),) for cut in cuts)]
    below = [*((condition(cut, Sign.NEGATIVE),) for cut in cuts), ()]
    cases = [a + b for a, b in zip(above, below, strict=True)]
    return _in_cases(goal, [cases[-1], *cases[:-1]])


def _in_cases(goal: Goal, cases: list[tuple[sp.Basic, ...]]) -> Proof | None:
    parts = []
    for case in cases:
        proof = goal.reduce(
            _CUT, goal.value.expression, goal.field.domain.where(*case), goal.strict
        )
        if proof is None:
            return None
        parts.append(joined("", f"where {' and '.join(map(shown, case))}:", proof))
    return joined(
        "monotonicity and interval arithmetic", f"the range is cut into {len(cases)} parts", *parts
    )
