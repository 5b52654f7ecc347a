"""Notation that binds a variable: sums, products, integrals, limits and evaluation bars."""

from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import sympy as sp

from symqueue.reading.formulas import derivatives, nodes, sizes
from symqueue.reading.formulas.names import read_name
from symqueue.reading.formulas.ranges import (
    Range,
    guess_range,
    read_approach,
    read_call_ranges,
    read_range,
    variable_name,
)
from symqueue.reading.formulas.references import bind
from symqueue.reading.formulas.scope import Doubt
from symqueue.reading.formulas.tokens import Token, Tokens, letters_in, split, split_at, walk
from symqueue.statements.expressions import rebuild

if TYPE_CHECKING:
    from symqueue.reading.formulas.parser import Parser

_ORDERS = ("<", "<=", ">", ">=")
_KINDS = {"sum": sp.Sum, "prod": sp.Product, "int": sp.Integral}


@dataclass
class OpenIntegral:
    """An integral that waits for its differential, and is `closed` when that ends the integrand."""

    start: int
    variable: str = ""
    closed: bool = False


def read_operator(parser: "Parser", token: Token) -> sp.Expr:
    if parser.peek().is_group("(") and len(split_at(parser.peek().items, ",")) > 1:
        return _called(parser, token, parser.advance())
    lower, upper = _scripts(parser)
    if token.text == "int":
        return _integral(parser, token, lower, upper)
    if token.text == "lim" and lower:
        name, point, side = read_approach(parser, lower, token)
        return limit(parser, _operand(parser, name), name, point, side)
    if token.text not in _KINDS:
        raise token.error(f"cannot read {token.written} here")
    guessed = parser.scope.typeset and not upper and not any(t.text in _ORDERS for t in lower)
    span = None if guessed else read_range(parser, lower, upper, token)
    factors = list(sp.Mul.make_args(_operand(parser, span.name if span else "")))
    span = span or guess_range(parser, lower, nodes.multiply(factors), token)
    after: list[sp.Expr] = []
    if token.text == "prod":
        # In a product of products, the second is not repeated by the first.
        while len(factors) > 1 and _is_unrelated_operator(factors[-1], span.name):
            after.insert(0, factors.pop())
        if len(factors) > 1:
            parser.scope.met.add(Doubt.REACH)
    return nodes.multiply([_over(parser, token, nodes.multiply(factors), span), *after])


def _is_unrelated_operator(factor: sp.Expr, index: str) -> bool:
    unrelated = all(atom.name != index for atom in factor.free_symbols)
    return isinstance(factor, sp.Sum | sp.Product | sp.Integral) and unrelated


def _operand(parser: "Parser", variable: str) -> sp.Expr:
    """The term after an operator, and those after it as far as they use its variable."""
    scope = parser.scope
    if Doubt.LONG_REACH in scope.chosen:
        return parser.expression()
    if Doubt.REACH in scope.chosen:
        return parser.factor()
    terms = [parser.term()]
    while parser.peek().is_sign("+", "-") and not (parser.integral and parser.integral.variable):
        scope.met.add(Doubt.LONG_REACH)
        if not _is_used_later(parser, variable) or (term := parser.signed_term()) is None:
            break
        scope.met.add(Doubt.REACH)
        terms.append(term)
    return nodes.add(terms)


def _is_used_later(parser: "Parser", variable: str) -> bool:
    for token in walk(parser.tokens[parser.index :]):
        if token.is_command(*_KINDS, "lim") or token.is_sign("...", "|"):
            return False
        if token.is_letter(variable):
            return True
    return False


def _scripts(parser: "Parser") -> tuple[Tokens, Tokens]:
    scripts: dict[str, Tokens] = {}
    while parser.peek().is_sign("_", "^") and parser.peek().text not in scripts:
        sign = parser.advance().text
        prefix = (parser.advance(),) if parser.peek().is_sign("-", "+") else ()
        token = parser.argument(one_digit=parser.scope.typeset)
        plain_bracket = token.is_group("(") and any(t.kind == "relation" for t in token.items)
        scripts[sign] = prefix + (token.items if plain_bracket else token.content)
    return scripts.get("_", ()), scripts.get("^", ())


def _over(parser: "Parser", token: Token, body: sp.Expr, span: Range) -> sp.Expr:
    variable = nodes.symbol(span.name, integer=token.text != "int")
    ends = sp.Tuple(variable, span.low, span.high)
    if any(end.has(nodes.symbol("i")) and end.has(sp.oo) for end in (span.low, span.high)):
        raise token.error("limits that are not real cannot be read")
    return rebuild(_KINDS[token.text], [bind(parser, body, variable), ends])


def limit(parser: "Parser", body: sp.Expr, name: str, point: sp.Expr, side: str) -> sp.Expr:
    body = bind(parser, body, nodes.symbol(name))
    variable = nodes.symbol(name, integer=name in nodes.counted_names(body))
    if any(atom.name == name for atom in point.free_symbols):
        raise parser.peek(-1).error(f"{name} cannot tend to a point that depends on it")
    return sp.Limit(bind(parser, body, variable), variable, point, side)


def _integral(parser: "Parser", token: Token, lower: Tokens, upper: Tokens) -> sp.Expr:
    if len(lower) == 1 and lower[0].kind == "set" and lower[0].text == "R":
        low, high = -sp.oo, sp.oo
    elif lower and upper:
        low, high = (parser.read(_after_equals(end), token) for end in (lower, upper))
    else:
        raise token.error("an integral needs both of its limits")
    outer, parser.integral = parser.integral, (integral := OpenIntegral(parser.index))
    body = parser.expression()
    parser.integral = outer
    if not integral.variable:
        raise token.error("the integral has no differential, such as dx")
    parser.scope.integration_variables.append(integral.variable)
    return _over(parser, token, body, Range(integral.variable, low, high))


