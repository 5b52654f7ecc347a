"""Infinitely many servers, as far as Campbell's theorem goes: any mean, and all of M/G/inf."""

from dataclasses import dataclass
from math import comb
from typing import Any

import sympy as sp

from symqueue.models.laws import Deterministic
from symqueue.models.queues.question import Question
from symqueue.models.queues.variables import Uncovered, Variable, numeric_order


@dataclass(frozen=True)
class Present(Variable):
    """Each past arrival counts with the chance that its service has not ended."""

    question: Question

    @property
    def mean(self) -> sp.Expr:
        window, u = self.question.quantity.window, self.question.variable("u", positive=True)
        laws = (
            self.question.queue.arrivals,
            Deterministic(window) if window else self.question.queue.service,
        )
        gap, stay = (sp.Integral(law.survival(u), (u, 0, law.support[1])) for law in laws)
        return stay / gap

    def _poisson_mean(self) -> sp.Expr:
        if not self.question.queue.has_poisson_arrivals:
            raise Uncovered
        return self.mean

    def moment(self, k: Any) -> sp.Expr:
        """Every cumulant is the mean."""
        mean, moments = self._poisson_mean(), [sp.S.One]
        for n in range(numeric_order(k)):
            moments.append(mean * sp.Add(*(comb(n, j) * m for j, m in enumerate(moments))))
        return moments[-1]

    def transform(self, z: sp.Expr) -> sp.Expr:
        return sp.exp((z - 1) * self._poisson_mean())

    def pmf(self, k: sp.Expr) -> sp.Expr:
        mean = self._poisson_mean()
        return sp.exp(-mean) * mean**k / sp.factorial(k, evaluate=False)

    def survival(self, k: sp.Expr) -> sp.Expr:
        n = self.question.variable("n", integer=True)
        return 1 - sp.Sum(self.pmf(n), (n, 0, k))
