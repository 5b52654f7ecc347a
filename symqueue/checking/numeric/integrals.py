"""An integral over any range: cut at the kinks of the integrand, then taken piece by piece."""

import math
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from flint import arb, fmpq

from symqueue.checking.numeric import balls, infinities, quadrature, roots
from symqueue.checking.numeric.balls import ONE, ZERO, Function, Number, size
from symqueue.checking.numeric.failures import Diverges, Imprecise, NoValue, Undefined, Unknown
from symqueue.checking.numeric.functions import floor
from symqueue.checking.numeric.infinities import difference_sign, is_infinite
from symqueue.checking.numeric.run import Run
from symqueue.checking.numeric.series import Series
from symqueue.checking.numeric.switches import Turn

_MOST_PIECES = 400
_ENCLOSURE_WORK = 1_500_000


@dataclass(frozen=True)
class Marker:
    """A compiled switch."""

    function: Function
    turn: Turn
    linear: bool

    def line(self) -> tuple[Number, Number] | None:
        """For a real linear switch, its zero and the distance between its turns."""
        try:
            start = self.function(ZERO)
            slope = self.function(ONE) - start
        except NoValue:
            return None
        if balls.may_be_zero(slope) or balls.is_complex(slope) or balls.is_complex(start):
            return None
        unit = arb.pi() if self.turn is Turn.HALF_WAVES else ONE
        return balls.real(-start / slope), unit / abs(balls.real(slope))

    def turns(self, low: Number, high: Number, samples: int) -> list[Number]:
        """Where the switch turns. Points outside the range may be among them."""
        if not self.linear:
            return self._searched(roots.grid(low, high, samples))
        if (line := self.line()) is None:
            return []
        zero, spacing = line
        if self.turn is Turn.ZERO:
            return [zero]
        if is_infinite(low) or is_infinite(high):
            return []
        levels = _levels((low - zero) / spacing, (high - zero) / spacing)
        return [zero + k * spacing for k in levels[:: 8 if self.turn is Turn.HALF_WAVES else 1]]

    def _searched(self, points: list[Number]) -> list[Number]:
        if self.turn is Turn.HALF_WAVES:
            return []
        levels = range(1)
        if self.turn is Turn.INTEGERS:
            values = [balls.ball(balls.real(self.function(x))).mid() for x in points]
            levels = _levels(min(values), max(values))
        return [
            x
            for k in levels
            for x in roots.sign_changes(lambda x, k=k: self.function(x) - k, points)  # type: ignore[misc]
        ]


def _levels(low: Number, high: Number) -> range:
    if not high - low < _MOST_PIECES:
        raise Unknown("an integrand has too many jumps or waves")
    first, last = (floor(balls.middle(x)) for x in (low, high))
    if type(first) is not fmpq or type(last) is not fmpq:
        raise Imprecise
    return range(int(first), int(last) + 2)


@dataclass(frozen=True)
class Integrand:
    """It is `nested` if its values are estimates, and `enclosable` if it can be given a ball."""

    function: Function
    markers: tuple[Marker, ...]
    nested: bool
    enclosable: bool
    run: Run

    def over(self, low: Number, high: Number) -> Number:
        low, high = (end if is_infinite(end) else balls.real(end) for end in (low, high))
        order = difference_sign(high, low)
        if order == 0:
            return ZERO
        if order is None:
            return self.function(balls.union(low, high)) * (high - low)
        if order < 0:
            try:
                return -self.over(high, low)
            except Diverges as divergence:
                raise Diverges(-divergence.sign) from None
        pieces = [partial(self._piece, *ends) for ends in pairwise(self._cuts(low, high))]
        try:
            return sum((piece() for piece in pieces), ZERO)
        except Diverges as divergence:
            failure = infinities.of_sum(pieces) if len(pieces) > 1 else divergence
            raise Diverges(0) if isinstance(failure, Undefined) else failure from None

    def _cuts(self, low: Number, high: Number) -> list[Number]:
        samples = 8 if self.nested else 400 if self.run.careful else 48
        found = [x for marker in self.markers for x in marker.turns(low, high, samples)]
        if is_infinite(low) and is_infinite(high):
            found.append(ZERO)
        cuts = [low]
        for x in sorted(found, key=lambda x: balls.ball(x).mid()):
            if difference_sign(x, cuts[-1]) == 1 and difference_sign(high, x) == 1:
                cuts.append(x)
        return [*cuts, high]

    def _piece(self, low: Number, high: Number) -> Number:
        chart = quadrature.Chart(self.function, low, high, self.run, self.nested)
        repeating = [m for m in self.markers if m.turn is not Turn.ZERO]
        if repeating and (is_infinite(low) or is_infinite(high)):
            return self._repeating(chart, repeating)
        return self._smooth(chart)

    def _smooth(self, chart: quadrature.Chart, splits: int = 5) -> Number:
        if self.enclosable and self.run.careful:
            try:
                with self.run.rationed(min(_ENCLOSURE_WORK, self.run.work // 2)):
                    if (value := quadrature.enclose(chart)) is not None:
                        return value
            except Unknown:
                pass
        return quadrature.integrate(chart, splits)

    def _repeating(self, chart: quadrature.Chart, markers: list[Marker]) -> Number:
        """A half-line with endless waves or jumps, as a series over their longest period."""
        if all(marker.turn is Turn.HALF_WAVES for marker in markers):
            try:
                return self._smooth(chart, splits=0)
            except (Unknown, Diverges):
                pass
        lines = [line for marker in markers if marker.linear and (line := marker.line())]
        if not lines:
            raise Unknown("an integrand keeps oscillating or jumping at uneven steps")
        zero, spacing = max(lines, key=lambda line: size(line[1]))
        start, step = (chart.low, spacing) if is_infinite(chart.high) else (chart.high, -spacing)
        first = zero + step * (floor(balls.middle((start - zero) / step) + balls.HALF) + 1)
        inner = Integrand(self.function, self.markers, self.nested, False, self.run)

        def term(k: Number) -> Number:
            return inner.over(first + k * step, first + (k + 1) * step)

        total = inner.over(start, first) + Series(term, self.run, nested=True).whole()
        return total * int(math.copysign(1, float(step)))
