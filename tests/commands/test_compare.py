"""`compare`, against textbook orders and a plain enumeration of Lindley's recursion."""

import json
import random
from collections import defaultdict
from fractions import Fraction

import pytest
import sympy as sp
from support.tools import symqueue

from symqueue import InputError, compare

SLOWER_BUT_BETTER = "Discrete([1/3,2/3],[1,3])/Discrete([1/4,3/4],[1,2])/1"
EVEN_ODDS = "Discrete([1/2,1/2],[1,3])/Discrete([1/2,1/2],[1,2])/1"


def markovian(arrival_rate, service_rate):
    return f"Exponential({arrival_rate})/Exponential({service_rate})/1"


def point(verdict):
    return {symbol.name: value for symbol, value in verdict.counterexample.at}


def discrete_queue(gaps, services):
    laws = (
        f"Discrete([{','.join(map(str, law.values()))}],{list(law)})" for law in (gaps, services)
    )
    return "/".join((*laws, "1"))


def enumerated_waits(gaps, services, customers):
    waits = [{0: Fraction(1)}]
    for _ in range(customers - 1):
        following = defaultdict(Fraction)
        for wait, chance in waits[-1].items():
            for gap, gap_chance in gaps.items():
                for service, service_chance in services.items():
                    following[max(wait + service - gap, 0)] += chance * gap_chance * service_chance
        waits.append(following)
    return waits


def tail(law, time):
    return sum(chance for wait, chance in law.items() if wait > time)


@pytest.mark.parametrize(
    ("first", "second", "quantity"),
    [
        ("M/D/1", "M/M/1", "wait.mean"),
        ("M/En/1", "M/M/1", "sojourn.mean"),
        ("E2/D/inf", "M/D/inf", "number.variance"),
        ("M/D/1", "M/G/1", "wait.variance"),
        ("M/M/2", "M/M/1", "wait"),
        ("M/M/1/3", "M/M/1", "number"),
    ],
)
def test_textbook_orders_are_proved_and_their_reverses_refuted(first, second, quantity):
    result = compare(second, first, quantity)
    assert (result.verdict, result.reverse.outcome) == ("refuted", "proved")
    assert result.to_json()["suggestions"] == ["swap the queues"]


def test_each_queue_wins_somewhere():
    result = compare("M/M/c/c", "M/M/2/2", "blocking")
    assert point(result.details)["c"] < 2 < point(result.reverse)["c"]


def test_an_assumption_may_speak_of_the_shared_load():
    assert compare("M/M/1", "M/M/1/1", "number.mean", assume="rho < 1/2").verdict == "refuted"
    with pytest.raises(InputError, match="first queue"):
        compare("M/M/2", "M/M/1", "number.mean", assume="rho < 1/2")


def test_markovian_queues_are_ordered_by_service_rate_and_load():
    first, second = markovian("b", "a"), markovian("d", "c")
    assert compare(first, second, "wait", assume=["a >= c", "b/a <= d/c"]).verdict == "proved"
    result = compare(first, second, "wait")
    assert (result.verdict, result.customer) == ("refuted", 2)
    assert result.to_json()["holds_if"] == "c <= a and b/a <= d/c"


def test_barely_slower_service_loses_far_out_in_the_tail():
    result = compare(markovian("1/100", 1), markovian(1, "1.000001"), "wait")
    time, faster = point(result.details)["t"], sp.Rational("1.000001")
    assert sp.log(sp.Rational(1, 101)) - time > sp.log(1 / (1 + faster)) - faster * time


def test_the_counterexample_of_lakatos_is_proved_for_every_customer():
    result = compare(EVEN_ODDS, SLOWER_BUT_BETTER, "wait")
    assert (result.customer, result.reverse.outcome) == (3, "proved")
    assert float(result.counterexample.left) == 1 - 11 / 16


def test_regular_arrivals_win_up_to_load_one_and_not_far_beyond():
    assert compare("D/M/1", "M/M/1", "wait", assume="rho <= 1").verdict == "proved"
    at = point(compare("D/M/1", "M/M/1", "wait").details)
    assert at["lambda"] > at["mu"]


def test_laws_outside_the_exact_algebra():
    assert compare("M/Uniform(0,1)/1", "M/Uniform(0,2)/1", "wait").verdict == "proved"
    result = compare("M/Uniform(0,1)/1", "M/Deterministic(1/2)/1", "wait", at={"lambda": 1})
    assert (result.customer, result.reverse.outcome) == (2, "refuted")


def test_a_late_customer_is_found():
    sixth, third = Fraction(1, 6), Fraction(1, 3)
    first = {2: 2 * third, 3: third}, {2: third, 3: 2 * third}
    second = {1: 5 * sixth, 3: sixth}, {1: third, 2: 2 * third}
    queues = discrete_queue(*first), discrete_queue(*second)
    result = compare(*queues, "wait")
    time = point(result.details)["t"]
    assert tail(enumerated_waits(*first, 7)[-1], time) > tail(
        enumerated_waits(*second, 7)[-1], time
    )
    assert result.customer == 7
    assert compare(*queues, "wait", customer=6).verdict == "proved"
    assert compare(*queues, "wait", customer=7).verdict == "refuted"


def test_the_order_of_all_waits_covers_a_symbolic_customer():
    result = compare(markovian("lambda", "2mu"), "M/M/1", "wait.mean", customer="n")
    assert result.verdict == "proved"


@pytest.mark.parametrize("seed", range(25))
def test_discrete_verdicts_agree_with_enumeration(seed):
    chance = random.Random(seed)

    def law(*values):
        weight = Fraction(chance.randint(1, 5), 6)
        return dict(zip(values, (weight, 1 - weight), strict=True))

    queues = [(law(1, chance.randint(2, 4)), law(1, chance.randint(2, 3))) for _ in range(2)]
    result = compare(*(discrete_queue(*queue) for queue in queues), "wait")
    pairs = zip(*(enumerated_waits(*queue, 12) for queue in queues), strict=True)
    losers = [
        n for n, (a, b) in enumerate(pairs, 1) if any(tail(a, t) > tail(b, t) for t in {*a, *b})
    ]
    if losers:
        assert result.customer == losers[0]
    else:
        assert result.verdict.established or result.customer > 12


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        (("M/M/1", "M/M/1", "wiat"), {}, "Did you mean wait"),
        (("M/M/1", markovian(2, 1), "wait.mean"), {}, "unstable"),
        (("M/M/1", "M/D/1", "wait"), {"assume": "z > 1"}, "no parameter z"),
        (("M/M/1", "M/D/1", "wait.mean"), {"assume": "rho > 2"}, "contradict"),
        (("M/M/1", "M/D/1", "wait"), {"at": ["mu=-1"]}, "positive"),
    ],
)
def test_bad_input_names_its_cause(arguments, options, cause):
    with pytest.raises(InputError, match=cause):
        compare(*arguments, **options)


def test_the_command_gives_json_and_a_status():
    done = symqueue("compare", "M/M/1", "M/D/1", "wait.mean", "--at", "rho=1/2", "--json")
    record = json.loads(done.stdout)
    assert done.returncode == 1
    assert (float(record["counterexample"]["left"]), float(record["counterexample"]["right"])) == (
        1,
        0.5,
    )
    assert {"verdict", "reading", "assumptions", "method", "holds_if", "suggestions"} <= set(record)
