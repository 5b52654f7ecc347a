"""One link of a chain as a claim: a comparison, a rounding, a limit or an asymptotic equality."""

import re
from itertools import pairwise

import sympy as sp

from symqueue.reading.formulas import nodes, operators, sizes
from symqueue.reading.formulas.parser import Parser
from symqueue.reading.formulas.ranges import read_approach
from symqueue.reading.formulas.references import bind
from symqueue.reading.formulas.tokens import Token, Tokens, spelled
from symqueue.statements.claims import Asymptotic, Comparison, Relation, Rounding, SimpleClaim

COMPARISONS: dict[str, Relation] = {
    "=": "=", ":=": "=", "=:": "=", "equiv": "=", "!=": "!=",
    "<": "<", "<=": "<=", ">": ">", ">=": ">=",
}  # fmt: skip

_DECIMAL = re.compile(
    r"(?P<digits>-?[0-9]*\.?[0-9]+)"
    r"(?:e(?P<e>[-+]?[0-9]{1,3})|\*10(?:\^|\*\*)[{(]?(?P<ten>-?[0-9]{1,3})[})]?|(?P<percent>%))?"
)


def written_decimal(tokens: Tokens) -> str | None:
    """The side as a decimal with its trailing zeros, such as "1.20e-8", if it is one."""
    match = _DECIMAL.fullmatch(spelled(tokens))
    if match is None or any(a.kind == b.kind == "number" for a, b in pairwise(tokens)):
        return None
    sizes.number(match["digits"])
    exponent = "-2" if match["percent"] else match["e"] or match["ten"]
    return f"{match['digits']}e{exponent}" if exponent else match["digits"]


def last_place(decimal: str) -> sp.Rational:
    digits, _, exponent = decimal.partition("e")
    return sp.Integer(10) ** (int(exponent or 0) - len(digits.partition(".")[2]))


def within_last_place(value: sp.Expr, decimal: str) -> Comparison:
    """The decimal is the value cut off or rounded."""
    distance = sp.Abs(nodes.subtract(value, sp.Rational(decimal)), evaluate=False)
    return Comparison(distance, "<", last_place(decimal))


def read_link(
    parser: Parser, left: Tokens, relation: Token, right: Tokens, approach: Tokens = ()
) -> SimpleClaim:
    """`approach` is the clause that states a limit, such as `n -> oo`."""

    def side(tokens: Tokens) -> sp.Expr:
        if not tokens:
            raise relation.error(f"a side of {relation.written} is missing")
        return sizes.checked(parser.read(tokens, relation))

    if relation.text in ("=", "approx"):
        for exact, printed in ((left, right), (right, left)):
            cut_off = bool(printed) and printed[-1].is_sign("...")
            decimal = written_decimal(printed[:-1] if cut_off else printed)
            if decimal and cut_off:
                return within_last_place(side(exact), decimal)
            if decimal and relation.text == "approx":
                return Rounding(side(exact), decimal)
    if relation.text in COMPARISONS:
        return Comparison(side(left), COMPARISONS[relation.text], side(right))
    if relation.text == "approx":
        raise relation.error("an approximation can be checked only against a rounded decimal")
    if relation.text not in ("sim", "->"):
        raise relation.error(f"the relation {relation.written} cannot be checked")
    if not approach:
        raise relation.error(f"{relation.written} needs a stated limit, such as: as n -> oo")
    name, point, direction = read_approach(parser, approach, approach[0])
    if relation.text == "->":
        return Comparison(
            operators.limit(parser, side(left), name, point, direction), "=", side(right)
        )
    variable = nodes.symbol(name)
    near = {
        "+": (sp.Gt(variable, point, evaluate=False),),
        "-": (sp.Lt(variable, point, evaluate=False),),
    }
    first, second = (bind(parser, side(tokens), variable) for tokens in (left, right))
    return Asymptotic(first, second, variable, point, near.get(direction, ()))
