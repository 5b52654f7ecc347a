"""The evaluator's arithmetic and named functions, against mpmath and exact fractions."""

import random
from fractions import Fraction

import mpmath
import pytest
import sympy as sp
from flint import acb, ctx, fmpq

from symqueue.checking.numeric import Status, compiled, decimal, evaluate
from symqueue.errors import InputError, LimitError
from symqueue.reading.formulas import read_expression

mp = mpmath.mp.clone()
mp.dps = 60
R = sp.Rational
x, y = sp.symbols("x y", real=True)

SAME_NAME = """exp log sin cos tan cot sec csc sinc sinh cosh tanh coth sech csch asin acos atan
acot asinh acosh atanh gamma factorial loggamma digamma erf erfc erfi zeta harmonic floor sign"""
UNARY = [(getattr(sp, name), getattr(mp, name)) for name in SAME_NAME.split()] + [
    (sp.Ei, mp.ei),
    (sp.Si, mp.si),
    (sp.Ci, mp.ci),
    (sp.LambertW, mp.lambertw),
    (sp.ceiling, mp.ceil),
    (sp.trigamma, lambda a: mp.psi(1, a)),
]
BINARY = [
    (sp.beta, mp.beta),
    (sp.binomial, mp.binomial),
    (sp.rf, mp.rf),
    (sp.ff, mp.ff),
    (sp.Pow, mp.power),
    (sp.besseli, mp.besseli),
    (sp.besselj, mp.besselj),
    (sp.besselk, mp.besselk),
    (sp.bessely, mp.bessely),
    (sp.uppergamma, mp.gammainc),
    (sp.lowergamma, lambda a, b: mp.gammainc(a, 0, b)),
    (sp.expint, mp.expint),
    (sp.zeta, mp.zeta),
    (sp.Mod, mp.fmod),
    (sp.atan2, mp.atan2),
    (lambda a, b: sp.hyper([a], [a + 1], b), lambda a, b: mp.hyp1f1(a, a + 1, b)),
    (lambda a, b: sp.hyper([a, 1], [2], -b), lambda a, b: mp.hyp2f1(a, 1, 2, -b)),
    (lambda a, b: sp.betainc(a, b, 0, R(1, 3)), lambda a, b: mp.betainc(a, b, 0, mp.mpf(1) / 3)),
]


def assert_near(value, wanted):
    assert value.rigorous
    wanted = mp.mpc(wanted)
    with ctx.workprec(250):
        error = acb(value.number) - acb(str(wanted.real), str(wanted.imag))
        assert float(abs(error).upper()) <= 1e-38 * float(abs(wanted)) + 1e-55


def arguments(count, seed=3):
    draw = random.Random(seed)
    return [R(7 * draw.randint(0, 5) + draw.randint(1, 6), 7) for _ in range(count)]


@pytest.mark.parametrize(("ours", "theirs"), UNARY)
def test_functions_of_one_argument_match_mpmath(ours, theirs):
    for a in arguments(5):
        assert_near(evaluate(ours(x), {x: a}, 40), theirs(mp.mpf(a.p) / a.q))


@pytest.mark.parametrize(("ours", "theirs"), BINARY)
def test_functions_of_two_arguments_match_mpmath(ours, theirs):
    for a, b in zip(arguments(4), [*arguments(3, seed=4), R(3)], strict=True):
        a += R(1, 11)
        wanted = theirs(mp.mpf(a.p) / a.q, mp.mpf(b.p) / b.q)
        assert_near(evaluate(ours(x, y), {x: a, y: b}, 40), wanted)


def test_incomplete_gamma_functions_at_a_far_argument():
    point, a, b = {x: R(7, 3), y: 47 * 10**16 + R(1, 2)}, mp.mpf(7) / 3, 47 * 10**16 + mp.mpf(0.5)
    assert_near(evaluate(sp.uppergamma(x, y) * sp.exp(y), point, 40), mp.gammainc(a, b) * mp.exp(b))
    assert_near(evaluate(sp.expint(x, y) * sp.exp(y), point, 40), mp.expint(a, b) * mp.exp(b))
    assert_near(evaluate(sp.lowergamma(x, y), point, 40), mp.gamma(a))


