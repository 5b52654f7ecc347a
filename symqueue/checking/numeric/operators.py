"""Compiling the nodes that bind a variable: sums, products, integrals, limits and derivatives."""

import math
from itertools import pairwise
from typing import Any

import sympy as sp
from flint import acb, fmpq
from sympy.concrete.expr_with_limits import ExprWithLimits

from symqueue.checking.numeric import balls, infinities, inversion, limits
from symqueue.checking.numeric.balls import ONE, ZERO, Function, Number
from symqueue.checking.numeric.compiler import Compiler, Rule, failing
from symqueue.checking.numeric.failures import Diverges, Imprecise, TooLarge, Undefined, Unknown
from symqueue.checking.numeric.formula_nodes import factors_of
from symqueue.checking.numeric.functions import floor
from symqueue.checking.numeric.infinities import Code, extended, is_infinite
from symqueue.checking.numeric.integrals import Integrand, Marker
from symqueue.checking.numeric.series import Series
from symqueue.checking.numeric.switches import Turn, is_linear, summands, switches
from symqueue.statements.expressions import (
    InverseLaplace,
    LineIntegral,
    Operator,
    rebuild,
    substitute,
)

_MOST_FACTORS = 200_000
_MOST_SUMMANDS = 24
# The first three are not real. On a wide ball, flint can take minutes over each of the others.
_UNFIT_FOR_BALLS = (sp.I, sp.RootSum, sp.CRootOf, sp.uppergamma, sp.lowergamma, sp.expint, sp.zeta)
_SIDES = {"+": (1,), "-": (-1,), "+-": (1, -1)}


def is_approximated(node: sp.Basic) -> bool:
    """Whether the node itself is computed by a method that stops at a goal."""
    if isinstance(node, sp.Sum | sp.Product):
        return any(limit.has(sp.oo, -sp.oo) for limit in node.limits)
    return isinstance(node, sp.Integral | sp.Limit | sp.Derivative | InverseLaplace | LineIntegral)


def _moving_nodes(body: sp.Basic, variable: sp.Basic) -> list[sp.Basic]:
    binders = body.atoms(ExprWithLimits, Operator, sp.Limit, sp.Derivative)
    return [node for node in binders if variable in node.free_symbols]


def _has_long_loop(body: sp.Basic, variable: sp.Basic) -> bool:
    """Whether a value is costly, or gets costlier as the variable grows."""
    return any(
        not isinstance(node, sp.Sum | sp.Product)
        or is_approximated(node)
        or any(variable in limit.free_symbols for limit in node.limits)
        for node in _moving_nodes(body, variable)
    )


def _outermost(node: ExprWithLimits) -> tuple[Any, ...]:
    """The body, the variable and the ends of the last range, with earlier ranges in the body."""
    *inner, outer = node.limits
    return rebuild(node.func, [node.function, *inner]) if inner else node.function, *outer


def _markers(
    compiler: Compiler, body: sp.Basic, variable: sp.Basic, discrete: bool
) -> list[Marker]:
    found = [(s, is_linear(s.function, variable)) for s in switches(body, variable, discrete)]
    return [
        Marker(compiler.function_of(variable, switch.function), switch.turn, linear)
        for switch, linear in found
        if not _has_long_loop(switch.function, variable)
        and (not discrete or (linear and switch.turn is Turn.ZERO))
    ]


