"""Assumptions and repairs in words."""

from collections.abc import Iterable

import sympy as sp

from symqueue.checking.repairs import Region, Suggestion
from symqueue.output.plain import plain
from symqueue.statements.claims import Claim, shown_parts
from symqueue.statements.domain import Domain


def assumption_texts(claim: Claim) -> list[str]:
    """What the claim assumes, in the form that `--assume` reads."""
    parts = list(shown_parts(claim))
    sides = (side for part in parts for side in (part.left, part.right))
    stated = dict.fromkeys(condition for part in parts for condition in part.assumptions)
    symbols = Domain.of(sides, stated).symbols
    declared = Domain().where(symbols=symbols).conditions
    return _texts([symbol for symbol in symbols if symbol.is_integer], [*declared, *stated])


def region_text(region: Region) -> str:
    """As in "n integer and lambda < mu"."""
    texts = _texts(region.integers, region.conditions)
    return " and ".join(f"({t})" if " or " in t and len(texts) > 1 else t for t in texts)


def _texts(integers: Iterable[sp.Symbol], conditions: Iterable[sp.Basic]) -> list[str]:
    whole = (f"{plain(symbol)} integer" for symbol in integers)
    return list(dict.fromkeys([*whole, *map(plain, conditions)]))


def edit_text(suggestion: Suggestion) -> str:
    """As in "exponent: K becomes K + 1"."""
    if suggestion.change is None:
        return suggestion.kind
    old, new = map(plain, suggestion.change)
    return f"{suggestion.kind}: {old} becomes {new}" if len(old + new) <= 60 else suggestion.kind


def suggestion_text(suggestion: Suggestion) -> str:
    """The repaired claim, which the formula reader reads back."""
    return plain(suggestion.claim)
