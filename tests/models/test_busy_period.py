"""The M/G/inf busy period, against Markov chains and simulation."""

import itertools
import math

import numpy as np
import pytest
import sympy as sp

from symqueue.checking.numeric import evaluate
from symqueue.errors import InputError, LimitError
from symqueue.models import laws
from symqueue.models.busy_period import BusyPeriod, LogisticService, excess

R = sp.Rational
RATE = R(3, 2)


def value(expression):
    return float(evaluate(expression, digits=15))


def absorbing_chain(rate, start, generator, most=16):
    """The customers in each phase, until none is left: the start vector and the generator."""
    phases = len(start)
    states = [s for s in itertools.product(range(most), repeat=phases) if 0 < sum(s) < most]
    index = {state: i for i, state in enumerate(states)}
    unit, moves = np.eye(phases, dtype=int), np.zeros((len(states), len(states)))
    for state, i in index.items():
        for a in range(phases):
            jumps = [(unit[a], rate * start[a] * (sum(state) < most - 1))]
            jumps += [(-unit[a], -state[a] * sum(generator[a]))]
            jumps += [(unit[b] - unit[a], state[a] * generator[a][b]) for b in range(phases)]
            for step, intensity in jumps:
                if step.any():
                    moves[i, i] -= intensity
                    if (target := tuple(state + step)) in index:
                        moves[i, index[target]] += intensity
    first = np.zeros(len(states))
    first[[index[tuple(row)] for row in unit]] = start
    return first, moves


PHASE_TYPES = [
    (laws.Exponential(2), [1], [[-2]]),
    (laws.Erlang(2, 3), [1, 0], [[-3, 3], [0, -3]]),
    (laws.Hyperexponential([R(2, 3), R(1, 3)], [4, 1]), [2 / 3, 1 / 3], [[-4, 0], [0, -1]]),
    (laws.PhaseType([1, 0], [[-3, 1], [2, -4]]), [1, 0], [[-3, 1], [2, -4]]),
]


@pytest.mark.parametrize(("law", "start", "generator"), PHASE_TYPES)
def test_transform_and_moments_match_a_markov_chain(law, start, generator):
    period = BusyPeriod(RATE, law)
    first, moves = absorbing_chain(float(RATE), start, generator)
    inverse, ones = np.linalg.inv(-moves), np.ones(len(first))
    for order in range(5):
        wanted = math.factorial(order) * first @ np.linalg.matrix_power(inverse, order) @ ones
        assert value(period.moment(order)) == pytest.approx(wanted, rel=1e-9)
    for s, found in ((R(3, 4), period.transform(R(3, 4))), (1 / law.mean, period.peakedness)):
        wanted = first @ np.linalg.solve(float(s) * np.eye(len(first)) - moves, -moves @ ones)
        assert value(found) == pytest.approx(wanted, rel=1e-9)


def simulated(draw, count=200_000):
    random = np.random.default_rng(7)
    arrivals = np.cumsum(random.exponential(1 / float(RATE), count))
    last_leaves = np.maximum.accumulate(arrivals + draw(random, count))
    starts = np.flatnonzero(arrivals[1:] >= last_leaves[:-1]) + 1
    return last_leaves[starts[1:] - 1] - arrivals[starts[:-1]]


def logistic_draw(decay):
    def draw(random, count):
        share = random.uniform(size=count) * float(RATE) / decay
        return np.log(np.maximum((math.e - 1) * (1 / share - 1), 1)) / decay

    return draw


SIMULATED = [
    (laws.Deterministic(R(2, 3)), lambda r, n: np.full(n, 2 / 3)),
    (laws.Uniform(R(1, 4), 1), lambda r, n: r.uniform(0.25, 1, n)),
    (laws.Power(R(1, 2)), lambda r, n: r.uniform(size=n) ** 2),
    (laws.Gamma(R(1, 2), 1), lambda r, n: r.gamma(0.5, 1, n)),
    (laws.Discrete([R(1, 2), R(1, 2)], [R(1, 5), 1]), lambda r, n: r.choice([0.2, 1], n)),
    (laws.FromCdf(lambda t: t**2, 1), lambda r, n: np.sqrt(r.uniform(size=n))),
    (LogisticService.with_atom(RATE, 1), logistic_draw(1.5)),
    (LogisticService.without_atom(RATE, 1), logistic_draw(1.5 / (1 - math.exp(-1)))),
]


@pytest.mark.parametrize(("law", "draw"), SIMULATED)
def test_transform_and_moments_match_simulation(law, draw):
    period, lengths = BusyPeriod(RATE, law), simulated(draw)
    pairs = [(period.moment(k), lengths**k) for k in (1, 2, 3)]
    pairs += [(period.peakedness, np.exp(-lengths / value(law.mean)))]
    for formula, sample in pairs:
        assert abs(value(formula) - sample.mean()) < 4 * sample.std() / math.sqrt(len(sample))


@pytest.mark.parametrize("law", [case[0] for case in SIMULATED + PHASE_TYPES])
def test_the_excess_is_the_integral_of_the_survival_function(law):
    x = sp.Symbol("x", positive=True)
    for t in (R(1, 10), R(1, 2), 2):
        integral = value(sp.Integral(law.survival(x), (x, t, sp.oo)))
        assert value(excess(law, t)) == pytest.approx(integral, rel=1e-12, abs=1e-14)


def test_a_logistic_law_has_the_moments_and_density_of_its_survival_function():
    law, x = LogisticService(2, R(1, 2), 3), sp.Symbol("x", positive=True)
    ((_, atom),) = law.atoms
    assert value(sp.Integral(law.density(x), (x, 0, sp.oo)) + atom) == pytest.approx(1)
    for k in (1, 2, 3):
        wanted = value(sp.Integral(x**k * law.density(x), (x, 0, sp.oo)))
        assert value(law.moment(k)) == pytest.approx(wanted)


def test_bad_parameters_are_refused():
    with pytest.raises(InputError, match="arrival rate"):
        BusyPeriod(0, laws.Exponential(1))
    with pytest.raises(InputError, match="mean service"):
        BusyPeriod(1, laws.Deterministic(0))
    with pytest.raises(InputError, match="negative atom"):
        LogisticService(1, 1, 5)
    with pytest.raises(LimitError, match="order"):
        BusyPeriod(1, laws.Exponential(1)).moment(500)
