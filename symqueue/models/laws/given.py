"""Laws given by a formula for the cdf or for the transform."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symqueue.algebra.rational_functions import value_at
from symqueue.errors import InputError
from symqueue.models.laws.law import Atoms, Law
from symqueue.models.laws.parameters import Requirement, nonnegative, number
from symqueue.statements.expressions import as_expression


@dataclass(frozen=True)
class FromCdf(Law):
    """`FromCdf(lambda t: 1 - (1 + t)**-3)`: a cdf that is continuous for 0 < t < `high`.

    The function may also be a SymPy Lambda. From `high` on, the cdf is 1.
    """

    function: Any
    high: Any = sp.oo

    def _read(self, name: str, value: Any) -> Any:
        if name == "function":
            return _function(value, "t", "FromCdf")
        return value if value is sp.oo else super()._read(name, value)

    def requirements(self) -> Iterator[Requirement]:
        yield Requirement(self.high, ">", 0, f"the range of a cdf cannot end at {self.high}")
        for position, mass in self.atoms:
            yield nonnegative(mass, f"the jump of the cdf at {position}")
            yield Requirement(mass, "<=", 1, f"the cdf jumps by {mass} at {position}")

    def _below_high(self, t: Any, value: sp.Expr) -> sp.Expr:
        return value if self.high is sp.oo else sp.Piecewise((value, t < self.high), (0, True))

    def survival(self, t: Any) -> sp.Expr:
        return self._below_high(t, 1 - self.function(as_expression(t)))

    def density(self, t: Any) -> sp.Expr:
        return self._below_high(t, self.density_within(t))

    def density_within(self, t: Any) -> sp.Expr:
        (x,) = self.function.variables
        return self.function.expr.diff(x).xreplace({x: as_expression(t)})

    @property
    def atoms(self) -> Atoms:
        jumps = [(sp.S.Zero, value_at(self.function.expr, self.function.variables[0], sp.S.Zero))]
        if self.high is not sp.oo:
            jumps.append((self.high, 1 - self.function(self.high)))
        return tuple((position, mass) for position, mass in jumps if sp.expand(mass) != 0)

    @property
    def support(self) -> tuple[sp.Expr, sp.Expr]:
        return sp.S.Zero, self.high

    def transform(self, s: Any) -> sp.Expr:
        t = self.variable("t", s)
        return 1 - s * sp.Integral(sp.exp(-s * t) * (1 - self.function(t)), (t, 0, self.high))

    def moment(self, k: Any) -> sp.Expr:
        if k == 0:
            return sp.S.One
        t = self.variable("t", k)
        return k * sp.Integral(t ** (k - 1) * (1 - self.function(t)), (t, 0, self.high))


@dataclass(frozen=True)
class FromTransform(Law):
    """`FromTransform(lambda s: 2 / ((s + 1) * (s + 2)))`, or the same with a SymPy Lambda.

    Unless the transform is rational, the law is taken to have no atoms.
    """

    function: Any

    def _read(self, name: str, value: Any) -> Any:
        return _function(value, "s", "FromTransform")

    def requirements(self) -> Iterator[Requirement]:
        total = sp.cancel(self.transform(0))
        yield Requirement(total, "==", 1, f"the transform of a law is 1 at 0, not {total}")

    def transform(self, s: Any) -> sp.Expr:
        return value_at(self.function.expr, self.function.variables[0], as_expression(s))


def _function(value: Any, name: str, law: str) -> sp.Lambda:
    if isinstance(value, sp.Lambda) and len(value.variables) == 1:
        return value
    if isinstance(value, sp.Basic) or not callable(value):
        raise InputError(f"{law} takes a function of one variable, such as lambda {name}: ...")
    variable = sp.Dummy(name, real=True)
    return sp.Lambda(variable, number(value(variable), f"the value of the function of {law}"))
