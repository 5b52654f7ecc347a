"""Walking through a document and its includes, and picking out the mathematics."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from symqueue.errors import LimitError
from symqueue.reading.documents.macros import Macros
from symqueue.reading.documents.masking import Directive, masked
from symqueue.reading.documents.sources import Source, find_include, load
from symqueue.reading.documents.stream import Piece, Stream, text_of

MOST_INCLUDE_DEPTH = 20
MOST_INCLUDES = 2_000

_DISPLAYS = re.compile(
    r"(?:equation|align|alignat|flalign|gather|multline|eqnarray|IEEEeqnarray|displaymath|dmath"
    r"|aligned|empheq)\*?"
)
_INCLUDES = {
    **dict.fromkeys((r"\input", r"\include", r"\subfile", r"\import", r"\subimport"), ".tex"),
    **dict.fromkeys((r"\usepackage", r"\RequirePackage"), ".sty"),
    r"\documentclass": ".cls",
}
# Pandoc's rule, which tells a formula from two sums of money.
_MARKDOWN_INLINE = re.compile(r"(?=\S)(?:[^$\n\\]|\\.|\n(?!\s*\n))+(?<=\S)\$(?![0-9])")
_QUARTO_LABEL = re.compile(r"[ \t]*\{#([\w:.-]+)[^}\n]*\}")
_PARAGRAPH_END = re.compile(r"[ \t]*\n")


@dataclass(frozen=True)
class Formula:
    """Mathematics with its macros expanded. `offsets` gives each character's place in the source.

    `environment` is "$" for inline mathematics. `before` is the prose since the last formula.
    """

    text: str
    offsets: list[int]
    source: Source
    span: tuple[int, int]
    environment: str
    before: str
    label: str = ""

    @property
    def is_display(self) -> bool:
        return self.environment != "$"


@dataclass
class Scanner:
    """Includes must lie under `root`. `notes` tell of those not followed, and of open displays."""

    root: Path
    macros: Macros = field(default_factory=Macros)
    notes: list[str] = field(default_factory=list)
    prose: list[str] = field(default_factory=list)
    _open: list[Path] = field(default_factory=list)
    _packages: set[Path] = field(default_factory=set)
    _includes: int = 0

    def scan(self, source: Source, until: str = r"\end{document}") -> Iterator[Formula | Directive]:
        text, directives = masked(source)
        stream = Stream(text)
        self._open.append(source.path)
        while piece := stream.next(prose=True):
            try:
                call = self._call(piece, stream)
                if call.text in (until, r"\endinput") and not source.is_markdown:
                    break
                formula = self._formula(call, stream, source)
                if formula is None and not self._obey(call, stream) and call.text not in _INCLUDES:
                    self.prose.append(call.text)
            except LimitError as error:
                raise LimitError(f"{source.path}:{source.line_of(piece.offset)}: {error}") from None
            if formula is None and call.text not in _INCLUDES:
                continue
            line_end = text.find("\n", stream.position)
            while directives and not 0 <= line_end < directives[0].offset:
                yield directives.pop(0)
            yield from [formula] if formula else self._include(call, stream, source)
        yield from directives
        self._open.pop()

    def _call(self, piece: Piece, stream: Stream) -> Piece:
        r"""The piece, with the name after `\begin` or `\end` or the second dollar joined to it."""
        if piece.text in (r"\begin", r"\end") and stream.accept("{"):
            return piece._replace(text=f"{piece.text}{{{text_of(stream.until('}')).strip()}}}")
        if piece.text == "$" and stream.peek() == "$":
            stream.next()
            return piece._replace(text="$$")
        return piece

    def _obey(self, call: Piece, stream: Stream, *, in_prose: bool = True) -> bool:
        if not call.text.startswith("\\"):
            return False
        if not stream.pushed:
            self.macros.spent *= not in_prose
        return self.macros.define(call.text, stream) or self.macros.expand(
            call, stream, in_prose=in_prose
        )

    def _formula(self, opener: Piece, stream: Stream, source: Source) -> Formula | None:
        name = opener.text.removeprefix(r"\begin{").removesuffix("}")
        may_be_money = opener.text == "$" and source.is_markdown and not stream.pushed
        if may_be_money and not _MARKDOWN_INLINE.match(stream.text, stream.position):
            return None
        if opener.text in ("$", r"\("):
            name, closer = "$", "$" if opener.text == "$" else r"\)"
        elif opener.text in ("$$", r"\["):
            name, closer = "$$", "$$" if opener.text == "$$" else r"\]"
        elif name != opener.text and _DISPLAYS.fullmatch(name):
            closer = rf"\end{{{name}}}"
            if name.startswith(("alignat", "IEEE", "empheq")):
                stream.optional()
                stream.argument()
        else:
            return None
        start = stream.position
        pieces = self._mathematics(stream, closer, f"{source.path}:{source.line_of(opener.offset)}")
        text, offsets = _joined(pieces)
        end = max(start, *offsets, 0)
        end = max(end + 1, stream.text.rfind(closer, end, stream.position))
        label = _QUARTO_LABEL.match(stream.text, stream.position) if source.is_markdown else None
        before = "".join(self.prose)
        self.prose.clear()
        span = min([start, *offsets]), end
        return Formula(text, offsets, source, span, name, before, label[1] if label else "")

    def _mathematics(self, stream: Stream, closer: str, place: str) -> list[Piece]:
        """Up to the closer. An empty line before prose ends a formula that was left open."""
        pieces: list[Piece] = []
        depth = self.macros.spent = 0
        inline = closer in ("$", r"\)")
        while piece := stream.next():
            call = (
                piece if piece.text == "$" and (depth > 0 or inline) else self._call(piece, stream)
            )
            if call.text == closer and not (inline and depth > 0):
                return pieces
            empty_line = call.text == "\n" and _PARAGRAPH_END.match(stream.text, stream.position)
            if empty_line and not stream.pushed and (inline or not _closes_soon(stream, closer)):
                break
            if not self._obey(call, stream, in_prose=False):
                depth += (call.text == "{") - (call.text == "}")
                pieces.append(call)
        self.prose.append("\n")
        self.notes += [f"{place}: a display is never closed with {closer}"] * (not inline)
        return pieces

    def _include(
        self, call: Piece, stream: Stream, source: Source
    ) -> Iterator[Formula | Directive]:
        place, suffix = f"{source.path}:{source.line_of(call.offset)}", _INCLUDES[call.text]
        folders = [self._open[0].parent, source.path.parent]
        for name in _include_names(call.text, stream):
            path = find_include(name, suffix, folders)
            if path is None:
                self.notes += [f"{place}: the included file {name} was not found"] * (
                    suffix == ".tex"
                )
            elif not path.resolve().is_relative_to(self.root):
                self.notes.append(
                    f"{place}: {name} lies outside the project folder and was not read; "
                    "--root FOLDER allows it"
                )
            elif suffix == ".tex":
                self._admit(path, place)
                yield from self.scan(load(path))
            elif path.resolve() not in {*self._packages, self._open[0].resolve()}:
                self._packages.add(path.resolve())
                self._admit(path, place)
                self.read_macros(load(path))

    def _admit(self, path: Path, place: str) -> None:
        self._includes += 1
        if path.resolve() in [open_path.resolve() for open_path in self._open]:
            raise LimitError(
                f"{place}: {path} includes itself, in a cycle that would pass any limit"
            )
        if len(self._open) > MOST_INCLUDE_DEPTH:
            raise LimitError(
                f"{place}: includes nest deeper than the limit of {MOST_INCLUDE_DEPTH}"
            )
        if self._includes > MOST_INCLUDES:
            raise LimitError(f"{place}: there are more includes than the limit of {MOST_INCLUDES}")

    def read_macros(self, source: Source) -> None:
        """Take the definitions in a file's preamble, and nothing else of it."""
        for _ in self.scan(source, until=r"\begin{document}"):
            pass
        self.prose.clear()


