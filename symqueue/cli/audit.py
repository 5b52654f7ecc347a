"""Check each step of a LaTeX or Markdown document, and list those that are wrong.

symqueue audit notes.tex
symqueue audit chapter3.Rmd --preamble index.Rmd --report audit.html

In the document, "% symqueue: assume 0 < z < 1" adds an assumption, and "% symqueue: skip" skips
the next display.
"""

import argparse
import sys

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
    parser.add_argument("files", nargs="+", metavar="FILE", help=".tex, .md, .Rmd or .qmd")
    add_repeated(parser, "--preamble", "FILE", "take macros from this file first")
    add_repeated(parser, "--assume", "CONDITION", "assume this in every step")
    parser.add_argument("--root", metavar="FOLDER", help="let includes reach all of this folder")
    parser.add_argument("--report", metavar="OUT", help="also write a report: .html, .tex or .md")
    parser.add_argument("--all", action="store_true", help="list every step, not only wrong ones")
    parser.add_argument("--strict", action="store_true", help="exit with 3 if any is undecided")
    add_json(parser)
    add_timeout(parser, 20, "each step")


def run(options: argparse.Namespace) -> int:
    warm_up(MOST_WORKERS)
    from symqueue.commands.audit import audit
    from symqueue.output.verdict_text import printable

    with progress_line("auditing") as progress:
        result = audit(
            *options.files,
            preamble=options.preamble,
            assume=options.assume,
            root=options.root,
            report=options.report,
            timeout=options.timeout,
            progress=progress,
        )
    for note in result.notes:
        print(f"symqueue: {printable(note)}", file=sys.stderr)
    if options.json:
        print_json(result.to_json())
    else:
        print(result.to_text(every_step=options.all))
    if not result.ok:
        return Status.REFUTED
    unsettled = any(finding.verdict in ("undecided", "unreadable") for finding in result)
    return Status.UNDECIDED if options.strict and unsettled else Status.OK
