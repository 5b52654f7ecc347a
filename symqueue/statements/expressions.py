"""The expression nodes that SymPy lacks, and edits of a tree that evaluate nothing.

SymPy's constructors simplify, sometimes wrongly and sometimes without end (9**9**9**9). A claim
keeps the tree it was written with, so that the numeric check sees what the author wrote.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import Application
from sympy.core.relational import Relational
from sympy.core.symbol import Str


class Named(sp.Expr):
    """A quantity that prints as its name and is checked as its definition.

    The name is plain text, such as `rho`, `gamma_1` or `Var(H_2/D/inf)`.
    """

    is_commutative = True

    def __new__(cls, name: str | Str, definition: Any) -> "Named":
        label = name if isinstance(name, Str) else Str(name)
        return sp.Expr.__new__(cls, label, as_expression(definition))

    @property
    def name(self) -> str:
        return self.args[0].name

    @property
    def definition(self) -> sp.Expr:
        return self.args[1]

    def doit(self, **hints: Any) -> sp.Expr:
        return self.definition.doit(**hints)

    def _eval_derivative(self, symbol: sp.Symbol) -> sp.Expr:
        return self.definition.diff(symbol)

    def _eval_evalf(self, precision: int) -> sp.Expr | None:
        return unfold(self)._eval_evalf(precision)

    def _sympystr(self, printer: Any) -> str:
        return self.name

    def _latex(self, printer: Any) -> str:
        return printer._print(sp.Symbol(self.name))


class Operator(sp.Expr):
    """A node whose first argument is a function of one bound variable."""

    is_commutative = True

    def __new__(cls, function: sp.Lambda, *arguments: Any) -> "Operator":
        return sp.Expr.__new__(cls, function, *map(as_expression, arguments))

    @property
    def variable(self) -> sp.Symbol:
        return self.args[0].variables[0]

    @property
    def body(self) -> sp.Expr:
        return self.args[0].expr


class InverseLaplace(Operator):
    """`InverseLaplace(Lambda(s, F), t)`: the function whose Laplace transform is F, at t > 0."""

    @property
    def time(self) -> sp.Expr:
        return self.args[1]


class LineIntegral(Operator):
    """`LineIntegral(Lambda(z, f), kappa)`: the integral of f up the line Re z = kappa."""

    @property
    def abscissa(self) -> sp.Expr:
        return self.args[1]


class RootBetween(Operator):
    """`RootBetween(Lambda(x, f), low, high)`: the only zero of f strictly between the bounds."""

    @property
    def low(self) -> sp.Expr:
        return self.args[1]

    @property
    def high(self) -> sp.Expr:
        return self.args[2]


class RightRoot(Operator):
    """`RightRoot(Lambda(x, f), j)`: the j-th zero with a positive real part of a rational function.

    The count starts at 1, and a multiple zero counts as often as its order. Real zeros come first,
    from the smallest. The others follow by real part, the upper one of each pair first.
    """

    @property
    def index(self) -> sp.Expr:
        return self.args[1]


class SumOverRoots(Operator):
    """`SumOverRoots(Lambda(x, f), Lambda(x, p))`: the sum of f over the zeros of a polynomial.

    SymPy's RootSum would factor the polynomial again each time the node is rebuilt.
    """

    @property
    def polynomial(self) -> sp.Expr:
        """The polynomial, in the variable of the summand."""
        return substitute(self.args[1].expr, {self.args[1].variables[0]: self.variable})


def as_expression(value: Any) -> Any:
    """A number or a SymPy object as a SymPy object. Floats are read as the decimals they print."""
    if isinstance(value, float):
        return sp.Rational(repr(value))
    if isinstance(value, sp.Basic):
        return value
    # Strict conversion goes by type and refuses text.
    return sp.sympify(value, strict=True)


def expression_or_none(value: Any) -> sp.Expr | None:
    """Like `as_expression`, for a caller that has its own words for what is not an expression."""
    try:
        expression = as_expression(value)
    except sp.SympifyError:
        return None
    return expression if isinstance(expression, sp.Expr) else None


def rebuild(kind: type, arguments: Iterable[sp.Basic]) -> sp.Basic:
    """A node of this kind with exactly these arguments."""
    if issubclass(kind, sp.Add | sp.Mul | sp.Pow | Application | Relational):
        return kind(*arguments, evaluate=False)
    if issubclass(kind, ExprWithLimits):
        # The constructors merge nested nodes and fold the cases in the body.
        node = sp.Expr.__new__(kind, *arguments)
        node.is_commutative = True
        return node
    return kind(*arguments)


def substitute(expression: sp.Basic, values: Mapping[sp.Basic, sp.Basic]) -> sp.Basic:
    """Replace symbols or whole subtrees, leaving bound variables alone and evaluating nothing."""
    if expression in values:
        return values[expression]
    if not expression.args or not values or isinstance(expression, sp.CRootOf):
        return expression
    if isinstance(expression, sp.Derivative):
        moved = [variable for variable in dict(expression.variable_count) if variable in values]
        if moved:
            return _derivative_at(expression, moved, values)
    if isinstance(expression, ExprWithLimits):
        arguments = _substitute_under_limits(expression, dict(values))
    elif isinstance(expression, sp.Limit | sp.Subs):
        body, variables, point, *rest = expression.args
        inside = _without(values, variables.free_symbols)
        arguments = [substitute(body, inside), variables, substitute(point, values), *rest]
    elif isinstance(expression, sp.Lambda):
        inside = _without(values, set(expression.variables))
        arguments = [expression.signature, substitute(expression.expr, inside)]
    else:
        arguments = [substitute(argument, values) for argument in expression.args]
    unchanged = all(new is old for new, old in zip(arguments, expression.args, strict=True))
    return expression if unchanged else rebuild(expression.func, arguments)


def _derivative_at(
    node: sp.Derivative, moved: list[sp.Symbol], values: Mapping[sp.Basic, sp.Basic]
) -> sp.Subs:
    stand_ins = {variable: sp.Dummy(variable.name, real=True) for variable in moved}
    inner = sp.Derivative(*(substitute(part, {**values, **stand_ins}) for part in node.args))
    return sp.Subs(inner, tuple(stand_ins.values()), tuple(values[v] for v in moved))


def _without(values: Mapping[sp.Basic, sp.Basic], bound: set[sp.Basic]) -> dict[sp.Basic, sp.Basic]:
    return {old: new for old, new in values.items() if bound.isdisjoint(old.free_symbols)}


def _substitute_under_limits(node: ExprWithLimits, values: dict[sp.Basic, sp.Basic]) -> list[Any]:
    limits = []
    for variable, *ends in reversed(node.limits):
        limits.append(sp.Tuple(variable, *(substitute(end, values) for end in ends)))
        values = _without(values, {variable})
    return [substitute(node.function, values), *reversed(limits)]


def unfold(expression: sp.Basic) -> sp.Basic:
    """The expression with every named quantity replaced by its definition."""
    if isinstance(expression, Named):
        return unfold(expression.definition)
    if not expression.has(Named):
        return expression
    return rebuild(expression.func, [unfold(argument) for argument in expression.args])


def named_quantities(*expressions: sp.Basic) -> list[Named]:
    """The named quantities in the expressions, each after those that its definition uses."""
    nodes = (node for expression in expressions for node in sp.postorder_traversal(expression))
    return list(dict.fromkeys(node for node in nodes if isinstance(node, Named)))
