"""The second customer's wait for any laws, as an integral: the one case open to all of them."""

from collections.abc import Iterator

import sympy as sp

from symqueue.models.ordering.crossings import Margin
from symqueue.models.queues.question import Queue

_MULTIPLES_OF_MEAN = (0, sp.Rational(1, 4), sp.Rational(1, 2), 1, 2, 4, 16, 64)


def second_customer_margins(first: Queue, second: Queue) -> Iterator[Margin]:
    """Times worth trying, for queues in numbers. Each is left for the checker to evaluate."""
    times = [multiple * second.service.mean for multiple in _MULTIPLES_OF_MEAN]
    longest = second.service.support[1] - second.arrivals.support[0]
    if longest.is_finite:
        times = [*(time for time in times if time < longest), sp.Max(longest, 0)]
    for time in times:
        yield Margin(2, time, _tail(first, time), _tail(second, time), suspect=True)


def _tail(queue: Queue, time: sp.Expr) -> sp.Expr:
    """P(S > time + T)."""
    gap = sp.Symbol("y", positive=True)
    terms = []
    for weight, law in queue.arrivals.components:
        terms += [weight * mass * queue.service.survival(time + at) for at, mass in law.atoms]
        low, high = law.support
        high = sp.Min(high, queue.service.support[1] - time)
        if low < high:
            spread = law.density(gap) * queue.service.survival(time + gap)
            terms.append(weight * sp.Integral(spread, (gap, low, high)))
    return sp.Add(*terms)
