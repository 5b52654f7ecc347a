"""Asymptotic expansions with a bounded error, as a small positive quantity H tends to 0.

Parameters stay symbolic, and every sign that an expansion depends on is proved in the setting.
"""

from dataclasses import dataclass, replace
from functools import reduce

import sympy as sp

from symqueue.algebra.hypergeometric_terms import as_gammas
from symqueue.checking.provers.calculus.asymptotic_forms import BigO, at_infinity, at_zero
from symqueue.checking.provers.calculus.regularity import smooth_where
from symqueue.checking.provers.calculus.setting import (
    NOT_FINITE,
    Declined,
    Setting,
    nonnegative,
    nonzero,
    positive,
)

H = sp.Dummy("h", positive=True)
LOG = sp.Dummy("L", positive=True)  # log(1/H)
_ZERO, _ONE = sp.S.Zero, sp.S.One
_SLACK = sp.Rational(1, 100)
_MOST_POWERS = 24


class Imprecise(Declined):
    """All of the terms that were kept have cancelled."""


class NotReal(Declined):
    """The expression is a root or a logarithm of something negative."""


@dataclass(frozen=True)
class Expansion:
    """exp(scale) (sum of coefficient H^power + error).

    The error is O(H^p) for some p beyond `order`. Coefficients may hold powers of LOG. The scale
    holds what is not a rational power of H: exponentials, and powers with symbolic exponents.
    """

    terms: dict[sp.Expr, sp.Expr]
    order: sp.Expr = sp.oo
    scale: sp.Expr = _ZERO

    @property
    def lowest(self) -> sp.Expr:
        return min(self.terms, default=self.order)

    def shifted(self, power: sp.Expr, factor: sp.Expr = _ONE) -> "Expansion":
        terms = {p + power: c * factor for p, c in self.terms.items()}
        return Expansion(terms, self.order + power, self.scale)


_NOTHING, _UNIT = Expansion({}), Expansion({_ZERO: _ONE})


