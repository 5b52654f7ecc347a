"""Section 2, (2.3) to (2.9): H2/D/inf and H2/M/inf."""

import sympy as sp

from symqueue.models.infinite_server import InfiniteServer
from symqueue.models.renewal import RenewalCount
from symqueue.words import Named, all_of, equal, holds

from .notation import H2, D, M, distinct, k1, k2, lam1, lam2, mu, paper, rate, s, scv, t, var, x

paper.section("Hyperexponential arrivals")

paper.claim(
    "2.4",
    equal(
        sp.Integral(sp.exp(-s * x) * H2.density(x), (x, 0, sp.oo)),
        k1 * lam1 / (s + lam1) + k2 * lam2 / (s + lam2),
    ),
    says="The transform of the hyperexponential law.",
)

theta = k1 * lam2 + k2 * lam1
factored = (s + lam2) * (s + lam1) / (s**2 * (s + theta))
a = Named("a", (s**2 * factored).subs(s, 0))
b = Named("b", (s**2 * factored).diff(s).subs(s, 0))
c = Named("c", ((s + theta) * factored).subs(s, -theta))
paper.claim(
    "2.5",
    holds(1 / (s * (1 - H2.transform(s))), "=", factored, "=", a / s**2 + b / s + c / (s + theta)),
    says="Partial fractions, whose coefficients are residues.",
)
paper.claim("after-2.5-a", equal(a, rate), says="The leading coefficient is the arrival rate.")
paper.claim(
    "after-2.5-b",
    holds(b, "=", rate * (lam1 + lam2 - rate) / (lam1 * lam2), "=", (scv + 1) / 2),
    says="The coefficient of 1/s.",
)
paper.claim(
    "after-2.5-c",
    holds(
        c,
        "=",
        1 - (lam1 + lam2) * rate / (lam1 * lam2) + rate**2 / (lam1 * lam2),
        "=",
        (1 - scv) / 2,
    ),
    says="The coefficient of the decaying term.",
)
paper.claim(
    "2.6",
    equal(
        Named("Var(N_D(t))", RenewalCount(H2).variance(t)),
        scv * rate * t + (1 - scv) * (1 - sp.exp(-theta * t)) / (theta * t) * rate * t,
    ),
    says="The variance of the number of H2 arrivals in a window of length t.",
)
paper.function("count_variance_h2", "2.6")
paper.claim(
    "H2-renewal-density",
    equal(
        H2.transform(s) / (1 - H2.transform(s)),
        rate / s + Named("r", k1 * k2 * (lam1 - lam2) ** 2 / theta) / (s + Named("theta", theta)),
    ),
    says="The renewal density of H2 arrivals is lambda + r exp(-theta t), where r >= 0.",
    reading="Not printed: the orderings for H2 arrivals are proved in these parameters.",
)


def printed_with_d(rate: sp.Expr, scv: sp.Expr, theta: sp.Expr, mu: sp.Expr) -> sp.Expr:
    """The right side of (2.7)."""
    return rate / mu * (scv + (1 - scv) * (1 - sp.exp(-theta / mu)) / (theta / mu))


def printed_with_m(rate: sp.Expr, scv: sp.Expr, theta: sp.Expr, mu: sp.Expr) -> sp.Expr:
    """The right side of (2.9)."""
    return rate / mu * ((scv + 1) / 2 + (1 - scv) / 2 * mu / (mu + theta))


with_d, with_m = var("H_2/D", H2, D), var("H_2/M", H2, M)
paper.claim(
    "2.7",
    equal(with_d, printed_with_d(rate, scv, theta, mu)),
    says="The variance of the number in H2/D/inf.",
)
paper.function("variance_h2_d", "2.7")

paper.claim(
    "mean-H2-M",
    equal(sp.Integral(M.survival(t), (t, 0, sp.oo)) / H2.mean, rate / mu),
    says="The mean number in H2/M/inf.",
)
queue = InfiniteServer(H2, M)
paper.claim(
    "2.8",
    equal(
        Named("Var(H_2/M/inf)", queue.moment(2) - queue.mean() ** 2),
        rate / mu / (1 - Named("A^*(mu)", H2.transform(mu))) - (rate / mu) ** 2,
    ),
    says="The variance that Takács's binomial moments give.",
)
paper.claim(
    "2.9",
    equal(with_m, printed_with_m(rate, scv, theta, mu)),
    says="The variance of the number in H2/M/inf.",
)
paper.function("variance_h2_m", "2.9")


def bracket(z: sp.Expr) -> sp.Expr:
    return sp.S.Half - (1 - sp.exp(-z)) / z + 1 / (2 * (1 + z))


def difference(decay: sp.Expr) -> sp.Expr:
    return rate / mu * (scv - 1) * bracket(Named("a", decay) / mu)


paper.erratum(
    "after-2.9-a",
    equal(with_d - with_m, difference(k1 * lam2 + k2 * lam2)),
    corrected=equal(with_d - with_m, difference(theta)),
    says="The decay rate a in the difference of the two variances.",
    why="The second term of a has lambda_2 where (2.7) and (2.9) have lambda_1.",
    affects="Nothing: the sign of the difference does not depend on a.",
)
paper.claim(
    "after-2.9-f",
    equal(
        printed_with_d(rate, scv, theta, mu) - printed_with_m(rate, scv, theta, mu),
        difference(theta),
    ),
    says="How much larger the variance is with D service than with M service.",
    reading="With a as corrected; the slip is booked on after-2.9-a.",
)
paper.function("variance_gap_h2", "after-2.9-f")
paper.claim("H2-scv", holds(scv, ">=", 1), says="H2 varies at least as much as an exponential law.")
paper.claim(
    "after-2.9-bracket",
    holds(bracket(x), ">=", 0),
    says="The last factor of the difference, with x for a/mu, is not negative.",
)
paper.claim(
    "H2D-ge-H2M",
    all_of(
        holds(with_d, ">", with_m, assume=distinct),
        equal(with_d, with_m, assume=sp.Eq(lam1, lam2)),
    ),
    says="D service gives the larger variance, unless the arrivals are Poisson.",
)
