"""The decay rates of the wait in G/G/1 with rational transforms.

They are the zeros with a positive real part of 1 - A(x) B(-x). By Rouché's theorem there are as
many as the service transform B has poles.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import sympy as sp
from flint import fmpq, fmpq_poly

from symqueue.algebra.rational_functions import lowest_terms
from symqueue.checking.numeric import evaluate
from symqueue.errors import LimitError
from symqueue.models.laws.gamma import GammaFamily
from symqueue.models.queues.question import Question
from symqueue.models.queues.single_server.ratios import Ratio, branches_of, ratio_of
from symqueue.models.queues.tidying import factored
from symqueue.models.wiener_hopf import HyperexponentialQueue
from symqueue.statements.expressions import Named, RightRoot, RootBetween, unfold

MAX_TOTAL_PHASES = 400

# More rates than this are kept under a summation sign.
_MOST_LISTED = 6


class Rate(NamedTuple):
    """A real decay rate, or the upper one of a conjugate pair."""

    value: sp.Expr
    paired: bool = False
    multiplicity: int = 1


def _is_irrational(node: sp.Basic) -> bool:
    arithmetic = node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_integer)
    return not (arithmetic or node.is_Rational or node.is_Symbol)


@dataclass(frozen=True)
class DecayRates:
    question: Question

    def __post_init__(self) -> None:
        total = self.arrivals.degree + self.service.degree
        if total.is_Integer and total > MAX_TOTAL_PHASES:
            raise LimitError(f"the two laws are limited to {MAX_TOTAL_PHASES} phases together")

    @cached_property
    def x(self) -> sp.Symbol:
        return self.question.variable("x")

    @cached_property
    def arrivals(self) -> Ratio:
        return ratio_of(self.question.queue.arrivals, self.x)

    @cached_property
    def service(self) -> Ratio:
        return ratio_of(self.question.queue.service, self.x)

    @cached_property
    def polynomial(self) -> sp.Expr:
        a, b, x = self.arrivals, self.service, self.x
        whole = a.bottom(x) * b.bottom(-x) - a.top(x) * b.top(-x)
        if self._is_exact or not (a.degree + b.degree).is_Integer:
            return whole
        # Only exact coefficients show that the zero at 0 is not to the right of it.
        return sp.Poly(sp.Poly(whole, x).all_coeffs()[:-1], x).as_expr()

    @cached_property
    def _transforms(self) -> sp.Expr:
        queue = self.question.queue
        return queue.arrivals.transform(self.x) * queue.service.transform(-self.x)

    @cached_property
    def _is_exact(self) -> bool:
        nodes = sp.preorder_traversal(unfold(self._transforms))
        return not any(_is_irrational(node) for node in nodes)

    @cached_property
    def equation(self) -> sp.Expr:
        """What is 0 at the rates. For mixtures, the transforms are shorter than a polynomial."""
        queue = self.question.queue
        mixed = max(len(queue.arrivals.components), len(queue.service.components)) > 1
        # A real pole of the service transform cannot cancel, since the other is positive there.
        real_poles = all(isinstance(part, GammaFamily) for _, part in queue.service.components)
        return self._transforms - 1 if mixed and real_poles and self._is_exact else self.polynomial

    def indexed(self, index: sp.Symbol) -> Named:
        return Named(f"zeta_{index}", RightRoot(sp.Lambda(self.x, self.equation), index))

    @cached_property
    def hyperexponential(self) -> HyperexponentialQueue | None:
        """The model of H_K/H_L/1, where the rates are few enough to list."""
        queue = self.question.queue
        arrivals, service = branches_of(queue.arrivals), branches_of(queue.service)
        if arrivals and service and max(len(arrivals[0]), len(service[0])) <= _MOST_LISTED:
            return HyperexponentialQueue.of(*arrivals, *service)
        return None

    @property
    def conditions(self) -> tuple[sp.Basic, ...]:
        """The order of symbolic rates, on which brackets around the zeros rest."""
        model = self.hyperexponential
        if model is None or not sp.Tuple(*model.wait.decays).has(RootBetween):
            return ()
        return model.rates_in_order

    @cached_property
    def listed(self) -> tuple[Rate, ...] | None:
        """The rates one by one, or None if they are many or it is unknown which are real."""
        if self.hyperexponential is not None:
            return tuple(map(Rate, self.hyperexponential.wait.decays))
        count = self.service.degree
        if branches_of(self.question.queue.service) and count > _MOST_LISTED:
            # One real zero lies below each service rate, so none is repeated.
            return None
        if self._transforms.free_symbols == {self.x}:
            rates = self._numeric()
        elif count.is_Integer and count <= 2:
            # The slowest rate is real, so a second one has no conjugate.
            rates = [Rate(root) for root in self._symbolic(int(count))]
        else:
            rates = None
        if rates is None:
            return None
        if sum(rate.multiplicity * (1 + rate.paired) for rate in rates) != count:
            raise LimitError("the decay rates lie too close together to be told apart")
        names = [f"zeta_{j}" for j in range(1, len(rates) + 1)] if len(rates) > 1 else ["zeta"]
        # A fraction will lose its name, so the other rates take the first numbers.
        rates.sort(key=lambda rate: bool(rate.value.is_Rational))
        return tuple(r._replace(value=Named(n, r.value)) for n, r in zip(names, rates, strict=True))

    def _symbolic(self, count: int) -> list[sp.Expr]:
        if count == 2 and self.arrivals.degree == 1:
            square, linear, constant, _ = sp.Poly(self.polynomial, self.x).all_coeffs()
            middle = factored(-linear / (2 * square))
            offset = sp.sqrt(factored(middle**2 - constant / square))
            return [middle - offset, middle + offset]
        law, equation = self.question.queue.service.unmixed, sp.Lambda(self.x, self.equation)
        if count == 2 and isinstance(law, GammaFamily):
            # There (1 - x/rate)**2 equals the arrivals' transform, which is between 0 and 1.
            ends = (sp.S.Zero, law.rate, 2 * law.rate)
            return [RootBetween(sp.Lambda(self.x, self.polynomial), *gap) for gap in pairwise(ends)]
        return [RightRoot(equation, j + 1) for j in range(count)]

    def _numeric(self) -> list[Rate] | None:
        many = self.service.degree > _MOST_LISTED
        polynomial, _ = lowest_terms(self.polynomial, self.x)
        if not (polynomial.domain.is_QQ or polynomial.domain.is_ZZ):
            return None if many else list(self._rates_of(self.equation, 1))
        # The constant term is left out, which divides by the zero at 0.
        exact = fmpq_poly([fmpq(c.p, c.q) for c in polynomial.all_coeffs()[-2::-1]])
        if many and exact.gcd(exact.derivative()).degree() == 0:
            return None
        _, factors = exact.factor()
        if all(power == 1 for _, power in factors) and any(f.degree() > 2 for f, _ in factors):
            return list(self._rates_of(self.equation, 1))
        written = (
            (sp.Add(*(int(c) * self.x**k for k, c in enumerate(factor.numer().coeffs()))), power)
            for factor, power in factors
        )
        rates = [rate for factor, power in written for rate in self._rates_of(factor, power)]
        return sorted(rates, key=lambda rate: float(evaluate(sp.re(rate.value, evaluate=False))))

    def _rates_of(self, factor: sp.Expr, multiplicity: int) -> Iterator[Rate]:
        polynomial = factor.as_poly(self.x)
        if polynomial is not None and polynomial.degree() <= 2:
            for root in sp.roots(polynomial):
                if sp.re(root).is_positive and sp.im(root).is_nonnegative:
                    yield Rate(root, not root.is_real, multiplicity)
            return
        index = 1
        while (value := evaluate(root := RightRoot(sp.Lambda(self.x, factor), index))).finite:
            yield Rate(root, not value.real, multiplicity)
            index += 1 if value.real else 2
