"""The record of one search: what was seen where, at what cost, and which failures stand."""

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from statistics import median_high

from symqueue.checking.numeric import balls
from symqueue.checking.search import points
from symqueue.checking.search.points import Sample
from symqueue.checking.search.space import space_of
from symqueue.checking.search.trial import Finding, Observation, Trial
from symqueue.statements.domain import Domain

# Work is counted in the evaluator's units, of which one or two million take a second.
_POINT_WORK, _DEEP_POINT_WORK = 3_000_000, 10_000_000
_TOTAL_WORK = 6_000_000
_OVERHEAD = 150
# Divergence and sampled integrals are trusted only while the coordinates are this moderate.
_MODERATE_HEIGHT = 64
# Beyond, an estimate must have these digits, and the point be no more extreme than this.
_SHARP_DIGITS, _ESTIMABLE_HEIGHT = 12, 10**13


class _Over(Exception):
    """A stage has found a counterexample or spent its work."""


class Hunt:
    """`counterexample` is set once a failure is confirmed. `doubts` are failures that were not."""

    def __init__(self, trial: Trial, domain: Domain) -> None:
        self.trial, self.space = trial, space_of(domain)
        self.doubts: list[Observation] = []
        self.counterexample: Observation | None = None
        deep = trial.depth > 2 or not domain.symbols
        self.point_work = _DEEP_POINT_WORK if deep else _POINT_WORK
        self.spent = self._deadline = 0
        self._visited: dict[frozenset, Observation] = {}

    @property
    def seen(self) -> list[Observation]:
        return list(self._visited.values())

    @property
    def usual_work(self) -> int:
        return median_high([seen.work for seen in self.having(Finding.HOLDS)] or [0])

    def having(self, finding: Finding) -> list[Observation]:
        return [seen for seen in self._visited.values() if seen.finding is finding]

    def is_moderate(self, sample: Sample) -> bool:
        usual = max(map(_height, self.space.simple[:3]), default=0)
        return _height(sample) <= max(_MODERATE_HEIGHT, 4 * usual)

    @contextlib.contextmanager
    def stage(self, work: int) -> Iterator[None]:
        """A block that `go_on` leaves once this much work is spent or a counterexample is found."""
        self._deadline = min(self.spent + work, _TOTAL_WORK)
        with contextlib.suppress(_Over):
            yield

    def go_on(self) -> None:
        self.spent += _OVERHEAD
        if self.spent > self._deadline or self.counterexample is not None:
            raise _Over

    def sweep(self, samples: Iterable[Sample], shares: int) -> None:
        """No point may take more than a share of the stage's work, or a few times the usual."""
        allowance = max((self._deadline - self.spent) // shares, 3 * self.usual_work)
        for sample in samples:
            self.go_on()
            self.visit(sample, allowance)

    def visit(self, sample: Sample, work: int, digits: int = 0) -> Observation:
        """Try the claim at a point, or try it again with more digits."""
        earlier = self._visited.get(key := points.key(sample))
        if earlier is not None and not digits:
            return earlier
        # With care the one point of a constant inequality may be settled rigorously.
        careful = not (sample or digits or self.trial.is_identity or self.trial.depth > 1)
        seen = self.trial.at(sample, work, digits, careful)
        self.spent += seen.work
        # A failure between real values makes better evidence, so the others wait.
        if not seen.not_real:
            seen = self.confirm(seen)
        if earlier is not None and seen.finding is Finding.UNKNOWN:
            return earlier
        self._visited[key] = seen
        return seen

    def confirm(self, seen: Observation) -> Observation:
        """Make a failure the counterexample. One that rests on estimates must first recur."""
        if seen.finding is Finding.FAILS and not seen.rigorous:
            seen = self._second_look(seen)
        if seen.finding is Finding.FAILS:
            self.counterexample = seen
        return seen

    def _second_look(self, seen: Observation) -> Observation:
        digits = seen.asked + (4 if self.trial.depth < 2 else 0)
        again = self.trial.at(seen.sample, 2 * self.point_work, digits, careful=True)
        self.spent += again.work
        moderate = self.is_moderate(seen.sample)
        sharp = _height(seen.sample) <= _ESTIMABLE_HEIGHT and all(
            side.digits > _SHARP_DIGITS and not side.sampled for side in (again.left, again.right)
        )
        trusted = again.rigorous or ((moderate or sharp) and _alike(seen, again))
        if again.finding is Finding.HOLDS or (again.finding is Finding.FAILS and trusted):
            return again
        if moderate:
            self.doubts.append(seen)
        return replace(again, finding=Finding.UNKNOWN)


def _height(sample: Sample) -> int:
    return max(map(points.height, sample.values()), default=0)


def _alike(first: Observation, second: Observation) -> bool:
    if not (first.finite and second.finite):
        return (first.left.status, first.right.status) == (second.left.status, second.right.status)
    change = first.difference - second.difference
    return balls.may_be_zero(change) or balls.size(change) < balls.size(second.difference) - 10
