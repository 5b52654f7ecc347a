"""Blanking what holds no claims: comments, code, drawings. Every offset stays where it was."""

import re
from dataclasses import dataclass

from symqueue.errors import InputError, did_you_mean
from symqueue.reading.documents.sources import Source

COMMANDS = ("assume", "let", "reset", "skip", "off", "on")

_CODE = (
    r"[Vv]erbatim\*?|lstlisting|minted|comment|alltt|tikzpicture|tikzcd|pspicture|picture|asy|"
    r"filecontents\*?|py[a-z]+|python|Sinput|Soutput|Schunk|algorithmic|thebibliography"
)
_LATEX = re.compile(
    r"(?P<comment>%[^\n]*)"
    rf"|\\begin\s*\{{(?P<code>{_CODE})\}}.*?(?:\\end\s*\{{(?P=code)\}}|\Z)"
    r"|\\(?:verb\*?|lstinline)(?P<fence>[^a-zA-Z\s{\[])[^\n]*?(?P=fence)"
    r"|\\(?:url|href)\{[^}\n]*\}"
    r"|\\iffalse(?![a-zA-Z])(?<!=\\iffalse).*?(?:\\(?:fi|else)(?![a-zA-Z])|\Z)"
    r"|^<<[^\n]*>>=.*?(?:^@|\Z)"
    r"|(?P<kept>\\.)",
    re.DOTALL | re.MULTILINE,
)
_MARKDOWN = re.compile(
    r"^[ \t>]*(?P<fence>`{3,}|~{3,})(?P<info>[^\n`]*)\n(?P<block>.*?)(?:^[ \t>]*(?P=fence)|\Z)"
    r"|(?P<comment><!--.*?(?:-->|\Z)|^[ \t]*%[^\n]*|(?<=[ \t])%[ \t]*symqueue:[^\n]*)"
    r"|<(?P<tag>script|style|pre|code|svg)\b.*?(?:</(?P=tag)>|\Z)"
    r"|\\begin\s*\{(?P<code>tikzpicture|verbatim)\}.*?(?:\\end\s*\{(?P=code)\}|\Z)"
    r"|(?<!`)(?P<ticks>`{1,2})[^`\n]+(?P=ticks)"
    r"|^[ ]{0,3}(?:>[ ]?)+(?![ ]*[=0-9])",
    re.DOTALL | re.MULTILINE,
)
# Fenced blocks that hold mathematics or prose: GitHub's, Pandoc's, bookdown's and MyST's.
_PROSE_BLOCK = re.compile(
    r"\s*\{(?:=(?:la)?tex|prf:\w+|theorem|lemma|corollary|proposition|definition|example|exercise"
    r"|proof|remark|solution|note|admonition)\b"
)
_MATH_BLOCK = re.compile(r"\s*\{?math\}?\s*")
_INDENTED = re.compile(r"^(?![-*+:\s]|\d+[.)])[^\n]*\n\n+((?:(?: {4}|\t)[^\n]*\n+)+)", re.MULTILINE)
_DIRECTIVE = re.compile(r"(?:%+|<!--)\s*symqueue\s*:\s*(\w*)\s*(.*?)\s*(?:-->)?\s*", re.DOTALL)


@dataclass(frozen=True)
class Directive:
    """A comment that steers the audit, such as `% symqueue: assume 0 < z < 1`."""

    command: str
    argument: str
    source: Source
    offset: int

    @property
    def place(self) -> str:
        return f"{self.source.path}:{self.source.line_of(self.offset)}"


def masked(source: Source) -> tuple[str, list[Directive]]:
    directives: list[Directive] = []

    def mask(match: re.Match[str]) -> str:
        parts = match.groupdict()
        if parts.get("kept"):
            return match[0]
        if parts["comment"] and (found := _DIRECTIVE.fullmatch(match[0])):
            directives.append(_checked(Directive(found[1], found[2], source, match.start())))
        if parts.get("info"):
            return _fenced(match)
        # A comment on a line of its own does not end a paragraph, as an empty line would.
        return _blank(match[0]) if not parts["comment"] else "\u200b" + _blank(match[0][1:])

    if not source.is_markdown:
        return _LATEX.sub(mask, source.text), directives
    text = _MARKDOWN.sub(mask, source.text)
    return _INDENTED.sub(lambda m: m[0][: m.start(1) - m.start()] + _blank(m[1]), text), directives


def _blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def _fenced(match: re.Match[str]) -> str:
    start, end = (offset - match.start() for offset in match.span("block"))
    opening, closing = _blank(match[0][:start]), _blank(match[0][end:])
    if _MATH_BLOCK.fullmatch(match["info"]) and closing:
        return f"$${opening[2:]}{match['block']}{closing[2:]}$$"
    kept = _PROSE_BLOCK.match(match["info"])
    return opening + (match["block"] if kept else _blank(match["block"])) + closing


def _checked(directive: Directive) -> Directive:
    if directive.command not in COMMANDS:
        near = did_you_mean(directive.command, COMMANDS)
        raise InputError(
            f"{directive.place}: symqueue has no instruction {directive.command!r}.{near}"
        )
    return directive
