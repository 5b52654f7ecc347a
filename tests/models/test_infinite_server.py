import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad
from support import chains
from support.renewal_simulation import numbers_present

from symqueue.checking.numeric import decimal
from symqueue.errors import InputError
from symqueue.models.infinite_server import InfiniteServer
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
from symqueue.statements.expressions import substitute

R = sp.Rational
HALVES = [R(1, 2), R(1, 2)]
CYCLE = [1, 0, 0, 0], [[-4, 4, 0, 0], [0, -5, 5, 0], [0, 0, -6, 5], [1, 0, 0, -7]]
ARRIVALS = {
    "H2": (Hyperexponential(HALVES, [1, 3]), chains.hyperexponential([0.5, 0.5], [1, 3])),
    "E3": (Erlang(3, 3), chains.erlang(3, 3)),
    "E6": (Erlang(6, 5), chains.erlang(6, 5)),
    "irreducible": (PhaseType(*CYCLE), CYCLE),
}
SERVICES = [
    Deterministic(R(3, 2)),
    Uniform(R(1, 4), 1),
    Discrete([R(1, 3), R(2, 3)], [0, 2]),
    Erlang(3, 2),
    Erlang(9, 7),
    Gamma(R(3, 2), 2),
    Power(R(1, 2)),
    Power(2),
    # The rates 2 and 10 tie with a decay rate of the H2 and of the E6 arrivals.
    Mixture([R(1, 4), R(1, 4), R(1, 2)], [Exponential(2), Exponential(10), Deterministic(1)]),
    Mixture(HALVES, [Uniform(0, 2), Erlang(2, 2)]),
    Mixture(HALVES, [Gamma(R(3, 2), 2), Gamma(R(5, 2), 1)]),
    Mixture(HALVES, [Gamma(R(3, 2), 2), Deterministic(1)]),
    Mixture(HALVES, [Power(R(3, 2)), Deterministic(R(1, 4))]),
]


def value(expression):
    return float(decimal(expression, 15))


def variance_by_quadrature(arrivals, service):
    """The load, plus the time that pairs of customers spend together, by Gauss's rule on panels."""
    t = sp.Symbol("t", positive=True)
    survival = sp.lambdify(t, service.survival(t), ["scipy", "numpy"])
    nodes, weights = np.polynomial.legendre.leggauss(12)
    kinks = np.array([0, 1e-4, 1e-3, 1e-2, 0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 4, 8, 14, 22, 36])

    def rule(edges):
        half = np.diff(edges)[:, None] / 2
        return (edges[:-1, None] + half * (nodes + 1)).ravel(), (half * weights).ravel()

    def together(u):
        x, w = rule(np.unique(np.clip([*kinks, *(kinks - u)], 0, None)))
        return w @ (survival(x) * survival(x + u))

    rate = chains.renewal_density(arrivals, 200)
    load = rate * quad(survival, 0, 36, points=kinks[1:-1])[0]
    u, w = rule(np.unique([*kinks, 1.25, 1.75, 3]))
    pairs = (w * (chains.renewal_density(arrivals, u) - rate)) @ [together(gap) for gap in u]
    return load + 2 * rate * pairs


@pytest.mark.parametrize("service", SERVICES, ids=str)
@pytest.mark.parametrize("name", ARRIVALS)
def test_variance_agrees_with_quadrature(name, service):
    law, chain = ARRIVALS[name]
    expected = variance_by_quadrature(chain, service)
    assert value(InfiniteServer(law, service).variance()) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("name", ARRIVALS)
def test_exponential_service_agrees_with_the_chain(name):
    law, chain = ARRIVALS[name]
    queue, pmf = (
        InfiniteServer(law, Exponential(1)),
        chains.infinite_server_pmf(chain, [1], [1], 30),
    )
    for k in range(5):
        assert value(queue.moment(k)) == pytest.approx(pmf @ np.arange(30) ** k)
    for j in (0, 2):
        assert value(queue.pmf(j)) == pytest.approx(pmf[j])


@pytest.mark.parametrize("name", ["H2", "E3"])
def test_two_classes_agree_with_the_chain(name):
    law, chain = ARRIVALS[name]
    queue = InfiniteServer(law, Hyperexponential([R(1, 3), R(2, 3)], [1, 4]))
    pmf = chains.infinite_server_pmf(chain, [1 / 3, 2 / 3], [1, 4], levels=13)
    x, y = np.indices(pmf.shape)
    covariance = (pmf * x * y).sum() - (pmf * x).sum() * (pmf * y).sum()
    assert value(queue.covariance()) == pytest.approx(covariance)
    assert value(queue.marginals()[1].moment(2)) == pytest.approx((pmf * y**2).sum())
    assert value(queue.covariance(1, 1)) == pytest.approx(value(queue.marginals()[1].variance()))
    assert value(queue.moment(4)) == pytest.approx((pmf * (x + y) ** 4).sum())


