"""Reading queues, quantities and settings, and refusing what is wrong with them."""

import random
from contextlib import suppress

import pytest
import sympy as sp
from support.queue_values import formula, question

from symqueue.errors import InputError, LimitError, ReadingError
from symqueue.models.laws import Erlang, Exponential, Hyperexponential
from symqueue.reading.queues import read_quantity, read_range, read_settings


def test_letters_and_explicit_laws_mix():
    queue = question(" Erlang(3, 3/2) / H2 / ∞ ", "number.mean").queue
    p, first, second = sp.symbols("p_1 mu_1 mu_2", positive=True)
    assert queue.arrivals == Erlang(3, sp.Rational(3, 2))
    assert queue.service == Hyperexponential([p, 1 - p], [first, second])
    assert queue.servers is sp.oo


def test_a_name_means_one_symbol_everywhere():
    asked = question("Erlang(n, n*λ)/Exponential(rate)/c/c+n", "wait.tail(1/rate)")
    by_name = {symbol.name: symbol for symbol in asked.free_symbols}
    assert len(by_name) == len(asked.free_symbols)
    assert {name for name, symbol in by_name.items() if symbol.is_integer} == {"c", "n"}
    assert by_name.keys() == {"c", "n", "lambda", "rate"}


def test_decimal_points_do_not_split_a_quantity():
    quantity = read_quantity("arrivals(2.5).cdf(1.5)")
    assert (quantity.window, quantity.argument) == (sp.Rational(5, 2), sp.Rational(3, 2))
    assert read_range("rho=.1..0.95") == ("rho", sp.Rational(1, 10), sp.Rational(19, 20))


@pytest.mark.parametrize(
    ("queue", "at", "arrival_rate", "service_rate"),
    [
        ("M/M/1", "rho=0.5", "1/2", 1),
        ("M/M/4", "rho=0.5,mu=3", 6, 3),
        ("M/M/inf", "rho=1e8", 10**8, 1),
        ("M/M/1", "rho=1/2,lambda=3", 3, 6),
        ("M/M/1", "lam=mu/2,mu=4", 2, 4),
        ("M/Uniform(0,4)/1", "ρ=1/2", "1/4", "1/2"),
        ("Deterministic(d)/H1/1", "lambda=2,mu=5", 2, 5),
    ],
)
def test_settings(queue, at, arrival_rate, service_rate):
    found = question(queue, "number.mean", at).queue
    assert (found.arrival_rate, found.service_rate) == (
        sp.Rational(arrival_rate),
        sp.Rational(service_rate),
    )


def test_python_objects_in_place_of_text():
    rate = sp.Symbol("a", positive=True)
    assert formula(
        (Exponential(rate), "M", sp.oo), "number.mean", {rate: 0.5, "mu": 2}
    ) == 1 / sp.S(4)


def test_a_name_that_a_symbol_has_taken_gets_a_prime():
    assert "sigma'" in str(formula("Deterministic(sigma)/M/1", "wait.mean"))


