"""Why an expression has no finite value at a point. These never leave the package."""


class NoValue(Exception):
    """The message says why, in words for a reader."""


class Undefined(NoValue):
    """There is certainly no value, as in a division by exactly zero."""


class Diverges(NoValue):
    """The value is infinite with this sign or, with sign 0, does not settle."""

    def __init__(self, sign: int, words: str = "diverges") -> None:
        super().__init__(words)
        self.sign = sign


class Unknown(NoValue):
    """There may be a value, but no method here finds it."""


class Imprecise(Unknown):
    """More precision may find the value."""

    def __init__(self, words: str = "the precision does not suffice") -> None:
        super().__init__(words)


class TooLarge(Unknown):
    """Even the exponent of the number is too long to write down."""

    def __init__(self) -> None:
        super().__init__("a number is too large to evaluate")


class Exhausted(Exception):
    """The work allowed is spent. Methods that recover from NoValue let this pass."""