ATOM_AND_EXPONENTIAL = Mixture(HALVES, [Deterministic(1), Exponential(1)])


@pytest.mark.parametrize(
    ("arrivals", "service", "order"),
    [
        (Gamma(R(1, 2), R(1, 2)), Gamma(R(1, 2), R(1, 2)), 2),
        (Uniform(1, 3), Uniform(1, 3), 2),
        (Power(R(1, 2)), Power(R(1, 2)), 2),
        (ATOM_AND_EXPONENTIAL, ATOM_AND_EXPONENTIAL, 2),
        (Uniform(0, 1), Discrete(HALVES, [R(1, 2), 2]), 2),
        (Deterministic(R(1, 2)), Erlang(3, 2), 3),
        (Gamma(R(3, 2), 2), Hyperexponential(HALVES, [1, 2]), 3),
        (Erlang(3, 3), Uniform(1, 2), 3),
        (Erlang(2, 4), Erlang(6, 5), 3),
        (Erlang(5, 5), Discrete(HALVES, [1, 2]), 3),
        (Hyperexponential(HALVES, [1, 3]), ATOM_AND_EXPONENTIAL, 3),
    ],
    ids=str,
)
def test_moments_agree_with_simulation(arrivals, service, order):
    simulated = np.mean(numbers_present(arrivals, service) ** order)
    moment = InfiniteServer(arrivals, service).moment(order)
    assert value(moment) == pytest.approx(simulated, rel=0.015)


def test_laws_given_in_other_ways_give_the_same_queue():
    arrivals = ARRIVALS["E3"][0]
    for given, known in [
        (FromCdf(lambda t: t**2, 1), Power(2)),
        (FromTransform(lambda s: 4 / (s + 2) ** 2), Erlang(2, 2)),
    ]:
        first, second = (value(InfiniteServer(arrivals, law).variance()) for law in (given, known))
        assert first == pytest.approx(second)


def test_phase_type_service_agrees_with_quadrature():
    law, chain = ARRIVALS["H2"]
    service = PhaseType([1, 0, 0], [[-2, 2, 0], [0, -3, 3], [1, 0, -4]])
    expected = variance_by_quadrature(chain, service)
    assert value(InfiniteServer(law, service).variance()) == pytest.approx(expected, rel=1e-6)


N = sp.Symbol("n", integer=True)
A, B, P = sp.symbols("a b p", real=True)


@pytest.mark.parametrize(
    "arrivals",
    [
        Erlang(N, A),
        Erlang(4, A),
        Hyperexponential([P, 1 - P], [A, B]),
        Hyperexponential([P, P, 1 - 2 * P], [A, B, 1]),
        PhaseType([1, 0], [[-A, P * A], [0, -B]]),
        Erlang(N, A).thinned(P),
    ],
    ids=str,
)
@pytest.mark.parametrize("service", [Deterministic(B), Uniform(P, B), Erlang(N, B)], ids=str)
def test_symbols_may_be_given_their_values_before_or_after(arrivals, service):
    point = {N: sp.Integer(5), A: R(7, 2), B: R(4, 3), P: R(1, 5)}
    after = substitute(InfiniteServer(arrivals, service).variance(), point)
    before = InfiniteServer(arrivals.at(point), service.at(point)).variance()
    assert value(after) == pytest.approx(value(before), rel=1e-13)


def test_the_integral_of_takacs_gives_the_variance():
    for queue in (
        InfiniteServer(Erlang(2, 2), Exponential(3)),
        InfiniteServer(Uniform(0, 2), Uniform(0, 2)),
    ):
        assert value(queue.variance_integral()) == pytest.approx(value(queue.variance()))


def test_tied_rates_are_poisson_arrivals():
    queue = InfiniteServer(Hyperexponential(HALVES, [2, 2]), Uniform(0, 3))
    assert queue.variance() == 3
    assert queue.pmf(2) == sp.exp(-3) * R(9, 2)


def test_what_is_not_covered_is_refused():
    with pytest.raises(InputError, match="Covered are"):
        InfiniteServer(Uniform(0, 1), Power(3)).variance()
    with pytest.raises(InputError, match="GI/M/inf"):
        InfiniteServer(Erlang(2, 1), Uniform(0, 1)).pmf(1)
