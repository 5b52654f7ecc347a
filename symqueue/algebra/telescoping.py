"""Gosper's reduction: the part of a hypergeometric sum that telescopes."""

from dataclasses import dataclass

import sympy as sp


@dataclass(frozen=True)
class Reduction:
    """p(j) = above(j) certificate(j + 1) - below(j - 1) certificate(j) + remainder(j).

    If below(j) h(j + 1) = above(j) h(j), the first two terms times h(j) are a difference. The
    identity needs the `divisors` not to be zero.
    """

    certificate: sp.Expr
    remainder: sp.Expr
    divisors: tuple[sp.Expr, ...]


def reduce_polynomial(p: sp.Expr, above: sp.Expr, below: sp.Expr, j: sp.Symbol) -> Reduction:
    """Leave the remainder of least degree. It is linear in p, and zero if Gosper's method works."""
    polynomials, _ = sp.parallel_poly_from_expr([p, above, below], j, field=True)
    remainder, up, down = polynomials
    down = down.shift(-1)
    images: dict[int, tuple[sp.Poly, sp.Poly]] = {}
    for degree in range(_reach(remainder, up, down) + 1):
        source = up.one * sp.Poly(j**degree, j)
        image = up * source.shift(1) - down * source
        while not image.is_zero and image.degree() in images:
            image, source = _cancelled(image, source, *images[image.degree()], image.degree())
        if not image.is_zero:
            images[image.degree()] = (image, source)
    negated, divisors = up.zero, []
    for degree in sorted(images, reverse=True):
        if remainder.nth(degree) != 0:
            remainder, negated = _cancelled(remainder, negated, *images[degree], degree)
            divisors.append(images[degree][0].LC())
    certificate = -negated.as_expr()
    divisors += [sp.denom(sp.together(c)) for c in negated.all_coeffs()]
    return Reduction(certificate, remainder.as_expr(), tuple(dict.fromkeys(divisors)))


def _reach(p: sp.Poly, up: sp.Poly, down: sp.Poly) -> int:
    """The highest degree that a certificate may need."""
    top = max(up.degree(), down.degree())
    degree = max(p.degree(), 0)
    if up.degree() != down.degree() or not (up - down).degree() < top:
        return degree - top
    # The leading terms cancel, and for one degree of the certificate so do the next ones.
    special = sp.cancel((down.nth(top - 1) - up.nth(top - 1)) / up.LC()) if top else sp.S.Zero
    return max(degree - top + 1, int(special) if special.is_Integer and special < 30 else 0)


def _cancelled(
    target: sp.Poly, source: sp.Poly, image: sp.Poly, origin: sp.Poly, degree: int
) -> tuple[sp.Poly, sp.Poly]:
    weight = target.domain.from_sympy(target.nth(degree) / image.LC())
    return target - image.mul_ground(weight), source - origin.mul_ground(weight)
