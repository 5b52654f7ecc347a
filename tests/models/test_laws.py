import pytest
import sympy as sp
from scipy.integrate import quad

from symqueue.checking.numeric import decimal
from symqueue.errors import InputError
from symqueue.models.laws import (
    Deterministic,
    Discrete,
    Erlang,
    Exponential,
    FromCdf,
    FromTransform,
    Gamma,
    Hyperexponential,
    Mixture,
    PhaseType,
    Power,
    Uniform,
)

R = sp.Rational
t = sp.Symbol("t", positive=True)
LAWS = [
    Exponential(2),
    Erlang(3, 2),
    Erlang(50, 40),
    Gamma(R(3, 2), 2),
    Deterministic(2),
    Uniform(R(1, 2), 2),
    Power(R(3, 2)),
    Hyperexponential([0.25, 0.75], [1, 3]),
    Discrete([R(1, 3), R(2, 3)], [0, 2]),
    Mixture([R(1, 2), R(1, 2)], [Exponential(1), Deterministic(1)]),
    PhaseType([1, 0, 0], [[-2, 2, 0], [0, -3, 3], [1, 0, -4]]),
    FromCdf(lambda x: (1 + x) / 4, 2),
    FromTransform(lambda s: (s + 3) / (3 * (s + 1))),
    Erlang(2, 3).thinned(R(1, 2)),
    Erlang(2, 3).equilibrium(),
]


def value(expression):
    return float(decimal(expression, 15))


@pytest.mark.parametrize("law", LAWS, ids=str)
def test_density_cdf_transform_and_moments_describe_one_law(law):
    density = sp.lambdify(t, law.density(t).doit(), "math")

    def expected(function, end=60):
        f = sp.lambdify(t, function, "math")
        kinks = [x for x in (0.5, 1, 2) if x < end]
        smooth = quad(lambda x: f(x) * density(x), 0, end, points=kinks)[0]
        return smooth + sum(float(mass) * f(float(x)) for x, mass in law.atoms if x <= end)

    assert expected(sp.S.One) == pytest.approx(1)
    assert value(law.cdf(R(5, 4))) == pytest.approx(expected(sp.S.One, 1.25))
    assert value(law.transform(R(2, 3))) == pytest.approx(expected(sp.exp(-2 * t / 3)))
    assert value(law.moment(3)) == pytest.approx(expected(t**3))
    assert value(law.variance) == pytest.approx(expected(t**2) - expected(t) ** 2, abs=1e-8)


def test_symbols_get_conditions_and_later_values():
    p, rate = sp.symbols("p rate", real=True)
    law = Hyperexponential([p, 1 - p], [rate, 2])
    assert law.conditions == (p > 0, 1 - p > 0, rate > 0)
    assert law.at({p: R(1, 2), rate: 1}).mean == R(3, 4)
    with pytest.raises(InputError, match="negative"):
        law.at({p: 2})


def test_a_huge_shape_is_not_multiplied_out():
    transform = Gamma(10**12, 10**12).transform(1)
    assert value(transform) == pytest.approx(float(sp.exp(-1)))


@pytest.mark.parametrize(
    ("law", "arguments", "cause"),
    [
        (Exponential, (-1,), "positive"),
        (Exponential, ("2",), "number"),
        (Exponential, (sp.oo,), "finite"),
        (Erlang, (R(3, 2), 1), "integer"),
        (Uniform, (2, 1), "below"),
        (Hyperexponential, ([R(1, 2), R(1, 3)], [1, 2]), "sum to 1"),
        (Hyperexponential, ([1], [1, 2]), "1 weights for 2"),
        (Discrete, ([2, -1], [1, 2]), "negative"),
        (Mixture, ([1], [3]), "expected a law"),
        (PhaseType, ([1, 0], [[-1, 1], [1, -1]]), "never ends"),
        (PhaseType, ([1, 0], [[-1, 2], [0, -1]]), "exit rate"),
        (PhaseType, ([1, 0], [[-1]]), "2 by 2"),
        (FromTransform, (lambda s: 2 / (s + 1),), "1 at 0"),
        (FromCdf, (t,), "function"),
    ],
)
def test_bad_parameters_are_refused_with_the_cause(law, arguments, cause):
    with pytest.raises(InputError, match=cause):
        law(*arguments)
