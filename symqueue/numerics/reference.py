"""True values, in ball arithmetic: each comes with a proven bound on its error."""

import math
import operator
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import acb, arb, ctx, fmpq

from symqueue.numerics.functions import FUNCTIONS
from symqueue.numerics.graph import LOOPS, Node, captured, inputs, schedule
from symqueue.numerics.runtime import decimals

Point = Mapping[Node, float]

_BITS = (160, 400, 1400, 4000)
_ACCURATE_BITS = 70
_MOST_TERMS = 2_000_000
_MOST_ENDLESS_TERMS = 3000
_NAN = arb("nan")
_NEGLIGIBLE = arb(2) ** -1100


def _power(base: Any, exponent: Any) -> Any:
    whole = exponent.unique_fmpz() if exponent.is_exact() else None
    return base ** (exponent if whole is None else whole)


def _decide(holds: Callable[..., bool], fails: Callable[..., bool]) -> Callable[..., bool | None]:
    return lambda a, b: True if holds(a, b) else False if fails(a, b) else None


_RULES: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
    "neg": operator.neg,
    "power": _power,
    "named": lambda x: x,
    "pi": arb.pi,
    "i": lambda: acb(0, 1),
    "infinity": arb.pos_inf,
    "undefined": lambda: _NAN,
    "lt": _decide(operator.lt, operator.ge),
    "le": _decide(operator.le, operator.gt),
    "eq": _decide(operator.eq, operator.ne),
    "ne": _decide(operator.ne, operator.eq),
    "and": lambda a, b: False if False in (a, b) else a and b,
    "or": lambda a, b: True if True in (a, b) else None if None in (a, b) else False,
    "where": lambda condition, a, b: _NAN if condition is None else a if condition else b,
    **{name: function.ball for name, function in FUNCTIONS.items()},
}


def rational_ball(value: Fraction) -> arb:
    return arb(fmpq(value.numerator, value.denominator))


class _Unsettled(Exception):
    """An endless sum has not settled. More precision would not help."""


class Balls:
    """Evaluates nodes at one point, at the current precision, and remembers what it finds."""

    def __init__(self, given: Mapping[Node, Any], insists: bool = False) -> None:
        self.values, self.insists = dict(given), insists

    def __call__(self, root: Node) -> Any:
        if root not in self.values:
            for node in schedule([root], self.values):
                self.values[node] = self._rule(node)(*(self.values[x] for x in inputs(node)))
        return self.values[root]

    def _rule(self, node: Node) -> Callable[..., Any]:
        if node.op == "number":
            value = rational_ball(node.data)
            return lambda: value
        if node.op == "tail":
            coefficients = [rational_ball(c) for c in node.data.coefficients()]
            return lambda x: sum(c * x**k for k, c in enumerate(coefficients))
        if node.op in LOOPS:
            return lambda low, high, *operands: self._loop(node, low, high, operands)
        return _RULES[node.op]

    def _loop(self, loop: Node, low: Any, high: Any, operands: tuple[Any, ...]) -> Any:
        steps, results = _body_steps(loop)
        constants = [self._rule(node)() for node, _ in steps if not node.args]
        work = [(self._rule(node), places) for node, places in steps if node.args]

        def bodies(index: Any) -> list[Any]:
            values = [index, *operands, *constants]
            for rule, places in work:
                values.append(rule(*[values[place] for place in places]))
            return [values[place] for place in results]

        if loop.op == "root":
            return root_between(lambda x: bodies(x)[0], low, high)
        first, last = low.unique_fmpz(), high.unique_fmpz() if high.is_finite() else math.inf
        if first is None or last is None:
            return _NAN
        step = loop.data or 1
        count = (last - int(first)) * step + 1
        if count > _MOST_TERMS and last != math.inf:
            return _NAN
        result, running, quiet = arb(loop.op == "product"), arb(1), 0
        last_bit = arb(2) ** -ctx.prec
        for j in range(_MOST_ENDLESS_TERMS if last == math.inf else int(count)):
            *ratio, value = bodies(arb(first + step * j))
            if ratio:
                value, running = value * running, running * ratio[0]
            result = self._accumulate(loop.op, result, value)
            if last == math.inf:
                # No bound is known for the rest of an endless sum: it is taken to be negligible.
                quiet = quiet + 1 if abs(value) < abs(result) * last_bit else 0
                if quiet > 3 or not result.is_finite():
                    return result
                if j == 100 and abs(value) > abs(result) * 0.95:
                    break
        if last == math.inf and self.insists:
            raise _Unsettled
        return _NAN if last == math.inf else result

    def _accumulate(self, op: str, result: Any, value: Any) -> Any:
        return result * value if op == "product" else result + value


