"""A file as text, however it was saved, and the folder that its includes must stay in."""

import codecs
import os
import re
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from symqueue.errors import InputError, LimitError, not_a_file

MOST_BYTES = 10_000_000

_MARKDOWN = {".md", ".markdown", ".rmd", ".qmd"}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_FORMATS = {
    b"%PDF": "a PDF",
    b"PK\x03\x04": "a Word file or archive",
    b"\xd0\xcf\x11\xe0": "a Word file",
}
_TYPESET = {".pdf": "a PDF", ".doc": "a Word file", ".docx": "a Word file", ".rtf": "a Word file"}
_INPUT_ENCODINGS = {"applemac": "mac-roman", "latin2": "iso8859-2", "latin9": "iso8859-15"}
_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")


@dataclass(frozen=True)
class Source:
    path: Path
    text: str

    @property
    def is_markdown(self) -> bool:
        return self.path.suffix.lower() in _MARKDOWN

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def line_of(self, offset: int) -> int:
        return bisect_right(self._line_starts, offset)


def load(path: Path) -> Source:
    try:
        if not path.is_file():
            raise not_a_file(path)
        if path.stat().st_size > MOST_BYTES:
            raise LimitError(f"{path} is too large: the limit is {MOST_BYTES // 10**6} MB")
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    kinds = [kind for start, kind in _FORMATS.items() if data.startswith(start)]
    if kind := _TYPESET.get(path.suffix.lower()) or "".join(kinds):
        raise InputError(f"{path} is {kind}; please give its LaTeX or Markdown source")
    text = _decoded(data).rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(f"{path} is a binary file; please give LaTeX or Markdown source")
    return Source(path, _SPACES.sub(" ", re.sub("\r\r?\n|\r", "\n", text)))


def _decoded(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    # Without a mark, UTF-16 shows in the zero byte of each Latin letter.
    for encoding, high_bytes in (("utf-16-le", data[1::2]), ("utf-16-be", data[::2])):
        if high_bytes.count(0) > 0.6 * len(high_bytes) and data.count(0) < 0.6 * len(data):
            return data.decode(encoding, errors="replace")
    # A stray byte must not turn the rest of a UTF-8 file into a legacy code page.
    text = data.decode("utf-8", errors="replace")
    damaged = text.count("\ufffd")
    if damaged <= sum(not character.isascii() for character in text) - damaged:
        return text
    declared = re.search(r"\\usepackage\[(\w+)\]\{inputenc\}", text)
    name = declared[1] if declared else ""
    fallback = name if re.fullmatch(r"cp125[0-7]", name) else "cp1252"
    return data.decode(_INPUT_ENCODINGS.get(name, fallback), errors="replace")


def project_folder(path: Path) -> Path:
    """The Git repository that holds the file, or else the file's own folder."""
    folder = path.absolute().parent.resolve()
    repositories = (above for above in (folder, *folder.parents) if (above / ".git").exists())
    found = next(repositories, folder)
    return folder if found in (Path.home(), Path(found.anchor)) else found


def find_include(name: str, suffix: str, folders: list[Path]) -> Path | None:
    """The file that an include names, by TeX's rules."""
    for folder in folders:
        for candidate in (name + suffix, name):
            path = Path(os.path.normpath(folder / candidate))
            if os.path.isfile(path):
                return path
    return None
