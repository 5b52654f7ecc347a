"""Where a hunt looks, from a glance to a hard search."""

import math
from collections.abc import Iterable, Iterator
from itertools import chain, islice, zip_longest

from flint import fmpq

from symqueue.checking.search import landmarks, margins, points, remote
from symqueue.checking.search.hunt import Hunt
from symqueue.checking.search.points import ASTRONOMICAL, SIMPLE, WIDE, Sample
from symqueue.checking.search.trial import Finding, Observation

_GLANCE_WORK = 50_000
_STAGE_WORK = 800_000
_SMALL_WORK = 200_000
_FEWEST_POINTS = 8
_DRAWS = 250
_MOST_TIES = 3
_CONSECUTIVE = 48
_MOST_DIGITS = 4_000
# With a prime denominator, no round number is moved onto an integer.
_NUDGE = fmpq(1000, 1_000_003)


def glance(hunt: Hunt, first: Iterable[Sample] = ()) -> None:
    """A few points, simple and generic in turn. A costly claim gets two, or only one."""
    space = hunt.space
    opening = space.generic[:1]
    if hunt.trial.depth > 2:
        # Whole exponents make a triple integral several times cheaper. Only 0 and 1 hide too much.
        telling = (s for s in space.simple if not any(x in (0, 1) for x in s.values()))
        opening = [*islice(telling, 1), *opening]
    for sample in chain(first, opening, space.simple[:1], space.varied[:3]):
        enough = _GLANCE_WORK if len(hunt.having(Finding.HOLDS)) > 1 else hunt.point_work
        if hunt.spent > enough or (hunt.spent > _STAGE_WORK and hunt.having(Finding.HOLDS)):
            return
        if hunt.visit(sample, hunt.point_work) is hunt.counterexample:
            return
    with hunt.stage(_GLANCE_WORK):
        hunt.sweep(chain(space.varied[:24], space.wide), 4)


def examine(hunt: Hunt, samples: Iterable[Sample]) -> None:
    """Points that a prover suspects, or all the points that there are."""
    with hunt.stage(_STAGE_WORK):
        for sample in samples:
            hunt.go_on()
            if hunt.visit(sample, hunt.point_work).digits < math.inf and not hunt.trial.depth:
                hunt.visit(sample, _SMALL_WORK, 8 * hunt.trial.digits)


def search(hunt: Hunt) -> None:
    """Many points, many digits at a few of them, and then the tightest places."""
    space, special = hunt.space, landmarks.features(*hunt.trial.sides)
    with hunt.stage(max(_STAGE_WORK, _FEWEST_POINTS * hunt.usual_work)):
        drawn = space.samples(WIDE, _DRAWS, special), space.samples(SIMPLE, _DRAWS // 3, special)
        rest = _in_turn(space.varied, _consecutive(hunt), *drawn)
        faces = remote.on_irrational_faces(space.domain, special)
        hunt.sweep(chain(space.varied[:4], faces, rest), 12)
    with hunt.stage(_STAGE_WORK // 2 if space.symbols else _STAGE_WORK):
        _sharpen(hunt)
    if not hunt.trial.is_identity:
        with hunt.stage(_STAGE_WORK):
            margins.minimise(hunt)
    with hunt.stage(_SMALL_WORK * (not hunt.trial.depth)):
        hunt.sweep(space.samples(ASTRONOMICAL, _DRAWS // 10), 20)
        if not hunt.trial.is_identity:
            remote.climb_towers(hunt)
    for seen in hunt.having(Finding.FAILS):
        if hunt.counterexample is None:
            hunt.confirm(seen)


def stubborn_ties(hunt: Hunt) -> list[Observation]:
    """The simplest points at which many more digits do not part the sides of a strict relation."""
    tied = [seen.sample for seen in hunt.having(Finding.TIED) if hunt.is_moderate(seen.sample)]
    tied.sort(key=lambda sample: points.complexity(*sample.values()))
    digits = 4 * hunt.trial.digits if hunt.trial.depth else _MOST_DIGITS
    again = (hunt.visit(sample, _SMALL_WORK, digits) for sample in tied[:_MOST_TIES])
    return [seen for seen in again if seen.finding is Finding.TIED]


def region_without_value(hunt: Hunt) -> Observation | None:
    """A point around which a side is undefined or, failing that, not real."""
    odd = [s for s in hunt.seen if s.finding is Finding.UNDEFINED or hunt.trial.strays(s)]
    # Integers have no neighbours: those at which 1/n or n! is undefined make no region.
    others_do = any(seen.sample in hunt.space.generic for seen in hunt.having(Finding.HOLDS))
    found = []
    for seen in odd[:12]:
        special = others_do and any(symbol.is_integer for symbol in seen.sample)
        for there in (hunt.trial.at(near, _SMALL_WORK) for near in _neighbours(hunt, seen.sample)):
            if hunt.trial.strays(there) or (there.finding is Finding.UNDEFINED and not special):
                found.append(seen if seen.not_real == there.not_real else there)
    return min(found, key=lambda seen: seen.finding is not Finding.UNDEFINED, default=None)


def _neighbours(hunt: Hunt, sample: Sample) -> Iterator[Sample]:
    """Two points nearby, moved by amounts that keep no tie between coordinates."""
    moving = [s for s, x in sample.items() if type(x) is fmpq and not s.is_integer]
    for side in (1, -1):
        moved = {
            symbol: sample[symbol] + (abs(sample[symbol]) or 1) * side * fmpq(-3, 7) ** n * _NUDGE
            for n, symbol in enumerate(moving)
        }
        if (near := hunt.space.admit(sample | moved)) is not None:
            yield near


def _in_turn(*sources: Iterable[Sample]) -> Iterator[Sample]:
    return (sample for turn in zip_longest(*sources) for sample in turn if sample is not None)


def _consecutive(hunt: Hunt) -> Iterator[Sample]:
    """Each integer symbol counted upwards from a simple value, the others being generic."""
    space = hunt.space
    for base, low in zip(space.generic[:1], space.simple[:1], strict=False):
        steps = ((s, low[s] + n) for n in range(_CONSECUTIVE) for s in base if s.is_integer)
        moved = (space.admit({**base, symbol: x}) for symbol, x in steps)
        yield from islice(filter(None, moved), 2 * _CONSECUTIVE)


def _sharpen(hunt: Hunt) -> None:
    """Ever more digits at generic and simple points where the sides could not be told apart."""
    close = [seen.sample for seen in hunt.seen if seen.digits < math.inf]
    generic = [sample for sample in close if sample in hunt.space.generic]
    chosen = generic[:1] + [sample for sample in close if sample not in generic][:2]
    digits = hunt.trial.digits
    while chosen and digits < _MOST_DIGITS:
        digits = 5 * digits // 2
        for sample in chosen:
            hunt.go_on()
            needed = not sample or digits < 3 * hunt.trial.finest_constant
            seen = hunt.visit(sample, hunt.point_work if needed else _STAGE_WORK, digits)
            if seen.asked < digits:
                return
