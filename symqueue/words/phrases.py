"""Short ways to write a claim."""

from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal, InvalidOperation
from typing import Any, get_args

import sympy as sp

from symqueue.errors import InputError
from symqueue.statements.claims import (
    AllOf,
    Assumptions,
    Asymptotic,
    Claim,
    Comparison,
    Family,
    Relation,
    Rounding,
)
from symqueue.statements.expressions import expression_or_none
from symqueue.statements.hints import Hint

Hints = Hint | Iterable[Hint]


def equal(derived: Any, printed: Any, *, assume: Any = (), by: Hints = ()) -> Claim:
    """The two sides are equal. Two sequences or matrices are compared entry by entry."""
    return holds(derived, "=", printed, assume=assume, by=by)


def holds(*chain: Any, assume: Any = (), by: Hints = ()) -> Claim:
    """Sides and relations in turn, as in `holds(0, "<", variance, "<=", 2)`."""
    sides, relations = chain[::2], chain[1::2]
    known = get_args(Relation)
    if len(chain) < 3 or len(chain) % 2 == 0 or not all(str(r) in known for r in relations):
        raise InputError(f"holds() takes sides with one of {' '.join(known)} between each two")
    hints = (by,) if isinstance(by, Hint) else tuple(by)
    links = [
        Comparison(side(left), relation, side(right), conditions(assume), hints)
        for first, relation, second in zip(sides, relations, sides[1:], strict=False)
        for left, right in _entries(first, second)
    ]
    return all_of(*links)


def rounds_to(value: Any, decimal: str, *, assume: Any = ()) -> Claim:
    """The value rounds to the decimal, which is given as text to keep its trailing zeros."""
    try:
        readable = isinstance(decimal, str) and Decimal(decimal).is_finite()
    except InvalidOperation:
        readable = False
    if not readable:
        raise InputError(f'rounds_to() needs a decimal in quotes, such as "0.25", not {decimal!r}')
    return Rounding(side(value), decimal, conditions(assume))


def asymptotic(
    derived: Any, printed: Any, variable: sp.Symbol, point: Any = sp.oo, *, assume: Any = ()
) -> Claim:
    """The ratio of the sides tends to 1 as the variable tends to the point."""
    return Asymptotic(side(derived), side(printed), variable, side(point), conditions(assume))


def all_of(*claims: Claim) -> Claim:
    """All of the claims hold."""
    if not claims:
        raise InputError("a claim needs at least one part")
    return claims[0] if len(claims) == 1 else AllOf(claims)


def for_each(
    cases: Mapping[str, Any],
    member: Callable[[Any], Claim],
    *,
    source: str = "",
    shown: Claim | None = None,
) -> Claim:
    """A theorem over a family, tested on `member(case)` for each labelled case."""
    if not isinstance(cases, Mapping) or not cases:
        raise InputError("for_each() needs a dict from labels to cases, with at least one entry")
    return Family(member, tuple(cases.items()), source, shown)


def side(value: Any) -> sp.Expr:
    expression = expression_or_none(value)
    if expression is None:
        raise InputError(f"a side of a claim is a number or a SymPy expression, not {value!r}")
    return expression


def conditions(assume: Any) -> Assumptions:
    """One SymPy condition, or several, as a tuple."""
    given = list(assume) if isinstance(assume, list | tuple) else [assume]
    for condition in given:
        if not isinstance(condition, sp.logic.boolalg.Boolean) or condition.is_Symbol:
            raise InputError(
                f"an assumption is a SymPy condition such as rho < 1 or Ne(a, b), not {condition!r}"
            )
    return tuple(condition for condition in given if condition is not sp.true)


def _entries(first: Any, second: Any) -> list[tuple[Any, Any]]:
    several = list | tuple | sp.MatrixBase
    if not (isinstance(first, several) and isinstance(second, several)):
        return [(first, second)]
    if len(first) != len(second):
        raise InputError(f"the sides have {len(first)} and {len(second)} entries")
    return list(zip(first, second, strict=True))
