"""A run of letters is a product, unless it names a Greek letter, a function or a known thing."""

import re
from collections.abc import Collection

from symqueue.reading.formulas import spellings as known
from symqueue.reading.formulas.functions import FUNCTIONS
from symqueue.reading.formulas.tokens import Kind

# The kind of token, its standard spelling, and the number of letters that it takes.
Word = tuple[Kind, str, int]

_ACCENTED = re.compile(
    rf"([A-Za-z]|{'|'.join(known.LETTER_NAMES)})({'|'.join(set(known.ACCENTS.values()))})"
)
# Shorter names, such as mu and ln, turn up in products by chance.
_EMBEDDED = re.compile(
    "|".join(sorted((name for name in known.GREEK if len(name) > 3), key=len, reverse=True))
    + "|rho|sqrt|exp|log|sinh?|cosh?|tanh?"
)
_OPERATORS = tuple("+-*/^=<>(,")


def words_of_run(
    run: str, text: str, start: int, names: Collection[str], typeset: bool
) -> list[Word]:
    """The words of the run that begins at `start` in the text."""
    before, after = text[:start], text[start + len(run) :]
    if word := _whole(run, before, after, names, typeset):
        return [(*word, len(run))]
    embedded = None if typeset else _EMBEDDED.search(run)
    if embedded is None:
        return [("letter", letter, 1) for letter in run]
    words: list[Word] = []
    for part in filter(None, (run[: embedded.start()], embedded[0], run[embedded.end() :])):
        words += words_of_run(part, part, 0, names, typeset)
    return words


def is_reserved(run: str) -> bool:
    return _whole(run, "", "", (), typeset=False) is not None


def _whole(
    run: str, before: str, after: str, names: Collection[str], typeset: bool
) -> tuple[Kind, str] | None:
    if run in ("a", "an") and before.endswith(" is ") and not typeset:
        return "word", run
    called = after.lstrip().startswith(("(", "[", "\\left", "\\{"))
    if len(run) == 1 or run in names:
        return "letter", run
    if run in known.STATISTICS and called:
        return "statistic", known.STATISTICS[run]
    # Ci and Re are products unless a bracket follows.
    if run in FUNCTIONS and run not in known.GREEK and (called or len(run) > 2 or run == "ln"):
        return "function", run
    if typeset:
        return ("letter", run) if len(run) > 3 or (len(run) == 3 and called) else None
    if run in known.LETTER_NAMES or _ACCENTED.fullmatch(run):
        return "letter", run
    if run in known.PLAIN_COMMANDS:
        return "command", known.PLAIN_COMMANDS[run]
    if run == "mod":
        return ("function", "Mod") if _expects_operand(before) else ("sign", "mod")
    if run in known.KEYWORDS and (len(run) > 2 or _between_operands(before, after)):
        return ("relation" if run == "in" else "word"), run
    if called and len(run) > 2 and not _is_product(run, f"{before} {after}"):
        return "letter", run
    return None


def _expects_operand(before: str) -> bool:
    return not before.strip() or before.rstrip().endswith(_OPERATORS)


def _between_operands(before: str, after: str) -> bool:
    """Whether `as` or `in` stands like a word, and not like a product."""
    spaced = before[-1:].isspace() and after[:1].isspace()
    follows_operand = not _expects_operand(before.rstrip().removesuffix(","))
    return spaced and follows_operand and not after.lstrip().startswith(tuple("+*/^=<>)"))


def _is_product(run: str, elsewhere: str) -> bool:
    """`npq(1 - p)` is a product where its letters are in use; `sinc(x)` is a function."""
    if (embedded := _EMBEDDED.search(run)) and embedded.end() == len(run):
        return True
    others = re.findall(r"(?<![A-Za-z\\])[A-Za-z]+", elsewhere)
    in_use = "".join(o for o in others if len(o) == 1 or (o != run and not is_reserved(o)))
    return set(run) <= set(in_use)
