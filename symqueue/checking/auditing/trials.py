"""A quick numeric look at one reading. It guides the search and makes no verdict."""

import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property, lru_cache
from itertools import islice

import sympy as sp
from sympy.core.function import AppliedUndef

from symqueue.checking.numeric import Status, Value, compiled
from symqueue.checking.repairs.trials import satisfies, seems_true, value_at
from symqueue.reading.documents.readings import Reading
from symqueue.reading.documents.steps import Place
from symqueue.reading.formulas import nodes
from symqueue.reading.formulas.links import last_place
from symqueue.reading.formulas.tokens import spelled
from symqueue.statements.claims import Asymptotic, Rounding, SimpleClaim, trees_of
from symqueue.statements.domain import Point
from symqueue.statements.expressions import substitute

# The usual sizes of the letters that count, so that k < n < N at a usual point.
_COUNTS = {
    **dict.fromkeys("ijkl", (2, 4)),
    **dict.fromkeys("cmr", (3, 6)),
    "n": (6, 9),
    **dict.fromkeys("KMN", (10, 13)),
}
_USUAL_POINTS = 4
_WIDE_POINTS = 14
_DRAWS = 300


class Sight(Enum):
    HOLDS = auto()
    FAILS = auto()
    NO_VALUE = auto()
    UNKNOWN = auto()


@dataclass(frozen=True)
class Trial:
    """A reading as a claim. It may lean on the document's `equations`, or an unsaid `custom`."""

    reading: Reading
    claim: SimpleClaim
    equations: tuple[Place, ...] = ()
    custom: tuple[sp.Basic, ...] = ()

    @classmethod
    def of(cls, reading: Reading) -> "Trial":
        return cls(reading, _with_symbols(reading.claim))

    @property
    def is_explicit(self) -> bool:
        sides = self.claim.left, self.claim.right
        return not any(side.has(AppliedUndef) for side in sides)

    @cached_property
    def symbols(self) -> list[sp.Symbol]:
        return sorted(sp.Tuple(*trees_of(self.claim)).free_symbols, key=sp.default_sort_key)

    @cached_property
    def counts(self) -> set[sp.Symbol]:
        """The symbols that are probably integers."""
        counted: list[sp.Basic] = []
        for node in sp.preorder_traversal(sp.Tuple(self.claim.left, self.claim.right)):
            if isinstance(node, sp.factorial | sp.binomial):
                counted.append(node.args[-1])
            elif node.is_Pow and node.base.is_Number and node.base < 0:
                counted.append(node.exp)
            elif isinstance(node, sp.Eq | sp.Mod):
                counted.append(node)
        inside = sp.Tuple(*counted).free_symbols
        return {s for s in self.symbols if s.is_integer or s.name in _COUNTS or s in inside}

    @cached_property
    def usual_points(self) -> list[Point]:
        """Points like those that an author has in mind, inside what the document states."""
        stated = self.reading.stated(self.claim)
        for conditions in (stated, ()):
            if found := list(islice(self._points(conditions, usual=True), _USUAL_POINTS)):
                return found
        return []

    @cached_property
    def wide_points(self) -> list[Point]:
        return list(islice(self._points((), usual=False), _WIDE_POINTS))

    def _points(self, stated: tuple[sp.Basic, ...], *, usual: bool) -> Iterator[Point]:
        for draw in range(_DRAWS if self.symbols else 1):
            plain = usual and draw < 12
            point = {s: _coordinate(s.name, s in self.counts, draw, plain) for s in self.symbols}
            if satisfies(point, (*self.claim.assumptions, *stated)):
                yield point

    def values(self, point: Point) -> tuple[Value, Value]:
        return value(self.claim.left, point), value(self.claim.right, point)

    def sight(self, point: Point) -> Sight:
        left, right = self.values(point)
        if {left.status, right.status} & {Status.UNKNOWN, Status.TOO_LARGE}:
            return Sight.UNKNOWN
        complex_by_design = self.claim.left.has(sp.I) or self.claim.right.has(sp.I)
        if left.status is right.status is Status.INFINITE and self.claim.right in (sp.oo, -sp.oo):
            return Sight.HOLDS if left.sign == right.sign else Sight.NO_VALUE
        if not all(side.real or (side.finite and complex_by_design) for side in (left, right)):
            return Sight.NO_VALUE
        if isinstance(self.claim, Asymptotic):
            return Sight.UNKNOWN
        if self._is_vacuous(left, right):
            return Sight.NO_VALUE
        if isinstance(self.claim, Rounding):
            holds = abs(float(left) - float(right)) <= 0.500001 * last_place(self.claim.decimal)
        else:
            holds = seems_true(left, self.claim.relation, right)
        return Sight.HOLDS if holds else Sight.FAILS

    def _is_vacuous(self, left: Value, right: Value) -> bool:
        """Whether both sides vanish, though neither is written as zero or as a difference."""
        link = self.reading.link
        written_zero = "0" in (spelled(link.left), spelled(link.right))
        plain_numbers = not self.symbols and not self.reading.used
        vanish = left.real and right.real and abs(float(left)) + abs(float(right)) < 1e-200
        cancels = self.claim.left.is_Add and self.claim.right.is_Add
        return vanish and not (written_zero or plain_numbers or cancels)

    def glance(self) -> Sight:
        """What the usual points say: one failure settles it, and two agreements."""
        seen = []
        for point in self.usual_points:
            seen.append(self.sight(point))
            if seen[-1] in (Sight.FAILS, Sight.UNKNOWN) or seen.count(Sight.HOLDS) == 2:
                return seen[-1]
        return Sight.HOLDS if Sight.HOLDS in seen else Sight.NO_VALUE

    def points_with(self, *sights: Sight) -> list[Point]:
        return [p for p in (*self.usual_points, *self.wide_points) if self.sight(p) in sights]

    def holds_in_a_region(self) -> bool:
        """Whether it holds at points that differ in every coordinate, and so not by accident."""
        good = self.points_with(Sight.HOLDS)
        return bool(good) and all(len({p[s] for p in good}) > 1 for s in self.symbols)


