"""An equation that one small edit turns into an identity was meant as one."""

import math
from dataclasses import replace
from itertools import product

from symqueue.checking.auditing.excuses.form import is_calculation, one_sided
from symqueue.checking.auditing.trials import Sight, Trial
from symqueue.checking.repairs.edits import edits
from symqueue.statements.claims import Comparison
from symqueue.statements.domain import Point
from symqueue.statements.trees import folded_size

_FEWEST_NODES = 12


def is_near_miss(trial: Trial, point: Point) -> bool:
    """Whether one small edit, which keeps the letters of its side, makes the step hold."""
    claim = trial.claim
    if not isinstance(claim, Comparison) or not trial.symbols:
        return False
    if claim.relation != "=":
        return True
    if folded_size(claim.left) + folded_size(claim.right) < _FEWEST_NODES and not is_calculation(
        trial
    ):
        return False
    lopsided = bool(one_sided(trial, point))
    if is_calculation(trial) and not lopsided and _lacks_a_factor(trial):
        return True
    for field, side in (("right", claim.right), ("left", claim.left)):
        for edit in edits(side, trial.symbols):
            # Putting one letter for another may only say that the two are equal.
            renames = edit.kind == "symbol" and (lopsided or trial.reading.unknowns)
            if renames or (lopsided and edit.result.free_symbols != side.free_symbols):
                continue
            edited = replace(trial, claim=replace(claim, **{field: edit.result}))
            trivial = edited.claim.left == edited.claim.right and not is_calculation(trial)
            if not trivial and edited.sight(point) is Sight.HOLDS and edited.holds_in_a_region():
                return True
    return False


def _lacks_a_factor(trial: Trial) -> bool:
    """Whether the ratio of the sides is a constant, or a constant times or over one letter."""
    points = [point for point in trial.usual_points if trial.sight(point) is Sight.FAILS]
    pairs = [tuple(map(float, trial.values(point))) for point in points]
    if len(points) < 3 or not all(left and right for left, right in pairs):
        return False
    for letter, power in [(trial.symbols[0], 0), *product(trial.symbols, (1, -1))]:
        ratios = [
            a / b / float(p[letter]) ** power for (a, b), p in zip(pairs, points, strict=True)
        ]
        if all(math.isclose(ratio, ratios[0]) for ratio in ratios):
            return True
    return False
