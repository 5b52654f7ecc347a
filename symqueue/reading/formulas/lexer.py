"""Text to a flat row of tokens in standard spelling, for LaTeX, plain text and Unicode alike."""

import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, replace

from symqueue.errors import LimitError, ReadingError
from symqueue.reading.formulas import spellings as known
from symqueue.reading.formulas.functions import FUNCTIONS
from symqueue.reading.formulas.letter_runs import words_of_run
from symqueue.reading.formulas.tokens import Gap, Kind, Token

MOST_CHARACTERS = 20_000

_PIECE = re.compile(r"\\not\s*=|\\[A-Za-z]+|\\.|\.\.\.?|\*\*|:=|=:|==|<=|>=|<>|->|~=|.", re.DOTALL)
_NUMBER = re.compile(
    r"[0-9]{1,3}(?:(?:\{,\}|\\,|,\\!)[0-9]{3}(?![0-9^]))+(?:\.[0-9]+)?"
    r"|[0-9]+(?:\.[0-9]+)?|\.[0-9]+"
)
_DECIMAL_EXPONENT = re.compile(r"[eE][-+]?[0-9]+(?![0-9]*\.[0-9])")
_LETTERS = re.compile(r"(?:log(?:1p|10|2)|expm1|factorial2|hyp[12]f1)(?=\()|[A-Za-z]+")
_PLAIN_SUBSCRIPT = re.compile(r"(?>[A-Za-z]+[0-9]*|[0-9]+)(?![_=])")
_HYPERGEOMETRIC = re.compile(
    r"(?:\{\s*\}\s*|\\[,;: ]\s*|(?<![\w})\]]))_\{?[0-9]\}?(?:\\!|\s)*(?:\\mathrm)?\{?F\}?_"
    r"(?:\{[0-9]\}|[0-9])|₂F₁|₁F₁|₀F₁|₃F₂|\b[0-3]F[0-2](?=\()"
)
_ARGUMENT = re.compile(r"\s*(\\[A-Za-z]+|[^\s{}\\])|\s*\{\s*(\\?[A-Za-z]+|[^\s{}\\])\s*\}")
_LETTER_OPERATORS = {r"\Sigma": "sum", "Σ": "sum", r"\Pi": "prod", "Π": "prod"}
_RANGE = re.compile(r"\s*_[{(]\s*[a-z]\s*=")
_ROW_SPACING = re.compile(r"\*?(\[\s*-?[0-9.]+\s*[a-z]{2}\s*\])?")
_PROSE_PIECE = re.compile(r"\$([^$]*)\$|\\\((.*?)\\\)|([^\s$~]+)", re.DOTALL)
_TABLES: tuple[tuple[Kind, dict[str, str]], ...] = (
    ("letter", known.LETTERS),
    ("sign", known.SIGNS),
    ("relation", known.RELATIONS),
    ("command", known.COMMANDS),
    ("word", known.CONNECTIVES),
    ("opener", known.OPENERS),
    ("closer", known.CLOSERS),
)


@dataclass(frozen=True)
class Dialect:
    """`names` are runs of letters that are one name. Text that is `typeset` follows TeX alone:
    `mu` is m times u there, and `x^23` is x squared times 3. In a `condition`, `n!=1` has no
    factorial.
    """

    names: Collection[str] = ()
    typeset: bool = False
    condition: bool = False


def scan(text: str, dialect: Dialect) -> list[Token]:
    if len(text) > MOST_CHARACTERS:
        raise LimitError(
            f"the formula is too long: {len(text)} characters, and the limit is {MOST_CHARACTERS}"
        )
    lexer = _Lexer(text, dialect)
    lexer.scan(0, len(text))
    return lexer.tokens