@pytest.mark.parametrize(
    ("queue", "quantity", "at", "says"),
    [
        ("M/M", "wait.mean", (), "ARRIVALS/SERVICE/SERVERS"),
        ("Exponentail(1)/M/1", "wait.mean", (), "Did you mean Exponential"),
        ("Exp(1)/M/1", "wait.mean", (), "Did you mean Exponential"),
        ("Erlang(2)/M/1", "wait.mean", (), r"Erlang\(phases, phase_rate\)"),
        ("Erlang(2,1/M/1", "wait.mean", (), "not closed"),
        ("Discrete(1,2)/M/1", "wait.mean", (), "square brackets"),
        ("Exponential(-1)/M/1", "wait.mean", (), "must be positive"),
        ("Exponential(1/0)/M/1", "wait.mean", (), "finite"),
        ("Discrete([1/2,1/3],[1,2])/M/1", "wait.mean", (), "sum to 1"),
        ("Deterministic(0)/M/1", "wait.mean", (), "mean interarrival"),
        ("M/M/0", "wait.mean", (), "servers must be a whole number"),
        ("M/M/3/2", "wait.mean", (), "room counts those in service"),
        ("M/M/1", "wait.meen", (), r"Did you mean wait\.mean"),
        ("M/M/1", "wait", (), "statistics of wait"),
        ("M/M/1", "wait.tail", (), r"wait\.tail\(t\)"),
        ("M/M/1", "wait.tail(-1)", (), "cannot be negative"),
        ("M/M/1", "number.pmf(1/2)", (), "whole number"),
        ("M/M/1", "number.transform(2)", (), "generating function"),
        ("M/M/1", "wait.mean", "mu=-1", "mu must be positive"),
        ("M/M/1", "wait.mean", "mu", "NAME=VALUE"),
        ("M/M/1", "wait.mean", "mu=1,mu=2", "twice"),
        ("M/M/1", "wait.mean", "mu=lambda,lambda=mu", "circle"),
        ("M/M/1", "wait.mean", "mu=1,lambda=1/2,rho=1/3", "already fix"),
        ("H2/M/1", "wait.mean", "rho=1/2", "give values for"),
        ("H2/M/1", "wait.mean", "k_1=2", "probability"),
        ("En/M/1", "wait.mean", "n=3/2", "positive integer"),
        ("M/M/1", "mu=2", (), "its own --at"),
        ("M/M/inf", "wait.mean", (), "nobody waits"),
        ("M/D/2", "wait.mean", (), "nearest that are covered:\n  M/M/c"),
        ("E2/M/inf", "busy_period.mean", (), "M/G/inf: busy_period"),
    ],
)
def test_mistakes_are_named(queue, quantity, at, says):
    with pytest.raises(InputError, match=says):
        formula(queue, quantity, at)


def test_an_error_points_into_the_whole_queue():
    with pytest.raises(ReadingError) as caught:
        question(r"M/Erlang(2, 1 + \frob)/1", "wait.mean")
    assert caught.value.text[caught.value.position :].startswith(r"\frob")


@pytest.mark.parametrize(
    ("queue", "quantity"),
    [
        ("Exponential(9^9^9^9)/M/1", "wait.mean"),
        ("Exponential(1e999999999)/M/1", "wait.mean"),
        ("Exponential((a+b)^999)/M/1", "wait.mean"),
        ("H99999/M/1", "wait.mean"),
        ("E300/E300/1", "wait.mean"),
        ("M/M/1000000000", "wait.mean"),
        ("M/M/1", "wait.moment(1000000)"),
        ("Mixture([1],[" * 30 + "M" + "])" * 30 + "/M/1", "wait.mean"),
    ],
)
def test_limits(queue, quantity):
    with pytest.raises(LimitError):
        formula(queue, quantity)


def test_damaged_text_is_read_or_refused():
    chance = random.Random(11)
    pieces = [
        *"()[],/.=-^e0 1x",
        "inf",
        "M",
        "G",
        "E2",
        "H2",
        "1e9",
        "\\",
        "é",
        "\0",
        "²",
        "Erlang(",
    ]
    seeds = [
        ("Mixture([p,1-p],[Erlang(2,3),Uniform(0,1/2)])/H2/c/K", "wait.tail(1.5)", "p=1/3"),
        ("PhaseType([1,0],[[-2,1],[0,-3]])/En/inf", "arrivals(t).moment(2)", "n=2,rho=0.5"),
        ("M/D/1", "number.pmf(3)", "lambda=2*mu"),
    ]
    read = 0
    for _ in range(600):
        texts = list(chance.choice(seeds))
        for _ in range(chance.randint(1, 2)):
            which = chance.randrange(3)
            start = chance.randrange(len(texts[which]) + 1)
            end = start + chance.randint(0, 2)
            texts[which] = texts[which][:start] + chance.choice(pieces) + texts[which][end:]
        with suppress(InputError):
            read += isinstance(question(*texts).conditions, tuple)
    assert read > 10


def test_settings_are_exact():
    assert read_settings({"mu": 0.1}) == read_settings(["mu=1e-1"]) == {"mu": sp.Rational(1, 10)}
