"""The state of one evaluation: how accurate it should be and how much work it has left."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from flint import ctx

from symqueue.checking.numeric.balls import Function, Number, accuracy, is_finite, radius, size
from symqueue.checking.numeric.failures import Exhausted, Imprecise, Unknown

MAX_PRECISION = 1 << 16


@dataclass
class Run:
    """`goal` is the bits wanted of methods that approximate; flint holds the working precision.

    A unit of `work` is about one operation on short numbers. `estimated` records that an error
    was estimated and not bounded, and `sampled` that an integral rests on samples alone, which
    can miss a peak. A `careful` run spends more to guard against that. While `analytic` is set,
    a function that is not analytic on its ball has no value.
    """

    goal: int = 0
    work: int = 0
    careful: bool = False
    estimated: bool = False
    sampled: bool = False
    analytic: bool = False

    def spend(self, operations: int) -> None:
        precision = ctx.prec
        self.work -= operations if precision < 512 else int(operations * (precision / 512) ** 1.5)
        if self.work < 0:
            raise Exhausted

    @contextmanager
    def refined(self, precision: float, goal: int | None = None) -> Iterator[None]:
        """At least this precision, rounded up so that values remembered at it are used again."""
        before = ctx.prec, self.goal
        if precision > MAX_PRECISION:
            raise Imprecise
        try:
            if precision > ctx.prec:
                ctx.prec = 1 << int(precision - 1).bit_length()
            self.goal = goal or self.goal
            yield
        finally:
            ctx.prec, self.goal = before

    @contextmanager
    def rationed(self, work: int) -> Iterator[None]:
        """Let a step fail as Unknown once it has used this much, and keep the rest."""
        reserve = max(0, self.work - work)
        self.work -= reserve
        try:
            yield
        except Exhausted:
            if not reserve:
                raise
            raise Unknown("a step needs too much work") from None
        finally:
            self.work = max(self.work, 0) + reserve

    def accurately(
        self, function: Function, x: Number, bits: float, floor: float, retries: int = 3
    ) -> Number:
        """The function's value, with more precision until it has these bits or errs below 2^floor.

        After the last retry any finite value will do.
        """
        try:
            value = function(x)
            if is_finite(value) and (
                accuracy(value) >= bits or not retries or size(radius(value)) <= floor
            ):
                return value
        except Imprecise:
            pass
        if not retries:
            raise Imprecise
        with self.refined(3 * ctx.prec):
            return self.accurately(function, x, bits, floor, retries - 1)
