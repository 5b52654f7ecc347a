"""What can be defined: a symbol, a function, a subscripted family, a probability or a moment."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from symqueue.reading.formulas.cursor import Cursor
from symqueue.reading.formulas.names import read_name
from symqueue.reading.formulas.scope import Definition
from symqueue.reading.formulas.tokens import Token, Tokens, letters_in, spelled, split_at

# A subscript from the first row is always an index. One from the second is an index if the body
# uses it, and any other is a label, as in W_q.
_INDICES = frozenset("ijkmn")
_POSSIBLE_INDICES = frozenset("aclrtxKMN")
_EVENT_COMMANDS = (r"\cap", r"\cup", r"\setminus", r"\bigcup", r"\bigcap")


@dataclass(frozen=True)
class Statistic:
    """A probability, expectation or variance. In `P(X = k)`, `level` is k and `family` P(X=#)."""

    token: Token
    text: str
    content: Tokens
    family: str = ""
    level: Tokens = ()


def call_key(head: str, count: int) -> str:
    return f"{head}({','.join('#' * count)})"


def holds_event(group: Token) -> bool:
    """Whether the brackets hold an event or a condition, and not numbers."""
    bars = sum(item.is_sign("|") for item in group.items)
    return bars % 2 == 1 or any(
        item.kind in ("relation", "word") or item.is_sign("given") or item.text in _EVENT_COMMANDS
        for item in group.items
    )


def read_statistic(cursor: Cursor, alone: Collection[str], *, typeset: bool) -> Statistic | None:
    token, following = cursor.peek(), cursor.peek(1)
    if token.kind != "statistic":
        variable = typeset and following.kind == "letter" and following.text[0].isupper()
        moment = variable or (following.is_bracket and (typeset or "E" not in alone))
        chance = following.is_bracket and holds_event(following)
        if not {"E": moment, "P": chance}.get(token.text):
            return None
    head = cursor.advance().text
    marks: Tokens = ()
    while cursor.peek().is_sign("_", "^"):
        marks += (cursor.advance(), cursor.argument(one_digit=typeset))
    content = _operand(cursor, typeset)
    head += spelled(marks)
    opener, closer = "[]" if token.text == "E" else "()"
    text = f"{head}{opener}{spelled(content)}{closer}"
    relations = [i for i, item in enumerate(content) if item.kind == "relation"]
    if len(relations) != 1 or any(item.is_sign("|", "given", ",") for item in content) or marks:
        return Statistic(token, text, marks + content)
    event, level = content[: relations[0] + 1], content[relations[0] + 1 :]
    return Statistic(token, text, content, f"{head}{opener}{spelled(event)}#{closer}", level)


def _operand(cursor: Cursor, typeset: bool) -> Tokens:
    r"""The brackets after the operator, or the one name in `\mathbb{E} X^2`."""
    if cursor.peek().is_bracket or cursor.peek().is_group("{"):
        return cursor.advance().items
    if cursor.peek().kind != "letter":
        raise cursor.unexpected()
    start = cursor.index
    read_name(cursor, typeset=typeset)
    if cursor.accept("^"):
        cursor.argument(one_digit=typeset)
    if cursor.peek().is_group("(") and len(cursor.peek().items) == 1:
        cursor.advance()
    return tuple(cursor.tokens[start : cursor.index])


def definition_of(head: Tokens, body: Tokens, *, typeset: bool) -> Definition | None:
    """The definition that `head = body` makes, if the head is something that can be defined."""
    if not head or not body or head[0].kind not in ("letter", "statistic"):
        return None
    cursor = Cursor(head, head[0])
    if statistic := read_statistic(cursor, (), typeset=typeset):
        level = _parameters([statistic.level])
        if level and statistic.family and level[0] in letters_in(body):
            return Definition(statistic.family, level, body) if cursor.at_end else None
        return Definition(statistic.text, (), body) if cursor.at_end else None
    name = read_name(cursor, typeset=typeset)
    indices = _parameters(name.indices)
    used = _POSSIBLE_INDICES.intersection(letters_in(body))
    if name.primes or not _INDICES.union(used).issuperset(indices):
        indices = ()
    key = name.family if indices else name.text
    if cursor.at_end:
        return Definition(key, indices, body)
    group = cursor.advance()
    if not (group.is_bracket and cursor.at_end and group.items):
        return None
    parameters = _parameters(split_at(group.items, ",", ";"))
    if not parameters or set(parameters) & set(indices):
        return Definition(f"{name.text}({spelled(group.items)})", (), body)
    return Definition(call_key(key, len(parameters)), indices + parameters, body)


def _parameters(pieces: Sequence[Tokens]) -> tuple[str, ...]:
    """The names, if each piece is one name and all differ."""
    names = []
    for piece in pieces:
        if not piece or piece[0].kind != "letter":
            return ()
        cursor = Cursor(piece, piece[0])
        names.append(read_name(cursor, typeset=False).text)
        if not cursor.at_end:
            return ()
    return tuple(names) if len(set(names)) == len(names) else ()
