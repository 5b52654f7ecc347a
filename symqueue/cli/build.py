"""Verify papers, and write their LaTeX, Python modules, verdicts and errata.

symqueue build                   all the papers that come with symqueue, to generated/
symqueue build my_paper.py --pdf
symqueue build --check           write nothing; exit with 1 if the folder is stale
"""

import argparse

from symqueue.checking.workers import MOST_WORKERS, warm_up
from symqueue.cli.common import Status, add_json, add_timeout, print_json, progress_line


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("papers", nargs="*", metavar="PAPER", help="a name or a FILE.py")
    parser.add_argument("--out", default="generated", metavar="DIR", help="default generated")
    parser.add_argument("--check", action="store_true", help="only report stale files")
    parser.add_argument("--pdf", action="store_true", help="also compile with pdflatex")
    add_json(parser)
    add_timeout(parser, 120, "each statement or function")


def run(options: argparse.Namespace) -> int:
    warm_up(MOST_WORKERS)
    from symqueue.commands.build import build

    with progress_line("building") as progress:
        result = build(
            *options.papers,
            out=options.out,
            check=options.check,
            pdf=options.pdf,
            timeout=options.timeout,
            progress=progress,
        )
    if options.json:
        print_json(result.to_json())
    else:
        print(result)
    return Status.OK if result.ok else Status.REFUTED