def _integral(compiler: Compiler, node: sp.Integral) -> Code:
    body, variable, *ends = _outermost(node)
    if len(ends) != 2:
        return failing(Unknown, "an integral without both limits has no value")
    factors = factors_of(body)
    fixed = [factor for factor in factors if variable not in factor.free_symbols]
    if not compiler.at_top and 0 < len(fixed) < len(factors):
        # What is left may no longer depend on the outer variable, and is then integrated once.
        rest = sp.Mul(*(factor for factor in factors if factor not in fixed), evaluate=False)
        integral = rebuild(sp.Integral, [rest, sp.Tuple(variable, *ends)])
        return compiler.compile(sp.Mul(*fixed, integral, evaluate=False))
    inverse = isinstance(body, InverseLaplace) and variable not in body.args[0].free_symbols
    if inverse and body.time == variable and ends[0] == 0 and ends[1] is not sp.oo:
        # Integrating from zero divides the transform by its variable.
        divided = sp.Mul(body.body, 1 / body.variable, evaluate=False)
        return compiler.compile(InverseLaplace(sp.Lambda(body.variable, divided), ends[1]))
    low, high = map(compiler.compile, ends)
    nested = any(map(is_approximated, _moving_nodes(body, variable)))
    enclosable = not (_has_long_loop(body, variable) or body.has(*_UNFIT_FOR_BALLS))
    markers = tuple(_markers(compiler, body, variable, discrete=False))
    function = compiler.function_of(variable, body)
    # Inside another loop an enclosure would be paid for at every turn.
    inner = not compiler.at_top
    enclosable &= not inner
    terms = [] if inner or nested else summands(body, variable)[:_MOST_SUMMANDS]
    parts = tuple(compiler.function_of(variable, term) for term in terms)
    integrand = Integrand(function, markers, nested, inner, enclosable, compiler.run, parts)
    return lambda: integrand.over(extended(low), extended(high))


def _range(low: Code, high: Code) -> tuple[Number, Number]:
    """The first and last index. A range whose end lies before its start is empty."""
    first, last = extended(low), extended(high)
    if not is_infinite(last):
        last = floor(last)
    for end in (first, last):
        if not is_infinite(end) and not balls.is_integer(end):
            raise Undefined("a range starts at a fraction") if type(end) is fmpq else Imprecise
    return first, last


def _sum(compiler: Compiler, node: sp.Sum) -> Code:
    body, variable, *ends = _outermost(node)
    low, high = map(compiler.compile, ends)
    term, nested = compiler.function_of(variable, body), _has_long_loop(body, variable)
    markers = _markers(compiler, body, variable, discrete=True)
    return lambda: _total(term, *_range(low, high), markers, nested, compiler)


def _total(
    term: Function,
    first: Number,
    last: Number,
    markers: list[Marker],
    nested: bool,
    owner: Compiler,
) -> Number:
    def series(start: Number, direction: int) -> Series:
        return Series(lambda k: term(start + direction * k), owner.run, nested)

    def turns() -> list[Number]:
        zeros = [floor(balls.middle(line[0])) for marker in markers if (line := marker.line())]
        return [zero for zero in zeros if type(zero) is fmpq]

    def endless(start: Number, direction: int) -> Number:
        # The terms take their final form only after the last switch.
        head = max([0, *(int((turn - start) * direction) + 2 for turn in turns())])
        rest = series(start + direction * head, direction)
        ends = (start, start + head - 1) if direction > 0 else (start - head + 1, start)
        return finite(*ends) + rest.whole()

    def finite(start: Number, end: Number) -> Number:
        inside = {turn for turn in turns() if start < turn < end} if end - start > 2000 else ()
        cuts = [start, *sorted(inside), end + 1]
        return sum((series(a, 1).first(int(b - a)) for a, b in pairwise(cuts)), ZERO)

    if infinities.difference_sign(last, first) == -1 or (is_infinite(first) and first > 0):
        return ZERO
    if is_infinite(first) and is_infinite(last):
        halves = (lambda: endless(ZERO, 1), lambda: endless(-ONE, -1))
        try:
            return sum(half() for half in halves)
        except Diverges:
            raise infinities.of_sum(halves) from None
    if is_infinite(first) or is_infinite(last):
        return endless(last, -1) if is_infinite(first) else endless(first, 1)
    return finite(first, last)


