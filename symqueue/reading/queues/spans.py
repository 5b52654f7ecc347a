"""A stretch of text that remembers its place, so that an error can point at it."""

import re
from dataclasses import dataclass

from symqueue.errors import LimitError, ReadingError

MAX_LENGTH = 100_000
MAX_NESTING = 20

_CLOSERS = {"(": ")", "[": "]", "{": "}"}


@dataclass(frozen=True)
class Span:
    whole: str
    start: int
    end: int

    @classmethod
    def of(cls, text: str) -> "Span":
        """All of the text, once its brackets are known to match."""
        if len(text) > MAX_LENGTH:
            raise LimitError(f"a queue or a quantity is limited to {MAX_LENGTH} characters")
        opened: list[int] = []
        for position, character in enumerate(text):
            if character in _CLOSERS:
                opened.append(position)
                if len(opened) > MAX_NESTING:
                    raise LimitError(f"the nesting of brackets is limited to {MAX_NESTING}")
            elif character in _CLOSERS.values() and (
                not opened or _CLOSERS[text[opened.pop()]] != character
            ):
                raise ReadingError(f"the bracket {character} has no partner", text, position)
        if opened:
            raise ReadingError(f"the bracket {text[opened[-1]]} is not closed", text, opened[-1])
        return cls(text, 0, 0).between(0, len(text))

    @property
    def text(self) -> str:
        return self.whole[self.start : self.end]

    def between(self, start: int, end: int) -> "Span":
        """The stretch between two places in the whole, without its outer spaces."""
        text = self.whole[start:end]
        first = end - len(text.lstrip())
        return Span(self.whole, first, first + len(text.strip()))

    def split(self, separator: str) -> list["Span"]:
        """The parts between those separators that no bracket encloses."""
        parts, depth, start = [], 0, self.start
        for position, character in enumerate(self.text, self.start):
            depth += (character in _CLOSERS) - (character in _CLOSERS.values())
            if character == separator and depth == 0:
                parts.append(self.between(start, position))
                start = position + 1
        return [*parts, self.between(start, self.end)]

    def inside(self, opener: str) -> "Span | None":
        """What the brackets hold, if the whole stretch is one pair of them."""
        # A closing bracket splits only where it ends an outermost pair.
        if not self.text.startswith(opener):
            return None
        _, after, *more = self.split(_CLOSERS[opener])
        return None if more or after.text else self.between(self.start + 1, self.end - 1)

    def call(self) -> tuple[str, list["Span"] | None]:
        """The name and arguments of `name(a, b)`. Any other text is a name with no arguments."""
        head = re.match(r"(\w+)\s*(?=\()", self.text)
        inner = head and self.between(self.start + head.end(), self.end).inside("(")
        if not head or not inner:
            return self.text, None
        return head[1], inner.split(",") if inner.text else []

    def error(self, problem: str) -> ReadingError:
        return ReadingError(problem, self.whole, self.start)
