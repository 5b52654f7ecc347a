"""Evaluation at a point, with as much precision as the digits asked for need."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import acb, ctx, fmpq

from symqueue.checking.numeric import balls
from symqueue.checking.numeric.balls import Number
from symqueue.checking.numeric.choice_nodes import CHOICES
from symqueue.checking.numeric.compiler import Compiler
from symqueue.checking.numeric.failures import (
    Diverges,
    Exhausted,
    Imprecise,
    NoValue,
    TooLarge,
    Undefined,
    Unknown,
)
from symqueue.checking.numeric.formula_nodes import FORMULAS
from symqueue.checking.numeric.operators import OPERATORS, is_approximated
from symqueue.checking.numeric.root_nodes import ROOTS
from symqueue.checking.numeric.run import MAX_PRECISION
from symqueue.checking.numeric.values import Status, Value
from symqueue.errors import InputError, LimitError
from symqueue.statements.expressions import as_expression

# Some seconds of processor time.
DEFAULT_WORK = 12_000_000
MAX_DIGITS = 5_000
_RULES = FORMULAS | CHOICES | OPERATORS | ROOTS

Coordinates = Mapping[sp.Symbol, Any]


class Evaluator:
    """An expression or a condition, compiled once for evaluation at many points.

    A coordinate is an `fmpq`, a Python number or a constant SymPy expression. `depth` is how
    deeply integrals, infinite sums and limits are nested.
    """

    def __init__(self, expression: sp.Basic) -> None:
        self._compiler = Compiler(expression, _RULES)
        self._code = self._compiler.compile(expression)
        self.symbols = tuple(self._compiler.root.values)
        self.depth = _depth(expression, {})

    def at(
        self,
        point: Coordinates,
        digits: int = 30,
        *,
        work: int = DEFAULT_WORK,
        careful: bool = False,
    ) -> Value:
        """The value. It has fewer digits if it is zero or if the work allowed does not suffice."""
        bits = math.ceil(digits * math.log2(10)) + 4
        goal, precision = bits + 4, (2 * bits if self.depth else bits) + 48
        best, spent = None, 0
        while True:
            value, retry = self._once(point, goal, precision, work - spent, careful)
            spent += value.work
            if best is not None and best.finite and not _is_better(value, best):
                return replace(best, work=spent)
            best = value
            if value.finite:
                vanishes = balls.size(value.number) < -(bits if self.depth else 4 * bits)
                retry = balls.accuracy(value.number) < (bits - 12 if self.depth else bits)
                retry &= not (vanishes and balls.may_be_zero(value.number))
                goal = min(2 * goal, 4 * bits)
            precision *= 3
            if not retry or precision > MAX_PRECISION:
                return replace(best, work=spent)

    def holds(self, point: Coordinates, work: int = DEFAULT_WORK) -> bool | None:
        """For a condition: whether it holds, or None if that cannot be told."""
        for precision in (96, 1024):
            with ctx.workprec(precision):
                try:
                    answer = self._run(point, 64, work, careful=False)
                except Undefined:
                    return False
                except (NoValue, Exhausted):
                    answer = None
            if answer is not None:
                return bool(answer)
        return None

    def _run(self, point: Coordinates, goal: int, work: int, careful: bool) -> Number:
        run, root = self._compiler.run, self._compiler.root
        run.goal, run.work, run.careful = goal, work, careful
        run.estimated = run.sampled = False
        root.memory.clear()
        for symbol in self.symbols:
            if symbol not in point:
                raise Unknown(f"{symbol} has no value")
            root.values[symbol] = self._coordinate(point[symbol])
        run.spend(root.cost)
        return self._code()

    def _coordinate(self, given: Any) -> Number:
        if type(given) is fmpq:
            return given
        constant = as_expression(given)
        if constant.is_Rational:
            return fmpq(constant.p, constant.q)
        run, inner = self._compiler.run, Evaluator(constant)
        number = inner._run({}, run.goal, run.work, run.careful)
        run.estimated |= inner._compiler.run.estimated
        return number

    def _once(
        self, point: Coordinates, goal: int, precision: int, work: int, careful: bool
    ) -> tuple[Value, bool]:
        """The value at one precision, and whether a failure may yield to more."""
        run, retry = self._compiler.run, False
        with ctx.workprec(precision):
            try:
                number = self._run(point, goal, work, careful)
                if not balls.is_finite(number):
                    raise Imprecise
                if type(number) is acb and not balls.is_complex(number):
                    # Only an imaginary part that has all but cancelled may be dropped.
                    if balls.size(number.imag) > max(balls.size(number.real), 0) - goal / 2:
                        raise Imprecise
                    number = balls.widened(number.real, number.imag)
                value = Value(Status.FINITE, number)
            except Diverges as failure:
                status = Status.INFINITE if failure.sign else Status.DIVERGES
                value = Value(status, sign=failure.sign, reason=str(failure))
            except Undefined as failure:
                value = Value(Status.UNDEFINED, reason=str(failure))
            except Unknown as failure:
                status = Status.TOO_LARGE if isinstance(failure, TooLarge) else Status.UNKNOWN
                value, retry = Value(status, reason=str(failure)), isinstance(failure, Imprecise)
            except Exhausted:
                value = Value(Status.UNKNOWN, reason="the evaluation needs too much work")
        spent = work - max(run.work, 0)
        return replace(value, rigorous=not run.estimated, sampled=run.sampled, work=spent), retry


def _is_better(value: Value, than: Value) -> bool:
    return value.finite and (
        balls.size(balls.radius(value.number)) < balls.size(balls.radius(than.number)) - 4
    )


def _depth(node: sp.Basic, known: dict[sp.Basic, int]) -> int:
    if node not in known:
        own = len(node.limits) if isinstance(node, sp.Integral) else int(is_approximated(node))
        known[node] = own + max((_depth(part, known) for part in node.args), default=0)
    return known[node]


@lru_cache(maxsize=256)
def compiled(expression: sp.Basic) -> Evaluator:
    return Evaluator(expression)


def evaluate(expression: Any, point: Coordinates | None = None, digits: int = 30) -> Value:
    """The value of an expression at a point, to this many digits if they can be had."""
    return compiled(as_expression(expression)).at(point or {}, digits)


def decimal(expression: Any, digits: int) -> str:
    """A constant as a decimal rounded to this many significant digits, without trailing zeros.

    A value that cannot be told from zero at many times that precision is "0".
    """
    if not 1 <= digits <= MAX_DIGITS:
        raise LimitError(f"the number of digits is between 1 and {MAX_DIGITS}, not {digits}")
    evaluator = compiled(as_expression(expression))
    value = evaluator.at({}, digits + 12, careful=evaluator.depth == 1)
    if value.finite and balls.may_be_zero(value.number) and value.rigorous:
        value = evaluator.at({}, max(digits, 1000))
    if value.status is Status.TOO_LARGE:
        raise LimitError(value.reason)
    if not value.finite:
        raise InputError(f"there is no value to print: {value.reason}")
    vanishes = balls.may_be_zero(value.number) and balls.size(value.number) < -3.33 * digits
    if value.digits < digits + 2 and not vanishes:
        raise LimitError(f"only {int(value.digits)} digits of the value can be computed")
    return value.text(digits)
