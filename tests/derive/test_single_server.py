"""Single-server queues against Lindley's recursion, Markov chains and one another."""

import random
from functools import cache

import mpmath
import numpy as np
import pytest
from support.chains import erlang, hyperexponential, stationary
from support.queue_values import formula, general_value, question, value
from support.renewal_simulation import draw

from symqueue.checking.numeric import decimal
from symqueue.errors import InputError
from symqueue.output.formula_text import formula_text

REPEATED_ROOT = "Exponential(7/5)/Mixture([1/28,27/28],[Erlang(2,1),Exponential(3)])/1"
RATIONAL = [
    "Erlang(5,3)/Erlang(5,5)/1",
    "Erlang(2,1)/Erlang(9,9)/1",
    "Hyperexponential([1/2,1/2],[1/2,3])/Hyperexponential([1/4,3/4],[1,6])/1",
    "Hyperexponential([1/2,1/2],[1/2,3])/Erlang(3,6)/1",
    "Mixture([1/4,3/4],[Deterministic(0),Erlang(2,1)])/Mixture([1/3,2/3],[Deterministic(0),Erlang(2,3)])/1",
    "Erlang(2,1)/Exponential(1)/1",
    "Uniform(0,2)/Exponential(2)/1",
    "Deterministic(1)/Exponential(2)/1",
    REPEATED_ROOT,
]
POISSON = ["Exponential(1/2)/Deterministic(1)/1", "Exponential(1/2)/Uniform(0,2)/1"]


@cache
def simulated(queue, customers=1_000_000):
    """Waits and sojourns: a wait is the height of the walk above its lowest point so far."""
    laws, rng = question(queue, "wait.mean").queue, np.random.default_rng(5)
    gaps, services = (draw(law, customers, rng) for law in (laws.arrivals, laws.service))
    walk = np.append(0, np.cumsum(services - gaps)[:-1])
    waits = walk - np.minimum.accumulate(walk)
    return {"wait": waits, "sojourn": waits + services}


@pytest.mark.parametrize("queue", RATIONAL + POISSON)
def test_agreement_with_simulation(queue):
    for name, x in simulated(queue).items():
        table = {"mean": x.mean(), "variance": x.var(), "transform(1)": np.exp(-x).mean()}
        if name == "wait" or queue in RATIONAL:
            table |= {"cdf(0)": (x <= 0).mean(), "tail(1/2)": (x > 0.5).mean()}
        for statistic, found in table.items():
            want = pytest.approx(found, rel=0.1 if statistic == "variance" else 0.03, abs=1e-9)
            assert value(queue, f"{name}.{statistic}") == want, (name, statistic)


def number_law(arrivals, service, levels=70):
    """The stationary number in PH/PH/1, whose idle server keeps the next service's first phase."""
    (alpha, t), (beta, s) = arrivals, service
    arrive, finish = np.outer(-t.sum(axis=1), alpha), np.outer(-s.sum(axis=1), beta)
    one_a, one_s, busy = np.eye(len(alpha)), np.eye(len(beta)), np.diag([0] + [1] * (levels - 1))
    up = np.eye(levels, k=1)
    up[-1, -1] = 1
    generator = np.kron(np.eye(levels), np.kron(t, one_s)) + np.kron(up, np.kron(arrive, one_s))
    generator += np.kron(busy, np.kron(one_a, s)) + np.kron(
        np.eye(levels, k=-1), np.kron(one_a, finish)
    )
    return stationary(generator).reshape(levels, -1).sum(axis=1)


CYCLING = np.array([0.5, 0.5, 0]), np.array([[-5.0, 4, 0], [0, -6, 5], [2, 0, -7]])
CYCLING_TEXT = "PhaseType([1/2,1/2,0],[[-5,4,0],[0,-6,5],[2,0,-7]])"
MOMENTS = ["mean", "variance", "moment(3)", "transform(1/2)", "transform(0)"]


@pytest.mark.parametrize(
    ("queue", "arrivals", "service", "statistics"),
    [
        (
            "Erlang(3,2)/Exponential(1)/1",
            erlang(3, 2),
            erlang(1, 1),
            [*MOMENTS, "pmf(2)", "tail(1)"],
        ),
        ("Exponential(1/2)/Erlang(3,3)/1", erlang(1, 0.5), erlang(3, 3), MOMENTS),
        (
            f"Exponential(3/4)/{CYCLING_TEXT}/1",
            erlang(1, 0.75),
            CYCLING,
            ["mean", "transform(1/2)"],
        ),
        (f"Erlang(2,2)/{CYCLING_TEXT}/1", erlang(2, 2), CYCLING, ["mean"]),
        (f"{CYCLING_TEXT}/Erlang(3,9)/1", CYCLING, erlang(3, 9), ["mean"]),
        (
            "Hyperexponential([1/2,1/2],[1,3])/Erlang(4,16)/1",
            hyperexponential([0.5, 0.5], [1, 3]),
            erlang(4, 16),
            ["mean"],
        ),
    ],
)
def test_numbers_match_the_markov_chain(queue, arrivals, service, statistics):
    p = number_law(arrivals, service)
    for name, x in (("number", np.arange(70)), ("queue_length", np.maximum(np.arange(70) - 1, 0))):
        table = {
            "mean": p @ x,
            "variance": p @ x**2 - (p @ x) ** 2,
            "moment(3)": p @ x**3,
            "transform(1/2)": p @ 0.5**x,
            "transform(0)": p @ (x == 0),
            "pmf(2)": p @ (x == 2),
            "tail(1)": p @ (x > 1),
        }
        for statistic in statistics:
            assert value(queue, f"{name}.{statistic}") == pytest.approx(table[statistic], rel=1e-7)


