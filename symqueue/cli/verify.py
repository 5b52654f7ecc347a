"""Re-derive papers and check each printed statement.

symqueue verify                            all the papers that come with symqueue
symqueue verify vandoorn2002 --show 11a    one statement, with its evidence
symqueue verify my_paper.py                a derivation file, which is run as Python
"""

import argparse

from symqueue.checking.workers import MOST_WORKERS, warm_up
from symqueue.cli.common import (
    Status,
    add_json,
    add_repeated,
    add_timeout,
    print_json,
    progress_line,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("papers", nargs="*", metavar="PAPER", help="a name or a FILE.py")
    add_repeated(parser, "--show", "ID", "check only this statement, and show its evidence")
    parser.add_argument("--report", metavar="OUT", help="also write a report: .html, .tex or .md")
    parser.add_argument("--strict", action="store_true", help="exit with 3 if any is undecided")
    add_json(parser)
    add_timeout(parser, 120, "each statement")


def run(options: argparse.Namespace) -> int:
    warm_up(MOST_WORKERS)
    from symqueue.commands.verify import verify

    with progress_line("verifying") as progress:
        result = verify(
            *options.papers,
            show=options.show,
            report=options.report,
            timeout=options.timeout,
            progress=progress,
        )
    if options.json:
        print_json(result.to_json())
    else:
        print(result)
    if not result.ok:
        return Status.REFUTED
    undecided = options.strict and any(finding.undecided for finding in result)
    return Status.UNDECIDED if undecided else Status.OK
