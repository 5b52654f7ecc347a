"""Section 1: what the paper sets out to show."""

import sympy as sp

from symqueue.models.infinite_server import takacs
from symqueue.models.laws import Discrete, Erlang, Exponential, Hyperexponential, Law
from symqueue.models.renewal import RenewalCount
from symqueue.words import Claim, Named, all_of, equal, for_each, holds

from .notation import (
    H2,
    H2_EXAMPLE,
    H2_SERVICE,
    M_OF_EQUAL_MEAN,
    MD,
    SERVICE_LAWS,
    D,
    En,
    M,
    lam,
    mu,
    mu1,
    mu2,
    p1,
    p2,
    paper,
    rate,
    var,
)
from .orderings import (
    BURSTY,
    BURSTY_D,
    BURSTY_M,
    BURSTY_MD,
    BY_DENSITY,
    IN_UNITS,
    around_the_tie,
    for_orders,
    for_orders_with_md,
)

R = sp.Rational
paper.section("Introduction")


def poisson_variance(service: Law) -> Claim:
    second = takacs.stationary(RenewalCount(Exponential(lam)), service, 2)
    return equal(2 * second + lam / mu - (lam / mu) ** 2, lam / mu)


paper.claim(
    "intro-MG",
    for_each({"D": D, "M": M, "MD": MD, **SERVICE_LAWS}, poisson_variance),
    says="With Poisson arrivals the variance is lambda/mu, whatever the service law.",
    reading="Of the Poisson law, only the variance is checked.",
)


def spread_out(arrivals: Law, low: sp.Expr, high: sp.Expr, chance: sp.Expr) -> sp.Tuple:
    """The variances with service S, which is `low` with this chance and else `high`, and with S'.

    S' sends the value `low` to 0 or `high` and keeps its mean, so it is larger in convex order.
    """
    at_zero = chance * (1 - low / high)
    narrow = Discrete([chance, 1 - chance], [low, high])
    wide = Discrete([at_zero, 1 - at_zero], [0, high])
    return sp.Tuple(var("GI/S", arrivals, narrow), var("GI/S'", arrivals, wide))


c = sp.Symbol("c", positive=True)
DILATION = "Stretching a two-point service law about its mean, by the factor c, {} the variance."


def dilation_slope(name: str, arrivals: Law) -> sp.Expr:
    service = Discrete([p1, p2], [(1 - c) / mu, (1 + c * p1 / p2) / mu])
    return sp.Derivative(var(f"{name}/S(c)", arrivals, service), c)


narrow, wide = spread_out(H2_EXAMPLE, R(1, 4), R(7, 4), R(1, 2))
paper.erratum(
    "claim-i-convex-order",
    for_each(
        {"H2 with weights (1/2, 1/2), rates (1, 3); S in {1/4, 7/4}, S' in {0, 7/4}, mean 1": wide},
        lambda variance: holds(variance, "<=", narrow),
    ),
    corrected=holds(dilation_slope("H_2", BURSTY), "<", 0, assume=c < 1),
    says="With hyperexponential arrivals, more variable service makes the number less variable.",
    why="The variance can rise although the service law grows in convex order.",
    corrected_says=f"{DILATION.format('lowers')} {BY_DENSITY}",
    fault="substance",
    affects="The abstract says the same. The orderings of D, MD, M and H2 service stand.",
)

smooth_narrow, smooth_wide = spread_out(Erlang(2, 2), R(1, 4), R(3, 2), R(2, 5))
paper.erratum(
    "claim-ii-convex-order",
    for_each(
        {"E2 with rate 1; S in {1/4, 3/2}, S' in {0, 3/2}, mean 1": smooth_wide},
        lambda variance: holds(variance, ">=", smooth_narrow),
    ),
    corrected=holds(dilation_slope("E_2", Erlang(2, 2 * lam)), ">", 0, assume=c < 1),
    says="With Erlang arrivals, more variable service makes the number more variable.",
    why="The variance can fall although the service law grows in convex order.",
    corrected_says=DILATION.format("raises") + " The arrivals have two phases.",
    fault="substance",
    affects="The same is said in the abstract and in section 3. The named orderings stand.",
)

two_rates = sp.Ne(mu1, mu2)
paper.claim(
    "intro-chain-burst",
    all_of(
        around_the_tie(BURSTY_D, ">", BURSTY_MD, ">", BURSTY_M),
        holds(
            var("H_2/M", BURSTY, M_OF_EQUAL_MEAN),
            ">",
            var("H_2/H_2", BURSTY, H2_SERVICE),
            assume=two_rates,
        ),
    ),
    says="With bursty arrivals the variance falls from D through MD and M to H2 service.",
    reading=f"Bursty arrivals are read as H2. {IN_UNITS}",
)

example_d, example_md, example_m = (
    var(f"H_2/{name}", H2_EXAMPLE, law.at({mu: R(3, 2), p1: R(1, 4)}))
    for name, law in (("D", D), ("MD", MD), ("M", M))
)
paper.claim(
    "intro-chain-burst-instance",
    holds(example_d, ">", example_md, ">", example_m),
    says="The first two links for weights (1/2, 1/2), rates (1, 3), mu = 3/2 and p_1 = 1/4.",
)

epsilon = sp.Symbol("epsilon", positive=True)
unbalanced = Hyperexponential(
    [1 - epsilon**2, epsilon**2], [(1 - epsilon**2) * mu / epsilon, epsilon**2 * mu / (1 - epsilon)]
)
paper.claim(
    "intro-unbalanced-limit",
    equal(
        sp.Limit(var("H_2/H_2", H2, unbalanced), epsilon, 0, "+"), Named("Var(M/G/inf)", rate / mu)
    ),
    says="Extremely unbalanced H2 service brings the variance close to that of M/G/inf.",
    reading="As a limit: a share epsilon^2 of the customers brings all but epsilon of the load.",
)

paper.claim(
    "intro-chain-smooth",
    all_of(
        for_orders_with_md(
            var("E_n/D", En, D), "<", var("E_n/MD", En, MD), "<", var("E_n/M", En, M)
        ),
        for_orders(
            var("E_n/M", En, M_OF_EQUAL_MEAN),
            "<",
            var("E_n/H_2", En, H2_SERVICE),
            assume=(two_rates,),
        ),
    ),
    says="With smooth arrivals the variance rises from D through MD and M to H2 service.",
    reading="Smooth arrivals are read as Erlang.",
)
