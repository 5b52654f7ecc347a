import pytest

from symqueue.checking.checker import judge
from symqueue.checking.repairs import holds_if, suggestions
from symqueue.output.repair_text import region_text, suggestion_text
from symqueue.reading.formulas import read_claim

# Far more than is needed, so that a slow machine gives the same answers.
SECONDS = 30


def refuted(line):
    text, *assume = line.split("; ")
    claim = read_claim(text, assume)
    return claim, judge(claim).counterexample


@pytest.mark.parametrize(
    ("line", "repaired"),
    [
        ("1/(1 - x) - 1 = x/(1 + x); 0 < x < 1", "1/(1 - x) - 1 = x/(1 - x)"),
        ("sum(x^k, k=1..oo) = 1/(1 - x); 0 < x < 1", "sum(x^k, k=0..oo) = 1/(1 - x)"),
        ("sum(k*x^k, k=0..oo) = x/(1 - x); 0 < x < 1", "sum(k*x^k, k=0..oo) = x/(1 - x)^2"),
        ("Gamma(n + 1) = (n - 1)!; n integer; n >= 1", "Gamma(n + 1) = n!"),
        ("1/(1 + b/a) = b/(a + b); a > 0; b > 0", "1/(1 + b/a) = a/(a + b)"),
        ("exp(x) <= 1 + x", "exp(x) >= 1 + x"),
        ("x*(1 - x) <= 0.249999", "x*(1 - x) <= 1/4"),
        ("pi ~= 3.1415", "pi ~= 3.1416"),
        ("2*n + 1 ~ n as n -> oo", "2*n + 1 ~ 2*n as n -> oo"),
    ],
)
def test_a_slip_is_undone(line, repaired):
    found = suggestions(*refuted(line), seconds=SECONDS)
    assert repaired in map(suggestion_text, found)
    assert all(suggestion.verdict.outcome.established for suggestion in found)


def test_an_inequality_is_not_mended_by_blunting_it():
    assert suggestions(*refuted("2^n >= n^2; n integer; n >= 1"), seconds=SECONDS) == ()


@pytest.mark.parametrize(
    ("line", "region"),
    [
        ("sqrt(x^2) = x", "x >= 0"),
        ("abs(a - b) = b - a; c > 0", "a <= b"),
        ("sum((a/b)^k, k=0..oo) = b/(b - a); a > 0; b > 0", "a < b"),
        ("floor(x/2) + ceiling(x/2) = x", "x integer"),
        ("sum(1/k, k=1..n) < 3; n >= 1", "n <= 10"),
        ("min(x/(1 - x), 9) = x/(1 - x); 0 < x < 1", "x <= 9/10"),
        ("x*(1 - x) <= 2/9", "x >= 2/3 or x <= 1/3"),
    ],
)
def test_the_region_is_found(line, region):
    assert region_text(holds_if(*refuted(line), seconds=SECONDS)) == region


@pytest.mark.parametrize(
    "line", ["x = y", "x^2 = x", "(a + b)^2 = a^2 + b^2", "2^n = 2*n; n integer"]
)
def test_special_values_are_not_a_region(line):
    assert holds_if(*refuted(line), seconds=SECONDS) is None
