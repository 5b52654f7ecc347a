"""Sums, integrals, limits, derivatives and roots, against values that are known in closed form."""

import pytest
import sympy as sp
from flint import acb, ctx

from symqueue.checking.numeric import Status, compiled, evaluate
from symqueue.reading.formulas import read_expression
from symqueue.statements.expressions import (
    InverseLaplace,
    LineIntegral,
    RightRoot,
    RootBetween,
    SumOverRoots,
)

x, s = sp.symbols("x s", real=True)

KNOWN = [
    (r"\int_0^\infty x^{999} e^{-x/1000} dx", r"999! \cdot 1000^{1000}"),
    (r"\int_0^{2\pi} |\sin(3x)| dx", "4"),
    (r"\int_0^1 x^{-0.99} (1-x)^{-0.9} dx", r"\Gamma(0.01)\Gamma(0.1)/\Gamma(0.11)"),
    (r"\int_3^0 x^2 dx", "-9"),
    (r"\int_0^1 \ln(x) \ln(1-x) dx", r"2 - \pi^2/6"),
    (r"\int_0^\infty \frac{\sin x}{x} dx", r"\pi/2"),
    (r"\int_{-\infty}^\infty \frac{\cos x}{1+x^2} dx", r"\pi/e"),
    (r"\int_{-\infty}^\infty e^{-(x-1000)^2} dx", r"\sqrt\pi"),
    (r"\int_0^\infty \lceil x \rceil e^{-x} dx", "1/(1 - 1/e)"),
    (r"\int_0^2 \max(x^2, 2) dx", r"8/3 + 4\sqrt{2}/3"),
    (r"\int_0^1 \int_0^1 \min(x, y) dx dy", "1/3"),
    (r"\int_0^\infty \int_0^\infty \max(x, y) e^{-x-y} dx dy", "3/2"),
    (r"\int_0^1 \int_0^x \int_0^y e^z dz dy dx", "e - 5/2"),
    (r"\sum_{k=1}^\infty k^{-3/2}", r"\zeta(3/2)"),
    (r"\sum_{k=0}^\infty \frac{(-1)^k}{k+1}", r"\ln 2"),
    (r"\sum_{k=1}^\infty \frac{\sin(k/2)}{k}", r"(\pi - 1/2)/2"),
    (r"\sum_{k=0}^\infty k \cdot 0.999^k", "999000"),
    (r"\sum_{k=0}^\infty \frac{(-50)^k}{k!}", "e^{-50}"),
    (r"\sum_{k=0}^\infty \frac{10^{6k}}{k!}", "e^{10^6}"),
    (r"\sum_{k=0}^\infty \left(2^{-k} + e^{-1000} \frac{1000^k}{k!}\right)", "3"),
    (r"\sum_{k=0}^\infty \binom{2k}{k} \frac{1}{4^k (k+1)}", "2"),
    (r"\sum_{k=0}^\infty \max(k-500, 0) 2^{-k}", "2^{-499}"),
    (r"\sum_{k=0}^\infty \binom{k}{100} \binom{110}{k}", r"2^{10} \binom{110}{10}"),
    (r"\sum_{k=-\infty}^\infty \frac{1}{1+k^2}", r"\pi \coth(\pi)"),
    (r"\sum_{k=1}^{10^9} \frac{1}{k(k+1)}", "1 - 1/(10^9+1)"),
    (r"\sum_{n=0}^\infty \sum_{k=0}^n 2^{-k} 3^{-n}", "9/5"),
    (r"\prod_{k=2}^\infty (1 - 1/k^2)", "1/2"),
    (r"\prod_{k=2}^\infty (1 - 1/k)", "0"),
    (r"\lim_{n\to\infty} (1+1/n)^n", "e"),
    (r"\lim_{x\to 0} x \ln x", "0"),
    (r"\lim_{x\to\infty} \frac{1}{\ln x}", "0"),
    (r"\lim_{n\to\infty} \left(\sum_{k=1}^n \frac{1}{k} - \ln n\right)", r"-\psi(1)"),
    (r"\lim_{n\to\infty} e^{-n} \sum_{k=0}^n \frac{n^k}{k!}", "1/2"),
    (r"\left.\frac{d^5}{dx^5} e^{2x}\right|_{x=0}", "32"),
    (r"\left.\frac{d}{dx} \int_0^\infty e^{-xy} dy\right|_{x=2}", "-1/4"),
    (InverseLaplace(sp.Lambda(s, 1 / (s**2 + 1)), 3), r"\sin 3"),
    (sp.Integral(InverseLaplace(sp.Lambda(s, 1 / (s + 1)), x), (x, 0, 2)), "1 - e^{-2}"),
    (LineIntegral(sp.Lambda(s, sp.gamma(s) / 2**s), 1) / sp.I, r"2\pi e^{-2}"),
    (RootBetween(sp.Lambda(x, x - sp.exp(2 * x - 2)), 0, 1), -sp.LambertW(-2 / sp.E**2) / 2),
    (RootBetween(sp.Lambda(x, x - sp.exp(-900)), 0, 1), "e^{-900}"),
    (SumOverRoots(sp.Lambda(x, x**4), sp.Lambda(x, x**5 - x - 1)), "4"),
    (RightRoot(sp.Lambda(x, (x**2 - 2) * (x - 3) / (x + 1)), 1), r"\sqrt{2}"),
    (sp.CRootOf(x**5 - x - 1, 3) ** 5 - sp.CRootOf(x**5 - x - 1, 3), "1"),
]


