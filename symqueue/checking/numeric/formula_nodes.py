"""Compiling arithmetic and the application of named functions."""

import math

import sympy as sp
from flint import acb, fmpq

from symqueue.checking.numeric import balls, functions, gamma_family, infinities
from symqueue.checking.numeric.balls import Number
from symqueue.checking.numeric.compiler import Compiler, Rule
from symqueue.checking.numeric.failures import Diverges, Imprecise, Unknown
from symqueue.checking.numeric.infinities import Code, extended
from symqueue.statements.expressions import Named

_FUNCTIONS = functions.MEROMORPHIC | functions.CUT_ON_THE_LEFT | functions.STEPS | functions.OTHERS
_ELEMENTARY_COST, _GAMMA_COST, _SPECIAL_COST = 4, 15, 80
_COSTS = dict.fromkeys(functions.MEROMORPHIC, _GAMMA_COST) | dict.fromkeys(
    (sp.exp, sp.log, sp.sin, sp.cos, sp.re, sp.im, sp.KroneckerDelta, *functions.STEPS),
    _ELEMENTARY_COST,
)


def factors_of(node: sp.Basic) -> list[sp.Basic]:
    return [factor for part in node.args for factor in factors_of(part)] if node.is_Mul else [node]


def _add(compiler: Compiler, node: sp.Add) -> Code:
    first, *rest = terms = [compiler.compile(term) for term in node.args]

    def add() -> Number:
        try:
            total = first()
            for term in rest:
                total = total + term()
        except Diverges:
            raise infinities.of_sum(terms) from None
        return total

    return add


def _multiply(compiler: Compiler, node: sp.Mul) -> Code:
    first, *rest = factors = [compiler.compile(factor) for factor in node.args]

    def multiply() -> Number:
        try:
            product = first()
            for factor in rest:
                product = product * factor()
        except Diverges:
            raise infinities.of_product(factors) from None
        # Zero times a ball is exactly zero, and later steps can use that.
        return balls.ZERO if product.is_zero() else product

    return multiply


def _power(compiler: Compiler, node: sp.Pow) -> Code:
    if node.base is sp.E:
        return compiler.compile(sp.exp(node.exp, evaluate=False))
    if node.exp.is_Integer and node.exp < 0 and _has_factorials(node.base):
        return _over_factorials(compiler, node.base, node.exp)
    base, exponent, run = compiler.compile(node.base), compiler.compile(node.exp), compiler.run

    def power() -> Number:
        try:
            x, y = base(), exponent()
        except Diverges:
            return infinities.power(extended(base), extended(exponent))
        if not balls.is_integer(y):
            run.spend(_ELEMENTARY_COST)
            if run.analytic and acb in (type(x), type(y)) and not balls.ball(x).real > 0:
                raise Imprecise
        return balls.power(x, y)

    return power


def _has_factorials(node: sp.Basic) -> bool:
    if node.is_Pow and node.exp.is_Integer and node.exp > 0:
        return _has_factorials(node.base)
    if node.is_Mul:
        return any(map(_has_factorials, node.args))
    return isinstance(node, sp.gamma | sp.factorial)


def _over_factorials(compiler: Compiler, base: sp.Basic, exponent: sp.Integer) -> Code:
    """A negative power of a product with factorials, where 1/(-1)! is zero as usual."""
    if base.is_Pow:
        return _over_factorials(compiler, base.base, base.exp * exponent)
    if base.is_Mul:
        powers = (sp.Pow(factor, exponent, evaluate=False) for factor in base.args)
        return compiler.compile(sp.Mul(*powers, evaluate=False))
    argument, shift = compiler.compile(base.args[0]), int(isinstance(base, sp.factorial))
    times = -int(exponent)

    def reciprocal() -> Number:
        compiler.run.spend(_GAMMA_COST)
        return balls.integer_power(gamma_family.reciprocal_gamma(argument() + shift), times)

    return reciprocal


def _application(compiler: Compiler, node: sp.Basic) -> Code:
    kind = next(kind for kind in type(node).__mro__ if kind in _FUNCTIONS)
    run = compiler.run
    function, arguments = _FUNCTIONS[kind], node.args
    compiler.charge(_COSTS.get(kind, _SPECIAL_COST))
    if kind in functions.OF_HALF_TURNS and sp.pi in (factors := factors_of(arguments[0])):
        factors.remove(sp.pi)
        function, arguments = functions.OF_HALF_TURNS[kind], (sp.Mul(*factors, evaluate=False),)
    codes = [compiler.compile(argument) for argument in arguments]

    def application() -> Number:
        try:
            values = [code() for code in codes]
        except Diverges:
            return _at_infinity(kind, [extended(code) for code in codes])
        try:
            value = function(*values)
        except TypeError:
            raise Unknown(f"this form of {kind.__name__} has no numeric definition") from None
        if run.analytic and acb in map(type, values) and not _is_analytic(kind, values):
            raise Imprecise
        return value

    return application


def _is_analytic(kind: type, values: list[Number]) -> bool:
    if kind in functions.STEPS:
        x = values[0] / values[1] if kind is sp.Mod else values[0]
        jumps_once = kind in (sp.sign, sp.Heaviside)
        return not (x.real.contains(0) if jumps_once else x.real.contains_integer())
    if kind in functions.CUT_ON_THE_LEFT:
        return all(value.real > 0 for value in values if type(value) is acb)
    return kind in functions.MEROMORPHIC


def _at_infinity(kind: type, values: list[Number]) -> Number:
    if kind is sp.exp:
        return infinities.power(fmpq(2), values[0])
    if kind is sp.log and values == [math.inf]:
        raise Diverges(1)
    raise Unknown(f"{kind.__name__} of something that diverges")


def _hypergeometric(compiler: Compiler, node: sp.hyper) -> Code:
    upper, lower = ([compiler.compile(a) for a in row] for row in node.args[:2])
    argument, run = compiler.compile(node.argument), compiler.run

    def hypergeometric() -> Number:
        z = argument()
        if run.analytic:
            raise Imprecise
        run.spend(4 * _SPECIAL_COST)
        return functions.hypergeometric([a() for a in upper], [b() for b in lower], z)

    return hypergeometric


FORMULAS: dict[type, Rule] = dict.fromkeys(_FUNCTIONS, _application) | {
    Named: lambda compiler, node: compiler.compile(node.definition),
    sp.UnevaluatedExpr: lambda compiler, node: compiler.compile(node.args[0]),
    sp.Add: _add,
    sp.Mul: _multiply,
    sp.Pow: _power,
    sp.hyper: _hypergeometric,
}
