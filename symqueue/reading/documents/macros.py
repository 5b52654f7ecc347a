"""A document's own commands and environments, expanded without running TeX."""

import re
from dataclasses import dataclass

from symqueue.errors import LimitError
from symqueue.reading.documents.stream import Piece, Stream, pieces_of, text_of

# For one formula, and for the prose between two formulas.
MOST_EXPANDED_PIECES = 200_000

_NEW_COMMAND = (r"\newcommand", r"\renewcommand", r"\providecommand", r"\DeclareRobustCommand")
_DOCUMENT_COMMAND = tuple(rf"\{verb}DocumentCommand" for verb in ("New", "Renew", "Declare"))
_PROGRAMS = re.compile(r"\\(?:if(?!f\b)|@|csname|expandafter|mathchoice|futurelet|setbox|ooalign)")
_STRUCTURE = re.compile(
    r"\\[\[\]]|\$\$|\\(?:begin|end)\s*\{(?:equation|align|eqnarray|gather|multline|displaymath)"
    r"|\\(?:input|include)\b"
)
# What common packages and habits define, for documents whose preamble is not at hand.
_CUSTOMARY = r"""
\def\E{\mathbb{E}}\def\EE{\mathbb{E}}\def\P{\mathbb{P}}\def\PP{\mathbb{P}}\def\prob{\mathbb{P}}
\def\R{\mathbb{R}}\def\N{\mathbb{N}}\def\Z{\mathbb{Z}}\def\d{\mathrm{d}}\def\e{e}\def\ee{e}
\def\abs#1{\lvert#1\rvert}\def\floor#1{\lfloor#1\rfloor}\def\ceil#1{\lceil#1\rceil}
\def\num#1{#1}\def\cancel#1{{#1}}\def\intertext#1{\\\text{#1}\\}\def\shortintertext#1{\\\text{#1}\\}
"""


@dataclass(frozen=True)
class Macro:
    """`closers` has, for each argument, the piece that ends it, or nothing for a usual one.

    With a `default`, the first argument is optional. A `paired` macro is mathtools' delimiter.
    """

    body: list[Piece]
    closers: tuple[str, ...] = ()
    default: list[Piece] | None = None
    opener: str = ""
    paired: bool = False

    @property
    def shapes_document(self) -> bool:
        """Whether it opens or closes a display or reads a file, and so matters in prose."""
        return bool(_STRUCTURE.search(text_of(self.body)))


class Macros:
    def __init__(self) -> None:
        self.commands: dict[str, Macro] = {}
        self.spent = 0
        self._customary: set[str] = set()
        stream = Stream(_CUSTOMARY)
        while piece := stream.next():
            self.define(piece.text, stream)
        self._customary = set(self.commands)

    def define(self, command: str, stream: Stream) -> bool:
        """Read the definition that this command begins, if it begins one."""
        if command in _NEW_COMMAND:
            stream.accept("*")
            name = text_of(stream.argument()).strip()
            macro = _latex_macro(stream)
            if (
                command != r"\providecommand"
                or name in self._customary
                or name not in self.commands
            ):
                self._store(name, macro)
        elif command in (r"\def", r"\gdef", r"\edef"):
            self._store(text_of(stream.argument()), _tex_macro(stream))
        elif command == r"\let":
            self._let(stream)
        elif command == r"\DeclareMathOperator":
            stream.accept("*")
            name = text_of(stream.argument()).strip()
            body = [*pieces_of(r"\operatorname{"), *stream.argument(), Piece("}", 0)]
            self._store(name, Macro(body))
        elif command == r"\DeclarePairedDelimiter":
            name, left, right = (text_of(stream.argument()).strip() for _ in range(3))
            self._store(
                name, Macro(pieces_of(rf"\left{left} #1\right{right} "), ("",), paired=True)
            )
        elif command in _DOCUMENT_COMMAND:
            name, kinds = (text_of(stream.argument()).replace(" ", "") for _ in range(2))
            macro = Macro(stream.argument(), ("",) * len(kinds))
            self._store(name, macro if set(kinds) <= {"m"} else None)
        elif command in (r"\newenvironment", r"\renewenvironment"):
            name = text_of(stream.argument()).strip()
            self._store(rf"\begin{{{name}}}", _latex_macro(stream))
            self._store(rf"\end{{{name}}}", Macro(stream.argument()))
        else:
            return False
        return True

    def _store(self, name: str, macro: Macro | None) -> None:
        """A macro that is a TeX program is not followed: its name keeps any standard meaning."""
        self._customary.discard(name)
        if macro is None or _PROGRAMS.search(text_of(macro.body)):
            self.commands.pop(name, None)
        else:
            self.commands[name] = macro

    def _let(self, stream: Stream) -> None:
        name = text_of(stream.argument())
        stream.accept("=")
        stream.accept("")
        target = stream.next()
        if target is None or target.text == r"\relax":
            self._store(name, None)
        else:
            standard = Macro([Piece(target.text, 0, primitive=True)])
            self._store(name, self.commands.get(target.text, standard))

    def expand(self, call: Piece, stream: Stream, *, in_prose: bool) -> bool:
        """Push what the call stands for, if it is a macro that matters here."""
        macro = None if call.primitive else self.commands.get(call.text)
        if macro is None or (in_prose and not macro.shapes_document):
            return False
        arguments = _arguments(macro, stream)
        expansion: list[Piece] = []
        for piece in macro.body:
            if re.fullmatch("#[1-9]", piece.text) and int(piece.text[1]) <= len(arguments):
                expansion += arguments[int(piece.text[1]) - 1]
            else:
                text = piece.text.removeprefix("#") if piece.text.startswith("##") else piece.text
                expansion.append(Piece(text, call.offset, piece.primitive))
        self.spent += len(expansion) + 1
        if self.spent > MOST_EXPANDED_PIECES:
            raise LimitError(
                f"the macro {call.text} expands past the limit of {MOST_EXPANDED_PIECES} tokens; "
                "it may be recursive and call itself"
            )
        stream.push(expansion)
        return True


def _latex_macro(stream: Stream) -> Macro:
    count = text_of(stream.optional() or []).strip()
    default = stream.optional()
    return Macro(
        stream.argument(), ("",) * (int(count) if re.fullmatch("[0-9]", count) else 0), default
    )


def _tex_macro(stream: Stream) -> Macro | None:
    stream.accept("")
    pattern = [piece.text for piece in stream.until("{") if not piece.text.isspace()]
    body = stream.until("}")
    opener = pattern.pop(0) if pattern and not pattern[0].startswith("#") else ""
    closers: list[str] = []
    for text in pattern:
        if text.startswith("#"):
            closers.append("")
        elif not closers or closers[-1]:
            return None
        else:
            closers[-1] = text
    return Macro(body, tuple(closers), opener=opener)


def _arguments(macro: Macro, stream: Stream) -> list[list[Piece]]:
    if macro.paired and not stream.accept("*"):
        stream.optional()
    if macro.opener:
        stream.accept(macro.opener)
    arguments = []
    for number, closer in enumerate(macro.closers):
        if number == 0 and macro.default is not None:
            given = stream.optional()
            arguments.append(macro.default if given is None else given)
        else:
            arguments.append(stream.until(closer) if closer else stream.argument())
    return arguments
