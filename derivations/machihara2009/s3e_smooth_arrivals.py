"""Section 3, from (3.8): Erlang arrivals with H2 and with MD service."""

import sympy as sp

from symqueue.models.laws import Deterministic, Exponential
from symqueue.words import Named, equal, for_each, holds

from .notation import (
    H2_SERVICE,
    M_OF_EQUAL_MEAN,
    MD,
    MD_TWO_RATES,
    SERVICE_LAWS,
    D,
    En,
    M,
    cov,
    decay,
    denominator,
    inverse_integral,
    k,
    l,
    lam,
    marginal_variances,
    mu,
    mu2,
    n,
    others,
    p,
    paper,
    root,
    s,
    t,
    var,
    x,
)
from .orderings import for_orders, for_orders_with_md
from .s2c_erlang_arrivals import (
    WITHOUT_ZERO,
    expanded,
    factors,
    nu,
    real_sum,
    residue_denominator,
    roots,
)
from .s3a_thinning import THINNED_HAZARD_RISES

paper.section("The streams of Erlang arrivals")
stream = En.thinned(p)
transform = Named("A_j^*(s)", stream.transform(s))

cleared = (s + nu) ** n - (1 - p) * nu**n
paper.claim(
    "variant-lst",
    equal(transform, p * nu**n / cleared),
    says="The transform of the time between Erlang arrivals that are kept with probability p.",
)
paper.function("thinned_erlang_transform", "variant-lst")
shrunk = nu * (1 - (1 - p) ** (1 / n) * root(k))
linear_factors = sp.Product(s + shrunk, (k, 0, n - 1))
paper.claim(
    "variant-roots", equal(cleared, linear_factors), says="Its poles lie evenly on a circle."
)
paper.claim(
    "3.8", equal(transform, p * nu**n / linear_factors), says="The transform in linear factors."
)
paper.erratum(
    "variant-IFR",
    THINNED_HAZARD_RISES,
    corrected=holds(transform, "<", p * lam / (s + p * lam), assume=n >= 2),
    says="The thinned Erlang law has a rising hazard.",
    why="From three phases on it has complex poles, and its hazard oscillates.",
    corrected_says="Its transform is below that of the exponential law with the same mean.",
    fault="substance",
    affects="The negative covariances, which are drawn from it, hold all the same.",
)
waves = sp.Sum(sp.exp(-shrunk * t) / others(root(k) - root(l), k, first=0), (k, 0, n - 1))
paper.claim(
    "after-3.8-inversion",
    equal(
        inverse_integral(stream.transform(s), x),
        nu * p * (1 - p) ** (1 / n) / (1 - p) * sp.Integral(waves, (t, 0, x)),
    ),
    says="The cdf of the thinned Erlang law.",
)

paper.section("Erlang arrivals with H2 and MD service")
total, marginals = var("E_n/H_2", En, H2_SERVICE), marginal_variances(En, H2_SERVICE)
paper.claim(
    "En-H2-decomposition",
    equal(total, marginals + 2 * cov(En, H2_SERVICE)),
    says="With H2 service the variance splits as in (3.5).",
)
paper.claim(
    "En-H2-link1",
    for_orders(marginals, ">=", total, whole=(2, 3)),
    says="The covariance is negative.",
)
paper.claim(
    "En-H2-link2",
    for_orders(total, ">=", var("E_n/M", En, M_OF_EQUAL_MEAN)),
    says="H2 service gives no less variance than M.",
)
paper.claim(
    "En-MD-decomposition",
    equal(
        var("E_n/MD", En, MD_TWO_RATES),
        marginal_variances(En, MD_TWO_RATES) + 2 * cov(En, MD_TWO_RATES),
    ),
    says="With MD service the variance splits as in (3.7).",
)
with_m, with_md, marginals = var("E_n/M", En, M), var("E_n/MD", En, MD), marginal_variances(En, MD)
paper.erratum(
    "En-MD-link1",
    holds(with_m, ">=", marginals),
    corrected=for_orders_with_md(with_m, ">=", with_md),
    says="With M service the variance is at least the sum for the two classes of MD service.",
    why="The sum leaves out a negative covariance, and can exceed the variance with M service.",
    corrected_says="It is at least the whole variance with MD service.",
    fault="substance",
    affects="The ends of the chain, and so the conclusion, stand.",
)
paper.claim(
    "En-MD-link2",
    for_orders_with_md(marginals, ">=", with_md),
    says="That sum is at least the whole variance.",
)
paper.claim(
    "En-MD-link3",
    for_orders_with_md(with_md, ">=", var("E_n/D", En, D)),
    says="MD service gives no less variance than D.",
)

