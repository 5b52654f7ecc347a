"""The search for a short list of forms that between them are accurate over the whole region."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from symqueue.numerics.error_model import ROUNDING, evaluate, linearise
from symqueue.numerics.forms import Form, Regime
from symqueue.numerics.graph import Node, every_node, number, schedule
from symqueue.numerics.guards import learn_guards
from symqueue.numerics.region import Region
from symqueue.numerics.rewriting.candidates import first_forms, try_forms
from symqueue.numerics.sampling import Points, Sampler
from symqueue.numerics.work import Work

TARGET = 1e-13
ROUNDINGS = 10
SMALLEST_RESULT, LARGEST_RESULT = 1e-300, 1e300
MOST_REGIMES = 8
# Beyond this, a first-order bound and the condition number are themselves in doubt.
_LARGEST_TRUSTED_ERROR = 1e-6
_SPECIAL_WEIGHT = 0.1
_HUNTS = 3


@dataclass(frozen=True)
class Trial:
    """A form at some points: where it applies, its error bound, and that as a share of the bar."""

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


def trial(form: Form, points: Points, guards: Sequence[Node] = ()) -> Trial:
    linear = linearise(form.node, points.columns)
    blank = np.zeros(len(points))
    computed, size = linear.computed[form.node] + blank, np.abs(linear.value) + blank
    conditions = (*form.requires, *guards)
    values = evaluate(conditions, linear.computed)
    applies = ~np.isnan(computed)
    for condition in conditions:
        applies &= values[condition]
    scale = np.maximum(size, SMALLEST_RESULT)
    error = np.maximum(
        linear.error * ROUNDING * (size / scale), np.abs(computed - linear.value) / scale
    )
    error = np.where(
        (size > 10 * LARGEST_RESULT)
        & (np.abs(computed) > LARGEST_RESULT)
        & ~np.isnan(linear.error),
        0,
        error,
    )
    moves = [np.abs(np.real(e)) for x, e in linear.elasticities.items() if not x.integer]
    allowed = np.minimum(allowed_error(np.nan_to_num(sum(moves, blank))), _LARGEST_TRUSTED_ERROR)
    return Trial(applies, error, error / allowed, values)


def find_regimes(region: Region) -> tuple[Regime, ...]:
    with np.errstate(all="ignore"):
        return _Search(region).run()


class _Search:
    def __init__(self, region: Region) -> None:
        self.region, self.work = region, Work.of(region)
        self.sampler = Sampler(region, seed=1)
        self.points = self.sampler.draw(self.work.points)
        self.forms: dict[tuple[Node, tuple[Node, ...]], Form] = {}
        self.witnesses = 0
        for form in first_forms(region.root, frozenset(region.arguments)):
            self._admit(form)

    def run(self) -> tuple[Regime, ...]:
        forms = self._cover()
        forms = self._pruned(forms)
        regimes, _ = self._guarded(forms)
        for _ in range(_HUNTS if self.region.arguments else 0):
            escaped = self._escaped(regimes)
            if not len(escaped):
                break
            self.points += escaped + self.sampler.around(escaped[: self.work.points // 40], 8)
            regimes, _ = self._guarded(forms)
        return tuple(self._narrowed(regimes))

    def _admit(self, form: Form) -> Form:
        tails = [node for node in schedule([form.node]) if node.op == "tail"]
        radii = [Node("le", Node("abs", tail.args[0]), number(tail.data.radius)) for tail in tails]
        needed = [c for c in (*form.requires, *radii) if not self.region.implies(c)]
        form = replace(form, requires=tuple(dict.fromkeys(needed)))
        return self.forms.setdefault((form.node, form.requires), form)

    def _cover(self) -> list[Form]:
        """Greedily, the form that serves most of the points that are left, for its cost."""
        chosen: list[Form] = []
        left = self.points
        while len(left) and len(chosen) < MOST_REGIMES:
            probe = _thinned(left, self.work.probe)
            ranked = self._ranked(probe)
            options = [(form, *self._guard(form, left)) for form in ranked[:3]]
            scores = [
                _score(_weights(left) @ taken / _weights(left).sum(), form)
                for form, _, taken in options
            ]
            if not scores or max(scores) <= 0:
                break
            form, _, taken = options[int(np.argmax(scores))]
            chosen.append(form)
            left = left[~taken]
        return chosen

    def _ranked(self, probe: Points) -> list[Form]:
        """The forms that serve some of the points, best first, after seeking cures for the rest."""
        served = {form: trial(form, probe).good for form in self.forms.values()}

        def cures(form: Form, row: int) -> bool:
            form = self._admit(form)
            if form not in served and len(self.forms) <= self.work.forms:
                served[form] = trial(form, probe).good
            return form in served and bool(served[form][row])

        def score(form: Form) -> float:
            return _score(_weights(probe) @ served[form] / _weights(probe).sum(), form)

        tried = np.zeros(len(probe), dtype=bool)
        for attempt in range(4):
            best = max(served, key=score)
            unserved = ~np.any(list(served.values()), axis=0)
            # A point that only a lesser form serves may lead to one form for both.
            rows = np.flatnonzero((unserved if attempt % 2 else ~served[best]) & ~tried)
            if (
                rows.size
                and self.witnesses < self.work.witnesses
                and len(self.forms) < self.work.forms
            ):
                row = int(rows[0])
                tried[row], self.witnesses = True, self.witnesses + 1
                point = probe.point(row)
                try_forms(
                    self.region.root,
                    point,
                    self.region.coincidences,
                    lambda f, row=row: cures(f, row),
                )
        self.forms = {key: form for key, form in self.forms.items() if form in served}
        return sorted((form for form in served if served[form].any()), key=score, reverse=True)

    def _guard(self, form: Form, points: Points) -> tuple[list[Node], np.ndarray]:
        """Guards for the form, and which points it then takes."""
        tried = trial(form, points)
        good = tried.good * _weights(points)
        guards = learn_guards(form.node, tried.values, good, tried.bad) if good.any() else None
        if guards is None:
            return [], np.zeros(len(points), dtype=bool)
        values = evaluate(guards, tried.values)
        return guards, np.all([tried.applies, *(values[guard] for guard in guards)], axis=0)

    def _guarded(self, forms: Sequence[Form]) -> tuple[list[Regime], float]:
        """The forms in this order with their guards, and the cost of an average point."""
        regimes, cost, left = [], 0.0, self.points
        for form in forms:
            if len(left):
                guards, taken = self._guard(form, left)
                if taken.any():
                    regimes.append(Regime(form, tuple(guards)))
                    cost += (form.cost + 2 * len(guards) + 10) * _weights(left).sum()
                    left = left[~taken]
        slow = 20_000 * (left.plain.sum() + len(left) / 100)
        return regimes, (cost + slow) / _weights(self.points).sum() + 4 * len(regimes)

    def _pruned(self, forms: list[Form]) -> list[Form]:
        """Later forms often make an earlier one needless."""
        if len(forms) < 2 or not self.work.prunes:
            return forms
        _, least = self._guarded(forms)
        for form in forms[-2::-1]:
            fewer = [other for other in forms if other is not form]
            if (cost := self._guarded(fewer)[1]) < least:
                forms, least = fewer, cost
        return forms

    def _escaped(self, regimes: Sequence[Regime]) -> Points:
        """New points, fresh or beside the worst so far, that a guard admits but should not."""
        points = self.sampler.draw(self.work.points * 2)
        shares = served_by(regimes, points)[1]
        worst = points[
            np.argsort(-np.round(np.nan_to_num(shares, nan=9), 3), kind="stable")[
                : len(points) // 50
            ]
        ]
        near = self.sampler.around(worst, 12)
        return points[~(shares <= 1)] + near[~(served_by(regimes, near)[1] <= 1)]

    def _narrowed(self, regimes: Sequence[Regime]) -> list[Regime]:
        """Each series cut to the radius that its regime needs, which takes fewer terms."""
        which = served_by(regimes, self.points)[0]
        return [
            _narrow(regime, self.points[which == place]) for place, regime in enumerate(regimes)
        ]


def served_by(
    regimes: Sequence[Regime], points: Points
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each point: its regime, or -1; its error bound as a share of the bar; and that bound."""
    which, shares, errors = np.full(len(points), -1), np.zeros(len(points)), np.zeros(len(points))
    for place, regime in enumerate(regimes):
        if (rows := np.flatnonzero(which < 0)).size:
            tried = trial(regime.form, points[rows], regime.guards)
            taken = rows[tried.applies]
            which[taken], shares[taken], errors[taken] = (
                place,
                tried.share[tried.applies],
                tried.error[tried.applies],
            )
    return which, shares, errors


