"""A claim at one point: both sides evaluated, and what that says."""

import math
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property

import sympy as sp
from flint import ctx, fmpq

from symqueue.checking.effort import attempt
from symqueue.checking.numeric import Status, Value, balls, compiled
from symqueue.checking.numeric.balls import Number, size
from symqueue.checking.search.points import Sample
from symqueue.statements.claims import Asymptotic, Rounding, SimpleClaim

_SIGNS = {"=": {0}, "!=": {-1, 1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}
# By the depth to which integrals, infinite sums and limits are nested.
_DIGITS = (50, 30, 14, 8)
_FEWEST_DIGITS = 7
# An estimated error must be this many bits smaller than a difference that it is to confirm.
_SAFETY_BITS = 10
_LONGEST_DECIMAL = 50
# Far below the usual rate: the clock stops only special functions that are slow beyond measure.
_LEAST_WORK_PER_SECOND = 200_000
_LOG10_2 = math.log10(2)


class Finding(Enum):
    HOLDS = auto()
    FAILS = auto()
    # A strict relation whose sides cannot be told apart.
    TIED = auto()
    UNDEFINED = auto()
    UNKNOWN = auto()


@dataclass(frozen=True)
class Observation:
    """`asked` is the digits asked for, and `digits` how far sides that look equal agree.

    The finding is `certain` if it rests on exact numbers and rigorous balls alone.
    """

    sample: Sample
    finding: Finding
    left: Value
    right: Value
    asked: int
    difference: Number = None
    digits: float = math.inf
    certain: bool = False

    @property
    def work(self) -> int:
        return self.left.work + self.right.work

    @property
    def rigorous(self) -> bool:
        return self.left.rigorous and self.right.rigorous

    @property
    def finite(self) -> bool:
        return self.left.finite and self.right.finite

    @property
    def not_real(self) -> bool:
        return any(side.finite and not side.real for side in (self.left, self.right))

    @property
    def reason(self) -> str:
        reasons = (s.reason for s in (self.left, self.right) if s.status is not Status.INFINITE)
        return next(filter(None, reasons), "the sides cannot be computed accurately enough")


class Trial:
    """`sides` are what is evaluated for the claim."""

    def __init__(self, claim: SimpleClaim, sides: tuple[sp.Expr, sp.Expr]) -> None:
        self.claim, self.sides = claim, sides
        self.relation = getattr(claim, "relation", "=")
        self.is_identity = self.relation == "=" and not isinstance(claim, Rounding)
        self._evaluators = [compiled(side) for side in sides]
        self.depth = max(evaluator.depth for evaluator in self._evaluators)
        self.digits = _DIGITS[min(self.depth, len(_DIGITS) - 1)]

    @cached_property
    def finest_constant(self) -> int:
        """The digits that it takes to notice every constant written in the claim."""
        nodes = {node for side in self.sides for node in sp.preorder_traversal(side)}
        digits = 0.0
        for node in nodes:
            if node.is_Rational:
                digits = max(digits, math.log10(node.q))
            elif (node.is_Pow or isinstance(node, sp.exp)) and not node.free_symbols:
                value = compiled(node).at({}, 5, work=1000)
                if value.finite and value.number != 0:
                    digits = max(digits, abs(size(value.number)) * _LOG10_2)
        return math.ceil(min(digits, 10**6))

    def at(self, sample: Sample, work: int, digits: int = 0, careful: bool = False) -> Observation:
        digits = digits or self.digits
        seconds = 1 + work / _LEAST_WORK_PER_SECOND
        seen = attempt(self._observe, sample, work, digits, careful, seconds=seconds)
        stopped = Value(Status.UNKNOWN, reason="the evaluation takes too long", work=2 * work)
        return seen or Observation(sample, Finding.UNKNOWN, stopped, Value(Status.UNKNOWN), digits)

    def _observe(self, sample: Sample, work: int, digits: int, careful: bool) -> Observation:
        left = self._evaluators[0].at(sample, digits, work=work, careful=careful)
        if left.status in (Status.UNKNOWN, Status.TOO_LARGE):
            return Observation(sample, Finding.UNKNOWN, left, Value(Status.UNKNOWN), digits)
        right = self._evaluators[1].at(sample, digits, work=work, careful=careful)
        seen = Observation(sample, Finding.UNKNOWN, left, right, digits)
        if Status.UNDEFINED in (left.status, right.status):
            return replace(seen, finding=Finding.UNDEFINED)
        if right.status in (Status.UNKNOWN, Status.TOO_LARGE):
            return seen
        if not seen.finite:
            return replace(seen, finding=self._unbounded(left, right))
        with ctx.workprec(8 * digits + 128):
            seen = replace(seen, difference=left.number - right.number)
            return self._rounded(seen) if isinstance(self.claim, Rounding) else self._finite(seen)

    def strays(self, seen: Observation) -> bool:
        """Whether a side is not real, although the claim is not written with i."""
        return seen.not_real and not any(side.has(sp.I) for side in self.sides)

    def texts(self, seen: Observation) -> tuple[str, str]:
        """Both sides with enough digits to tell them apart."""
        left, right = seen.left.text(), seen.right.text()
        if seen.finite and not balls.may_be_zero(seen.difference):
            scale = max(size(seen.left.number), size(seen.right.number))
            shared = math.ceil((scale - size(seen.difference)) * _LOG10_2)
            if shared > _LONGEST_DECIMAL:
                gap = Value(Status.FINITE, seen.difference).text(3)
                left = f"{right} - {gap[1:]}" if gap[0] == "-" else f"{right} + {gap}"
            elif shared > 9:
                left, right = seen.left.text(shared + 3), seen.right.text(shared + 3)
        if isinstance(self.claim, Asymptotic):
            left = f"the ratio {'tends to ' if seen.left.finite else ''}{left}"
        return left, self.claim.decimal if isinstance(self.claim, Rounding) else right

    def _decided(self, sign: int) -> Finding:
        return Finding.HOLDS if sign in _SIGNS[self.relation] else Finding.FAILS

    def _unbounded(self, left: Value, right: Value) -> Finding:
        if Status.DIVERGES in (left.status, right.status):
            return Finding.FAILS if left.finite or right.finite else Finding.UNDEFINED
        return self._decided((left.sign > right.sign) - (left.sign < right.sign))

    def _finite(self, seen: Observation) -> Observation:
        difference, ordered = seen.difference, self.relation not in ("=", "!=")
        if ordered and seen.not_real:
            return replace(seen, finding=Finding.UNDEFINED)
        if _is_apart(difference, seen.rigorous):
            sign = balls.sign(difference) if ordered else 1
            return replace(seen, finding=self._decided(sign or 0), certain=seen.rigorous)
        if seen.rigorous and difference == 0:
            return replace(seen, finding=self._decided(0), certain=True)
        numbers = [side.number for side in (seen.left, seen.right)]
        # Sides that both vanish have no scale of their own.
        scale = 0 if all(map(balls.may_be_zero, numbers)) else max(map(size, numbers))
        digits = (scale - size(difference)) * _LOG10_2
        if digits < _FEWEST_DIGITS:
            return seen
        finding = Finding.HOLDS if 0 in _SIGNS[self.relation] else Finding.TIED
        return replace(seen, finding=finding, digits=min(digits, seen.asked))

    def _rounded(self, seen: Observation) -> Observation:
        mantissa, _, exponent = self.claim.decimal.lower().partition("e")  # type: ignore[union-attr]
        half_unit = fmpq(10) ** (int(exponent or 0) - len(mantissa.partition(".")[2])) / 2
        excess = abs(seen.difference) - half_unit
        if not (_is_apart(excess, seen.rigorous) or excess == 0):
            return seen
        finding = Finding.FAILS if excess > 0 else Finding.HOLDS
        return replace(seen, finding=finding, certain=seen.rigorous)


def _is_apart(difference: Number, rigorous: bool) -> bool:
    if balls.may_be_zero(difference):
        return False
    return rigorous or balls.accuracy(difference) > _SAFETY_BITS
