"""Section 3, from (3.5): H2 arrivals with H2 service."""

from collections.abc import Callable

import sympy as sp

from symqueue.models.infinite_server import takacs
from symqueue.models.laws import Exponential, Hyperexponential, Law, Mixture
from symqueue.models.renewal import RenewalCount
from symqueue.words import Claim, Named, all_of, equal, holds

from .notation import (
    H2,
    H2_SERVICE,
    M_OF_EQUAL_MEAN,
    cov,
    distinct,
    half,
    lam1,
    lam2,
    marginal_variances,
    mu,
    mu1,
    mu2,
    p,
    p1,
    p2,
    paper,
    rate,
    s,
    t,
    var,
)
from .orderings import BURSTY, IN_UNITS, UNIT_MD, around_the_tie
from .s2b_hyperexponential_arrivals import printed_with_m
from .streams import Stream, first, ordered, second

paper.section("Hyperexponential arrivals and service")
total, marginals = var("H_2/H_2", H2, H2_SERVICE), marginal_variances(H2, H2_SERVICE)
covariance = cov(H2, H2_SERVICE)

paper.claim(
    "before-3.5",
    equal(total, marginals + 2 * covariance),
    says="The variance splits into those of the two classes and their covariance.",
)


def of_stream(name: str, stream: Stream, formula: Callable[..., sp.Expr], mu: sp.Expr) -> sp.Expr:
    """Formula (2.7) or (2.9), with the weights and rates of a stream for those of the arrivals."""
    (w1, w2), (r1, r2) = stream.weights, stream.rates
    mean = w1 / r1 + w2 / r2
    variation = 2 * (w1 / r1**2 + w2 / r2**2) / mean**2 - 1
    return Named(f"Var({name}/inf)", formula(1 / mean, variation, w1 * r2 + w2 * r1, mu))


first_with_m = of_stream("H_2(l, gamma)/M", first, printed_with_m, mu1)
second_with_m = of_stream("H_2(m, omega)/M", second, printed_with_m, mu2)
paper.claim(
    "3.5",
    equal(total, first_with_m + second_with_m + 2 * covariance, assume=ordered),
    says="The same, with each class as an H2/M/inf queue.",
)

whole, *streams = (
    Named(f"Var({name}(t))", RenewalCount(law).variance(t))
    for name, law in (("N", H2), ("N_1", H2.thinned(p1)), ("N_2", H2.thinned(p2)))
)
paper.claim(
    "count-covariance",
    holds(whole, ">", sum(streams), assume=distinct),
    says="The counts of the two streams are positively correlated.",
)
paper.claim(
    "cov-positive",
    all_of(
        holds(cov(BURSTY, H2_SERVICE), ">", 0),
        around_the_tie(cov(BURSTY, UNIT_MD), ">", 0),
    ),
    reading=IN_UNITS,
    says="So are the numbers in the two classes, with H2 and with MD service.",
)


def peaks_at_equal_rates(share: sp.Expr) -> Claim:
    """Compare with the covariance at the common rate that keeps the mean service time."""
    spread = cov(H2, Hyperexponential([share, 1 - share], [mu1, mu2]))
    common = 1 / (share / mu1 + (1 - share) / mu2)
    level = spread.definition.xreplace({mu1: common, mu2: common})
    return holds(spread, "<=", Named("Cov_0(X_1, X_2)", level))


paper.erratum(
    "cov-max-at-equal-rates",
    peaks_at_equal_rates(p1),
    corrected=peaks_at_equal_rates(half),
    says="For a given mean service time, the covariance is largest when the two rates are equal.",
    why="It grows when the rarer class gets the longer service.",
    corrected_says="That holds if the two classes are equally frequent.",
    fault="substance",
    affects="The conclusion about the whole variance holds all the same.",
)
with_m = var("H_2/M", H2, M_OF_EQUAL_MEAN)
paper.claim(
    "H2H2-le-H2M", holds(total, "<=", with_m), says="H2 service gives no more variance than M."
)
paper.claim(
    "after-3.5-chain",
    holds(marginals, "<=", total, "<=", with_m),
    says="The variance lies between the sum for the two classes and that with M service.",
)


