"""An H_K/H_L/1 queue, and the zeros that its factorisation needs."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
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

MAX_RATES = 120
# Beyond a quadratic, the equation reads better than its solution.
_TIDY_DEGREE = 2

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
    def conditions(self) -> tuple[sp.Basic, ...]:
        """Stability, and the order of any symbolic rates, which brackets the zeros."""
        rising = (
            a < b for rates in (self.arrival_rates, self.service_rates) for a, b in pairwise(rates)
        )
        stated = (_mean(self.service) < _mean(self.arrivals), *rising)
        return tuple(condition for condition in stated if condition is not sp.true)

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
        x = self._fresh_symbol()
        # In x = -s the zeros are minus the growths and then the decays, one in each bracket.
        gaps = [*pairwise(-rate for rate in reversed(self.arrival_rates))]
        brackets = [*gaps, *pairwise((sp.S.Zero, *self.service_rates))]
        polynomial = self._numerator(x)
        if len(brackets) <= min(radicals_up_to, radicals.MAX_DEGREE):
            zeros = radicals.ascending_zeros(sp.Poly(polynomial, x).all_coeffs())
        else:
            zeros = [RootBetween(sp.Lambda(x, polynomial), *bracket) for bracket in brackets]
        decays = _named("zeta", zeros[len(gaps) :])
        growths = _named("eta", [-zero for zero in reversed(zeros[: len(gaps)])])
        return Factorisation(self.arrival_rates, self.service_rates, decays, growths)

    def _numerator(self, x: sp.Symbol) -> sp.Expr:
        """A polynomial with the zeros of the characteristic function of -x."""
        fractions = [*((p, -rate) for p, rate in self.falls), *self.rises]
        if all(number.is_Rational for fraction in fractions for number in fraction):
            numerator, denominator = fmpq_poly(), fmpq_poly([1])
            for weight, pole in fractions:
                factor = fmpq_poly([-fmpq(pole.p, pole.q), 1])
                numerator = numerator * factor + denominator * fmpq(weight.p, weight.q)
                denominator *= factor
            return sp.Add(*(int(c) * x**k for k, c in enumerate(numerator.numer().coeffs())))
        # Cross terms of the two laws in place of `falls` and `rises` keep this free of fractions.
        return sp.Add(
            *(
                a
                * b
                * (rate - other + x)
                * _others(x, self.arrivals, rate)
                * _others(-x, self.service, other)
                for a, rate in self.arrivals
                for b, other in self.service
            )
        )

    def _fresh_symbol(self) -> sp.Symbol:
        taken = {str(symbol) for symbol in sp.Tuple(*self.arrivals, *self.service).free_symbols}
        name = "x"
        while name in taken:
            name += "'"
        return sp.Symbol(name, real=True)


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
