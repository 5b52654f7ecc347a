"""Binomial moments of E_k/E_l/inf from its Markov chain, with no use of Takács's theorem."""

from dataclasses import dataclass
from functools import cache
from itertools import product

import sympy as sp

from symqueue.models.laws import Erlang

from .notation import s


@dataclass(frozen=True)
class PhaseChain:
    """The queue starts empty, in the first phase of an interarrival time."""

    arrivals: Erlang
    service: Erlang

    def transform(self, n: int) -> sp.Expr:
        """The Laplace transform of B_n(t)."""
        tuples = product(range(self.service.phases), repeat=n)
        total = sum(sum(_expected_tuples(self, tuple(sorted(phases)))) for phases in tuples)
        return sp.cancel(total / sp.factorial(n))

    def stationary(self, n: int) -> sp.Expr:
        return sp.cancel(s * self.transform(n)).subs(s, 0)

    def at(self, n: int, t: sp.Expr) -> sp.Expr:
        """B_n(t), for at most two arrival phases, so that every pole is rational."""
        value = sp.S.Zero
        for fraction in sp.Add.make_args(sp.apart(self.transform(n), s)):
            weight, denominator = fraction.as_numer_denom()
            ((pole, order),) = sp.roots(denominator, s).items()
            growth = t ** (order - 1) / sp.factorial(order - 1)
            value += weight / sp.LC(denominator, s) * growth * sp.exp(pole * t)
        return value


@cache
def _expected_tuples(chain: PhaseChain, phases: tuple[int, ...]) -> list[sp.Expr]:
    """The mean number of tuples of customers in these service phases, by phase of the arrivals."""
    count, arrival_rate = chain.arrivals.phases, chain.arrivals.phase_rate
    service_rate = chain.service.phase_rate
    inflow = [sp.S.One if i == 0 and not phases else sp.S.Zero for i in range(count)]
    for place, phase in enumerate(phases):
        others = phases[:place] + phases[place + 1 :]
        if phase == 0:
            inflow[0] += arrival_rate * _expected_tuples(chain, others)[-1]
        else:
            earlier = _expected_tuples(chain, tuple(sorted((*others, phase - 1))))
            inflow = [a + service_rate * b for a, b in zip(inflow, earlier, strict=True)]
    # The arrival phases form a cycle, and each passes on the same share of what it holds.
    leaving = s + arrival_rate + len(phases) * service_rate
    share = arrival_rate / leaving
    return [
        sp.cancel(
            sum(share**back * inflow[i - back] for back in range(count))
            / (leaving * (1 - share**count))
        )
        for i in range(count)
    ]
