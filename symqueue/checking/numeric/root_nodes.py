"""Compiling the nodes that stand for zeros of a function or of a polynomial."""

import math
from collections.abc import Callable
from typing import Any

import sympy as sp
from flint import acb, acb_poly, ctx, fmpq, fmpq_poly

from symqueue.algebra.right_roots import ordered, right_roots
from symqueue.checking.numeric import balls, roots
from symqueue.checking.numeric.balls import ZERO, Number
from symqueue.checking.numeric.compiler import Compiler, Rule, failing
from symqueue.checking.numeric.failures import Imprecise, Undefined, Unknown
from symqueue.checking.numeric.infinities import Code, extended, is_infinite
from symqueue.statements.expressions import Operator, RightRoot, RootBetween, SumOverRoots, unfold

# The numerator and the denominator of a rational function, as flint's polynomials.
Quotient = Callable[[], tuple[Any, Any]]
_UNIT = fmpq_poly([1])


def _quotient(compiler: Compiler, node: sp.Expr, variable: sp.Symbol) -> Quotient:
    if node == variable:
        return lambda: (fmpq_poly([0, 1]), _UNIT)
    if variable not in node.free_symbols:
        constant = compiler.compile(node)
        return lambda: (_constant_polynomial(constant()), _UNIT)
    if not (node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer)):
        return failing(Unknown, "all the zeros are asked of a function that is not rational")
    operands = node.args[:1] if node.is_Pow else node.args
    parts = [_quotient(compiler, part, variable) for part in operands]

    def quotient() -> tuple[Any, Any]:
        tops, bottoms = zip(*(part() for part in parts), strict=True)
        if node.is_Mul:
            return math.prod(tops), math.prod(bottoms)
        top, bottom = tops[0], bottoms[0]
        if node.is_Pow:
            top, bottom = (top, bottom) if node.exp >= 0 else (bottom, top)
            return top ** abs(int(node.exp)), bottom ** abs(int(node.exp))
        for other_top, other_bottom in zip(tops[1:], bottoms[1:], strict=True):
            top, bottom = top * other_bottom + other_top * bottom, bottom * other_bottom
        return top, bottom

    return quotient


def _constant_polynomial(value: Number) -> Any:
    return fmpq_poly([value]) if type(value) is fmpq else acb_poly([acb(value)])


def _numerator(compiler: Compiler, function: sp.Lambda) -> Callable[[], Any]:
    """Code for the polynomial whose roots are the zeros of a rational function."""
    quotient = _quotient(compiler, unfold(function.expr), function.variables[0])

    def numerator() -> Any:
        top, bottom = quotient()
        if bottom.degree() == 0:
            return top
        if not (isinstance(top, fmpq_poly) and isinstance(bottom, fmpq_poly)):
            raise Unknown("common factors of inexact polynomials cannot be cancelled")
        return top // top.gcd(bottom)

    return numerator


def _root_between(compiler: Compiler, node: RootBetween) -> Code:
    function = compiler.function_of(node.variable, node.body)
    low, high = compiler.compile(node.low), compiler.compile(node.high)

    def root() -> Number:
        ends = (end if is_infinite(end) else balls.real(end) for end in map(extended, (low, high)))
        return roots.root_between(function, *ends)

    return root


def _indexed_root(compiler: Compiler, node: sp.CRootOf) -> Code:
    polynomial = _numerator(compiler, sp.Lambda(node.poly.gen, node.poly.as_expr()))
    # SymPy only says which root is meant. Its value and error come from flint.
    parts = [fmpq(x.p, x.q) for x in node.eval_rational(n=20).as_real_imag()]
    return lambda: min(roots.all_roots(polynomial()), key=lambda x: balls.size(x - acb(*parts)))


class _RightRoots(Operator):
    """All the zeros that RightRoot counts. As a node of its own, the list is remembered."""


def _right_roots(compiler: Compiler, node: _RightRoots) -> Code:
    polynomial = _numerator(compiler, node.args[0])

    def listed() -> tuple[Number, ...]:
        found = polynomial()
        if isinstance(found, fmpq_poly):
            coefficients = tuple(sp.Rational(int(c.p), int(c.q)) for c in found.coeffs())
            zeros = right_roots(coefficients, ctx.prec)
        else:
            zeros = ordered(roots.all_roots(found))
        if zeros is None:
            raise Imprecise
        return tuple(map(balls.tidy, zeros))

    return listed


def _right_root(compiler: Compiler, node: RightRoot) -> Code:
    listed = compiler.compile(_RightRoots(node.args[0]), shared=True)
    index = compiler.compile(node.index)

    def root() -> Number:
        zeros, place = listed(), index()
        if not balls.is_integer(place) or not 1 <= place <= len(zeros):
            raise Undefined("there are fewer zeros in the right half-plane")
        return zeros[int(place) - 1]

    return root


def _sum_over_roots(compiler: Compiler, node: SumOverRoots) -> Code:
    polynomial = _numerator(compiler, node.args[1])
    term = compiler.function_of(node.variable, node.body)
    return lambda: sum(map(term, roots.all_roots(polynomial())), ZERO)


def _root_sum(compiler: Compiler, node: sp.RootSum) -> Code:
    return compiler.compile(SumOverRoots(node.fun, sp.Lambda(node.poly.gen, node.poly.as_expr())))


ROOTS: dict[type, Rule] = {
    RootBetween: _root_between,
    RightRoot: _right_root,
    _RightRoots: _right_roots,
    SumOverRoots: _sum_over_roots,
    sp.CRootOf: _indexed_root,
    sp.RootSum: _root_sum,
}
