"""The symbols and laws that the whole paper uses."""

from functools import cache
from typing import Any

import sympy as sp

from symqueue.models.infinite_server import InfiniteServer
from symqueue.models.laws import (
    Deterministic,
    Discrete,
    Erlang,
    Exponential,
    Hyperexponential,
    Law,
    Mixture,
    Uniform,
)
from symqueue.models.renewal import RenewalCount
from symqueue.words import InverseLaplace, Named, Paper

paper = Paper(
    "machihara2009",
    title="Sensitivity to service times in infinite-server systems",
    citation="F. Machihara, Sensitivity to service times in infinite-server systems (2009).",
)

s, t, x = sp.symbols("s t x", positive=True)
lam, lam1, lam2 = sp.symbols("lambda lambda_1 lambda_2", positive=True)
mu, mu1, mu2 = sp.symbols("mu mu_1 mu_2", positive=True)
k1, p1, p = sp.symbols("k_1 p_1 p", positive=True)
k2, p2 = Named("k_2", 1 - k1), Named("p_2", 1 - p1)
n = sp.Symbol("n", integer=True, positive=True)
j, k, l = sp.symbols("j k l", integer=True)
# The transform of any law of interarrival times, at one s > 0.
A = sp.Symbol("A^*(s)", positive=True)
paper.assume(k1 < 1, p1 < 1, p < 1, A < 1)

half = sp.S.Half
distinct = sp.Ne(lam1, lam2)

# Arrivals. With two phases the paper's lambda is not a parameter but the rate that results.
H2 = Hyperexponential([k1, k2], [lam1, lam2])
rate, scv = RenewalCount(H2).rate, RenewalCount(H2).scv
En = Erlang(n, n * lam)
H2_EXAMPLE = Hyperexponential([half, half], [1, 3])

# Service. The mean is 1/mu, or else it is what the two rates make it.
D, M = Deterministic(1 / mu), Exponential(mu)
MD = Mixture([p1, p2], [M, D])
MD_TWO_RATES = Mixture([p1, p2], [Exponential(mu1), Deterministic(1 / mu2)])
H2_SERVICE = Hyperexponential([p1, p2], [mu1, mu2])
M_OF_EQUAL_MEAN = Exponential(Named("mu", 1 / H2_SERVICE.mean))


SERVICE_LAWS = {
    "uniform": Uniform(0, 2 / mu),
    "Erlang-2": Erlang(2, 2 * mu),
    "two-point": Discrete([half, half], [half / mu, 3 * half / mu]),
}


@cache
def var(name: str, arrivals: Law, service: Law) -> sp.Expr:
    """The model's variance of the number in the system, under the paper's name for it."""
    return Named(f"Var({name}/inf)", InfiniteServer(arrivals, service).variance())


@cache
def marginal_variances(arrivals: Law, service: Law) -> sp.Expr:
    """The sum of the variances of the two classes of customers, each taken alone."""
    queues = InfiniteServer(arrivals, service).marginals()
    return sp.Add(*(Named(f"Var(X_{i})", q.variance()) for i, q in enumerate(queues, 1)))


@cache
def cov(arrivals: Law, service: Law, name: str = "Cov(X_1, X_2)") -> sp.Expr:
    """The covariance of the numbers in the two classes."""
    return Named(name, InfiniteServer(arrivals, service).covariance())


def inverse_integral(transform: sp.Expr, end: sp.Expr) -> sp.Expr:
    """The integral from 0 of the function of time whose transform this is."""
    u = sp.Symbol("u", positive=True)
    return sp.Integral(InverseLaplace(sp.Lambda(s, transform), u), (u, 0, end))


def root(index: Any, order: Any = n) -> sp.Expr:
    return sp.exp(2 * sp.pi * sp.I * index / order)


def others(factor: sp.Expr, skipped: Any, order: Any = n, first: int = 1) -> sp.Expr:
    """The product over l = first, ..., order - 1 without one index."""
    below = sp.Product(factor, (l, first, skipped - 1))
    return below * sp.Product(factor, (l, skipped + 1, order - 1))


def denominator(sign: int = 1, order: Any = n) -> sp.Expr:
    """The denominator that the kth root, or with sign -1 its conjugate, has throughout."""
    w = root(sign * k, order)
    return (1 - w) ** 2 * others(w - root(sign * l, order), k, order)


def decay(sign: int = 1, order: Any = n) -> sp.Expr:
    """Minus the kth pole of the renewal density of Erlang arrivals."""
    return order * lam * (1 - root(sign * k, order))