def parsed(formula):
    return read_expression(formula) if isinstance(formula, str) else formula


def assert_encloses(value, wanted, digits):
    truth = evaluate(parsed(wanted), digits=80).number
    with ctx.workprec(400):
        error = acb(value.number - truth)
        assert error.contains(0)
        assert error.rad() <= (abs(acb(truth)) if truth != 0 else 1) * 10.0**-digits


@pytest.mark.parametrize(("formula", "wanted"), KNOWN, ids=lambda formula: str(formula)[:50])
def test_the_ball_holds_the_true_value(formula, wanted):
    assert_encloses(evaluate(parsed(formula), digits=14), wanted, digits=9)


@pytest.mark.parametrize(
    ("formula", "status"),
    [
        (r"\sum_{k=1}^\infty 1/k", Status.INFINITE),
        (r"\sum_{k=2}^\infty \frac{1}{k \ln k}", Status.INFINITE),
        (r"\sum_{k=1}^\infty (-1)^k", Status.DIVERGES),
        (r"\sum_{k=1}^\infty (-1)^k k!/100^k", Status.DIVERGES),
        (r"\int_1^\infty dx/x", Status.INFINITE),
        (r"\int_{-1}^1 dx/x^2", Status.INFINITE),
        (r"\int_{-1}^1 dx/x", Status.DIVERGES),
        (r"\int_0^\infty \cos x \, dx", Status.DIVERGES),
        (r"\lim_{x\to\infty} \ln x", Status.INFINITE),
        (r"\lim_{x\to 0} |x|/x", Status.DIVERGES),
        (r"\lim_{n\to\infty} (-1)^n", Status.DIVERGES),
        (r"\lim_{x\to\infty} \sin x", Status.DIVERGES),
        (r"\left.\frac{d}{dx} |x|\right|_{x=0}", Status.UNDEFINED),
    ],
)
def test_divergence_is_shown(formula, status):
    assert evaluate(parsed(formula), digits=14).status is status


@pytest.mark.parametrize(
    "formula",
    [
        r"\sum_{k=1}^\infty k^{-1.000000001}",
        r"\sum_{k=2}^\infty \frac{1}{k \ln(k)^{1.01}}",
        r"\sum_{k=1}^\infty \frac{\sin(k/100)}{k}",
        r"\int_0^\infty \sin(x^2) dx",
        r"\int_0^1 \frac{\sin(1/x)}{x} dx",
        r"\lim_{x\to\infty} \frac{\sin x}{\ln x}",
        r"\lim_{x\to\infty} x^{-10^{-9}}",
    ],
)
def test_slow_convergence_is_never_called_divergence(formula):
    value = compiled(parsed(formula)).at({}, 10, work=400_000)
    assert value.status in (Status.FINITE, Status.UNKNOWN)


@pytest.mark.parametrize(
    ("formula", "wanted"),
    [
        (r"\int_0^\infty (e^{-x} + e^{-(x-1000)^2}) dx", r"1 + \sqrt\pi"),
        (r"\int_0^\infty (e^{-x} + 8000 e^{-8000x} (8000x)^{7999}/7999!) dx", "2"),
    ],
)
def test_a_careful_run_finds_a_peak_that_hides_behind_another_term(formula, wanted):
    assert_encloses(compiled(parsed(formula)).at({}, 14, careful=True), wanted, digits=9)


def test_a_careful_run_bounds_a_proper_integral_rigorously():
    integral = compiled(parsed(r"\int_0^1 e^{-x^2} dx"))
    assert not integral.at({}).rigorous
    value = integral.at({}, careful=True)
    assert value.rigorous
    assert_encloses(value, sp.sqrt(sp.pi) * sp.erf(1) / 2, digits=28)


def test_a_layer_too_thin_to_resolve_is_unknown_and_not_zero():
    layer = sp.Integral(s * sp.exp(-s * x), (x, 1, sp.oo))
    assert evaluate(layer, {s: 8 * 10**30}).status is Status.UNKNOWN


def test_work_is_bounded():
    value = compiled(parsed(r"\sum_{k=1}^{100000} (k \bmod 7)")).at({}, work=10_000)
    assert value.status is Status.UNKNOWN and "work" in value.reason