def test_rational_arithmetic_stays_exact():
    formula = (
        sp.floor(3 * x) + sp.Mod(7 * y, x) + sp.Max(x, y) ** 3 / sp.Abs(x - 9) + sp.sqrt(x * x)
    )
    for a, b in zip(arguments(20), arguments(20, seed=5), strict=True):
        p, q = Fraction(a.p, a.q), Fraction(b.p, b.q)
        wanted = 3 * p // 1 + 7 * q % p + max(p, q) ** 3 / abs(p - 9) + p
        value = evaluate(formula, {x: a, y: b})
        assert value.exact and value.number == fmpq(wanted.numerator, wanted.denominator)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (r"\binom{2}{5}", 0),
        (r"\binom{-3}{2}", 6),
        (r"\binom{5}{-1}", 0),
        (r"\binom{-1}{-1}", 0),
        (r"\frac{1}{((2-3)!)^2}", 0),
        (r"\frac{1}{2!\,(2-3)!}", 0),
        (r"(1-1)^{1-1}", 1),
        (r"\sin(3\pi)", 0),
        (r"(27/8)^{2/3} \cdot 4", 9),
        (r"\sum_{k=3}^{1} k", 0),
        (r"\prod_{k=3}^{2} k", 1),
        (r"7!!", 105),
    ],
)
def test_conventions(text, wanted):
    value = evaluate(read_expression(text))
    assert value.exact and value.number == wanted


@pytest.mark.parametrize(
    "formula", [1 / x, sp.log(x), sp.gamma(x), sp.cot(x), 1 / (x * sp.gamma(x))]
)
def test_poles_are_undefined(formula):
    assert evaluate(formula, {x: 0}).status is Status.UNDEFINED


def test_precision_rises_through_cancellation():
    value = evaluate((sp.exp(x) - 1 - x) / x**2, {x: R(1, 10**400)})
    assert value.text(25) == "0.5" and value.digits >= 30


def test_a_tower_is_too_large_but_its_first_storeys_are_not():
    tower = sp.Pow(x, sp.Pow(x, x))
    assert evaluate(tower, {x: 9}).text(6) == "4.28125e+369693099"
    assert evaluate(x**tower, {x: 9}).status is Status.TOO_LARGE


def test_roots_of_unity_cancel_to_a_real_number():
    k = sp.Symbol("k", integer=True)
    value = evaluate(sp.Sum(1 / (1 - sp.exp(2 * sp.pi * sp.I * k / 7)), (k, 1, 6)))
    assert value.real and value.text(30) == "3"


def test_a_number_on_a_branch_cut_is_not_passed_off_as_real():
    turn = sp.exp(4 * sp.I, evaluate=False)
    value = evaluate(sp.sqrt((turn + 1) * sp.exp(-2 * sp.I), evaluate=False))
    assert not value.real


def test_conditions_have_three_answers():
    condition = compiled(sp.Lt(sp.log(2 * x), sp.log(2) + sp.log(y), evaluate=False))
    assert [condition.holds({x: 3, y: b}) for b in (4, 2, 3)] == [True, False, None]


def test_decimal_gives_right_digits_or_refuses():
    assert decimal(sp.exp(sp.pi * sp.sqrt(163)), 50) == mp.nstr(mp.exp(mp.pi * mp.sqrt(163)), 50)
    assert decimal(R(1, 8), 30) == "0.125"
    assert decimal(read_expression(r"\ln 6 - \ln 2 - \ln 3"), 10) == "0"
    with pytest.raises(InputError, match="division by zero"):
        decimal(read_expression("1/(2-2)"), 10)
    with pytest.raises(LimitError, match="digits"):
        decimal(sp.pi, 10**6)


def test_the_precision_of_flint_is_left_alone():
    before = ctx.prec
    evaluate(sp.Integral(1 / x, (x, 0, 1)))
    assert ctx.prec == before
