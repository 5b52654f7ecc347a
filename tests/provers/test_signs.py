import random

import pytest
import sympy as sp
from support import random_formulas

from symqueue.checking.numeric import compiled
from symqueue.checking.provers import feasible_point, is_empty, prove, suspects
from symqueue.checking.provers.forms.sign import Sign
from symqueue.checking.provers.inequalities import goals
from symqueue.checking.provers.signs import implied
from symqueue.checking.search.preparation import domain_of
from symqueue.reading.formulas import read_assumptions, read_claim
from symqueue.statements.domain import Domain

PROVED = {
    "signs of factors": "lambda/(mu - lambda) > 0; 0 < lambda < mu",
    "real algebra": "x^2 + y^2 + z^2 >= x*y + y*z + z*x",
    "series bounds": "1 - exp(-x) <= x",
    "monotonicity": "log(1 + x) > 2*x/(2 + x); x > 0",
    "interval arithmetic": "cos(2*t) < 0; 4 < t < 5",
    "monotonicity and interval arithmetic": "exp(x) - log(x) > 2.33; x > 0",
    "induction": "n! >= 2^(n - 1); n integer; n >= 1",
    "comparison term by term": "integral(exp(-x^3)*x^n, x=0..1) < 1; n >= 0",
}
# These reach the provers here without the search that would refute them first.
FALSE = [
    "exp(x) > 1 + x",
    "x*(1 - x) < 1/4",
    "x^n > 0; x >= 0; n integer; n >= 0",
    "y > 0; 0 <= x <= 1; y >= 1 - x",
    "y >= 0; 0 <= x <= 1; (1 - x)*y >= 0",
    "exp(x) <= 1 + x + x^2; x <= 1.8",
    "exp(x) - log(x) > 2.3304; x > 0",
    "log(1 - x) >= -x - x^2; 0 <= x <= 0.69",
    "(1 + 1/n)^n < 2.718; n integer; n >= 1",
    "2^n >= n^2; n integer; n >= 1",
    "tan(x) > 0; 1 < x < 2",
    "log(x)/(x - 2) > -100; 1 < x < 3",
    "p*exp(-x) + 1 - p > exp(-x); 0 <= p <= 1; x > 0",
    "integral(exp(-x^3), x=0..a) >= 0",
    "sum(k/(k^3 + 1), k=0..n) > 0; n >= 0",
    "pi ~= 3.1415",
]


def read(line):
    text, *assume = line.split("; ")
    claim = read_claim(text, assume)
    return claim, domain_of(claim)


def test_sign_arithmetic_covers_that_of_numbers():
    numbers = {
        sign: [n for n in range(-2, 3) if Sign.of(n) in sign] for sign in map(Sign, range(1, 8))
    }
    for first, xs in numbers.items():
        for second, ys in numbers.items():
            assert set(first * second) == {Sign.of(x * y) for x in xs for y in ys}
            assert set(first + second) == {Sign.of(x + y) for x in xs for y in ys}


@pytest.mark.parametrize(("method", "line"), PROVED.items())
def test_each_method_proves_its_kind_of_inequality(method, line):
    proof = prove(*read(line))
    assert proof.method == method
    assert proof.steps


@pytest.mark.parametrize("line", FALSE)
def test_a_false_inequality_has_no_proof_even_without_samples(line, monkeypatch):
    monkeypatch.setattr(goals, "SAMPLES", 0)
    assert prove(*read(line)) is None


def test_integers_are_stronger_than_reals():
    n, x = sp.Symbol("n", integer=True), sp.Symbol("x", real=True)
    assert implied(n**2 >= n, Domain())
    assert not implied(x**2 >= x, Domain())


def test_a_condition_on_a_sum_does_not_recurse():
    claim, domain = read("x > 0; sum(x^k/k^3, k=1..oo) > 1; x > 1/2")
    assert implied(sp.Gt(claim.left, 0), domain)


def test_an_implied_sign_holds_at_every_point_tried():
    shown = 0
    for seed in range(100):
        chance = random.Random(seed)
        expression, domain = random_formulas.expression(chance, 2), random_formulas.domain(chance)
        condition = chance.choice((sp.Gt, sp.Ge, sp.Ne))(expression, 0, evaluate=False)
        if implied(condition, domain):
            shown += 1
            for point in random_formulas.points(chance, domain, 8):
                if compiled(expression).at(point, 15).real:
                    assert compiled(condition).holds(point) is not False, (seed, point)
    assert shown > 20


@pytest.mark.parametrize(
    ("texts", "empty"),
    [
        (["x > 1", "x < 0"], True),
        (["n integer", "0 < n < 1"], True),
        (["exp(x) < x"], True),
        (["x^2 + y^2 < 1", "x + y > 1.41"], False),
        (["p + q = 1", "p > 2"], False),
    ],
)
def test_a_domain_is_empty_or_has_a_point(texts, empty):
    domain = Domain().where(*read_assumptions(texts))
    assert is_empty(domain) == empty
    if not empty:
        point = feasible_point(domain)
        assert all(compiled(condition).holds(point) for condition in domain.conditions)


def test_a_suspect_lies_in_a_narrow_failure():
    claim, domain = read("(x - 0.7312)^2 > 10^(-14); 0 < x < 1")
    ((value,),) = (point.values() for point in suspects(claim, domain))
    assert abs(value - sp.Rational("0.7312")) <= sp.Rational("1e-7")
