"""An H_K/H_L/1 queue, and the zeros that its factorisation needs."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import sympy as sp
from flint import fmpq, fmpq_poly

from symqueue.errors import InputError, LimitError
from symqueue.models.wiener_hopf import radicals
from symqueue.models.wiener_hopf.factors import Factorisation
from symqueue.statements.expressions import Named, RootBetween, as_expression
from symqueue.statements.trees import unused_symbol

MAX_RATES = 120
# Beyond a quadratic, the equation reads better than its solution.
_TIDY_DEGREE = 2

Bracket = tuple[sp.Expr, sp.Expr]
Branches = tuple[tuple[sp.Expr, sp.Expr], ...]


@dataclass(frozen=True)
class HyperexponentialQueue:
    """Interarrival and service laws as (weight, rate) pairs with distinct, rising rates."""

    arrivals: Branches
    service: Branches

    @classmethod
    def of(
        cls,
        arrival_weights: Iterable[Any],
        arrival_rates: Iterable[Any],
        service_weights: Iterable[Any],
        service_rates: Iterable[Any],
    ) -> "HyperexponentialQueue":
        """Tied rates merge and numbers are sorted. Symbolic rates rise in the order given."""
        queue = cls(
            _branches(arrival_weights, arrival_rates), _branches(service_weights, service_rates)
        )
        if len(queue.arrivals) + len(queue.service) > MAX_RATES:
            raise LimitError(f"the two laws are limited to {MAX_RATES} rates together")
        if queue.mean_step.is_nonnegative:
            raise InputError(
                "the queue is unstable: the mean service time must be below the mean gap"
            )
        return queue

    @property
    def arrival_rates(self) -> tuple[sp.Expr, ...]:
        return tuple(rate for _, rate in self.arrivals)

    @property
    def service_rates(self) -> tuple[sp.Expr, ...]:
        return tuple(rate for _, rate in self.service)

    @property
    def mean_step(self) -> sp.Expr:
        """E (S - T)."""
        return _mean(self.service) - _mean(self.arrivals)

    @property
    def rates_in_order(self) -> tuple[sp.Basic, ...]:
        """The order of any symbolic rates, which brackets the zeros."""
        rising = (
            a < b for rates in (self.arrival_rates, self.service_rates) for a, b in pairwise(rates)
        )
        return tuple(condition for condition in rising if condition is not sp.true)

    @property
    def conditions(self) -> tuple[sp.Basic, ...]:
        """Stability, and the order of the rates."""
        stable = _mean(self.service) < _mean(self.arrivals)
        return self.rates_in_order if stable is sp.true else (stable, *self.rates_in_order)

    def step_transform(self, s: Any) -> sp.Expr:
        """E exp(-s (S - T))."""
        return _transform(self.arrivals, -s) * _transform(self.service, s)

    @cached_property
    def falls(self) -> Branches:
        """The law of S - T on the left: weights of reflected exponentials, with their rates."""
        return tuple((a * _transform(self.service, rate), rate) for a, rate in self.arrivals)

    @cached_property
    def rises(self) -> Branches:
        """The law of S - T on the right."""
        return tuple((b * _transform(self.arrivals, rate), rate) for b, rate in self.service)

    def characteristic(self, s: Any) -> sp.Expr:
        """(1 - E exp(-s (S - T))) / s. It falls between its poles, so zeros and poles interlace."""
        left = (weight / (s - rate) for weight, rate in self.falls)
        return sp.Add(*left, *(weight / (s + rate) for weight, rate in self.rises))

    @cached_property
    def wait(self) -> Factorisation:
        """The stationary wait, with zeros in radicals up to a quadratic and bracketed beyond."""
        return self.factorisation(radicals_up_to=_TIDY_DEGREE)

    def factorisation(self, *, radicals_up_to: int = radicals.MAX_DEGREE) -> Factorisation:
        """Decay rates are named zeta_1, zeta_2, ..., and the zeros on the right eta_1, ..."""
        x = unused_symbol("x", sp.Tuple(*self.arrivals, *self.service), real=True)
        # In x = -s the zeros are minus the growths and then the decays, one in each bracket.
        gaps = [*pairwise(-rate for rate in reversed(self.arrival_rates))]
        brackets = [*gaps, *pairwise((sp.S.Zero, *self.service_rates))]
        zero_in: dict[Bracket, sp.Expr] = {}
        for factor, own in self._factors(x, brackets):
            if len(own) <= min(radicals_up_to, radicals.MAX_DEGREE):
                found = radicals.ascending_zeros(sp.Poly(factor, x).all_coeffs())
            else:
                found = [RootBetween(sp.Lambda(x, factor), *bracket) for bracket in own]
            zero_in.update(zip(own, found, strict=True))
        zeros = [zero_in[bracket] for bracket in brackets]
        decays = _named("zeta", zeros[len(gaps) :])
        growths = _named("eta", [-zero for zero in reversed(zeros[: len(gaps)])])
        return Factorisation(self.arrival_rates, self.service_rates, decays, growths)

    def _factors(
        self, x: sp.Symbol, brackets: list[Bracket]
    ) -> Iterator[tuple[sp.Expr, list[Bracket]]]:
        """Polynomials that share out the zeros of the characteristic function of -x."""
        fractions = [*((weight, -rate) for weight, rate in self.falls), *self.rises]
        if not all(number.is_Rational for fraction in fractions for number in fraction):
            yield self._symbolic_numerator(x), brackets
            return
        numerator, denominator = fmpq_poly(), fmpq_poly([1])
        for weight, pole in fractions:
            line = fmpq_poly([-_exact(pole), 1])
            numerator, denominator = (
                numerator * line + denominator * _exact(weight),
                denominator * line,
            )
        for factor, _ in numerator.numer().factor()[1]:
            own = [(a, b) for a, b in brackets if factor(_exact(a)) * factor(_exact(b)) < 0]
            yield sp.Add(*(int(c) * x**k for k, c in enumerate(factor.coeffs()))), own

    def _symbolic_numerator(self, x: sp.Symbol) -> sp.Expr:
        """One term for each pair of branches, which keeps it free of fractions."""
        terms = (
            a * b * (lam - mu + x) * _others(x, self.arrivals, lam) * _others(-x, self.service, mu)
            for a, lam in self.arrivals
            for b, mu in self.service
        )
        return sp.Add(*terms)


def _exact(number: sp.Rational) -> fmpq:
    return fmpq(number.p, number.q)


def _branches(weights: Iterable[Any], rates: Iterable[Any]) -> Branches:
    merged: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for weight, rate in zip(map(as_expression, weights), map(as_expression, rates), strict=True):
        if rate.is_nonpositive or weight.is_negative:
            raise InputError(
                f"rates must be positive and weights nonnegative, unlike {rate} and {weight}"
            )
        merged[rate] += weight
    total = sp.expand(sp.Add(*merged.values()))
    if total.is_number and total != 1:
        raise InputError(f"the weights must sum to 1, not to {total}")
    given = [rate for rate, weight in merged.items() if weight != 0]
    numbers = iter(sorted(rate for rate in given if rate.is_number))
    rising = [next(numbers) if rate.is_number else rate for rate in given]
    return tuple((merged[rate], rate) for rate in rising)


def _mean(branches: Branches) -> sp.Expr:
    return sp.Add(*(weight / rate for weight, rate in branches))


def _transform(branches: Branches, s: Any) -> sp.Expr:
    return sp.Add(*(weight * rate / (rate + s) for weight, rate in branches))


def _others(s: sp.Expr, branches: Branches, left_out: sp.Expr) -> sp.Expr:
    return sp.Mul(*(rate + s for _, rate in branches if rate != left_out))


def _named(letter: str, zeros: Sequence[sp.Expr]) -> tuple[sp.Expr, ...]:
    if len(zeros) == 1:
        return (Named(letter, zeros[0]),)
    return tuple(Named(f"{letter}_{number}", zero) for number, zero in enumerate(zeros, start=1))
