"""An exact algebra of laws on the real line: mixture, convolution, reflection, positive part.

A law is a weighted sum of pieces, each a point mass or a shifted Erlang law that runs to the right
or to the left. The family is closed under all four operations once weights may be negative.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from math import comb, factorial
from typing import Any, NamedTuple

import sympy as sp

from symqueue.errors import InputError, LimitError
from symqueue.statements.expressions import as_expression, unfold

MAX_PIECE_PAIRS = 50_000


class Piece(NamedTuple):
    """The law of `shift + direction * Erlang(phases, rate)`. With no phases, a point mass."""

    shift: sp.Expr
    phases: int = 0
    rate: sp.Expr = sp.S.One
    direction: int = 1

    def beyond(self, t: sp.Expr) -> sp.Expr:
        """The mass further from the shift than t is, for t on the piece's own side."""
        return sp.Add(*self.completed(self.direction * (t - self.shift)))

    def completed(self, distance: sp.Expr) -> list[sp.Expr]:
        """The chances that 0, 1, ... of the phases, but not all, end within the distance."""
        mean = self.rate * distance
        return [sp.exp(-mean) * mean**done / factorial(done) for done in range(self.phases)]


Terms = Iterable[tuple[Piece, Any]]
_ORIGIN = Piece(sp.S.Zero)


@dataclass(frozen=True)
class ExactLaw:
    """Laws mix with `+` and a factor, as in `p * point_mass(0) + q * erlang(1, a)`."""

    weights: Mapping[Piece, sp.Expr]

    @classmethod
    def of(cls, terms: Terms) -> "ExactLaw":
        gathered = defaultdict(list)
        for piece, weight in terms:
            gathered[piece if piece.phases else Piece(piece.shift)].append(weight)
        totals = ((piece, _tidy(sp.Add(*parts))) for piece, parts in gathered.items())
        return cls({piece: weight for piece, weight in totals if weight != 0})

    def __add__(self, other: "ExactLaw") -> "ExactLaw":
        return ExactLaw.of([*self.weights.items(), *other.weights.items()])

    def __rmul__(self, factor: Any) -> "ExactLaw":
        return ExactLaw.of((piece, factor * weight) for piece, weight in self.weights.items())

    def scaled(self, factor: Any) -> "ExactLaw":
        """The law of factor * X, for a positive factor."""
        return ExactLaw.of(
            (piece._replace(shift=piece.shift * factor, rate=piece.rate / factor), weight)
            for piece, weight in self.weights.items()
        )

    def reflected(self) -> "ExactLaw":
        """The law of -X."""
        return ExactLaw.of(
            (piece._replace(shift=-piece.shift, direction=-piece.direction), weight)
            for piece, weight in self.weights.items()
        )

    def convolve(self, other: "ExactLaw") -> "ExactLaw":
        """The law of X + Y, for independent X and Y."""
        if _size(self) * _size(other) > MAX_PIECE_PAIRS:
            raise LimitError(
                f"an exact convolution is limited to {MAX_PIECE_PAIRS} pairs of atoms and phases"
            )
        return ExactLaw.of(
            (piece, weight * other_weight * share)
            for first, weight in self.weights.items()
            for second, other_weight in other.weights.items()
            for piece, share in _convolve(first, second)
        )

    def positive_part(self) -> "ExactLaw":
        """The law of max(X, 0)."""
        return ExactLaw.of(
            (part, weight * share)
            for piece, weight in self.weights.items()
            for part, share in _positive_part(piece)
        )

    @property
    def is_discrete(self) -> bool:
        return not any(piece.phases for piece in self.weights)

    @property
    def breaks(self) -> list[sp.Expr]:
        """The points between which the distribution function has one formula, in order."""
        shifts = {piece.shift for piece in self.weights}
        try:
            return sorted(shifts)
        except TypeError:
            listed = ", ".join(sorted(map(str, shifts))[:4])
            raise InputError(
                f"the order of the times {listed} must be known: give numbers"
            ) from None

    def atom(self, at: Any) -> sp.Expr:
        return self.weights.get(Piece(as_expression(at)), sp.S.Zero)

    def cdf(self, t: Any) -> sp.Expr:
        """P(X <= t). It is one formula where the symbols' signs place t, and else has cases."""
        return self._tail_or_cdf(as_expression(t), tail=False)

    def survival(self, t: Any) -> sp.Expr:
        """P(X > t)."""
        return self._tail_or_cdf(as_expression(t), tail=True)

    def survival_near(self, t: sp.Expr, place: sp.Expr) -> sp.Expr:
        """The formula for P(X > t) that holds on the stretch between breaks where `place` lies."""
        return self._near(t, place, tail=True)

    def density(self, t: Any) -> sp.Expr:
        """The density of the continuous part, at a t that the symbols' signs place."""
        t = as_expression(t)
        return sp.Add(
            *(
                weight * piece.rate * piece.completed(piece.direction * (t - piece.shift))[-1]
                for piece, weight in self.weights.items()
                if piece.phases and _at_least(t, piece.shift) == (piece.direction > 0)
            )
        )

    def moment(self, order: int) -> sp.Expr:
        terms = (
            weight
            * comb(order, k)
            * piece.shift ** (order - k)
            * sp.rf(piece.phases, k)
            * (piece.direction / piece.rate) ** k
            for piece, weight in self.weights.items()
            for k in range(order + 1 if piece.phases else 1)
        )
        return _tidy(sp.Add(*terms))

    @property
    def mean(self) -> sp.Expr:
        return self.moment(1)

    def transform(self, s: sp.Expr) -> sp.Expr:
        """E exp(-s X), where that is finite."""
        return sp.Add(
            *(
                weight * sp.exp(-s * shift) * (rate / (rate + direction * s)) ** phases
                for (shift, phases, rate, direction), weight in self.weights.items()
            )
        )

    def _tail_or_cdf(self, t: sp.Expr, *, tail: bool) -> sp.Expr:
        open_breaks = [point for point in self.breaks if _at_least(t, point, strict=False) is None]
        if not open_breaks:
            return self._near(t, t, tail=tail)
        earlier = [point for point in self.breaks if point < open_breaks[0]]
        places = [earlier[-1] if earlier else open_breaks[0] - 1, *open_breaks]
        bounds = [*(t < point for point in open_breaks), sp.true]
        formulas = (self._near(t, place, tail=tail) for place in places)
        return sp.Piecewise(*zip(formulas, bounds, strict=True), evaluate=False)

    def _near(self, t: sp.Expr, place: sp.Expr, *, tail: bool) -> sp.Expr:
        whole, partial = [], []
        for piece, weight in self.weights.items():
            passed = _at_least(place, piece.shift)
            if passed != tail:
                whole.append(weight)
            if piece.phases and passed == (piece.direction > 0):
                partial.append((1 if passed == tail else -1) * weight * piece.beyond(t))
        return _tidy(sp.Add(*whole)) + sp.Add(*partial)


