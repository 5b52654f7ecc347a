"""One-sided limits and eventual signs, read off from expansions."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import TypeVar

import sympy as sp

from symqueue.algebra.terms import slope
from symqueue.checking.provers.calculus.expansions import Expander, Expansion, H, Imprecise, NotReal
from symqueue.checking.provers.calculus.kinks import resolved, uncovered
from symqueue.checking.provers.calculus.regularity import smooth_where
from symqueue.checking.provers.calculus.setting import (
    NOT_FINITE,
    Declined,
    Setting,
    infinite,
    positive,
)
from symqueue.checking.provers.calculus.special_functions import standardised
from symqueue.checking.provers.normal_form import normal

Result = TypeVar("Result")
_DEPTHS = (1, 3, 7)


@dataclass(frozen=True)
class Approach:
    """A variable that tends to a point, from above (side 1) or from below (side -1)."""

    variable: sp.Symbol
    point: sp.Expr
    side: int

    @classmethod
    def to_infinity(cls, variable: sp.Symbol) -> "Approach":
        return cls(variable, sp.oo, -1)

    def _in_small_quantity(self, expression: sp.Expr) -> sp.Expr:
        value = -self.side / H if infinite(self.point) else self.point + self.side * H
        return expression.xreplace({self.variable: value})

    def along(self, setting: Setting) -> Setting:
        """The setting in which whatever is true near the end of the approach holds."""

        def eventually(condition: sp.Rel, known: set[sp.Symbol]) -> bool:
            # How near is near enough must not depend on a variable bound further in.
            if not condition.free_symbols <= known:
                return False
            sign = replace(setting, wanted=[]).tried(self.sign, condition.lhs - condition.rhs)
            return sign is not None and bool(condition.func(sign, 0))

        ends = (self.point, sp.oo) if self.side > 0 else (-sp.oo, self.point)
        return setting.close_to(self.variable, *ends, eventually)

    def sign(self, expression: sp.Expr, setting: Setting) -> int:
        return self._read(Expander.sign, expression, setting)

    def limit(self, expression: sp.Expr, setting: Setting) -> sp.Expr:
        """The limit, which may be infinite."""
        x = self.variable
        if not expression.has(x):
            return expression
        if not infinite(self.point):
            value = expression.xreplace({x: self.point})
            conditions = (c.xreplace({x: self.point}) for c in smooth_where(expression, x))
            if not value.has(*NOT_FINITE) and all(map(setting.holds, conditions)):
                return value
        return self._read(Expander.limit, expression, setting)

    def negligible(self, expression: sp.Expr, setting: Setting) -> bool:
        """Whether it tends to 0 at least as fast as some power."""
        return self._read(Expander.decays, expression, setting)

    def finite_limit(self, expression: sp.Expr, setting: Setting) -> sp.Expr:
        value = self.limit(expression, setting)
        if value.has(*NOT_FINITE):
            raise Declined
        return value

    def _read(
        self, read: Callable[[Expander, Expansion], Result], expression: sp.Expr, setting: Setting
    ) -> Result:
        for small in self._forms(self._without_steps(expression, setting), setting):
            for depth in _DEPTHS:
                expander = Expander(setting, depth)
                try:
                    return read(expander, expander.expand(small))
                except Imprecise:
                    continue
                except NotReal:
                    raise
                except Declined:
                    break
        raise Declined

    def _forms(self, expression: sp.Expr, setting: Setting) -> Iterator[sp.Expr]:
        """The expression in H. The later forms show what is hidden behind every power of it."""
        x = self.variable
        if expression.has(sp.lowergamma):
            near = self.along(setting)
            yield self._in_small_quantity(normal(standardised(expression, near), near.domain))
        yield self._in_small_quantity(expression)
        if expression.has(sp.erf):
            yield self._in_small_quantity(sp.expand_mul(expression.rewrite(sp.erf, sp.erfc)))
        if infinite(self.point):
            powers = [
                node.as_base_exp()
                for node in sp.preorder_traversal(expression)
                if isinstance(node, sp.exp | sp.Pow)
            ]
            rates = (
                rate * sp.log(b)
                for b, e in powers
                if not b.has(x) and (rate := slope(e, x)) and setting.holds(positive(b))
            )
            for rate in islice(rates, 1):
                for way in (1, -1):
                    if setting.holds(positive(way * rate)):
                        yield expression.xreplace({x: self.side * sp.log(H) / (way * rate)})

    def _without_steps(self, expression: sp.Expr, setting: Setting) -> sp.Expr:
        """Kinks and jumps replaced by the branch that the approach ends on."""

        def level(node: sp.Expr) -> sp.Expr:
            end = self.limit(node.args[0], setting)
            if infinite(end):
                return node
            if not end.is_integer:
                setting.require(sp.Ne(sp.floor(end), end))
                return node.func(end)
            return node.func(end + sp.S.Half * self.sign(node.args[0] - end, setting))

        stepped = (sp.floor, sp.ceiling)
        expression = resolved(uncovered(expression, self.variable), self.along(setting))
        return expression.replace(lambda e: isinstance(e, stepped) and e.has(self.variable), level)
