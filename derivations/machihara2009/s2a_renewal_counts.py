"""Section 2, up to (2.2): the number in GI/D/inf is a stationary renewal count."""

import sympy as sp

from symqueue.models.infinite_server import takacs
from symqueue.models.laws import Deterministic, Erlang, Exponential, Law
from symqueue.models.renewal import RenewalCount
from symqueue.words import Claim, InverseLaplace, Named, equal, for_each, holds

from .notation import A, D, inverse_integral, j, lam, mu, paper, s, t, x

paper.section("The stationary renewal count")
IN_TRANSFORMS = "Compared in Laplace-Stieltjes transforms, and so for every law."

y = sp.Symbol("y", positive=True)
paper.claim(
    "2.1",
    equal(
        lam * sp.Integral(sp.exp(-s * y), (y, 0, x)), lam * (1 - Deterministic(x).transform(s)) / s
    ),
    says="The transform of the equilibrium law.",
    reading="Both sides are linear in the law, so they are compared for each fixed interval x.",
)
paper.claim(
    "2.1-instances",
    for_each(
        {"E2": Erlang(2, 2 * lam), "E3": Erlang(3, 3 * lam)},
        lambda law: equal(
            sp.Integral(sp.exp(-s * x) * lam * law.survival(x), (x, 0, sp.oo)),
            lam * (1 - law.transform(s)) / s,
        ),
    ),
    says="(2.1) as printed, for particular laws.",
)
B = Named("B^*(s)", lam * (1 - A) / s)

E2 = Erlang(2, 2 * lam)
count = RenewalCount(E2)
paper.claim(
    "pj-D",
    for_each(
        {f"binomial moment {order}, E2 arrivals": order for order in (1, 2, 3)},
        lambda order: equal(
            takacs.stationary(count, D, order), count.binomial_moment(order, 1 / mu)
        ),
    ),
    says="The number in GI/D/inf has the law of the number of arrivals in one service time.",
)


def by_convolutions(count_value: int) -> Claim:
    first, interval = E2.equilibrium().transform(s), E2.transform(s)
    reached, passed = (
        InverseLaplace(sp.Lambda(s, first * interval**power / s), t)
        for power in (count_value - 1, count_value)
    )
    return equal(count.pmf(count_value, t), reached - passed)


paper.claim(
    "P-N-conv",
    for_each({f"j = {value}, E2 arrivals": value for value in (1, 2)}, by_convolutions),
    says="The count is j when the jth renewal has come and the next has not.",
)

reached = B * A ** (j - 1)
chance = reached - B * A**j
counts = (j, 1, sp.oo)
mean = sp.Sum(reached, counts)
paper.claim(
    "mean-conv",
    equal(sp.Sum(j * chance, counts), mean),
    says="The mean count as a sum of convolutions.",
    reading=IN_TRANSFORMS,
)
second_moment = 2 * sp.Sum(j * reached, counts) - mean
paper.claim(
    "var-conv",
    equal(sp.Sum(j**2 * chance, counts), second_moment),
    says="The variance of the count as a sum of convolutions.",
    reading=f"{IN_TRANSFORMS} The square of the mean is left off both sides.",
)
poisson_count, convolution = RenewalCount(Exponential(lam)), sp.lowergamma(j, lam * t) / sp.gamma(j)
paper.claim(
    "conv-instances",
    for_each(
        {"Poisson arrivals, lambda t = 3/2": {lam: sp.S.One, t: sp.Rational(3, 2)}},
        lambda point: equal(
            [poisson_count.moment(order, t).xreplace(point) for order in (1, 2)],
            [sp.Sum(w * convolution.xreplace(point), counts) for w in (1, 2 * j - 1)],
        ),
    ),
    says="The two sums of convolutions as functions of time, for a particular law.",
)
paper.claim(
    "lst-dE", holds(mean, "=", B / (1 - A), "=", lam / s), says="The transform of the mean count."
)


def stieltjes(function: sp.Expr) -> sp.Expr:
    return sp.Integral(sp.exp(-s * t) * function.diff(t), (t, 0, sp.oo))


variance = second_moment - stieltjes((lam * t) ** 2)
corrected = 2 * B / (1 - A) ** 2 - lam / s - 2 * (lam / s) ** 2
paper.erratum(
    "lst-dVar",
    equal(variance, 2 * B / (1 - A) ** 2 - lam / s - (lam / s) ** 2),
    corrected=equal(variance, corrected),
    says="The transform of the variance of the count.",
    why="The transform of (lambda t)^2 is twice (lambda/s)^2.",
    affects="Nothing: (2.2) has the right term.",
)
paper.claim(
    "after-2.1-B",
    equal(B / (1 - A) ** 2, lam / (s * (1 - A))),
    says="The equilibrium law cancels one factor.",
)
paper.claim(
    "mean-lambda-t",
    equal(inverse_integral(lam / s, t), lam * t),
    says="The mean count grows at the arrival rate.",
)
paper.claim(
    "2.2",
    equal(corrected, 2 * lam / (s * (1 - A)) - stieltjes(lam * t + (lam * t) ** 2)),
    says="The variance of the count is an integral of the inverse transform of 1/(s(1 - A*(s))).",
    reading=IN_TRANSFORMS,
)


def printed_variance(law: Law) -> sp.Expr:
    """The right side of (2.2)."""
    return (
        2 * lam * inverse_integral(1 / (s * (1 - law.transform(s))), t) - lam * t - (lam * t) ** 2
    )


paper.claim(
    "2.2-instances",
    for_each({"E2": E2}, lambda law: equal(RenewalCount(law).variance(t), printed_variance(law))),
    says="(2.2) as printed, for a particular law; (2.11) has it for every Erlang law.",
)
paper.claim(
    "var-poisson",
    equal(printed_variance(Exponential(lam)), lam * t),
    says="For Poisson arrivals (2.2) gives the mean.",
)
