"""The wait and the sojourn of a customer who is admitted to M/M/c/K."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symqueue.models.queues.birth_death.chain import Chain, cases, is_short
from symqueue.models.queues.birth_death.counts import QueueLength
from symqueue.models.queues.variables import Sojourn, Variable


@dataclass(frozen=True)
class Wait(Variable):
    """An admitted customer who finds j others waiting sits through j + 1 services at rate c mu."""

    chain: Chain

    @property
    def first(self) -> sp.Expr:
        """The chance that an admitted customer is the first to wait."""
        return self.chain.anchor / (1 - self.chain.blocking)

    @property
    def rate(self) -> sp.Expr:
        return self.chain.c * self.chain.mu

    @property
    def decay(self) -> sp.Expr:
        return self.rate * (1 - self.chain.rho)

    def over_places(self, term: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
        chain = self.chain
        return self.first * chain.total("j", lambda j: chain.rho**j * term(j), 0, chain.places - 1)

    def moment(self, k: Any) -> sp.Expr:
        chain = self.chain
        if chain.room is sp.oo:
            return chain.erlang * sp.factorial(k) / self.decay**k
        if k == 1:
            return QueueLength(chain).mean / (chain.rho * self.rate * (1 - chain.blocking))
        if isinstance(k, int):
            return self.over_places(lambda j: sp.rf(j + 1, k)) / self.rate**k
        return self.over_places(lambda j: sp.factorial(j + k) / sp.factorial(j)) / self.rate**k

    def survival(self, t: sp.Expr) -> sp.Expr:
        chain, x = self.chain, self.rate * t
        if chain.room is sp.oo:
            return chain.erlang * sp.exp(-self.decay * t)
        if t == 0:
            return self.first * chain.power_sum(0, chain.places - 1)
        return self.first * chain.outlasting(x, chain.places - 1)

    def transform(self, s: sp.Expr) -> sp.Expr:
        chain, x = self.chain, self.rate / (self.rate + s)
        if chain.room is sp.oo:
            return 1 - chain.erlang + chain.erlang * self.decay / (self.decay + s)
        return 1 - self.survival(sp.S.Zero) + self.first * x * chain.geometric(x, chain.places - 1)


class ExponentialSojourn(Sojourn):
    """The wait, and then a service at rate mu."""

    def moment(self, k: Any) -> sp.Expr:
        if self.wait.chain.c == 1 and self.wait.chain.room is sp.oo:
            return sp.factorial(k) / self.wait.decay**k
        return super().moment(k)

    def survival(self, t: sp.Expr) -> sp.Expr:
        wait, chain = self.wait, self.wait.chain
        x, c = chain.mu * t, chain.c
        if t == 0:
            return sp.S.One
        if chain.room is sp.oo:
            return self._unlimited_survival(t)

        def alone() -> sp.Expr:
            """With one server, the customer's own service is one more stage."""
            return chain.outlasting(x, chain.room - 1) / chain.power_sum(0, chain.room - 1)

        def in_service(j: sp.Expr) -> sp.Expr:
            done = sp.lowergamma(j + 1, (c - 1) * x, evaluate=is_short(j)) / sp.factorial(j)
            return (c / (c - 1)) ** (j + 1) * done

        def shared() -> sp.Expr:
            """The wait outlasts t, or it ends earlier and the service outlasts t."""
            served = 1 - wait.survival(sp.S.Zero) + wait.over_places(in_service)
            return wait.survival(t) + sp.exp(-x) * served

        return cases((alone, sp.Eq(c, 1)), (shared, sp.true))

    def _unlimited_survival(self, t: sp.Expr) -> sp.Expr:
        chain = self.wait.chain
        x, spare = chain.mu * t, chain.c * (1 - chain.rho)
        if chain.c == 1:
            return sp.exp(-(spare * x))

        def apart() -> sp.Expr:
            share = chain.erlang / (1 - spare)
            return (1 - share) * sp.exp(-x) + share * sp.exp(-(spare * x))

        gap = chain.question.queue.load - 1 + 1 / chain.c
        tied = sp.Eq(gap, 0) if gap.is_number else sp.Eq(chain.rho, 1 - 1 / chain.c, evaluate=False)
        return cases((lambda: (1 + chain.erlang * x) * sp.exp(-x), tied), (apart, sp.true))
