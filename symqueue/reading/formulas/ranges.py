"""Where a bound variable runs: `k=0` to `n`, `0 \\le k < n`, `k=0..n`, `x \\to 0^+`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import sympy as sp

from symqueue.reading.formulas import nodes
from symqueue.reading.formulas.names import read_name
from symqueue.reading.formulas.scope import Doubt
from symqueue.reading.formulas.tokens import Token, Tokens, split, split_at

if TYPE_CHECKING:
    from symqueue.reading.formulas.parser import Parser


@dataclass(frozen=True)
class Range:
    name: str
    low: sp.Expr
    high: sp.Expr


def variable_name(parser: "Parser", tokens: Tokens, owner: Token) -> str:
    cursor = parser.inner(tokens, owner)
    if cursor.peek().kind == "letter":
        name = read_name(cursor, typeset=parser.scope.typeset)
        if cursor.at_end:
            return name.text
    raise (tokens[0] if tokens else owner).error("one variable is needed here")


def _end(parser: "Parser", tokens: Tokens, owner: Token, shift: int = 0) -> sp.Expr:
    end = parser.read(tokens, owner)
    if not shift or end.is_Number:
        return end + shift if shift else end
    return nodes.add([end, sp.Integer(shift)])


def read_range(parser: "Parser", lower: Tokens, upper: Tokens, owner: Token) -> Range:
    """The range under and over a sum or a product."""
    sides = split(lower, lambda token: token.kind == "relation")
    relations = [token.text for token in lower if token.kind == "relation"]
    if relations == ["="] and not upper and len(ends := split_at(sides[1], "..")) == 2:
        sides[1], upper = ends
    if (relations == ["="] and upper) or relations in ([">="], [">"]):
        low = _end(parser, sides[1], owner, int(relations == [">"]))
        high = _end(parser, upper, owner) if upper else sp.oo
        return Range(variable_name(parser, sides[0], owner), low, high)
    if len(relations) == 2 and set(relations) <= {"<", "<="} and not upper:
        low = _end(parser, sides[0], owner, int(relations[0] == "<"))
        high = _end(parser, sides[2], owner, -int(relations[1] == "<"))
        return Range(variable_name(parser, sides[1], owner), low, high)
    raise owner.error("a sum or product needs its index and both limits, as in _{k=0}^{n}")


def guess_range(parser: "Parser", lower: Tokens, body: sp.Expr, owner: Token) -> Range:
    """Documents leave out the limits, and even the index, of a sum over the natural numbers."""
    index, *start = split(lower, lambda token: token.is_relation("="))
    letters = {atom.name for atom in body.free_symbols}.intersection("ijkn")
    if not index and len(letters) != 1:
        raise owner.error("the index of this sum is not clear")
    name = variable_name(parser, index, owner) if index else letters.pop()
    first = sp.Integer(parser.scope.prefers(Doubt.FROM_ONE))
    return Range(name, _end(parser, start[0], owner) if start else first, sp.oo)


def read_call_ranges(parser: "Parser", pieces: list[Tokens], owner: Token) -> list[Range]:
    """`k=0..n`, `(k, 0, n)` or `k, 0, n`, from the innermost range outwards."""
    flat: list[Tokens] = []
    for piece in pieces:
        if len(piece) == 1 and piece[0].is_group("(") and len(split_at(piece[0].items, ",")) == 3:
            flat += split_at(piece[0].items, ",")
        else:
            flat += split(piece, lambda token: token.is_relation("=") or token.is_sign("..", "..."))
    if len(flat) % 3:
        raise owner.error("a range is written as k=0..n")
    return [
        Range(variable_name(parser, name, owner), *(_end(parser, end, owner) for end in ends))
        for name, *ends in zip(flat[::3], flat[1::3], flat[2::3], strict=True)
    ]


def read_approach(parser: "Parser", tokens: Tokens, owner: Token) -> tuple[str, sp.Expr, str]:
    """The variable, the point that it tends to, and the side: "+", "-" or "+-"."""
    arrows = [token for token in tokens if token.is_relation("->", "down", "up")]
    if len(arrows) != 1:
        raise owner.error("a limit needs a variable and a point, as in x -> 0")
    variable, point = split(tokens, lambda token: token is arrows[0])
    side = {"down": "+", "up": "-"}.get(arrows[0].text, "+-")
    if len(point) > 1 and point[-1].is_sign("+", "-"):
        side = point[-1].text
        point = point[:-2] if point[-2].is_sign("^", "_") else point[:-1]
    return variable_name(parser, variable, owner), parser.read(point, owner), side
