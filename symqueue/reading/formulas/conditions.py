r"""Conditions: `0 < rho < 1`, `n integer`, `n \in \mathbb{N}`, `k = 0, 1, \dots`, and cases."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING

import sympy as sp

from symqueue.errors import did_you_mean
from symqueue.reading.formulas import nodes
from symqueue.reading.formulas.tokens import Token, Tokens, spelled, split, split_at
from symqueue.statements.expressions import Named

if TYPE_CHECKING:
    from symqueue.reading.formulas.parser import Parser

ORDERS = {"=": sp.Eq, "!=": sp.Ne, "<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge}

_FILLERS = (
    "for", "all", "any", "each", "every", "if", "when", "whenever", "where", "with", "is", "are",
    "a", "an", "number", "numbers", "provided", "that", "and",
)  # fmt: skip
_SIGNS = {
    "positive": ">",
    "natural": ">",
    "negative": "<",
    "nonnegative": ">=",
    "non-negative": ">=",
    "nonpositive": "<=",
    "nonzero": "!=",
}
_WHOLE = ("integer", "integers", "natural", "even", "odd")
_ADJECTIVES = (*_SIGNS, *_WHOLE, "real", "reals")
# Whether 0 is a natural number is not settled. Leaving it out refutes nothing unfairly.
_SETS = {
    "N": "natural",
    "N_0": "nonnegative integer",
    "Z": "integer",
    "R": "real",
    **{f"N{mark}": "natural" for mark in ("^+", "_+", "^*", "_{>0}")},
    **{f"Z{mark}": "natural" for mark in ("^+", "_+", "_{>0}")},
    **{f"R{mark}": "positive" for mark in ("^+", "_+", "_{>0}")},
    "Z_{>=0}": "nonnegative integer",
    "R_{>=0}": "nonnegative",
}


@dataclass
class Facts:
    """Conditions that all hold, and the names that they declare integer or merely mention."""

    conditions: list[sp.Basic] = field(default_factory=list)
    integers: set[str] = field(default_factory=set)

    def extend(self, other: "Facts") -> None:
        self.conditions += other.conditions
        self.integers |= other.integers

    def compare(self, left: sp.Expr, relation: str, right: sp.Expr | int) -> None:
        self.conditions.append(ORDERS[relation](left, right, evaluate=False))

    def declare_integer(self, value: sp.Expr) -> None:
        if value.is_Symbol:
            self.integers.add(value.name)
        else:
            self.compare(sp.floor(value, evaluate=False), "=", value)

    def as_one(self) -> sp.Basic:
        return _joined(sp.And, self.conditions)


def _joined(kind: type, conditions: list[sp.Basic]) -> sp.Basic:
    return conditions[0] if len(conditions) == 1 else kind(*conditions)


def read_facts(parser: "Parser", tokens: Tokens, owner: Token) -> Facts:
    while len(tokens) == 1 and tokens[0].is_group("(", "{"):
        tokens = tokens[0].items
    while tokens and tokens[-1].is_sign(".", ",", ";"):
        tokens = tokens[:-1]
    alternatives = split(tokens, lambda token: token.is_word("or") or token.is_sign("max"))
    facts = Facts()
    if len(alternatives) > 1:
        options = [read_facts(parser, option, owner) for option in alternatives]
        facts.integers = set.intersection(*(option.integers for option in options))
        facts.conditions.append(_joined(sp.Or, [option.as_one() for option in options]))
        return facts
    pieces = split(tokens, lambda token: token.is_word("and") or token.is_sign(",", ";", "min"))
    pieces = [tuple(t for t in piece if not t.is_word(*_FILLERS)) for piece in pieces]
    pieces = [piece for piece in pieces if piece]
    if not pieces:
        raise owner.error("a condition is missing here")
    while pieces:
        count = next((n for n, piece in enumerate(pieces) if _states_something(piece)), None)
        if count is None:
            first, last = pieces[0][0], pieces[0][-1]
            near = did_you_mean(first.source[: last.end].rpartition(" ")[2], _ADJECTIVES)
            raise first.error(
                f"a condition needs a relation, such as x > 0 or n integer{near and '.'}{near}"
            )
        subjects, (statement, *pieces) = pieces[:count], pieces[count:]
        if any(token.is_relation("=") for token in statement):
            listed = next((n for n, p in enumerate(pieces) if _states_something(p)), len(pieces))
            values, pieces = pieces[:listed], pieces[listed:]
            _equality(parser, facts, subjects, statement, values)
        elif pieces and _share_bounds(statement, pieces[0]):
            _statement(parser, facts, [], statement + pieces[0][1:])
            _statement(parser, facts, [], statement[:2] + pieces.pop(0))
        else:
            _statement(parser, facts, subjects, statement)
    return facts


def _states_something(piece: Tokens) -> bool:
    if len(piece) == 1 and piece[0].is_group("("):
        return any(map(_states_something, split_at(piece[0].items, ",")))
    return any(token.kind == "relation" or token.is_word(*_ADJECTIVES) for token in piece)


def _share_bounds(first: Tokens, second: Tokens) -> bool:
    """`0 < p, q < 1` bounds both letters on both sides."""
    shapes = [
        ["<" if token.is_relation("<", "<=") else token.kind for token in piece]
        for piece in (first, second)
    ]
    return shapes == [["number", "<", "letter"], ["letter", "<", "number"]]


def _statement(parser: "Parser", facts: Facts, subjects: list[Tokens], piece: Tokens) -> None:
    owner = piece[0]
    if len(piece) == 1 and owner.is_group("("):
        facts.extend(read_facts(parser, piece, owner))
        return
    adjectives = [token.text.lower() for token in piece if token.is_word(*_ADJECTIVES)]
    piece = tuple(token for token in piece if not token.is_word(*_ADJECTIVES))
    relations = [token for token in piece if token.kind == "relation"]
    first, *others = split(piece, lambda token: token.kind == "relation")
    for subject in (*subjects, first):
        value = parser.read(subject, owner)
        if len(relations) == 1 and relations[0].text == "in":
            _membership(parser, facts, value, others[0], relations[0])
            continue
        sides = [value, *(parser.read(side, owner) for side in others)]
        for relation, (left, right) in zip(relations, pairwise(sides), strict=True):
            if relation.text not in ORDERS:
                raise relation.error(f"a condition cannot use {relation.written}")
            facts.compare(left, relation.text, right)
        _describe(facts, next((side for side in sides if not side.is_Number), value), adjectives)


def _describe(facts: Facts, value: sp.Expr, adjectives: list[str]) -> None:
    for adjective in adjectives:
        if adjective in _WHOLE:
            facts.declare_integer(value)
        if adjective in _SIGNS:
            natural = adjective == "natural"
            facts.compare(value, ">=" if natural else _SIGNS[adjective], int(natural))
        if adjective in ("even", "odd"):
            facts.compare(sp.Mod(value, 2, evaluate=False), "=", int(adjective == "odd"))


def _membership(
    parser: "Parser", facts: Facts, value: sp.Expr, members: Tokens, owner: Token
) -> None:
    name = spelled(members).replace("bm", "")
    group = members[0] if len(members) == 1 else owner
    items = split_at(group.items, ",")
    if name in _SETS:
        _describe(facts, value, _SETS[name].split())
    elif group.is_group("(", "[") and len(items) == 2:
        low, high = (parser.read(end, group) for end in items)
        if low != -sp.oo:
            facts.compare(low, "<" if group.text == "(" else "<=", value)
        if high != sp.oo:
            facts.compare(value, "<" if group.closer == ")" else "<=", high)
    elif group.is_group("\\{", "{"):
        _enumeration(parser, facts, value, items, group)
    else:
        raise owner.error("the set after this sign cannot be read")


def _equality(
    parser: "Parser", facts: Facts, subjects: list[Tokens], piece: Tokens, more: list[Tokens]
) -> None:
    sides = split(piece, lambda token: token.kind == "relation")
    if not more and not any(token.is_sign("..") for token in piece):
        _statement(parser, facts, subjects, piece)
    elif len(sides) != 2:
        raise piece[0].error("a list of values is written as k = 0, 1, ..., n")
    else:
        for subject in (*subjects, sides[0]):
            _enumeration(parser, facts, parser.read(subject, piece[0]), [sides[1], *more], piece[0])


def _enumeration(
    parser: "Parser", facts: Facts, value: sp.Expr, items: list[Tokens], owner: Token
) -> None:
    stretches = [split_at(item, "...", "..") for item in items]
    gap = next((n for n, stretch in enumerate(stretches) if len(stretch) > 1), None)
    listed = [parser.read(part, owner) for stretch in stretches for part in stretch if part]
    if gap is None:
        facts.conditions.append(_joined(sp.Or, [sp.Eq(value, v, evaluate=False) for v in listed]))
        if all(member.is_Integer for member in listed) and value.is_Symbol:
            facts.declare_integer(value)
        return
    count = gap + bool(stretches[gap][0])
    step = sp.expand(listed[1].doit() - listed[0].doit()) if count > 1 else sp.S.One
    if not count or not step.is_Integer or step == 0:
        raise owner.error("the pattern behind these dots is not clear")
    for member in (value, *(atom for end in listed for atom in end.free_symbols)):
        if not isinstance(member, Named):
            facts.declare_integer(member)
    facts.compare(value, ">=" if step > 0 else "<=", listed[0])
    if len(listed) > count and not listed[-1].has(sp.oo, -sp.oo):
        facts.compare(value, "<=" if step > 0 else ">=", listed[-1])
    if abs(step) > 1:
        facts.compare(sp.Mod(nodes.subtract(value, listed[0]), abs(step), evaluate=False), "=", 0)


def read_cases(parser: "Parser", group: Token) -> sp.Expr:
    """A `cases` environment, or the plain `cases(a if x < 1, b otherwise)`."""
    branches = []
    for row in filter(None, split_at(group.items, "," if group.text == "(" else "\\\\")):
        ends = (n for n, token in enumerate(row) if token.kind == "word" or token.is_sign("&", ","))
        end = next(ends, len(row))
        condition = tuple(token for token in row[end:] if not token.is_sign("&"))
        if any(token.text.lower().startswith(("other", "else")) for token in condition):
            holds = sp.true
        else:
            facts = read_facts(parser, condition, row[-1])
            for name in sorted(facts.integers):
                whole = nodes.symbol(name)
                facts.compare(sp.floor(whole, evaluate=False), "=", whole)
            holds = _flat(facts, group)
        branches.append((parser.read(row[:end], row[0]), holds))
    if not branches:
        raise group.error("the cases are missing")
    return nodes.cases(branches)


def _flat(facts: Facts, owner: Token) -> sp.Basic:
    """SymPy would evaluate cases that stand inside the condition of other cases."""
    if any(condition.has(sp.Piecewise) for condition in facts.conditions):
        raise owner.error("cases inside a condition cannot be read")
    return facts.as_one()


def read_indicator(parser: "Parser") -> sp.Expr:
    token = parser.advance()
    parser.accept("_")
    event = parser.advance()
    if event.kind != "group":
        raise token.error("an indicator needs a condition, as in 1_{x > 0}")
    holds = _flat(read_facts(parser, event.items, event), event)
    return nodes.cases([(sp.S.One, holds), (sp.S.Zero, sp.true)])
