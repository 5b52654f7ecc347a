"""The one family of exceptions that symqueue raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches


class SymqueueError(Exception):
    """A request that cannot be met. The message names the cause."""


class InputError(SymqueueError, ValueError):
    """A mistake in what the user gave."""


class LimitError(InputError):
    """Input beyond a stated limit."""


class ReadingError(InputError):
    """Text that cannot be read, with the place where reading stopped."""

    def __init__(self, problem: str, text: str, position: int) -> None:
        super().__init__(problem, text, position)
        self.problem, self.text, self.position = problem, text, position

    def __str__(self) -> str:
        start = max(0, self.position - 50)
        excerpt = "".join(c if c.isprintable() else " " for c in self.text[start : start + 90])
        pointer = " " * (self.position - start) + "^"
        return f"{self.problem} (column {self.position + 1})\n  {excerpt}\n  {pointer}"


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence to append to a message, or nothing if no known name is near."""
    near = get_close_matches(name, list(known), n=1)
    return f" Did you mean {near[0]}?" if near else ""