def balanced(share: sp.Expr, rest: sp.Expr) -> Law:
    """H2 service with mean 1/mu, to which the two phases contribute equally."""
    return Hyperexponential([share, rest], [2 * share * mu, 2 * rest * mu])


def moment_ratio(law: Law, letter: str) -> sp.Expr:
    return Named(f"E({letter}^2)", law.moment(2)) / (2 * Named(f"E({letter})", law.mean) ** 2)


ratio = moment_ratio(H2, "A")
ratio1, ratio2 = moment_ratio(H2.thinned(p1), "A_1"), moment_ratio(H2.thinned(p2), "A_2")
rate1, rate2 = Named("mu_1", 2 * p1 * mu), Named("mu_2", 2 * p2 * mu)
x1, x2 = rate * rate1 / (lam1 * lam2), rate * rate2 / (lam1 * lam2)
balanced_sum = marginal_variances(H2, balanced(p1, p2))
for id, m1, m2, says in (
    ("3.6-line1", ratio1, ratio2, "(2.9) for each of the two classes."),
    ("3.6-line2", p2 + p1 * ratio, p1 + p2 * ratio, "The same with (3.1) put in."),
):
    fused = (p1 * rate * x1 + m1) / (rate1 * x1 + 1) + (p2 * rate * x2 + m2) / (rate2 * x1 + 1)
    apart = p1 * rate / rate1 * (x1 + m1) / (x1 + 1) + p2 * rate / rate2 * (x2 + m2) / (x2 + 1)
    paper.erratum(
        id,
        equal(balanced_sum, fused),
        corrected=equal(balanced_sum, apart),
        says=says,
        why="Each term is a product of two fractions that have run together, probably in "
        "transcription, and the second denominator has mu_1 for mu_2.",
        affects="Nothing: the last line of (3.6) is right.",
    )
m1, m2 = p2 + p1 * ratio, p1 + p2 * ratio
paper.erratum(
    "3.6-line3",
    equal(balanced_sum, (rate * x1 + m1) / (2 * mu) + (rate * x2 + m2) / (2 * mu)),
    corrected=equal(balanced_sum, rate / (2 * mu) * ((x1 + m1) / (x1 + 1) + (x2 + m2) / (x2 + 1))),
    says="The same for balanced means.",
    why="Two fractions have run together and lost a denominator, probably in transcription.",
    affects="Nothing: the last line of (3.6) is right.",
)


def printed_sum(relative1: sp.Expr, relative2: sp.Expr) -> sp.Expr:
    """The last line of (3.6), in terms of mu_1/mu and mu_2/mu."""
    terms = (r / (rate * mu * r / (lam1 * lam2) + 1) for r in (relative1, relative2))
    return rate / (2 * mu) * (2 + (ratio - 1) * sum(terms) / 2)


paper.claim(
    "3.6",
    equal(balanced_sum, printed_sum(rate1 / mu, rate2 / mu)),
    says="The sum of the variances of the two classes, for H2 service with balanced means.",
)
paper.function("marginal_variances_h2_h2", "3.6")

spread = sp.sqrt(1 - 2 / (1 + Named("C_s^2", balanced(p1, p2).scv)))
for id, value, printed, says in (
    ("mu1-gamma", rate1, (1 + spread) * mu, "The faster rate from the coefficient of variation."),
    ("mu2-gamma", rate2, (1 - spread) * mu, "The slower rate from the coefficient of variation."),
):
    paper.claim(id, equal(value, printed, assume=p1 >= half), says=says)