class _Lexer:
    def __init__(self, text: str, dialect: Dialect) -> None:
        self.text, self.dialect = text, dialect
        self.plain = not dialect.typeset and "\\" not in text and "^{" not in text
        self.tokens: list[Token] = []
        self.gap = Gap.NONE
        self.start = self.position = 0

    def scan(self, start: int, end: int) -> None:
        self.position = start
        while self.position < end:
            self.start = self.position
            if self._take(_HYPERGEOMETRIC):
                self._emit("function", "hyper")
            elif number := self._take(_NUMBER):
                self._number(re.sub(r"[^0-9.]", "", number))
            elif run := self._take(_LETTERS):
                self._run(run)
            else:
                self._piece(re.sub(r"(?<=not)\s+", "", self._take(_PIECE)))

    def _take(self, pattern: re.Pattern[str]) -> str:
        match = pattern.match(self.text, self.position)
        self.position = match.end() if match else self.position
        return match[0] if match else ""

    def _emit(self, kind: Kind, text: str) -> None:
        self.tokens.append(Token(kind, text, self.text, self.start, self.position, self.gap))
        self.gap = Gap.NONE

    def _emit_script(self, sign: str, content: str) -> None:
        self._emit("sign", sign)
        self._emit("opener", "{")
        for token in scan(content, self.dialect):
            self._emit(token.kind, token.text)
        self._emit("closer", "}")

    def _number(self, digits: str) -> None:
        exponent = _DECIMAL_EXPONENT.match(self.text, self.position)
        if exponent and not self.dialect.typeset:
            # Beside other uses of the constant, 2e-1 is a difference.
            uses_e = re.search(r"(?<![A-Za-z0-9])e(?![A-Za-z])", self.text)
            if digits == "1" or "." in digits or (self.plain and not uses_e):
                digits += self._take(_DECIMAL_EXPONENT).lower()
        self._emit("number", digits)

    def _run(self, run: str) -> None:
        end = self.position
        words = words_of_run(run, self.text, self.start, self.dialect.names, self.dialect.typeset)
        for kind, text, length in words:
            self.position = self.start + length
            self._emit(kind, text)
            self.start = self.position
        self.position = end
        # mu1 and x2 are names, but n2^n is a product.
        digits = re.compile(r"[0-9]+(?![0-9]|\.[0-9]|\^[^0-9])")
        plain = self.plain or run in known.GREEK
        if plain and self.tokens[-1].kind == "letter" and (index := self._take(digits)):
            self._emit_script("_", index)

    def _piece(self, piece: str) -> None:
        if piece.isspace() or unicodedata.category(piece[0]) == "Cf":
            self.gap = max(self.gap, Gap.BLANK)
        elif piece == "~" and self.plain:
            self._emit("relation", "sim")
        elif piece in known.THIN_SPACES or piece == "~" or piece[1:].isspace():
            repeated = self.gap >= Gap.THIN and piece != r"\,"
            self.gap = max(self.gap, Gap.WIDE if repeated else Gap.THIN)
        elif piece in _LETTER_OPERATORS and _RANGE.match(self.text, self.position):
            self._emit("command", _LETTER_OPERATORS[piece])
        elif piece == "!" and self._is_unequal():
            self.position += 1
            self._emit("relation", "!=")
        elif piece == "_" and self.plain and (index := self._take(_PLAIN_SUBSCRIPT)):
            self._emit_script("_", index)
        elif piece == "^" and self._take(re.compile(r"\*")):
            self._emit_script("^", "*")
        elif not (self._listed(piece) or self._layout(piece) or self._styled(piece)):
            self._unlisted(piece)

    def _is_unequal(self) -> bool:
        spaced = self.gap > Gap.NONE and not self.dialect.typeset
        return self.text.startswith("=", self.position) and (spaced or self.dialect.condition)

    def _listed(self, piece: str) -> bool:
        for kind, table in _TABLES:
            if piece in table:
                self._emit(kind, table[piece])
                if piece == "\\\\":
                    self._take(_ROW_SPACING)
                return True
        return False

    def _layout(self, piece: str) -> bool:
        if piece in known.WIDE_SPACES:
            self.gap = Gap.WIDE
        if piece in known.ANNOTATIONS:
            self._take(re.compile(r"\*"))
            self._argument()
        elif piece in (r"\left", r"\right"):
            # The other brackets say for themselves whether they open or close.
            if delimiter := self._take(re.compile(r"\s*(\||\\vert(?![a-z])|\.)")):
                kind: Kind = "opener" if piece == r"\left" else "closer"
                self._emit(kind, "." if delimiter.endswith(".") else "|")
        elif piece in (r"\begin", r"\end"):
            self._environment(opening=piece == r"\begin")
        elif piece in (r"\underbrace", r"\overbrace"):
            self._emit("command", "brace")
        else:
            return piece in known.INVISIBLE or piece in known.WIDE_SPACES
        return True

    def _environment(self, *, opening: bool) -> None:
        name = self.text[slice(*self._argument())].strip().rstrip("*")
        if opening and name in ("array", "alignat", "alignedat"):
            self._argument()
        if name not in known.ROW_ENVIRONMENTS:
            text = "cases" if name.endswith("cases") else name
            self._emit("opener" if opening else "closer", f"<{text}>")

    def _argument(self) -> tuple[int, int]:
        """Step over an argument, and give the span of its content."""
        self._take(re.compile(r"\s*"))
        start, depth = self.position, 0
        while piece := self._take(_PIECE):
            depth += (piece == "{") - (piece == "}")
            if depth <= 0:
                braced = self.text[start] == "{"
                return start + braced, self.position - braced
        raise ReadingError("an argument is missing, or its bracket { is open", self.text, start)

    def _styled(self, piece: str) -> bool:
        if piece in known.PROSE:
            self._prose(*self._argument())
            return True
        if not (piece in known.FONTS or piece in known.BLACKBOARD or piece in known.ACCENTS):
            return False
        if not piece.startswith("\\"):
            return self._accent_last(known.ACCENTS[piece])
        self._take(re.compile(r"\*"))
        match = _ARGUMENT.match(self.text, self.position)
        if match is None:
            return piece in known.FONTS
        content = match[1] or match[2]
        name = known.LETTERS.get(content, content)
        if not name.isalnum():
            return piece in known.FONTS
        self.position = match.end()
        if piece in known.BLACKBOARD or (
            piece in (r"\mathbf", r"\mathsf") and name in tuple("EPV1")
        ):
            self._blackboard(name)
        elif piece in known.ACCENTS:
            self._emit("letter", name + known.ACCENTS[piece])
        else:
            self._upright(name)
        return True

    def _accent_last(self, accent: str) -> bool:
        if not self.tokens or self.tokens[-1].kind != "letter":
            return False
        self.tokens[-1] = replace(self.tokens[-1], text=self.tokens[-1].text + accent)
        return True

    def _blackboard(self, name: str) -> None:
        if name in ("1", "I"):
            self._emit("command", "indicator")
        elif name in ("E", "P", "V"):
            self._emit("statistic", "Var" if name == "V" else name)
        else:
            self._emit("set", name)

    def _upright(self, name: str) -> None:
        if name in FUNCTIONS and name not in known.GREEK:
            self._emit("function", name)
        elif name in known.STATISTICS:
            self._emit("statistic", known.STATISTICS[name])
        elif name in ("mod", "lim"):
            self._emit("sign" if name == "mod" else "command", name)
        elif name.lower() in known.KEYWORDS:
            self._emit("word", name)
        elif len(name) == 2 and name[0] == "d":
            self._emit("letter", "d")
            self._emit("letter", name[1])
        else:
            self._emit("number" if name.isdecimal() else "letter", name)

    def _prose(self, start: int, end: int) -> None:
        after, content = self.position, self.text[start:end]
        # After a space, a word such as "min" is a unit.
        operator = content in known.STATISTICS or (content in FUNCTIONS and content != "min")
        spaced = self.gap >= Gap.THIN and len(content) > 1 and not operator
        if content.isascii() and content.isalnum() and not spaced:
            self._upright(content)
            return
        for match in _PROSE_PIECE.finditer(self.text, start, end):
            if match[3] is None:
                self.scan(*match.span(match.lastindex or 0))
            elif match[3] == "mod":
                self._emit("sign", "mod")
            else:
                self.gap = max(self.gap, Gap(match.start() > start))
                self._emit("word", match[3].strip(".,;:") or match[3])
        self.position = after

    def _unlisted(self, piece: str) -> None:
        for sign, table in (("^", known.SUPERSCRIPTS), ("_", known.SUBSCRIPTS)):
            if piece in table:
                run = piece + self._take(re.compile(f"[{''.join(table)}]+"))
                self._emit_script(sign, "".join(table[character] for character in run))
                return
        plainer = unicodedata.normalize("NFKC", piece)
        if piece in known.NUMBER_SETS:
            self._blackboard(known.NUMBER_SETS[piece])
        elif piece in known.VULGAR_FRACTIONS:
            for token in scan(f"({plainer})", self.dialect):
                self._emit(token.kind, token.text)
        elif piece[0] == "\\" and (piece[1:] in FUNCTIONS or piece[1:] in known.STATISTICS):
            self._upright(piece[1:])
        elif len(plainer) == 1 and plainer.isascii() and plainer.isalpha():
            self._emit("letter", plainer)
        elif not self._listed(plainer):
            self._emit("unknown", piece)
