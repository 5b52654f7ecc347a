"""Interarrival and service laws as exact laws, so that the recursion can run on them."""

from collections.abc import Iterator
from math import factorial

import sympy as sp

from symqueue.models.law_algebra import ExactLaw, Piece, erlang, mixture, point_mass
from symqueue.models.laws import Deterministic, Law
from symqueue.models.laws.gamma import GammaFamily
from symqueue.models.lindley.recursion import increment


def exact_step(service: Law, arrivals: Law) -> ExactLaw | None:
    """The law of S - T, if both laws are exact."""
    work, gap = exact_law(service), exact_law(arrivals)
    return None if work is None or gap is None else increment(work, gap)


def exact_law(law: Law) -> ExactLaw | None:
    """The law as point masses and Erlang laws, if it is a finite mixture of those.

    A phase-type law qualifies if its poles need no radicals, as when no phase is visited twice.
    """
    weights, parts = zip(*law.components, strict=True)
    exact = [law for law in map(_unmixed, parts) if law is not None]
    return mixture(weights, exact) if len(exact) == len(parts) else None


def _unmixed(law: Law) -> ExactLaw | None:
    if isinstance(law, Deterministic):
        return point_mass(law.value)
    if isinstance(law, GammaFamily):
        return erlang(int(law.shape), law.rate) if law.shape.is_Integer else None
    if not law.has_rational_transform:
        return None
    top, bottom = law.rational_transform(sp.Dummy("s"))
    factors = bottom.factor_list()[1]
    if any(factor.degree() > 1 for factor, _ in factors):
        return None
    pieces = (term for pole in factors for term in _erlang_terms(top, bottom, *pole))
    return ExactLaw.of([*((Piece(at), mass) for at, mass in law.atoms), *pieces])


def _erlang_terms(
    top: sp.Poly, bottom: sp.Poly, factor: sp.Poly, order: int
) -> Iterator[tuple[Piece, sp.Expr]]:
    s, rate = factor.gen, factor.nth(0) / factor.nth(1)
    regular = top.as_expr() / (bottom.exquo(factor**order).as_expr() * factor.nth(1) ** order)
    for phases in range(order, 0, -1):
        coefficient = regular.subs(s, -rate) / factorial(order - phases)
        yield Piece(sp.S.Zero, phases, rate), coefficient / rate**phases
        regular = regular.diff(s)