def _closes_soon(stream: Stream, closer: str) -> bool:
    """Markdown tolerates an empty line in a display, but an open one must not swallow prose."""
    end = stream.text.find(closer, stream.position)
    return end >= 0 and not re.search(
        r"(?<![\\{])\b[a-z]{3,} [a-z]{2,} ", stream.text[stream.position : end]
    )


def _include_names(command: str, stream: Stream) -> list[str]:
    options = text_of(stream.optional() or [])
    if stream.accept("{"):
        name = text_of(stream.until("}"))
    else:
        name = ""
        while stream.peek().strip() and not stream.peek().startswith("\\"):
            name += text_of(stream.argument())
    if name == "subfiles" and command == r"\documentclass":
        name = f"{options.removesuffix('.tex')}.tex"
    if command.endswith("import"):
        name = f"{name}/{text_of(stream.argument())}"
    names = name.split(",") if _INCLUDES[command] == ".sty" else [name]
    return [name.strip().strip('"') for name in names if name.strip() and "#" not in name]


def _joined(pieces: list[Piece]) -> tuple[str, list[int]]:
    """A space keeps a command apart from a letter that a macro has put behind it."""
    texts: list[str] = []
    offsets: list[int] = []
    for piece in pieces:
        glued = (
            texts and texts[-1][0] == "\\" and texts[-1][-1].isalpha() and piece.text[0].isalpha()
        )
        texts.append(f" {piece.text}" if glued else piece.text)
        offsets += [piece.offset] * len(texts[-1])
    return "".join(texts), offsets
