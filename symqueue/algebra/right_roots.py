"""Certified enclosures of the zeros of a polynomial in the right half-plane."""

from collections.abc import Iterable
from functools import lru_cache

import flint
import sympy as sp

# Real parts that agree to this many bits are ordered by imaginary part, at every precision.
_ORDER_BITS = 48
_FEWEST_BITS = 1024

Roots = tuple[flint.acb, ...]


def right_roots(coefficients: tuple[sp.Rational, ...], bits: int) -> Roots | None:
    """The zeros in the order of `RightRoot`, from the coefficients of 1, x, x^2, ..."""
    # Isolating the zeros costs more than refining them, so one run serves many precisions.
    return _right_roots(coefficients, max(_FEWEST_BITS, 1 << bits.bit_length()))


@lru_cache(maxsize=32)
def _right_roots(coefficients: tuple[sp.Rational, ...], bits: int) -> Roots | None:
    polynomial = flint.fmpq_poly([flint.fmpq(c.p, c.q) for c in coefficients])
    with flint.ctx.workprec(bits):
        return ordered(root for root, order in polynomial.complex_roots() for _ in range(order))


def ordered(roots: Iterable[flint.acb]) -> Roots | None:
    """Of all the isolated zeros of a real polynomial, those on the right, in order.

    None means that this precision cannot tell on which side of the imaginary axis one lies.
    """
    found = list(map(flint.acb, roots))
    if not all(root.real > 0 or root.real <= 0 for root in found):
        return None
    right = [root for root in found if root.real > 0]
    # A ball that holds one zero and meets its own mirror image holds a real one.
    real = [flint.acb(root.real) for root in right if root.imag.contains(0)]
    upper = sorted((root for root in right if root.imag > 0), key=_place)
    pairs = (root for above in upper for root in (above, above.conjugate(exact=True)))
    return (*sorted(real, key=lambda root: root.real.mid()), *pairs)


def _place(root: flint.acb) -> tuple[flint.arb, flint.arb]:
    with flint.ctx.workprec(_ORDER_BITS):
        return (+root.real).mid(), root.imag.mid()
