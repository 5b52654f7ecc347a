"""A graph run on arrays of doubles, with the very operations that generated code uses."""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from symqueue.numerics.functions import FUNCTIONS
from symqueue.numerics.graph import LOOPS, Node, captured, inputs, schedule
from symqueue.numerics.runtime import arrays, loops

Values = Mapping[Node, Any]
Memory = dict[tuple[Any, Node], Any]

ROUNDING = 2.0**-53

_OPERATIONS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
    "neg": operator.neg,
    "power": operator.pow,
    "named": lambda x: x,
    "pi": lambda: np.float64(np.pi),
    "i": lambda: np.complex128(1j),
    "infinity": lambda: np.float64(np.inf),
    "undefined": lambda: np.float64(np.nan),
    "lt": operator.lt,
    "le": operator.le,
    "eq": operator.eq,
    "ne": operator.ne,
    "and": operator.and_,
    "or": operator.or_,
    "where": np.where,
    **{name: function.double for name, function in FUNCTIONS.items()},
}


def double(value: Fraction) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def evaluate(roots: Iterable[Node], given: Values, memory: Memory | None = None) -> dict[Node, Any]:
    """The values that generated code computes for every node on the way to the roots.

    `memory` belongs to the given values. It keeps what loops gave, for other forms to share.
    """
    values = dict(given)
    for node in schedule(roots, given):
        values[node] = recalled(memory, operation, node, [values[x] for x in inputs(node)])
    return values


def recalled(memory: Memory | None, work: Callable[..., Any], node: Node, *arguments: Any) -> Any:
    if memory is None or node.op not in LOOPS:
        return work(node, *arguments)
    if (work, node) not in memory:
        memory[work, node] = work(node, *arguments)
    return memory[work, node]


def operation(node: Node, operands: list[Any]) -> Any:
    if node.op == "number":
        return np.float64(double(node.data))
    if node.op == "tail":
        return arrays._polynomial(operands[0], [float(c) for c in node.data.coefficients()])
    if node.op not in LOOPS:
        return _OPERATIONS[node.op](*operands)
    names = [node.args[0], *captured(node)]

    def body(*columns: Any) -> Any:
        values = evaluate(node.args[3:], dict(zip(names, columns, strict=True)))
        return [values[x] for x in node.args[3:]] if node.op == "series" else values[node.args[3]]

    steps = [node.data] if node.op == "series" else []
    return getattr(loops, f"_{node.op}")(*steps, body, *operands)
