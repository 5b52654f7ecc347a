"""The rows of a display, their numbers, and the label that a step goes by."""

import re
from bisect import bisect_right
from dataclasses import dataclass, replace

from symqueue.reading.documents.scanner import Formula

_NUMBERED_ROWS = ("align", "alignat", "flalign", "gather", "eqnarray", "IEEEeqnarray")
_STRUCTURE = re.compile(r"\\begin\{[^}]*\}|\\end\{[^}]*\}|\\.|[{}]", re.DOTALL)
_LABEL = re.compile(r"\\label\s*\{\s*([^{}]*?)\s*\}|\(\\#([\w:./-]+)\)")
_TAG = re.compile(
    r"\\tag\*?\s*(?:\{\s*((?:[^{}]|\{[^{}]*\})*?)\s*\}|(\w))"
    r"|(?:\\q?quad|\\l?eqno)\s*\((\d[\w.]*|[A-Z][\d.]+)\)(?=[\s.,]*(?:\Z|\\\\|\\end))"
)
_WRAPPER = re.compile(rf"\s*\\begin\{{((?:{'|'.join(_NUMBERED_ROWS)})\*?)\}}")


@dataclass(frozen=True)
class _Row:
    start: int
    label: str | None
    numbered: bool


class Labels:
    def __init__(self, formula: Formula) -> None:
        text = formula.text
        # Markdown puts whole environments between dollars.
        wrapper = _WRAPPER.match(text)
        environment = wrapper[1] if wrapper else formula.environment
        starts = [0, *_row_ends(text, depth=-bool(wrapper))]
        self._rows = [
            _row(text[start:end], start, automatic=environment in _NUMBERED_ROWS)
            for start, end in zip(starts, [*starts[1:], len(text)], strict=True)
            if text[start:end].strip() or not start
        ]
        numbered = [row for row in self._rows if row.numbered]
        if len(numbered) <= 1:
            label = formula.label or next((row.label for row in numbered), None)
            self._rows = [_Row(0, label, numbered=True)]

    def of(self, position: int, chain_end: int) -> str | None:
        """The label of the row at this position or, if it has no number, of its chain's end."""
        starts = [row.start for row in self._rows]
        own, last = (bisect_right(starts, place) - 1 for place in (position, chain_end))
        rows = [self._rows[own], *reversed(self._rows[own : last + 1])]
        return next((row.label for row in rows if row.numbered), None)


def _row_ends(text: str, depth: int) -> list[int]:
    ends = []
    for match in _STRUCTURE.finditer(text):
        depth += match[0] == "{" or match[0].startswith(r"\begin")
        depth -= match[0] == "}" or match[0].startswith(r"\end")
        if match[0] == "\\\\" and depth == 0:
            ends.append(match.end())
    return ends


def _row(text: str, start: int, *, automatic: bool) -> _Row:
    match = _LABEL.search(text) or _TAG.search(text)
    label = match and next((group for group in match.groups() if group), None)
    suppressed = re.search(r"\\no(?:number|tag)", text)
    return _Row(start, label, bool(label) or (automatic and not suppressed))


def without_labels(formula: Formula) -> Formula:
    text = formula.text
    for pattern in (_LABEL, _TAG):
        text = pattern.sub(lambda match: " " * len(match[0]), text)
    return replace(formula, text=text)