def _after_equals(tokens: Tokens) -> Tokens:
    return split(tokens, lambda token: token.is_relation("="))[-1]


def accept_differential(parser: "Parser") -> bool:
    """Step over `dx` where an integral needs one. Anywhere else d is a symbol."""
    integral, variable = parser.integral, parser.peek(1)
    if integral is None or integral.variable or not parser.peek().is_letter("d"):
        return False
    repeated = parser.peek(2).is_letter("d") and parser.peek(3).is_letter(variable.text)
    if variable.kind != "letter" or variable.text == "d" or repeated:
        return False
    leading = parser.index == integral.start
    parser.advance()
    integral.variable = read_name(parser, typeset=parser.scope.typeset).text
    if parser.peek().is_group("(") and not leading:
        raise variable.error("an integral with respect to a function cannot be read")
    integral.closed = not (leading and _integrand_follows(parser)) and not parser.peek().is_sign(
        "/"
    )
    return True


def _integrand_follows(parser: "Parser") -> bool:
    return parser.starts_factor() and not parser.peek().is_letter("d")


def read_numerator(parser: "Parser") -> sp.Expr:
    """The top of a fraction, which may hold the differential of the integral around it."""
    integral, group = parser.integral, parser.peek()
    if integral is None or integral.variable or not group.is_group("{"):
        return parser.script(one_digit=True)
    inner = parser.inner(parser.advance().items, group)
    if len(group.items) > 1 and _ends_with_differential(group.items):
        inner.integral = OpenIntegral(-1)
    value = inner.whole()
    integral.variable = inner.integral.variable if inner.integral else ""
    return value


def _ends_with_differential(tokens: Tokens) -> bool:
    tokens = tokens[:-2] if len(tokens) > 3 and tokens[-2].is_sign("_") else tokens
    return tokens[-2].is_letter("d") and not any(t.is_sign("+", "-") for t in tokens[1:])


def has_two_limits(parser: "Parser") -> bool:
    return {parser.peek().text, parser.peek(2).text} == {"_", "^"}


def read_evaluation(parser: "Parser", body: sp.Expr) -> sp.Expr:
    """The body at the point, or between the points, that the scripts of a bar give."""
    token = parser.peek(-1)
    lower, upper = _scripts(parser)
    if not lower:
        raise token.error("an evaluation bar needs a point, such as x=0")
    named = [end for end in (lower, upper) if _after_equals(end) != end]
    if named:
        name = read_name(parser.inner(named[0], token), typeset=False).text
    else:
        name = _evaluated_name(parser, body, (*lower, *upper), token)
    low = parser.read(_after_equals(lower), token)
    if not upper:
        return _at(parser, body, name, low, "+-")
    high = parser.read(_after_equals(upper), token)
    return nodes.subtract(_at(parser, body, name, high, "-"), _at(parser, body, name, low, "+"))


def _evaluated_name(parser: "Parser", body: sp.Expr, ends: Tokens, token: Token) -> str:
    """The variable of an integral nearby, or else the only letter that could be meant."""
    names = {atom.name for atom in body.free_symbols}
    names = names.difference(letters_in(ends)) or names
    ahead = [second.text for first, second in pairwise(parser.tokens) if first.is_letter("d")]
    candidates = names.intersection([*parser.scope.integration_variables, *ahead]) or names
    if len(candidates) > 1:
        candidates &= set("txuyz")
    if len(candidates) != 1:
        raise token.error("say which variable the bar evaluates, as in |_{x=0}^{1}")
    return candidates.pop()


def _at(parser: "Parser", body: sp.Expr, name: str, point: sp.Expr, side: str) -> sp.Expr:
    variable = nodes.symbol(name)
    body = bind(parser, body, variable)
    singular = (
        point == 0 and side != "+-" and any(variable in f.free_symbols for f in body.atoms(sp.log))
    )
    if singular or point.has(sp.oo, -sp.oo):
        return limit(parser, body, name, point, side)
    return sizes.checked(nodes.instantiate(body, {variable: point}))


def _called(parser: "Parser", token: Token, group: Token) -> sp.Expr:
    """The plain forms, such as `sum(f, k=0..n)`, `limit(f, x->0+)` and `subs(f, x=1)`."""
    first, *rest = split_at(group.items, ",")
    body = parser.read(first, group)
    if token.text in _KINDS:
        for span in read_call_ranges(parser, rest, group):
            body = _over(parser, token, body, span)
        return body
    if token.text == "lim" and len(rest) == 1:
        return limit(parser, body, *read_approach(parser, rest[0], group))
    if token.text not in ("lim", "diff", "subs") or len(rest) > 2 or not all(rest):
        raise token.error(f"cannot read {token.written} with these arguments")
    if token.text == "subs" and len(rest) == 1:
        rest = split(rest[0], lambda item: item.is_relation("="))
    variable = nodes.symbol(variable_name(parser, rest[0], group))
    if token.text != "diff" and len(rest) != 2:
        raise group.error(f"{token.written} needs a variable and a point after the expression")
    last = parser.read(rest[1], group) if len(rest) == 2 else sp.S.One
    if token.text == "lim":
        return limit(parser, body, variable.name, last, "+-")
    if token.text == "diff":
        return derivatives.differentiated(parser, body, [(variable.name, last)])
    if isinstance(body, sp.Subs) and body.variables == (variable,) and body.point == (last,):
        return body
    body = bind(parser, body, variable)
    sizes.checked(nodes.instantiate(body, {variable: last}))
    return sp.Subs(body, variable, last)
