"""What a hunt saw, in words and numbers for a reader."""

from typing import Any

import sympy as sp
from flint import fmpq

from symqueue.checking.numeric import Status, Value
from symqueue.checking.search import points
from symqueue.checking.search.hunt import Hunt
from symqueue.checking.search.trial import Finding, Observation
from symqueue.statements.verdicts import Counterexample

_LONGEST_POWER = 30


def counterexample(hunt: Hunt, seen: Observation) -> Counterexample:
    at = tuple((symbol, _exact(value)) for symbol, value in seen.sample.items())
    return Counterexample(at, *hunt.trial.texts(seen))


def method(seen: Observation) -> str:
    if not seen.finite:
        return "divergence"
    if seen.left.exact and seen.right.exact:
        return "exact arithmetic"
    return "interval arithmetic" if seen.rigorous else "numeric evaluation, repeated"


def coverage(holding: list[Observation]) -> str:
    count = f"{len(holding)} point{'s' * (len(holding) > 1)}"
    digits = sorted(seen.digits for seen in holding if seen.digits < float("inf"))
    if len(digits) <= len(holding) // 2:
        return count
    return f"{count}, {int(digits[len(digits) // 2])} digits"


def exceptions(hunt: Hunt) -> str:
    undefined = hunt.having(Finding.UNDEFINED)
    return f"except where a side is undefined, as{place(undefined[0])}" if undefined else ""


def place(seen: Observation) -> str:
    values = ", ".join(f"{symbol.name} = {_short(value)}" for symbol, value in seen.sample.items())
    return f" at {values}" if values else ""


def _short(value: Any) -> str:
    if type(value) is not fmpq or points.height(value) < 10**6:
        return str(value)
    return f"about {Value(Status.FINITE, value).text(9)}"


def _exact(value: Any) -> sp.Expr:
    """The coordinate, as a power if it is a power of ten with too many zeros to count."""
    if type(value) is fmpq:
        zeros = len(str(max(value.p, value.q))) - 1
        for exponent in (zeros, -zeros):
            if zeros > _LONGEST_POWER and value == fmpq(10) ** exponent:
                return sp.Pow(10, exponent, evaluate=False)
    return points.as_sympy(value)
