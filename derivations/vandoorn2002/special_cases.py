"""Section 3 up to Theorem 4: the mixture, and the variance for a gamma law with its properties."""

import sympy as sp

from symqueue.models.laws import Deterministic, Exponential, Mixture
from symqueue.words import Named, Paper, all_of, asymptotic, equal, holds, rounds_to
from symqueue.words.hints import Via

from .notation import V, c, conjecture, gamma_law, t, u, variance_integral

p = sp.Symbol("p", nonnegative=True)
k = sp.Symbol("k", integer=True)
half = sp.S.Half


def state(paper: Paper) -> None:
    _mixture(paper)
    _gamma(paper)


def _mixture(paper: Paper) -> None:
    paper.section("A mixture of a constant and an exponential time")
    law = Mixture([p, 1 - p], [Deterministic(1), Exponential(1)])
    paper.define("6", Named("H(t)", law.cdf(t)), says="Both parts have mean 1.")
    printed = (1 - p) * (1 + (4 / sp.E - 1) * p)
    paper.claim(
        "7",
        equal(variance_integral(law), printed, assume=p < 1),
        says="The variance for the mixture, from (3).",
    )
    paper.function("mixture_variance", "7")

    def at(share: sp.Expr) -> sp.Expr:
        return Named(f"V({share})", variance_integral(law.at({p: share})))

    paper.claim(
        "V-half",
        all_of(
            equal(at(sp.S.Zero), 1),
            equal(sp.Limit(printed, p, 1, "-"), 0),
            equal(at(half), sp.Rational(1, 4) + 1 / sp.E),
            rounds_to(at(half), "0.6179"),
        ),
        says="Three values of (7). At p = 1 the law is a lattice law, so that value is a limit.",
    )
    quadratic = sp.interpolate([(0, 1), (half, sp.Rational(5, 8)), (1, 0)], p)
    proposed = (1 - p) * (1 + p / 2)
    paper.claim(
        "interpolation",
        all_of(
            equal(quadratic, proposed),
            rounds_to(4 / sp.E - 1, "0.4715"),
            holds(sp.Abs(Named("V(p)", printed) - proposed), "<", 0.0072, assume=p <= 1),
        ),
        says="The quadratic through V(0), V(1) and the simulated V(1/2) = 5/8 is close to (7).",
        reading="as an approximation, here with an error below 0.0072",
    )


def _gamma(paper: Paper) -> None:
    paper.section("Gamma distributions")
    cdf = Named("H(t)", sp.Integral(gamma_law.density(u), (u, 0, t)))
    paper.define("8", cdf, says="The gamma law with shape c and mean 1.")
    paper.claim(
        "9",
        equal(V, conjecture),
        says="The variance that Rajaratnam and Takawira conjectured.",
    )
    paper.function("gamma_variance", "9", summary="The variance for a gamma law with shape c.")
    duplicated = 2 / sp.sqrt(sp.pi) * sp.gamma(c + half) / sp.gamma(c + 1)
    paper.claim("10", equal(conjecture, duplicated), says="The same, by the duplication formula.")
    leading = 2 / sp.sqrt(sp.pi * c)
    paper.claim(
        "asymptotic",
        all_of(asymptotic(V, leading, c), asymptotic(V / leading - 1, -1 / (8 * c), c)),
        says="The first two terms for large c.",
    )
    paper.claim(
        "V-extremes",
        all_of(equal(sp.Limit(V, c, 0), 2), equal(sp.Limit(V, c, sp.oo), 0)),
        says="Both bounds of 0 < V < 2 are approached.",
    )
    slope = sp.digamma(c + half) - sp.digamma(c + 1)
    series = -sp.Sum(half / ((k + c + half) * (k + c + 1)), (k, 0, sp.oo))
    paper.claim(
        "dlogV",
        all_of(
            equal(sp.Derivative(sp.log(duplicated), c), slope),
            holds(slope, "<", 0, by=Via(series)),
        ),
        says="V(c) decreases: the derivative of its logarithm is a series of negative terms.",
    )
    z = sp.Symbol("z", positive=True)
    trigamma = sp.Sum(1 / (z + k) ** 2, (k, 0, sp.oo))
    paper.claim(
        "trigamma",
        holds(sp.Derivative(sp.digamma(z), z), "=", trigamma, ">", 0),
        says="The digamma function increases.",
        reading="for real z > 0, which is all that the argument uses",
    )
