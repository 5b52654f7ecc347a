"""A flat row of tokens to a tree, in which each pair of brackets is one token."""

from dataclasses import replace

from symqueue.errors import LimitError
from symqueue.reading.formulas.lexer import Dialect, scan
from symqueue.reading.formulas.spellings import PARTNERS
from symqueue.reading.formulas.tokens import Token, Tokens

MOST_NESTING = 40

# An interval such as [0, 1) pairs unlike brackets. The parser refuses that in an expression.
_INTERVAL_PAIRS = {("(", "]"), ("[", ")")}


def too_deep() -> LimitError:
    return LimitError(f"the formula is nested too deeply: the limit is {MOST_NESTING} levels")


def tokenize(text: str, dialect: Dialect) -> Tokens:
    openers: list[Token] = []
    rows: list[list[Token]] = [[]]

    def close(closer: Token) -> None:
        group = _group(openers.pop(), rows.pop(), closer)
        rows[-1].append(group)

    for token in scan(text, dialect):
        innermost = openers[-1].text if openers else ""
        if token.kind == "opener" and token.text != ".":
            if len(openers) == MOST_NESTING:
                raise too_deep()
            openers.append(token)
            rows.append([])
        elif token.kind != "closer":
            rows[-1].append(token)
        elif token.text == ".":
            # It closes a brace before cases, and otherwise only ends a row.
            if innermost == "\\{" and rows[-1] and rows[-1][-1].text.startswith("<"):
                openers.pop()
                cases = rows.pop()[-1]
                rows[-1].append(replace(cases, text="<cases>", closer="<cases>"))
        elif token.text == "|" and (innermost != "|" or _invisible_opener(rows[-1]) is not None):
            rows[-1].append(replace(token, kind="sign"))
        elif not openers:
            raise token.error(f"the bracket {token.written} closes nothing")
        elif PARTNERS.get(innermost, innermost) == token.text or (
            (innermost, token.text) in _INTERVAL_PAIRS
        ):
            close(token)
        else:
            raise token.error(f"the bracket {token.written} does not match {openers[-1].written}")
    if openers:
        raise openers[-1].error(f"the bracket {openers[-1].written} is never closed")
    return _tidied(rows[0])


def _invisible_opener(row: list[Token]) -> int | None:
    return next((i for i in reversed(range(len(row))) if row[i].kind == "opener"), None)


def _group(opener: Token, row: list[Token], closer: Token) -> Token:
    items = _tidied(row)
    if not opener.text.startswith(("<", "{")):
        # A bracket may run on over rows.
        items = tuple(item for item in items if not item.is_sign("&", "\\\\"))
    if opener.text == "{" and len(items) == 1 and _needs_no_braces(items[0]):
        return replace(items[0], gap=max(opener.gap, items[0].gap))
    return replace(opener, kind="group", items=items, closer=closer.text, end=closer.end)


def _needs_no_braces(token: Token) -> bool:
    return token.is_bracket or token.kind in ("letter", "function", "statistic", "relation", "set")


def _tidied(row: list[Token]) -> Tokens:
    r"""Without empty braces and brace remarks, and with `\left. ... |_` as one group."""
    tidy: list[Token] = []
    rest = row[::-1]
    while rest:
        token = rest.pop()
        opener = _invisible_opener(tidy) if token.is_sign("|") else None
        if opener is not None and rest and rest[-1].is_sign("_", "^"):
            tidy[opener:] = [_group(tidy[opener], tidy[opener + 1 :], token)]
        elif token.is_command("brace") and rest:
            tidy.append(rest.pop())
            if len(rest) > 1 and rest[-1].is_sign("_", "^"):
                del rest[-2:]
        elif token.is_group("{") and not token.items and not (rest and rest[-1].is_sign("_", "^")):
            if tidy and tidy[-1].is_sign("_", "^"):
                tidy.pop()
        elif token.is_group("{") and len(token.items) == 1 and token.items[0].is_sign("+", "-"):
            tidy.append(token.items[0])
        else:
            tidy.append(token)
    return tuple(token for token in tidy if token.kind != "opener")
