"""Sums, products and zeros, for many arguments at once.

A body is called as `body(variable, *operands)`, with one column for each set of arguments.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

Body = Callable[..., Any]

_TERMS_AT_ONCE = 16_000
_MOST_TERMS = 2**13


def _columns(*values: Any) -> tuple[tuple[int, ...], list[Any]]:
    """The common shape of the values, and each of them flattened to it."""
    spread = np.broadcast_arrays(*values)
    return spread[0].shape, [value.reshape(-1) for value in spread]


def _blocks(count: Any) -> Iterator[tuple[Any, Any, Any]]:
    """Walk through 0 <= j < count: the columns still active, their next j, and which j count.

    The caller ends a column early by setting its count to zero. An endless one may end in NaN.
    """
    done = 0
    rows = np.flatnonzero(count > 0)
    while rows.size:
        left = count[rows]
        height = min(max(_TERMS_AT_ONCE // rows.size, 1), max(done, 16), left.max() - done)
        j = np.arange(done, done + height, dtype=np.float64)[:, None]
        yield rows, np.minimum(j, left - 1), j < left
        done += len(j)
        if done > _MOST_TERMS:
            count[rows[count[rows] > 100 * _MOST_TERMS]] = np.nan
        rows = rows[count[rows] > done]


def _fold(combine: np.ufunc, body: Body, first: Any, last: Any, *operands: Any) -> Any:
    shape, (first, last, *columns) = _columns(first, last, *operands)
    count = np.array(last - first + 1, dtype=np.float64)
    result = np.full(count.size, combine.identity, dtype=np.float64)
    for rows, j, counts in _blocks(count):
        parts = body(first[rows] + j, *(x[rows] for x in columns))
        parts = np.where(counts, parts, combine.identity)
        result = result.astype(np.result_type(result, parts), copy=False)
        result[rows] = combine(result[rows], combine.reduce(parts))
    return np.where(np.isnan(count), np.nan, result).reshape(shape)


def _sum(term: Body, first: Any, last: Any, *operands: Any) -> Any:
    return _fold(np.add, term, first, last, *operands)


def _product(factor: Body, first: Any, last: Any, *operands: Any) -> Any:
    return _fold(np.multiply, factor, first, last, *operands)


def _series(step: int, parts: Body, first: Any, last: Any, *operands: Any) -> Any:
    """The sum of weight(k) t(k), where t(first) = 1 and t(k + step) = ratio(k) t(k).

    `parts` gives the ratio and the weight. No power or factorial is formed, so none overflows.
    """
    shape, (first, last, *columns) = _columns(first, last, *operands)
    count = np.array((last - first) * step + 1, dtype=np.float64)
    total, ahead = np.zeros(count.size), np.ones(count.size)
    for rows, j, counts in _blocks(count):
        ratio, weight = parts(first[rows] + step * j, *(x[rows] for x in columns))
        t = _running_products(ahead[rows], np.broadcast_to(ratio, j.shape))
        total[rows] += np.where(counts & (t[:-1] != 0), weight * t[:-1], 0).sum(axis=0)
        ahead[rows] = t[-1]
        count[rows[_settled(t[-1], total[rows], count[rows])]] = 0
    return np.where(np.isnan(count), np.nan, total).reshape(shape)


def _running_products(start: Any, ratios: Any) -> Any:
    products = np.vstack([start, ratios])
    if len(ratios) > start.size:
        return np.cumprod(products, axis=0)
    # NumPy accumulates column by column, which is slow for short columns.
    for j in range(len(ratios)):
        products[j + 1] *= products[j]
    return products


def _settled(ahead: Any, total: Any, count: Any) -> Any:
    """Whether no later term can change the total. Only an endless series is cut short."""
    negligible = np.isinf(count) & (np.abs(ahead) < 1e-28 * np.abs(total))
    return negligible | (np.abs(ahead) < 1e-320) | ~np.isfinite(total)


def _root(function: Body, low: Any, high: Any, *operands: Any) -> Any:
    """The one zero strictly between the bounds, by bisection; NaN if no change of sign is seen."""
    shape, (low, high, *columns) = _columns(np.float64(1) * low, np.float64(1) * high, *operands)
    # A bound may be a pole or another zero, so the signs are read from inside.
    span = np.where(np.isfinite(high), high - low, np.maximum(np.abs(low), 1))
    depths = np.array([1080, 512, 256, 128, 64, 40, 24, 12, 4, 1, -4, -12, -24, -40])[:, None]
    steps = 2.0 ** -np.abs(depths)
    upper = np.where(np.isfinite(high), high - span * steps, low + span / steps)
    probes = np.where(depths > 0, low + span * steps, upper)
    signs = np.sign(function(probes, *columns))
    signs[(depths > 40) & (low != 0)] = np.nan
    # Noise beside a bound can flip the sign too, so the flip nearest the middle is taken.
    remoteness = np.where(depths > 40, depths / 100 + 25, np.abs(depths))
    ranks = np.where(
        signs[:-1] * signs[1:] <= 0, np.maximum(remoteness[:-1], remoteness[1:]), np.inf
    )
    at, column = np.argmin(ranks, axis=0), np.arange(low.size)
    left, right, sign = probes[at, column], probes[at + 1, column], signs[at, column]
    for step in range(68):
        geometric = np.sqrt(left + 5e-324) * np.sqrt(right)
        middle = np.where((left >= 0) & (step < 10), geometric, (left + right) / 2)
        beyond = np.sign(function(middle, *columns)) * sign > 0
        left, right = np.where(beyond, middle, left), np.where(beyond, right, middle)
    return np.where(np.isfinite(ranks[at, column]), right, np.nan).reshape(shape)
