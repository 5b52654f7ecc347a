"""A first-order bound on the rounding error of a form, at many points at once.

One backward pass gives the elasticity of the result in every intermediate value. Weighted by each
operation's own rounding, these add up to the error; at the arguments, they are the condition
number. Unlike an observed error, the bound does not depend on luck or on the machine's library,
so the choices made with it are the same everywhere.

Overflow and underflow are modelled by clamping: the value becomes the largest or the smallest
double, and is taken to be wholly wrong. That is harmless exactly where it is negligible.
"""

from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from symqueue.numerics.doubles import ROUNDING, Memory, Values, evaluate, operation, recalled
from symqueue.numerics.functions import FUNCTIONS
from symqueue.numerics.graph import CONDITIONS, LOOPS, Node, captured, inputs, schedule
from symqueue.numerics.runtime import loops

TINY, HUGE = 5e-324, np.finfo(np.float64).max
_ALL_WRONG = 1 / ROUNDING
_NOISE = 0.01 / ROUNDING


@dataclass(frozen=True)
class Linear:
    """A clamped value, its relative error in roundings, and its elasticity in each given value.

    `computed` holds the values that code would compute. `garbled` is where some difference on the
    way has lost all its digits.
    """

    value: Any
    error: Any
    elasticities: dict[Node, Any]
    computed: dict[Node, Any]
    garbled: Any


def linearise(root: Node, given: Values, memory: Memory | None = None) -> Linear:
    order = schedule([root], given)
    computed = evaluate([root], given, memory)
    clamped = {node: x if node.integer else _clamp(x) for node, x in given.items()}
    own: dict[Node, Any] = {}
    slopes: dict[Node, list[Any]] = {}
    noise: dict[Node, Any] = dict.fromkeys(given, 0.0)
    for node in order:
        operands = inputs(node)
        if _is_exact(node, computed[node], [noise[x] for x in operands]):
            clamped[node], own[node], noise[node] = computed[node], 0.0, 0.0
            slopes[node] = [0.0] * len(operands)
            continue
        values = [clamped[x] for x in operands]
        if node.op in LOOPS:
            value = _clamp(computed[node])
            rounding, slopes[node] = recalled(
                memory, _loop_errors, node, [computed[x] for x in operands], value
            )
        else:
            same = all(value is computed[x] for value, x in zip(values, operands, strict=True))
            raw = computed[node] if same else operation(node, values)
            value = _clamp(_off_zero(node, raw, values, noise))
            rounding, slopes[node] = _local_errors(node, value, values)
            if node.op in ("exp", "power") and np.any(flat := np.abs(value) == TINY):
                # Far below the smallest double, an error in the exponent changes nothing.
                slopes[node] = [
                    np.where(flat, np.clip(np.real(s), -745, 745), s) for s in slopes[node]
                ]
        carried = sum(
            _times(np.abs(slope), noise[x]) for slope, x in zip(slopes[node], operands, strict=True)
        )
        noise[node] = rounding + carried
        clamped[node], own[node] = value, rounding + _range_error(node, value, operands, noise)
    error, weights = _backward(order, own, slopes) if order else (0.0, {root: 1.0})
    differences = (noise[node] > _NOISE for node in order if node.op in ("add", "sub"))
    garbled = reduce(np.logical_or, differences, np.False_)
    return Linear(clamped[root], error, {x: weights.get(x, 0.0) for x in given}, computed, garbled)


def _backward(order: list[Node], own: Values, slopes: Values) -> tuple[Any, Values]:
    """The error of the last node, and its elasticity in each value that was given."""
    weights: dict[Node, Any] = {order[-1]: 1.0}
    error: Any = 0.0
    for node in reversed(order):
        if node in weights:
            weight = weights.pop(node)
            error = error + _times(np.abs(weight), own[node])
            for slope, x in zip(slopes[node], inputs(node), strict=True):
                if not (_is_zero(slope) or (x.integer and _is_zero(own.get(x, 0.0)))):
                    weights[x] = weights.get(x, 0.0) + _times(weight, slope)
    return error, weights