def value(side: sp.Expr, point: Point) -> Value:
    return _value(side, frozenset((s, x) for s, x in point.items() if s in _symbols(side)))


@lru_cache(maxsize=512)
def _symbols(side: sp.Expr) -> frozenset[sp.Symbol]:
    return frozenset(side.free_symbols)


@lru_cache(maxsize=4096)
def _value(side: sp.Expr, point: frozenset[tuple[sp.Symbol, sp.Expr]]) -> Value:
    return value_at(compiled(side), dict(point))


@lru_cache(maxsize=4096)
def _coordinate(name: str, whole: bool, draw: int, usual: bool) -> sp.Rational:
    """It depends on the name alone, so that all readings of a side share their values."""
    chance = random.Random(f"{name} {draw} {usual}")
    if whole:
        low, high = _COUNTS.get(name, (3, 7)) if usual else (2, 11)
        return sp.Integer(
            low + (chance.randint(0, 1) * 2 + draw) % (high - low + 1)
            if usual
            else chance.randint(low, high)
        )
    low, high = chance.choice([(10, 90), (10, 90), (110, 250), (110, 600)])
    if usual:
        low, high = {"mu": (150, 290), "lambda": (60, 95)}.get(name.partition("_")[0], (12, 58))
    elif draw % 7 == 6 and name.partition("_")[0] not in ("mu", "lambda", "rho"):
        low, high = chance.choice([(low, high), (-high, -low)])
    return sp.Rational(chance.randint(low, high), 101)


def _with_symbols(claim: SimpleClaim) -> SimpleClaim:
    """Each unknown quantity as a symbol, unless a sum, integral, limit or derivative varies it."""
    sides = sp.Tuple(claim.left, claim.right)
    varied = {v for node in sides.atoms(sp.Derivative) for v, _ in node.variable_count}
    if isinstance(claim, Asymptotic):
        varied.add(claim.variable)
    symbols = {
        call: nodes.symbol(_spelled(call))
        for call in sides.atoms(AppliedUndef)
        if varied.isdisjoint(call.free_symbols)
    }
    if isinstance(claim, Rounding):
        return replace(claim, left=substitute(claim.left, symbols))
    return replace(
        claim, left=substitute(claim.left, symbols), right=substitute(claim.right, symbols)
    )


def _spelled(call: sp.Expr) -> str:
    name, arguments = call.name, [str(argument).replace("**", "^") for argument in call.args]
    if "#" not in name:
        return name if name.endswith((")", "]")) else f"{name}({', '.join(arguments)})"
    for argument in arguments:
        name = name.replace("#", argument, 1)
    return name
