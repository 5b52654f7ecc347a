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

from symqueue.algebra.residues import lowest_terms
from symqueue.checking.numeric import evaluate
from symqueue.errors import LimitError
from symqueue.models.laws import Law
from symqueue.models.laws.gamma import GammaFamily
from symqueue.models.queues.question import Question
from symqueue.models.queues.tidying import factored
from symqueue.models.renewal.transients import is_exponential
from symqueue.models.wiener_hopf import HyperexponentialQueue
from symqueue.statements.expressions import Named, RootBetween
from symqueue.statements.roots import RightRoot

MAX_TOTAL_PHASES = 400

# More rates than this are kept under a summation sign.
_MOST_LISTED = 6


class Rate(NamedTuple):
    """A real decay rate, or the upper one of a conjugate pair."""

    value: sp.Expr
    paired: bool = False
    multiplicity: int = 1


class Ratio(NamedTuple):
    """A rational transform, with both parts equal to 1 at 0."""

    top: sp.Lambda
    bottom: sp.Lambda
    degree: sp.Expr


def is_rational(law: Law) -> bool:
    """Whether the transform is rational, perhaps of a symbolic degree."""
    part = law.unmixed
    return (isinstance(part, GammaFamily) and part.has_whole_shape) or part.has_rational_transform


def ratio_of(law: Law, s: sp.Symbol) -> Ratio:
    part = law.unmixed
    if isinstance(part, GammaFamily):
        bottom = (1 + s / part.rate) ** part.shape
        return Ratio(sp.Lambda(s, 1), sp.Lambda(s, bottom), part.shape)
    if _branches(part):
        bottom = sp.Mul(*(1 + s / law.rate for _, law in part.components))
        top = sp.Add(*(weight * bottom / (1 + s / law.rate) for weight, law in part.components))
        return Ratio(sp.Lambda(s, top), sp.Lambda(s, bottom), sp.S(len(part.components)))
    sides = part.rational_transform(s)
    top, bottom = (sp.Lambda(s, _normalised(side)) for side in sides)
    return Ratio(top, bottom, sp.S(sides[1].degree()))


def _normalised(polynomial: sp.Poly) -> sp.Expr:
    plain = polynomial.domain.is_EX
    _, factors = polynomial.sqf_list() if plain else polynomial.factor_list()
    return sp.Mul(*(sp.expand(f.as_expr() / f.nth(0)) ** power for f, power in factors))


def _branches(law: Law) -> tuple[list[sp.Expr], list[sp.Expr]] | None:
    """The weights and rates of a mixture of exponential laws."""
    parts = law.components
    if not all(isinstance(part, GammaFamily) and is_exponential(part) for _, part in parts):
        return None
    return [weight for weight, _ in parts], [1 / part.mean for _, part in parts]


@dataclass(frozen=True)
class DecayRates:
    question: Question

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
        total = a.degree + b.degree
        if total.is_Integer and total > MAX_TOTAL_PHASES:
            raise LimitError(f"the two laws are limited to {MAX_TOTAL_PHASES} phases together")
        whole = a.bottom(x) * b.bottom(-x) - a.top(x) * b.top(-x)
        constants = (node for node in sp.preorder_traversal(whole) if node.is_number)
        if all(constant.is_Rational for constant in constants) or not total.is_Integer:
            return whole
        # Only exact coefficients show that the zero at 0 is not to the right of it.
        return sp.Poly(sp.Poly(whole, x).all_coeffs()[:-1], x).as_expr()

    def indexed(self, index: sp.Symbol) -> Named:
        return Named(f"zeta_{index}", RightRoot(sp.Lambda(self.x, self.polynomial), index))

    @cached_property
    def hyperexponential(self) -> HyperexponentialQueue | None:
        """The model of H_K/H_L/1, where the rates are few enough to list."""
        queue = self.question.queue
        arrivals, service = _branches(queue.arrivals), _branches(queue.service)
        if arrivals and service and max(len(arrivals[0]), len(service[0])) <= _MOST_LISTED:
            return HyperexponentialQueue.of(*arrivals, *service)
        return None

    @property
    def conditions(self) -> tuple[sp.Basic, ...]:
        """The order of symbolic rates, on which brackets around the zeros rest."""
        model = self.hyperexponential
        if model is None or not sp.Tuple(*model.wait.decays).has(RootBetween):
            return ()
        rising = (
            a < b
            for rates in (model.arrival_rates, model.service_rates)
            for a, b in pairwise(rates)
        )
        return tuple(condition for condition in rising if condition is not sp.true)

    @cached_property
    def listed(self) -> tuple[Rate, ...] | None:
        """The rates one by one, or None if they are many or it is unknown which are real."""
        if self.hyperexponential is not None:
            return tuple(map(Rate, self.hyperexponential.wait.decays))
        count = self.service.degree
        if self.polynomial.free_symbols == {self.x}:
            rates = self._numeric()
        elif count.is_Integer and count <= 2:
            # The slowest rate is real, so a second one has no conjugate.
            rates = [Rate(root) for root in self._symbolic(int(count))]
        else:
            rates = None
        if rates is None:
            return None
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
        return [RightRoot(sp.Lambda(self.x, self.polynomial), j + 1) for j in range(count)]

    def _numeric(self) -> list[Rate] | None:
        many = self.service.degree > _MOST_LISTED
        polynomial, _ = lowest_terms(self.polynomial, self.x)
        if not (polynomial.domain.is_QQ or polynomial.domain.is_ZZ):
            return None if many else list(self._rates_of(self.polynomial, 1))
        exact = fmpq_poly([fmpq(c.p, c.q) for c in reversed(polynomial.all_coeffs())]).right_shift(
            1
        )
        if many and exact.gcd(exact.derivative()).degree() == 0:
            return None
        _, factors = exact.factor()
        if all(power == 1 for _, power in factors) and any(f.degree() > 2 for f, _ in factors):
            return list(self._rates_of(self.polynomial, 1))
        written = (
            (sp.Add(*(int(c) * self.x**k for k, c in enumerate(factor.numer().coeffs()))), power)
            for factor, power in factors
        )
        rates = [rate for factor, power in written for rate in self._rates_of(factor, power)]
        return sorted(rates, key=lambda rate: float(evaluate(sp.re(rate.value, evaluate=False))))

    def _rates_of(self, factor: sp.Expr, multiplicity: int) -> Iterator[Rate]:
        polynomial = factor.as_poly(self.x)
        if polynomial.degree() <= 2:
            for root in sp.roots(polynomial):
                if sp.re(root).is_positive and sp.im(root).is_nonnegative:
                    yield Rate(root, not root.is_real, multiplicity)
            return
        index = 1
        while (value := evaluate(root := RightRoot(sp.Lambda(self.x, factor), index))).finite:
            yield Rate(root, not value.real, multiplicity)
            index += 1 if value.real else 2
