"""Each spelling reads as the expression that a person means, built here with SymPy alone."""

import pytest
import sympy as sp
from sympy import Rational, exp, factorial, log, oo, sqrt
from sympy.core.function import AppliedUndef

from symqueue.reading.formulas import read_expression, read_formula
from symqueue.statements.expressions import unfold

a, b, c, d, n, p, s, t, x, y, z = sp.symbols("a b c d n p s t x y z", real=True)
lam, mu, rho = sp.symbols("lambda mu rho", real=True)
k, N = sp.symbols("k N", integer=True)
HALF = Rational(1, 2)


def named(name):
    return sp.Symbol(name, real=True)


def evaluated(tree):
    return tree.func(*map(evaluated, tree.args)) if tree.args else tree


SPELLINGS = {
    r"\frac12 + \tfrac{a}{b} - {c \over d} + \frac\rho{1-\rho}": HALF
    + a / b
    - c / d
    + rho / (1 - rho),
    r"a/bc": a / (b * c),
    r"a/b \cdot c": a * c / b,
    r"e^{-9\lambda/2\mu}": exp(-9 * lam / (2 * mu)),
    r"\bigl[a\bigr] \left\{ b \right\} \Big(c\Big)": a * b * c,
    r"$$ 2\left(c + d \right). \tag{3} $$": 2 * (c + d),
    r"{n \choose 2} + \binom n3": sp.binomial(n, 2) + sp.binomial(n, 3),
    r"\sqrt2 \sqrt[4]{x} + \sqrt[3]{-8}": sqrt(2) * x ** Rational(1, 4) - 2,
    r"\mathrm{e}^{x} + {\rm e}^y + \exp\{z\} + e^x(1+x)": exp(x)
    + exp(y)
    + exp(z)
    + exp(x) * (1 + x),
    r"-x^2 + 2^3^2 + 2**-n": -(x**2) + 512 + 2**-n,
    "np + 2pi + 1e-30 + x^10": n * p + 2 * sp.pi + Rational(1, 10**30) + x**10,
    "λ/(μ·(μ − λ)) + ρ² + √x + ½": lam / (mu * (mu - lam)) + rho**2 + sqrt(x) + HALF,
    r"0.35 + 5\% + 1{,}000": Rational(2, 5) + 1000,
    r"x' + x^* + c^2_s": named("x'") + named("x^*") + named("c_s") ** 2,
    r"\bar{x} \lambda_{\text{eff}} {g}_{n}": named("xbar") * named("lambda_eff") * named("g_n"),
    r"mu1 + \mu_1 + μ₁": 3 * named("mu_1"),
    r"2|x||y| + \left| |x| - 1 \right|": 2 * abs(x) * abs(y) + abs(abs(x) - 1),
    r"\lfloor x \rfloor + \left\lceil y \right\rceil": sp.floor(x) + sp.ceiling(y),
    r"(x-y)^+ + \min\{a, b\} + c \vee d": sp.Max(x - y, 0) + sp.Min(a, b) + sp.Max(c, d),
    r"2 (n \bmod 5) + n!! + (a)_n": 2 * sp.Mod(n, 5) + sp.factorial2(n) + sp.rf(a, n),
    r"\sin^2 x \cos 2\pi y + \sin^{-1} z": sp.sin(x) ** 2 * sp.cos(2 * sp.pi * y) + sp.asin(z),
    r"\log_2 x + \ln y/y + \log n!": log(x) / log(2) + log(y) / y + log(factorial(n)),
    r"\Gamma^2(c+1) + \Gamma(a,x) + B(a,b)": sp.gamma(c + 1) ** 2
    + sp.uppergamma(a, x)
    + sp.beta(a, b),
    r"\psi(x) + \psi'(x) + \psi^{(2)}(x)": sum(sp.polygamma(order, x) for order in range(3)),
    r"\operatorname{erf}(x) + I_0(2x) + W(x)": sp.erf(x) + sp.besseli(0, 2 * x) + sp.LambertW(x),
    r"{}_2F_1\!\left(a,b;c;z\right)": sp.hyper([a, b], [c], z),
    r"\gamma(1 - \gamma)": named("gamma") * (1 - named("gamma")),
    r"e^{i\pi} + i^2": sp.Integer(-2),
    r"\mathbb{1}_{\{x>0\}}": sp.Piecewise((1, x > 0), (0, True)),
    r"\begin{cases} t, & \text{if } t \le 1, \\ 1 & \text{otherwise.} \end{cases}": sp.Piecewise(
        (t, t <= 1), (1, True)
    ),
}