def _is_exact(node: Node, value: Any, noise: list[Any]) -> bool:
    if node.op in CONDITIONS or node.op in ("infinity", "undefined", "floor", "ceil"):
        return True
    return node.integer and all(map(_is_zero, noise)) and bool(np.all(np.abs(value) < _ALL_WRONG))


def _is_zero(value: Any) -> bool:
    return isinstance(value, float) and value == 0


def _times(weight: Any, amount: Any) -> Any:
    """The product, in which a weight of zero silences even NaN: a branch that is not taken."""
    if _is_zero(amount) or _is_zero(weight):
        return 0.0
    result = weight * amount
    return np.where(weight == 0, 0, result) if np.isnan(result).any() else result


def _clamp(value: Any) -> Any:
    if np.iscomplexobj(value):
        return np.where(value == 0, TINY, value)
    size = np.abs(value)
    if not np.size(size) or (size.min() > 0 and size.max() < np.inf):
        return value
    return np.copysign(np.clip(size, TINY, HUGE), value)


def _off_zero(node: Node, value: Any, operands: list[Any], noise: Values) -> Any:
    """A difference of rounded values that comes out as zero is really one rounding wide."""
    if node.op in ("add", "sub") and not np.all(value):
        inexact = (noise[node.args[0]] + noise[node.args[1]]) != 0
        return np.where((value == 0) & inexact, operands[0] * ROUNDING, value)
    return value


def _range_error(node: Node, value: Any, operands: tuple[Node, ...], noise: Values) -> Any:
    """The extra error of a value beyond the normal range of doubles."""
    size = np.abs(value)
    beyond = (size < 1e-306) | (size == HUGE)
    if node.op in ("neg", "named", "where", "abs") or not np.any(beyond):
        return 0.0
    error = np.where(size == HUGE, _ALL_WRONG, TINY / size / ROUNDING)
    if node.op in ("add", "sub"):
        return np.where(size == HUGE, error, 0.0)
    if node.op in FUNCTIONS or node.op == "power":
        # The clamp may hide that the argument was mere noise.
        noisy = sum(noise[x] for x in operands) > _NOISE
        return np.where(beyond & noisy, np.nan, error)
    return error


def _local_errors(node: Node, value: Any, operands: list[Any]) -> tuple[Any, list[Any]]:
    """The operation's own error in roundings, and its elasticity in each operand."""
    scale = 2.0 if node.complex else 1.0
    match node.op, operands:
        case "number", _:
            return float(node.data.denominator.bit_count() > 1 or node.data != value), []
        case "pi" | "i", _:
            return float(node.op == "pi"), []
        case "neg" | "named", _:
            return 0.0, [1.0]
        case "add", (a, b):
            return 1.0, [a / value, b / value]
        case "sub", (a, b):
            return 1.0, [a / value, -b / value]
        case "mul" | "div", _:
            exact = not node.integer and any(map(_is_power_of_two, node.args[node.op == "div" :]))
            return 0.0 if exact else scale, [1.0, 1.0 if node.op == "mul" else -1.0]
        case "power", (base, exponent):
            logarithm = np.log(base) if node.args[0].complex else np.log(np.abs(base))
            rounding = 1.5 + (2 * np.abs(exponent) if node.complex else 0)
            return rounding, [exponent, 0.0 if node.args[1].integer else exponent * logarithm]
        case "where", (condition, _, _):
            return 0.0, [0.0, 1.0 * condition, 1.0 * ~condition]
        case "min" | "max", (a, _):
            return 0.0, [1.0 * (a == value), 1.0 * (a != value)]
        case "tail", (x,):
            first, second, *_ = node.data.coefficients()
            return 4.0, [float(second / first) * x]
    function = FUNCTIONS[node.op]
    own = function.roundings
    rounding = scale * (own(value, *operands) if callable(own) else own)
    if function.elasticity:
        return rounding, [function.elasticity(value, *operands)]
    return rounding, [_by_differences(node, operands, k) for k in range(len(operands))]


