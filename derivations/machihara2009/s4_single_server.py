"""Section 4: a remark on the single-server queue in light traffic."""

import sympy as sp

from symqueue.models.laws import Deterministic, Exponential, Law
from symqueue.words import Claim, Named, RootBetween, for_each, holds

from .notation import H2_EXAMPLE, paper, s

paper.section("Further studies")


def mean_wait(name: str, service: Law) -> sp.Expr:
    """The mean wait in H2/G/1, by Wiener-Hopf factorisation.

    Clear 1 - A*(-s) S*(s) of its two poles. What is left has zeros at 0 and between the two rates
    of the arrivals, and the transform of the wait is proportional to those two factors over it.
    """
    top, bottom = (part.as_expr().subs(s, -s) for part in H2_EXAMPLE.rational_transform(s))
    cleared = bottom - top * service.transform(s)
    zero = Named("zeta", RootBetween(sp.Lambda(s, cleared), *H2_EXAMPLE.rates))
    slope, curvature = (cleared.diff(s, order).subs(s, 0) for order in (1, 2))
    return Named(f"E(W({name}))", 1 / zero + curvature / (2 * slope))


LIGHT = {"H2 arrivals with weights (1/2, 1/2) and rates (1, 3); mean service time 1/100": 100}


def waits(rate: int, relation: str) -> Claim:
    fixed = mean_wait("H_2/D/1", Deterministic(sp.Rational(1, rate)))
    return holds(fixed, relation, mean_wait("H_2/M/1", Exponential(rate)))


paper.erratum(
    "sec4-D1-worst-light-traffic",
    for_each(LIGHT, lambda rate: waits(rate, ">=")),
    corrected=for_each(LIGHT, lambda rate: waits(rate, "<")),
    says="With bursty arrivals and one server in light traffic, D service performs worst.",
    reading="Performance, which the paper does not define here, is read as the mean wait.",
    why="In light traffic too, the wait is shorter with D service than with M service.",
    corrected_says="In the same example D service gives the shorter mean wait.",
    fault="substance",
    affects="Nothing: it is a remark on further studies.",
)
