"""Excuses for numbers: rounding, and changes of unit."""

import math

import sympy as sp

from symqueue.checking.auditing.excuses.kinds import APPROXIMATION, Excuse
from symqueue.checking.auditing.trials import Trial, value
from symqueue.reading.formulas import nodes
from symqueue.reading.formulas.links import last_place
from symqueue.reading.formulas.tokens import walk
from symqueue.statements.claims import Comparison, Rounding
from symqueue.statements.domain import Point
from symqueue.statements.expressions import substitute

_CHANGES_OF_UNIT = (24, 60, 100, 1000, 3600)
_LEAST_ROUNDED_WHOLE = 20


def by_rounding(trial: Trial, point: Point) -> Excuse | None:
    """Decimals may be rounded, and the errors of rounded inputs add up."""
    claim, link = trial.claim, trial.reading.link
    if link.relation.text not in ("=", "approx") or not all(v.real for v in trial.values(point)):
        return None
    left, right = map(float, trial.values(point))
    rounded = _rounded_decimals(trial)
    gap = nodes.subtract(claim.left, claim.right)
    slack = sum(_sensitivity(gap, decimal, point) for decimal in rounded)
    if isinstance(claim, Rounding):
        # A short decimal, or one got from rounded inputs, is taken as a rough figure.
        rough = len(_digits(claim.decimal)) <= 2 or len(rounded) > 1
        slack += 2 * last_place(claim.decimal) + rough * abs(right) / 10
        vague = trial.symbols or right == 0 or "." not in claim.decimal
        return Excuse(APPROXIMATION) if vague or abs(left - right) <= slack else None
    if isinstance(claim, Comparison) and claim.relation == "<":
        # A decimal cut off with dots was read as a bound on the distance.
        return Excuse(APPROXIMATION) if left <= 2 * right + slack else None
    if abs(left - right) <= 1.001 * slack or _is_nearest_whole(left, right, trial):
        return Excuse("it holds up to rounding")
    small, large = sorted(map(abs, (left, right)))
    if not trial.symbols and any(
        abs(large - unit * small) < large / 50 for unit in _CHANGES_OF_UNIT
    ):
        return Excuse("it may change the unit")
    return None


def _rounded_decimals(trial: Trial) -> set[str]:
    link = trial.reading.link
    bodies = tuple(token for given in trial.reading.used for token in given.definition.body)
    numbers = (t.text for t in walk(link.left + link.right + bodies) if t.kind == "number")
    return {text for text in numbers if "." in text and not _looks_exact(text)}


def _is_nearest_whole(left: float, right: float, trial: Trial) -> bool:
    whole = right.is_integer() and abs(right) >= _LEAST_ROUNDED_WHOLE and not left.is_integer()
    return whole and abs(left - right) < 1 and not trial.symbols


def _digits(decimal: str) -> str:
    return decimal.partition("e")[0].replace(".", "").lstrip("-0")


def _looks_exact(decimal: str) -> bool:
    digits = _digits(decimal).rstrip("0")
    return len(digits) < 2 or (len(digits) == 2 and digits.endswith("5"))


def _sensitivity(gap: sp.Expr, decimal: str, point: Point) -> float:
    """How far the gap moves when the decimal moves by its last place."""
    number, step = sp.Rational(decimal), last_place(decimal)
    moved = substitute(gap, {number: number + step, -number: -number - step})
    change = abs(float(value(moved, point)) - float(value(gap, point)))
    return 0.0 if math.isnan(change) else change