def _product(compiler: Compiler, node: sp.Product) -> Code:
    body, variable, *ends = _outermost(node)
    low, high = map(compiler.compile, ends)
    factor, nested = compiler.function_of(variable, body), _has_long_loop(body, variable)

    def multiplied(first: Number, count: int) -> Number:
        product = ONE
        for k in range(count):
            product = balls.shortened(product * factor(first + k))
        return product

    def logarithm(k: Number) -> Number:
        # A factor near one has a logarithm only as precise as their difference.
        with compiler.run.refined(2 * compiler.run.goal + 4 * max(0, min(balls.size(k), 800))):
            if (value := factor(k)) == 0:
                raise Diverges(-1)
            return balls.log(value)

    def product() -> Number:
        first, last = _range(low, high)
        if is_infinite(first):
            raise Unknown("a product has no first factor")
        if not is_infinite(last) and last - first > _MOST_FACTORS:
            raise TooLarge(f"a product has too many factors: the limit is {_MOST_FACTORS:,}")
        if not is_infinite(last):
            return multiplied(first, int(last - first) + 1)
        head = multiplied(first, 64)
        series = Series(lambda k: logarithm(first + 64 + k), compiler.run, nested)
        try:
            return ZERO if head == 0 else head * balls.exp(series.whole())
        except Diverges as divergence:
            if divergence.sign < 0:
                return ZERO
            if not divergence.sign:
                raise Unknown("the factors of a product do not settle") from None
            raise Diverges(balls.sign(head) or 0) from None

    return product


def _limit(compiler: Compiler, node: sp.Limit) -> Code:
    body, variable, target, direction = node.args
    function, point = compiler.function_of(variable, body), compiler.compile(target)
    nested, sides = _has_long_loop(body, variable), _SIDES[str(direction)]
    return lambda: limits.limit(function, point, sides, nested, compiler.run)


def _derivative(compiler: Compiler, node: sp.Derivative) -> Code:
    *inner, (variable, count) = node.variable_count
    if not variable.is_Symbol:
        return failing(
            Unknown, "a derivative is taken with respect to something that is not a symbol"
        )
    body = sp.Derivative(node.expr, *inner) if inner else node.expr
    function = compiler.function_of(variable, body)
    point, order = compiler.compile(variable), compiler.compile(count)
    return lambda: limits.derivative(function, point, order(), compiler.run)


def _substitution(compiler: Compiler, node: sp.Subs) -> Code:
    body, variables, targets = node.args
    if len(variables) > 1:
        return compiler.compile(substitute(body, dict(zip(variables, targets, strict=True))))
    function, point = compiler.function_of(variables[0], body), compiler.compile(targets[0])
    nested = _has_long_loop(body, variables[0])
    return lambda: limits.value_or_limit(function, point, nested, compiler.run)


def _inverse_laplace(compiler: Compiler, node: InverseLaplace) -> Code:
    transform, time = compiler.function_of(node.variable, node.body), compiler.compile(node.time)
    return lambda: inversion.invert(transform, balls.real(time()), compiler.run)


def _line_integral(compiler: Compiler, node: LineIntegral) -> Code:
    function = compiler.function_of(node.variable, node.body)
    abscissa = compiler.compile(node.abscissa)
    nested = any(map(is_approximated, _moving_nodes(node.body, node.variable)))

    def line_integral() -> Number:
        x = balls.ball(balls.real(abscissa()))
        integrand = Integrand(lambda y: function(acb(x, y)), (), nested, False, False, compiler.run)
        return acb(0, 1) * integrand.over(-math.inf, math.inf)

    return line_integral


OPERATORS: dict[type, Rule] = {
    sp.Sum: _sum,
    sp.Product: _product,
    sp.Integral: _integral,
    sp.Limit: _limit,
    sp.Derivative: _derivative,
    sp.Subs: _substitution,
    InverseLaplace: _inverse_laplace,
    LineIntegral: _line_integral,
}
