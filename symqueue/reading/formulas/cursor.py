"""A place in a row of tokens, and TeX's rules for arguments."""

from collections.abc import Sequence
from dataclasses import replace

from symqueue.errors import ReadingError
from symqueue.reading.formulas.tokens import Gap, Token


class Cursor:
    """Past the last token it shows an empty one, placed at the end of `owner` if there is none."""

    def __init__(self, tokens: Sequence[Token], owner: Token) -> None:
        self.tokens = list(tokens)
        self.index = 0
        end = tokens[-1].end if tokens else owner.end
        self._end = Token("unknown", "", (tokens[-1] if tokens else owner).source, end, end)

    @property
    def at_end(self) -> bool:
        return self.index >= len(self.tokens)

    def peek(self, ahead: int = 0) -> Token:
        index = self.index + ahead
        return self.tokens[index] if 0 <= index < len(self.tokens) else self._end

    def advance(self) -> Token:
        token = self.peek()
        self.index += 1
        return token

    def accept(self, *signs: str) -> bool:
        found = self.peek().is_sign(*signs)
        self.index += found
        return found

    def argument(self, *, one_digit: bool) -> Token:
        r"""The next token as an argument. With `one_digit`, `\frac12` has two arguments."""
        token = self.peek()
        if self.at_end:
            raise self.unexpected()
        if one_digit and token.kind == "number" and len(token.text) > 1:
            middle = token.start + 1
            self.tokens[self.index : self.index + 1] = [
                replace(token, text=token.text[0], end=middle),
                replace(token, text=token.text[1:], start=middle, gap=Gap.NONE),
            ]
        return self.advance()

    def unexpected(self) -> ReadingError:
        token = self.peek()
        if self.at_end:
            return token.error("an expression is missing here")
        shown = token.text if token.kind == "word" else token.written[:30]
        return token.error(f"cannot read {shown if shown.isprintable() else ascii(shown)} here")
