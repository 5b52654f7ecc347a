"""The integral of a function that is smooth inside its range, with an estimated error.

The range is mapped to the whole line, on a logarithmic scale towards each end. There the
trapezoidal rule converges geometrically whatever the function does at the ends. The grid is
centred on the peak, is as fine as the peak is narrow, and spreads out where the tails are long.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

from flint import arb, ctx

from symqueue.checking.numeric import balls, growth
from symqueue.checking.numeric.balls import ZERO, Function, Number, size
from symqueue.checking.numeric.failures import Imprecise, NoValue, Unknown
from symqueue.checking.numeric.infinities import is_infinite
from symqueue.checking.numeric.run import Run

_FARTHEST = 20_000.0
_HALVINGS = 6
_MOST_GAUSS_NODES = 300
# Beyond these, floats no longer tell positions and heights apart.
_NARROWEST, _TALLEST = 2.0**-30, 2.0**40
# Off the round numbers, where functions tend to have their zeros.
_START = 0.0625 + 2.0**-9


@dataclass
class Chart:
    """An integrand on (low, high), of which at most one is infinite, as one on the whole line.

    It is `nested` if its values are estimates, and `inner` if it is integrated inside a loop.
    """

    function: Function
    low: Number
    high: Number
    run: Run
    nested: bool = False
    inner: bool = False
    floor: float = -math.inf

    @property
    def finite(self) -> bool:
        return not (is_infinite(self.low) or is_infinite(self.high))

    def place(self, u: Number) -> tuple[Number, Number, Number]:
        """The nearer end, the signed distance from it, and dx/du."""
        if not self.finite:
            distance = u.exp()
            if is_infinite(self.high):
                return self.low, distance, distance
            return self.high, -distance, distance
        upper = u.real.mid() > 0
        share = (-u if upper else u).exp()
        whole = share + 1
        distance = share * (self.high - self.low) / whole
        if upper:
            return self.high, -distance, distance / whole
        return self.low, distance, distance / whole

    def position(self, u: float) -> Number:
        end, distance, _ = self.place(arb(u))
        return end + distance

    def density(self, u: Number) -> Number:
        end, distance, slope = self.place(u)
        x = end + distance
        # An exact node lets an inner integral that ends there raise its own precision.
        if self.nested and size(x.rad()) < size(distance) - self.run.goal - 16:
            x = x.mid()
        return self.function(x) * slope

    def at(self, u: Number) -> Number:
        run, reach = self.run, abs(float(u))
        if self.nested:
            return run.accurately(self.density, u, -math.inf, self.floor, retries=1)
        if reach < ctx.prec:
            return run.accurately(self.density, u, run.goal, self.floor, retries=2)
        with run.refined(2 * reach):
            return run.accurately(self.density, u, run.goal, self.floor, retries=1)

    def height(self, u: float) -> float:
        try:
            return size(self.at(arb(u)))
        except Unknown:
            return math.nan

    def peak(self) -> tuple[float, float, float]:
        """Where the density is greatest, the width of that peak, and its binary logarithm."""
        span = 1 if self.nested else 4
        heights = {u: self.height(u) for u in (_START + 2.0 * k for k in range(-span, span + 1))}
        heights = {u: height for u, height in heights.items() if not math.isnan(height)}
        if not heights:
            raise Unknown("an integrand cannot be evaluated")
        centre = max(heights, key=lambda u: (heights[u], -abs(u)))
        step = 2.0
        while heights[centre] > -math.inf:
            if step < _NARROWEST:
                raise Unknown("an integrand has too narrow a peak")
            for u in (centre - step, centre + step):
                if u not in heights:
                    heights[u] = self.height(u)
            left, right = heights[centre - step], heights[centre + step]
            if left > heights[centre] or right > heights[centre]:
                centre += step if right > heights[centre] and not left > right else -step
                step *= 2 if centre in (min(heights), max(heights)) else 1
                if abs(centre) > 600:
                    raise self.unbounded(1 if centre > 0 else -1)
            elif step <= 2 and 2 * heights[centre] - left - right < 12:
                break
            else:
                step /= 2
        if _TALLEST < abs(heights[centre]) < math.inf:
            raise Unknown("an integrand is too large or too small")
        return centre, min(step, 1.0), heights[centre]

    def unbounded(self, side: int) -> Unknown:
        """Raises Diverges if that can be shown at this end, and else gives the failure to raise."""
        far = growth.FarSamples(lambda x: self.density(side * arb(x).log()) / x, self.run)
        far.refuse_if_unbounded()
        return growth.too_slow("an integral")


class Trapezoid:
    """The rule on the grid u = centre + width (t + a e^t - b e^-t), halved until it settles."""

    def __init__(self, chart: Chart) -> None:
        self.chart, self.goal = chart, chart.run.goal
        self.centre, self.width, self.top = chart.peak()
        chart.floor = self.top - self.goal - 8
        # A tail that falls off a cliff needs no spreading, which would only slow convergence.
        self.spread = [
            0.0 if chart.height(self.centre + side * 6 * self.width) < self.top - 100 else 0.5
            for side in (1, -1)
        ]
        if chart.run.careful:
            self.centre += self.width / 3
        self.reach = {1: 0.0, -1: 0.0}
        self.cut_off = {1: ZERO, -1: ZERO}
        self.mass = arb(0)

    def abscissa(self, t: float) -> tuple[Number, Number]:
        exponential = arb(t).exp()
        rise, fall = exponential * self.spread[0], self.spread[1] / exponential
        return (rise - fall + t) * self.width + self.centre, (rise + fall + 1) * self.width

    def term(self, t: float) -> Number:
        u, slope = self.abscissa(t)
        value = self.chart.at(u) * slope
        self.mass += abs(value)
        return value

    def integral(self) -> tuple[Number, bool]:
        """The ball, and whether the rule settled within it."""
        self.chart.run.estimated = True
        step = 0.5
        total = self.term(0.0) + self._walk(1, step) + self._walk(-1, step)
        estimate, last_change = total * step, 0.0
        thorough = self.chart.run.careful and not (self.chart.nested or self.chart.inner)
        for halving in range(_HALVINGS + max(0, self.goal.bit_length() - 7)):
            step /= 2
            for side, reach in self.reach.items():
                for k in range(1, int(reach / step), 2):
                    total += self.term(side * k * step)
            estimate, change = total * step, total * step - estimate
            scale = size(self.mass * step)
            if scale == -math.inf:
                return ZERO, True
            error = balls.middle(change)
            bits = scale - size(error)
            # Each halving doubles the digits. Once that shows, the next change can be foreseen.
            if halving and bits > 1.5 * last_change > 9 and not thorough:
                error, bits = error * 2.0 ** -min(bits * 0.4, 500), bits * 1.4
            rounding = size(estimate.rad())
            if rounding > scale - 12 and scale > -self.goal and halving:
                raise Imprecise
            settled = bits >= self.goal or size(error) <= rounding
            if settled and halving >= (3 if thorough else 1):
                error = abs(error) * 4 + self.mass * step * balls.two_to(-self.goal - 4)
                return balls.widened(estimate, error + sum(self.cut_off.values())), True
            last_change = scale - size(balls.middle(change))
        return balls.widened(estimate, self.mass * step), False

    def _walk(self, side: int, step: float) -> Number:
        """Add terms outwards until they are negligible, and note how far that was."""
        total, last, before = arb(0), math.inf, math.inf
        for k in range(1, 4000):
            t = side * k * step
            try:
                if abs(float(self.abscissa(t)[0])) > _FARTHEST:
                    raise Unknown
                term = self.term(t)
            except Unknown:
                # Too near the end to evaluate. A falling tail is about as large as its last term.
                if last < min(before - 1, self.top - 16):
                    self.cut_off[side] = arb(2) ** math.ceil(max(last, -1e15) + 2)
                    return total
                break
            total += term
            self.reach[side], before, last = k * step, last, size(term)
            negligible = size(self.mass) - self.goal - 6
            if last <= min(negligible, before) and before <= negligible + self.goal / 2:
                return total
            if last > self.top + 4000:
                break
        raise self.chart.unbounded(side)


def gauss(chart: Chart) -> Number | None:
    """The integral if two Gauss rules agree on it, as they soon do on a smooth function."""
    run, half = chart.run, (chart.high - chart.low) / 2
    counts = (run.goal // 5 + 2, run.goal // 4 + 4)
    if counts[1] > _MOST_GAUSS_NODES:
        return None
    centre, sums = chart.low + half, []
    try:
        for count in counts:
            terms = [w * chart.function(centre + half * x) for x, w in _legendre(count, ctx.prec)]
            sums.append(sum(terms) * half)
    except NoValue:
        return None
    mass, change = sum(map(abs, terms)) * half, sums[1] - sums[0]
    if not change.is_finite() or size(change) > size(mass) - run.goal + 4 or mass == 0:
        return None
    run.estimated = True
    return balls.widened(sums[1], change)


@lru_cache(maxsize=64)
def _legendre(count: int, precision: int) -> list[tuple[Number, Number]]:
    with ctx.workprec(precision):
        return [arb.legendre_p_root(count, k, weight=True) for k in range(count)]


def integrate(chart: Chart, splits: int = 5) -> Number:
    """The integral. Where the rule does not settle the range is split, this many times over."""
    if chart.finite and not chart.run.careful and (value := gauss(chart)) is not None:
        return value
    value, settled = Trapezoid(chart).integral()
    if settled:
        return value
    if not splits:
        raise Unknown("an integral does not settle")
    cut = chart.position(0.0 if chart.finite else chart.peak()[0] + 2).mid()
    halves = ((chart.low, cut), (cut, chart.high))
    charts = [replace(chart, low=low, high=high, floor=-math.inf) for low, high in halves]
    return sum(integrate(half, splits - 1) for half in charts)
