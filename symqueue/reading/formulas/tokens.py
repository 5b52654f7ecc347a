"""A token, and a few questions about a row of them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

from symqueue.errors import ReadingError

Kind = Literal[
    "number", "letter", "function", "statistic", "set", "command", "sign", "relation", "word",
    "group", "opener", "closer", "unknown",
]  # fmt: skip


class Gap(IntEnum):
    """The space before a token."""

    NONE = 0
    BLANK = 1
    THIN = 2
    WIDE = 3


@dataclass(frozen=True)
class Token:
    """`text` is the standard spelling. A group's is its opening bracket, and it holds `items`."""

    kind: Kind
    text: str
    source: str
    start: int
    end: int
    gap: Gap = Gap.NONE
    items: tuple["Token", ...] = ()
    closer: str = ""

    @property
    def written(self) -> str:
        return self.source[self.start : self.end]

    def is_sign(self, *texts: str) -> bool:
        return self.kind == "sign" and self.text in texts

    def is_word(self, *texts: str) -> bool:
        return self.kind == "word" and self.text.lower() in texts

    def is_letter(self, *texts: str) -> bool:
        return self.kind == "letter" and self.text in texts

    def is_command(self, *texts: str) -> bool:
        return self.kind == "command" and self.text in texts

    def is_relation(self, *texts: str) -> bool:
        return self.kind == "relation" and self.text in texts

    def is_group(self, *openers: str) -> bool:
        return self.kind == "group" and self.text in openers

    @property
    def is_bracket(self) -> bool:
        """A visible bracket, which may hold the arguments of a function."""
        return self.is_group("(", "[", "\\{")

    @property
    def content(self) -> "Tokens":
        """What the token holds as an argument of a TeX command."""
        return self.items if self.is_group("{") else (self,)

    def error(self, problem: str) -> ReadingError:
        return ReadingError(problem, self.source, self.start)


Tokens = tuple[Token, ...]


def split(tokens: Sequence[Token], is_separator: Callable[[Token], bool]) -> list[Tokens]:
    """The stretches between the separators. Groups are not entered."""
    pieces: list[list[Token]] = [[]]
    for token in tokens:
        if is_separator(token):
            pieces.append([])
        else:
            pieces[-1].append(token)
    return [tuple(piece) for piece in pieces]


def split_at(tokens: Sequence[Token], *signs: str) -> list[Tokens]:
    return split(tokens, lambda token: token.is_sign(*signs))


def walk(tokens: Sequence[Token]) -> Iterator[Token]:
    for token in tokens:
        yield token
        yield from walk(token.items)


def letters_in(tokens: Sequence[Token]) -> list[str]:
    return list(dict.fromkeys(token.text for token in walk(tokens) if token.kind == "letter"))


def spelled(tokens: Sequence[Token]) -> str:
    """A standard spelling, the same however the tokens were typed."""
    return "".join(map(_spelled, tokens))


def _spelled(token: Token) -> str:
    if token.kind == "word" and token.gap:
        return f" {token.text}"
    if token.kind != "group":
        return "|" if token.is_sign("given") else token.text
    if token.is_group("{") and len(token.items) == 1:
        return spelled(token.items)
    return token.text + spelled(token.items) + token.closer
