"""Inverse Laplace transforms of rational functions, with or without delays exp(-d s)."""

from collections import defaultdict

import sympy as sp

from symqueue.algebra.rational_functions import is_rational
from symqueue.algebra.residues import partial_fractions
from symqueue.statements.expressions import InverseLaplace
from symqueue.statements.trees import unused_symbol

MAX_DELAYED_TERMS = 60


def invert(transform: sp.Expr, s: sp.Symbol, t: sp.Expr, name: str = "") -> sp.Expr:
    """The function with this transform, at t > 0: by residues, or else left as `InverseLaplace`.

    Delays are expanded if they and t are rational numbers. `name` folds long decay rates.

    >>> s = sp.Symbol("s")
    >>> invert(1 / (s * (1 - sp.exp(-s))), s, sp.Rational(7, 2))
    4
    """
    if is_rational(transform, s):
        return partial_fractions(transform, s, name).inverse(t)
    parts = _by_delay(transform, s, t)
    if parts is None:
        variable = unused_symbol("s", sp.Tuple(transform, t), s)
        return InverseLaplace(sp.Lambda(variable, transform.xreplace({s: variable})), t)
    return sp.Add(*(partial_fractions(part, s).inverse(t - delay) for delay, part in parts.items()))


def _by_delay(transform: sp.Expr, s: sp.Symbol, t: sp.Expr) -> dict[sp.Expr, sp.Expr] | None:
    """The rational coefficient of each exp(-d s) with d <= t. Later terms vanish at t."""
    delays = {node: -node.exp / s for node in transform.atoms(sp.exp) if node.has(s)}
    if not delays or not all(d.is_Rational and d > 0 for d in (t, *delays.values())):
        return None
    step, z = sp.gcd_list(list(delays.values())), sp.Dummy("z")
    in_z = transform.xreplace({node: z ** (delay / step) for node, delay in delays.items()})
    if not is_rational(in_z, s):
        return None
    top, bottom = (_by_power(part, z) for part in sp.together(in_z).as_numer_denom())
    leading = bottom.pop(0, None)
    if leading is None:
        return None
    # Long division in rising powers of z.
    parts: dict[sp.Expr, sp.Expr] = {}
    while top and (power := min(top)) * step <= t:
        if len(parts) == MAX_DELAYED_TERMS:
            return None
        parts[power * step] = quotient = sp.factor(top.pop(power) / leading)
        for shift, coefficient in bottom.items():
            top[power + shift] -= quotient * coefficient
    return parts


def _by_power(polynomial: sp.Expr, z: sp.Symbol) -> dict[int, sp.Expr]:
    coefficients: dict[int, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for term in sp.Add.make_args(sp.expand(polynomial)):
        coefficient, power = term.as_coeff_exponent(z)
        coefficients[int(power)] += coefficient
    return coefficients
