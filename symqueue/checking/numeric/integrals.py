"""An integral over any range: cut at the kinks of the integrand, then taken piece by piece."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from flint import arb, fmpq

from symqueue.checking.numeric import balls, infinities, quadrature, roots
from symqueue.checking.numeric.balls import ONE, ZERO, Function, Number, size
from symqueue.checking.numeric.enclosure import guarded
from symqueue.checking.numeric.failures import Diverges, Imprecise, NoValue, Undefined, Unknown
from symqueue.checking.numeric.functions import floor
from symqueue.checking.numeric.infinities import difference_sign, is_infinite
from symqueue.checking.numeric.run import Run
from symqueue.checking.numeric.series import Series
from symqueue.checking.numeric.switches import Turn

_MOST_PIECES = 400
_NARROW = 0.25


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
    """It is `nested` and `inner` as a Chart is, and `enclosable` if it can be given a ball.

    `summands` are the terms of the sums in it, one of which could hide a peak behind another.
    """

    function: Function
    markers: tuple[Marker, ...]
    nested: bool
    inner: bool
    enclosable: bool
    run: Run
    summands: tuple[Function, ...] = ()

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
        whole_line = is_infinite(low) and is_infinite(high)
        found += [ZERO] * whole_line
        if self.run.careful:
            for ends in ((low, ZERO), (ZERO, high)) if whole_line else ((low, high),):
                found += self._narrow_peaks(*ends)
        cuts = [low]
        for x in sorted(found, key=lambda x: balls.ball(x).mid()):
            if difference_sign(x, cuts[-1]) == 1 and difference_sign(high, x) == 1:
                cuts.append(x)
        return [*cuts, high]

    def _narrow_peaks(self, low: Number, high: Number) -> Iterator[Number]:
        for summand in self.summands:
            chart = quadrature.Chart(summand, low, high, self.run)
            with suppress(NoValue):
                centre, width, _ = chart.peak()
                if width < _NARROW:
                    yield chart.position(centre).mid()

    def _piece(self, low: Number, high: Number) -> Number:
        chart = quadrature.Chart(self.function, low, high, self.run, self.nested, self.inner)
        repeating = [m for m in self.markers if m.turn is not Turn.ZERO]
        if repeating and not chart.finite:
            return self._repeating(chart, repeating)
        return guarded(chart, self.enclosable)

    def _repeating(self, chart: quadrature.Chart, markers: list[Marker]) -> Number:
        """A half-line with endless waves or jumps, as a series over their longest period."""
        waves = all(marker.turn is Turn.HALF_WAVES for marker in markers)
        if waves:
            try:
                return guarded(chart, self.enclosable, splits=0)
            except (Unknown, Diverges):
                pass
        lines = {marker: line for marker in markers if marker.linear and (line := marker.line())}
        if not lines:
            raise Unknown("an integrand keeps oscillating or jumping at uneven steps")
        longest = max(lines, key=lambda marker: size(lines[marker][1]))
        start, direction = (chart.low, 1) if is_infinite(chart.high) else (chart.high, -1)
        zero, spacing = lines[longest]
        first = floor(balls.middle(direction * (start - zero) / spacing) + balls.HALF) + 1
        # Out of step with a wave, so that the pieces cannot vanish while the integral swings.
        first += fmpq(1, 3) * waves
        inner = replace(self, inner=True, enclosable=False, summands=())

        def cut(k: Number) -> Number:
            zero, spacing = longest.line() or lines[longest]
            return zero + direction * (first + k) * spacing

        total = inner.over(start, cut(ZERO))
        # Over one period there is no room for a peak to hide in, and care would cost dearly.
        careful, self.run.careful = self.run.careful, False
        try:
            total += Series(lambda k: inner.over(cut(k), cut(k + 1)), self.run, nested=True).whole()
        finally:
            self.run.careful = careful
        return total * direction
