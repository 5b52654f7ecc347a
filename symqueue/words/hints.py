"""The hints that a derivation may give with `by=`. Each is checked before it is used."""

from symqueue.statements.hints import Antiderivative, ByParts, Substitute, SwapOrder, Telescope, Via

__all__ = ["Antiderivative", "ByParts", "Substitute", "SwapOrder", "Telescope", "Via"]
