"""The search for a counterexample to one claim, and the record of what it saw."""

import contextlib
import math
from collections.abc import Iterable, Iterator
from itertools import chain, islice, zip_longest

from flint import fmpq

from symqueue.checking.numeric import balls
from symqueue.checking.search import landmarks, margins, points
from symqueue.checking.search.points import WIDE, Sample
from symqueue.checking.search.simplest import simplest
from symqueue.checking.search.space import space_of
from symqueue.checking.search.trial import Finding, Observation, Trial
from symqueue.statements.domain import Domain

# Work is counted in the evaluator's units, of which about two million take a second.
_GLANCE_WORK = 60_000
_SEARCH_WORK = 1_200_000
_TIDYING_WORK = 300_000
_POINT_WORK = 3_000_000
_DEEP_POINT_WORK = 10_000_000
_OVERHEAD = 100
_SEARCH_DRAWS = 300
_CONSECUTIVE = 48
_FINE_DIGITS = (1200, 70)
_FINEST_DIGITS = (10_000, 400, 60)
# Divergence is read off far samples, which is safe only while parameters are this moderate.
_MODERATE_HEIGHT = 64
# Elsewhere an estimate must have these digits, and the point be no more extreme than this.
_SHARP_DIGITS, _ESTIMABLE_HEIGHT = 12, 10**13


class _Over(Exception):
    """A stage has found a counterexample or spent its work."""