@lru_cache(maxsize=64)
def _body_steps(loop: Node) -> tuple[list[tuple[Node, list[int]]], list[int]]:
    """A loop's operations, constants first, with the places of their inputs and of the results."""
    given = [loop.args[0], *captured(loop)]
    order = sorted(schedule(loop.args[3:], given), key=lambda node: bool(node.args))
    place = {node: position for position, node in enumerate([*given, *order])}
    steps = [(node, [place[x] for x in inputs(node)]) for node in order]
    return steps, [place[body] for body in loop.args[3:]]


def root_between(function: Callable[[arb], arb], low: arb, high: arb) -> arb:
    """A ball across which the function changes sign, strictly between the bounds."""
    bound, span = (high, high - low) if high.is_finite() else (None, abs(low).max(arb(1)))
    if (ends := decimals._bracket(function, low, bound, span, ctx.prec)) is None:
        return _NAN
    a, b = (end.mid() for end in ends)
    if a == b:
        return low + arb(0, (span / 2**2048).abs_upper())
    at_a, at_b = function(a), function(b)
    for _ in range(ctx.prec):
        if at_b.contains(0) or not at_b.is_finite():
            break
        c = (b - at_b * (b - a) / (at_b - at_a).mid()).mid()
        if c == b or not c.is_finite():
            break
        at_c = function(c)
        a, at_a = (b, at_b) if at_c * at_b < 0 else (a, at_a / 2)
        b, at_b = c, at_c
    for bits in range(ctx.prec - 20, 0, -40):
        radius = (abs(b) / 2**bits).mid()
        if function(b - radius) * function(b + radius) < 0:
            return arb(b, radius)
    return _NAN


class _Doubles(Balls):
    """Double precision with correctly rounded functions, which is alike on every machine."""

    def _rule(self, node: Node) -> Callable[..., Any]:
        rule = super()._rule(node)
        return lambda *values: _rounded(rule(*values))

    def _accumulate(self, op: str, result: Any, value: Any) -> Any:
        return _rounded(super()._accumulate(op, result, value))


def _rounded(value: Any) -> Any:
    if isinstance(value, acb):
        return acb(_rounded(value.real), _rounded(value.imag))
    if isinstance(value, arb) and value.is_finite():
        return arb(to_float(value))
    return value


def to_float(value: arb) -> float:
    return float(value.mid()) if value.is_finite() else math.nan


def in_doubles(root: Node, point: Point) -> float:
    """What the formula gives in double precision, typed as it is written."""
    with ctx.workprec(_BITS[0]):
        return to_float(_Doubles({x: arb(value) for x, value in point.items()})(root).real)


def _enclosure(root: Node, point: Point, moves: Mapping[Node, int]) -> Any:
    """The value to 70 bits or NaN, with each moved argument changed by 2^-moves of its size."""
    extra = 2 * max(moves.values(), default=0)
    for bits in _BITS:
        with ctx.workprec(bits + extra):
            given = {x: arb(value) for x, value in point.items()}
            for place, (x, shift) in enumerate(moves.items(), 1):
                given[x] += (given[x] if point[x] else 1) * arb(2) ** -shift * place**2
            value = Balls(given, insists=True)(root)
            if value.rel_accuracy_bits() >= _ACCURATE_BITS or abs(value) < _NEGLIGIBLE:
                return value
            if not value.is_finite() and bits > _BITS[1]:
                break
    return _NAN


def true_value(root: Node, point: Point) -> Any:
    """The formula's value, its limit at a removable singularity, or NaN if none is found."""
    try:
        return _value_or_limit(root, point)
    except _Unsettled:
        return _NAN


def _value_or_limit(root: Node, point: Point) -> Any:
    if (value := _enclosure(root, point, {})).is_finite():
        return value
    reals = [x for x in point if not x.integer]
    for moved in (reals, list(point)):
        near, nearer = (_enclosure(root, point, dict.fromkeys(moved, s)) for s in (400, 1200))
        if abs(near - nearer) < abs(nearer) * 2.0**-_ACCURATE_BITS:
            return nearer
        if abs(nearer) < _NEGLIGIBLE:
            return nearer
    return _NAN


def condition_number(root: Node, point: Point, value: Any) -> float:
    """The sum of the elasticities in the real arguments. Integers are exact."""
    result = 0.0
    for x in (x for x in point if not x.integer and point[x]):
        for bits in _BITS[1:]:
            with ctx.workprec(bits):
                given = {y: arb(number) for y, number in point.items()}
                step = given[x] * arb(2) ** -90
                up, down = (Balls(given | {x: given[x] + s})(root) for s in (step, -step))
                elasticity = abs((up - down) / value) * arb(2) ** 89
            if elasticity.is_finite() and elasticity.rad() < 1 + elasticity.mid() / 1000:
                result += to_float(elasticity)
                break
    return result
