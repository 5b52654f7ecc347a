"""The domain of a function, and the part of it that is measured."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np

from symqueue.errors import InputError, LimitError
from symqueue.numerics.doubles import Values, double, evaluate
from symqueue.numerics.functions import FUNCTIONS
from symqueue.numerics.graph import (
    COMPARISONS,
    CONDITIONS,
    INFINITY,
    LOOPS,
    ONE,
    ZERO,
    Node,
    every_node,
    loop_depth,
    schedule,
)
from symqueue.numerics.reference import in_doubles
from symqueue.numerics.rewriting.ring import Declined, Ratio, Ring, atoms_of, split

# Where the assumptions set no bound: the sizes of reals, of integers, and of integers that count
# the terms of loops nested once, twice, or deeper.
SMALLEST_REAL, LARGEST_REAL = 1e-20, 1e20
LARGEST_INTEGER = 1e6
LARGEST_COUNTS = (10_000.0, 200.0, 30.0)
_TERMS_IN_A_ROOT = 100
_LIBRARY = FUNCTIONS.keys() - {"abs", "floor", "ceil", "min", "max", "sqrt"}
_MOST_COINCIDENCES = 24
_LARGEST_SIMPLIFIED = 14

Interval = tuple[float, float]
_ANY: Interval = (-math.inf, math.inf)
_POSITIVE_FUNCTIONS = frozenset({"exp", "sqrt", "abs", "erfc", "erfcx", "pi"})


@dataclass(frozen=True)
class Span:
    """The values of one argument: its bounds, and the sizes between which it is measured."""

    variable: Node
    low: float
    high: float
    smallest: float
    largest: float

    @property
    def open_above(self) -> bool:
        return self.largest < max(-self.low, self.high)

    @property
    def open_below(self) -> bool:
        return self.low <= 0 <= self.high and not self.variable.integer


@dataclass(frozen=True)
class Region:
    """`root` is what is computed. `truth` is what that is measured against: usually the same."""

    root: Node
    truth: Node
    arguments: tuple[Node, ...]
    conditions: tuple[Node, ...]
    _implied: dict[Node, bool] = field(default_factory=dict, init=False, compare=False)

    @cached_property
    def bounds(self) -> dict[Node, Interval]:
        """For each argument, an interval that the conditions keep it in."""
        bounds = dict.fromkeys(self.arguments, _ANY)
        for _ in range(len(self.arguments) + 1):
            for condition in self.conditions:
                if condition.op in ("lt", "le"):
                    left, right = condition.args
                    if left in bounds:
                        high = interval(right, bounds)[1]
                        bounds[left] = (bounds[left][0], min(bounds[left][1], high))
                    if right in bounds:
                        low = interval(left, bounds)[0]
                        bounds[right] = (max(bounds[right][0], low), bounds[right][1])
        return bounds

    @cached_property
    def spans(self) -> tuple[Span, ...]:
        return tuple(self._span(x, *self.bounds[x]) for x in self.arguments)

    def _span(self, x: Node, low: float, high: float) -> Span:
        if low > high:
            raise InputError(
                f"the assumptions contradict each other: no {x.data} satisfies them all"
            )
        near, far = max(low, -high, 0), max(-low, high)
        if not x.integer:
            largest = far if math.isfinite(far) else max(LARGEST_REAL, near * 1e6)
            return Span(x, low, high, near or min(SMALLEST_REAL, largest / 1e6), largest)
        if x in self.counts:
            most = LARGEST_COUNTS[min(loop_depth(self.root), len(LARGEST_COUNTS)) - 1]
            if near > most:
                raise LimitError(
                    f"{x.data} counts terms, so its range must reach {most:,.0f} or less"
                )
            return Span(x, low, high, max(near, 1), min(far, most))
        return Span(
            x, low, high, max(near, 1), far if far < 2**53 else max(LARGEST_INTEGER, near * 2)
        )

    @cached_property
    def counts(self) -> frozenset[Node]:
        """The arguments that set how many terms a loop has."""
        loops = [node for node in every_node(self.root) if node.op in LOOPS]
        limiting = {x for loop in loops for limit in loop.args[1:3] for x in limit.variables}
        return frozenset(x for x in self.arguments if x.integer and x in limiting)

    def terms(self, columns: Values) -> np.ndarray:
        """About how many terms the loops have at each point."""
        ones = np.ones(len(columns[self.arguments[0]]))
        sums = [node for node in schedule([self.root]) if node.op in ("sum", "product")]
        limits = [limit for node in sums for limit in node.args[1:3]]
        values = evaluate(limits, columns)
        sizes = [np.abs(values[x]) * ones for x in (*self.counts, *limits) if x is not INFINITY]
        roots = sum(node.op == "root" for node in every_node(self.root))
        count = np.max([ones * max(1, _TERMS_IN_A_ROOT * roots), *sizes], axis=0)
        depth = loop_depth(self.root)
        return count**depth / math.factorial(depth)

    def contains(self, columns: Values) -> np.ndarray:
        values = evaluate(self.conditions, columns)
        inside = np.ones(len(columns[self.arguments[0]]), dtype=bool)
        for condition in self.conditions:
            inside &= values[condition]
            if condition.op in COMPARISONS and any(x.op in _LIBRARY for x in every_node(condition)):
                # So near this edge, the machine's library would decide what is inside.
                left, right = (values[side] for side in condition.args)
                inside &= ~(np.abs(left - right) < 1e-8 * np.abs(left))
        for span in self.spans:
            size = np.abs(columns[span.variable])
            inside &= (size <= span.largest) & ((size >= span.smallest) | (size == 0))
        return inside

    def implies(self, condition: Node) -> bool:
        """Whether a comparison certainly holds throughout, by the bounds or by an assumption."""
        if condition not in self._implied:
            margin = condition.args[1] - condition.args[0]
            self._implied[condition] = condition.op == "le" and self._is_nonnegative(margin)
        return self._implied[condition] or condition in self.conditions

    def _is_nonnegative(self, margin: Node) -> bool:
        if interval(margin, self.bounds)[0] >= 0:
            return True
        if len(every_node(margin)) > _LARGEST_SIMPLIFIED:
            return False
        ring = Ring()
        joint = [c for c in self.conditions if all(side.variables for side in c.args)]
        stated = (c.args[1] - c.args[0] for c in joint if c.op in ("lt", "le"))
        try:
            rests = [ring.node(ring.ratio(margin) - ring.ratio(other)) for other in (ZERO, *stated)]
        except Declined:
            return False
        return any(interval(rest, self.bounds)[0] >= 0 for rest in rests)

    @cached_property
    def coincidences(self) -> list[tuple[Node, Node]]:
        """Pairs (x, y), where a sum or a logarithm vanishes if the argument x is y."""
        margins = [
            c.args[0] - c.args[1] for c in every_node(*self.conditions) if c.op in ("lt", "le")
        ]
        for node in every_node(self.root):
            if node.op in ("add", "sub"):
                margins.append(node)
            elif node.op in COMPARISONS:
                margins.append(node.args[0] - node.args[1])
            elif node.op == "log" or (node.op == "power" and node.args[1].variables):
                margins.append(node.args[0] - ONE)
        found: dict[tuple[Node, Node], None] = {}
        for margin in margins:
            plain = margin.variables <= set(self.arguments) and not margin.complex
            if plain and len(found) < _MOST_COINCIDENCES:
                found.update(dict.fromkeys(self._solutions(margin)))
        return list(found)

    def _solutions(self, margin: Node) -> list[tuple[Node, Node]]:
        ring = Ring()
        try:
            factors = [p for p, _ in ring.ratio(margin).factors()[1] if len(p) > 1]
        except Declined:
            return []
        solutions = []
        for polynomial in factors:
            atoms = atoms_of(polynomial)
            linear = [
                a for a in atoms if polynomial.degrees()[a] == 1 and not ring.atoms[a].integer
            ]
            if any(ring.atoms[a].args and ring.atoms[a].variables for a in atoms) or not linear:
                continue
            atom = min(linear, key=lambda a: (split(polynomial, a)[1].total_degree(), a))
            rest, slope = split(polynomial, atom)
            x, near = ring.atoms[atom], ring.node(-Ratio.of(rest) / slope)
            if x in self.bounds:
                low, high = interval(near, self.bounds)
                reachable = low <= self.bounds[x][1] and high >= self.bounds[x][0]
                if reachable and not (high <= 0 <= self.bounds[x][0]) and len(polynomial) <= 4:
                    solutions.append((x, near))
        return solutions


def interval(root: Node, bounds: dict[Node, Interval]) -> Interval:
    """An interval that holds the node's values, but for the rounding of its ends."""
    known = dict(bounds)
    for node in schedule([root], bounds):
        known[node] = _interval(node, [known.get(argument, _ANY) for argument in node.args])
    return known[root]


