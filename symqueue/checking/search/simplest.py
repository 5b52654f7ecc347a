"""Moving a counterexample to the simplest point nearby at which the claim still fails."""

from collections.abc import Callable, Iterator

import sympy as sp
from flint import fmpq

from symqueue.checking.numeric.balls import Number
from symqueue.checking.search import points
from symqueue.checking.search.hunt import Hunt
from symqueue.checking.search.points import Sample
from symqueue.checking.search.trial import Finding

_SMALL = [fmpq(*x) for x in ((1,), (2,), (0,), (1, 2), (3,), (-1,), (1, 3), (2, 3), (4,), (5,))]
_WORK = 400_000


def simplify(hunt: Hunt) -> None:
    """Move the hunt's counterexample to simple numbers, as far as a little work goes."""
    if (found := hunt.counterexample) is None:
        return
    left = _WORK

    def failing(sample: Sample) -> Sample | None:
        nonlocal left
        if left < 0 or (whole := hunt.space.admit(sample)) is None:
            return None
        seen = hunt.trial.at(whole, left, found.asked)
        left -= seen.work + 100
        return whole if seen.finding is Finding.FAILS and seen.not_real <= found.not_real else None

    limit = points.complexity(*found.sample.values())
    simpler = (s for s in hunt.space.simple if points.complexity(*s.values()) < limit)
    best = _by_coordinates(next(filter(None, map(failing, simpler)), found.sample), failing)
    if best is not found.sample:
        hunt.confirm(hunt.trial.at(best, hunt.point_work, found.asked))


def _by_coordinates(sample: Sample, failing: Callable[[Sample], Sample | None]) -> Sample:
    """`failing` gives the point, completed, if it lies in the domain and the claim fails there."""
    for symbol in [*sample] * 2:
        if type(sample[symbol]) is not fmpq:
            continue
        for x in _simpler(symbol, sample[symbol]):
            if (found := failing({**sample, symbol: x})) is not None:
                sample = min(sample, found, key=lambda s: points.complexity(*s.values()))
                break
        if symbol.is_integer and sample[symbol] > max(_SMALL):
            sample = _least(sample, symbol, failing)
    return sample


def _simpler(symbol: sp.Symbol, x: Number) -> Iterator[Number]:
    near = [] if symbol.is_integer else points.convergents(x)
    # The failure may lie ever closer to a simple number, or ever farther from it.
    rounded = [
        anchor + (1 if x > anchor else -1) * power
        for anchor in [fmpq(0), *near[:3]]
        for power in (fmpq(10) ** n for n in (*range(-30, 31), 100, -100, 300, -300))
        if 1 < power <= abs(x - anchor) or 0 < abs(x - anchor) <= power < 1
    ]
    for candidate in sorted([*_SMALL, *rounded, *near], key=points.complexity):
        if points.complexity(candidate) >= points.complexity(x):
            return
        if candidate.q == 1 or not symbol.is_integer:
            yield candidate


def _least(sample: Sample, symbol: sp.Symbol, failing: Callable[[Sample], Sample | None]) -> Sample:
    """Bisection for where the failure starts."""
    low = 0
    while (high := int(sample[symbol])) - low > 1:
        middle = (low + high) // 2
        found = failing({**sample, symbol: fmpq(middle)})
        if found is not None and found[symbol] == middle:
            sample = found
        else:
            low = middle
    return sample
