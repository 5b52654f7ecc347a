"""GI/M/1: an arrival finds a geometric number of customers, with ratio sigma."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from symqueue.models.counting import raw_moment
from symqueue.models.queues.question import Question
from symqueue.models.queues.single_server.fixed_point import fixed_point
from symqueue.models.queues.tidying import factored
from symqueue.models.queues.variables import Variable, load, numeric_order
from symqueue.statements.answers import Step
from symqueue.statements.expressions import Named

_HIGHEST_SOLVED_DEGREE = 2


@dataclass(frozen=True)
class DelayedExponential(Variable):
    """Zero, or with the given chance an exponential time."""

    chance: sp.Expr
    rate: sp.Expr

    def moment(self, k: Any) -> sp.Expr:
        return self.chance * sp.factorial(k) / self.rate**k

    def survival(self, t: sp.Expr) -> sp.Expr:
        return self.chance * sp.exp(-self.rate * t)

    def transform(self, s: sp.Expr) -> sp.Expr:
        return 1 - self.chance + self.chance * self.rate / (self.rate + s)


@dataclass(frozen=True)
class DelayedGeometric(Variable):
    """Zero, or with the given chance a geometric count from 1."""

    chance: sp.Expr
    ratio: sp.Expr

    def moment(self, k: Any) -> sp.Expr:
        def binomial_moment(j: int) -> sp.Expr:
            return self.chance * self.ratio ** (j - 1) / (1 - self.ratio) ** j if j else sp.S.One

        return raw_moment(binomial_moment, numeric_order(k))

    def survival(self, k: sp.Expr) -> sp.Expr:
        return self.chance * self.ratio**k

    def pmf(self, k: sp.Expr) -> sp.Expr:
        later = (1 - self.ratio) * self.survival(k - 1)
        return sp.Piecewise((1 - self.chance, sp.Eq(k, 0)), (later, True))

    def transform(self, z: sp.Expr) -> sp.Expr:
        return 1 - self.chance + self.chance * (1 - self.ratio) * z / (1 - self.ratio * z)


@dataclass(frozen=True)
class ExponentialService:
    question: Question

    def _image(self, x: sp.Expr) -> sp.Expr:
        queue = self.question.queue
        return queue.arrivals.transform(queue.service_rate * (1 - x))

    @cached_property
    def sigma(self) -> Named:
        """The root in (0, 1), in radicals where it is the lesser root of a quadratic."""
        queue, x = self.question.queue, self.question.variable("x")
        if queue.arrivals.has_rational_transform and len(queue.arrivals.components) <= 2:
            top, bottom = queue.arrivals.rational_transform(x)
            if bottom.degree() == _HIGHEST_SOLVED_DEGREE > top.degree():
                return Named("sigma", self._lesser_root(top, bottom))
        return Named("sigma", fixed_point(self._image(x), x))

    def _lesser_root(self, top: sp.Poly, bottom: sp.Poly) -> sp.Expr:
        queue, x = self.question.queue, top.gen
        shift = {x: queue.service_rate * (1 - x)}
        cubic = sp.together(x * bottom.as_expr().xreplace(shift) - top.as_expr().xreplace(shift))
        quadratic = sp.Poly(cubic, x).to_field().quo(sp.Poly(x - 1, x))
        _, linear, constant = (c / quadratic.LC() for c in quadratic.all_coeffs())
        terms = (-linear / 2, linear**2 / 4 - constant)
        if queue.arrival_rate.is_Symbol and not queue.service.mean.has(queue.arrival_rate):
            rho = sp.Dummy()
            in_rho = (
                sp.cancel(t.xreplace({queue.arrival_rate: rho * queue.service_rate})) for t in terms
            )
            terms = tuple(term.xreplace({rho: load(queue)}) for term in in_rho)
        middle, square = map(factored, terms)
        return middle - sp.sqrt(square)

    def variable(self, name: str) -> Variable:
        queue, sigma = self.question.queue, self.sigma
        decay = queue.service_rate * (1 - sigma)
        return {
            "wait": DelayedExponential(sigma, decay),
            "sojourn": DelayedExponential(sp.S.One, decay),
            "number": DelayedGeometric(load(queue), sigma),
            "queue_length": DelayedGeometric(load(queue) * sigma, sigma),
        }[name]

    @property
    def steps(self) -> tuple[Step, ...]:
        k, sigma = self.question.variable("k", integer=True), sp.Symbol("sigma")
        found = (
            Step(
                "The number that an arrival finds is geometric.",
                sp.Symbol(f"pi_{k}"),
                (1 - sigma) * sigma**k,
            ),
            Step(
                "The balance equations at arrivals then come down to one, with one root in (0, 1).",
                sigma,
                self._image(sigma),
            ),
        )
        if not self.question.quantity.is_count:
            says = "A geometric number of exponential services is exponential, at the rate"
            return *found, Step(
                says, sp.Symbol("theta"), self.question.queue.service_rate * (1 - sigma)
            )
        says = "Each level is crossed upwards as often as downwards. At a random instant, then,"
        present = load(self.question.queue) * (1 - sigma) * sigma**k
        return *found, Step(says, sp.Symbol(f"p_{{{k}+1}}"), present)
