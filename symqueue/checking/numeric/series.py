"""Sums: term by term where that is quick, else through an integral or by extrapolation."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import accumulate

from flint import ctx, fmpq, fmpq_poly

from symqueue.checking.numeric import balls, extrapolation, growth
from symqueue.checking.numeric.balls import HALF, ZERO, Function, Number, size, widened
from symqueue.checking.numeric.enclosure import guarded
from symqueue.checking.numeric.failures import NoValue, TooLarge, Unknown
from symqueue.checking.numeric.quadrature import Chart
from symqueue.checking.numeric.run import Run

_FEW_TERMS = 3_000
_MOST_TERMS = 200_000
_PROBES = (*(1 << n for n in range(3, 12)), *(1 << n for n in range(12, 34, 3)))
_NESTED_PROBES = _PROBES[:3]
_TRUSTED_BITS = 40
_HIGHEST_ORDER = 500


@dataclass
class Series:
    """The terms, indexed from zero. They are `nested` if each needs a loop of its own."""

    term: Function
    run: Run
    nested: bool = False

    def first(self, count: int) -> Number:
        """The sum of this many terms."""
        if count > _FEW_TERMS and not self.nested and not (self.run.careful and count < 20_000):
            try:
                return self._through_integral(count)
            except NoValue:
                pass
        if count > _MOST_TERMS:
            raise TooLarge(f"a sum has too many terms: the limit is {_MOST_TERMS:,}")
        return self._added(0, count)

    def whole(self) -> Number:
        """The sum of all the terms."""
        self.run.estimated = True
        rise, end = self._survey()
        if end <= _FEW_TERMS or (self.nested and self._falls_fast()):
            most = 4 * self.run.goal if self.nested else 8 * _FEW_TERMS
            if (total := self._until_negligible(rise, most)) is not None:
                return total
        far = growth.FarSamples(self.term, self.run)
        far.refuse_if_unbounded()
        far.refuse_unless_vanishing()
        if not self.nested:
            try:
                return self._through_integral(None)
            except Unknown:
                pass
        if rise <= _FEW_TERMS and (total := self._extrapolated(rise)) is not None:
            return total
        most = _FEW_TERMS if self.nested else _MOST_TERMS if end <= _MOST_TERMS else 0
        if (total := self._until_negligible(rise, most)) is not None:
            return total
        raise growth.too_slow("a sum")

    def _added(self, start: int, stop: int) -> Number:
        total = ZERO
        for k in range(start, stop):
            total += self.term(fmpq(k))
            if type(total) is fmpq and (length := total.height_bits()) > 256:
                self.run.spend(length // 64)
                total = balls.shortened(total)
        return total

    def _survey(self) -> tuple[int, float]:
        """From samples far ahead: where the terms last grow, and where they stop mattering."""
        probes = _NESTED_PROBES if self.nested else _PROBES
        sizes = []
        for k in probes:
            try:
                pair = [self.term(fmpq(k + j)) for j in (0, 1)]
            except Unknown:
                break
            # Cancellation leaves a ball around zero, whose size says nothing about the term.
            known = [size(x) for x in pair if not balls.may_be_zero(x)]
            sizes.append(max(known, default=-math.inf) + math.log2(k))
        if not sizes:
            return 0, math.inf
        grown = [i for i in range(1, len(sizes)) if sizes[i] > sizes[i - 1]]
        large = [i for i, found in enumerate(sizes) if found > max(sizes) - self.run.goal]
        last = max(grown[-1:] + large[-1:], default=-1)
        end = probes[last + 1] if last + 1 < len(sizes) else math.inf
        growing = [
            i for i in grown if sizes[i] - math.log2(probes[i] / probes[i - 1]) > sizes[i - 1]
        ]
        return (probes[growing[-1]] if growing else 0), end

    def _falls_fast(self) -> bool:
        """Whether the terms shrink faster than any modest power."""
        near, far = (max(size(self.term(fmpq(k + j))) for j in (0, 1)) for k in (32, 64))
        return far == -math.inf or far < near - 16

    def _until_negligible(self, rise: int, most: int) -> Number | None:
        total, k, last_seen, before = balls.ball(ZERO), 0, 0, math.inf
        while k < most:
            block = balls.ball(ZERO)
            for index in range(k, k := k + max(6, k // 8)):
                term = balls.ball(self.term(fmpq(index)))
                total, block = total + term, block + abs(term)
            found = size(block)
            if found > -math.inf:
                last_seen = k
            # A run of zeros may be only a gap between terms.
            elif k < min(4 * last_seen + 64, most):
                continue
            negligible = max(size(total) - self.run.goal - 4, size(total.rad()))
            if k > rise and found <= before and found + math.log2(k) <= negligible:
                return widened(total, block * k)
            before = found
        return None

    def _through_integral(self, count: int | None) -> Number:
        """Gregory's formula: a sum of smooth terms is their integral, corrected at the ends."""
        run = self.run
        head, order = 3 * run.goal // 2, run.goal // 3
        last = math.inf if count is None else fmpq(count - 1 - head)
        if order > _HIGHEST_ORDER or (count is not None and count < 4 * head):
            raise Unknown("Gregory's formula does not pay")
        with run.refined(2 * run.goal + 64 + (count or 0).bit_length()):
            total, error = self._correction(fmpq(head), 1, order)
            total += self._added(0, head)
            if count is not None:
                correction, other_error = self._correction(last, -1, order)
                total += correction + self._added(count - head, count)
                error += other_error
            if any(map(balls.is_complex, (total, self.term(head + HALF)))):
                raise Unknown("the terms are not smooth")
            chart = Chart(self.term, fmpq(head), last, run)
            # A peak narrower than the spacing of the terms would set the sum apart.
            peak = balls.tidy(chart.position(chart.peak()[0]).mid().floor())
            if type(peak) is fmpq:
                error += self._correction(peak, 1, order)[1]
            total += guarded(chart, enclosable=True)
            run.estimated = True
        if size(error) > size(total) - min(run.goal - 8, _TRUSTED_BITS):
            raise Unknown("the terms are not smooth")
        return widened(total, error)

    def _correction(self, start: Number, direction: int, order: int) -> tuple[Number, Number]:
        """What the sum from here on exceeds the integral by, and how far that can be off."""
        self.run.spend(order * order // 4)
        table = extrapolation.differences([self.term(start + direction * j) for j in range(order)])
        correction = sum(c * d for c, d in zip(_gregory(order), table, strict=True))
        # Newton's interpolation shows whether the formula for the terms is smooth between them.
        weights = accumulate(
            range(order - 1), lambda w, j: w * (HALF - j) / (j + 1), initial=fmpq(1)
        )
        between = sum(w * d for w, d in zip(weights, table, strict=True))
        misfit = between - self.term(start + direction * HALF)
        return correction, 4 * (abs(table[-1]) + abs(table[-2]) + abs(misfit))

    def _extrapolated(self, start: int) -> Number | None:
        run = self.run
        start, count = start + 8, min(max(24, run.goal // 2), 400)
        with run.refined(max(ctx.prec, 6 * count + run.goal)):
            head = self._added(0, start)
            terms = [self.term(fmpq(start + j)) for j in range(count)]
            # Extrapolation would give a value even to a series that diverges.
            if max(map(size, terms[-8:])) >= max(map(size, terms[count // 2 - 8 : count // 2])):
                return None
            scale = max(size(head), *map(size, terms))
            for tail in self._tails(terms, start):
                run.spend(count * count // 2)
                if tail.is_finite() and size(tail.rad()) < scale - min(run.goal - 8, _TRUSTED_BITS):
                    return head + tail
        return None

    def _tails(self, terms: list[Number], start: int) -> Iterator[Number]:
        """Estimates of the sum from the start on, the cheapest first."""
        yield extrapolation.levin(terms, start + 1)
        terms = terms + [self.term(fmpq(start + len(terms) + j)) for j in range(len(terms))]
        pairs = [terms[j] + terms[j + 1] for j in range(0, len(terms), 2)]
        yield extrapolation.levin(pairs, start // 2 + 1)
        yield extrapolation.epsilon(list(accumulate(terms)))


@cache
def _gregory(count: int) -> tuple[Number, ...]:
    """The integrals over (0, 1) of the binomial coefficients C(x, 1), C(x, 2), ..."""
    binomial, coefficients = fmpq_poly([1]), []
    for n in range(count):
        binomial *= fmpq_poly([-n, 1]) / (n + 1)
        coefficients.append(binomial.integral()(1))
    return tuple(coefficients)
