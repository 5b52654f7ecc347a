"""Following an inequality downhill, towards the points where it is nearest to failing."""

from collections.abc import Callable, Iterator

import sympy as sp
from flint import fmpq

from symqueue.checking.numeric import balls, compiled
from symqueue.checking.numeric.balls import Number
from symqueue.checking.numeric.switches import Turn, switches
from symqueue.checking.search import points
from symqueue.checking.search.hunt import Hunt
from symqueue.checking.search.points import Sample
from symqueue.checking.search.trial import Finding, Observation
from symqueue.statements.expressions import substitute
from symqueue.statements.trees import difference

Margin = Callable[[Observation], Number]

_STARTS = 3
_STEPS = 150
_MOST_STRIDES = 300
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
            _ride_waves(hunt, bottom, margin)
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


def _ride_waves(hunt: Hunt, best: Observation, margin: Margin) -> None:
    """Move integers by steps ever nearer to whole periods, to creep up on the crest of a wave."""
    for symbol in [symbol for symbol in best.sample if symbol.is_integer]:
        for step in _near_periods(hunt, best.sample, symbol):
            for _ in range(_MOST_STRIDES):
                x = best.sample[symbol]
                tried = (_look(hunt, {**best.sample, symbol: x + s}) for s in (step, -step))
                better = (s for s in tried if s and _has_margin(s) and margin(s) < margin(best))
                if (found := next(better, None)) is None:
                    break
                best = found


def _near_periods(hunt: Hunt, sample: Sample, symbol: sp.Symbol) -> Iterator[Number]:
    found = (switch for side in hunt.trial.sides for switch in switches(side, symbol))
    for phase in [switch.function for switch in found if switch.turn is Turn.HALF_WAVES][:2]:
        pace = difference(substitute(phase, {symbol: symbol + 1}), phase)
        period = compiled(sp.Mul(2, sp.pi, sp.Pow(pace, -1, evaluate=False), evaluate=False))
        if (value := period.at(sample, 50, work=_POINT_WORK)).real:
            yield from (fmpq(near.p) for near in points.convergents(value.number, 10**20))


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
        near, far = (_margins_beside(hunt, bottom.sample, symbol, x / 2**n) for n in (40, 10))
        # Next to a jump the margin can shrink to nothing and yet never get there.
        if near and far and max(near) * 2**16 < min(far) > _absolute(bottom) * 2**_TOUCHING_BITS:
            return True
    return False


def _margins_beside(hunt: Hunt, sample: Sample, symbol: sp.Symbol, step: Number) -> list[Number]:
    """The margins on both sides, or none if either side has none."""
    sides = [_look(hunt, {**sample, symbol: sample[symbol] + side * step}) for side in (1, -1)]
    found = [_absolute(seen) for seen in sides if seen is not None and _has_margin(seen)]
    return found if len(found) == 2 else []


def _first_step(symbol: sp.Symbol, x: Number) -> Number:
    step = balls.two_to(int(balls.size(x)) - 3) if x != 0 else fmpq(1, 8)
    return max(step, fmpq(1)) if symbol.is_integer else step
