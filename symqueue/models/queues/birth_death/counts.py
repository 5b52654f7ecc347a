"""How many are in M/M/c/K, how many wait, and how many are turned away."""

from dataclasses import dataclass
from math import comb
from typing import Any

import sympy as sp

from symqueue.models.queues.birth_death.chain import Chain, cases
from symqueue.models.queues.tidying import factored
from symqueue.models.queues.variables import Variable


@dataclass(frozen=True)
class Blocking(Variable):
    chain: Chain

    @property
    def mean(self) -> sp.Expr:
        return self.chain.blocking


@dataclass(frozen=True)
class QueueLength(Variable):
    chain: Chain

    def moment(self, k: Any) -> sp.Expr:
        return self.chain.anchor * self.chain.power_sum(k, self.chain.places)

    def pmf(self, k: sp.Expr) -> sp.Expr:
        chain = self.chain
        return cases(
            (lambda: 1 - chain.beyond(sp.S.One), sp.Eq(k, 0)),
            (lambda: chain.anchor * chain.rho**k, k <= chain.places),
        )

    def survival(self, k: sp.Expr) -> sp.Expr:
        return cases((lambda: self.chain.beyond(k + 1), k < self.chain.places))

    def transform(self, z: sp.Expr) -> sp.Expr:
        chain = self.chain
        return 1 - chain.beyond(sp.S.Zero) + chain.anchor * chain.geometric(z, chain.places)


@dataclass(frozen=True)
class Number(Variable):
    chain: Chain

    @property
    def mean(self) -> sp.Expr:
        return self.chain.offered * (1 - self.chain.blocking) + QueueLength(self.chain).mean

    @property
    def variance(self) -> sp.Expr:
        chain = self.chain
        if chain.room is not sp.oo:
            return super().variance
        return chain.offered * (1 + chain.erlang) + factored(QueueLength(chain).variance)

    def moment(self, k: Any) -> sp.Expr:
        chain, waiting = self.chain, QueueLength(self.chain)
        if k == 2:
            # Balance gives E[N min(N, c)] = a E[N + 1; N < K].
            lost = chain.blocking and (chain.room + 1) * chain.blocking
            return (
                waiting.moment(2) + chain.c * waiting.mean + chain.offered * (self.mean + 1 - lost)
            )
        head = chain.empty * chain.total("n", lambda n: n**k * chain.weight(n), 1, chain.c - 1)
        if chain.room is sp.oo and isinstance(k, int):
            terms = (
                comb(k, i) * chain.c ** (k - i) * chain.power_sum(i, sp.oo) for i in range(k + 1)
            )
            return head + chain.anchor * factored(sp.Add(*terms))
        rest = chain.total("j", lambda j: (chain.c + j) ** k * chain.rho**j, 0, chain.places)
        return head + chain.anchor * rest

    def pmf(self, k: sp.Expr) -> sp.Expr:
        chain = self.chain
        head = [] if chain.c == 1 else [(lambda: chain.empty * chain.weight(k), k < chain.c)]
        queueing = (lambda: chain.anchor * chain.rho ** (k - chain.c), k <= chain.room)
        return cases(*head, queueing)

    def survival(self, k: sp.Expr) -> sp.Expr:
        chain = self.chain

        def few() -> sp.Expr:
            between = chain.total("n", chain.weight, k + 1, chain.c - 1)
            return chain.empty * between + chain.beyond(sp.S.Zero)

        head = [] if chain.c == 1 else [(few, k < chain.c - 1)]
        return cases(*head, (lambda: chain.beyond(k + 1 - chain.c), k < chain.room))

    def transform(self, z: sp.Expr) -> sp.Expr:
        chain = self.chain
        if z == 0:
            return chain.empty
        head = chain.empty * chain.total("n", lambda n: chain.weight(n) * z**n, 0, chain.c - 1)
        return head + chain.anchor * z**chain.c * chain.geometric(z, chain.places)
