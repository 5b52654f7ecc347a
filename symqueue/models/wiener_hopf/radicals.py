"""Real closed forms for the zeros of a polynomial of degree up to 4, if all are real and simple."""

from collections.abc import Callable, Sequence

import sympy as sp

MAX_DEGREE = 4


def ascending_zeros(coefficients: Sequence[sp.Expr]) -> list[sp.Expr]:
    """The zeros from least to greatest. Coefficients run from the highest power down."""
    degree = len(coefficients) - 1
    monic = [sp.factor(coefficient / coefficients[0]) for coefficient in coefficients]
    centre = -monic[1] / degree
    if degree == 1:
        return [centre]
    x = sp.Dummy()
    centred = sp.Poly.from_list(monic, x, domain=sp.EX).as_expr().subs(x, x + centre)
    lower = [sp.factor(c) for c in sp.Poly(centred, x).all_coeffs()[2:]]
    solve = _BY_DEGREE[degree]
    return [centre + zero for zero in solve(*lower)]


def _quadratic(constant: sp.Expr) -> list[sp.Expr]:
    return [-sp.sqrt(-constant), sp.sqrt(-constant)]


def _cubic(linear: sp.Expr, constant: sp.Expr) -> list[sp.Expr]:
    """Viète's cosines: with three real zeros, Cardano's radicals would be complex."""
    radius = sp.sqrt(-linear / 3)
    angle = sp.acos(-constant / (2 * radius**3)) / 3
    return [2 * radius * sp.cos(angle + 2 * sp.pi * turn / 3) for turn in (1, 2, 0)]


def _quartic(square: sp.Expr, linear: sp.Expr, constant: sp.Expr) -> list[sp.Expr]:
    """Euler's method: the resolvent's zeros are the squared sums of two zeros of the quartic."""
    _, middle, greatest = ascending_zeros(
        [sp.S.One, 2 * square, square**2 - 4 * constant, -(linear**2)]
    )
    u, v = sp.sqrt(greatest), sp.sqrt(middle)
    w = -linear / (u * v)
    return [(w - u - v) / 2, (v - u - w) / 2, (u - v - w) / 2, (u + v + w) / 2]


_BY_DEGREE: dict[int, Callable[..., list[sp.Expr]]] = {2: _quadratic, 3: _cubic, 4: _quartic}
