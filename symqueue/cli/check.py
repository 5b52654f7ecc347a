r"""Check one equation or inequality, in LaTeX, plain text or Unicode.

symqueue check '1 - e^{-x} \le x' --assume 'x >= 0'
symqueue check 'rho/(1-rho) = lambda/(mu-lambda)' --let 'rho = lambda/mu'
symqueue check - --format latex < claim.tex
"""

import argparse
import os
import sys

from symqueue.checking.workers import warm_up
from symqueue.cli.common import Status, add_json, add_repeated, add_timeout, print_json
from symqueue.errors import InputError, LimitError

MOST_INPUT_BYTES = 1_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("claim", metavar="CLAIM", help="the claim, or - to read standard input")
    add_repeated(parser, "--assume", "A", "a condition, such as '0 < rho < 1' or 'n integer'")
    add_repeated(parser, "--let", "DEFINITION", "such as 'rho = lambda/mu' or 'p(n) = rho^n'")
    parser.add_argument("--format", choices=("text", "latex"), default="text")
    add_json(parser)
    add_timeout(parser, 20, "the claim")


def run(options: argparse.Namespace) -> int:
    if os.path.splitext(options.claim)[1][1:].isalpha() and os.path.isfile(options.claim):
        raise InputError(
            f"{options.claim} is a file. 'symqueue audit FILE' checks a document, "
            "and 'symqueue check - < FILE' one claim."
        )
    warm_up()
    claim = _standard_input() if options.claim == "-" else options.claim
    from symqueue.commands.check import check

    result = check(claim, options.assume, options.let, timeout=options.timeout)
    if options.json:
        print_json(result.to_json())
    else:
        print(result.to_latex() if options.format == "latex" else result)
    return Status.of(result.verdict)


def _standard_input() -> str:
    data = sys.stdin.buffer.read(MOST_INPUT_BYTES + 1) if sys.stdin else b""
    if len(data) > MOST_INPUT_BYTES:
        raise LimitError(f"standard input is longer than the limit of {MOST_INPUT_BYTES} bytes")
    wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    try:
        return data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise InputError(
            f"standard input is not UTF-8 or UTF-16 (byte {error.start + 1})"
        ) from None
