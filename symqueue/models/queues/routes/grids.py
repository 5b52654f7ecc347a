"""A law moved onto a grid so that its mean is kept, in double precision."""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from symqueue.checking.numeric import compiled
from symqueue.models.laws import Deterministic, Law, Power, Uniform
from symqueue.models.laws.gamma import GammaFamily
from symqueue.models.queues.routes.estimates import NoEstimate, ball

# Beyond its horizon a law has less mass than this.
_NEGLECTED = 1e-18
_INTERPOLATION_NODES = 400
_T = sp.Dummy("t", positive=True)

Array = Any


def double(value: sp.Expr) -> float:
    return float(ball(value))


def horizon(law: Law) -> float:
    """A time by which the law has all but ended."""
    return max(_horizon(part) for _, part in law.components)


def _horizon(law: Law) -> float:
    if law.support[1] is not sp.oo:
        return double(law.support[1])
    if isinstance(law, GammaFamily):
        from scipy.special import gammainccinv

        return gammainccinv(double(law.shape), _NEGLECTED) / double(law.rate)
    survival, time = _pointwise(law), double(law.mean)
    for _ in range(60):
        if survival(time := 1.5 * time) < _NEGLECTED:
            return time
    raise NoEstimate


def cell_survival(law: Law, step: float, cells: int) -> Array:
    """The average of the survival function over each cell, which is the grid law's own."""
    edges = step * np.arange(cells + 1)
    return sum(double(weight) * _cell_averages(part, edges) for weight, part in law.components)


def _cell_averages(law: Law, edges: Array) -> Array:
    step = edges[1]
    if isinstance(law, Deterministic):
        return np.clip((double(law.value) - edges[:-1]) / step, 0, 1)
    if isinstance(law, Uniform):
        low, high = double(law.low), double(law.high)
        remaining = (np.maximum(high - edges, 0) ** 2 - np.maximum(low - edges, 0) ** 2) / 2
        return -np.diff(remaining) / ((high - low) * step)
    if isinstance(law, Power):
        inside, power = np.minimum(edges, 1), double(law.c) + 1
        return np.diff(inside - inside**power / power) / step
    if isinstance(law, GammaFamily):
        return _gamma_averages(double(law.shape), double(law.rate) * edges)
    from scipy.interpolate import CubicSpline

    survival, end = _pointwise(law), min(edges[-1], _horizon(law) * (1 - 1e-12))
    nodes = end * np.linspace(0, 1, _INTERPOLATION_NODES + len(edges) // 128) ** 3
    integral = CubicSpline(nodes, [survival(t) for t in nodes]).antiderivative()
    return np.diff(integral(np.minimum(edges, end))) / step


def _gamma_averages(shape: float, x: Array) -> Array:
    from scipy.special import gammainc, gammaincc

    # Each side of the mean has its own antiderivative, which is small there and so exact.
    split = np.searchsorted(x, shape)
    early, late = x[: split + 1], x[split:]
    ended = early * gammainc(shape, early) - shape * gammainc(shape + 1, early)
    remaining = shape * gammaincc(shape + 1, late) - late * gammaincc(shape, late)
    return np.concatenate([1 - np.diff(ended) / x[1], -np.diff(remaining) / x[1]])


def _pointwise(law: Law) -> Callable[[float], float]:
    survival = compiled(law.survival(_T))
    return lambda t: float(survival.at({_T: float(t)}, digits=14))


def convolved(first: Array, second: Array) -> Array:
    """As many leading terms of the convolution as the first has."""
    size = 1 << (len(first) + len(second) - 1).bit_length()
    return np.fft.irfft(np.fft.rfft(first, size) * np.fft.rfft(second, size), size)[: len(first)]


def reciprocal(series: Array) -> Array:
    """The power series 1/series, by Newton's doubling."""
    found = np.array([1 / series[0]])
    while len(found) < len(series):
        defect = -convolved(series[: 2 * len(found)], found)
        defect[0] += 2
        found = convolved(defect, found)
    return found