def _narrow(regime: Regime, points: Points) -> Regime:
    form = regime.form
    tails = [node for node in every_node(form.node) if node.op == "tail"]
    values = evaluate([tail.args[0] for tail in tails], points.columns)
    radii: dict[Node, Fraction] = {}
    for tail in tails:
        reach = np.max(np.abs(values[tail.args[0]]), initial=2.0**-14)
        radii[tail] = min(Fraction(2) ** int(np.frexp(reach * 1.2)[1]), tail.data.radius)
    limits = {Node("le", Node("abs", t.args[0]), number(t.data.radius)) for t in tails}
    tighter = [Node("le", Node("abs", t.args[0]), number(r)) for t, r in radii.items()]
    requires = [*(c for c in form.requires if c not in limits), *tighter]

    def cut(root: Node) -> Node:
        new: dict[Node, Node] = {}
        for node in every_node(root):
            data = node.data.within(radii[node]) if node in radii else node.data
            new[node] = Node(node.op, *(new[x] for x in node.args), data=data)
        return new[root]

    narrow = Form(cut(form.node), tuple(dict.fromkeys(map(cut, requires))), form.notes)
    return Regime(narrow, tuple(map(cut, regime.guards)))


def _weights(points: Points) -> np.ndarray:
    return np.where(points.plain, 1.0, _SPECIAL_WEIGHT)


def _score(share: float, form: Form) -> float:
    """Every point left over costs another regime, so completeness counts for more than speed."""
    return round(share / (form.cost + 30 + (1 - share) * 120 + (share < 1) * 10), 9)


def _thinned(points: Points, count: int) -> Points:
    return points[:: max(1, len(points) // count)]
