"""The search and the verdicts that rest on it. Provers are switched off unless a test says so."""

import pytest
import sympy as sp

from symqueue.checking import provers
from symqueue.checking.checker import judge
from symqueue.checking.search import plausible
from symqueue.checking.search.points import GENERIC, SIMPLE, WIDE, as_sympy
from symqueue.checking.search.preparation import domain_of
from symqueue.checking.search.space import Space
from symqueue.errors import InputError, LimitError
from symqueue.reading.formulas import read_claim
from symqueue.statements.claims import Comparison
from symqueue.statements.verdicts import Outcome, Proof


def claim_of(text):
    claim, *assumptions = text.split(" ; ")
    return read_claim(claim, assumptions)


@pytest.fixture
def no_provers(monkeypatch):
    monkeypatch.setattr(provers, "prove", lambda *_: None)
    monkeypatch.setattr(provers, "suspects", lambda *_: [])


@pytest.fixture
def lying_prover(monkeypatch):
    monkeypatch.setattr(provers, "prove", lambda *_: Proof("wishful thinking"))


@pytest.mark.parametrize(
    "assumed",
    [
        "0 < a < b < c < 1",
        "0.73421 < a < 0.73422",
        "a/(c b) < 1 ; a > 0 ; b > 0 ; c integer ; c >= 2",
        "a + b + c = 1 ; a - b = 1/5 ; c > 0 ; b > 0",
        "a^2 + b^2 = 1 ; a < 0",
        "e^a < 2 ; a > 0.6",
        "a integer ; b integer ; 100 <= a <= b",
    ],
)
def test_samples_lie_in_the_domain_and_repeat(assumed):
    domain = domain_of(claim_of(f"a = a ; {assumed}"))
    for palette in (SIMPLE, GENERIC, WIDE):
        samples = list(Space(domain).samples(palette, 12))
        assert samples and samples == list(Space(domain).samples(palette, 12))
        for point in ({s: as_sympy(x) for s, x in sample.items()} for sample in samples):
            assert all(point[s].is_Integer for s in point if s.is_integer)
            for condition in domain.conditions:
                gap = (condition.lhs - condition.rhs).doit().xreplace(point).evalf(80)
                assert abs(gap) < 1e-50 if condition.rel_op == "==" else condition.func(gap, 0)


@pytest.mark.parametrize(
    ("text", "at"),
    [
        (r"\sum_{n=1}^\infty (1-r) r^n = 1 ; 0 < r < 1", {"r": "1/2"}),
        (r"\frac{r}{e^{r+r-1}} = \frac{r}{e^r+r-1} ; r > 0", {"r": "2"}),
        (r"\sum_{k=0}^n (-1)^k \binom{n}{k} = 0 ; n >= 0", {"n": "0"}),
        (r"\sum_{k=1}^n 1/k < 3.55 ; n >= 1", {"n": "20"}),
        (r"\sum_{k=0}^\infty r^k = \frac{1}{1-r} ; -1 <= r < 1", {"r": "-1"}),
        (r"\min(\frac{r}{1-r}, 1000) = \frac{r}{1-r} ; 0 < r < 1", {"r": "9999/10000"}),
        (r"e^x > 1 + x", {"x": "0"}),
        (r"p^2 + q^2 > 1/2 ; p + q = 1", {"p": "1/2", "q": "1/2"}),
        (r"\sqrt{ab} = \sqrt{a}\sqrt{b}", {"a": "-1", "b": "-1"}),
    ],
)
def test_counterexamples_are_simple(no_provers, text, at):
    found = judge(claim_of(text)).counterexample
    assert {symbol.name: str(value) for symbol, value in found.at} == at


@pytest.mark.parametrize(
    "text",
    [
        r"\frac{1}{2^{99}} = \frac{1}{2^{98}}",
        r"1 + e^{-1000} = 1",
        r"\int_0^\infty e^{-st} dt = 1/s + 10^{-40} ; s > 0",
        r"\int_0^{100} e^{-st} dt = 1/s ; s > 1",
        r"\int_0^\infty \frac{\sin(at)}{t} dt = \pi/2",
        r"1 - 2e^{-10^6 (x-0.737)^2} > 0 ; 0 < x < 1",
        r"e^x >= 2x + 2 - 2\ln 2 + 10^{-20}",
        r"\Gamma(x) > 0.8857 ; x > 0",
        r"x \ln x + y \ln y + 0.7357 > 0 ; x > 0 ; y > 0",
        r"(a-3b)^2 e^a + (c-7)^2 > 0 ; a > 0 ; b > 0",
        r"\sum_{k=1}^n 1/k < 20 ; n >= 1",
        r"\ln x > x^{0.01} ; x > 3",
        r"\ln \ln x < 10 ; x > 3",
        r"\sin n < 0.99999999 ; n integer ; n >= 1",
        r"\sum_{n=1}^\infty \frac{(rn)^{n-1} e^{-rn}}{n!} = 1 ; r > 0",
        r"\int_1^\infty a x^{-a} dx = \frac{a}{a-1} ; a > 0",
        r"\ln(x^2) = 2 \ln x",
        r"\pi \approx 3.1415",
        r"n! \sim \sqrt{\pi n} (n/e)^n, n \to \infty",
    ],
)
def test_near_misses_are_refuted(no_provers, text):
    claim = claim_of(text)
    verdict = judge(claim)
    assert verdict.outcome is Outcome.REFUTED
    strict = getattr(claim, "relation", "") in ("<", ">")
    assert strict or verdict.counterexample.left != verdict.counterexample.right


