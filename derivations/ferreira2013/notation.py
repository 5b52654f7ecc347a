"""The symbols, laws and quantities that several sections share."""

from typing import Any

import sympy as sp

from symqueue.models.busy_period import BusyPeriod, LogisticService, excess
from symqueue.models.laws import Deterministic, Exponential, Law
from symqueue.words import Named

lam, rho, s, t, v = sp.symbols("lambda rho s t v", positive=True)
n = sp.Symbol("n", integer=True)
alpha = Named("alpha", rho / lam)
E = sp.exp


def laws_with(rate: Any, load: Any) -> dict[str, Law]:
    """The four laws for which the paper has closed forms."""
    return {
        "G1": LogisticService.with_atom(rate, load),
        "G2": LogisticService.without_atom(rate, load),
        "D": Deterministic(load / rate),
        "M": Exponential(rate / load),
    }


LAWS = laws_with(lam, rho)
PERIODS = {name: BusyPeriod(lam, law) for name, law in LAWS.items()}


def served(law: Law, time: sp.Expr) -> sp.Expr:
    """The integral of 1 - G from 0 to the time."""
    return law.mean - excess(law, time)


def idle_transform(law: Law, argument: sp.Expr) -> sp.Expr:
    """The integral in (1)."""
    return sp.Integral(E(sp.expand(-argument * t - lam * served(law, t))), (t, 0, sp.oo))


def stadje(integral: sp.Expr, argument: sp.Expr = s) -> sp.Expr:
    """The right side of (1), for a given value of its integral."""
    return 1 + argument / lam - 1 / (lam * integral)
