"""Seeded exact samples of a domain."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from random import Random

import sympy as sp
from flint import fmpq
from sympy.core.relational import Relational

from symqueue.checking.effort import attempt
from symqueue.checking.numeric import Evaluator, balls, compiled
from symqueue.checking.numeric.balls import ZERO, Number
from symqueue.checking.numeric.switches import is_linear
from symqueue.checking.search import points
from symqueue.checking.search.landmarks import Landmark
from symqueue.checking.search.points import GENERIC, SIMPLE, WIDE, Palette, Sample
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import substitute
from symqueue.statements.trees import difference, ratio

_CONDITION_WORK = 100_000
_CANDIDATES = 14
_PATIENCE = 60
_MOST_CASES = 2_000


@dataclass(frozen=True)
class _Branch:
    """One solution of the equalities: symbols that others determine, and what is left to hold."""

    determined: dict[sp.Symbol, sp.Expr]
    conditions: tuple[sp.Basic, ...]

    @cached_property
    def tests(self) -> list[tuple[frozenset[sp.Symbol], Evaluator]]:
        return [(frozenset(test.symbols), test) for test in map(compiled, self.conditions)]

    @cached_property
    def edges(self) -> list[Landmark]:
        relations = (r for condition in self.conditions for r in sp.preorder_traversal(condition))
        return [
            Landmark(difference(r.lhs, r.rhs), searched=True)
            for r in dict.fromkeys(relations)
            if isinstance(r, Relational)
        ]


def _branches(determined: dict[sp.Symbol, sp.Expr], rest: tuple[sp.Basic, ...]) -> list[_Branch]:
    for equality in (condition for condition in rest if isinstance(condition, sp.Eq)):
        if found := _solved(difference(*equality.args)):
            symbol, solutions = found
            return [
                branch
                for values in ({symbol: solution} for solution in solutions)
                for branch in _branches(
                    {s: substitute(value, values) for s, value in determined.items()} | values,
                    tuple(substitute(other, values) for other in rest if other is not equality),
                )
            ]
    return [_Branch(determined, rest)]


def _solved(zero: sp.Expr) -> tuple[sp.Symbol, list[sp.Expr]] | None:
    symbols = sorted(zero.free_symbols, key=lambda s: (bool(s.is_integer), sp.default_sort_key(s)))
    for symbol in symbols:
        if is_linear(zero, symbol):
            start, end = (substitute(zero, {symbol: sp.Integer(x)}) for x in (0, 1))
            return symbol, [ratio(start, difference(start, end))]
    for symbol in (symbol for symbol in symbols if not symbol.is_integer):
        try:
            if solutions := attempt(sp.solve, zero.doit(), symbol, seconds=1):
                return symbol, list(solutions)
        except (NotImplementedError, TypeError, ValueError):
            continue
    return None


class Space:
    """Symbols are drawn one at a time, near the edges that those drawn before them set."""

    def __init__(self, domain: Domain) -> None:
        self.domain, self.symbols = domain, domain.symbols
        self._branches = _branches({}, domain.conditions)
        self._equalities = [compiled(c) for c in domain.conditions if isinstance(c, sp.Eq)]

    @cached_property
    def simple(self) -> list[Sample]:
        """Points of small integers and fractions, the simplest first."""
        drawn = self.samples(SIMPLE, 12 + 12 * min(len(self.symbols), 4))
        return sorted(drawn, key=lambda sample: points.complexity(*sample.values()))

    @cached_property
    def generic(self) -> list[Sample]:
        """Moderate points at which nothing special happens."""
        return list(self.samples(GENERIC, 6))

    @cached_property
    def varied(self) -> list[Sample]:
        """The generic and simple points, in an order whose first few already differ widely."""
        return points.most_varied_first(self.generic + self.simple)

    @cached_property
    def wide(self) -> list[Sample]:
        """A few points of any size."""
        return list(self.samples(WIDE, 8))

    def samples(
        self, palette: Palette, draws: int, features: Sequence[Landmark] = ()
    ) -> Iterator[Sample]:
        """The distinct points among this many draws, which are the same on every run."""
        random, seen, misses = Random(draws), set(), 0
        while draws > 0 and misses < _PATIENCE:
            sample = self._draw(random, palette, features)
            if sample is None:
                misses += 1
                continue
            draws, misses = draws - 1, 0
            if (key := points.key(sample)) not in seen:
                seen.add(key)
                yield sample

    def admit(self, sample: Sample) -> Sample | None:
        """The point with its determined symbols recomputed, if that lies in the domain."""
        if any(s.is_integer and not points.is_whole(x) for s, x in sample.items()):
            return None
        for branch in self._branches:
            free = {s: sample[s] for s in self.symbols if s not in branch.determined}
            inside = all(test.holds(free, _CONDITION_WORK) for _, test in branch.tests)
            if inside and (whole := self._completed(free, branch)) is not None:
                return whole
        return None

    def every_case(self) -> list[Sample] | None:
        """All points of a domain that has few, or None if it may have many."""
        (branch, *others), ranges = self._branches, []
        if others or branch.determined:
            return None
        for symbol in self.symbols:
            ends = [end for c in branch.conditions if (end := _bound(c, symbol)) is not None]
            lows, highs = ([x for side, x in ends if side == wanted] for wanted in (-1, 1))
            if not (symbol.is_integer and lows and highs) or min(highs) - max(lows) > _MOST_CASES:
                return None
            ranges.append(range(int(max(lows).floor()), int(min(highs).floor()) + 1))
        if math.prod(map(len, ranges)) > _MOST_CASES:
            return None
        grid = [
            dict(zip(self.symbols, map(fmpq, x), strict=True)) for x in itertools.product(*ranges)
        ]
        # A point that might belong must be checked too.
        return [x for x in grid if all(test.holds(x) is not False for _, test in branch.tests)]

    def _draw(
        self, random: Random, palette: Palette, features: Sequence[Landmark]
    ) -> Sample | None:
        branch = random.choice(self._branches)
        order = [symbol for symbol in self.symbols if symbol not in branch.determined]
        random.shuffle(order)
        if not all(test.holds({}, _CONDITION_WORK) for used, test in branch.tests if not used):
            return None
        sample: Sample = {}
        for symbol in order:
            known = {symbol, *sample}
            tests = [test for used, test in branch.tests if symbol in used and used <= known]
            near = [m for m in branch.edges if symbol in m.symbols and m.symbols <= known]
            special = [m for m in features if symbol in m.symbols and m.symbols <= known]
            if special and random.random() < 0.4:
                near = [random.choice(special), *near[: random.randrange(2) * len(near)]]
            marks = [x for landmark in near for x in landmark.along(symbol, sample)]
            if features and sample and random.random() < 0.15:
                marks += [x for x in sample.values() if type(x) is fmpq]
            for _ in range(_CANDIDATES):
                sample[symbol] = _candidate(random, palette, marks, bool(symbol.is_integer))
                if all(test.holds(sample, _CONDITION_WORK) for test in tests):
                    break
            else:
                return None
        return self._completed(sample, branch)

    def _completed(self, free: Sample, branch: _Branch) -> Sample | None:
        sample = dict(free)
        for symbol, formula in branch.determined.items():
            value = compiled(formula).at(free, work=_CONDITION_WORK)
            if not value.real or (symbol.is_integer and not balls.is_integer(value.number)):
                return None
            exact = {s: points.as_sympy(x) for s, x in free.items()}
            sample[symbol] = value.number if value.exact else substitute(formula, exact)
            # SymPy factors the numbers under a root, which only small ones are worth.
            if not value.exact and all(
                x.is_Rational and points.height(free[s]) < 100 for s, x in exact.items()
            ):
                sample[symbol] = sample[symbol].doit()
        if any(equality.holds(sample, _CONDITION_WORK) is False for equality in self._equalities):
            return None
        return {symbol: sample[symbol] for symbol in self.symbols}


def _bound(condition: sp.Basic, symbol: sp.Symbol) -> tuple[int, Number] | None:
    """For a condition such as n <= 9: 1 and the upper bound, or -1 and the lower."""
    if not hasattr(condition, "lts") or symbol not in condition.args:
        return None
    side, other = (1, condition.gts) if condition.lts == symbol else (-1, condition.lts)
    value = None if other.free_symbols else compiled(other).at({})
    return (side, value.number) if value is not None and value.exact else None


def _candidate(random: Random, palette: Palette, marks: list[Number], whole: bool) -> Number:
    magnitude = fmpq(palette.whole(random)) if whole else palette.real(random)
    kind, marks = random.random(), marks or [ZERO]
    mark, other = random.choice(marks), random.choice(marks)
    if kind < 0.25:
        x = magnitude
    elif kind < 0.45 and palette.edges:
        x = mark
    elif kind < 0.8 and mark != other:
        share = palette.real(random)
        x = mark + (other - mark) * share / (1 + share)
    elif kind < 0.55 and mark != 0:
        x = mark * palette.real(random)
    else:
        x = mark + (magnitude if random.random() < 0.55 else -magnitude)
    return fmpq(x.floor() if random.random() < 0.5 else x.ceil()) if whole else x


@lru_cache(maxsize=64)
def space_of(domain: Domain) -> Space:
    return Space(domain)