OPERATORS = {
    r"\sum_{k=1}^{4} k + 1": 11,
    r"\sum_{k=1}^{3} k + k^2": 20,
    r"\sum_{0 \le k < 4} k": 6,
    r"\sum\limits_{k \ge 1} 2^{-k}": 1,
    r"\sum_{i=1}^2 \sum_{j=1}^2 \min(i, j)": 5,
    r"\prod_{k=1}^3 k \prod_{j=1}^2 j": 12,
    "sum(k^2, k=1..3) + Sum(k, (k, 1, 3))": 20,
    r"\int_0^1 x + 1 \,{\rm d}x + 3": Rational(9, 2),
    r"\int_0^1 \frac{dx}{1+x}": log(2),
    r"\int_0^1 dx\, x^2": Rational(1, 3),
    r"\int_0^1\!\int_0^x y \,dy \, \,\mathrm{d}x": Rational(1, 6),
    r"\int_0^1 (c + d x) d x": c + d / 2,
    r"\lim_{x \downarrow 0} |x|/x - \lim_{x \to 0^-} |x|/x": 2,
    r"\lim_{t \to \infty} 1 + e^{-t}": 1,
    r"\frac{d^2}{dz^2} z^3 \Big|_{z=2}": 12,
    r"\frac{\partial^2}{\partial x \partial y} x^2 y + d/dz (z^2)": 2 * x + 2 * z,
    r"\left[ -e^{-t} \right]_0^\infty + \left. x \ln x \right|_0^1": 1,
}

DOTS = {
    r"1 + 2 + \dots + N": lambda last: sum(range(last + 1)),
    r"N + (N-1) + \cdots + 1": lambda last: sum(range(last + 1)),
    r"1 + x + \ldots + x^{N-1} + x^N": lambda last: sum(x**j for j in range(last + 1)),
    r"1 + x + \frac{x^2}{2} + \dots + \frac{x^N}{N!}": lambda last: (
        exp(x).series(x, 0, last + 1).removeO()
    ),
    r"\binom{N}{0} + \binom{N}{1} + \dots + \binom{N}{N}": lambda last: 2**last,
    r"1 \cdot 3 \cdot 5 \cdots (2N-1)": lambda last: sp.factorial2(2 * last - 1),
    r"x(x-1)\cdots(x-N+1)": lambda last: sp.ff(x, last),
}


@pytest.mark.parametrize("text", SPELLINGS)
def test_spelling(text):
    assert evaluated(read_expression(text)) == SPELLINGS[text]


@pytest.mark.parametrize("text", OPERATORS)
def test_reach_of_operators(text):
    assert sp.expand(evaluated(read_expression(text)).doit() - OPERATORS[text]) == 0


@pytest.mark.parametrize("text", DOTS)
def test_dots_up_to_a_last_term(text):
    assert sp.expand(read_expression(text).subs(N, 6).doit() - DOTS[text](6)) == 0


@pytest.mark.parametrize(
    ("text", "function"),
    [
        (r"1 + x + x^2 + \cdots", 1 / (1 - x)),
        (r"x - \frac{x^2}{2} + \frac{x^3}{3} - \cdots", log(1 + x)),
        (r"x - \frac{x^3}{3!} + \frac{x^5}{5!} - \cdots", sp.sin(x)),
        (r"1 + x + \frac{x^2}{2} + \frac{x^3}{6} + \cdots", exp(x)),
    ],
)
def test_endless_dots(text, function):
    series = read_expression(text)
    index, low, high = series.limits[0]
    partial = sum(series.function.subs({index: j, x: Rational(1, 10)}) for j in range(low, 30))
    assert high is oo
    assert float(partial) == pytest.approx(float(function.subs(x, 0.1)))


def test_nothing_is_evaluated():
    assert read_expression("x/x").free_symbols == {x}
    assert read_expression("sqrt(x^2)^2 - 0*y").free_symbols == {x, y}
    assert read_expression("10000!").func is factorial


def test_a_letter_before_a_bracket():
    assert evaluated(read_expression("a(1 + x) + a")) == a * (1 + x) + a
    assert evaluated(read_formula("a(1 + x)", "a > 0")[0]) == a * (1 + x)
    assert isinstance(read_expression("a(1 + x)"), AppliedUndef)
    assert evaluated(read_formula("a(1 + x)", let="a(t) = t^2")[0]) == (1 + x) ** 2


@pytest.mark.parametrize(
    "text", [r"\sum_{k=1}^3 x_k", r"\lim_{n\to\infty} p_n", r"\frac{dy}{dx}", "E[X^2]", "P(X > t)"]
)
def test_what_varies_in_an_unknown_way_is_no_constant(text):
    assert read_expression(text).has(AppliedUndef)


def test_assumed_names_are_not_products_or_constants():
    assert read_formula("rate t e", ["rate > 0", "e > 0"])[0].free_symbols == {
        named("rate"), t, named("e"),
    }  # fmt: skip
    assert read_formula("np", ["np < 1", "n > 0", "p > 0"])[0].free_symbols == {n, p}


def test_definitions_come_in_any_order_and_keep_their_names():
    queue, _ = read_formula("L", let=["L = rho/(1 - rho)", "rho = lambda/mu"])
    assert queue.name == "L"
    assert sp.simplify(unfold(queue) - lam / (mu - lam)) == 0


def test_a_function_does_not_capture_the_index_of_its_argument():
    total, _ = read_formula(r"\sum_{k=1}^3 q(k)", let=r"q(n) = \sum_{k=1}^n k")
    assert evaluated(total).doit() == 1 + 3 + 6


def test_families_and_derivatives_of_definitions():
    let = ["p_n = 2^{-n}", "G(z) = z^3"]
    assert evaluated(read_formula("p_2 + p_{1+2} + G''(2)", let=let)[0]).doit() == Rational(99, 8)


def test_a_bar_on_the_variable_of_a_derivative_evaluates_the_derivative():
    assert read_expression(r"\frac{d}{dz}\left. z^3 \right|_{z=2}").doit() == 12
