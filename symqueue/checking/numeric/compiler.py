"""An expression tree as nested closures. SymPy only holds the tree: it computes nothing here."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import sympy as sp
from flint import ctx, fmpq
from sympy.concrete.expr_with_limits import ExprWithLimits

from symqueue.checking.numeric import balls, functions
from symqueue.checking.numeric.balls import Function, Number
from symqueue.checking.numeric.failures import Diverges, NoValue, Undefined, Unknown
from symqueue.checking.numeric.infinities import Code
from symqueue.checking.numeric.run import Run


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
    """Compiles one tree. `rules` says how, for each kind of node.

    A subtree is remembered if it recurs, or if a loop around it leaves it unchanged.
    """

    def __init__(self, tree: sp.Basic, rules: dict[type, Rule]) -> None:
        self.run = Run()
        self.root = self._scope = Scope(0, {})
        self._rules = rules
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

    def charge(self, cost: int) -> None:
        """Count this much more work for each turn of the loop that is being compiled."""
        self._scope.cost += cost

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
            if rule := self._rules.get(kind):
                return rule(self, node)
        return failing(Unknown, f"{type(node).__name__} has no numeric definition")

    def _symbol(self, symbol: sp.Basic) -> Code:
        scope = self._scope
        while scope.outer is not None and symbol not in scope.values:
            scope = scope.outer
        self._uses.add(scope)
        values = scope.values
        values.setdefault(symbol, None)
        return lambda: values[symbol]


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
