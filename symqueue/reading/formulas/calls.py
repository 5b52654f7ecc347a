"""A named function with its argument, which may stand without brackets."""

from typing import TYPE_CHECKING

import sympy as sp

from symqueue.reading.formulas import nodes, sizes
from symqueue.reading.formulas.functions import ANY_NUMBER, FUNCTIONS, INVERSES, hypergeometric
from symqueue.reading.formulas.scope import Doubt
from symqueue.reading.formulas.tokens import Gap, Token, Tokens, split_at

if TYPE_CHECKING:
    from symqueue.reading.formulas.parser import Parser


def read_call(parser: "Parser") -> sp.Expr:
    token = parser.advance()
    name = token.text
    if name == "hyper":
        return _hypergeometric(parser, parser.advance())
    subscript = exponent = None
    while parser.peek().is_sign("_", "^"):
        if parser.peek().is_sign("^"):
            exponent = parser.exponent()
        elif name in ("log", "Li") and parser.accept("_"):
            subscript = parser.script()
        else:
            raise parser.peek().error(f"{name} cannot be read with a subscript")
    if exponent == -1 and name in INVERSES:
        name, exponent = INVERSES[name], None
    arguments = _arguments(parser, name)
    if subscript is not None:
        arguments = [subscript, *arguments] if name == "Li" else [*arguments, subscript]
    elif name == "log" and len(arguments) == 1:
        bases = ((Doubt.LOGARITHM, 10), (Doubt.BINARY_LOGARITHM, 2))
        arguments += [sp.Integer(base) for doubt, base in bases if parser.scope.prefers(doubt)][:1]
    builders = FUNCTIONS[name]
    build = builders.get(len(arguments)) or builders.get(ANY_NUMBER)
    if build is None or (ANY_NUMBER in builders and len(arguments) < 2):
        wanted = " or ".join("2 or more" if n == ANY_NUMBER else str(n) for n in builders)
        raise token.error(f"{name} takes {wanted} argument(s), not {len(arguments)}")
    value = build(*arguments)
    return sizes.checked(value if exponent is None else nodes.power(value, exponent))


def read_arguments(parser: "Parser", group: Token) -> list[sp.Expr]:
    return [parser.read(piece, group) for piece in split_at(group.items, ",", ";")]


def _arguments(parser: "Parser", name: str) -> list[sp.Expr]:
    token = parser.peek()
    if token.is_bracket or token.is_group("{"):
        raised = parser.peek(1).is_sign("^", "!") and name in ("log", "ln")
        # Nobody writes the factorial of a logarithm.
        if raised and (parser.peek(1).text == "!" or parser.scope.prefers(Doubt.POWER_OF_CALL)):
            return [parser.factor()]
        return read_arguments(parser, parser.advance())
    negative = parser.accept("-")
    factors = [parser.factor()]
    while _continues_argument(parser) and not parser.scope.prefers(Doubt.BARE_ARGUMENT):
        factors.append(parser.factor())
    if parser.peek().is_sign("/"):
        parser.scope.met.add(Doubt.LONG_REACH)
    return [nodes.negate(nodes.multiply(factors)) if negative else nodes.multiply(factors)]


def _continues_argument(parser: "Parser") -> bool:
    r"""`\sin 2\pi x` goes on to the x; a space, a bracket or an exponential ends it."""
    token = parser.peek()
    if token.kind != "letter" or token.gap >= Gap.THIN or token.text == "e":
        return False
    return not (parser.integral and (token.text == "d" or parser.integral.closed))


def _hypergeometric(parser: "Parser", group: Token) -> sp.Expr:
    """`(a, b; c; z)`, `([a, b], [c], z)`, or `(a, b, c, z)` with one lower parameter."""
    parts = split_at(group.items, ";")
    if len(parts) == 1:
        parts = split_at(group.items, ",")
        if len(parts) == 3 and all(len(p) == 1 and p[0].is_group("[") for p in parts[:2]):
            parts = [parts[0][0].items, parts[1][0].items, parts[2]]
        elif len(parts) >= 3:
            *upper, lower, argument = read_arguments(parser, group)
            return hypergeometric(upper, [lower], argument)
    if len(parts) != 3 or not group.is_bracket:
        raise group.error("a hypergeometric function is written as 2F1(a, b; c; z)")

    def parameters(tokens: Tokens) -> list[sp.Expr]:
        empty = not tokens or (len(tokens) == 1 and tokens[0].is_sign("-"))
        return [] if empty else [parser.read(piece, group) for piece in split_at(tokens, ",")]

    return hypergeometric(parameters(parts[0]), parameters(parts[1]), parser.read(parts[2], group))