class Hunt:
    """`counterexample` is set once a failure is confirmed. `doubts` are failures that were not."""

    def __init__(self, trial: Trial, domain: Domain) -> None:
        self.trial, self.space = trial, space_of(domain)
        self.doubts: list[Observation] = []
        self.counterexample: Observation | None = None
        self._visited: dict[frozenset, Observation] = {}
        self._left = 0

    @property
    def seen(self) -> list[Observation]:
        return list(self._visited.values())

    def having(self, finding: Finding) -> list[Observation]:
        return [seen for seen in self.seen if seen.finding is finding]

    def glance(self, first: Iterable[Sample] = ()) -> None:
        """A few points, simple and generic in turn. Costly claims get two."""
        space = self.space
        pairs = zip_longest(space.simple[:2], space.generic[:2])
        opening = [sample for pair in pairs for sample in pair if sample is not None]
        with self._stage(_GLANCE_WORK):
            for sample in chain(first, opening):
                if self._left > 0 or (
                    len(self.having(Finding.HOLDS)) < 2 and self._left > -self._cap
                ):
                    self._visit(sample, self._cap)
            self._sweep(chain(space.simple[:20], space.generic, space.wide), 4)

    def examine(self, samples: Iterable[Sample]) -> None:
        """Points that someone else suspects, or all the points that there are."""
        with self._stage(_SEARCH_WORK):
            for sample in samples:
                seen = self._visit(sample, self._cap)
                if seen.digits < math.inf:
                    self._visit(sample, self._cap, self._fine_digits)
                self._pay(0)

    def search(self) -> None:
        """Many digits at a few points, then many points, then the tightest places."""
        with self._stage(_SEARCH_WORK):
            for seen in self._representatives():
                self._visit(seen.sample, self._cap, self._fine_digits)
        drawn = self.space.samples(WIDE, _SEARCH_DRAWS, landmarks.features(*self.trial.sides))
        with self._stage(_SEARCH_WORK):
            rounds = zip_longest(self.space.simple, self._consecutive(), drawn)
            self._sweep((sample for turn in rounds for sample in turn if sample is not None), 12)
        if self.trial.relation != "=":
            with self._stage(_SEARCH_WORK):
                margins.minimise(self.seen, self._look)

    def settle(self) -> None:
        """Confirm the failures at which a side is not real. Real ones make better evidence."""
        for seen in self.having(Finding.FAILS):
            if seen.not_real and self.counterexample is None:
                again = self._second_look(seen)
                self.counterexample = again if again.finding is Finding.FAILS else None

    def simplify(self) -> None:
        """Move the counterexample to simple numbers, as far as a little work goes."""
        if (found := self.counterexample) is None:
            return
        self._left, best = _TIDYING_WORK, found.sample

        def failing(sample: Sample) -> Sample | None:
            if self._left < 0 or (whole := self.space.admit(sample)) is None:
                return None
            seen = self.trial.at(whole, _TIDYING_WORK, self._digits_for(found))
            self._left -= seen.work + _OVERHEAD
            return (
                whole if seen.finding is Finding.FAILS and seen.not_real <= found.not_real else None
            )

        limit = points.complexity(*best.values())
        simpler = (s for s in self.space.simple if points.complexity(*s.values()) < limit)
        best = simplest(next(filter(None, map(failing, simpler)), best), failing)
        if best != found.sample:
            seen = self._second_look(self.trial.at(best, self._cap, self._digits_for(found)))
            self.counterexample = seen if seen.finding is Finding.FAILS else found

    def is_moderate(self, sample: Sample) -> bool:
        usual = max(map(_height, self.space.simple[:3]), default=0)
        return _height(sample) <= max(_MODERATE_HEIGHT, 4 * usual)

    def in_a_region(self, seen: Observation) -> bool:
        """Whether a side that is undefined or not real here is so at points all around it too."""
        moving = {s: x for s, x in seen.sample.items() if type(x) is fmpq and not s.is_integer}
        for side in (1, -1):
            nudges = (
                side * fmpq((-1) ** (n // 2), 10**6 + 1009 * n * n) for n in range(len(moving))
            )
            moved = {
                s: x + (abs(x) or 1) * d for (s, x), d in zip(moving.items(), nudges, strict=True)
            }
            near = self.space.admit(seen.sample | moved) if moved else seen.sample
            if near is not None:
                there = self.trial.at(near, _TIDYING_WORK)
                if there.not_real or (there.finding is Finding.UNDEFINED and self._typical(seen)):
                    return True
        return False

    def _typical(self, seen: Observation) -> bool:
        """Whether the integers of the point are nothing special, unlike the zero in 1/n."""
        whole = [symbol for symbol in seen.sample if symbol.is_integer]
        generic = (o for o in self.having(Finding.UNDEFINED) if o.sample in self.space.generic)
        return not whole or len(list(generic)) >= min(2, len(self.space.generic))

    @property
    def _cap(self) -> int:
        return _DEEP_POINT_WORK if self.trial.depth > 2 or not self.space.symbols else _POINT_WORK

    @property
    def _fine_digits(self) -> int:
        trial = self.trial
        usual, most = (t[min(trial.depth, len(t) - 1)] for t in (_FINE_DIGITS, _FINEST_DIGITS))
        return min(
            max(usual if trial.depth < 2 else trial.digits, trial.finest_constant + 15), most
        )

    def _digits_for(self, seen: Observation) -> int:
        """Enough digits to see a failure as slight as this one."""
        if not seen.finite or balls.may_be_zero(seen.difference):
            return self.trial.digits
        scale = max(balls.size(seen.left.number), balls.size(seen.right.number))
        return max(self.trial.digits, int((scale - balls.size(seen.difference)) * 0.302) + 8)

    def _representatives(self) -> list[Observation]:
        """A generic and a simple point at which the sides could not be told apart."""
        close = [o for o in self.seen if o.digits < self._fine_digits - 15]
        generic = [seen for seen in close if seen.sample in self.space.generic]
        return (generic[:1] + close[:3])[: 1 if self.trial.depth > 1 else 4]

    def _consecutive(self) -> Iterator[Sample]:
        """Each integer symbol counted upwards from a simple value, the others being generic."""
        for base, low in zip(self.space.generic[:1], self.space.simple[:1], strict=False):
            steps = ((s, low[s] + n) for n in range(_CONSECUTIVE) for s in base if s.is_integer)
            moved = (self.space.admit({**base, symbol: x}) for symbol, x in steps)
            yield from islice(filter(None, moved), 2 * _CONSECUTIVE)

    @contextlib.contextmanager
    def _stage(self, work: int) -> Iterator[None]:
        self._left = work
        with contextlib.suppress(_Over):
            yield

    def _pay(self, work: int) -> None:
        self._left -= work
        if self._left < 0 or self.counterexample is not None:
            raise _Over

    def _sweep(self, samples: Iterable[Sample], shares: int) -> None:
        """No point may take more than a share of the work, or a few times the usual."""
        costs = sorted(seen.work for seen in self.having(Finding.HOLDS)) or [0]
        allowance = max(self._left // shares, 3 * costs[len(costs) // 2])
        for sample in samples:
            self._pay(0)
            self._visit(sample, allowance)

    def _look(self, sample: Sample) -> Observation | None:
        self._pay(_OVERHEAD)
        whole = self.space.admit(sample)
        return None if whole is None else self._visit(whole, _TIDYING_WORK)

    def _visit(self, sample: Sample, work: int, digits: int = 0) -> Observation:
        if self.counterexample is not None:
            raise _Over
        earlier = self._visited.get(key := points.key(sample))
        if earlier is not None and not digits:
            return earlier
        # The one point of a claim without symbols deserves care from the start.
        seen = self.trial.at(
            sample, work, digits, careful=not (sample or digits or self.trial.depth > 1)
        )
        self._left -= seen.work + _OVERHEAD
        if seen.finding is Finding.FAILS and not seen.not_real:
            seen = self._second_look(seen)
            self.counterexample = seen if seen.finding is Finding.FAILS else None
        if earlier is not None and seen.finding is Finding.UNKNOWN:
            return earlier
        self._visited[key] = seen
        return seen

    def _second_look(self, seen: Observation) -> Observation:
        """A failure that rests on estimates must recur, with the same values, in a careful run."""
        if seen.finding is not Finding.FAILS or seen.rigorous:
            return seen
        digits = self._digits_for(seen) + (4 if self.trial.depth < 2 else 0)
        again = self.trial.at(seen.sample, 2 * self._cap, digits, careful=True)
        self._left -= again.work
        moderate = self.is_moderate(seen.sample)
        sharp = all(side.digits > _SHARP_DIGITS for side in (again.left, again.right))
        plain = moderate or (sharp and _height(seen.sample) <= _ESTIMABLE_HEIGHT)
        trusted = again.rigorous or (plain and _alike(seen, again))
        if again.finding is Finding.HOLDS or (again.finding is Finding.FAILS and trusted):
            return again
        if moderate:
            self.doubts.append(seen)
        return Observation(seen.sample, Finding.UNKNOWN, again.left, again.right)


def _height(sample: Sample) -> int:
    return max(map(points.height, sample.values()), default=0)


def _alike(first: Observation, second: Observation) -> bool:
    if not (first.finite and second.finite):
        return (first.left.status, first.right.status) == (second.left.status, second.right.status)
    change = first.difference - second.difference
    return balls.may_be_zero(change) or balls.size(change) < balls.size(second.difference) - 10