AS_P = "p stands for the share p_2 of the stream."
with_d, load = var("E_n^(p)/D", stream, Deterministic(1 / mu2)), p * lam / mu2
numerator = (s + nu) ** n - (1 - p) * nu**n


def by_inversion(body: sp.Expr) -> sp.Expr:
    return 2 * p * lam * inverse_integral(body, 1 / mu2) - load - load**2


paper.claim(
    "variant-D-line1",
    equal(with_d, by_inversion(1 / (s * (1 - stream.transform(s))))),
    says="(2.2) for the stream with D service.",
    reading=AS_P,
)
paper.erratum(
    "variant-D-line2",
    equal(with_d, by_inversion(numerator / (s**2 * expanded(1))), assume=n >= 2),
    corrected=equal(with_d, by_inversion(numerator / (s**2 * expanded(0)))),
    says="The denominator by the binomial theorem.",
    why="The sum must start at k = 0, or its leading power of s is lost.",
    affects="Nothing: the next line has the right denominator.",
    reading=AS_P,
)
paper.claim(
    "variant-D-line3",
    equal(with_d, by_inversion(numerator / (s**2 * factors))),
    says="The denominator in linear factors.",
    reading=AS_P,
)
steady = p**2 * lam / (n * mu2) + p * (1 - p) * lam / mu2
residue = ((nu * root(k)) ** n - (1 - p) * nu**n) / residue_denominator
paper.claim(
    "variant-D-line4",
    equal(
        with_d,
        steady + 2 * p * lam * inverse_integral(sp.Sum(residue / (s + decay()), roots), 1 / mu2),
    ),
    says="Partial fractions, with the double pole at 0 worked out.",
    reading=AS_P,
)
decaying = sp.Integral(sp.Sum(sp.exp(-decay() * t) / denominator(), roots), (t, 0, 1 / mu2))
inverted = steady + 2 * p**2 * lam * decaying
paper.claim(
    "variant-D-line5", equal(with_d, inverted), says="Each fraction inverted.", reading=AS_P
)
paper.claim(
    "variant-D-real",
    equal(inverted.xreplace({mu2: mu}), p * lam / mu * (1 - p + p / n) + p**2 * real_sum),
    says="The variance of the number with thinned Erlang arrivals and D service, in real terms.",
    reading="Not printed: it is the form of the last line that becomes code.",
)
paper.function("variance_thinned_erlang_d", "variant-D-real", assume=n <= 200)

load = p * lam / mu
by_transform = (
    p * lam / (mu * (1 - Named("A_j^*(mu)", p * nu**n / cleared.xreplace({s: mu})))) - load**2
)
paper.claim(
    "variant-M-line1",
    equal(var("E_n^(p)/M", stream, Exponential(mu)), by_transform),
    says="The variance of the number with thinned Erlang arrivals and M service.",
)
paper.function("variance_thinned_erlang_m", "variant-M-line1")
over_roots = sp.Sum(1 / (mu + decay()) / denominator(), roots)
paper.claim(
    "variant-M-line2",
    equal(by_transform, (1 - p / 2 + p / (2 * n)) * load + p**2 * lam * over_roots),
    says="The same as a sum over the roots.",
    reading=WITHOUT_ZERO,
)
paper.claim(
    "En-D-best",
    for_each(
        SERVICE_LAWS,
        lambda law: for_orders(var("E_n/G", En, law), ">=", var("E_n/D", En, D), whole=()),
    ),
    says="Among service laws of one mean, D gives Erlang arrivals the least variance.",
)
