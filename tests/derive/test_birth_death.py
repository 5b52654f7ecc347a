"""M/M/c/K against its generator, solved as a dense linear system."""

from fractions import Fraction
from functools import cache
from math import factorial

import numpy as np
import pytest
from scipy.linalg import expm
from support.chains import stationary
from support.queue_values import formula, general_value, value

from symqueue.checking.numeric import decimal
from symqueue.output.formula_text import formula_text

COUNTS = ["mean", "variance", "moment(2)", "moment(3)", "pmf(k)", "cdf(k)", "transform(z)"]
TIMES = ["mean", "variance", "moment(3)", "cdf(0)", "tail(t)", "transform(s)"]
QUANTITIES = [
    "blocking",
    *(f"{name}.{statistic}" for name in ("number", "queue_length") for statistic in COUNTS),
    *(f"{name}.{statistic}" for name in ("wait", "sojourn") for statistic in TIMES),
]
ARGUMENTS = {"z": "3/5", "t": "7/10", "s": "3/2"}


@cache
def chain(lam, mu, c, room):
    rates = np.diag([lam] * room, 1) + np.diag([mu * min(n, c) for n in range(1, room + 1)], -1)
    return stationary(rates - np.diag(rates.sum(axis=1)))


def expected(quantity, point):
    lam, mu = (float(Fraction(point[name])) for name in ("lambda", "mu"))
    c, room, k = point["c"], point.get("K", 90), point["k"]
    z, t, s = (float(Fraction(ARGUMENTS[name])) for name in "zts")
    p = chain(lam, mu, c, room)
    name, _, statistic = quantity.partition(".")
    if name == "blocking":
        return p[-1]
    if name in ("number", "queue_length"):
        x = np.maximum(np.arange(room + 1) - c * (name == "queue_length"), 0)
        moments = [p @ x**order for order in range(4)]
        table = {"pmf(k)": p @ (x == k), "cdf(k)": p @ (x <= k), "transform(z)": p @ z**x}
    else:
        # The customer's own chain: state 0 is service, and state j is the j-th place in line.
        leaving = np.array([mu] + [c * mu] * (room - c))
        own = np.diag(leaving[1:], -1) - np.diag(leaving)
        start = np.append(p[:c].sum(), p[c:-1]) / p[:-1].sum()
        if name == "wait":
            own, start = own[1:, 1:], start[1:]
        inverse = np.linalg.inv(-own)
        moments = [
            factorial(n) * (start @ np.linalg.matrix_power(inverse, n)).sum() for n in range(4)
        ]
        table = {
            "cdf(0)": 1 - start.sum(),
            "tail(t)": (start @ expm(own * t)).sum() if len(own) else 0,
            "transform(s)": 1 - s * (start @ np.linalg.inv(s * np.eye(len(own)) - own)).sum(),
        }
    table |= {"mean": moments[1], "variance": moments[2] - moments[1] ** 2}
    return (table | {"moment(2)": moments[2], "moment(3)": moments[3]})[statistic]


def point(lam, mu, c, room=None, k=2):
    return {"lambda": lam, "mu": mu, "c": c, "k": k, **ARGUMENTS} | ({"K": room} if room else {})


FINITE = [
    point("3", "2", 2, 5, k=0),
    point("6", "2", 3, 14, k=5),  # load exactly 1
    point("5", "1", 1, 11, k=12),
    point("2", "2", 1, 9),
    point("7", "2", 8, 8, k=8),
    point("1/2", "1", 1, 1, k=1),
    point("9", "1", 8, 17, k=3),
]
UNLIMITED = [
    point("1/2", "1", 1, k=0),
    point("3/2", "3/2", 2, k=1),  # the wait decays at the service rate
    point("5", "1", 9, k=4),
    point("2", "1", 3, k=6),
]
FAMILIES = {
    "M/M/c/K": FINITE,
    "M/M/1/K": [at for at in FINITE if at["c"] == 1],
    "M/M/3/K": [FINITE[1], point("5", "2", 3, 4), point("5", "2", 3, 3)],
    "M/M/c/c": [at for at in FINITE if at["c"] == at["K"]],
    "M/M/c": UNLIMITED,
    "M/M/2": [UNLIMITED[1], point("1", "3/2", 2, k=0)],
    "M/M/1": UNLIMITED[:1],
}


@pytest.mark.parametrize("queue", FAMILIES)
def test_formulas_in_symbols_hold_at_every_kind_of_point(queue):
    for quantity in QUANTITIES:
        general = formula(queue, quantity)
        for at in FAMILIES[queue]:
            want = pytest.approx(expected(quantity, at), rel=1e-8, abs=1e-11)
            assert general_value(general, at) == want, (quantity, at)


@pytest.mark.parametrize("at", [*FINITE, *UNLIMITED], ids=lambda at: f"{at['c']}/{at.get('K')}")
def test_formulas_for_numbers(at):
    for quantity in QUANTITIES:
        found = value("M/M/c/K" if "K" in at else "M/M/c", quantity, at)
        assert found == pytest.approx(expected(quantity, at), rel=1e-8, abs=1e-11), quantity


@pytest.mark.parametrize(
    ("queue", "quantity", "printed"),
    [
        ("M/M/1", "wait.mean", "rho/(mu*(1 - rho))"),
        ("M/M/1", "sojourn.tail(t)", "exp(-mu*(1 - rho)*t)"),
        ("M/M/c", "wait.mean", "C/(c*mu*(1 - rho))"),
        ("M/M/c/c", "number.mean", "a*(1 - B)"),
    ],
)
def test_textbook_forms(queue, quantity, printed):
    assert formula_text(formula(queue, quantity)) == printed


def test_every_digit_of_erlangs_loss_formula_with_many_servers():
    offered, loss = Fraction(499_999, 1000), Fraction(1)
    for servers in range(1, 501):
        loss = offered * loss / (servers + offered * loss)
    found = decimal(formula("M/M/500/500", "blocking", {"lambda": "499.999", "mu": 1}), 40)
    assert abs(Fraction(found) / loss - 1) < Fraction(1, 10**39)
