"""Refusing a tree that would explode when evaluated, judged in floating point."""

import math
from dataclasses import dataclass

import sympy as sp

from symqueue.errors import LimitError
from symqueue.statements.expressions import Named

MOST_WRITTEN_DIGITS = 1_000
MOST_DIGITS = 500_000
MOST_NODES = 50_000
MOST_DEPTH = 130

_FACTORIALS = (sp.factorial, sp.factorial2, sp.gamma, sp.harmonic)
_PRODUCTS = (sp.binomial, sp.RisingFactorial, sp.FallingFactorial)


@dataclass(frozen=True)
class _Size:
    """`value` is NaN where it is not known. `digits` bounds the length of the exact value."""

    value: float
    digits: float
    nodes: int = 1
    depth: int = 1


def number(text: str) -> sp.Rational:
    """The exact value of a written number, such as 0.25 or 1e-30."""
    mantissa, _, exponent = text.partition("e")
    if len(mantissa) > MOST_WRITTEN_DIGITS or abs(float(exponent or 0)) > MOST_WRITTEN_DIGITS:
        raise LimitError(f"a number is too large: the limit is {MOST_WRITTEN_DIGITS} digits")
    return sp.Rational(text)


def checked(tree: sp.Basic) -> sp.Basic:
    """The tree itself, if it is within the limits."""
    _size(tree, {})
    return tree


def _size(node: sp.Basic, seen: dict[int, _Size], level: int = 0) -> _Size:
    if id(node) in seen:
        return seen[id(node)]
    if node.is_Rational:
        return _Size(float(node), math.log10(max(abs(node.p), node.q)))
    if not node.args or level > MOST_DEPTH:
        return _Size(float(node) if node.is_NumberSymbol else math.nan, 0)
    parts = [_size(argument, seen, level + 1) for argument in node.args]
    size = _Size(
        _value(node, [part.value for part in parts]),
        _digits(node, parts),
        1 + sum(part.nodes for part in parts),
        1 + max(part.depth for part in parts),
    )
    if size.digits > MOST_DIGITS:
        raise LimitError(f"a number in the formula is too large: the limit is {MOST_DIGITS} digits")
    if size.nodes > MOST_NODES:
        raise LimitError(f"the formula is too large: the limit is {MOST_NODES} operations")
    if size.depth > MOST_DEPTH:
        raise LimitError(f"the formula is nested too deeply: the limit is {MOST_DEPTH} operations")
    seen[id(node)] = size
    return size


def _value(node: sp.Basic, values: list[float]) -> float:
    try:
        if node.is_Add:
            return sum(values)
        if node.is_Mul:
            return math.prod(values)
        if node.is_Pow:
            return math.pow(*values)
        if isinstance(node, sp.exp | sp.cosh | sp.sinh):
            return math.exp(values[0])
        if isinstance(node, sp.factorial | sp.factorial2 | sp.gamma):
            return math.gamma(values[0] + (not isinstance(node, sp.gamma)))
    except OverflowError:
        return math.inf
    except ValueError:
        return math.nan
    if isinstance(node, sp.Abs | sp.floor | sp.ceiling | sp.Max | Named):
        return max((abs(value) for value in values if not math.isnan(value)), default=math.nan)
    return math.nan


def _digits(node: sp.Basic, parts: list[_Size]) -> float:
    total = sum(part.digits for part in parts)
    last = abs(parts[-1].value)
    if math.isnan(last):
        return total
    if node.is_Pow or isinstance(node, sp.exp):
        return last if math.isinf(last) else max(total, parts[0].digits * last * node.is_Pow)
    if isinstance(node, _FACTORIALS):
        return total + last * math.log10(1 + last / math.e)
    if isinstance(node, _PRODUCTS):
        steps = min(last, abs(parts[0].value - last)) if isinstance(node, sp.binomial) else last
        return total + steps * max(parts[0].digits, 1)
    return total
