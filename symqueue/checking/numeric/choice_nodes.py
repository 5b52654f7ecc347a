"""Compiling conditions, and the nodes that choose between values."""

import sympy as sp
from flint import acb, arb
from sympy.core.relational import Relational

from symqueue.checking.numeric import balls, infinities
from symqueue.checking.numeric.balls import Number
from symqueue.checking.numeric.compiler import Compiler, Rule, failing
from symqueue.checking.numeric.failures import Diverges, Imprecise, Undefined, Unknown
from symqueue.checking.numeric.infinities import Code, difference_sign, extended

_SIGNS = {"==": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}


def _absolute(compiler: Compiler, node: sp.Abs) -> Code:
    argument, run = compiler.compile(node.args[0]), compiler.run

    def absolute() -> Number:
        x = extended(argument)
        if infinities.is_infinite(x):
            raise Diverges(1)
        if not run.analytic or type(x) is not acb:
            return abs(x)
        if not (sign := balls.sign(x.real)):
            raise Imprecise
        return sign * x

    return absolute


def _extreme(compiler: Compiler, node: sp.Min | sp.Max) -> Code:
    first, *rest = (compiler.compile(argument) for argument in node.args)
    better, blend = (1, arb.max) if isinstance(node, sp.Max) else (-1, arb.min)

    def extreme() -> Number:
        best = extended(first)
        for value in map(extended, rest):
            order = difference_sign(value, best)
            if order is None and compiler.run.analytic:
                raise Imprecise
            if order is None:
                best = blend(*(balls.ball(balls.real(x)) for x in (best, value)))
            elif order == better:
                best = value
        if infinities.is_infinite(best):
            raise Diverges(1 if best > 0 else -1)
        return best

    return extreme


def _cases(compiler: Compiler, node: sp.Piecewise) -> Code:
    cases = [(compiler.compile(value), compiler.compile(test)) for value, test in node.args]

    def choose(start: int = 0) -> Number:
        for index, (value, test) in enumerate(cases[start:], start):
            if holds := test():
                return value()
            if holds is None:
                if compiler.run.analytic:
                    raise Imprecise
                try:
                    return balls.union(value(), choose(index + 1))
                except (Undefined, Diverges):
                    raise Imprecise from None
        raise Undefined("no case applies")

    return choose


def _relation(compiler: Compiler, node: Relational) -> Code:
    """A condition is True, False, or None where the balls leave it open."""
    left, right = compiler.compile(node.lhs), compiler.compile(node.rhs)
    allowed = _SIGNS[node.rel_op]

    def relation() -> bool | None:
        x, y = extended(left), extended(right)
        if node.rel_op in ("==", "!=") and acb in (type(x), type(y)) and balls.is_complex(x - y):
            return node.rel_op == "!="
        order = difference_sign(x, y)
        return None if order is None else order in allowed

    return relation


def _connective(compiler: Compiler, node: sp.And | sp.Or) -> Code:
    parts, decisive = [compiler.compile(part) for part in node.args], isinstance(node, sp.Or)

    def connective() -> bool | None:
        answers = [part() for part in parts]
        return decisive if decisive in answers else None if None in answers else not decisive

    return connective


def _negation(compiler: Compiler, node: sp.Not) -> Code:
    part = compiler.compile(node.args[0])
    return lambda: None if (answer := part()) is None else not answer


def _membership(compiler: Compiler, node: sp.Contains) -> Code:
    element, collection = node.args
    if not hasattr(collection, "as_relational"):
        return failing(Unknown, f"membership of {collection} has no numeric definition")
    return compiler.compile(collection.as_relational(element))


CHOICES: dict[type, Rule] = {
    sp.Abs: _absolute,
    sp.Min: _extreme,
    sp.Max: _extreme,
    sp.Piecewise: _cases,
    Relational: _relation,
    sp.And: _connective,
    sp.Or: _connective,
    sp.Not: _negation,
    sp.Contains: _membership,
}
