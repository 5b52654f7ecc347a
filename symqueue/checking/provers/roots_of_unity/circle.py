"""Functions of an index k as functions of the root of unity exp(2 pi i k/n)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from symqueue.algebra.rational_functions import is_rational
from symqueue.checking.provers.calculus.setting import Declined, Setting, nonzero, positive

# The first and the last value of an index.
Span = tuple[sp.Expr, sp.Expr]

_CIRCULAR = {
    sp.exp: lambda u: u,
    sp.cos: lambda u: (u + 1 / u) / 2,
    sp.sin: lambda u: (u - 1 / u) / (2 * sp.I),
    sp.tan: lambda u: -sp.I * (u**2 - 1) / (u**2 + 1),
    sp.cot: lambda u: sp.I * (u**2 + 1) / (u**2 - 1),
    sp.sec: lambda u: 2 / (u + 1 / u),
    sp.csc: lambda u: 2 * sp.I / (u - 1 / u),
}


def _angle(node: sp.Expr) -> sp.Expr:
    return node.args[0] / sp.I if isinstance(node, sp.exp) else node.args[0]


@lru_cache(maxsize=1024)
def _half_turns(node: sp.Expr, k: sp.Symbol) -> sp.Expr | None:
    """By how many half turns the angle of a circular function grows with each step of k."""
    if not node.has(k) or not is_rational(node.args[0], k):
        return None
    rate = sp.factor(_angle(node).diff(k) / sp.pi)
    return None if rate == 0 or rate.has(k, sp.pi, sp.I) else rate


def orders(expression: sp.Expr) -> list[sp.Expr]:
    """Each symbolic n such that a sum or product may run over the n-th roots, or half of them."""
    nodes = [e for e in sp.preorder_traversal(expression) if isinstance(e, sp.Sum | sp.Product)]
    candidates = [n for node in nodes for n in _periods(node) if n.is_integer and n.free_symbols]
    ends = {high for node in nodes for _, _, high in node.limits}
    fitting = (
        n
        for share in (1, 2)
        for n in dict.fromkeys(candidates)
        if any(sp.expand(n - share * end).is_Integer for end in ends)
    )
    return list(dict.fromkeys(fitting))


def _periods(node: sp.Expr) -> Iterator[sp.Expr]:
    """The numbers of steps of the index that make a half, one or two turns."""
    for function in sorted(node.function.atoms(*_CIRCULAR), key=sp.default_sort_key):
        for k in node.variables:
            if (rate := _half_turns(function, k)) is not None:
                size = -rate if rate.could_extract_minus_sign() else rate
                yield from (sp.expand(half_turns / size) for half_turns in (2, 1, 4))


@dataclass(frozen=True)
class Circle:
    """The roots of unity of order n, which is at least 1."""

    n: sp.Expr

    def in_half_root(self, expression: sp.Expr, k: sp.Symbol, z: sp.Symbol) -> sp.Expr:
        """The expression as an analytic function of z = exp(pi i k/n), with exp for sines."""
        if not expression.has(k):
            return expression
        if expression.func in _CIRCULAR and (steps := self._steps(expression, k)) is not None:
            phase = sp.exp(sp.I * sp.cancel(_angle(expression).xreplace({k: sp.S.Zero})))
            return _CIRCULAR[expression.func](phase * z**steps)
        arguments = [self.in_half_root(argument, k, z) for argument in expression.args]
        if isinstance(expression, sp.exp | sp.Add | sp.Mul):
            return expression.func(*arguments)
        if expression.func in _CIRCULAR:
            return _CIRCULAR[expression.func](sp.exp(sp.I * arguments[0]))
        if expression.is_Pow and expression.exp.is_Integer:
            return arguments[0] ** expression.exp
        raise Declined

    def _steps(self, node: sp.Expr, k: sp.Symbol) -> sp.Expr | None:
        """The power of z by which the angle of a circular function turns."""
        rate = _half_turns(node, k)
        if rate is None or (rate * self.n).is_Integer:
            return rate if rate is None else rate * self.n
        if not (count := sp.cancel(rate * self.n)).is_polynomial():
            return None
        # Since k is an integer, whole turns in each step change nothing.
        turns, rest = sp.div(count, 2 * self.n, domain=sp.QQ)
        return rest if turns.is_Integer and rest.is_Integer else None

    def require_nonzero(self, value: sp.Expr, setting: Setting) -> None:
        """Decline unless each factor is real and not zero, or is a + b w and not zero."""
        for factor in sp.Mul.make_args(sp.factor_terms(value)):
            base = factor.base if factor.is_Pow else factor
            if base is not sp.I and not isinstance(base, sp.exp):
                self._require_nonzero_sum(base, setting)

    def _require_nonzero_sum(self, value: sp.Expr, setting: Setting) -> None:
        value = sp.expand_mul(value)
        units = [node for node in value.atoms(sp.exp) if node.has(sp.I)]
        if not units:
            setting.require(_real(value), nonzero(value))
            return
        w = sp.Dummy("w")
        linear = value.xreplace({units[0]: w})
        a, b, turns = (
            linear.xreplace({w: sp.S.Zero}),
            linear.diff(w),
            _angle(units[0]) / (2 * sp.pi),
        )
        setting.require(_real(a), _real(b), _real(turns), sp.S(not b.has(w)))
        if setting.zero(a + b):
            setting.require(nonzero(a), nonzero(turns), positive(1 - turns), positive(1 + turns))
        else:
            setting.require(nonzero(a + b), nonzero(a - b))


def _real(value: sp.Expr) -> sp.Basic:
    return sp.S(not value.has(sp.I))


def linear_coefficients(expression: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """a and b such that the expression is a + b x."""
    slope = expression.diff(x)
    if slope.has(x) or not is_rational(expression, x):
        raise Declined
    return expression.xreplace({x: sp.S.Zero}), slope
