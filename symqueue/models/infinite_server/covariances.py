"""Second moments of the number in GI/G/inf, beyond those of Poisson arrivals.

Let two customers arrive u apart, with service times X and Y. Their mean time together in the
system, integrated against the renewal density minus the arrival rate, gives `excess(X, Y)`. The
variance is the load plus `excess(S, S)`. Residues do the integral: at the poles of the renewal
density, or at those of the service law.
"""

import sympy as sp

from symqueue.algebra.residues import PartialFractions, Pole, partial_fractions
from symqueue.errors import InputError
from symqueue.models.infinite_server.gaps import gap_transform, mean_gap, over_pairs
from symqueue.models.laws import Deterministic, Law
from symqueue.models.laws.gamma import GammaFamily, is_exponential
from symqueue.models.renewal import RenewalCount

# A service pole of this order needs as many derivatives of the arrivals' transform.
MAX_DIFFERENTIATED_PHASES = 4
_MOST_PHASES_IN_NUMBERS = 8

_S = sp.Dummy("s")


def excess(arrivals: RenewalCount, first: Law, second: Law) -> sp.Expr:
    """The covariance of two streams split from the arrivals, over the product of their shares."""
    if arrivals.is_poisson:
        return sp.S.Zero
    parts = [part for law in (first, second) for _, part in law.components]
    rational = all(part.has_rational_transform for part in parts)
    phases = max(
        (part.shape for part in parts if rational and isinstance(part, GammaFamily)), default=1
    )
    # Derivatives make long formulas, unless they come out as numbers.
    numeric = all(law.transform(1).is_Rational for law in (arrivals.law, first, second))
    if rational and phases <= (_MOST_PHASES_IN_NUMBERS if numeric else 1):
        return _at_service_poles(arrivals, first, second)
    if arrivals.transient is not None:
        return _at_arrival_poles(arrivals, arrivals.transient, first, second)
    if rational and phases <= MAX_DIFFERENTIATED_PHASES:
        return _at_service_poles(arrivals, first, second)
    if all(isinstance(part, Deterministic) for part in parts):
        return _from_counts(arrivals, first, second)
    raise InputError(
        f"no closed form is known here for arrivals {arrivals.law} with service {first}. Covered "
        "are arrivals with a rational transform (M, En, Hn, PhaseType) with any service; any "
        f"arrivals with discrete service or up to {MAX_DIFFERENTIATED_PHASES} phases of it; and "
        "one law for both."
    )


def survival_transform(law: Law, s: sp.Expr) -> sp.Expr:
    """The Laplace transform of the survival function, for a law with a rational transform."""
    return sp.Add(
        *(weight * _survival_transform(part).xreplace({_S: s}) for weight, part in law.components)
    )


def survival_fractions(law: Law) -> PartialFractions:
    """Its partial fractions. A pole that several parts of a mixture share is listed for each."""
    poles = (
        pole.scaled(weight) for weight, part in law.components for pole in _survival_poles(part)
    )
    return PartialFractions(sp.S.Zero, tuple(poles))


def _survival_poles(law: Law) -> tuple[Pole, ...]:
    if is_exponential(law):
        return (Pole(-1 / law.mean, (sp.S.One,)),)
    return partial_fractions(_survival_transform(law), _S).poles


def _survival_transform(law: Law) -> sp.Expr:
    if is_exponential(law):
        return 1 / (_S + 1 / law.mean)
    top, bottom = law.rational_transform(_S)
    return sp.factor((bottom - top).quo(sp.Poly(_S, _S)).as_expr() / bottom.as_expr())


def _at_service_poles(arrivals: RenewalCount, first: Law, second: Law) -> sp.Expr:
    def outlasting(earlier: Law, later: Law) -> sp.Expr:
        factor = survival_transform(later, -_S) * arrivals.density_transform(-_S)
        return arrivals.rate * survival_fractions(earlier).residues(factor, _S)

    one_way = outlasting(first, second)
    other_way = one_way if first == second else outlasting(second, first)
    return one_way + other_way - arrivals.rate**2 * first.mean * second.mean


def _at_arrival_poles(
    arrivals: RenewalCount, transient: PartialFractions, first: Law, second: Law
) -> sp.Expr:
    shorter = (first.mean + second.mean - mean_gap(first, second)) / 2
    kernel = first.transform(_S) + second.transform(_S) - 1 - gap_transform(first, second, _S)
    correction = transient.scaled(arrivals.rate).residues(kernel.xreplace({_S: -_S}) / _S**2, _S)
    return arrivals.rate * (arrivals.scv - 1) * shorter + correction


def _from_counts(arrivals: RenewalCount, first: Law, second: Law) -> sp.Expr:
    """Customers with a fixed service time are those of a window, and the windows are nested."""

    def beyond_poisson(t: sp.Expr) -> sp.Expr:
        return arrivals.variance(t) - arrivals.mean(t)

    def nested(x: Law, y: Law) -> sp.Expr:
        apart = abs(x.mean - y.mean)
        return (beyond_poisson(x.mean) + beyond_poisson(y.mean) - beyond_poisson(apart)) / 2

    return over_pairs(first.components, second.components, nested)
