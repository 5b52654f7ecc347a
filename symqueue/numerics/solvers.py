"""The measured accuracy of the H_K/H_L/1 solver, on queues that are hard for it."""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from flint import arb, ctx

from symqueue.numerics.measurement import power_of_ten_above
from symqueue.numerics.reference import root_between, to_float
from symqueue.numerics.trials import TARGET, allowed_error

# Weights and rates of the arrivals, then of the service.
Queue = tuple[list[float], list[float], list[float], list[float]]

LOADS = (1e-10, 0.01, 0.5, 0.99, 0.999999)
_ORDERS = ((1, 1), (2, 2), (3, 5), (6, 4))
_BITS = 400


@dataclass(frozen=True)
class SolverAccuracy:
    """As for a formula: errors of the mean, the variance, the atom, the weights and the decays."""

    queues: int
    worst: float
    worst_sensitive: float
    misses: int


def hard_queues() -> Iterator[Queue]:
    """Rates of one size, rates spread over twelve decades, and rates equal to twelve digits."""
    draw = random.Random(1).random
    kinds: tuple[Callable[[], float], ...] = (
        lambda: 1 + 9 * draw(),
        lambda: math.ldexp(1 + draw(), int(41 * draw()) - 20),
        lambda: 1 + 1e-12 * draw(),
    )
    for rate in kinds:
        for orders in _ORDERS:
            for load in LOADS:
                a, b = ([0.01 + draw() for _ in range(order)] for order in orders)
                a, b = ([w / math.fsum(weights) for w in weights] for weights in (a, b))
                lam, mu = (sorted(rate() for _ in range(order)) for order in orders)
                scale = load * _mean(a, lam) / _mean(b, mu)
                yield a, [x * scale for x in lam], b, mu


def _mean(weights: Sequence[float], rates: Sequence[float]) -> float:
    return math.fsum(w / rate for w, rate in zip(weights, rates, strict=True))


def measure_wait(solve: Callable[..., Any]) -> SolverAccuracy:
    worst = sensitive = 0.0
    misses = 0
    queues = list(hard_queues())
    for queue in queues:
        wait = solve(*queue)
        got = [wait.mean, wait.variance, wait.atom, *wait.weights, *wait.decays]
        with ctx.workprec(_BITS):
            true = _true_values(queue, arb(1))
            errors = [to_float(abs(x / y - 1)) for x, y in zip(got, true, strict=True)]
            if all(error <= TARGET for error in errors):
                worst = max(worst, *errors)
                continue
            # Speeding up all arrivals alike gives a lower bound on the condition number.
            moved = _true_values(queue, 1 + arb(2) ** -100)
            conditions = [
                to_float(abs(x / y - 1) * 2**100) for x, y in zip(moved, true, strict=True)
            ]
        misses += not all(e <= allowed_error(c) for e, c in zip(errors, conditions, strict=True))
        sensitive = max(sensitive, *errors)
    return SolverAccuracy(
        len(queues), power_of_ten_above(worst), power_of_ten_above(sensitive), misses
    )


def _true_values(queue: Queue, speed: arb) -> list[arb]:
    """From the zeros of A*(z) B*(-z) - 1, and the product form of the wait's transform."""
    a, lam, b, mu = ([arb(x) for x in part] for part in queue)

    def transform(weights: list[arb], rates: list[arb], s: arb) -> arb:
        return sum(w * r / (r + s) for w, r in zip(weights, rates, strict=True)) / sum(weights)

    def characteristic(z: arb) -> arb:
        poles = math.prod(rate - z for rate in mu)
        return (transform(a, lam, z / speed) * transform(b, mu, -z) - 1) * poles / z

    zeros = [root_between(characteristic, *ends) for ends in zip([arb(0), *mu], mu, strict=False)]
    pairs = list(zip(zeros, mu, strict=True))
    atom = math.prod(z / rate for z, rate in pairs)
    weights = [
        atom
        * math.prod(rate - z for rate in mu)
        / z
        / math.prod(y - z for y in zeros if y is not z)
        for z in zeros
    ]
    moments = [sum(z**-k - rate**-k for z, rate in pairs) for k in (1, 2)]
    return [*moments, atom, *weights, *zeros]
