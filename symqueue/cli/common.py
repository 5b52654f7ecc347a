"""Exit statuses, flags and progress that several commands share."""

import argparse
import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import Any


class Status(IntEnum):
    OK = 0
    REFUTED = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERRUPTED = 130
    PIPE_CLOSED = 141

    @classmethod
    def of(cls, *outcomes: str) -> "Status":
        if "refuted" in outcomes:
            return cls.REFUTED
        return cls.UNDECIDED if "undecided" in outcomes else cls.OK


def add_timeout(parser: argparse.ArgumentParser, seconds: float, of: str) -> None:
    parser.add_argument(
        "--timeout",
        type=float,
        default=seconds,
        metavar="SECONDS",
        help=f"time limit for {of} (default {seconds:g})",
    )


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def add_repeated(parser: argparse.ArgumentParser, flag: str, metavar: str, help: str) -> None:
    parser.add_argument(flag, action="append", default=[], metavar=metavar, help=help)


def print_json(value: Any) -> None:
    print(json.dumps(value, indent=2))


@contextmanager
def progress_line(label: str) -> Iterator[Callable[[int, int], None] | None]:
    """A callback that keeps a bar on the terminal's last line; None without a terminal."""
    if not sys.stderr.isatty():
        yield None
        return

    def show(done: int, total: int) -> None:
        filled = 30 * done // max(total, 1)
        bar = "#" * filled + "." * (30 - filled)
        print(f"\r{label} [{bar}] {done}/{total}", end="", file=sys.stderr, flush=True)

    try:
        print(f"{label} ...", end="", file=sys.stderr, flush=True)
        yield show
    finally:
        print("\r" + " " * (len(label) + 46) + "\r", end="", file=sys.stderr, flush=True)
