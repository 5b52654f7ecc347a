"""Jinja templates, which lay out files and escape for their target."""

from functools import cache
from typing import Any

import jinja2

# LaTeX is full of Jinja's usual braces and percent signs.
_LATEX_MARKS: dict[str, Any] = {
    "block_start_string": "<%",
    "block_end_string": "%>",
    "variable_start_string": "<<",
    "variable_end_string": ">>",
    "comment_start_string": "<#",
    "comment_end_string": "#>",
}


def render(name: str, /, **values: Any) -> str:
    """Fill output/templates/NAME, which is called like `page.html.jinja`.

    HTML is escaped by default. LaTeX templates use `<< >>` and `<% %>`, and the filters `text` and
    `prose`; Markdown templates have `text`.
    """
    return _environment(name.split(".")[1]).get_template(name).render(**values)


@cache
def _environment(target: str) -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("symqueue.output"),
        autoescape=target == "html",
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **(_LATEX_MARKS if target == "tex" else {}),
    )
    if target == "tex":
        from symqueue.output.latex.text import escape, prose

        environment.filters |= {"text": escape, "prose": prose}
    elif target == "md":
        environment.filters["text"] = _markdown_text
    return environment


def _markdown_text(text: str) -> str:
    return "".join(f"\\{c}" if c in "\\`*_[]<>$|#~&" else c for c in " ".join(text.split()))
