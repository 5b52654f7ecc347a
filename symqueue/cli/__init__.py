"""The command line: arguments and printing only.

Each command's module has `add_arguments(parser)` and `run(options)`, which returns the exit status.
They import the heavy packages inside `run`, so that `--help` is instant.
"""

import argparse
import io
import os
import re
import sys
import traceback
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from symqueue import __version__
from symqueue.cli.common import Status
from symqueue.errors import InputError, SymqueueError, did_you_mean

COMMANDS = {
    "verify": "re-derive a paper and check each printed equation",
    "check": "check one equation or inequality",
    "audit": "check a whole LaTeX or Markdown document",
    "derive": "get a closed form for a queue",
    "compare": "check that one queue's quantity is at most another's",
    "codegen": "turn a formula into accurate numeric code",
    "build": "write LaTeX, code, verdicts and errata",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        message = " ".join(message.split())
        raise InputError(f"{message}.{self._advice(message)} See '{self.prog} --help'.")

    def _advice(self, message: str) -> str:
        if choice := re.search(r"invalid choice: '(.*)' \(choose from (.*)\)", message):
            return did_you_mean(choice[1], re.findall(r"\w+", choice[2]))
        if flag := re.match(r"unrecognized arguments: --?([A-Za-z][\w-]*)", message):
            # Compared without the dashes, which would make any two short flags look near.
            names = [name[2:] for name in self._option_string_actions if name.startswith("--")]
            return did_you_mean(flag[1].lower(), names, prefix="--")
        if message.startswith("unrecognized arguments"):
            return " Put quotes around an argument with spaces, and repeat a flag for each value."
        return ""


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if "--debug" in words:
        os.environ["SYMQUEUE_DEBUG"] = "1"
    try:
        status = _dispatch(words)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return Status.INTERRUPTED
    except BrokenPipeError:
        # Otherwise Python fails again, aloud, when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Status.PIPE_CLOSED
    except SymqueueError as error:
        return _fail(str(error), Status.BAD_INPUT)
    except Exception as error:  # noqa: BLE001 - status 1 would say that something was refuted
        fault = f"internal error ({type(error).__name__}: {error}). --debug shows where."
        return _fail(fault, Status.UNDECIDED)
    return status


def _fail(message: str, status: Status) -> Status:
    if os.environ.get("SYMQUEUE_DEBUG"):
        traceback.print_exc()
    # A name in the message may hold characters that a terminal would obey.
    shown = "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in message)
    print(f"symqueue: {shown}", file=sys.stderr)
    return status


def _dispatch(words: list[str]) -> int:
    if words[:1] == ["--debug"]:
        return _dispatch(words[1:])
    if words[:1] == ["help"]:
        return _dispatch([*words[1:2], "--help"])
    if not words or words[0].startswith("-"):
        late = next((word for word in words if word in COMMANDS), None)
        if late and words[0] not in ("-h", "--help", "--version"):
            raise InputError(f"the command comes first, as in 'symqueue {late} {words[0]} ...'")
        overview = _overview()
        overview.parse_args(words)
        overview.print_help(sys.stderr)
        return Status.BAD_INPUT
    name, *rest = words
    if name not in COMMANDS:
        raise InputError(
            f"there is no command {name!r}.{did_you_mean(name, COMMANDS)} See 'symqueue --help'."
        )
    command = import_module(f"symqueue.cli.{name}")
    parser = _Parser(
        prog=f"symqueue {name}",
        description=command.__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    command.add_arguments(parser)
    parser.add_argument("--debug", action="store_true", help="show tracebacks")
    return command.run(parser.parse_intermixed_args([_not_a_flag(word) for word in rest]))


def _overview() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="symqueue",
        description="Symbolic derivation and verification in queueing theory.",
        epilog="Exit status: 0 all is well, 1 something is refuted, 2 bad input, 3 undecided.",
    )
    parser.add_argument("--version", action="version", version=f"symqueue {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser


def _not_a_flag(word: str) -> str:
    """A formula may start with a minus sign; a leading space keeps it from being a flag."""
    flag = re.fullmatch(r"-h?|--|--[a-z][a-z-]+(=.*)?", word, re.DOTALL)
    return f" {word}" if word.startswith("-") and not flag else word