def _interval(node: Node, operands: Sequence[Interval]) -> Interval:
    if node.op == "number":
        return double(node.data), double(node.data)
    if not node.variables and not node.complex and node.op not in CONDITIONS:
        value = math.inf if node.op == "infinity" else in_doubles(node, {})
        return _ANY if math.isnan(value) else (value, value)
    match node.op, operands:
        case "named", (only,):
            return only
        case "neg", ((low, high),):
            return -high, -low
        case "add", ((a, b), (c, d)):
            return a + c, b + d
        case "sub", ((a, b), (c, d)):
            return a - d, b - c
        case "mul", (left, right):
            return _products(left, right)
        case "div", (left, (c, d)) if c >= 0 or d <= 0:
            pole = math.inf if c >= 0 else -math.inf
            return _products(left, (1 / d if d else pole, 1 / c if c else pole))
        case "power", ((low, _), _) if low >= 0 or node.args[1].data == Fraction(2):
            return 0, math.inf
        case "gamma" | "log1p" | "expm1", ((low, _),) if low >= 0:
            return 0, math.inf
        case "max" | "min", ((a, b), (c, d)):
            pick = max if node.op == "max" else min
            return pick(a, c), pick(b, d)
    return (0, math.inf) if node.op in _POSITIVE_FUNCTIONS else _ANY


def _products(left: Interval, right: Interval) -> Interval:
    corners = [a * b if a and b else 0.0 for a in left for b in right]
    return min(corners), max(corners)
