"""The search for a short list of forms that between them are accurate over the whole region.

Points where every form so far fails are witnesses, at which the formula is rewritten. The form
that serves most points for its cost becomes a regime, and the search goes on with the rest. Then
fresh points hunt for gaps in the guards.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from symqueue.numerics.doubles import evaluate
from symqueue.numerics.forms import Form, Regime
from symqueue.numerics.graph import Node, every_node
from symqueue.numerics.guards import learn_guards
from symqueue.numerics.narrowing import narrowed, radius_conditions
from symqueue.numerics.region import Region
from symqueue.numerics.rewriting.candidates import first_forms, try_forms
from symqueue.numerics.sampling import Points, Sampler
from symqueue.numerics.trials import error_bounds, route, trial, zones
from symqueue.numerics.work import Work

MOST_REGIMES = 8
_SPECIAL_WEIGHT = 0.1
# In additions, like the cost of a form.
_DECIMAL_COST = 100_000
_REGIME_COST = 10


def find_regimes(region: Region) -> tuple[Regime, ...]:
    with np.errstate(all="ignore"):
        return _Search(region).run()


class _Search:
    def __init__(self, region: Region) -> None:
        self.region, self.work = region, Work.of(region)
        self.sampler = Sampler(region, seed=1)
        self.points = self.sampler.draw(self.work.points)
        self.forms: dict[tuple[Node, tuple[Node, ...]], Form] = {}
        self.witnesses = self.operations = 0
        for form in first_forms(region.root, frozenset(region.arguments)):
            self.forms.setdefault((form.node, ()), form)

    def run(self) -> tuple[Regime, ...]:
        regimes = self._pruned(self._extended([], self.points))
        for _ in range(self.work.hunts if self.region.arguments else 0):
            escaped = self._escaped(regimes)
            if not len(escaped):
                break
            self.points += escaped + self.sampler.around(escaped[: self.work.points // 40], 8)
            regimes, left, _ = self._guarded([regime.form for regime in regimes])
            if left.plain.any():
                regimes = self._extended(regimes, left)
        which = route(regimes, self.points)[0]
        return tuple(
            narrowed(regime, self.points[which == place], self.region)
            for place, regime in enumerate(regimes)
        )

    def _extended(self, regimes: list[Regime], left: Points) -> list[Regime]:
        """Greedily, the form that serves most of the points that are left, for its cost."""
        regimes = list(regimes)
        while len(left) and len(regimes) < MOST_REGIMES:
            used = [regime.form for regime in regimes]
            ranked = self._ranked(left[:: max(1, len(left) // self.work.probe)], used)
            options = [self._guard(form, left) for form in ranked[: self.work.options]]
            if not any(self._is_worthwhile(left, taken) for _, taken in options):
                # Guards are conjunctions, so one form may need two regimes.
                options = [self._guard(form, left) for form in used if left.plain.any()]
            options = [pair for pair in options if self._is_worthwhile(left, pair[1])]
            if not options:
                break
            regime, taken = max(options, key=lambda pair: _score(pair[0].form, left, pair[1]))
            regimes.append(regime)
            left = left[~taken]
        return regimes

    def _is_worthwhile(self, left: Points, taken: np.ndarray) -> bool:
        """A regime for a few scattered points would owe its guards to chance."""
        served = _weights(left)[taken].sum()
        return served >= min(_weights(left).sum() / 5, _weights(self.points).sum() / 30)

    def _ranked(self, probe: Points, used: Sequence[Form]) -> list[Form]:
        """The new forms that serve some of the points, best first, after seeking more."""
        served = {form: trial(form, probe).good for form in self.forms.values() if form not in used}
        nothing = np.zeros(len(probe), dtype=bool)

        def cures(row: int, form: Form) -> bool:
            if self.operations > self.work.operations:
                return True
            self.operations += len(every_node(form.node))
            needed = (*form.requires, *radius_conditions(form, self.region))
            requires = tuple(dict.fromkeys(c for c in needed if not self.region.implies(c)))
            if (form.node, requires) not in self.forms:
                form = self.forms[form.node, requires] = replace(form, requires=requires)
                served[form] = trial(form, probe).good
            return bool(served.get(self.forms[form.node, requires], nothing)[row])

        def score(form: Form) -> float:
            return _score(form, probe, served[form])

        tried = nothing.copy()
        for attempt in range(4):
            # A point that only a lesser form serves may lead to one form for both.
            rivals = list(served) if attempt % 2 else sorted(served, key=score)[-1:]
            rows = np.flatnonzero(~np.any([tried, *(served[form] for form in rivals)], axis=0))
            spent = self.witnesses >= self.work.witnesses or self.operations > self.work.operations
            if rows.size and not spent:
                tried[rows[0]], self.witnesses = True, self.witnesses + 1
                point, offer = probe.point(rows[0]), partial(cures, rows[0])
                try_forms(
                    self.region.root, point, self.region.coincidences, offer, self.work.orders
                )
        # A form that serves none of these points will serve none of fewer.
        self.forms = {key: f for key, f in self.forms.items() if f in used or served[f].any()}
        return sorted((form for form in served if served[form].any()), key=score, reverse=True)

    def _guard(self, form: Form, points: Points) -> tuple[Regime, np.ndarray]:
        """The form with guards that suit these points, and which of them it then takes."""
        tried = trial(form, points)
        good = tried.good * _weights(points)
        guards = learn_guards(form.node, tried.values, good, tried.bad) if good.any() else None
        if guards is None:
            return Regime(form, ()), np.zeros(len(points), dtype=bool)
        values = evaluate(guards, tried.values)
        taken = np.all([tried.applies, *(values[guard] for guard in guards)], axis=0)
        return Regime(form, tuple(guards)), taken

    def _guarded(self, forms: Sequence[Form]) -> tuple[list[Regime], Points, float]:
        """Regimes for the forms in this order, the points left, and the average cost."""
        regimes, cost, left = [], 0.0, self.points
        for form in forms:
            if len(left):
                regime, taken = self._guard(form, left)
                if taken.any():
                    regimes.append(regime)
                    work = form.cost + 2 * len(regime.guards) + _REGIME_COST
                    cost += work * _weights(left).sum()
                    left = left[~taken]
        cost += _DECIMAL_COST * (left.plain.sum() + len(left) / 100)
        length = sum(4 + len(regime.guards) for regime in regimes)
        return regimes, left, cost / _weights(self.points).sum() + length

    def _pruned(self, regimes: list[Regime]) -> list[Regime]:
        """Later forms often make an earlier one needless."""
        if len(regimes) < 2 or not self.work.prunes:
            return regimes
        least = self._guarded([regime.form for regime in regimes])[2]
        for dropped in [regime.form for regime in regimes[-2::-1]]:
            fewer, _, cost = self._guarded([r.form for r in regimes if r.form is not dropped])
            if cost < least:
                regimes, least = fewer, cost
        return regimes

    def _escaped(self, regimes: Sequence[Regime]) -> Points:
        """New points that a guard admits but should not: fresh, on edges, or beside the worst."""
        points = self.sampler.draw(self.work.points)
        points += self.sampler.boundaries(points, partial(zones, regimes), len(points) // 8)
        shares = np.nan_to_num(error_bounds(regimes, points)[1], nan=9, posinf=9)
        worst = points[np.argsort(-np.round(shares, 3), kind="stable")[: len(points) // 40]]
        near = self.sampler.around(worst, 12)
        return points[shares > 1] + near[~(error_bounds(regimes, near)[1] <= 1)]


def _weights(points: Points) -> np.ndarray:
    return np.where(points.plain, 1.0, _SPECIAL_WEIGHT)


def _score(form: Form, points: Points, served: np.ndarray) -> float:
    """Every point left over costs another regime, so completeness counts for more than speed."""
    share = _weights(points)[served].sum() / _weights(points).sum()
    return round(share / (form.cost + 30 + (1 - share) * 120 + (share < 1) * _REGIME_COST), 9)
