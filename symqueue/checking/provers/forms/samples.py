"""A few points of a domain, to learn cheaply which arguments are not worth trying."""

import math
import random
from fractions import Fraction

import flint
import sympy as sp

from symqueue.checking.provers.forms import balls
from symqueue.checking.provers.forms.extent import End, extent
from symqueue.checking.provers.forms.facts import Every, Fact, Formula
from symqueue.checking.provers.forms.field import Field
from symqueue.checking.provers.forms.ratios import Ratio
from symqueue.checking.provers.forms.sign import Sign

Sample = dict[sp.Symbol, Fraction]

_BITS = 200
_STEPS = [Fraction(n, 64) for n in (64, 1, 640, 16, 192, 6400, 40, 96, 5)]


def samples(field: Field, count: int) -> list[Sample]:
    """Seeded points at which ball arithmetic confirms every condition that the field holds."""
    chance = random.Random(0)
    ranges = [(atom, extent(field, atom)) for atom in field.live(sp.Symbol)]
    conditions = Every(tuple(field.positivity.conditions))
    found: list[Sample] = []
    for attempt in range(3 * count):
        point: Sample = {}
        for atom, ends in ranges if attempt % 2 == 0 else ranges[::-1]:
            low = max(_values(ends.lows, point), default=None)
            high = min(_values(ends.highs, point), default=None)
            step = chance.choice(_STEPS) if attempt else Fraction(1)
            value = _between(low, high, step, chance)
            point[atom.expression] = Fraction(math.floor(value)) if atom.integer else value
        if point not in found and _holds(conditions, point):
            found.append(point)
        if len(found) == count:
            break
    return found


def signs_at(value: Ratio, points: list[Sample]) -> list[Sign]:
    enclose = balls.enclosure(value)
    with flint.ctx.workprec(_BITS):
        numbers = [
            enclose({s: balls.ball(point[s]) for s in value.symbols & point.keys()})
            for point in points
        ]
    return [Sign.ZERO if number.is_zero() else balls.sign_of_ball(number) for number in numbers]


def _between(
    low: Fraction | None, high: Fraction | None, step: Fraction, chance: random.Random
) -> Fraction:
    if low is not None and high is not None:
        return low + (high - low) * step / (1 + step)
    if low is not None:
        return low + step
    return high - step if high is not None else step * chance.choice((1, -1))


def _values(ends: list[End], point: Sample) -> list[Fraction]:
    inside = {symbol: balls.ball(value) for symbol, value in point.items()}
    exact = [end.value.constant for end in ends]
    found = [balls.enclosure(end.value)(inside) for end in ends if end.value.constant is None]
    near = [balls.fraction(x.mid()) for x in found if x.is_finite() and 1e-50 < abs(x) < 1e50]
    return [x for x in exact if x is not None] + near


def _holds(formula: Formula, point: Sample) -> bool:
    if isinstance(formula, Fact):
        return signs_at(formula.value, [point])[0] in formula.sign
    return (all if isinstance(formula, Every) else any)(_holds(p, point) for p in formula.parts)
