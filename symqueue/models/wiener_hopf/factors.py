"""Everything that follows from the poles and zeros of 1 - E exp(-s (S - T)).

Its poles are the arrival rates and minus the service rates. Its zeros are 0, minus the `decays`,
and the `growths`. All may be plain symbols, and nothing here needs the weights of the two laws.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import factorial
from typing import Any

import sympy as sp


def _product(s: Any, roots: Iterable[sp.Expr]) -> sp.Expr:
    return sp.Mul(*(s - root for root in roots))


@dataclass(frozen=True)
class Factorisation:
    """The law of the stationary wait, for times t >= 0, and the densities behind it."""

    arrival_rates: tuple[sp.Expr, ...]
    service_rates: tuple[sp.Expr, ...]
    decays: tuple[sp.Expr, ...]
    growths: tuple[sp.Expr, ...]

    @property
    def atom(self) -> sp.Expr:
        """The chance of no wait."""
        return sp.Mul(*self.decays) / sp.Mul(*self.service_rates)

    @cached_property
    def weights(self) -> tuple[sp.Expr, ...]:
        """The weight of each decay rate in the law of the wait. With the atom they sum to 1."""
        return tuple(
            sp.Mul(*(1 - decay / rate for rate in self.service_rates))
            * sp.Mul(*(other / (other - decay) for other in self.decays if other != decay))
            for decay in self.decays
        )

    def transform(self, s: Any) -> sp.Expr:
        """E exp(-s W): the factor that is regular on the right."""
        return self.atom * _product(-s, self.service_rates) / _product(-s, self.decays)

    def left_factor(self, s: Any) -> sp.Expr:
        """The factor that is regular on the left: the transform of the compensation density."""
        return self.atom * s * _product(s, self.growths) / _product(s, self.arrival_rates)

    def survival(self, t: Any) -> sp.Expr:
        return 1 - self.atom if t == 0 else self._mixture(self.weights, t)

    def cdf(self, t: Any) -> sp.Expr:
        return 1 - self.survival(t)

    def density(self, t: Any) -> sp.Expr:
        """The density beside the atom."""
        return self._mixture([w * z for w, z in zip(self.weights, self.decays, strict=True)], t)

    def cumulant(self, order: int) -> sp.Expr:
        """From the logarithm of the transform, so it needs no weights and survives near ties."""
        scale = factorial(order - 1)
        slow = sp.Add(*(scale * decay**-order for decay in self.decays))
        return slow - sp.Add(*(scale * rate**-order for rate in self.service_rates))

    def moment(self, order: int) -> sp.Expr:
        if order <= 2:
            return (sp.S.One, self.mean, self.variance + self.mean**2)[order]
        pairs = zip(self.weights, self.decays, strict=True)
        return sp.Add(*(factorial(order) * weight / decay**order for weight, decay in pairs))

    @property
    def mean(self) -> sp.Expr:
        return self.cumulant(1)

    @property
    def variance(self) -> sp.Expr:
        return self.cumulant(2)

    def green_transform(self, s: Any) -> sp.Expr:
        """The transform of the free walk's occupation density, for -decays[0] < s < 0."""
        return self._green_without(s, None)

    def green_residue(self, zero: sp.Expr) -> sp.Expr:
        """The residue of that transform at 0, at minus a decay or at a growth."""
        return self._green_without(zero, zero)

    def green_right(self, x: Any) -> sp.Expr:
        """The occupation density at x > 0. The walk's start adds a unit atom at 0."""
        return self._mixture([self.green_residue(-decay) for decay in self.decays], x)

    def green_left(self, x: Any) -> sp.Expr:
        """The occupation density at x < 0."""
        zeros = (sp.S.Zero, *self.growths)
        return sp.Add(*(-self.green_residue(zero) * sp.exp(zero * x) for zero in zeros))

    def compensation(self, x: Any) -> sp.Expr:
        """The density, at x < 0, of what the boundary removes. It returns as the atom at 0."""
        return sp.Add(
            *(
                -self.atom
                * rate
                * _product(rate, self.growths)
                / _product(rate, (other for other in self.arrival_rates if other != rate))
                * sp.exp(rate * x)
                for rate in self.arrival_rates
            )
        )

    def _green_without(self, s: Any, left_out: sp.Expr | None) -> sp.Expr:
        poles = (*self.arrival_rates, *(-rate for rate in self.service_rates))
        zeros = (sp.S.Zero, *self.growths, *(-decay for decay in self.decays))
        return _product(s, poles) / _product(s, (zero for zero in zeros if zero != left_out))

    def _mixture(self, weights: Iterable[sp.Expr], t: Any) -> sp.Expr:
        pairs = zip(weights, self.decays, strict=True)
        return sp.Add(*(weight * sp.exp(-decay * t) for weight, decay in pairs))