@pytest.mark.parametrize(
    "text",
    [
        r"\sum_{k=0}^\infty k^2 e^{-a} a^k/k! = a(1+a) ; a > 0",
        r"\int_x^\infty z e^{-zy} dy = e^{-zx} ; x > 0 ; z > 0",
        r"\int_0^\infty (p e^{-t} + (1-p) m^n t^{n-1} e^{-mt}/\Gamma(n)) dt = 1 ; m > 0 ; n > 0",
        r"\lim_{x\to\infty} x^{-a} \ln x = 0 ; a > 0",
        r"\lim_{r\to 1} \frac{r}{1-r} = \infty ; 0 < r < 1",
        r"\frac{d}{dx} \max(x-a, 0)^2 = 2\max(x-a, 0)",
        r"\frac{\Gamma(2-z)}{\Gamma(-z)} = z(z-1)",
        r"\Gamma(x) > 0.8856 ; x > 0",
        r"1 - e^{-x} < x ; x > 0",
        r"1 - e^{-n^2} < 1 ; n integer ; n >= 1",
        r"\lceil x/T \rceil - x/T < 1 ; x > 0 ; T > 0",
        r"x^4 + y^4 <= 1 ; x^2 + y^2 = 1",
    ],
)
def test_true_claims_survive_the_search_and_are_only_supported(no_provers, text):
    verdict = judge(claim_of(text))
    assert verdict.outcome is Outcome.SUPPORTED and "point" in verdict.scope


@pytest.mark.parametrize(
    "text",
    [
        r"e^x > 2x + 2 - 2\ln 2",
        r"\ln 2 + \ln 3 < \ln 6",
        r"\ln x < x",
        "x/(x-x) = 1",
        r"\ln\ln\ln x < 30 ; x > 30",
    ],
)
def test_what_numbers_cannot_settle_is_undecided(no_provers, text):
    verdict = judge(claim_of(text))
    assert verdict.outcome is Outcome.UNDECIDED and verdict.reason


@pytest.mark.parametrize(
    "text", [r"7 + \ln(1 + 10^{-12}) > 7", r"\int_0^1 e^{-x^2} dx \approx 0.7468", "2^{10} = 1024"]
)
def test_rigorous_arithmetic_proves_a_claim_without_symbols(no_provers, text):
    assert judge(claim_of(text)).outcome is Outcome.PROVED


def test_a_small_finite_domain_is_proved_case_by_case(no_provers):
    assert "each of the 96" in judge(claim_of("2^n > n^2 ; n integer ; 5 <= n <= 100")).method
    assert judge(claim_of("2^n > n^2 ; n integer ; n >= 5")).outcome is Outcome.SUPPORTED


def test_a_wrong_proof_does_not_stand(lying_prover):
    assert judge(claim_of("(a+b)^2 = a^2 + b^2")).outcome is Outcome.REFUTED
    assert judge(claim_of(r"\ln(2x) = \ln 2 + \ln x")).outcome is Outcome.SUPPORTED
    unchecked = judge(claim_of(r"\int_0^1 \sin(1/x^2)/x^2 \, dx = 1"))
    assert unchecked.outcome is Outcome.UNDECIDED and "numerically" in unchecked.reason


def test_a_thin_set_without_a_value_is_outside_the_claim_and_is_mentioned():
    verdict = judge(claim_of(r"\frac{a^2-b^2}{a-b} = a+b"))
    assert verdict.outcome is Outcome.PROVED and "undefined" in verdict.scope


def test_a_tie_refutes_a_strict_inequality_once_it_is_proved():
    verdict = judge(claim_of("a e^b + b e^a < a e^a + b e^b ; a > 0 ; b > 0"))
    assert len({value for _, value in verdict.counterexample.at}) == 1


@pytest.mark.parametrize("text", [r"(x-\pi)^2 > 0", r"\sin x > 0 ; 0 < x <= \pi"])
def test_a_tie_at_an_irrational_point_is_found(text):
    ((_, value),) = judge(claim_of(text)).counterexample.at
    assert value == sp.pi


def test_unknown_functions_are_free():
    assert judge(claim_of("f(x)(1+y) = f(x) + y f(x)")).outcome is Outcome.PROVED
    verdict = judge(claim_of("f(2x) = 2 f(x)"))
    assert verdict.outcome is Outcome.UNDECIDED and "--let" in verdict.reason


@pytest.mark.parametrize("assumed", ["x > 1 ; x < 0", "y^2 < -1", "n integer ; 0 < n < 1"])
def test_contradictory_assumptions_are_bad_input(assumed):
    with pytest.raises(InputError, match="assum"):
        judge(claim_of(f"x = 2x ; {assumed}"))


def test_a_tower_is_refused_before_a_prover_sees_it():
    tower = sp.Integer(9)
    for _ in range(3):
        tower = sp.Pow(9, tower, evaluate=False)
    with pytest.raises(LimitError, match="too large"):
        judge(Comparison(tower, "=", sp.S.One))


def test_screening_tries_a_known_counterexample_first():
    claim = claim_of("x < 1000 ; x > 0")
    assert plausible(claim) is True
    assert plausible(claim, first=[{claim.left: sp.Integer(2000)}]) is False
    assert plausible(claim_of("x/(x-x) = 1")) is None
