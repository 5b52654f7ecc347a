"""Section 3, before (3.5): each stream of H2 arrivals is H2 again."""

import sympy as sp

from symqueue.words import all_of, equal, holds

from .notation import k1, k2, lam1, lam2, p1, paper, s
from .streams import first, ordered, second

paper.section("The two streams of hyperexponential arrivals")
IN_TRANSFORMS = "The two laws are compared through their transforms."

numerator = k1 * lam1 * (s + lam2) + k2 * lam2 * (s + lam1)
uncollected = p1 * numerator / ((s + lam1) * (s + lam2) - (1 - p1) * numerator)
paper.claim(
    "A1-lst",
    holds(first.transform, "=", uncollected, "=", first.g(s) / first.f(s)),
    says="The transform of the first stream is a ratio g(s)/f(s).",
)
for id, place, value, sign, says in (
    ("f-0", sp.S.Zero, p1 * lam1 * lam2, ">", "f is positive at 0."),
    ("f-l1", -lam1, -(1 - p1) * k1 * lam1 * (lam2 - lam1), "<", "f is negative at -lambda_1."),
    ("f-l2", -lam2, -(1 - p1) * k2 * lam2 * (lam1 - lam2), ">", "f is positive at -lambda_2."),
):
    at_place = sp.Subs(first.f(s), s, place)
    paper.claim(id, holds(at_place, "=", value, sign, 0, assume=ordered), says=says)

gamma1, gamma2 = first.rates
paper.claim(
    "f-factor",
    all_of(equal(first.f(s), (s + gamma1) * (s + gamma2), assume=ordered), first.rates_interlace()),
    says="The zeros of f are real, and interlace with the rates of the arrivals.",
)
paper.claim("gamma-roots", first.rates_are_the_zeros(), says="The zeros of f.")
fractions = first.g(-gamma1) / ((-gamma1 + gamma2) * (s + gamma1)) + first.g(-gamma2) / (
    (-gamma2 + gamma1) * (s + gamma2)
)
paper.claim(
    "A1-partial-fractions",
    holds(
        first.transform,
        "=",
        first.g(s) / ((s + gamma1) * (s + gamma2)),
        "=",
        fractions,
        assume=ordered,
    ),
    says="The transform of the first stream in partial fractions.",
)
paper.claim(
    "A1-cdf", first.is_hyperexponential(), says="The first stream is H2.", reading=IN_TRANSFORMS
)
paper.claim("l1", first.weight_as_printed(0), says="The weight of its slow phase is positive.")
paper.claim("l2", first.weight_as_printed(1), says="The weight of its fast phase is positive.")
paper.claim(
    "A2-cdf",
    all_of(second.is_hyperexponential(), second.rates_interlace()),
    says="The second stream is H2, and its rates interlace too.",
    reading=IN_TRANSFORMS,
)
paper.claim("omega-roots", second.rates_are_the_zeros(), says="The rates of the second stream.")
paper.claim("m1", second.weight_as_printed(0), says="The weight of its slow phase is positive.")
paper.claim("m2", second.weight_as_printed(1), says="The weight of its fast phase is positive.")
