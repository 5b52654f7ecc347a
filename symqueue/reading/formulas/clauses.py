"""Cutting a line of mathematics into its statements, and a statement into its sides."""

from dataclasses import dataclass

from symqueue.reading.formulas.tokens import Gap, Token, Tokens, split, split_at

CONDITION_WORDS = frozenset({"for", "if", "when", "whenever", "provided"})


@dataclass(frozen=True)
class Clause:
    """A statement or a remark, with the words of prose that lead up to it."""

    words: tuple[str, ...]
    tokens: Tokens

    @property
    def relations(self) -> list[Token]:
        return [token for token in self.tokens if token.kind == "relation"]

    @property
    def sides(self) -> list[Tokens]:
        return split(self.tokens, lambda token: token.kind == "relation")


def clauses(tokens: Tokens) -> list[Clause]:
    """Commas, words and wide spaces part clauses, unless the formula plainly goes on."""
    found: list[Clause] = []
    words: list[str] = []
    current: list[Token] = []
    apart = False

    def finish() -> None:
        while current and current[-1].is_sign(".", ",", ";", ":"):
            current.pop()
        if current:
            found.append(Clause(tuple(words), _unwrapped(tuple(current))))
            words.clear()
            current.clear()

    for index, token in enumerate(tokens):
        if token.is_sign("&", "\\\\"):
            doubled = index > 0 and tokens[index - 1].is_sign("&")
            apart = apart or token.text != "&" or doubled or _has_relation(current)
        elif token.kind == "word" and not _describes(token):
            finish()
            words.append(token.text.lower())
        elif _ends_clause(tokens, index, current):
            finish()
        else:
            differential = token.is_letter("d") and any(t.is_command("int") for t in current)
            wide = (apart or token.gap == Gap.WIDE) and _ends(current) and _begins(token)
            wide = wide and not differential
            if wide or (current and _is_aside(token, current[-1])):
                finish()
            current.append(token)
            apart = False
    finish()
    return [*found, Clause(tuple(words), ())] if words else found


def _ends_clause(tokens: Tokens, index: int, current: list[Token]) -> bool:
    if tokens[index].is_sign("."):
        return not any(token.is_bracket for token in tokens[index + 1 : index + 2])
    parting = tokens[index].is_sign(",", ";") and _has_relation(current)
    return parting and not _lists_on(tokens, index)


def _describes(token: Token) -> bool:
    return token.is_word(
        "integer", "integers", "real", "natural", "positive", "negative", "nonnegative", "even",
        "odd", "nonzero", "or", "is", "are", "a", "an",
    )  # fmt: skip


def _has_relation(tokens: list[Token] | Tokens) -> bool:
    return any(token.kind == "relation" for token in tokens)


def _ends(current: list[Token]) -> bool:
    return bool(current) and (
        current[-1].kind not in ("sign", "relation", "word") or current[-1].is_sign("!", "...", "|")
    )


def _begins(token: Token) -> bool:
    return token.kind not in ("sign", "relation") or token.is_sign("|")


def _is_aside(token: Token, previous: Token) -> bool:
    """A condition in brackets after a formula, as in `(n >= 1)`."""
    called = previous.kind in ("letter", "statistic", "command") and token.gap < Gap.THIN
    scripted = previous.is_sign("_", "^") or previous.is_command("cases", "indicator")
    return (
        token.is_group("(")
        and token.gap > Gap.NONE
        and _has_relation(token.items)
        and not (called or scripted or previous.kind == "relation")
    )


def _lists_on(tokens: Tokens, comma: int) -> bool:
    """Whether the comma stands inside a list of values, as in `k = 0, 1, ..., n`."""
    item = split(tokens[comma + 1 :], lambda t: t.is_sign(",", ";", "\\\\") or t.kind == "word")[0]
    if not item or item[0].gap == Gap.WIDE:
        return False
    item = item[: next((n for n, t in enumerate(item) if t.gap == Gap.WIDE), len(item))]
    if _has_relation(item) or (len(item) == 1 and _has_relation(item[0].items)):
        return False
    earlier = split_at(tokens[:comma], ",")[-1]
    numeric = any(token.kind == "number" or token.is_sign("...") for token in item)
    return numeric or (bool(earlier) and earlier[-1].is_sign("..."))


def _unwrapped(tokens: Tokens) -> Tokens:
    while len(tokens) == 1 and tokens[0].is_group("(", "{") and _has_relation(tokens[0].items):
        tokens = tuple(token for token in tokens[0].items if not token.is_word("as"))
    return tokens
