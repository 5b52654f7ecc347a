"""Lindley's recursion in whole numbers, for steps on a lattice with rational weights."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from math import lcm

import sympy as sp
from flint import fmpz_poly

from symqueue.models.law_algebra import ExactLaw, Piece

MAX_STATES = 100_000
# Words of memory that the whole recursion may pass over: a few seconds of work.
MAX_WORDS = 400_000_000


@dataclass(frozen=True)
class LatticeWalk:
    """Steps of `size * unit`, each with a chance in proportion to its entry in `odds`."""

    unit: sp.Expr
    odds: dict[int, int]

    @classmethod
    def of(
        cls, step: ExactLaw, customers: int, unit: sp.Expr | None = None
    ) -> "LatticeWalk | None":
        """The walk, or None if the steps are on no lattice coarse enough for so many customers."""
        unit = common_unit(step) if unit is None else unit
        if unit is None or not all(weight.is_Rational for weight in step.weights.values()):
            return None
        total = lcm(*(weight.q for weight in step.weights.values()))
        odds = {int(at.shift / unit): int(weight * total) for at, weight in step.weights.items()}
        states = customers * max(*odds, 0) + 1
        words = states * customers * len(odds) * (1 + customers * total.bit_length() // 64) // 3
        return cls(unit, odds) if states <= MAX_STATES and words <= MAX_WORDS else None

    def counts(self) -> Iterator[fmpz_poly]:
        """For customers 1, 2, ...: coefficient k is in proportion to P(W = k * unit)."""
        counts = fmpz_poly([1])
        while True:
            yield counts
            following = fmpz_poly()
            for size, odds in self.odds.items():
                if size >= 0:
                    following += odds * counts.left_shift(size)
                else:
                    reach = min(-size, counts.length())
                    following += odds * (counts.right_shift(reach) + counts.truncate(reach)(1))
            counts = following

    def law(self, counts: fmpz_poly) -> ExactLaw:
        total = int(counts(1))
        return ExactLaw(
            {
                Piece(k * self.unit): sp.Rational(int(count), total)
                for k, count in enumerate(counts.coeffs())
                if count
            }
        )


def common_unit(*laws: ExactLaw) -> sp.Expr | None:
    """The longest positive length of which every atom is a whole multiple, if there is one."""
    if not all(law.is_discrete for law in laws):
        return None
    points = [piece.shift for law in laws for piece in law.weights if piece.shift != 0]
    if not points:
        return sp.S.One
    scale = abs(points[0])
    ratios = [sp.cancel(point / scale) for point in points]
    return scale * reduce(sp.gcd, ratios, 0) if all(r.is_Rational for r in ratios) else None
