"""Renewal equations in discrete time, on ever finer grids, with no transforms."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import comb, factorial
from typing import Any

import numpy as np
import sympy as sp
from flint import arb

from symqueue.models.laws import Deterministic, Law
from symqueue.models.queues.question import Question
from symqueue.models.queues.routes.estimates import Estimate, NoEstimate, ball, by_refinement
from symqueue.models.queues.routes.grids import (
    Array,
    cell_survival,
    convolved,
    double,
    horizon,
    reciprocal,
)
from symqueue.models.queues.variables import Variable, statistic

_GOOD_DIGITS = 6
_CROWD = 100
_CHANCES = ("pmf", "cdf", "tail", "transform")
_COARSEST_CELLS = (256, 2048, 16384)
# The generating function costs the square of the number of cells, for each point.
_MOST_SQUARED_WORK = 3e9


@dataclass(frozen=True)
class _OnGrid(Variable):
    arrivals: Law
    service: Law
    cells: int
    span: float | None = None

    @cached_property
    def rate(self) -> float:
        return 1 / double(self.arrivals.mean)

    @cached_property
    def step(self) -> float:
        return (self.span or horizon(self.service)) / self.cells

    @cached_property
    def staying(self) -> Array:
        """The chance that a customer who came this many cells ago is still there."""
        return cell_survival(self.service, self.step, self.cells)


class Occupancy(_OnGrid):
    """The number in GI/G/inf."""

    def _renewals(self, step: float) -> Array:
        """The mean number of later arrivals in each cell after one."""
        found = np.cumsum(reciprocal(cell_survival(self.arrivals, step, self.cells)))
        found[0] -= 1
        return found

    def moment(self, k: Any) -> float:
        renewals, groups, total = self._renewals(self.step), self.staying, 0.0
        for size in range(1, k + 1):
            onto = sum((-1) ** j * comb(size, j) * (size - j) ** k for j in range(size))
            total += onto * self.rate * self.step * groups.sum()
            groups = self.staying * convolved(groups, renewals)
        return total

    @property
    def variance(self) -> float:
        """From the pairs beyond those of a Poisson stream, at the lags that arrivals remember."""
        memory = 4 * horizon(self.arrivals) + 4 / (self.rate * double(self.arrivals.scv) + 1e-300)
        step = min(self.step, memory / self.cells)
        surplus = self._renewals(step) - self.rate * step
        surplus[0] += self.rate * step / 2
        if step < self.step and abs(surplus[-self.cells // 8 :]).max() > 1e-7 * self.rate * step:
            raise NoEstimate
        together = self.step * convolved(self.staying, self.staying[::-1])[::-1]
        lags = np.arange(self.cells)
        overlap = np.interp(step * lags, self.step * lags, together)
        return self.rate * (self.step * self.staying.sum() + 2 * surplus @ overlap)

    def _generating(self, z: Array) -> Array:
        """By the oldest customer present, and the generating function of those who came later."""
        if self.cells**2 * (len(z) + 16) > _MOST_SQUARED_WORK:
            raise NoEstimate
        longer = cell_survival(self.arrivals, self.step, self.cells)
        gaps = -np.diff(longer, prepend=1)[::-1].copy()
        factors = 1 + np.outer(self.staying, z - 1)
        from_here, later = np.zeros_like(factors), np.zeros_like(factors)
        for age in range(self.cells):
            earlier = (gaps[-age - 1 : -1] @ from_here[:age].view(float)).view(complex)
            later[age] = (earlier + longer[age]) / (1 - gaps[-1] * factors[age])
            from_here[age] = factors[age] * later[age]
        return 1 + self.rate * self.step * (z - 1) * (self.staying @ later)

    def _probabilities(self, k: sp.Expr) -> Array:
        size = 2 * int(max(k, self.mean + 10 * self.variance**0.5) / 2 + 12)
        return np.fft.irfft(self._generating(np.exp(-2j * np.pi * np.arange(size // 2 + 1) / size)))

    def pmf(self, k: sp.Expr) -> float:
        return self._probabilities(k)[int(k)]

    def survival(self, k: sp.Expr) -> float:
        return self._probabilities(k)[int(k) + 1 :].sum()

    def transform(self, z: sp.Expr) -> float:
        return self._generating(np.array([complex(double(z))]))[0].real


class BusyPeriod(_OnGrid):
    """M/G/inf, from the chance of an empty system at each time after an empty start."""

    @cached_property
    def _middles(self) -> Array:
        return self.step * (np.arange(self.cells) + 0.5)

    @cached_property
    def _present(self) -> Array:
        """The mean number present in the middle of each cell."""
        return self.rate * self.step * (np.cumsum(self.staying) - self.staying / 2)

    @property
    def _load(self) -> arb:
        return ball(self.service.mean / self.arrivals.mean)

    def _integral(self, factor: Array, exponent: Array) -> arb:
        """Of factor times exp(exponent), where that may be beyond the range of a double."""
        top = exponent[factor > 0].max(initial=-1e300)
        scaled = np.exp(np.minimum(exponent - top, 0))
        return arb(float(self.step * factor @ scaled)) * arb(float(top)).exp()

    def transform(self, s: sp.Expr) -> arb:
        exponent, end = -double(s) * self._middles - self._present, self.step * self.cells
        beyond = (-self._load - ball(s) * end).exp() / ball(s)
        ended, whole = (
            self._integral(f, exponent) for f in (1 - self.staying, np.ones(self.cells))
        )
        return (ended + beyond) / (whole + beyond)

    def moment(self, k: Any) -> arb:
        if self.span is None and self._present[-1] > 2 * _CROWD:
            # Once this many are present, the system is as good as never empty again.
            start = replace(self, span=2 * _CROWD / self.rate)
            if start._present[-1] > _CROWD:
                return start.moment(k)

        def series(factor: Array) -> list[arb]:
            terms = (self._integral(factor * self._middles**j, -self._present) for j in range(k))
            return [(-1) ** j * term / factorial(j) for j, term in enumerate(terms)]

        to_come = self.rate * self.step * (np.cumsum(self.staying[::-1])[::-1] - self.staying / 2)
        if self.span is not None:
            to_come = float(self._load) - self._present
        below = [(-self._load).exp(), *series(-np.expm1(-to_come))]
        quotient: list[arb] = []
        for j, term in enumerate(series(self.staying)):
            quotient.append(
                (term - sum(q * below[j - i] for i, q in enumerate(quotient))) / below[0]
            )
        return (-1) ** (k + 1) * factorial(k) * quotient[-1]

    @property
    def peakedness(self) -> arb:
        return self.transform(1 / self.service.mean)

    @property
    def eta(self) -> arb:
        return 1 + self.peakedness * self._load / (self._load.expm1() - self._load)


class Workload(_OnGrid):
    """M/G/1: the work that an arrival finds is a geometric number of residual service times."""

    def survival(self, t: sp.Expr) -> float:
        step, load = double(t) / (self.cells + 0.5), self.rate * double(self.service.mean)
        outlasting = cell_survival(self.service, step / 2, 2 * self.cells + 1)
        # Each point of the grid takes the half cells on its two sides.
        residual = self.rate * step / 2 * (outlasting[::2] + np.append(0, outlasting[1::2]))
        residual[0] -= 1
        return 1 - (1 - load) * reciprocal(-residual).sum()


def estimate(question: Question) -> Estimate:
    quantity, queue = question.quantity, question.queue
    service = queue.service if quantity.window is None else Deterministic(quantity.window)
    kind = {"busy_period": BusyPeriod, "wait": Workload}.get(quantity.variable, Occupancy)
    # Chances that come from a Fourier transform or a difference from 1 are only so exact.
    noise = 1e-14 if kind is not BusyPeriod and quantity.statistic in _CHANCES else 0

    def on_grid(cells: int, level: int) -> Any:
        return statistic(kind(queue.arrivals, service, cells << level), question)

    best = None
    for cells in _COARSEST_CELLS:
        with suppress(NoEstimate), np.errstate(all="ignore"):
            best = by_refinement(partial(on_grid, cells), noise)
        if best is not None and best.digits >= _GOOD_DIGITS:
            break
    if best is None:
        raise NoEstimate
    return best
