"""The two streams into which H2 arrivals are split, in the paper's letters."""

from dataclasses import dataclass

import sympy as sp

from symqueue.words import Claim, Named, equal, holds

from .notation import H2, k1, k2, lam1, lam2, p1, p2, s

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

    def hazard(self, t: sp.Expr) -> sp.Expr:
        phases = [
            (w * sp.exp(-rate * t), rate) for w, rate in zip(self.weights, self.rates, strict=True)
        ]
        return sum(left * rate for left, rate in phases) / sum(left for left, _ in phases)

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
