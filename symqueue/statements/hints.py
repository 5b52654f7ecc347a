"""Hints: how a step follows from the one before. The checker tests a hint before it trusts it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Hint:
    """A certificate, or the name of an argument, that a prover can check."""

    def describe(self) -> str:
        """A few words for a reader, such as "substituting u = 1/t"."""
        raise NotImplementedError
