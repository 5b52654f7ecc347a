"""For queues in numbers: the time at which each customer comes closest to the wrong order."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import accumulate, islice, pairwise
from typing import Any, NamedTuple

import mpmath
import sympy as sp

from symqueue.errors import LimitError
from symqueue.models.law_algebra import ExactLaw
from symqueue.models.lindley import wait_laws
from symqueue.models.lindley.lattice import LatticeWalk, common_unit

# The work of one search: lattice states, or pieces of exact laws, over all customers.
_STATES = 1_500_000
_PIECES = 1_200
_FEWER_CUSTOMERS = 50

_context = mpmath.mp.clone()
_context.dps = 60
_ROUNDING = 1 + _context.mpf(10) ** -40


class Margin(NamedTuple):
    """P(W > time) for one customer of each queue, and whether the first may be the larger."""

    customer: int
    time: sp.Expr
    first: sp.Expr
    second: sp.Expr
    suspect: bool


def margins(first: ExactLaw, second: ExactLaw, customers: int) -> Iterator[Margin]:
    """From customer 2 on, for two laws of S - T, until the last customer or the end of the work."""
    unit = common_unit(first, second)
    for horizon in (customers, min(customers, _FEWER_CUSTOMERS)) if unit is not None else ():
        walk, other = (LatticeWalk.of(step, horizon, unit) for step in (first, second))
        if walk is not None and other is not None:
            yield from _on_lattice(walk, other, horizon)
            return
    work = 0
    pairs = islice(zip(wait_laws(first), wait_laws(second), strict=True), 1, customers)
    with suppress(LimitError):
        for customer, (wait, other_wait) in enumerate(pairs, start=2):
            yield closest(customer, wait, other_wait)
            work += _work(wait) + _work(other_wait)
            if work > _PIECES:
                return


def late_customers_lose(first: ExactLaw, second: ExactLaw) -> bool:
    """Whether drift, spread or the decay of the tail put late customers in the wrong order."""
    drift, other_drift = first.mean, second.mean
    if other_drift >= 0 and drift == other_drift:
        # Both waits spread like normal laws, of which only the halves right of 0 count at drift 0.
        wider = first.moment(2) - second.moment(2)
        return bool(wider > 0 or (wider < 0 and drift > 0))
    if other_drift >= 0:
        return bool(drift > other_drift)
    return bool(drift >= 0) or _decay(first) < _decay(second) * (1 - 1e-12)


def _on_lattice(walk: LatticeWalk, other: LatticeWalk, customers: int) -> Iterator[Margin]:
    work = 0
    pairs = islice(zip(walk.counts(), other.counts(), strict=True), 1, customers)
    for customer, (counts, other_counts) in enumerate(pairs, start=2):
        total, other_total = counts(1), other_counts(1)
        shortfalls = list(accumulate((other_counts * total - counts * other_total).coeffs())) or [0]
        # The last shortfall is always 0: both laws are complete there.
        k = max(range(max(len(shortfalls) - 1, 1)), key=shortfalls.__getitem__)
        tail = sp.Rational(int(counts.right_shift(k + 1)(1)), int(total))
        other_tail = sp.Rational(int(other_counts.right_shift(k + 1)(1)), int(other_total))
        yield Margin(customer, k * walk.unit, tail, other_tail, shortfalls[k] > 0)
        work += len(shortfalls)
        if work > _STATES:
            return


def _work(wait: ExactLaw) -> int:
    return sum(len(sp.Add.make_args(weight)) for weight in wait.weights.values())


def closest(customer: int, wait: ExactLaw, other: ExactLaw) -> Margin:
    """Where the first tail most exceeds the second: exactly for discrete laws, else on a grid."""
    if wait.is_discrete and other.is_discrete:
        atoms = sorted({*wait.breaks, *other.breaks})
        excesses = list(accumulate(other.atom(at) - wait.atom(at) for at in atoms))
        # At the last atom both tails are 0.
        time, excess = max(
            zip(atoms[:-1] or atoms, excesses, strict=False), key=lambda pair: pair[1]
        )
        return Margin(customer, time, wait.survival(time), other.survival(time), bool(excess > 0))
    times = _times(wait, other)
    tails = zip(times, _tails(wait, times), _tails(other, times), strict=True)
    time, tail, other_tail = max(tails, key=lambda entry: entry[1] - entry[2] * _ROUNDING)
    suspect = tail > other_tail * _ROUNDING
    return Margin(customer, time, wait.survival(time), other.survival(time), suspect)


def _times(wait: ExactLaw, other: ExactLaw) -> list[sp.Expr]:
    """Each break, points between breaks, and a ladder that reaches where near rates part."""
    breaks = sorted({sp.S.Zero, *wait.breaks, *other.breaks})
    rates = {piece.rate for law in (wait, other) for piece in law.weights if piece.phases}
    between = (a + (b - a) * sp.Rational(k, 8) for a, b in pairwise(breaks) for k in (2, 4, 6, 7))
    exponents = [-int(_context.log(_number(rate), 2)) for rate in rates]
    near = range(min(exponents) - 4, max(exponents) + 8)
    ladder = [sp.Integer(2) ** k for k in (*near, *range(near.stop, near.stop + 120, 6))]
    return [*breaks, *between, *ladder, *(3 * time for time in ladder[: len(near)])]


def _number(value: sp.Expr) -> Any:
    return _context.mpf(value.evalf(_context.dps, maxn=2000))


def _numbers(law: ExactLaw) -> list[tuple[Any, Any, int, Any, int]]:
    return [
        (_number(weight), _number(shift), phases, _number(rate), direction)
        for (shift, phases, rate, direction), weight in law.weights.items()
    ]


def _tails(law: ExactLaw, times: list[sp.Expr]) -> list[Any]:
    pieces = _numbers(law)
    most = max(piece.phases for piece in law.weights)

    @cache
    def poisson_cdfs(mean: Any) -> list[Any]:
        terms = accumulate(
            range(1, most), lambda term, k: term * mean / k, initial=_context.exp(-mean)
        )
        return list(accumulate(terms))

    def tail(t: Any) -> Any:
        total = _context.zero
        for weight, shift, phases, rate, direction in pieces:
            if t < shift:
                total += weight
            if phases and (t >= shift) == (direction > 0):
                total += direction * weight * poisson_cdfs(rate * abs(t - shift))[phases - 1]
        return total

    return [tail(_number(time)) for time in times]


def _decay(step: ExactLaw) -> Any:
    """The x > 0 with E exp(x (S - T)) = 1, at which rate the stationary tail falls."""
    pieces = _numbers(step)

    def growth(x: Any) -> Any:
        return sum(
            weight
            * _context.exp(x * shift)
            * ((rate / (rate - direction * x)) ** phases if phases else 1)
            for weight, shift, phases, rate, direction in pieces
        )

    poles = [rate for _, _, phases, rate, direction in pieces if phases and direction > 0]
    low, high = _context.mpf(10) ** -25, min(poles, default=_context.mpf(10) ** 24)
    for _ in range(80):
        middle = _context.sqrt(low * high)
        low, high = (middle, high) if growth(middle) < 1 else (low, middle)
    return low