def test_a_repeated_root_gives_a_term_in_t_times_an_exponential():
    tail = formula(REPEATED_ROOT, "wait.tail(t)")
    assert "t/8)*exp(-3*t/2)" in formula_text(tail)
    context = mpmath.mp.clone()
    context.dps = 30

    def transform(s):
        service = 1 / (28 * (1 + s) ** 2) + 81 / (28 * (3 + s))
        return 1 / s - (context.mpf(9) / 20) / (s - 7 * (1 - service) / 5)

    want = context.invertlaplace(transform, 2)
    assert general_value(tail, {"t": 2}) == pytest.approx(float(want), rel=1e-13)


@pytest.mark.parametrize("seed", range(6))
def test_littles_law(seed):
    chance = random.Random(seed)
    laws = ["M", "E2", "E3", "D"]
    queue = chance.choice(
        [f"M/{chance.choice(laws)}/1", f"{chance.choice(laws)}/M/1", "E2/E3/1", "M/M/3", "M/M/2/9"]
    )
    at = {"lambda": f"{chance.randint(1, 9)}/10", "mu": f"{chance.randint(10, 20)}/10"}
    lost = value(queue, "blocking", at) if queue.count("/") == 3 else 0
    admitted = int(at["lambda"][0]) / 10 * (1 - lost)
    for count, time in (("number", "sojourn"), ("queue_length", "wait")):
        want = admitted * value(queue, f"{time}.mean", at)
        assert value(queue, f"{count}.mean", at) == pytest.approx(want, rel=1e-12)


@pytest.mark.parametrize("quantity", ["wait.tail(1)", "sojourn.moment(3)", "number.mean"])
def test_laws_that_are_exponential_or_nearly_so_reduce_to_mm1(quantity):
    want = value("M/M/1", quantity, ["lambda=2", "mu=3"])
    nearly = "Hyperexponential([1/3,2/3],[{0},{0}+1e-18])"
    disguised = "PhaseType([1,0],[[-2*{0},{0}],[0,-{0}]])"
    for queue in ("H1/E1/1", "E1/H1/1"):
        assert value(queue, quantity, ["lambda=2", "mu=3"]) == want
    for arrivals in ("Gamma(1,{0})", "Hyperexponential([1/2,1/2],[{0},{0}])", disguised, nearly):
        for service in (disguised, nearly):
            queue = f"{arrivals.format(2)}/{service.format(3)}/1"
            assert value(queue, quantity) == pytest.approx(want, rel=1e-14), queue


@pytest.mark.parametrize(
    ("queue", "at"),
    [
        ("M/H2/1", {"lambda": "1/2", "p_1": "1/3", "mu_1": 4, "mu_2": 1}),
        (
            "H2/H2/1",
            {"k_1": "1/5", "lambda_1": "1/3", "lambda_2": 7, "p_1": "2/7", "mu_1": 2, "mu_2": 5},
        ),
        ("E2/E2/1", {"lambda": 1, "mu": 2}),
        ("E2/M/1", {"lambda": 1, "mu": 2}),
        ("Hyperexponential([p,q],[1,3])/M/1", {"p": "1/3", "q": "2/3", "mu": 4}),
        ("M/E2/1", {"lambda": 1, "mu": 2}),
        ("E3/E4/1", {"lambda": 1, "mu": 2}),
    ],
)
def test_the_formula_in_symbols_specialises_to_that_for_numbers(queue, at):
    at = at | {"t": "1/2"}
    for quantity in ("wait.variance", "wait.cdf(0)", "sojourn.tail(t)", "wait.transform(t)"):
        found = general_value(formula(queue, quantity), at)
        assert found == pytest.approx(value(queue, quantity, at), rel=1e-13), quantity


def test_busy_period_moments_are_those_of_borels_law():
    n = np.arange(1, 600)
    chances = np.exp(-n / 2 + (n - 1) * np.log(n / 2) - np.cumsum(np.log(n)))
    queue = "Exponential(1/2)/Deterministic(1)/1"
    for order in range(1, 6):
        assert value(queue, f"busy_period.moment({order})") == pytest.approx(chances @ n**order)
    assert value(queue, "busy_period.transform(1/3)") == pytest.approx(chances @ np.exp(-n / 3))


@pytest.mark.parametrize("load", ["0.999999", "1e-3", "1e-10"])
def test_every_digit_of_dm1_at_extreme_loads(load):
    context = mpmath.mp.clone()
    context.dps = 80
    rho = context.mpf(load)
    sigma = -rho * context.lambertw(-context.exp(-1 / rho) / rho).real
    found = context.mpf(decimal(formula("D/M/1", "wait.mean", [f"rho={load}"]), 30))
    assert abs(found * (1 - sigma) / sigma - 1) < 1e-29


def test_textbook_forms():
    assert formula_text(formula("M/G/1", "wait.mean")) == "b_2*lambda/(2*(1 - rho))"
    assert formula_text(formula("D/M/1", "wait.mean")) == "sigma/(mu*(1 - sigma))"


@pytest.mark.parametrize("queue", ["M/M/1", "M/D/1", "E2/M/1", "E2/E2/1", "M/M/3"])
def test_load_one_is_unstable(queue):
    with pytest.raises(InputError, match="unstable"):
        formula(queue, "wait.mean", ["rho=1"])
