"""The accuracy of a generated function, measured against ball arithmetic."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from flint import arb

from symqueue.errors import InputError
from symqueue.numerics.doubles import ROUNDING
from symqueue.numerics.forms import Regime
from symqueue.numerics.graph import Node, every_node
from symqueue.numerics.reference import Point, condition_number, in_doubles, to_float, true_value
from symqueue.numerics.region import Region
from symqueue.numerics.sampling import Points, Sampler
from symqueue.numerics.trials import (
    LARGEST_RESULT,
    ROUNDINGS,
    SMALLEST_RESULT,
    TARGET,
    allowed_error,
    error_bounds,
    route,
    zones,
)
from symqueue.numerics.work import Work

# The terms of sums over all measured points, and what a point on the slow path counts as.
_MOST_TERMS = 40_000
_SLOW_POINT_TERMS = 100


@dataclass(frozen=True)
class Accuracy:
    """What was measured, with errors rounded up to a power of ten. Infinite means no number.

    `worst` is over the points where the error is within 1e-13 or should be. `worst_sensitive` is
    over the rest, where the formula is so ill-conditioned that more is allowed, or 0.
    `missed` has, for each argument, the range of the points that miss the target.
    `slow_share` is the share of evenly spread points that no double-precision regime serves.
    """

    points: int
    worst: float
    worst_sensitive: float
    worst_as_written: float
    missed: tuple[tuple[str, float, float], ...]
    misses: int
    unresolved: int
    slow_share: float

    @property
    def met(self) -> bool:
        return self.points > 0 and not self.misses


def power_of_ten_above(error: float) -> float:
    if not error < 1:
        return 1.0 if error < math.inf else math.inf
    return float(f"1e{math.ceil(math.log10(max(error, ROUNDING * 0.9)) - 1e-9)}")


def measure(function: Callable[..., Any], region: Region, regimes: Sequence[Regime]) -> Accuracy:
    """At points that the search never saw: evenly spread, at edges, and where regimes meet."""
    work = Work.of(region)
    with np.errstate(all="ignore"):
        points, slow_share = _points(region, regimes, work)
        bounds, shares = error_bounds(regimes, points)
    worst = sensitive = as_written = 0.0
    misses, count, unresolved = [], 0, 0
    for row in range(len(points)):
        point = points.point(row)
        true = true_value(region.truth, point)
        if not true.is_finite():
            unresolved += 1
            continue
        count += 1
        got = function(*point.values())
        error = _error(got, true)
        # The bound is the same on every machine and the error is not, so the larger is reported.
        stated = max(error, bounds[row] if shares[row] <= 1 else 0)
        if error > TARGET and not _is_excused(region.truth, point, true, got):
            misses.append(row)
            worst = max(worst, error)
        elif stated > TARGET:
            sensitive = max(sensitive, stated)
        else:
            worst = max(worst, stated)
        if (
            as_written < math.inf
            and region.root is region.truth
            and SMALLEST_RESULT < abs(true) < LARGEST_RESULT
        ):
            as_written = max(as_written, _error(in_doubles(region.root, point), true))
    if not count:
        raise InputError("the formula has no finite real value at any point that was tried")
    missed = [
        (x.data, c[misses].min(), c[misses].max()) for x, c in points.columns.items() if misses
    ]
    return Accuracy(
        points=count,
        worst=power_of_ten_above(worst),
        worst_sensitive=power_of_ten_above(sensitive) if sensitive else 0.0,
        worst_as_written=power_of_ten_above(as_written),
        missed=tuple((name, float(low), float(high)) for name, low, high in missed),
        misses=len(misses),
        unresolved=unresolved,
        slow_share=slow_share,
    )


def _error(got: float, true: arb) -> float:
    """Relative, but a result beyond the range of doubles need only be beyond it too."""
    if abs(true) > LARGEST_RESULT and abs(got) > LARGEST_RESULT / 10:
        return 0.0
    if not math.isfinite(got):
        return math.inf
    return to_float(abs(true - float(got)) / abs(true).max(arb(SMALLEST_RESULT)))


def _is_excused(root: Node, point: Point, true: arb, got: float) -> bool:
    """Whether ten roundings of the arguments would change the true value by as much."""
    if _error(got, true) <= allowed_error(condition_number(root, point, true)):
        return True
    if not any(node.op in ("floor", "ceil", "where") for node in every_node(root)):
        return False
    # At a jump the condition number is infinite, and either side is right.
    steps = [1 + sign * ROUNDINGS * ROUNDING for sign in (-1, 1)]
    beside = ({**point, x: point[x] * step} for x in point if not x.integer for step in steps)
    return any(_error(got, true_value(root, other)) <= 10 * TARGET for other in beside)


def _points(region: Region, regimes: Sequence[Regime], work: Work) -> tuple[Points, float]:
    sampler = Sampler(region, seed=2)
    pool = sampler.draw(max(work.points // 2, work.measured))
    which = route(regimes, pool)[0]
    slow_share = float(np.mean(which[pool.plain] < 0)) if pool.plain.any() else 0.0
    if not region.arguments:
        return pool, slow_share
    points = pool[:: len(pool) // work.measured or 1]
    for place in np.unique(which):
        points += pool[which == place][: work.measured // 30]
    points += sampler.boundaries(pool, partial(zones, regimes), work.measured // 8)
    terms = region.terms(points.columns)
    slow = route(regimes, points)[0] < 0
    # The slow path is the same code wherever it runs, so a few points try it well enough.
    fast_rows = _affordable(np.flatnonzero(~slow), terms, _MOST_TERMS)
    slow_rows = _affordable(np.flatnonzero(slow), terms + _SLOW_POINT_TERMS, _MOST_TERMS / 10)
    return points[np.concatenate([fast_rows, slow_rows])], slow_share


def _affordable(rows: np.ndarray, costs: np.ndarray, budget: float) -> np.ndarray:
    """The rows, with the costliest thinned out evenly until the total is near the budget."""
    rows = rows[np.argsort(-costs[rows], kind="stable")]
    chances = np.ones(len(rows))
    cap = costs.max()
    while chances @ costs[rows] > budget and cap > 1:
        cap /= 2
        chances = np.minimum(1, cap / costs[rows])
    return rows[np.diff(np.ceil(np.cumsum(chances)), prepend=0) > 0]
