"""Section 3, before (3.5): each stream of H2 arrivals is H2 again."""

from dataclasses import dataclass

import sympy as sp

from symqueue.words import Claim, Named, all_of, equal, holds

from .notation import H2, k1, k2, lam1, lam2, p1, p2, paper, s

paper.section("The two streams of hyperexponential arrivals")
ordered = lam1 < lam2
start = k1 * lam1 + k2 * lam2


@dataclass(frozen=True)
class Stream:
    """The arrivals that are kept with this share, with the paper's letters for their law."""

    share: sp.Expr
    weight_letter: str
    rate_letter: str

    @property
    def transform(self) -> sp.Expr:
        return Named("A_i^*(s)", H2.thinned(self.share).transform(s))

    def g(self, z: sp.Expr) -> sp.Expr:
        return self.share * (start * z + lam1 * lam2)

    def f(self, z: sp.Expr) -> sp.Expr:
        return z**2 + (lam1 + lam2 - (1 - self.share) * start) * z + self.share * lam1 * lam2

    @property
    def rates(self) -> tuple[sp.Expr, ...]:
        b, c = lam1 + lam2 - (1 - self.share) * start, self.share * lam1 * lam2
        zeros = ((-b + sign * sp.sqrt(b**2 - 4 * c)) / 2 for sign in (1, -1))
        return tuple(Named(f"{self.rate_letter}_{i}", -zero) for i, zero in enumerate(zeros, 1))

    @property
    def weights(self) -> tuple[sp.Expr, ...]:
        """Each residue of the transform, over its rate."""
        pairs = enumerate((self.rates, self.rates[::-1]), 1)
        return tuple(
            Named(f"{self.weight_letter}_{i}", self.g(-own) / (other - own) / own)
            for i, (own, other) in pairs
        )

    def rates_are_the_zeros(self) -> Claim:
        return equal([self.f(-rate) for rate in self.rates], [0, 0], assume=ordered)

    def rates_interlace(self) -> Claim:
        slow, fast = self.rates
        return holds(0, "<", slow, "<", lam1, "<", fast, "<", lam2, assume=ordered)

    def is_hyperexponential(self) -> Claim:
        phases = zip(self.weights, self.rates, strict=True)
        return equal(
            self.transform, sum(w * rate / (s + rate) for w, rate in phases), assume=ordered
        )

    def weight_as_printed(self, i: int) -> Claim:
        own, other = self.rates[i], self.rates[1 - i]
        long = (-self.share * start * own + self.share * lam1 * lam2) / (own * (other - own))
        short = (-self.share * start + other) / (other - own)
        return holds(self.weights[i], "=", long, "=", short, ">", 0, assume=ordered)


first, second = Stream(p1, "l", "gamma"), Stream(p2, "m", "omega")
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
