"""An expression tree as nested closures. SymPy only holds the tree: it computes nothing here."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import sympy as sp
from flint import acb, arb, ctx, fmpq
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.relational import Relational

from symqueue.checking.numeric import balls, functions, infinities
from symqueue.checking.numeric.balls import Function, Number
from symqueue.checking.numeric.failures import Diverges, Imprecise, NoValue, Undefined, Unknown
from symqueue.checking.numeric.infinities import Code, difference_sign, extended
from symqueue.checking.numeric.run import Run
from symqueue.statements.expressions import Named

SIGNS_ALLOWED = {"==": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}
_FUNCTIONS = functions.MEROMORPHIC | functions.CUT_ON_THE_LEFT | functions.STEPS | functions.OTHERS
_ELEMENTARY_COST, _GAMMA_COST, _SPECIAL_COST = 4, 15, 80
_COSTS = dict.fromkeys(functions.MEROMORPHIC, _GAMMA_COST) | dict.fromkeys(
    (sp.exp, sp.log, sp.sin, sp.cos, sp.re, sp.im, sp.KroneckerDelta, *functions.STEPS),
    _ELEMENTARY_COST,
)


@dataclass(eq=False)
class Scope:
    """The values of bound symbols, and what has been computed from them and from outer ones."""

    depth: int
    values: dict[sp.Basic, Number]
    outer: "Scope | None" = None
    memory: dict[Any, Number] = field(default_factory=dict)
    cost: int = 1


Rule = Callable[["Compiler", Any], Code]


class Compiler:
    """Compiles one tree. `operators` has the rules for nodes that bind a variable.

    A subtree is remembered if it recurs, or if a loop around it leaves it unchanged.
    """

    def __init__(self, tree: sp.Basic, operators: dict[type, Rule]) -> None:
        self.run = Run()
        self.root = self._scope = Scope(0, {})
        self._operators = operators
        self._occurrences: Counter[sp.Basic] = Counter()
        self._compiled: dict[tuple[sp.Basic, Scope], tuple[Code, set[Scope]]] = {}
        self._uses: set[Scope] = set()
        self._count(tree)

    @property
    def at_top(self) -> bool:
        """Whether no loop surrounds the node that is being compiled."""
        return self._scope is self.root

    def compile(self, node: sp.Basic, shared: bool = False) -> Code:
        """A node that is not in the tree is remembered if it is said to be `shared`."""
        key = node, self._scope
        if key not in self._compiled:
            outer_uses, self._uses = self._uses, set()
            code = self._translate(node)
            home = max(self._uses, key=lambda scope: scope.depth, default=self.root)
            if isinstance(node, ExprWithLimits) and home.outer not in {
                *self._uses,
                self.root,
                None,
            }:
                code = self._tabulated(code, home)
            if node.args and (shared or home is not self._scope or self._occurrences[node] > 1):
                code = self._remembered(code, home)
            self._scope.cost += 1
            self._compiled[key], self._uses = (code, self._uses), outer_uses
        code, uses = self._compiled[key]
        self._uses |= uses
        return code

    def function_of(self, variable: sp.Basic, body: sp.Basic) -> Function:
        """The body as a function of a variable that it binds."""
        scope = self._scope = Scope(self._scope.depth + 1, {variable: None}, self._scope)
        code = self.compile(body)
        self._scope = scope.outer or self.root
        self._uses.discard(scope)
        values, memory, spend, cost = scope.values, scope.memory, self.run.spend, scope.cost + 4

        def function(x: Number) -> Number:
            spend(cost)
            values[variable] = x
            memory.clear()
            return code()

        return function

    def _count(self, node: sp.Basic) -> None:
        self._occurrences[node] += 1
        if self._occurrences[node] == 1:
            for argument in node.args:
                self._count(argument)

    def _remembered(self, code: Code, home: Scope) -> Code:
        memory, run = home.memory, self.run

        def remembered() -> Number:
            key = code, ctx.prec, run.goal
            if (value := memory.get(key)) is None:
                value = memory[key] = code()
            return value

        return remembered

    def _tabulated(self, code: Code, home: Scope) -> Code:
        """Keeps a value for each index of an inner loop, across turns of a loop that it ignores."""
        keeper = max(self._uses - {home}, key=lambda scope: scope.depth, default=self.root)
        memory, run = keeper.memory, self.run

        def tabulated() -> Number:
            (index,) = home.values.values()
            if not balls.is_integer(index):
                return code()
            key = code, ctx.prec, run.goal, int(index)
            if (value := memory.get(key)) is None:
                value = memory[key] = code()
            return value

        return tabulated

    def _translate(self, node: sp.Basic) -> Code:
        if node.is_Symbol:
            return self._symbol(node)
        if not node.args and not isinstance(node, sp.CRootOf):
            return _atom(node)
        for kind in type(node).__mro__:
            if rule := self._operators.get(kind) or _RULES.get(kind):
                return rule(self, node)
        if type(node) in _FUNCTIONS:
            return self._application(node)
        return failing(Unknown, f"{type(node).__name__} has no numeric definition")

    def _symbol(self, symbol: sp.Basic) -> Code:
        scope = self._scope
        while scope.outer is not None and symbol not in scope.values:
            scope = scope.outer
        self._uses.add(scope)
        values = scope.values
        values.setdefault(symbol, None)
        return lambda: values[symbol]

    def _application(self, node: sp.Basic) -> Code:
        kind, run = type(node), self.run
        function, arguments = _FUNCTIONS[kind], node.args
        self._scope.cost += _COSTS.get(kind, _SPECIAL_COST)
        if kind in functions.OF_HALF_TURNS and sp.pi in (factors := factors_of(arguments[0])):
            factors.remove(sp.pi)
            function, arguments = functions.OF_HALF_TURNS[kind], (sp.Mul(*factors, evaluate=False),)
        codes = [self.compile(argument) for argument in arguments]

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


def failing(failure: Callable[..., NoValue], *details: Any) -> Code:
    def fail() -> Number:
        raise failure(*details)

    return fail


def _atom(node: sp.Basic) -> Code:
    if node.is_Rational or node.is_Float:
        rational = sp.Rational(str(node)) if node.is_Float else node
        value = fmpq(rational.p, rational.q)
        return lambda: value
    if node in (sp.true, sp.false):
        return lambda: node is sp.true
    if node in (sp.oo, -sp.oo):
        return failing(Diverges, 1 if node is sp.oo else -1)
    if node in (sp.zoo, sp.nan):
        return failing(Undefined, "division by zero")
    return functions.CONSTANTS.get(node) or failing(Unknown, f"{node} has no numeric definition")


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
        return balls.integer_power(functions.reciprocal_gamma(argument() + shift), times)

    return reciprocal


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
    allowed = SIGNS_ALLOWED[node.rel_op]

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


_RULES: dict[type, Rule] = {
    Named: lambda compiler, node: compiler.compile(node.definition),
    sp.UnevaluatedExpr: lambda compiler, node: compiler.compile(node.args[0]),
    sp.Add: _add,
    sp.Mul: _multiply,
    sp.Pow: _power,
    sp.Abs: _absolute,
    sp.Min: _extreme,
    sp.Max: _extreme,
    sp.Piecewise: _cases,
    sp.hyper: _hypergeometric,
    Relational: _relation,
    sp.And: _connective,
    sp.Or: _connective,
    sp.Not: _negation,
    sp.Contains: _membership,
}
