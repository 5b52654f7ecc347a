"""A name as it is written: a letter with its subscript, primes and star."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from symqueue.errors import ReadingError
from symqueue.reading.formulas.cursor import Cursor
from symqueue.reading.formulas.tokens import Gap, Token, Tokens, spelled, split_at


@dataclass(frozen=True)
class Name:
    token: Token
    letter: str
    subscript: Tokens = ()
    star: str = ""
    primes: int = 0

    @property
    def stem(self) -> str:
        """The name without its primes, which may mean derivatives."""
        index = spelled(self.subscript)
        index = index if index.isalnum() or not index else f"{{{index}}}"
        return (f"{self.letter}_{index}" if index else self.letter) + self.star

    @property
    def text(self) -> str:
        return self.stem + "'" * self.primes

    @property
    def indices(self) -> list[Tokens]:
        """The subscripts one by one. `p_{ij}` has two, like `p_{i,j}`."""
        if len(self.subscript) == 2 and all(t.is_letter(*"ijkl") for t in self.subscript):
            return [(token,) for token in self.subscript]
        return split_at(self.subscript, ",") if self.subscript else []

    @property
    def family(self) -> str:
        """The name with a hole for each subscript, such as `p_#`."""
        holes = ",".join("#" * len(self.indices))
        return f"{self.letter}_{holes if len(holes) == 1 else f'{{{holes}}}'}{self.star}"


def read_name(cursor: Cursor, *, typeset: bool) -> Name:
    token = cursor.advance()
    letter, star, primes = token.text, "", 0
    subscript: Tokens = ()
    following = cursor.peek()
    if letter == "Delta" and following.is_letter(*"txyzsuh") and following.gap < Gap.THIN:
        letter = f"Delta {cursor.advance().text}"
    while True:
        _subscript_first(cursor)
        script = cursor.peek(1).content
        if cursor.accept("'"):
            primes += 1
        elif cursor.peek().is_sign("_") and not subscript and not cursor.peek(1).is_sign("+"):
            cursor.advance()
            subscript = _subscript(cursor, typeset)
        elif cursor.peek().is_sign("^") and script and all(t.is_sign("*", "'") for t in script):
            cursor.index += 2
            primes += sum(t.text == "'" for t in script)
            star += "^*" * sum(t.text == "*" for t in script)
        else:
            return Name(token, letter, subscript, star, primes)


def _subscript_first(cursor: Cursor) -> None:
    """`c^2_s` is `c_s^2`."""
    if cursor.peek().is_sign("^") and cursor.peek(2).is_sign("_") and cursor.peek(3).text:
        here = cursor.index
        scripts = cursor.tokens[here : here + 4]
        cursor.tokens[here : here + 4] = scripts[2:] + scripts[:2]


def _subscript(cursor: Cursor, typeset: bool) -> Tokens:
    token = cursor.argument(one_digit=typeset)
    if token.kind == "relation" or (token.kind == "sign" and not token.is_sign("*", "-")):
        raise token.error("a subscript is missing here")
    return token.content


def names_standing_alone(tokens: Sequence[Token], *, typeset: bool) -> Iterator[str]:
    """The names that appear somewhere without a bracket after them, and so are not functions."""
    return (name for name, bracket in _uses(tokens, typeset) if bracket is None)


def names_called(tokens: Sequence[Token]) -> Iterator[str]:
    """The names that appear like `p(n)`, with one letter or number in the bracket."""
    uses = _uses(tokens, typeset=True)
    return (name for name, bracket in uses if bracket and len(bracket.items) == 1)


def _uses(tokens: Sequence[Token], typeset: bool) -> Iterator[tuple[str, Token | None]]:
    """Each name, with the bracket that follows it."""
    cursor = Cursor(tokens, tokens[0]) if tokens else None
    while cursor and not cursor.at_end:
        token = cursor.peek()
        if token.kind != "letter":
            yield from _uses(cursor.advance().items, typeset)
        elif cursor.peek(-1).is_sign("^"):
            yield cursor.advance().text, None
        else:
            try:
                name = read_name(cursor, typeset=typeset)
            except ReadingError:
                continue
            following = cursor.peek(2 * is_power_of_call(cursor))
            yield name.text, following if following.is_bracket else None


def is_power_of_call(cursor: Cursor) -> bool:
    """Whether what follows a name looks like the end of `f^2(x)` or `f^{(n)}(x + 1)`."""
    if not (cursor.peek().is_sign("^") and cursor.peek(2).is_group("(")):
        return False
    order = cursor.peek(1)
    is_order = order.is_group("(") and order.source[: order.start].rstrip().endswith("{")
    return is_order or cursor.peek(-1).is_letter("Gamma") or len(cursor.peek(2).items) == 1
