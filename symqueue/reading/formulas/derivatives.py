r"""Leibniz's notation: `\frac{d^2}{dx^2} f`, `\frac{\partial f}{\partial x}`, `d/dx f`."""

from typing import TYPE_CHECKING

import sympy as sp

from symqueue.reading.formulas import nodes, operators
from symqueue.reading.formulas.names import read_name
from symqueue.reading.formulas.references import bind
from symqueue.reading.formulas.scope import Doubt
from symqueue.reading.formulas.tokens import Token
from symqueue.statements.expressions import Named

if TYPE_CHECKING:
    from symqueue.reading.formulas.parser import Parser

_Steps = list[tuple[str, sp.Expr]]


def read_derivative(parser: "Parser") -> sp.Expr | None:
    """The derivative that starts here, if one does."""
    if parser.peek().is_command("frac"):
        return _fraction(parser)
    if parser.peek().is_command("partial") and parser.peek(1).is_sign("_"):
        parser.index += 2
        variable = parser.advance()
        if variable.kind != "letter":
            raise variable.error("one variable is needed here")
        order = parser.exponent() if parser.peek().is_sign("^") else sp.S.One
        return _applied(parser, [(variable.text, order)])
    slash = 3 if parser.peek(1).is_sign("^") else 1
    below = _is_d(parser.peek(slash + 1)) and parser.peek(slash + 2).kind == "letter"
    if not (_is_d(parser.peek()) and parser.peek(slash).is_sign("/") and below):
        return None
    parser.index += slash + 1
    step = _step(parser)
    return _applied(parser, [step])


def _is_d(token: Token) -> bool:
    return token.is_letter("d") or token.is_command("partial")


def _fraction(parser: "Parser") -> sp.Expr | None:
    token = parser.peek()
    top, bottom = (parser.inner(parser.peek(ahead).content, token) for ahead in (1, 2))
    if not _is_d(top.advance()) or top.peek().is_sign("+", "-", "_", "*"):
        return None
    steps: _Steps = []
    while _is_d(bottom.peek()) and bottom.peek(1).kind == "letter":
        steps.append(_step(bottom))
    if not steps or not bottom.at_end:
        return None
    order = top.exponent() if top.peek().is_sign("^") else sp.S.One
    if sp.Add(order, *(-count for _, count in steps)) != 0:
        raise token.error("the orders above and below the line of this derivative differ")
    parser.index += 3
    if top.at_end:
        return _applied(parser, steps)
    body = top.whole()
    names = [name for name, _ in steps]
    if body.is_Symbol and body.name not in names:
        body = sp.Function(body.name)(*map(nodes.symbol, names))
    return differentiated(parser, body, steps)


def _step(parser: "Parser") -> tuple[str, sp.Expr]:
    parser.advance()
    name = read_name(parser, typeset=parser.scope.typeset).text
    return name, parser.exponent() if parser.peek().is_sign("^") else sp.S.One


def _applied(parser: "Parser", steps: _Steps) -> sp.Expr:
    r"""In `d/dz \left. f \right|_{z=1}` the bar evaluates the derivative, though it follows f."""
    group = parser.peek()
    if group.is_group(".") and parser.peek(1).is_sign("_"):
        script = parser.peek(2).content
        if script and script[0].text in dict(steps):
            parser.advance()
            derivative = differentiated(parser, parser.read(group.items, group), steps)
            return operators.read_evaluation(parser, derivative)
    return differentiated(parser, _operand(parser), steps)


def _operand(parser: "Parser") -> sp.Expr:
    """The term after the operator. Square or curly brackets mark its end themselves."""
    scope = parser.scope
    if Doubt.LONG_REACH in scope.chosen:
        return parser.expression()
    marked = parser.peek().is_group("[", "\\{") and not parser.peek(1).is_sign("/")
    start = parser.index
    short = marked != (Doubt.REACH in scope.chosen)
    value = parser.factor() if short else _term_before_bar(parser)
    if parser.starts_factor() or parser.index > start + 1:
        scope.met.add(Doubt.REACH)
    if parser.peek().is_sign("+", "-"):
        scope.met.add(Doubt.LONG_REACH)
    return value


def _term_before_bar(parser: "Parser") -> sp.Expr:
    """An evaluation bar after the operand evaluates the derivative, not the operand."""
    for ahead in range(len(parser.tokens) - parser.index):
        token = parser.peek(ahead)
        if token.is_sign("+", "-") and not parser.peek(ahead - 1).is_sign("^"):
            break
        if token.is_sign("|") and parser.peek(ahead + 1).is_sign("_"):
            parser.index += ahead
            return parser.read(parser.tokens[parser.index - ahead : parser.index], token)
    return parser.term()


def differentiated(parser: "Parser", body: sp.Expr, steps: _Steps) -> sp.Expr:
    for name, order in reversed(steps):
        if order.is_Number and not (order.is_Integer and order > 0):
            raise parser.peek(-1).error("the order of a derivative is a positive integer")
        variable = nodes.symbol(name)
        defined = [node for node in body.atoms(Named) if node.name == name]
        body = nodes.derivative(bind(parser, body, variable), variable, order)
        if defined:
            body = sp.Subs(body, variable, defined[0])
    return body
