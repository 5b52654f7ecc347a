"""Docstrings, in which a user's text stays text."""

import textwrap
from collections.abc import Sequence

from symqueue.output.python.printers import INDENT, LINE_LENGTH

_WIDTH = LINE_LENGTH - 2 * len(INDENT) - 4


def paragraphs(*texts: str, indent: str = "") -> list[str]:
    """The texts that are not empty, escaped and wrapped, with a blank line between them."""
    lines: list[str] = []
    for text in filter(str.strip, texts):
        shown = "".join(c if c.isprintable() else " " for c in text)
        wrapped = textwrap.wrap(
            shown, _WIDTH, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
        )
        # Escaping comes last, so that no escape is cut in two.
        lines += ["", *(line.replace("\\", "\\\\").replace('"', "'") for line in wrapped)]
    return lines[1:]


def docstring(lines: Sequence[str], indent: str = INDENT) -> str:
    if len(lines) == 1:
        return f'{indent}"""{lines[0]}"""'
    body = "\n".join(indent + line if line else "" for line in lines)
    return f'{indent}"""{body.lstrip()}\n{indent}"""'
