"""Seeded points of a region: spread over all sizes, and crowded at its edges and coincidences.

Only exact operations are used, so every machine draws the same points.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from symqueue.errors import InputError
from symqueue.numerics.doubles import Memory, evaluate
from symqueue.numerics.graph import Node
from symqueue.numerics.region import Region, Span

_MOST_ROUNDS = 40
_BISECTIONS = 13
_USUAL_SIZE = 1e12


@dataclass(frozen=True)
class Points:
    """One column for each argument. The `plain` points are those spread evenly over all sizes."""

    columns: dict[Node, np.ndarray]
    plain: np.ndarray
    memory: Memory = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.plain)

    def __getitem__(self, rows: np.ndarray | slice) -> "Points":
        return Points({x: column[rows] for x, column in self.columns.items()}, self.plain[rows])

    def __add__(self, other: "Points") -> "Points":
        columns = {x: np.concatenate([c, other.columns[x]]) for x, c in self.columns.items()}
        return Points(columns, np.concatenate([self.plain, other.plain]))

    def point(self, row: int) -> dict[Node, float]:
        return {x: float(column[row]) for x, column in self.columns.items()}


class Sampler:
    def __init__(self, region: Region, seed: int) -> None:
        self.region = region
        # The legacy generator's stream is frozen across NumPy's releases.
        self._random = np.random.RandomState(seed).random_sample

    def draw(self, count: int) -> Points:
        """About this many points, half of them plain."""
        if not self.region.arguments:
            return Points({}, np.ones(1, dtype=bool))
        plain, special = self._inside(count // 2, True), self._inside(count // 2, False)
        if not len(plain) + len(special):
            raise InputError("no point was found that satisfies the assumptions")
        return plain + special

    def _inside(self, count: int, plain: bool) -> Points:
        found = self._kept(self._batch(count, plain), plain)
        for _ in range(_MOST_ROUNDS):
            if len(found) < count:
                found += self._kept(self._batch(max(count, 2000), plain), plain)
        return found[:count]

    def _kept(self, columns: dict[Node, np.ndarray], plain: bool) -> Points:
        columns = {x: np.rint(c) + 0.0 if x.integer else c for x, c in columns.items()}
        inside = self.region.contains(columns)
        return Points(columns, np.full(len(inside), plain))[inside]

    def _batch(self, count: int, plain: bool) -> dict[Node, np.ndarray]:
        columns = {
            span.variable: self._spread(span, count, _USUAL_SIZE) for span in self.region.spans
        }
        if plain:
            return columns
        moderate = self._random(count) < 0.3
        for span in self.region.spans:
            x, choice = span.variable, self._random(count)
            column = np.where(
                choice < 0.2, self._edges(span, count), self._spread(span, count, math.inf)
            )
            columns[x] = np.where(
                (choice > 0.8) | moderate & (choice > 0.1), self._spread(span, count, 1e3), column
            )
        ties = [*self.region.coincidences, *self._pairs()]
        for x, near in ties:
            chosen = self._random(count) < min(0.3, 1 / len(ties))
            value = evaluate([near], columns)[near] * (1 + self._gaps(count))
            columns[x] = np.where(chosen, value, columns[x])
        return columns

    def _pairs(self) -> list[tuple[Node, Node]]:
        arguments = self.region.arguments
        pairs = [(x, y) for place, x in enumerate(arguments) for y in arguments[:place]]
        return [(y, x) if x.integer else (x, y) for x, y in pairs[:6]]

    def _sizes(self, smallest: float, largest: float, count: int) -> np.ndarray:
        """Nearly log-uniform: linear within each binade."""
        low, high = (e + 2 * m - 1 for m, e in map(math.frexp, (smallest, largest)))
        place = low + (high - low) * self._random(count)
        binade = np.floor(place)
        # The low bits that `place` spent on the binade are drawn afresh.
        fraction = place - binade + self._random(count) * 2.0**-42
        return np.clip(np.ldexp((1 + fraction) / 2, binade.astype(int)), smallest, largest)

    def _spread(self, span: Span, count: int, size: float) -> np.ndarray:
        """Values of all sizes, but at most `size` from 1 where the bounds allow a choice."""
        smallest, largest = span.smallest, span.largest
        if span.open_below or size < _USUAL_SIZE:
            smallest = max(smallest, min(1 / size, largest / 1e3))
        if span.open_above or size < _USUAL_SIZE:
            largest = min(largest, max(size, smallest * 1e3))
        sizes = self._sizes(smallest, largest, count)
        if span.low < 0 < span.high:
            return np.where(self._random(count) < 0.5, sizes, -sizes)
        return sizes if span.high > 0 else -sizes

    def _gaps(self, count: int) -> np.ndarray:
        """Relative distances of either sign, from none and one rounding to a half."""
        choice = self._random(count)
        sizes = np.where(
            choice < 0.5, self._sizes(1e-16, 0.5, count), self._sizes(1e-3, 0.5, count)
        )
        return np.where(choice < 0.08, 0, np.where(self._random(count) < 0.5, sizes, -sizes))

    def _edges(self, span: Span, count: int) -> np.ndarray:
        ends = [span.low, span.high, span.smallest, span.largest, -span.largest, 0.0, 1.0]
        ends = [end for end in ends if span.low <= end <= span.high and abs(end) <= span.largest]
        picked = np.array(ends)[self._integers(len(ends), count)]
        return picked * np.where(self._random(count) < 0.5, 1, 1 + self._gaps(count))

    def around(self, points: Points, copies: int) -> Points:
        """Neighbours of the points, with some arguments moved a little or by a few binades."""
        count = len(points) * copies
        columns = {}
        for x, column in points.columns.items():
            factor = np.where(
                self._random(count) < 0.5, 1 + self._gaps(count), self._sizes(1 / 16, 16, count)
            )
            columns[x] = np.tile(column, copies) * np.where(self._random(count) < 0.7, factor, 1)
        return self._kept(columns, False)

    def boundaries(self, pool: Points, label: Callable[[Points], np.ndarray], pairs: int) -> Points:
        """Pairs of points close together on either side of where the label changes."""
        labels = label(pool)
        # Rare labels are drawn as often as common ones.
        groups = [np.flatnonzero(labels == value) for value in np.unique(labels)]
        if len(groups) < 2:
            return pool[:0]
        first = self._integers(len(groups), pairs)
        second = (first + 1 + self._integers(len(groups) - 1, pairs)) % len(groups)
        inside, outside = (
            pool[
                np.array(
                    [
                        groups[g][int(x * len(groups[g]))]
                        for g, x in zip(side, self._random(pairs), strict=True)
                    ]
                )
            ]
            for side in (first, second)
        )
        home = np.unique(labels)[first]
        for _ in range(_BISECTIONS):
            middle = _halfway(inside, outside)
            valid, same = self.region.contains(middle.columns), label(middle) == home
            for x, column in middle.columns.items():
                inside.columns[x] = np.where(valid & same, column, inside.columns[x])
                outside.columns[x] = np.where(valid & ~same, column, outside.columns[x])
        return Points((inside + outside).columns, np.zeros(2 * pairs, dtype=bool))

    def _integers(self, bound: int, count: int) -> np.ndarray:
        return (self._random(count) * bound).astype(int)


def _halfway(these: Points, those: Points) -> Points:
    """Geometric means, where the signs allow."""
    columns = {}
    for x, a in these.columns.items():
        b = those.columns[x]
        geometric = np.sign(a) * np.sqrt(np.abs(a)) * np.sqrt(np.abs(b))
        middle = np.where(a == b, a, np.where(a * b > 0, geometric, (a + b) / 2))
        columns[x] = np.rint(middle) if x.integer else middle
    return Points(columns, these.plain)
