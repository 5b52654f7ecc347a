import numpy as np
import pytest
import sympy as sp
from support import chains
from support.renewal_simulation import window_counts

from symqueue.checking.numeric import decimal
from symqueue.errors import InputError, LimitError
from symqueue.models.laws import (
    Deterministic,
    Discrete,
    Erlang,
    Exponential,
    FromTransform,
    Gamma,
    Hyperexponential,
    Mixture,
    PhaseType,
    Power,
    Uniform,
)
from symqueue.models.renewal import RenewalCount

R = sp.Rational
T = R(7, 3)
CYCLE = [1, 0, 0, 0], [[-4, 4, 0, 0], [0, -5, 5, 0], [0, 0, -6, 5], [1, 0, 0, -7]]
THIRDS = [R(1, 3)] * 3


def value(expression):
    return float(decimal(expression, 15))


@pytest.mark.parametrize(
    ("law", "chain"),
    [
        (Exponential(2), chains.erlang(1, 2)),
        (Erlang(4, 6), chains.erlang(4, 6)),
        (Erlang(7, 6), chains.erlang(7, 6)),
        (Erlang(14, 9), chains.erlang(14, 9)),
        (Hyperexponential(THIRDS, [1, 2, 4]), chains.hyperexponential(THIRDS, [1, 2, 4])),
        (PhaseType(*CYCLE), CYCLE),
        (Erlang(2, 4).thinned(R(1, 4)), ([1, 0], [[-4, 4], [3, -4]])),
    ],
    ids=lambda law: type(law).__name__,
)
def test_counts_agree_with_the_chain(law, chain):
    count, pmf, j = RenewalCount(law), chains.count_pmf(chain, float(T), 30), np.arange(30)
    assert value(count.variance(T)) == pytest.approx(pmf @ j**2 - (pmf @ j) ** 2)
    assert value(count.renewal_density(T)) == pytest.approx(chains.renewal_density(chain, float(T)))
    for k in range(4):
        assert value(count.moment(k, T)) == pytest.approx(pmf @ j**k)
        assert value(count.pmf(k, T)) == pytest.approx(pmf[k])


@pytest.mark.parametrize(
    "law",
    [
        Deterministic(R(3, 4)),
        Discrete([R(1, 4), R(1, 4), R(1, 2)], [0, R(1, 2), 2]),
        Gamma(R(1, 2), R(1, 2)),
        Power(2),
        Uniform(0, 2),
        Uniform(R(1, 2), 2),
        Mixture([R(1, 2), R(1, 2)], [Deterministic(1), Exponential(1)]),
    ],
    ids=str,
)
def test_counts_agree_with_simulation(law):
    count, simulated = RenewalCount(law), window_counts(law, T)
    assert value(count.variance(T)) == pytest.approx(simulated.var(), rel=0.02)
    assert value(count.moment(3, T)) == pytest.approx(np.mean(simulated**3), rel=0.02)
    for j in range(4):
        assert value(count.pmf(j, T)) == pytest.approx(np.mean(simulated == j), abs=0.005)


def test_an_atom_at_zero_makes_geometric_batches():
    # Batches come at rate 1, and the second moment of their size is 6.
    assert RenewalCount(FromTransform(lambda s: (1 + 1 / (1 + s)) / 2)).variance(T) == 6 * T


def test_the_split_streams_make_up_the_whole():
    count, p = RenewalCount(Erlang(3, 2)), R(1, 3)
    parts = count.thinned(p).variance(T) + count.thinned(1 - p).variance(T)
    assert value(parts + 2 * count.split_covariance(p, T)) == pytest.approx(
        value(count.variance(T))
    )


def test_bad_requests_are_refused():
    count = RenewalCount(Erlang(2, 1))
    with pytest.raises(InputError, match="negative"):
        count.variance(-1)
    with pytest.raises(InputError, match="0, 1, 2"):
        count.pmf(R(1, 2), 1)
    with pytest.raises(InputError, match="positive"):
        RenewalCount(Deterministic(0))
    with pytest.raises(LimitError):
        count.moment(1000, 1)
    with pytest.raises(LimitError):
        RenewalCount(Erlang(10**9, 1)).variance(1)