def point_mass(at: Any) -> ExactLaw:
    return ExactLaw({Piece(as_expression(at)): sp.S.One})


def erlang(phases: int, rate: Any) -> ExactLaw:
    """The sum of exponential phases. With none it is the point mass at 0."""
    return ExactLaw.of([(Piece(sp.S.Zero, phases, as_expression(rate)), 1)])


def mixture(weights: Iterable[Any], laws: Iterable[ExactLaw]) -> ExactLaw:
    return ExactLaw.of(
        (piece, as_expression(share) * weight)
        for share, law in zip(weights, laws, strict=True)
        for piece, weight in law.weights.items()
    )


def discrete(weights: Iterable[Any], values: Iterable[Any]) -> ExactLaw:
    return mixture(weights, map(point_mass, values))


def _size(law: ExactLaw) -> int:
    return sum(max(piece.phases, 1) for piece in law.weights)


def _tidy(weight: sp.Expr) -> sp.Expr:
    if weight.is_Rational:
        return weight
    return sp.factor(weight) if weight.free_symbols else sp.expand(weight)


def _at_least(value: sp.Expr, bound: sp.Expr, *, strict: bool = True) -> bool | None:
    """Whether value >= bound. An unknown order is an error if `strict`, and else None."""
    if value.is_Rational and bound.is_Rational:
        return value.p * bound.q >= bound.p * value.q
    known = unfold(value - bound).doit().is_nonnegative
    if known is None and strict:
        raise InputError(f"the order of the times {value} and {bound} must be known: give numbers")
    return known


def _convolve(first: Piece, second: Piece) -> Iterator[tuple[Piece, Any]]:
    shift = first.shift + second.shift
    if not first.phases or not second.phases:
        yield (first if first.phases else second)._replace(shift=shift), 1
    elif (first.rate, first.direction) == (second.rate, second.direction):
        yield first._replace(shift=shift, phases=first.phases + second.phases), 1
    else:
        # One phase of each is a mixture of the two phases, so the pieces race: each step takes a
        # phase from one of them, until only the other is left.
        for winner, loser in ((first, second), (second, first)):
            step = loser.rate / (loser.rate - winner.direction * loser.direction * winner.rate)
            for lost in range(winner.phases):
                ways = comb(loser.phases - 1 + lost, lost)
                left = winner._replace(shift=shift, phases=winner.phases - lost)
                yield left, ways * step**loser.phases * sp.together(1 - step) ** lost


def _positive_part(piece: Piece) -> Iterator[tuple[Piece, Any]]:
    starts_inside = _at_least(piece.shift * piece.direction, sp.S.Zero)
    if starts_inside:
        yield (piece if piece.direction > 0 else _ORIGIN), 1
        return
    # The piece crosses 0, and being memoryless goes on from there with the phases it has left.
    chances = piece.completed(-piece.direction * piece.shift)
    for done, chance in enumerate(chances):
        overshoot = piece._replace(shift=sp.S.Zero, phases=piece.phases - done)
        yield overshoot, piece.direction * chance
    if piece.direction > 0:
        yield _ORIGIN, 1 - sp.Add(*chances)
    else:
        yield piece, 1
        yield _ORIGIN, sp.Add(*chances)
