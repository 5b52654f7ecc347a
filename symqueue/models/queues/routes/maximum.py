"""One customer's wait as the maximum of a free random walk, which has no barrier at 0."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import lcm
from typing import Any

import sympy as sp
from flint import arb, arb_poly, fmpz_poly

from symqueue.models.law_algebra import ExactLaw, point_mass
from symqueue.models.lindley import exact_step
from symqueue.models.queues.question import Question, Queue
from symqueue.models.queues.routes.estimates import Estimate, NoEstimate, ball, by_precision
from symqueue.models.queues.routes.numeric_laws import with_service
from symqueue.models.queues.variables import Sojourn, Uncovered, Variable, numeric_order, statistic

_LAST_SYMBOLIC_CUSTOMER = 6
_LAST_EXACT_CUSTOMER = 12
_MOST_LEVELS = 1_000_000


@dataclass(frozen=True)
class _Exact(Variable):
    law: ExactLaw

    def moment(self, k: Any) -> sp.Expr:
        return self.law.moment(numeric_order(k))

    def survival(self, t: sp.Expr) -> sp.Expr:
        return self.law.survival(t)

    def transform(self, s: sp.Expr) -> sp.Expr:
        return self.law.transform(s)


def by_spitzer(question: Question) -> Any:
    """Spitzer's identity: n M_n is the sum over k of S_k^+ convolved with M_(n-k)."""
    queue, customer = question.queue, numeric_order(question.customer)
    step = exact_step(queue.service, queue.arrivals)
    last = _LAST_SYMBOLIC_CUSTOMER if queue.free_symbols else _LAST_EXACT_CUSTOMER
    if step is None or (customer > last and (queue.free_symbols or _is_lattice(question))):
        raise Uncovered
    position, positive_parts, maxima = point_mass(0), [], [point_mass(0)]
    for n in range(1, customer):
        position = position.convolve(step)
        positive_parts.append(position.positive_part())
        first, *others = map(ExactLaw.convolve, positive_parts, reversed(maxima))
        maxima.append(sp.Rational(1, n) * sum(others, first))
    wait = _Exact(maxima[-1])
    return wait if question.quantity.variable == "wait" else Sojourn(wait, queue.service)


def _is_lattice(question: Question) -> bool:
    queue = question.queue
    if queue.is_markovian:
        return True
    laws = (queue.arrivals, queue.service)
    return all(
        sum(mass for at, mass in law.atoms if at.is_Rational and mass.is_Rational) == 1
        for law in laws
    )


def _exceeding(chances: dict[int, Any], whole: Any, steps: int, polynomial: type) -> list[Any]:
    """The chance that the walk passes the level 0, 1, 2, ... within so many steps.

    The chances of the moves are in units of 1/whole, and the result in units of 1/whole**steps.
    """
    lowest, highest = min(0, *chances), max(0, *chances)
    step = polynomial([chances.get(move, 0) for move in range(lowest, highest + 1)])
    at_once = polynomial(
        [sum(p for move, p in chances.items() if move > x) for x in range(highest)]
    )
    passing = polynomial([])
    for done in range(steps):
        passing = at_once * whole**done + (step * passing).right_shift(-lowest)
    return passing.coeffs()


@dataclass(frozen=True)
class _OnLattice(Variable):
    above: list[arb]
    unit: sp.Expr

    def moment(self, k: Any) -> arb:
        return ball(self.unit) ** k * sum(
            ((x + 1) ** k - x**k) * p for x, p in enumerate(self.above)
        )

    def survival(self, t: sp.Expr) -> arb:
        level = int(sp.floor(t / self.unit))
        return self.above[level] if level < len(self.above) else arb(0)

    def transform(self, s: sp.Expr) -> arb:
        z = ball(sp.exp(-s * self.unit))
        return 1 - (1 - z) * arb_poly(self.above)(z)


@dataclass(frozen=True)
class _InStages(Variable):
    above: list[arb]
    rate: arb

    def moment(self, k: Any) -> arb:
        return (
            k * sum(arb(x + 1).rising(k - 1) * p for x, p in enumerate(self.above)) / self.rate**k
        )

    def survival(self, t: sp.Expr) -> arb:
        mean = self.rate * ball(t)
        return (-mean).exp() * sum(p * mean**x / arb.fac_ui(x) for x, p in enumerate(self.above))

    def transform(self, s: sp.Expr) -> arb:
        z = self.rate / (self.rate + ball(s))
        return 1 - (1 - z) * arb_poly(self.above)(z)


def by_first_passage(question: Question) -> Estimate:
    if not _is_lattice(question):
        raise NoEstimate
    queue, steps = question.queue, numeric_order(question.customer) - 1
    walk = (
        partial(_in_stages, queue, steps)
        if queue.has_poisson_arrivals
        else _on_lattice(queue, steps)
    )
    return by_precision(lambda: statistic(with_service(walk(), question), question))


def _in_stages(queue: Queue, steps: int) -> Variable:
    """Each arrival brings a stage of work, and a geometric number end before the next."""
    lam, mu = ball(queue.arrival_rate), ball(queue.service_rate)
    moves = {1 - ended: lam / (lam + mu) * (mu / (lam + mu)) ** ended for ended in range(steps + 1)}
    return _InStages(_exceeding(moves, 1, steps, arb_poly), mu)


def _on_lattice(queue: Queue, steps: int) -> Callable[[], Variable]:
    """Counted once in whole numbers, and then rounded to each working precision."""
    pairs = [(s - a, p * q) for s, p in queue.service.atoms for a, q in queue.arrivals.atoms]
    unit = abs(sp.gcd_list([move for move, _ in pairs])) or sp.S.One
    whole = lcm(*(chance.q for _, chance in pairs))
    counts: Counter[int] = Counter()
    for move, chance in pairs:
        counts[int(move / unit)] += int(chance * whole)
    if steps * max(map(abs, counts)) > _MOST_LEVELS:
        raise NoEstimate
    passing = _exceeding(counts, whole, steps, fmpz_poly)
    return lambda: _OnLattice([arb(count) / whole**steps for count in passing], unit)
