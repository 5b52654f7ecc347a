"""What an evaluation gives."""

from dataclasses import dataclass
from enum import StrEnum

from flint import acb, arb, ctx, fmpq

from symqueue.checking.numeric import balls
from symqueue.checking.numeric.balls import Number


class Status(StrEnum):
    FINITE = "finite"
    INFINITE = "infinite"
    DIVERGES = "diverges"
    UNDEFINED = "undefined"
    UNKNOWN = "unknown"
    TOO_LARGE = "too large"


@dataclass(frozen=True)
class Value:
    """A finite value has a `number`: an exact `fmpq`, or a real `arb` or complex `acb` ball.

    The ball is `rigorous` unless its radius includes an estimated error, and `sampled` if an
    integral in it rests on samples alone. An infinite value has a `sign`, and one that diverges
    has none. `reason` says why there is no number. `work` is what the evaluation cost.
    """

    status: Status
    number: Number = None
    rigorous: bool = False
    sampled: bool = False
    sign: int = 0
    reason: str = ""
    work: int = 0

    @property
    def finite(self) -> bool:
        return self.status is Status.FINITE

    @property
    def exact(self) -> bool:
        return type(self.number) is fmpq and self.rigorous

    @property
    def real(self) -> bool:
        return self.finite and type(self.number) is not acb

    @property
    def digits(self) -> float:
        """How many leading digits are certain."""
        return max(0.0, balls.accuracy(self.number) * 0.30103) if self.finite else 0.0

    def __float__(self) -> float:
        if self.status is Status.INFINITE:
            return self.sign * float("inf")
        return float(balls.ball(self.number)) if self.real else float("nan")

    def text(self, digits: int = 12) -> str:
        """A decimal with at most this many digits, all of them certain, or a word."""
        if self.status is Status.INFINITE:
            return "diverges to infinity" if self.sign > 0 else "diverges to minus infinity"
        if not self.finite:
            return self.reason if self.status is Status.DIVERGES else str(self.status)
        if self.real:
            return _decimal(self.number, digits)
        real, imaginary = (_decimal(part, digits) for part in (self.number.real, self.number.imag))
        return f"{real} - {imaginary[1:]}i" if imaginary[0] == "-" else f"{real} + {imaginary}i"


def _decimal(x: Number, digits: int) -> str:
    if balls.may_be_zero(x):
        return "0"
    with ctx.workprec(4 * digits + 64):
        certain = int(min(digits, max(1, balls.accuracy(x) * 0.30103 - 1)))
        text = arb(x).mid().str(certain, radius=False, more=True)
    mantissa, _, exponent = text.partition("e")
    if "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return f"{mantissa}e{exponent}" if exponent else mantissa
