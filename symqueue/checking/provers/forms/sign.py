"""The signs that a quantity may have."""

from enum import Flag
from fractions import Fraction


class Sign(Flag):
    """A set of possibilities. Anything narrower than ANY also says that the quantity is real."""

    NEGATIVE = 1
    ZERO = 2
    POSITIVE = 4
    NONPOSITIVE = 3
    NONZERO = 5
    NONNEGATIVE = 6
    ANY = 7

    @classmethod
    def of(cls, number: Fraction | int) -> "Sign":
        return cls.POSITIVE if number > 0 else cls.NEGATIVE if number < 0 else cls.ZERO

    @classmethod
    def above_zero(cls, strict: bool) -> "Sign":
        return cls.POSITIVE if strict else cls.NONNEGATIVE

    @property
    def direction(self) -> int:
        """1 if never negative, -1 if never positive, and otherwise 0."""
        return 1 if self in Sign.NONNEGATIVE else -1 if self in Sign.NONPOSITIVE else 0

    @property
    def is_strict(self) -> bool:
        """Whether this is just positive, or just negative."""
        return self in (Sign.POSITIVE, Sign.NEGATIVE)

    def __neg__(self) -> "Sign":
        return Sign((self.value & 1) << 2 | self.value & 2 | self.value >> 2)

    def __mul__(self, other: "Sign") -> "Sign":
        product = (self | other) & Sign.ZERO
        if Sign.POSITIVE in self:
            product |= other
        return product | -other if Sign.NEGATIVE in self else product

    def __add__(self, other: "Sign") -> "Sign":
        if Sign.ZERO in (self, other):
            return other if self is Sign.ZERO else self
        either = (self | other) & Sign.NONZERO
        return Sign.ANY if either is Sign.NONZERO else either | self & other

    def __pow__(self, exponent: int) -> "Sign":
        if exponent % 2 or Sign.NEGATIVE not in self:
            return self
        return self & Sign.ZERO | Sign.POSITIVE


# The signs of left minus right that each relation allows.
ALLOWED = {
    "=": Sign.ZERO,
    "==": Sign.ZERO,
    "!=": Sign.NONZERO,
    "<": Sign.NEGATIVE,
    "<=": Sign.NONPOSITIVE,
    ">": Sign.POSITIVE,
    ">=": Sign.NONNEGATIVE,
}
