"""The values of one symbol at which an expression passes through zero, the others being fixed."""

from itertools import islice, pairwise
from typing import Any

import sympy as sp
from flint import ctx, fmpq

from symqueue.checking.numeric import Evaluator, balls, compiled
from symqueue.checking.numeric.balls import Number
from symqueue.checking.numeric.switches import Turn, switches
from symqueue.checking.search.points import Sample, key, rational_near

_WORK = 5_000
_DIGITS = 40
_BISECTIONS = 64
_MOST_FEATURES = 12
_FIT = (fmpq(2, 7), fmpq(5, 11), fmpq(9, 13))
_POSITIVE = [fmpq(1, 10**6), *(fmpq(3, 2) ** n for n in range(-8, 9, 2)), fmpq(10**3), fmpq(10**9)]
_SCAN = [*(-x for x in reversed(_POSITIVE)), *_POSITIVE]


class Landmark:
    """Where an expression changes sign. It is `searched` for if no formula finds it."""

    def __init__(self, expression: sp.Expr, searched: bool) -> None:
        self.expression = expression
        self._evaluator: Evaluator = compiled(expression)
        self._searched = searched
        self._known: dict[Any, list[Number]] = {}
        self.symbols = frozenset(self._evaluator.symbols)

    def along(self, symbol: sp.Symbol, sample: Sample) -> list[Number]:
        """Rationals at or very near the zeros."""
        others = {other: sample[other] for other in self.symbols - {symbol}}
        if (place := (symbol, key(others))) not in self._known:
            with ctx.workprec(256):
                zeros = self._fitted(symbol, others) or self._scanned(symbol, others)
                self._known[place] = [x for x in map(rational_near, zeros) if x is not None]
        return self._known[place]

    def _value(self, symbol: sp.Symbol, others: Sample, x: Number) -> Number | None:
        value = self._evaluator.at({**others, symbol: x}, _DIGITS, work=_WORK)
        return value.number if value.real else None

    def _fitted(self, symbol: sp.Symbol, others: Sample) -> list[Number]:
        """The zero of a quotient of linear functions through three values, if it is a true one."""
        values = [self._value(symbol, others, x) for x in _FIT]
        if any(value is None or abs(balls.size(value)) > 1000 for value in values):
            return []
        (a, b, c), (f, g, h) = _FIT, values
        first, second = f * (g - h) * (c - a), g * (f - h) * (c - b)  # type: ignore[operator]
        if balls.may_be_zero(first - second):
            return []
        zero = rational_near((first * b - second * a) / (first - second))
        there = None if zero is None else self._value(symbol, others, zero)
        found = there is not None and balls.size(there) < max(map(balls.size, values)) - 30
        return [zero] if found else []

    def _scanned(self, symbol: sp.Symbol, others: Sample) -> list[Number]:
        def sign(x: Number) -> int | None:
            value = self._value(symbol, others, x)
            return None if value is None else balls.sign(value)

        zeros = []
        signed = [(x, sign(x)) for x in _SCAN] if self._searched else []
        for (low, before), (high, after) in pairwise(signed):
            if before != after:
                for _ in range(_BISECTIONS):
                    middle = (low + high) / 2
                    low, high = (middle, high) if sign(middle) == before else (low, middle)
                zeros.append(balls.union(low, high))
        return zeros


def features(*sides: sp.Expr) -> list[Landmark]:
    """Where the sides may do something special: their kinks, and the zeros of their brackets."""
    symbols = set().union(*(side.free_symbols for side in sides))
    kinks = [
        switch.function
        for side in sides
        for symbol in sorted(symbols, key=sp.default_sort_key)
        for switch in switches(side, symbol)
        if switch.turn is Turn.ZERO
    ]
    brackets = [node for side in sides for node in sp.postorder_traversal(side) if node.is_Add]
    usable = (
        Landmark(node, searched=len(symbols) == 1)
        for node in dict.fromkeys(kinks + brackets)
        if set() < node.free_symbols <= symbols and not compiled(node).depth
    )
    return list(islice(usable, _MOST_FEATURES))
