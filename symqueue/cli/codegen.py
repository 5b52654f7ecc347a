"""Turn a formula into a standalone NumPy function that is accurate over its whole domain.

The module goes to standard output, or to the file given with --out. The status is 3 if it misses
the target accuracy somewhere; its docstring then says where.

example:
  symqueue codegen "(exp(x) - 1 - x)/x^2" --name excess --assume "x > 0"
"""

import argparse
import sys

from symqueue.cli.common import Status, add_repeated, add_timeout


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("formula", metavar="FORMULA", help="in LaTeX or plain text")
    parser.add_argument("--name", required=True, metavar="F", help="the function's name")
    add_repeated(parser, "--assume", "A", "a condition on the arguments, such as '0 < rho < 1'")
    add_repeated(parser, "--let", "DEFINITION", "a definition, such as 'rho = lambda/mu'")
    parser.add_argument("--args", metavar="x,y", help="the order of the arguments")
    parser.add_argument("--out", metavar="FILE", help="write the module to this file")
    add_timeout(parser, 60, "generating the function")


def run(options: argparse.Namespace) -> int:
    from symqueue.checking import workers

    workers.warm_up()
    from symqueue.commands.codegen import codegen

    result = codegen(
        options.formula,
        options.name,
        assume=options.assume,
        let=options.let,
        args=options.args,
        out=options.out,
        timeout=options.timeout,
    )
    if options.out is None:
        print(result.source, end="")
    if not result.accurate:
        print(f"symqueue: {result.shortfall}", file=sys.stderr)
    return Status.OK if result.accurate else Status.UNDECIDED
