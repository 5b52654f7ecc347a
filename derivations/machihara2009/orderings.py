"""How the paper's orderings of variances are put to the checker."""

from itertools import cycle, product
from typing import Any

import sympy as sp

from symqueue.models.laws import FromTransform
from symqueue.words import Claim, all_of, for_each, holds

from .notation import MD, D, M, half, lam, mu, mu1, mu2, n, p1, t, var

# The H2 laws once more, by their renewal density lambda + r exp(-theta t). The variance is linear
# in r, which lets the orderings be proved. A statement of section 2 checks the correspondence.
r, theta = sp.symbols("r theta", positive=True)
BURSTY = FromTransform(lambda z: 1 - 1 / (1 + lam / z + r / (z + theta)))
BY_DENSITY = "H2 arrivals are given by their renewal density, lambda + r exp(-theta t) with r > 0."

IN_UNITS = f"{BY_DENSITY} The unit of time is the mean service time."
UNIT_D, UNIT_MD, UNIT_M = (law.at({mu: 1}) for law in (D, MD, M))
BURSTY_D = var("H_2/D", BURSTY, UNIT_D)
BURSTY_MD = var("H_2/MD", BURSTY, UNIT_MD)
BURSTY_M = var("H_2/M", BURSTY, UNIT_M)


def around_the_tie(*chain: Any) -> Claim:
    """The formula for MD service is 0/0 where theta is the service rate, so each side is a link."""
    return all_of(holds(*chain, assume=theta < 1), holds(*chain, assume=theta > 1))


def for_orders(
    *chain: Any, whole: tuple[int, ...] = (2,), assume: tuple[sp.Basic, ...] = ()
) -> Claim:
    """An ordering for Erlang arrivals, where no proof for every order is known.

    The `whole` orders are taken for all parameters, and larger ones from light to heavy traffic.
    """
    cases = {f"n = {i}": holds(*_at(chain, {n: i}), assume=assume) for i in whole}
    return _with_larger_orders(cases, chain, assume)


def for_orders_with_md(*chain: Any) -> Claim:
    """The same for MD service. With two phases the decay rate theta is 4 lambda."""
    two_phases = around_the_tie(*_at(chain, {n: 2, mu: 1, lam: theta / 4}))
    return _with_larger_orders({"n = 2": two_phases}, chain, ())


def _with_larger_orders(claims: dict[str, Claim], chain: tuple[Any, ...], assume: Any) -> Claim:
    cases: dict[str, Any] = dict(claims)
    loads = map(sp.Rational, ("1/20", "1/3", "9/8", "1001/3"))
    shares = cycle(map(sp.Rational, ("1/10", "1/2", "19/20")))
    for (order, load), share in zip(product((3, 4, 9, 40), loads), shares, strict=False):
        point = {n: order, lam: load, p1: share, mu: 1, mu1: 3, mu2: half, t: 1}
        cases[f"n = {order}, lambda = {load}, p_1 = {share}"] = point
    return for_each(
        cases,
        lambda case: holds(*_at(chain, case)) if isinstance(case, dict) else case,
        shown=holds(*chain, assume=[n >= 2, *assume]),
    )


def _at(chain: tuple[Any, ...], values: dict[sp.Symbol, Any]) -> list[Any]:
    exact = {symbol: sp.S.One * value for symbol, value in values.items()}
    return [part.xreplace(exact) if isinstance(part, sp.Expr) else part for part in chain]
