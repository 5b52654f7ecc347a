"""Takács's recursion for the binomial moments of the number in GI/G/inf.

Start empty just after a renewal, let m be the renewal function and G the survival function of
service. Then B_k(t) is the convolution of B_(k-1) G with dm, and the stationary B_k is the arrival
rate times the integral of B_(k-1) G.
"""

import sympy as sp

from symqueue.algebra.exponential_polynomials import ExponentialPolynomial, Term
from symqueue.algebra.rational_functions import value_at
from symqueue.algebra.real_parts import real_part
from symqueue.algebra.residues import PartialFractions
from symqueue.errors import InputError, LimitError
from symqueue.models.infinite_server.covariances import survival_fractions, survival_transform
from symqueue.models.laws import Law
from symqueue.models.renewal import RenewalCount

MAX_DERIVATIVES = 4
MAX_OPERATIONS = 20_000

_LONGEST_SPLIT = 300


def time_dependent(arrivals: RenewalCount, service: Law, order: int, t: sp.Expr) -> sp.Expr:
    """B_k(t), as nested integrals over the renewal density."""
    if order == 0:
        return sp.S.One
    u = service.variable("u", t, *arrivals.law.free_symbols)
    earlier = time_dependent(arrivals, service, order - 1, t - u)
    return sp.Integral(earlier * service.survival(t - u) * arrivals.renewal_density(u), (u, 0, t))


def stationary(arrivals: RenewalCount, service: Law, order: int) -> sp.Expr:
    """B_k for k >= 1, in closed form."""
    rational = service.has_rational_transform
    poles = survival_fractions(service).poles if rational else ()
    derivatives = (order - 1) * max((len(pole.coefficients) - 1 for pole in poles), default=0)
    if rational and derivatives <= MAX_DERIVATIVES:
        return arrivals.rate * _by_transforms(arrivals, service, order)
    transient, survival = arrivals.transient, service.survival_terms
    decay = None if transient is None else ExponentialPolynomial.inverse_of(transient)
    if transient is None or decay is None or survival is None:
        raise InputError(
            f"moment {order} is not known in closed form for arrivals {arrivals.law} with service "
            f"{service}. Covered are any arrivals with D, M or Hn service, and arrivals of a few "
            "phases with Erlang, uniform or discrete service or mixtures of these."
        )
    density = decay + ExponentialPolynomial.of([Term(arrivals.rate)])
    present = survival
    for _ in range(order - 1):
        present = (present.convolved(density) + present.scaled(transient.polynomial)) * survival
    return arrivals.rate * _real(present.integral())


def _by_transforms(arrivals: RenewalCount, service: Law, order: int) -> sp.Expr:
    """Multiplying by G shifts a transform by each of the poles of G's own."""
    s, z = sp.Dummy("s"), sp.Dummy("z")
    # Conjugates may not be paired here, since a later step takes s off the real line.
    poles = (
        single for pole in survival_fractions(service).poles for single in pole.members() or [pole]
    )
    fractions = PartialFractions(sp.S.Zero, tuple(poles))
    present = survival_transform(service, s)
    for _ in range(order - 1):
        moment = arrivals.density_transform(s) * present
        present = fractions.residues(moment.xreplace({s: s - z}), z)
        if sp.count_ops(present) > MAX_OPERATIONS:
            raise LimitError(f"this moment's formula has more than {MAX_OPERATIONS} operations")
    return _real(value_at(present, s, sp.S.Zero))


def _real(value: sp.Expr) -> sp.Expr:
    """A real value in which conjugates cancel. Splitting a long formula makes it far longer."""
    if value.has(sp.I) and sp.count_ops(value) > _LONGEST_SPLIT:
        return sp.re(value, evaluate=False)
    return real_part(value)
