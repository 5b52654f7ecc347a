"""The stationary wait in the H_K/H_L/1 queue, for any K and L."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Phases = list[tuple[float, float]]


class WaitingTime(NamedTuple):
    """P(W = 0) is `atom`, and P(W > t) is the sum of weights[i] exp(-decays[i] t)."""

    mean: float
    variance: float
    atom: float
    weights: tuple[float, ...]
    decays: tuple[float, ...]

    def tail(self, t: ArrayLike) -> float | NDArray[np.float64]:
        """P(W > t)."""
        with np.errstate(all="ignore"):
            return np.exp(self._exponents(t)) @ self.weights

    def cdf(self, t: ArrayLike) -> float | NDArray[np.float64]:
        """P(W <= t)."""
        with np.errstate(all="ignore"):
            return self.atom - np.expm1(self._exponents(t)) @ self.weights

    def _exponents(self, t: ArrayLike) -> NDArray[np.float64]:
        if not np.all(np.greater_equal(t, 0)):
            raise ValueError("outside the domain: t >= 0")
        return -np.multiply.outer(t, self.decays)


def _phases(weights: Iterable[float], rates: Iterable[float], of: str) -> Phases:
    """Pairs of a rate and its weight, by rising rate, with equal rates merged."""
    weights, rates = list(map(float, weights)), list(map(float, rates))
    if len(weights) != len(rates):
        raise ValueError(f"the {of} needs as many weights as rates")
    if not all(w >= 0 for w in weights) or not abs((total := math.fsum(weights)) - 1) < 1e-9:
        raise ValueError(f"the weights of the {of} must be probabilities that add up to 1")
    if not all(0 < rate < math.inf for rate in rates):
        raise ValueError(f"the rates of the {of} must be positive")
    merged: dict[float, float] = {}
    for weight, rate in zip(weights, rates, strict=True):
        if weight:
            merged[rate] = merged.get(rate, 0.0) + weight / total
    return sorted(merged.items())


def _solve_wait(arrivals: Phases, service: Phases) -> WaitingTime:
    """The decays are the zeros of the sum of residue/(pole - z), with poles at -lambda and mu.

    One lies below the least service rate, and one between each two. Each is kept as an offset
    from the nearer end of its bracket, so that its distance from every rate has all its digits.
    """
    if math.fsum([b / mu for mu, b in service] + [-a / lam for lam, a in arrivals]) >= 0:
        raise ValueError("outside the domain: the load must be below 1")
    poles = [
        (-lam, a * math.fsum([b * mu / (lam + mu) for mu, b in service]))
        for lam, a in reversed(arrivals)
    ] + [(mu, b * math.fsum([a * lam / (lam + mu) for lam, a in arrivals])) for mu, b in service]
    rates = [mu for mu, _ in service]
    zeros = [_zero_below(poles, place) for place in range(len(arrivals), len(poles))]
    decays = [origin + offset for origin, offset in zeros]
    shares = [zeta / mu for zeta, mu in zip(decays, rates, strict=True)]
    weights, means, variances = [], [], []
    for i, (origin, offset) in enumerate(zeros):
        weight = ((rates[i] - origin) - offset) / rates[i]
        means.append(weight / decays[i])
        variances.append(means[i] * (1 / decays[i] + 1 / rates[i]))
        for k, (other, beyond) in enumerate(zeros):
            if k != i:
                gap = ((other - origin) - offset) + beyond
                weight *= shares[k] * ((rates[k] - origin) - offset) / gap
        weights.append(weight)
    atom = math.prod(shares)
    return WaitingTime(math.fsum(means), math.fsum(variances), atom, tuple(weights), tuple(decays))


def _zero_below(poles: Phases, place: int) -> tuple[float, float]:
    """The zero just below a pole, as an origin and an offset.

    Each step fits one pole on either side to the value and the slope, and solves the fit.
    """
    below, above = poles[place - 1][0], poles[place][0]
    start = max(below, 0.0)
    origin, offset = start, (above - start) / 2
    low, high = 0.0, above - start
    for step in range(200):
        left, left_slope = _pull(poles[:place], origin, offset)
        right, right_slope = _pull(poles[place:], origin, offset)
        if step == 0 and left + right < 0:
            origin, offset, high = above, -offset, 0.0
        low, high = (offset, high) if left + right < 0 else (low, offset)
        to_below, to_above = (below - origin) - offset, (above - origin) - offset
        level = left + right - left_slope * to_below - right_slope * to_above
        pulls = left_slope * to_below * to_below, right_slope * to_above * to_above
        better = _fitted_zero(level, pulls, (below - origin, above - origin))
        settled = abs(better - offset) <= 1e-10 * abs(offset)
        if settled or abs(left + right) <= 2e-16 * (right - left):
            return origin, better if settled else offset
        offset = better if low < better < high else (low + high) / 2
    return origin, offset


def _pull(poles: Phases, origin: float, offset: float) -> tuple[float, float]:
    """The sum of residue/(pole - z) at z = origin + offset, and its derivative."""
    value = slope = 0.0
    for pole, residue in poles:
        distance = (pole - origin) - offset
        term = residue / distance
        value += term
        slope += term / distance
    return value, slope


def _fitted_zero(level: float, residues: Sequence[float], poles: Sequence[float]) -> float:
    """The zero between the two poles of level + the sum of residue/(pole - x)."""
    (r, s), (p, q) = residues, poles
    a, b = level * (p + q) + r + s, level * p * q + r * q + s * p
    root = math.hypot(level * (q - p) + s - r, 2 * math.sqrt(r * s))
    return 2 * b / (a + root) if a > 0 else (a - root) / (2 * level)
