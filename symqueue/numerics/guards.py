"""Conditions, cheap to test, that separate the points where a form is accurate from the rest."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from symqueue.numerics.doubles import Values, evaluate
from symqueue.numerics.graph import CONDITIONS, Node, number, schedule

MOST_GUARDS = 7
# Values are sorted into bins by sign and binary exponent. NaN has the last bin.
_BINS = 4097
_ZERO_BIN = 2048


def learn_guards(
    root: Node, values: Values, good: np.ndarray, bad: np.ndarray
) -> list[Node] | None:
    """Comparisons that every bad point fails and few good points do; None if there are none.

    `good` holds a weight for each point. Bounds are powers of two, so that they are short, and
    so that a small change in the points does not move them.
    """
    if not bad.any():
        return []
    features = list(dict.fromkeys(_features(root, values, bad)))
    known = evaluate([feature for feature, _ in features], values)
    bins = [_bins(np.broadcast_to(known[feature], bad.shape)) for feature, _ in features]
    everything_bad, everything_good = bad, good
    limits: dict[tuple[int, bool], int] = {}
    while bad.any():
        cuts = [
            (score * preference, place, above, limit)
            for place, (_, preference) in enumerate(features)
            for score, above, limit in _best_cuts(bins[place], good, bad)
        ]
        score, place, above, limit = max(cuts, key=lambda cut: cut[0], default=(0, 0, False, 0))
        limits[place, above] = limit
        if score <= 0 or len(limits) > MOST_GUARDS + 3:
            return None
        kept = _passes(bins[place], above, limit)
        good, bad = good * kept, bad & kept
    for key in list(limits):
        _loosen(key, limits, bins, everything_good, everything_bad)
    if len(limits) > MOST_GUARDS:
        return None
    return [
        _comparison(features[place][0], above, limit) for (place, above), limit in limits.items()
    ]


def _features(root: Node, values: Values, bad: np.ndarray) -> Iterator[tuple[Node, float]]:
    """What a guard may look at, each with a preference: arguments read best."""
    for node in schedule([root]):
        if not node.variables or node.op in CONDITIONS:
            continue
        value = values[node]
        size = np.abs(value)
        if not node.args:
            yield from _sizes(node, value, 1.0)
        elif node.op in ("add", "sub"):
            yield from _sizes(node, value, 0.9)
            first = min(node.args, key=lambda term: bool(term.variables))
            if first.variables and np.any((size * 8 < np.abs(values[first]))[bad]):
                loss = node / first
                yield from _sizes(loss, value / values[first], 0.95, signed=False)
        elif node.op not in ("mul", "div", "neg", "named"):
            yield from _sizes(node, value, 0.8)
            for x in node.args:
                if x in values and x.variables and x.op not in CONDITIONS:
                    yield from _sizes(x, values[x], 0.97)
        elif node is root or not np.all(((size > 1e-290) & (size < 1e290))[bad]):
            yield from _sizes(node, value, 0.85)


def _sizes(
    node: Node, value: np.ndarray, preference: float, signed: bool = True
) -> Iterator[tuple[Node, float]]:
    node = node.args[0] if node.op == "neg" else node
    if node.complex or (np.any(value < 0) and np.any(value > 0)):
        yield Node("abs", node), preference * 0.99
        if node.complex or not signed:
            return
    yield node, preference


def _bins(values: np.ndarray) -> np.ndarray:
    exponents = (np.abs(values).view(np.int64) >> 52).astype(np.intp)
    bins = np.where(values < 0, _ZERO_BIN - 1 - exponents, _ZERO_BIN + exponents)
    return np.where(np.isnan(values), _BINS - 1, bins)


def _passes(bins: np.ndarray, above: bool, limit: int) -> np.ndarray:
    return (bins >= limit) & (bins < _BINS - 1) if above else bins < limit


def _best_cuts(
    bins: np.ndarray, good: np.ndarray, bad: np.ndarray
) -> Iterator[tuple[float, bool, int]]:
    """For each direction, the cut that removes most bad points for the good ones that it loses."""
    goods, bads = np.bincount(bins, good, _BINS), np.bincount(bins[bad], minlength=_BINS)
    used = np.flatnonzero(bads[:-1])
    good_below, bad_below = np.cumsum(goods), np.cumsum(bads)
    cuts = {
        True: (used + 1, good_below[used] + goods[-1], bad_below[used] + bads[-1]),
        False: (
            used,
            good_below[-1] - good_below[used] + goods[used],
            bad_below[-1] - bad_below[used] + bads[used],
        ),
    }
    for above, (limits, lost, removed) in cuts.items():
        if used.size:
            scores = (
                (removed / bad_below[-1]) ** 2
                / (lost / good_below[-1] + 0.02)
                * (lost < good_below[-1])
            )
            best = int(np.argmax(scores))
            yield float(scores[best]), above, int(limits[best])
    if bads[-1]:
        yield (
            (bads[-1] / bad_below[-1]) ** 2 / (goods[-1] / good_below[-1] + 0.02),
            False,
            _BINS - 2,
        )


def _loosen(
    key: tuple[int, bool],
    limits: dict[tuple[int, bool], int],
    bins: list[np.ndarray],
    good: np.ndarray,
    bad: np.ndarray,
) -> None:
    """Drop a cut that the others make needless. Else move it to a safe distance from the bad."""
    others = np.ones(len(bad), dtype=bool)
    for other, limit in limits.items():
        if other != key:
            others &= _passes(bins[other[0]], other[1], limit)
    mine, above = bins[key[0]], key[1]
    if not (bad & others).any():
        del limits[key]
        return
    faults = mine[bad & others & (mine < _BINS - 1)]
    passing = mine[others & (good > 0) & _passes(mine, above, limits[key])]
    if faults.size and passing.size:
        # Halfway across the gap in which no point was seen.
        if above:
            limits[key] = (int(faults.max()) + 2 + int(passing.min())) // 2
        else:
            limits[key] = (int(faults.min()) + int(passing.max()) + 1) // 2


def _comparison(feature: Node, above: bool, limit: int) -> Node:
    if limit == _ZERO_BIN:
        bound = number(0)
    else:
        exponent = min(abs(limit - _ZERO_BIN) - 1023, 1023)
        bound = number(Fraction(2) ** exponent * (1 if limit > _ZERO_BIN else -1))
    # A negative bound belongs to the bin below it.
    strict = above == (limit < _ZERO_BIN)
    op = "lt" if strict else "le"
    return Node(op, bound, feature) if above else Node(op, feature, bound)
