"""The nth customer's wait, against Spitzer's identity, enumeration and simulation."""

from itertools import islice, product

import numpy as np
import pytest
import sympy as sp

from symqueue.errors import InputError, LimitError
from symqueue.models.law_algebra import discrete, erlang, point_mass
from symqueue.models.laws import Deterministic, Erlang, Mixture, PhaseType, Uniform
from symqueue.models.lindley import (
    MarkovianWait,
    customer_wait,
    exact_law,
    increment,
    ordering_matrix,
    phase_weights,
    wait_laws,
)

R = sp.Rational
LATTICE_STEP = increment(discrete([R(1, 4), R(3, 4)], [1, 2]), discrete([R(1, 3), R(2, 3)], [1, 3]))


def written_out(expression):
    if isinstance(expression, sp.Sum):
        *inner, (index, first, last) = expression.limits
        body = sp.Sum(expression.function, *inner) if inner else expression.function
        return sum(written_out(body.subs(index, i)) for i in range(first, last + 1))
    return expression.func(*map(written_out, expression.args)) if expression.args else expression


def spitzer_mean(step, customer):
    """E W_n is the sum over k < n of E max(S_k, 0) / k, for the free walk S."""
    walk, total = point_mass(0), 0
    for k in range(1, customer):
        walk = walk.convolve(step)
        total += walk.positive_part().mean / k
    return total


@pytest.mark.parametrize("arrival_rate", [R(1, 3), 1, 4])
def test_the_markovian_mean_obeys_spitzer(arrival_rate):
    step = increment(erlang(1, 1), erlang(1, arrival_rate))
    assert MarkovianWait(arrival_rate, 1, 12).mean == spitzer_mean(step, 12)


def test_the_lattice_mean_obeys_spitzer():
    assert customer_wait(LATTICE_STEP, 30).mean == spitzer_mean(LATTICE_STEP, 30)


@pytest.mark.parametrize("customer", [1, 2, 5, 10])
def test_the_finite_sums_agree_with_the_recursion(customer):
    n = sp.Symbol("n", integer=True, positive=True)
    lam, mu = sp.symbols("lambda mu", positive=True)
    general = MarkovianWait(lam, mu, n)
    law = customer_wait(increment(erlang(1, 3), erlang(1, 2)), customer)
    pairs = [
        (general.survival(2), law.survival(2)),
        (general.cdf(0), law.atom(0)),
        (general.moment(3), law.moment(3)),
        (general.transform(1), law.transform(sp.S.One)),
    ]
    for closed, stepped in pairs:
        assert sp.expand(written_out(closed.subs({n: customer, lam: 2, mu: 3})) - stepped) == 0


def test_ordering_matrices_give_the_weights():
    p = sp.Symbol("p")
    weights = sp.Matrix([1])
    for n in range(1, 6):
        weights = ordering_matrix(n, p) * weights
    assert list(weights.expand()) == phase_weights(6, p)
    assert list(weights.subs(p, R(2, 7))) == phase_weights(6, R(2, 7))


def test_customer_200_matches_reference_values():
    markovian = MarkovianWait(R(9, 10), 1, 200).survival(10)
    assert str(sp.N(markovian, 25)) == "0.2891831591046212737434042"
    assert str(sp.N(customer_wait(LATTICE_STEP, 200).mean, 25)) == "0.5272022514033468230292699"


def test_steps_off_a_lattice_match_enumeration():
    w = sp.Symbol("w", positive=True)
    steps = {sp.sqrt(2): w, -sp.S.One: 1 - w}
    expected = 0
    for path in product(steps, repeat=4):
        wait = 0
        for step in path:
            wait = max(wait + step, 0)
        expected += wait * sp.prod(steps[step] for step in path)
    assert sp.expand(customer_wait(discrete(steps.values(), steps), 5).mean - expected) == 0


def test_a_symbolic_unit_scales_the_wait():
    d = sp.Symbol("d", positive=True)
    assert (
        customer_wait(LATTICE_STEP.scaled(d), 40).mean == d * customer_wait(LATTICE_STEP, 40).mean
    )


def test_deterministic_service_matches_simulation():
    law = next(islice(wait_laws(increment(point_mass(1), erlang(1, 1))), 4, None))
    waits = np.zeros(100_000)
    for gaps in np.random.default_rng(2).exponential(1, (4, waits.size)):
        waits = np.maximum(waits + 1 - gaps, 0)
    for t in (0, 1, 2):
        assert float(law.survival(t)) == pytest.approx(np.mean(waits > t), abs=0.006)


@pytest.mark.parametrize(
    ("customer", "error"), [(0, InputError), (R(3, 2), InputError), (10**6, LimitError)]
)
def test_a_bad_customer_is_refused(customer, error):
    with pytest.raises(error, match="customer"):
        MarkovianWait(1, 2, customer)


@pytest.mark.parametrize(
    "law",
    [
        Mixture([R(1, 3), R(2, 3)], [Deterministic(2), Erlang(3, 5)]),
        PhaseType([R(1, 2), R(1, 2), 0], [[-2, 1, 0], [0, -2, 1], [0, 0, -3]]),
    ],
)
def test_an_exact_law_keeps_the_moments(law):
    assert [exact_law(law).moment(k) for k in range(4)] == [1, *map(law.moment, (1, 2, 3))]


def test_a_uniform_law_is_not_exact():
    assert exact_law(Uniform(0, 1)) is None


def test_a_fine_lattice_serves_early_customers_and_refuses_late_ones():
    step = discrete([R(1, 3), R(1, 3), R(1, 3)], [R(123457, 10**6), R(-1, 7), R(-31, 100)])
    assert customer_wait(step, 9).mean == spitzer_mean(step, 9)
    with pytest.raises(LimitError, match="too many terms"):
        customer_wait(step, 1000)
