"""Certified enclosures of the zeros of a polynomial in the right half-plane."""

from functools import lru_cache

import flint
import sympy as sp

# Real parts that agree to this many bits are ordered by imaginary part, at every precision.
_ORDER_BITS = 48


@lru_cache(maxsize=32)
def right_roots(coefficients: tuple[sp.Rational, ...], bits: int) -> tuple[flint.acb, ...] | None:
    """The zeros in the order of `RightRoot`, from the coefficients of 1, x, x^2, ...

    None means that this precision cannot tell on which side of the imaginary axis a zero lies.
    """
    polynomial = flint.fmpq_poly([flint.fmpq(c.p, c.q) for c in coefficients])
    with flint.ctx.workprec(bits):
        found = [root for root, order in polynomial.complex_roots() for _ in range(order)]
        if not all(root.real > 0 or root.real <= 0 for root in found):
            return None
        real = [root for root in found if root.real > 0 and root.imag.is_zero()]
        upper = [root for root in found if root.real > 0 and root.imag > 0]
        real.sort(key=lambda root: root.real.mid())
        upper.sort(key=_place)
        return (*real, *(root for above in upper for root in (above, above.conjugate(exact=True))))


def _place(root: flint.acb) -> tuple[flint.arb, flint.arb]:
    with flint.ctx.workprec(_ORDER_BITS):
        return (+root.real).mid(), root.imag.mid()
