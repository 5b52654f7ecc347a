"""The one family of exceptions that symqueue raises on purpose."""

import os
from collections.abc import Iterable
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path


class SymqueueError(Exception):
    """A request that cannot be met. The message names the cause."""


class InputError(SymqueueError, ValueError):
    """A mistake in what the user gave."""


class LimitError(InputError):
    """Input beyond a stated limit."""


class ReadingError(InputError):
    """Text that cannot be read, with the place where reading stopped."""

    def __init__(self, problem: str, text: str, position: int) -> None:
        super().__init__(problem, text, position)
        self.problem, self.text, self.position = problem, text, position

    def __str__(self) -> str:
        start = max(0, self.position - 50)
        excerpt = "".join(c if c.isprintable() else " " for c in self.text[start : start + 90])
        pointer = " " * (self.position - start) + "^"
        return f"{self.problem} (column {self.position + 1})\n  {excerpt}\n  {pointer}"


def did_you_mean(name: str, known: Iterable[str], *, prefix: str = "") -> str:
    """A sentence to append to a message, or nothing if no known name is near."""
    near = get_close_matches(name, list(known), n=1)
    return f" Did you mean {prefix}{near[0]}?" if near else ""


def not_a_file(path: Path) -> InputError:
    """Why there is no file to read at this path."""
    if os.path.exists(path):
        return InputError(f"{path} is {'a folder, ' if path.is_dir() else ''}not a file")
    names: list[str] = []
    with suppress(OSError):
        names = [file.name for file in path.parent.iterdir() if path.suffix in ("", file.suffix)]
    # A shared suffix would make any two short names look near.
    stems = {Path(name).stem: name for name in sorted(names)}
    near = [stems[stem] for stem in get_close_matches(path.stem, stems, n=1)]
    hint = f". Did you mean {path.with_name(near[0])}?" if near else ""
    return InputError(f"there is no file {path}{hint}")
