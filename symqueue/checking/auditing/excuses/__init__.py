"""Why a step that fails may still be no error.

An equals sign is also a condition, an equation to solve, or a calculation with values that the
prose gave. A step is accused only if it is arithmetic or works out a sum, integral, limit or
derivative, or else if one small edit would make it an identity, which seldom happens by chance.
"""

from symqueue.checking.auditing.excuses.definitions import (
    by_hidden_relation,
    by_range,
    by_stale_definition,
)
from symqueue.checking.auditing.excuses.form import by_notation, by_symbols, by_words
from symqueue.checking.auditing.excuses.kinds import APPROXIMATION, EQUATION, UNKNOWNS
from symqueue.checking.auditing.excuses.near_misses import is_near_miss
from symqueue.checking.auditing.excuses.rounding import by_rounding
from symqueue.checking.auditing.trials import Sight, Trial
from symqueue.checking.effort import attempt

__all__ = ["APPROXIMATION", "EQUATION", "UNKNOWNS", "excuse"]

_SECONDS_FOR_EDITS = 2.0


def excuse(trial: Trial) -> str | None:
    """The reason not to accuse this reading, which fails at the usual points, if there is one."""
    point = next(p for p in trial.usual_points if trial.sight(p) is Sight.FAILS)
    lenient = None
    for rule in (
        by_notation,
        by_rounding,
        by_symbols,
        by_stale_definition,
        by_words,
        by_range,
        by_hidden_relation,
    ):
        if (found := rule(trial, point)) and found.final:
            return found.reason
        lenient = lenient or found
    if lenient and not attempt(is_near_miss, trial, point, seconds=_SECONDS_FOR_EDITS):
        return lenient.reason
    return None
