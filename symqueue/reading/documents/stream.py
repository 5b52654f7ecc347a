"""TeX's view of a file: commands and characters, each with the offset that it came from."""

import re
from typing import NamedTuple

_PIECE = re.compile(r"\\[A-Za-z]+|\\.|#+[1-9]|.", re.DOTALL)
_PROSE = re.compile(r"[^\\$\n]+")


class Piece(NamedTuple):
    """A `primitive` command keeps its standard meaning, whatever the document redefines."""

    text: str
    offset: int
    primitive: bool = False


def pieces_of(text: str) -> list[Piece]:
    return [Piece(piece, 0) for piece in _PIECE.findall(text)]


def text_of(pieces: list[Piece]) -> str:
    return "".join(piece.text for piece in pieces)


class Stream:
    """What is pushed back is read first, which is how a macro expands."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.position = 0
        self.pushed: list[Piece] = []

    def next(self, *, prose: bool = False) -> Piece | None:
        """With `prose`, a stretch of plain words is one piece."""
        if self.pushed:
            return self.pushed.pop()
        match = prose and _PROSE.match(self.text, self.position)
        match = match or _PIECE.match(self.text, self.position)
        if not match:
            return None
        self.position = match.end()
        return Piece(match[0], match.start())

    def push(self, pieces: list[Piece]) -> None:
        self.pushed += reversed(pieces)

    def peek(self) -> str:
        piece = self.next()
        if (
            piece is not None
            and self.position - len(piece.text) == piece.offset
            and not self.pushed
        ):
            self.position = piece.offset
        elif piece is not None:
            self.pushed.append(piece)
        return piece.text if piece else ""

    def accept(self, text: str) -> bool:
        """Step over white space and this piece, if that is what comes next."""
        while self.peek().isspace() or self.peek() == "\u200b":
            self.next()
        return self.peek() == text and self.next() is not None

    def argument(self) -> list[Piece]:
        """A group without its braces, or one piece."""
        if self.accept("{"):
            return self.until("}")
        piece = self.next()
        return [piece] if piece else []

    def optional(self) -> list[Piece] | None:
        return self.until("]") if self.accept("[") else None

    def until(self, closer: str) -> list[Piece]:
        """What comes before the closer, outside braces."""
        found, depth = [], 0
        while (piece := self.next()) and not (piece.text == closer and depth == 0):
            depth += (piece.text == "{") - (piece.text == "}")
            found.append(piece)
        return found
