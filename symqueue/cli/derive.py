"""Get a closed form for a queue, checked by an independent route.

symqueue derive M/M/c wait.mean
symqueue derive 'Erlang(3,3)/D/inf' number.variance --at mu=2 --digits 30
symqueue derive M/M/1 'wait.tail(t)' --customer 5 --format latex
symqueue derive E2/M/1 wait.mean sojourn.mean --plot rho=0.1..0.95 --out waits.svg

QUEUE is ARRIVALS/SERVICE/SERVERS[/ROOM]. A law is M, D, G, E3, En, H2 and so on, or
Exponential(rate), Deterministic(value), Erlang(phases, phase_rate), Gamma(shape, rate),
Hyperexponential([weights],[rates]), Uniform(low, high), Power(c), Discrete([weights],[values]),
Mixture([weights],[laws]) or PhaseType([start],[[generator]]).

QUANTITY is blocking, or VARIABLE.STATISTIC.
  variables   number, queue_length, wait, sojourn, busy_period, arrivals(t)
  statistics  mean, variance, moment(k), pmf(k), cdf(t), tail(t), transform(s), peakedness, eta
"""

import argparse

from symqueue.checking.workers import warm_up
from symqueue.cli.common import Status, add_json, add_repeated, add_timeout, print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("queue", metavar="QUEUE", help="such as M/M/c/K or H2/D/inf")
    parser.add_argument("quantities", metavar="QUANTITY", nargs="+", help="such as wait.mean")
    add_repeated(parser, "--at", "NAME=VALUE", "a value for a parameter, such as rho=0.9")
    parser.add_argument("--customer", metavar="N", help="ask about the Nth customer")
    parser.add_argument("--cycle", metavar="T", help="round each wait up to whole cycles of T")
    parser.add_argument("--digits", type=int, default=15, metavar="N", help="default 15")
    parser.add_argument("--steps", action="store_true", help="show the derivation")
    parser.add_argument("--format", choices=("text", "latex", "python"), default="text")
    parser.add_argument("--plot", metavar="NAME=LOW..HIGH", help="draw against this parameter")
    parser.add_argument("--out", metavar="FILE", help="the plot's file: .svg, .png or .pdf")
    add_json(parser)
    add_timeout(parser, 60, "each quantity")


def run(options: argparse.Namespace) -> int:
    warm_up(len(options.quantities))
    from symqueue.commands.derive import derive

    names = ("at", "customer", "cycle", "digits", "steps", "plot", "out", "timeout")
    result = derive(
        options.queue, *options.quantities, **{name: getattr(options, name) for name in names}
    )
    if options.json:
        print_json(result.to_json())
    elif options.format == "python":
        print(result.to_python(options.timeout), end="")
    else:
        print(result.to_latex() if options.format == "latex" else result)
    return Status.of(*(answer.verdict for answer in result))
