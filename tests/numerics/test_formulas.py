"""Generated functions against mpmath, on formulas that lose their digits when typed as written."""

import pytest
import sympy as sp
from support.numeric_code import generate, generate_from, misses, mp, random_points

from symqueue.statements.expressions import RootBetween
from symqueue.statements.papers import Formula

WIDE = "0.000000000001 <= x <= 1000000000000"
SERVERS = ["c integer", "1 <= c <= 10000"]

CASES = {
    "exponential remainder": ("(exp(x) - x - 1)/(x*(exp(x) - 1))", [WIDE]),
    "third-order gap": ("1/2 - (1 - exp(-x))/x + 1/(2*(1 + x))", [WIDE]),
    "truncated exponential variance": ("1/x^2 - exp(x)/(exp(x) - 1)^2", [WIDE]),
    "Erlang cdf": ("1 - exp(-x)*(1 + x + x^2/2)", [WIDE]),
    "underflow beside a large factor": ("x^9*exp(-x)", ["600 <= x <= 800"]),
    "Bennett's function": ("(1 + x)*log(1 + x) - x", [WIDE]),
    "log of a transform": ("log((exp(x) - 1)/x)", [WIDE]),
    "second difference of roots": ("sqrt(x + 2) - 2*sqrt(x + 1) + sqrt(x)", [WIDE]),
    "cube roots": ("(x + 1)^(1/3) - x^(1/3)", [WIDE]),
    "busy period transform": (
        "1 - (r + 1 + s - sqrt((r + 1 + s)^2 - 4*r))/(2*r)",
        ["0 < r < 1", "s > 0"],
    ),
    "cosine remainder": ("(cos(x) - 1 + x^2/2)/x^4", ["0 < x < 1000"]),
    "gamma ratio": ("2^(1 - 2*x)*Gamma(2*x + 1)/Gamma(x + 1)^2", [WIDE]),
    "beta function": ("Gamma(a)*Gamma(b)/Gamma(a + b)", ["0.01 < a < 100000", "0.01 < b < 100000"]),
    "Weibull variability": ("Gamma(1 + 2/x)/Gamma(1 + 1/x)^2 - 1", ["x > 0.01"]),
    "chi variance": ("x - 2*(Gamma((x + 1)/2)/Gamma(x/2))^2", [WIDE]),
    "Poisson mass": ("x^k*exp(-x)/Gamma(k + 1)", ["1 <= x <= 100000", "1 <= k <= 100000"]),
    "at least two": ("1 - (1 - p)^n - n*p*(1 - p)^(n - 1)", ["0 < p < 1", "n >= 2"]),
    "large power": ("r/(1 - (n*r/(1 + n*r))^n) - r^2", ["1 <= n <= 1000", "r > 0"]),
    "finite room near load 1": (
        "r/(1 - r) - (K + 1)*r^(K + 1)/(1 - r^(K + 1))",
        ["0.999 <= r <= 1.001", "1 <= K <= 1000"],
    ),
    "nearly equal rates": (
        "(exp(-a*t) - exp(-b*t))/(b - a)",
        ["1 <= a <= 1.000001", "1 <= b <= 1.000001", "t > 0"],
    ),
    "logarithmic mean": ("(a - b)/(log(a) - log(b))", ["a > 0", "b > 0"]),
    "Zipf mean": ("zeta(x - 1)/zeta(x)", ["2.001 <= x <= 50"]),
    "error function": ("(erf(x) - 2*x/sqrt(pi))/x^3", [WIDE]),
    "Bessel density": (
        "exp(-(1 + r)*t)*besseli(1, 2*t*sqrt(r))/(t*sqrt(r))",
        ["0 < r < 1", "0 < t < 100000"],
    ),
    "cases": (
        r"\begin{cases} 1/(K+1) & r=1 \\ (1-r)r^K/(1-r^{K+1}) & \text{otherwise}\end{cases}",
        ["r > 0", "1 <= K <= 1000"],
    ),
    "Poisson tail": (
        r"1 - \sum_{k=0}^c e^{-a} a^k/k!",
        ["0.001 < a < 1000", "c integer", "1 <= c <= 30"],
    ),
    "birthday": (r"1 - \prod_{k=1}^c (1 - k/d)", ["d > c", "c integer", "1 <= c <= 100"]),
    "nested sums": (
        r"\sum_{j=0}^c p^j \sum_{k=0}^j e^{-a} a^k/k!",
        ["0 < p < 1", "a > 0", "c integer", "1 <= c <= 20"],
    ),
    "roots of unity": (
        r"r c/2 - \sum_{k=1}^{c-1} e^{2\pi i k/c}"
        r" (1 - e^{-r (1 - e^{2\pi i k/c})})/(1 - e^{2\pi i k/c})^2",
        ["r > 0", "c integer", "2 <= c <= 40"],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_meets_the_target_in_double_precision(case):
    made = generate(*CASES[case])
    points = random_points(made.plan.formula, made.plan.formula.arguments, 25)
    assert misses(made.function, made.plan.formula.expression, points) == []
    assert made.accuracy.met
    assert made.accuracy.slow_share < 0.01


def erlang_b(load, servers):
    """The classical recursion, whose errors do not grow."""
    blocking = 1.0
    for k in range(1, servers + 1):
        blocking = load * blocking / (k + load * blocking)
    return blocking


def test_erlang_b_and_c_with_ten_thousand_servers():
    terms = r"\sum_{k=0}^{c-1} a^k/k!"
    b = generate(rf"(a^c/c!)/({terms} + a^c/c!)", ["a > 0", *SERVERS]).function
    waiting = r"\frac{a^c}{c!}\frac{c}{c-a}"
    c = generate(rf"{waiting}/({terms} + {waiting})", ["0 < a < c", *SERVERS]).function
    for load in (8000.0, 9900.0, 9999.5):
        blocking = erlang_b(load, 10_000)
        assert b(load, 10_000) == pytest.approx(blocking, rel=1e-12, abs=0)
        delay = 10_000 * blocking / (10_000 - load * (1 - blocking))
        assert c(load, 10_000) == pytest.approx(delay, rel=1e-12, abs=0)
    assert b(1e8, 10_000) == pytest.approx(erlang_b(1e8, 10_000), rel=1e-13)
    assert b(1.0, 10_000) == 0


def test_a_removable_singularity_gives_its_limit():
    blocking = generate("(1 - r)*r^K/(1 - r^(K + 1))", ["r > 0", "1 <= K <= 100"]).function
    assert blocking(K=9, r=1) == pytest.approx(0.1, rel=1e-15)
    assert generate("(exp(x) - 1 - x)/x^2").function(0) == 0.5


@pytest.mark.parametrize(
    ("end", "top"), [("1", 1), (r"\infty", mp.inf)], ids=["finite", "infinite"]
)
def test_an_integral_without_a_closed_form(end, top):
    made = generate(
        rf"\int_0^{{{end}}} (e^{{r e^{{-t}}/(1 + t)}} - 1) dt", ["0.000000001 <= r <= 20"]
    )
    assert made.accuracy.met
    for r in (1e-9, 20):
        with mp.workdps(25):
            true = mp.quad(lambda t, r=r: mp.expm1(r * mp.exp(-t) / (1 + t)), [0, 0.1, 1, top])
        assert abs(made.function(r) / true - 1) < 1e-13


def test_a_zero_that_is_exponentially_near_its_bound():
    x, rho = sp.symbols("x rho", positive=True)
    sigma = RootBetween(sp.Lambda(x, sp.exp((x - 1) / rho) - x), 0, 1)
    made = generate_from(Formula("f", sigma, (rho < 1,)))
    for load in (0.002, 0.5, 0.99):
        true = -load * mp.lambertw(-mp.exp(-1 / mp.mpf(load)) / load)
        assert abs(made.function(load) / true - 1) < 1e-12
    assert made.accuracy.met