gamma, share = sp.symbols("gamma w", positive=True)
by_gamma = balanced((1 + gamma) / 2, (1 - gamma) / 2)
paper.claim(
    "after-3.6-gamma",
    equal(marginal_variances(H2, by_gamma), printed_sum(1 + gamma, 1 - gamma), assume=gamma < 1),
    says="(3.6) in terms of gamma.",
)
falling = marginal_variances(H2, by_gamma), cov(H2, by_gamma), var("H_2/H_2", H2, by_gamma)
paper.claim(
    "decreasing-in-Cs",
    all_of(*(holds(sp.Derivative(part, gamma), "<=", 0, assume=gamma < 1) for part in falling)),
    says="That sum, the covariance and the whole variance all fall as service varies more.",
)
unbalanced = Hyperexponential([p1, p2], [p1 * mu / share, p2 * mu / (1 - share)])
slopes = (
    sp.Derivative(v, p1) for v in (var("H_2/H_2", H2, unbalanced), Named("C_s^2", unbalanced.scv))
)
paper.claim(
    "decreasing-in-Cs-fixed-ratio",
    holds(sp.Mul(*slopes), "<=", 0, assume=share < 1),
    says="The variance also falls as service varies more, phase 1 keeping a share w of the load.",
    reading="The whole variance is meant: it and C_s move in opposite directions with p_1.",
)


def phase_term(own: sp.Expr, other: sp.Expr, own_rate: sp.Expr, name: str) -> sp.Expr:
    value = Named(f"A^*({name})", H2.transform(own_rate))
    weight = own * rate / (2 * own_rate) * (own + 2 * own_rate * other / (mu1 + mu2))
    return weight * value / (1 - value)


pairs = phase_term(p1, p2, mu1, "mu_1") + phase_term(p2, p1, mu2, "mu_2")
load = rate / M_OF_EQUAL_MEAN.rate
paper.claim(
    "var-B2",
    equal(marginals + 2 * covariance, 2 * Named("B^(2)", pairs) + load - load**2),
    says="The variance of the number in H2/H2/inf, from its second binomial moment.",
)
paper.function("variance_h2_h2", "var-B2")
paper.claim(
    "B2",
    equal(Named("B_2", takacs.stationary(RenewalCount(H2), H2_SERVICE, 2)), pairs),
    says="That moment is the one that Takács's recursion gives.",
)

AS_A_LIMIT = "The approximation is read as the limit in which the second class becomes rare."
rare, common = H2.thinned(p), H2.thinned(1 - p)


def when_rare(value: sp.Expr) -> sp.Expr:
    return sp.Limit(value, p, 0, "+")


for id, value, limit, says in (
    ("rare-A2", moment_ratio(rare, "A_2"), 1, "A rare stream varies like a Poisson stream."),
    ("rare-A1", moment_ratio(common, "A_1"), ratio, "The other varies like the arrivals."),
    ("rare-A1-law", common.transform(s), H2.transform(s), "It has the law of the arrivals."),
):
    paper.claim(id, equal(when_rare(value), limit), says=says, reading=AS_A_LIMIT)


def with_first_rate(flow: sp.Expr, rates: sp.Expr, moments: sp.Expr) -> sp.Expr:
    return flow / mu1 * (flow * mu1 / rates + moments) / (flow * mu1 / rates + 1)


common_with_m = var("H_2(l, gamma)/M", common, Exponential(mu1))
paper.claim(
    "rare-var",
    all_of(
        equal(
            first_with_m,
            with_first_rate(Named("gamma", p1 * rate), sp.Mul(*first.rates), ratio1),
            assume=ordered,
        ),
        equal(when_rare(common_with_m), with_first_rate(rate, lam1 * lam2, ratio)),
    ),
    says="The variance of the common class.",
    reading=f"gamma is read as the rate p_1 lambda of the stream. {AS_A_LIMIT}",
)
long_service = Mixture([1 - p, p], [Exponential(mu1), Exponential(p / t)])
paper.claim(
    "rare-direct-sum",
    equal(when_rare(var("H_2/H_2", H2, long_service)), when_rare(common_with_m) + rate * t),
    says="The variance is that of the common class plus the load of the rare one.",
    reading="The equality is read as the limit of a rare second class, with p_2/mu_2 = t fixed.",
)
