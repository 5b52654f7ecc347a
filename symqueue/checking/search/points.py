"""Exact points, how simple they are, and the magnitudes that samples are made of."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import combinations
from random import Random
from typing import Any

import sympy as sp
from flint import fmpq

from symqueue.checking.numeric import balls
from symqueue.checking.numeric.balls import Number

# A coordinate is an fmpq, or a constant expression where an equality makes it irrational.
Sample = dict[sp.Symbol, Any]

_IRRATIONAL_HEIGHT = 50


def sample_of(point: Mapping[sp.Symbol, sp.Expr]) -> Sample:
    values = {symbol: sp.S(value) for symbol, value in point.items()}
    return {s: fmpq(x.p, x.q) if x.is_Rational else x for s, x in values.items()}


def as_sympy(coordinate: Any) -> sp.Expr:
    if type(coordinate) is fmpq:
        return sp.Rational(int(coordinate.p), int(coordinate.q))
    return coordinate


def is_whole(coordinate: Any) -> bool:
    return bool(coordinate.q == 1 if type(coordinate) is fmpq else coordinate.is_integer)


def height(coordinate: Any) -> int:
    if type(coordinate) is not fmpq:
        parts = coordinate.atoms(sp.Rational)
        return max([_IRRATIONAL_HEIGHT, *(max(abs(x.p), x.q) for x in parts)])
    return int(max(abs(coordinate.p), coordinate.q))


def complexity(*coordinates: Any) -> float:
    """Least for 1, then 2, 0, 1/2, 3 and -1: a reader learns least from zeros and signs."""
    return sum(
        math.log2(height(x))
        + (type(x) is fmpq and 1.1 * (x == 0) + 1.7 * (x < 0) + 0.3 * (x.q > 1))
        for x in coordinates
    )


def key(sample: Sample) -> frozenset[tuple[sp.Symbol, str]]:
    return frozenset((symbol, str(value)) for symbol, value in sample.items())


def most_varied_first(samples: list[Sample]) -> list[Sample]:
    """Each next point shows the most signs, sizes and orderings that none before it has shown."""
    waiting, ordered = [(sample, _traits(sample)) for sample in samples], []
    shown: set[tuple[int, int, int]] = set()
    while waiting and (best := max(waiting, key=lambda entry: len(entry[1] - shown)))[1] - shown:
        waiting.remove(best)
        ordered.append(best[0])
        shown |= best[1]
    return ordered + [sample for sample, _ in waiting]


def _traits(sample: Sample) -> set[tuple[int, int, int]]:
    values = [x if type(x) is fmpq else balls.HALF for x in sample.values()] + [fmpq(0), fmpq(1)]
    pairs = combinations(enumerate(values), 2)
    return {(i, j, (x > y) - (x < y)) for (i, x), (j, y) in pairs}


def convergents(x: Number, largest: int = 10**40) -> list[Number]:
    """Rationals ever nearer to a real number, by its continued fraction."""
    rest = x if type(x) is fmpq else x.mid().fmpq()
    found, (p, q), (earlier_p, earlier_q) = [], (1, 0), (0, 1)
    while q <= largest:
        whole = int(rest.floor())
        p, q, earlier_p, earlier_q = whole * p + earlier_p, whole * q + earlier_q, p, q
        found.append(fmpq(p, q))
        if rest == whole:
            break
        rest = 1 / (rest - whole)
    return found


def rational_near(x: Number) -> Number | None:
    """The number if it is rational, and else a short rational that matches 15 digits of it."""
    if type(x) is fmpq:
        return x
    if balls.may_be_zero(x):
        return balls.ZERO
    if abs(balls.size(x)) > 120:
        return None
    return next((r for r in convergents(x, 10**60) if balls.size(r - x) < balls.size(x) - 50), None)


@dataclass(frozen=True)
class Palette:
    """Draws positive magnitudes. Only a palette with `edges` lands exactly on a boundary."""

    real: Callable[[Random], Number]
    whole: Callable[[Random], int]
    edges: bool = True


_SIMPLE_REALS = [fmpq(*r) for r in ((1,), (1,), (2,), (2,), (3,), (1, 2), (1, 2), (1, 3), (3, 2))]


def _generic(random: Random) -> Number:
    denominator = random.choice((5, 7, 9, 11, 13))
    numerator = random.randint(denominator // 4, 3 * denominator)
    return fmpq(numerator + (numerator % denominator == 0), denominator)


def _any_real(random: Random) -> Number:
    kind = random.random()
    if kind < 0.15:
        return random.choice(_SIMPLE_REALS)
    if kind < 0.65:
        return fmpq(round(1000 * math.exp(random.gauss(0, 1.5))) + 1, 1000)
    exponent = random.choice((1, 1, 2, 2, 2, 3, 3, 4, 6, 9, 15, 30))
    return random.randint(1, 9) * fmpq(10) ** random.choice((exponent, -exponent))


def _any_whole(random: Random) -> int:
    kind = random.random()
    if kind < 0.8:
        return random.randint(1, 10 if kind < 0.5 else 70)
    return random.randint(1, 9) * 10 ** random.choice((2, 2, 2, 3, 4, 6, 9, 15, 30)) + (kind < 0.9)


def _astronomical(random: Random) -> Number:
    """Where a logarithm at last gives way to a small power."""
    if random.random() < 0.3:
        return _generic(random)
    return fmpq(10) ** (random.choice((1, 1, -1)) * random.choice((100, 300, 1000, 4000)))


SIMPLE = Palette(
    lambda random: random.choice(_SIMPLE_REALS), lambda r: r.choice((1, 1, 2, 2, 3, 4))
)
GENERIC = Palette(_generic, lambda random: random.randint(2, 7), edges=False)
WIDE = Palette(_any_real, _any_whole)
ASTRONOMICAL = Palette(_astronomical, lambda random: int(_astronomical(random).ceil()))
