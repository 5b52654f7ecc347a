"""Binomial moments of E_k/E_l/inf from its Markov chain, with no use of Takács's theorem."""

from dataclasses import dataclass
from functools import cache
from itertools import product
from math import factorial
from typing import Any

import sympy as sp

from symqueue.models.laws import Erlang

from .notation import s

# Rational functions of s, whose arithmetic is far quicker than that of expressions.
_FIELD, _S = sp.field([s], sp.QQ)


@dataclass(frozen=True)
class PhaseChain:
    """The queue starts empty, in the first phase of an interarrival time."""

    arrivals: Erlang
    service: Erlang

    def _transform(self, n: int) -> Any:
        """The Laplace transform of B_n(t)."""
        tuples = product(range(self.service.phases), repeat=n)
        total = sum(sum(_expected_tuples(self, tuple(sorted(phases)))) for phases in tuples)
        return total / factorial(n)

    def stationary(self, n: int) -> sp.Expr:
        return (_S * self._transform(n)).as_expr().subs(s, 0)

    def at(self, n: int, t: sp.Expr) -> sp.Expr:
        """B_n(t) by residues, for at most two arrival phases, so that every pole is rational."""
        transform, value = self._transform(n), sp.S.Zero
        for pole, order in sp.roots(transform.denom.as_expr(), s).items():
            regular = transform * (_S - pole) ** order
            for power in reversed(range(order)):
                weight = regular.as_expr().subs(s, pole) / factorial(order - 1 - power)
                value += weight * t**power / factorial(power) * sp.exp(pole * t)
                regular = regular.diff(_S)
        return value


@cache
def _expected_tuples(chain: PhaseChain, phases: tuple[int, ...]) -> list[Any]:
    """The mean number of tuples of customers in these service phases, by phase of the arrivals."""
    count, arrival_rate = int(chain.arrivals.phases), _FIELD(chain.arrivals.phase_rate)
    service_rate = _FIELD(chain.service.phase_rate)
    inflow = [_FIELD(1 if i == 0 and not phases else 0) for i in range(count)]
    for place, phase in enumerate(phases):
        others = phases[:place] + phases[place + 1 :]
        if phase == 0:
            inflow[0] += arrival_rate * _expected_tuples(chain, others)[-1]
        else:
            earlier = _expected_tuples(chain, tuple(sorted((*others, phase - 1))))
            inflow = [a + service_rate * b for a, b in zip(inflow, earlier, strict=True)]
    # The arrival phases form a cycle, and each passes on the same share of what it holds.
    leaving = _S + arrival_rate + len(phases) * service_rate
    share = arrival_rate / leaving
    return [
        (
            sum(share**back * inflow[i - back] for back in range(count))
            / (leaving * (1 - share**count))
        )
        for i in range(count)
    ]
