"""Following an inequality downhill, towards the points where it is nearest to failing."""

from collections.abc import Callable

import sympy as sp
from flint import fmpq

from symqueue.checking.numeric import balls
from symqueue.checking.numeric.balls import Number
from symqueue.checking.search import points
from symqueue.checking.search.hunt import Hunt
from symqueue.checking.search.points import Sample
from symqueue.checking.search.trial import Finding, Observation

Margin = Callable[[Observation], Number]

_STARTS = 3
_STEPS = 150
_POINT_WORK = 200_000
_TOUCHING_BITS = 44
_MODERATE = 10**5
_LEAST_STEP = fmpq(1, 2**62)


def _absolute(seen: Observation) -> Number:
    return abs(balls.ball(seen.difference)).mid()


def _relative(seen: Observation) -> Number:
    return (_absolute(seen) / (abs(seen.left.number) + abs(seen.right.number))).mid()


def minimise(hunt: Hunt) -> None:
    """Walk downhill from the tightest points so far."""
    usable = list(filter(_has_margin, hunt.seen))
    for margin in (_absolute, _relative):
        for start in _starts(usable, margin):
            bottom = _descend(hunt, start, margin)
            _snap(hunt, bottom.sample)
            if hunt.trial.relation in ("<", ">", "!=") and _touches(hunt, bottom):
                hunt.doubts.append(bottom)


def _look(hunt: Hunt, sample: Sample) -> Observation | None:
    hunt.go_on()
    whole = hunt.space.admit(sample)
    return None if whole is None else hunt.visit(whole, _POINT_WORK)


def _has_margin(seen: Observation) -> bool:
    if seen.finding is not Finding.HOLDS or {*map(type, seen.sample.values())} != {fmpq}:
        return False
    return seen.finite and not balls.may_be_zero(seen.difference)


def _starts(usable: list[Observation], margin: Margin) -> list[Observation]:
    """Margins often vanish at the rim of the domain, so the dips inside it come first."""
    if usable and len(usable[0].sample) == 1:
        line = sorted(usable, key=lambda seen: next(iter(seen.sample.values())))
        triples = zip(line, line[1:], line[2:], strict=False)
        dips = [b for a, b, c in triples if margin(b) < margin(a) and margin(b) < margin(c)]
        return sorted(dips, key=margin)[: 2 * _STARTS] + sorted(usable, key=margin)[:1]
    moderate = [o for o in usable if all(points.height(x) < _MODERATE for x in o.sample.values())]
    ranked = sorted(moderate, key=margin)
    return ranked[:1] + ranked[len(ranked) // 8 :: max(1, len(ranked) // 3)][:_STARTS]


def _descend(hunt: Hunt, best: Observation, margin: Margin) -> Observation:
    """A pattern search: a step that helps is doubled, and one that does not turns and shrinks."""
    steps = {symbol: _first_step(symbol, x) for symbol, x in best.sample.items()}
    for turn in range(_STEPS * min(len(steps), 2)):
        if not steps:
            break
        symbol = list(steps)[turn % len(steps)]
        for step in (steps[symbol], -steps[symbol]):
            seen = _look(hunt, {**best.sample, symbol: best.sample[symbol] + step})
            if seen is not None and _has_margin(seen) and margin(seen) < margin(best):
                best, steps[symbol] = seen, 2 * step
                break
        else:
            steps[symbol] /= 2 if symbol.is_integer else 4
        least = 1 if symbol.is_integer else _LEAST_STEP
        if not least <= abs(steps[symbol]) <= 1 / _LEAST_STEP:
            del steps[symbol]
    return best


def _snap(hunt: Hunt, sample: Sample) -> None:
    """Try the simple rationals near the bottom, where the sides may be exactly equal."""
    for largest in (10, 1000):
        _look(hunt, {s: [x, *_short(x, largest)][-1] for s, x in sample.items()})


def _short(x: Number, largest: int) -> list[Number]:
    return [near for near in points.convergents(x, largest) if near.q <= largest]


def _touches(hunt: Hunt, bottom: Observation) -> bool:
    """Whether the margin all but vanishes at a point inside the domain, and grows on both sides."""
    for symbol, x in bottom.sample.items():
        if symbol.is_integer or not fmpq(1, _MODERATE) < abs(x) < _MODERATE:
            continue
        around = [_look(hunt, {**bottom.sample, symbol: x + side * x / 1024}) for side in (1, -1)]
        floor = _absolute(bottom) * 2**_TOUCHING_BITS
        if all(seen and _has_margin(seen) and _absolute(seen) > floor for seen in around):
            return True
    return False


def _first_step(symbol: sp.Symbol, x: Number) -> Number:
    step = balls.two_to(int(balls.size(x)) - 3) if x != 0 else fmpq(1, 8)
    return max(step, fmpq(1)) if symbol.is_integer else step
