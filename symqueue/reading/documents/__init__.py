"""LaTeX and Markdown documents, read into steps without running TeX.

A file (`sources`) loses its comments and code (`masking`) and gives up its formulas (`scanner`,
`macros`). Those become chains (`chains`), and each link a step with the definitions and conditions
that may bear on it (`knowledge`). `readings` then reads a step under one choice among them.
"""

from symqueue.reading.documents.document import Document, read_document

__all__ = ["Document", "read_document"]
