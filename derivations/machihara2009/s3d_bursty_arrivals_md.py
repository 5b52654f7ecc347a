"""Section 3, around (3.7): H2 arrivals with MD service."""

import sympy as sp

from symqueue.words import Named, equal, for_each, holds

from .notation import (
    H2,
    MD,
    MD_TWO_RATES,
    SERVICE_LAWS,
    M,
    cov,
    k1,
    k2,
    lam1,
    lam2,
    marginal_variances,
    mu,
    mu2,
    p1,
    p2,
    paper,
    rate,
    scv,
    var,
)
from .orderings import BURSTY, BURSTY_D, BURSTY_M, BURSTY_MD, IN_UNITS, UNIT_MD, around_the_tie
from .s2b_hyperexponential_arrivals import printed_with_d
from .s3c_bursty_arrivals import first_with_m, of_stream
from .streams import ordered, second

paper.section("Hyperexponential arrivals and MD service")
paper.claim(
    "MD-p1",
    equal(Named("C_f^2", MD.scv), p1),
    says="The exponential share is the squared coefficient of variation.",
)
second_with_d = of_stream("H_2(m, omega)/D", second, printed_with_d, mu2)
paper.claim(
    "3.7",
    equal(
        var("H_2/MD", H2, MD_TWO_RATES),
        first_with_m + second_with_d + 2 * cov(H2, MD_TWO_RATES),
        assume=ordered,
    ),
    says="The variance splits into those of H2/M/inf and H2/D/inf and their covariance.",
    reading="The x after omega_1 is a stray letter.",
)

z = Named("z", (k1 * lam2 + k2 * lam1) / mu)
overlaps = (
    p1**2 * z / (2 * (1 + z))
    + p2**2 * (1 - (1 - sp.exp(-z)) / z)
    + p1 * p2 * (2 * z**2 * (1 - 1 / sp.E) / (z + 1) - 1 + sp.exp(-z)) / (z - 1)
)
paper.claim(
    "H2-MD-closed",
    equal(var("H_2/MD", H2, MD), rate / mu * (1 + (scv - 1) * overlaps)),
    says="The variance of the number in H2/MD/inf.",
    reading="Not printed: it is (3.7) worked out for mu_1 = mu_2 = mu, and becomes code.",
)
paper.function("variance_h2_md", "H2-MD-closed")

md_marginals = marginal_variances(BURSTY, UNIT_MD)
paper.erratum(
    "after-3.7-link1",
    holds(var("H_2/M", H2, M), "<=", marginal_variances(H2, MD)),
    corrected=around_the_tie(BURSTY_M, "<=", BURSTY_MD),
    says="With M service the variance is at most the sum for the two classes of MD service.",
    why="The sum leaves out a positive covariance, and can fall below the variance with M service.",
    corrected_says=f"It is at most the whole variance with MD service. {IN_UNITS}",
    fault="substance",
    affects="The ends of the chain, and so the conclusion, stand.",
)
for id, claim, says in (
    (
        "after-3.7-link2",
        around_the_tie(md_marginals, "<=", BURSTY_MD),
        "That sum is at most the variance.",
    ),
    (
        "after-3.7-link3",
        around_the_tie(BURSTY_MD, "<=", BURSTY_D),
        "MD service gives no more variance than D.",
    ),
    (
        "MD-monotone",
        around_the_tie(sp.Derivative(BURSTY_MD, p1), "<=", 0),
        "The variance falls as the exponential share of MD service grows.",
    ),
    (
        "H2-D-worst",
        for_each(
            SERVICE_LAWS, lambda law: holds(var("H_2/G", BURSTY, law.at({mu: 1})), "<=", BURSTY_D)
        ),
        "Among service laws of one mean, D gives H2 arrivals the largest variance.",
    ),
):
    paper.claim(id, claim, says=says, reading=IN_UNITS)
