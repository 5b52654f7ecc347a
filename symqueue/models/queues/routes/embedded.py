"""GI/M/inf from its Markov chain at arrivals, cut off far above the load."""

from dataclasses import dataclass
from itertools import accumulate, pairwise
from math import comb, sqrt
from typing import Any

import sympy as sp
from flint import arb, arb_poly, ctx

from symqueue.models.queues.question import Question
from symqueue.models.queues.routes.estimates import Estimate, NoEstimate, ball, by_precision
from symqueue.models.queues.routes.numeric_laws import transform_at
from symqueue.models.queues.variables import Variable, statistic

_MOST_STATES = 500


@dataclass(frozen=True)
class _Table(Variable):
    chances: list[arb]

    def moment(self, k: Any) -> arb:
        return sum((n**k * chance for n, chance in enumerate(self.chances)), arb(0))

    def pmf(self, k: sp.Expr) -> arb:
        return self.chances[int(k)]

    def survival(self, k: sp.Expr) -> arb:
        return sum(self.chances[int(k) + 1 :], arb(0))

    def transform(self, z: sp.Expr) -> arb:
        return arb_poly(self.chances)(ball(z))


def estimate(question: Question) -> Estimate:
    return by_precision(lambda: statistic(_Table(_chances(question)), question))


def _chances(question: Question) -> list[arb]:
    queue, quantity = question.queue, question.quantity
    load, mu = ball(queue.load), ball(queue.service_rate)
    asked = float(quantity.argument or 0)
    # The cut moves with the precision, so that agreement between two runs covers it too.
    top = max(float(load), asked) + (sqrt(float(load)) + 2) * (4 + ctx.prec.bit_length())
    if not top < _MOST_STATES:
        raise NoEstimate
    # Row m has the chances that a given j customers outlast a gap, and m given others do not.
    rows = [[arb(1), *(transform_at(queue.arrivals, j * mu) for j in range(1, int(top) + 2))]]
    while len(rows[-1]) > 1:
        rows.append([first - second for first, second in pairwise(rows[-1])])
    # The number found rises by at most one, so each cut of the chain gives the state below it.
    found, falling = [arb(1)], [arb(0)] * (int(top) + 2)
    for present in range(int(top) + 1, 1, -1):
        stay = (comb(present, j) * rows[present - j][j] for j in range(present - 1))
        falling = [
            flow + found[-1] * chance
            for flow, chance in zip(falling, accumulate(stay), strict=False)
        ]
        found.append((falling[-1] / rows[0][present - 1]).mid())
    # Each level is crossed upwards by arrivals as often as downwards by departures.
    total = sum(found)
    busy = [load * chance / (n * total) for n, chance in enumerate(reversed(found), 1)]
    return [1 - sum(busy), *busy]
