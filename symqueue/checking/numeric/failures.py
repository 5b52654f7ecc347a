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
    """Past a stated limit: on the size of a number, unless the reason names another."""

    def __init__(
        self, reason: str = "a number is too large: even its exponent cannot be written"
    ) -> None:
        super().__init__(reason)


class Exhausted(Exception):
    """The work allowed is spent. Methods that recover from NoValue let this pass."""
