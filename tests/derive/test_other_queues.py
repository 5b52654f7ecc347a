"""Infinitely many servers, one customer's wait and cyclic waiting, against simulation."""

import numpy as np
import pytest
from support.queue_values import formula, question, value
from support.renewal_simulation import draw, numbers_present, window_counts

from symqueue.errors import InputError

MOMENTS = ["mean", "variance", "moment(3)"]
LAW = [*MOMENTS, "pmf(1)", "cdf(3/2)", "tail(1)"]


def sample_statistics(x):
    return {
        "mean": x.mean(),
        "variance": x.var(),
        "moment(3)": (x**3.0).mean(),
        "pmf(1)": (x == 1).mean(),
        "cdf(3/2)": (x <= 1.5).mean(),
        "tail(1)": (x > 1).mean(),
        "transform(1/2)": np.exp(-x / 2).mean(),
    }


def assert_near(sample, queue, name, statistics, **options):
    table = sample_statistics(sample)
    for statistic in statistics:
        want = pytest.approx(table[statistic], rel=0.08 if statistic == "moment(3)" else 0.03)
        assert value(queue, f"{name}.{statistic}", **options) == want, statistic


@pytest.mark.parametrize(
    ("queue", "statistics"),
    [
        ("Exponential(2)/Uniform(0,2)/inf", LAW),
        ("Erlang(3,4)/Deterministic(1)/inf", LAW),
        ("Uniform(0,1)/Exponential(1)/inf", LAW),
        ("Hyperexponential([1/2,1/2],[1,3])/Erlang(2,2)/inf", MOMENTS),
        ("Uniform(1,2)/Uniform(1,2)/inf", ["mean", "variance"]),
    ],
)
def test_the_number_with_infinitely_many_servers(queue, statistics):
    laws = question(queue, "number.mean").queue
    assert_near(numbers_present(laws.arrivals, laws.service), queue, "number", statistics)


def test_arrivals_in_a_window_do_not_depend_on_the_service():
    counts = window_counts(question("Erlang(2,2)/M/1", "wait.mean").queue.arrivals, 2)
    for queue in ("Erlang(2,2)/M/1", "Erlang(2,2)/D/inf"):
        assert_near(counts, queue, "arrivals(2)", LAW)


def test_the_busy_period_with_infinitely_many_servers():
    queue, rng = "Exponential(1)/Uniform(0,2)/inf", np.random.default_rng(2)
    arrivals = np.cumsum(rng.exponential(size=600_000))
    busy_until = np.maximum.accumulate(arrivals + rng.uniform(0, 2, len(arrivals)))
    firsts = np.flatnonzero(arrivals[1:] > busy_until[:-1]) + 1
    periods = busy_until[firsts[1:] - 1] - arrivals[firsts[:-1]]
    assert_near(periods, queue, "busy_period", [*MOMENTS, "transform(1/2)"])
    peakedness = np.exp(-periods).mean()
    assert value(queue, "busy_period.peakedness") == pytest.approx(peakedness, rel=0.01)
    assert value(queue, "busy_period.eta") == pytest.approx(1 + peakedness / (np.e - 2), rel=0.01)


def waits(queue, customer, cycle=None, runs=100_000):
    laws, rng, wait = question(queue, "wait.mean").queue, np.random.default_rng(3), 0
    for _ in range(customer - 1):
        wait = np.maximum(wait + draw(laws.service, runs, rng) - draw(laws.arrivals, runs, rng), 0)
        wait = wait if cycle is None else cycle * np.ceil(wait / cycle)
    return wait


WAIT = [*MOMENTS, "cdf(3/2)", "tail(1)", "transform(1/2)"]


@pytest.mark.parametrize(
    "queue",
    [
        "Exponential(3)/Exponential(2)/1",
        "Discrete([1/3,2/3],[1/2,3])/Discrete([1/4,3/4],[1,5/2])/1",
        "Exponential(1)/Deterministic(1)/1",
    ],
)
def test_one_customers_wait_at_any_load(queue):
    assert_near(waits(queue, 6), queue, "wait", WAIT, customer=6)
    assert formula(queue, "wait.mean", customer=1) == 0


def test_cyclic_waiting():
    queue = "Exponential(1/2)/Exponential(2)/1"
    assert_near(waits(queue, 40, cycle=0.75, runs=200_000), queue, "wait", WAIT, cycle="3/4")


def test_a_short_cycle_and_a_late_customer_reduce_to_the_steady_state():
    at = ["lambda=1", "mu=4"]
    steady = value("M/M/1", "wait.variance", at)
    assert value("M/M/1", "wait.variance", at, cycle="1e-12") == pytest.approx(steady, rel=1e-10)
    assert value("M/M/1", "wait.variance", at, customer=200) == pytest.approx(steady, rel=1e-12)


def test_a_long_cycle_makes_a_light_queue_unstable():
    with pytest.raises(InputError, match="unstable"):
        formula("M/M/1", "wait.mean", ["rho=1/2"], cycle=3)