def _is_power_of_two(node: Node) -> bool:
    return node.op == "number" and (node.data.numerator * node.data.denominator).bit_count() == 1


def _by_differences(node: Node, operands: list[Any], place: int) -> Any:
    if node.args[place].integer:
        return 0.0
    step = 2.0**-26

    def moved(factor: float) -> Any:
        return _clamp(
            operation(node, [x * factor if k == place else x for k, x in enumerate(operands)])
        )

    return np.log(np.abs(moved(1 + step) / moved(1 - step))) / (2 * step)


def _loop_errors(loop: Node, operands: list[Any], value: Any) -> tuple[Any, list[Any]]:
    names = captured(loop)
    shape, (first, last, *columns) = loops._columns(*operands)
    value = np.broadcast_to(value, shape).reshape(-1)
    if loop.op == "root":
        error, slopes = _root_errors(loop, value, dict(zip(names, columns, strict=True)))
    else:
        error, slopes = _sum_errors(
            loop, value, first, last, dict(zip(names, columns, strict=True))
        )
    return error.reshape(shape), [0.0, 0.0, *(slope.reshape(shape) for slope in slopes)]


def _root_errors(loop: Node, root: Any, given: Values) -> tuple[Any, list[Any]]:
    """By the implicit function theorem, taken just beside the zero."""
    beside = linearise(loop.args[3], {**given, loop.args[0]: root * (1 + 2.0**-40)})
    slope = beside.elasticities[loop.args[0]] + 0 * root
    return 2 + beside.error / np.abs(slope), [-beside.elasticities[x] / slope for x in given]


def _sum_errors(
    loop: Node, value: Any, first: Any, last: Any, given: Values
) -> tuple[Any, list[Any]]:
    """The roundings of different terms are independent, so they add in quadrature."""
    step = loop.data or 1
    count = np.array((last - first) * step + 1, dtype=np.float64)
    overflowed = ~(np.abs(value) < HUGE)
    count[overflowed] = 0
    moving = [x for x in given if not x.integer]
    kind = complex if loop.complex else float
    error, variance, ahead = np.ones(count.size), np.zeros(count.size), np.ones(count.size)
    slopes = {x: np.zeros(count.size, kind) for x in given}
    drifts = {x: np.zeros(count.size, kind) for x in moving}
    for rows, j, counts in loops._blocks(count):
        inside = {loop.args[0]: first[rows] + step * j, **{x: v[rows] for x, v in given.items()}}
        term = linearise(loop.args[-1], inside)
        share, own, moves = term.value / value[rows], term.error, term.elasticities
        if loop.op == "product":
            variance[rows] += np.where(counts, (own + 1) ** 2, 0).sum(axis=0)
            share, own = 1.0, 0.0
        if loop.op == "series":
            ratio = linearise(loop.args[3], inside)
            t = loops._running_products(ahead[rows], ratio.computed[loop.args[3]] + 0 * j)
            ahead[rows], counts = t[-1], counts & (t[:-1] != 0)
            share = term.value * (t[:-1] / value[rows])
            own = own + np.sqrt(_so_far(variance, rows, (ratio.error + 1) ** 2 + 0 * j))
            moves = {
                x: moves[x] + _so_far(drifts[x], rows, ratio.elasticities[x] + 0 * j)
                for x in moving
            }
            count[rows[loops._settled(t[-1], value[rows], count[rows])]] = 0
        added = 0 if loop.op == "product" else 1 + np.log2(1 + j)
        error[rows] += np.where(counts, np.abs(share) * (own + added), 0).sum(axis=0)
        for x in moving:
            slopes[x][rows] += np.where(counts, share * moves[x], 0).sum(axis=0)
    if loop.op == "product":
        error += np.sqrt(variance)
    return error, list(slopes.values())


def _so_far(totals: Any, rows: Any, amounts: Any) -> Any:
    """The running totals before each amount. `totals` moves on to the end of the block."""
    running = np.cumsum(np.vstack([totals[rows], amounts]), axis=0)
    totals[rows] = running[-1]
    return running[:-1]
