"""Arguments, regimes and small kernels on arrays of doubles."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

Floats = NDArray[np.float64]

# Temporaries of this length stay in the processor's cache.
_BLOCK = 12_000


def _floats(value: ArrayLike) -> Floats:
    if np.iscomplexobj(value):
        raise ValueError("the arguments must be real")
    return np.asarray(value, dtype=np.float64)


def _require(condition: Any, text: str) -> None:
    if not np.all(condition):
        raise ValueError(f"outside the domain: {text}")


def _least(x: Floats) -> float:
    return x.min(initial=np.inf)


def _greatest(x: Floats) -> float:
    return x.max(initial=-np.inf)


def _outside(x: Floats, smallest: float, largest: float) -> Any:
    """Where x is not zero, and its size is not between these."""
    if smallest <= _least(x) and _greatest(x) <= largest:
        return False
    return (np.abs(x) > largest) | ((np.abs(x) < smallest) & (x != 0))


def _evaluate(
    regimes: Sequence[Callable[..., Any]], *arguments: Floats, beyond: Any = False
) -> float | Floats:
    """For each element, the value from the first regime that vouches for it.

    A regime returns its values and where they are safe. Elements `beyond` the sizes for which
    that was measured get the value from the last regime.
    """
    spread = np.broadcast_arrays(*arguments)
    columns = [column.reshape(-1) for column in spread]
    result = np.empty(spread[0].shape if spread else ())
    flat = result.reshape(-1)
    waiting = None
    with np.errstate(all="ignore"):
        for regime in regimes:
            passed_on = []
            for start in range(0, flat.size if waiting is None else waiting.size, _BLOCK):
                block = slice(start, start + _BLOCK)
                rows = block if waiting is None else waiting[block]
                value, safe = regime(*(column[rows] for column in columns))
                flat[rows] = value
                # Only NaN differs from itself.
                unsafe = np.flatnonzero(~(safe & np.equal(value, value)))
                if np.ndim(value) == np.ndim(safe) == 0 and unsafe.size:
                    unsafe = np.arange(flat[rows].size)
                passed_on.append(unsafe + start if waiting is None else waiting[block][unsafe])
            waiting = np.concatenate(passed_on or [np.empty(0, dtype=np.intp)])
            if not waiting.size:
                break
        if np.any(beyond):
            rows = np.flatnonzero(np.broadcast_to(beyond, result.shape))
            flat[rows], _ = regimes[-1](*(column[rows] for column in columns))
    return result if result.ndim else float(result)


def _polynomial(x: Any, coefficients: Sequence[float]) -> Any:
    """Horner's rule, for at least two coefficients, the lowest first."""
    value = coefficients[-1] * x + coefficients[-2]
    for coefficient in coefficients[-3::-1]:
        value *= x
        value += coefficient
    return value


_STIRLING = (
    1 / 12,
    -1 / 360,
    1 / 1260,
    -1 / 1680,
    1 / 1188,
    -691 / 360360,
    1 / 156,
    -3617 / 122400,
)


def _stirling_error(x: Any) -> Any:
    """log(gamma(x + 1) / (sqrt(2 pi x) (x/e)^x)). From x = 9 on, the series is within 2e-17."""
    inverse = np.reciprocal(np.atleast_1d(x), dtype=np.float64)
    value = inverse * _polynomial(inverse * inverse, _STIRLING)
    small = np.flatnonzero(np.less(x, 3))
    z = np.take(x, small)
    np.put(value, small, np.log(special.gamma(z + 1) / (np.sqrt(2 * np.pi * z) * z**z)) + z)
    if (between := np.flatnonzero(np.less(x, 9) & np.greater_equal(x, 3))).size:
        # The step from z to z + 1 is the sum of w^k/(2k + 1) over k >= 1, with w = (2z + 1)^-2.
        z = np.take(x, between)
        w = 1 / (2 * (z + np.arange(6)[:, None]) + 1) ** 2
        steps = w * _polynomial(w, [1 / k for k in range(3, 23, 2)])
        np.put(value, between, steps.sum(axis=0) + _stirling_error(z + 6))
    return value.reshape(np.shape(x))


def _loggamma_slope(x: Any, h: Any) -> Any:
    """(log gamma(x + h) - log gamma(x))/h: the mean of digamma, by Gauss's rule. |h| <= x/8."""
    nodes, weights = special.roots_sh_legendre(6)
    return sum(w * special.digamma(x + t * h) for t, w in zip(nodes, weights, strict=True))


def _centred(k: Any, n: Any) -> Any:
    """k modulo n, between -n/2 and n/2, so that the angle 2 pi k/n is rounded near zero."""
    return k - n * np.rint(k / n)


def _sin_turns(k: Any, n: Any) -> Any:
    """sin(2 pi k/n) for integers, which are brought within a quarter turn before any rounding."""
    k = _centred(k, n)
    k = np.where(np.abs(4 * k) > np.abs(n), np.copysign(n / 2, k) - k, k)
    return np.sin(2 * np.pi * (k / n))


def _cos_turns(k: Any, n: Any) -> Any:
    return _sin_turns(4 * k + n, 4 * n)
