"""The small changes to a formula that undo common slips, likeliest first."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits

from symqueue.statements.expressions import Named, Operator, rebuild, substitute

MOST_NODES = 250

Put = Callable[[sp.Basic], sp.Expr]


@dataclass(frozen=True)
class Edit:
    """`old` became `new`, which made the side `result`."""

    kind: str
    old: sp.Expr
    new: sp.Expr
    result: sp.Expr


@dataclass(frozen=True)
class _Place:
    node: sp.Expr
    role: str
    put: Put


def edits(side: sp.Expr, symbols: list[sp.Symbol]) -> Iterator[Edit]:
    places = list(_places(side, "side", lambda new: new))[:MOST_NODES]
    for change in (_limits, _signs, _off_by_one, _powers, _letters, _swaps):
        for place in places:
            for kind, new in change(place, symbols):
                if new != place.node:
                    yield Edit(kind, place.node, new, place.put(new))


def _places(node: sp.Basic, role: str, put: Put) -> Iterator[_Place]:
    if isinstance(node, sp.Expr) and node not in (sp.oo, -sp.oo):
        yield _Place(node, role, put)
    if isinstance(node, Named | Operator | sp.Piecewise):
        return
    for index, child in enumerate(node.args):
        if inner := _role(node, index):

            def put_child(new: sp.Basic, index: int = index) -> sp.Expr:
                return put(_tidy(node.func, [*node.args[:index], new, *node.args[index + 1 :]]))

            yield from _places(child, inner, put_child)


def _tidy(kind: type, arguments: list[sp.Basic]) -> sp.Basic:
    """The node without a term 0, a factor 1 or an exponent 1 that an edit has left."""
    if kind in (sp.Add, sp.Mul):
        neutral = sp.S.Zero if kind is sp.Add else sp.S.One
        arguments = [argument for argument in arguments if argument is not neutral]
    elif kind is sp.Pow and any(argument is sp.S.One for argument in arguments):
        return arguments[0]
    return rebuild(kind, arguments)


def _role(parent: sp.Basic, index: int) -> str:
    """What an argument is to its parent, or nothing if it is not a quantity."""
    if isinstance(parent, ExprWithLimits):
        return "range" if index else "factor"
    if isinstance(parent, sp.Tuple):
        return "limit" if index else ""
    if isinstance(parent, sp.Limit | sp.Derivative | sp.Subs):
        return "" if index else "factor"
    if parent.is_Pow:
        reciprocal = parent.exp is sp.S.NegativeOne
        return (
            ("" if reciprocal else "exponent") if index else ("divisor" if reciprocal else "base")
        )
    if isinstance(parent, sp.hyper | sp.Lambda):
        return "argument" if index == 2 else ""
    return "term" if parent.is_Add else "factor" if parent.is_Mul else "argument"


def negated(node: sp.Expr) -> sp.Expr:
    if node.is_Number:
        return -node
    first, *rest = sp.Mul.make_args(node)
    if first.is_Number or first.is_Mul:
        first = negated(first)
        return sp.Mul(*([] if first is sp.S.One else [first]), *rest, evaluate=False)
    return sp.Mul(-1, first, *rest, evaluate=False)


def shifted(node: sp.Expr, step: int) -> sp.Expr:
    terms = sp.Add.make_args(node)
    number = step + sum(term for term in terms if term.is_Number)
    kept = [term for term in terms if not term.is_Number]
    return sp.Add(*kept, *([number] if number else []), evaluate=False)


def _signs(place: _Place, symbols: list[sp.Symbol]) -> Iterator[tuple[str, sp.Expr]]:
    if place.role in ("side", "term", "exponent", "argument", "base"):
        yield "sign", negated(place.node)


def _limits(place: _Place, symbols: list[sp.Symbol]) -> Iterator[tuple[str, sp.Expr]]:
    if place.role == "limit":
        yield from (("limit", shifted(place.node, step)) for step in (1, -1))


def _off_by_one(place: _Place, symbols: list[sp.Symbol]) -> Iterator[tuple[str, sp.Expr]]:
    node, role = place.node, place.role
    counts = node.is_Symbol and node.is_integer and role != "term"
    number = node.is_Integer and (node is not sp.S.NegativeOne or role == "term")
    if role in ("exponent", "argument") or counts or number:
        kind = role if role == "exponent" else "number" if number else "index"
        yield from ((kind, shifted(node, step)) for step in (1, -1))
    if number and abs(node) > 1:
        yield from (("number", new) for new in (2 * node, node / 2) if new.is_Integer)
    if node.is_Rational and node.q > 12:
        yield "number", node.limit_denominator(12)
        last_place = next((10**k for k in range(40) if 10**k % node.q == 0), node.q)
        yield from (("number", node + sp.Rational(step, last_place)) for step in (1, -1))
    if role == "side":
        for index in (symbol for symbol in symbols if symbol.is_integer and node.count(symbol) > 1):
            yield from (
                ("index", substitute(node, {index: shifted(index, step)})) for step in (1, -1)
            )


def _powers(place: _Place, symbols: list[sp.Symbol]) -> Iterator[tuple[str, sp.Expr]]:
    node = place.node
    if place.role == "term":
        yield "term", sp.S.Zero
    if node.is_Number or (node.is_Pow and node.exp is sp.S.NegativeOne):
        return
    if place.role in ("factor", "divisor", "term", "side") and not (node.is_Pow or node.is_Mul):
        yield "exponent", sp.Pow(node, 2, evaluate=False)
    if place.role in ("factor", "divisor"):
        yield "factor", sp.S.One
    if place.role in ("factor", "side", "base"):
        yield "factor", sp.Pow(node, -1, evaluate=False)
    if place.role in ("term", "argument", "exponent"):
        yield from (("factor", sp.Mul(c, node, evaluate=False)) for c in (2, sp.S.Half))


def _letters(place: _Place, symbols: list[sp.Symbol]) -> Iterator[tuple[str, sp.Expr]]:
    if place.node in symbols:
        yield from (("symbol", other) for other in symbols)


def _swaps(place: _Place, symbols: list[sp.Symbol]) -> Iterator[tuple[str, sp.Expr]]:
    present = [symbol for symbol in symbols if symbol in place.node.free_symbols]
    if place.role != "term" and len(present) <= 4:
        for first, second in combinations(present, 2):
            yield "symbol", substitute(place.node, {first: second, second: first})
