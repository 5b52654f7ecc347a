"""The third proof, for a whole number c: two service times race through their phases."""

import sympy as sp

from symqueue.models.infinite_server import InfiniteServer
from symqueue.models.laws import Erlang, Exponential
from symqueue.models.renewal import RenewalCount
from symqueue.words import Named, Paper, equal

from .notation import t

c = sp.Symbol("c", integer=True, positive=True)
n = sp.Symbol("n", integer=True, nonnegative=True)
half = sp.S.Half


def state(paper: Paper) -> None:
    paper.section("The third proof of Theorem 4")
    law = Erlang(c, c)
    paper.define(
        "N-def",
        says="Two service times of c phases start together. N is the number of phases that the "
        "longer one has completed when the shorter one ends.",
    )
    # Either time may be the shorter, and until it ends the other's phases are a Poisson stream.
    behind = RenewalCount(Exponential(c)).pmf(n, t)
    chance = Named("P(N=n)", 2 * sp.Integral(law.density(t) * behind, (t, 0, sp.oo)))
    pmf = 2 * sp.binomial(c + n - 1, n) * half ** (c + n)
    mean = Named("EN", sp.Sum(n * pmf, (n, 0, c - 1)))
    V = Named("V(c)", InfiniteServer(law, law).variance())

    # Phases end at the rate 2c, for a time min(S_1, S_2) whose mean is 1 - V/2.
    counts = Named("counts", 2 * c * (1 - V / 2))
    paper.erratum(
        "prose-Nth-count",
        equal(counts, mean),
        corrected=equal(counts, c + mean),
        why="The first service time ends at count c + N, not at count N.",
        affects="No: the formulas use N as it is defined.",
        says="The mean number of counts until one of the service times ends.",
        reading="the sentence that a service time has ended at the Nth count, in the mean",
    )
    paper.claim(
        "12",
        equal(V, (c - mean) / c),
        says="The longer time has c - N phases left, each with mean 1/c.",
    )
    paper.claim(
        "N-pmf",
        equal(chance, pmf, assume=n <= c - 1),
        says="N has a truncated negative binomial law.",
    )
    paper.function("race_probability", "N-pmf", summary="The law of N in a race of c phases.")
    paper.claim(
        "N-pmf-total",
        equal(sp.Sum(pmf, (n, 0, c - 1)), 1),
        says="These probabilities add up to 1.",
    )
    printed = c - c * sp.binomial(2 * c, c) * half ** (2 * c - 1)
    paper.claim("EN", equal(mean, printed), says="The mean of N. With (12) it gives (9).")
    paper.function("race_mean", "EN", summary="The mean of N in a race of c phases.")
