"""The accuracy target, and whether a form's error bound meets it at given points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from symqueue.numerics.doubles import ROUNDING, evaluate
from symqueue.numerics.error_model import linearise
from symqueue.numerics.forms import Form, Regime
from symqueue.numerics.graph import Node
from symqueue.numerics.sampling import Points

TARGET = 1e-13
ROUNDINGS = 10
SMALLEST_RESULT, LARGEST_RESULT = 1e-300, 1e300
# Beyond this, a first-order bound and the condition number are themselves in doubt.
_LARGEST_TRUSTED_ERROR = 1e-6


@dataclass(frozen=True)
class Trial:
    """Where a form applies, its error bound, and that bound as a share of what is allowed."""

    applies: np.ndarray
    error: np.ndarray
    share: np.ndarray
    values: dict[Node, np.ndarray]

    @property
    def good(self) -> np.ndarray:
        return self.applies & (self.share <= 1)

    @property
    def bad(self) -> np.ndarray:
        return self.applies & ~(self.share <= 1)


def allowed_error(condition_number: np.ndarray | float) -> np.ndarray:
    return np.maximum(TARGET, ROUNDINGS * ROUNDING * condition_number)


def trial(form: Form, points: Points) -> Trial:
    linear = linearise(form.node, points.columns, points.memory)
    blank = np.zeros(len(points))
    computed, size = linear.computed[form.node] + blank, np.abs(linear.value) + blank
    scale = np.maximum(size, SMALLEST_RESULT)
    rounding = linear.error * ROUNDING * (size / scale)
    error = np.maximum(rounding, np.abs(computed - linear.value) / scale)
    overflows = (size > 10 * LARGEST_RESULT) & (np.abs(computed) > LARGEST_RESULT)
    error = np.where(overflows & ~np.isnan(linear.error) & ~linear.garbled, 0, error)
    moves = [np.abs(np.real(e)) for x, e in linear.elasticities.items() if not x.integer]
    allowed = np.minimum(allowed_error(np.nan_to_num(sum(moves, blank))), _LARGEST_TRUSTED_ERROR)
    values = evaluate(form.requires, linear.computed)
    applies = np.all(
        [~np.isnan(computed), *(values[c] | blank.astype(bool) for c in form.requires)], axis=0
    )
    return Trial(applies, error, error / allowed, values)


def route(regimes: Sequence[Regime], points: Points) -> tuple[np.ndarray, np.ndarray]:
    """For each point, the regime that takes it and the value it gives; or -1 and NaN."""
    which, results = np.full(len(points), -1), np.full(len(points), np.nan)
    for place, regime in enumerate(regimes):
        if (rows := np.flatnonzero(which < 0)).size:
            values = evaluate([regime.form.node, *regime.conditions], points[rows].columns)
            results[rows] = values[regime.form.node]
            taken = ~np.isnan(results[rows])
            for condition in regime.conditions:
                taken &= values[condition]
            which[rows[taken]] = place
    return which, np.where(which < 0, np.nan, results)


def error_bounds(regimes: Sequence[Regime], points: Points) -> tuple[np.ndarray, np.ndarray]:
    """For each point, the error bound and its share of what is allowed; zero without a regime."""
    which = route(regimes, points)[0]
    errors, shares = np.zeros(len(points)), np.zeros(len(points))
    for place, regime in enumerate(regimes):
        if (rows := np.flatnonzero(which == place)).size:
            tried = trial(regime.form, points[rows])
            errors[rows], shares[rows] = tried.error, tried.share
    return errors, shares


def zones(regimes: Sequence[Regime], points: Points) -> np.ndarray:
    """A label that changes between regimes, and where the result leaves the range of doubles."""
    which, results = route(regimes, points)
    size = np.abs(results)
    return 3 * which + (size < SMALLEST_RESULT) + 2 * (size > LARGEST_RESULT)
