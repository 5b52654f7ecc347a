"""Check that the first queue's quantity is at most the second's, for all parameters.

symqueue compare M/D/1 M/M/1 wait.mean
symqueue compare M/M/2 M/M/1 sojourn.mean --assume 'lambda < mu/2'
symqueue compare 'Exponential(1)/Exponential(3)/1' 'Exponential(1)/Exponential(2)/1' wait
"""

import argparse

from symqueue.checking.workers import warm_up
from symqueue.cli.common import Status, add_json, add_repeated, add_timeout, print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("first", metavar="QUEUE", help="the queue that should be the better")
    parser.add_argument("second", metavar="QUEUE", help="the other; equal names are one parameter")
    parser.add_argument(
        "quantity",
        metavar="QUANTITY",
        help="such as wait.mean, or a bare variable such as wait for the stochastic order",
    )
    add_repeated(parser, "--assume", "A", "a condition on the parameters, such as 'rho < 1/2'")
    add_repeated(parser, "--at", "NAME=VALUE", "a value for a parameter of either queue")
    parser.add_argument("--customer", metavar="N", help="compare only the Nth customers")
    add_json(parser)
    add_timeout(parser, 60, "the comparison")


def run(options: argparse.Namespace) -> int:
    warm_up()
    from symqueue.commands.compare import compare

    result = compare(
        options.first,
        options.second,
        options.quantity,
        assume=options.assume,
        at=options.at,
        customer=options.customer,
        timeout=options.timeout,
    )
    if options.json:
        print_json(result.to_json())
    else:
        print(result)
    return Status.of(result.verdict)