@dataclass(frozen=True)
class Expander:
    """Expands to `depth` powers of H beyond the leading one."""

    setting: Setting
    depth: int

    def expand(self, node: sp.Expr) -> Expansion:
        if node.has(*NOT_FINITE):
            raise Declined
        if isinstance(node, BigO):
            size = self.expand(node.args[0])
            return Expansion({}, size.lowest - _SLACK, size.scale)
        if not node.has(H):
            return _NOTHING if node == 0 else Expansion({_ZERO: node})
        if node == H:
            return Expansion({_ONE: _ONE})
        if node.is_Add:
            # Terms of one scale meet first, so that what is exact cancels exactly.
            parts = sorted(map(self.expand, node.args), key=lambda part: part.scale != 0)
            return reduce(self._add, parts)
        if node.is_Mul:
            return reduce(self._multiply, map(self.expand, node.args))
        if isinstance(node, sp.exp):
            return self._exp(self.expand(node.args[0]))
        if isinstance(node, sp.log):
            return self._log(self.expand(node.args[0]))
        if node.is_Pow:
            return self._power(*node.args)
        if isinstance(node, sp.Function):
            return self._function(node)
        raise Declined

    def limit(self, expansion: Expansion) -> sp.Expr:
        """The limit, which may be infinite."""
        if self.decays(expansion):
            return _ZERO
        flat = self._pruned(expansion, below=_ZERO) if expansion.scale == 0 else expansion
        if flat.scale == 0 and flat.lowest >= 0:
            constant = flat.terms.get(_ZERO, _ZERO)
            return self.limit(self._in_log(constant)) if constant.has(LOG) else constant
        if not self.decays(self._raised(expansion, -_ONE)):
            raise Declined
        return self.sign(expansion) * sp.oo

    def sign(self, expansion: Expansion) -> int:
        """The sign for all small H."""
        _, coefficient = self._leading(expansion)
        if coefficient.has(LOG):
            return self.sign(self._in_log(coefficient))
        if self.setting.holds(positive(-coefficient)):
            return -1
        self.setting.insist(nonzero(coefficient), positive(coefficient))
        return 1

    def _in_log(self, coefficient: sp.Expr) -> Expansion:
        return self.expand(coefficient.xreplace({LOG: 1 / H}))

    def _pruned(self, expansion: Expansion, below: sp.Expr = sp.oo) -> Expansion:
        """Without those leading terms, of powers below the bound, that are zero."""
        terms = dict(sorted(expansion.terms.items()))
        for power, coefficient in list(terms.items()):
            if power >= below or not self.setting.zero(coefficient):
                break
            del terms[power]
        return replace(expansion, terms=terms)

    def _leading(self, expansion: Expansion) -> tuple[sp.Expr, sp.Expr]:
        terms = self._pruned(expansion).terms
        if not terms:
            raise Imprecise
        return min(terms), terms[min(terms)]

    def _tidy(self, terms: dict[sp.Expr, sp.Expr], order: sp.Expr, scale: sp.Expr) -> Expansion:
        """Drop what is beyond the depth, and keep rational powers of H out of the scale."""
        terms = {p: c for p, c in terms.items() if c != 0}
        reach = min(terms, default=order) + self.depth
        if any(power > reach for power in terms):
            order = min(order, reach)
        kept = {p: c for p, c in terms.items() if p <= order}
        if scale == 0:
            return Expansion(kept, order)
        scale = sp.expand(scale)
        rational = scale.as_coefficients_dict().get(LOG, _ZERO)
        return Expansion(kept, order, scale - rational * LOG).shifted(-rational)

    def _multiply(self, a: Expansion, b: Expansion) -> Expansion:
        order = min(a.order + b.lowest, b.order + a.lowest)
        terms: dict[sp.Expr, sp.Expr] = {}
        for p, c in a.terms.items():
            for q, d in b.terms.items():
                terms[p + q] = terms.get(p + q, _ZERO) + c * d
        return self._tidy(terms, order, a.scale + b.scale)

    def _add(self, a: Expansion, b: Expansion) -> Expansion:
        if sp.oo in (a.lowest, b.lowest):
            return b if a.lowest == sp.oo else a
        gap = self._tidy(b.terms, b.order, b.scale - a.scale)
        if gap.scale == 0 or self.setting.zero(gap.scale):
            powers = {*a.terms, *gap.terms}
            terms = {p: a.terms.get(p, _ZERO) + gap.terms.get(p, _ZERO) for p in powers}
            return self._tidy(terms, min(a.order, gap.order), a.scale)
        for large, small in ((a, b), (b, a)):
            relative = replace(small, scale=sp.expand(small.scale - large.scale))
            for beyond in (self.depth, 1, 0):
                if self.decays(relative.shifted(-large.lowest - beyond)):
                    order = min(large.order, large.lowest + beyond)
                    return self._tidy(large.terms, order, large.scale)
        raise Declined

    def decays(self, expansion: Expansion) -> bool:
        """Whether it is O(H^p) for some p > 0."""
        if expansion.scale == 0 or expansion.lowest == sp.oo:
            flat = self._pruned(expansion, below=_SLACK)
            if not flat.terms and flat.order < 0:
                raise Imprecise
            return not flat.terms or flat.lowest > 0
        logarithmic, rest = expansion.scale.as_independent(H, as_Add=True)
        if rest != 0:
            return self.sign(self.expand(rest)) < 0
        power = expansion.lowest - sp.expand(logarithmic / LOG)
        if self.setting.holds(nonnegative(power)) and not self.setting.holds(nonzero(power)):
            self.setting.wish(nonzero(power))
        return self.setting.holds(positive(power))

    def _flat(self, expansion: Expansion) -> Expansion:
        """The same with no scale, which must be a decaying one."""
        if expansion.scale == 0:
            return expansion
        for order in (self.depth, 1, 0):
            if self.decays(expansion.shifted(sp.Integer(-order))):
                return Expansion({}, sp.Integer(order))
        raise Declined

    def _composed(self, function: sp.Expr, y: sp.Symbol, at: sp.Expr, step: Expansion) -> Expansion:
        """Taylor's series of an analytic function at a point, for a step that decays."""
        count = min(int(sp.ceiling(self.depth / step.lowest)), _MOST_POWERS) if step.terms else 0
        order = min(step.order, count * step.lowest) if step.terms else step.order
        terms, power = {_ZERO: function.xreplace({y: at})}, _UNIT
        for n in range(1, count + 1):
            function, power = function.diff(y) / n, self._multiply(power, step)
            weight, order = function.xreplace({y: at}), min(order, power.order)
            for p, c in power.terms.items():
                terms[p] = terms.get(p, _ZERO) + weight * c
        if any(c.has(*NOT_FINITE, sp.Subs, sp.Derivative) for c in terms.values()):
            raise Declined
        return self._tidy(terms, order, _ZERO)

    def _normalised(self, expansion: Expansion) -> tuple[sp.Expr, sp.Expr, Expansion]:
        """The power, the coefficient and u, for exp(scale) coefficient H^power (1 + u)."""
        power, coefficient = self._leading(expansion)
        rest = {p - power: c / coefficient for p, c in expansion.terms.items() if p > power}
        return power, coefficient, Expansion(rest, expansion.order - power)

    def _log(self, argument: Expansion) -> Expansion:
        if self.sign(argument) < 0:
            raise NotReal
        power, coefficient, step = self._normalised(argument)
        head = self.expand(argument.scale - power * LOG + sp.log(coefficient))
        y = sp.Dummy(positive=True)
        return self._add(head, self._composed(sp.log(y), y, _ONE, step))

    def _exp(self, argument: Expansion) -> Expansion:
        if argument.scale != 0 and not self.decays(argument):
            if not self.decays(self._raised(argument, -_ONE)) or self.sign(argument) > 0:
                raise Declined
            return Expansion({}, sp.Integer(self.depth))
        argument = self._pruned(self._flat(argument), below=_ZERO)
        if argument.order < 0:
            raise Imprecise
        scale, factor = sp.Add(*(c * H**p for p, c in argument.terms.items() if p < 0)), _ONE
        steady = argument.terms.get(_ZERO, _ZERO)
        for term in sp.Add.make_args(sp.expand(steady) if steady.has(LOG) else steady):
            if not term.has(LOG) or not (term / sp.log(LOG)).has(LOG):
                factor *= sp.exp(term)
            elif not (term / LOG).has(LOG):
                scale += term
            else:
                raise Declined
        step = Expansion({p: c for p, c in argument.terms.items() if p > 0}, argument.order)
        y = sp.Dummy(real=True)
        series = self._composed(sp.exp(y), y, _ZERO, step).shifted(_ZERO, factor)
        return self._tidy(series.terms, series.order, scale)

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Expansion:
        if not exponent.has(H):
            if exponent.is_Integer and 0 < exponent <= _MOST_POWERS:
                return reduce(self._multiply, [self.expand(base)] * int(exponent))
            return self._raised(self.expand(base), exponent)
        if base.has(H) or self.setting.holds(positive(base)):
            return self._exp(self._multiply(self.expand(exponent), self._log(self.expand(base))))
        if base.has(sp.I) and self.setting.holds(positive(sp.re(base))):
            return self._exp(self.expand(exponent * sp.log(base)))
        # The base may be zero or negative, so that only the size of the power is known.
        if base == -1:
            return self.expand(BigO(1))
        self.setting.require(positive(1 - base), positive(1 + base))
        if not self.decays(self.expand(1 / exponent)) or self.sign(self.expand(exponent)) < 0:
            raise Declined
        return self.expand(BigO(sp.exp(-sp.Dummy(positive=True) * exponent)))

    def _raised(self, base: Expansion, exponent: sp.Expr) -> Expansion:
        power, coefficient, step = self._normalised(base)
        if exponent.is_integer and not coefficient.has(LOG):
            self.setting.insist(nonzero(coefficient))
        elif self.sign(base) < 0 and exponent.is_integer is False:
            raise NotReal
        y = sp.Dummy(positive=True)
        series = self._composed(y**exponent, y, _ONE, step).shifted(_ZERO, coefficient**exponent)
        return self._tidy(series.terms, series.order, (base.scale - power * LOG) * exponent)

    def _function(self, node: sp.Function) -> Expansion:
        if isinstance(node, sp.factorial | sp.binomial | sp.beta | sp.rf | sp.ff):
            return self.expand(as_gammas(node))
        if isinstance(node, sp.tan | sp.cot):
            way = 1 if isinstance(node, sp.tan) else -1
            return self.expand((sp.sin(node.args[0]) / sp.cos(node.args[0])) ** way)
        if isinstance(node, sp.sinh | sp.cosh | sp.tanh | sp.coth):
            return self.expand(node.rewrite(sp.exp))
        moving = [argument for argument in node.args if argument.has(H)]
        if len(moving) != 1 or not isinstance(moving[0], sp.Expr):
            raise Declined
        argument = self.expand(moving[0])
        if isinstance(node, sp.Abs):
            return argument.shifted(_ZERO, sp.Integer(self.sign(argument)))
        point = self.limit(argument)
        if point in (sp.oo, -sp.oo):
            return self.expand(at_infinity(node, moving[0], rising=point == sp.oo))
        if (form := at_zero(node, moving[0], point)) is not None:
            return self.expand(form)
        y = sp.Dummy(real=True)
        function = node.func(*(y if a.has(H) else a for a in node.args))
        step = self._flat(argument)
        if step.terms.get(_ZERO, _ZERO).has(LOG):
            raise Declined
        step = replace(step, terms={p: c for p, c in step.terms.items() if p > 0})
        self.setting.require(*(c.xreplace({y: point}) for c in smooth_where(function, y)))
        return self._composed(function, y, point, step)
