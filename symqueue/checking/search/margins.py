"""Following an inequality downhill, towards the points where it is nearest to failing."""

from collections.abc import Callable, Sequence

import sympy as sp
from flint import arb, fmpq

from symqueue.checking.numeric import balls
from symqueue.checking.numeric.balls import Number
from symqueue.checking.search import points
from symqueue.checking.search.points import Sample
from symqueue.checking.search.trial import Finding, Observation

Margin = Callable[[Observation], Number]

_STARTS = 3
_STEPS = 150
_MODERATE = 10**5
_LEAST_STEP = fmpq(1, 2**62)


def _absolute(seen: Observation) -> Number:
    return abs(balls.ball(seen.difference)).mid()


def _relative(seen: Observation) -> Number:
    return (_absolute(seen) / (abs(seen.left.number) + abs(seen.right.number) + arb(0))).mid()


def minimise(seen: Sequence[Observation], look: Callable[[Sample], Observation | None]) -> None:
    """Walk from the tightest points so far. `look` gives None outside the domain."""
    usable = [o for o in seen if _has_margin(o) and all(type(x) is fmpq for x in o.sample.values())]
    for margin in (_absolute, _relative):
        for start in _starts(usable, margin):
            _descend(start, margin, look)


def _has_margin(seen: Observation) -> bool:
    return seen.finding is Finding.HOLDS and seen.finite and not balls.may_be_zero(seen.difference)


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


def _descend(
    best: Observation, margin: Margin, look: Callable[[Sample], Observation | None]
) -> None:
    """A pattern search: a step that helps is doubled, and one that does not turns and shrinks."""
    steps = {symbol: _first_step(symbol, x) for symbol, x in best.sample.items()}
    for turn in range(_STEPS * min(len(steps), 2)):
        if not steps:
            return
        symbol = list(steps)[turn % len(steps)]
        for step in (steps[symbol], -steps[symbol]):
            seen = look({**best.sample, symbol: best.sample[symbol] + step})
            if seen is not None and _has_margin(seen) and margin(seen) < margin(best):
                best, steps[symbol] = seen, 2 * step
                break
        else:
            steps[symbol] /= 2 if symbol.is_integer else 4
        least = 1 if symbol.is_integer else _LEAST_STEP
        if not least <= abs(steps[symbol]) <= 1 / _LEAST_STEP:
            del steps[symbol]


def _first_step(symbol: sp.Symbol, x: Number) -> Number:
    step = balls.two_to(int(balls.size(x)) - 3) if x != 0 else fmpq(1, 8)
    return max(step, fmpq(1)) if symbol.is_integer else step
