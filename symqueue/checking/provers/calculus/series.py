"""The value of a series with a hypergeometric term, whole or partial."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import combinations, product

import sympy as sp
from sympy.functions.combinatorial.numbers import stirling

from symqueue.algebra.telescoping import reduce_polynomial
from symqueue.algebra.terms import coefficients, pole_terms
from symqueue.checking.provers.calculus.hypergeometric import (
    Parameters,
    below_one,
    closed_function,
    last_index,
    special_value,
)
from symqueue.checking.provers.calculus.setting import (
    Declined,
    Setting,
    nonnegative,
    nonzero,
    positive,
)
from symqueue.checking.provers.calculus.special_functions import zeta_tail

J = sp.Dummy("j", integer=True)
_WIDEST_GAP = 24
_ONE = sp.S.One


@dataclass(frozen=True)
class Series:
    """The terms weight(J) z^J prod (upper)_J / prod (lower)_J for J = 0, 1, ...

    The weight is a polynomial, and J! is among the lower parameters if it is there at all.
    """

    weight: sp.Expr
    upper: Parameters
    lower: Parameters
    z: sp.Expr

    def term(self, index: int) -> sp.Expr:
        above = sp.Mul(*(a + i for a in self.upper for i in range(index)))
        below = sp.Mul(*(b + i for b in self.lower for i in range(index)))
        return self.weight.xreplace({J: sp.Integer(index)}) * self.z**index * above / below

    def moved(self, offset: sp.Expr) -> "Series":
        """The terms from J = offset on, without the hypergeometric factor of the first of them."""
        upper, lower = (tuple(p + offset for p in side) for side in (self.upper, self.lower))
        return Series(self.weight.xreplace({J: J + offset}), upper, lower, self.z)

    @property
    def quotient(self) -> tuple[sp.Expr, sp.Expr]:
        """The numerator and the denominator of one term over the one before, without the weight."""
        above = self.z * sp.Mul(*(a + J for a in self.upper))
        return above, sp.Mul(*(b + J for b in self.lower))

    def reduced(self, setting: Setting) -> tuple["Series", sp.Expr]:
        """The terms with each polynomial (a)_J/(b)_J moved to the weight, and what was moved."""
        upper, lower, moved = list(self.upper), list(self.lower), _ONE
        while pairs := _whole_gaps(upper, lower):
            gap, a, b = pairs[0]
            setting.insist(*(nonzero(b + i) for i in range(gap)))
            upper.remove(a)
            lower.remove(b)
            moved *= sp.Mul(*((b + J + i) / (b + i) for i in range(gap)))
        return Series(self.weight * moved, tuple(upper), tuple(lower), self.z), moved


def _whole_gaps(
    larger: list[sp.Expr], smaller: list[sp.Expr]
) -> list[tuple[int, sp.Expr, sp.Expr]]:
    gaps = ((sp.expand(a - b), a, b) for a, b in product(larger, smaller))
    whole = [(int(gap), a, b) for gap, a, b in gaps if gap.is_Integer and 0 <= gap <= _WIDEST_GAP]
    return sorted(whole, key=lambda pair: pair[0])


def require_convergence(series: Series, setting: Setting) -> None:
    z, surplus = series.z, len(series.upper) - len(series.lower)
    if surplus < 0 or last_index(series.upper, setting) is not None:
        return
    if surplus > 0:
        raise Declined
    if not (below_one(z, setting) and (z.has(sp.I) or setting.holds(positive(1 + z)))):
        # On the circle the terms are of the size J^-decay.
        decay = sum(series.lower) - sum(series.upper) - sp.degree(series.weight, J)
        setting.require(nonnegative(1 + z), nonnegative(1 - z), positive(decay))
        setting.require(sp.Or(positive(1 - z), positive(decay - 1)))


def total(series: Series, setting: Setting) -> sp.Expr:
    """The sum of a reduced series, or its analytic continuation if it does not converge."""
    if series.z == 0:
        return series.term(0)
    return setting.first([_by_partial_fractions, _from_table, _from_table_moved], series)


def _from_table_moved(series: Series, setting: Setting) -> sp.Expr:
    """Start earlier, so that a lower parameter becomes the J! of a standard series."""
    whole = [b for b in series.lower if b.is_Integer and 0 < b <= _WIDEST_GAP]
    if not whole or min(whole) == 1:
        return _from_table(
            replace(series, upper=(_ONE, *series.upper), lower=(_ONE, *series.lower)), setting
        )
    back = int(min(whole)) - 1
    earlier = series.moved(sp.Integer(-back))
    factors = [p + i for p in (*earlier.upper, *earlier.lower) for i in range(back)]
    setting.insist(*map(nonzero, [series.z, *factors]))
    added = sp.Add(*(earlier.term(i) for i in range(back)))
    return (_from_table(earlier, setting) - added) / replace(earlier, weight=_ONE).term(back)


def _from_table(series: Series, setting: Setting) -> sp.Expr:
    if 1 not in series.lower:
        raise Declined
    lower = list(series.lower)
    lower.remove(_ONE)
    standard = replace(series, lower=tuple(lower))
    return setting.first([_by_special_values, _by_differentiation], standard)


def _falling_weights(polynomial: sp.Expr) -> list[sp.Expr]:
    """The coefficients of 1, J, J(J - 1), ..."""
    plain = coefficients(polynomial, J)
    return [sum(c * stirling(n, m) for n, c in enumerate(plain)) for m in range(len(plain))]


def _by_differentiation(series: Series, setting: Setting) -> sp.Expr:
    y = sp.Dummy("y", real=not series.z.has(sp.I) or None)
    function = closed_function(series.upper, series.lower, y, series.z, setting)
    value = sp.S.Zero
    for order, weight in enumerate(_falling_weights(series.weight)):
        function = function.diff(y) if order else function
        value += weight * y**order * function
    if value.has(sp.Derivative, sp.Subs):
        raise Declined
    return value.xreplace({1 - y: sp.factor(1 - series.z), y: series.z})


def _by_special_values(series: Series, setting: Setting) -> sp.Expr:
    if series.z not in (1, -1, sp.S.Half) or not series.upper:
        raise Declined
    last, value = last_index(series.upper, setting), sp.S.Zero
    for order, weight in enumerate(_falling_weights(series.weight)):
        if weight == 0 or (last is not None and setting.holds(positive(order - last))):
            continue
        if last is not None:
            setting.insist(nonnegative(last - order))
        moved = series.moved(sp.Integer(order))
        first = replace(series, weight=weight).term(order)
        value += first * special_value(moved.upper, moved.lower, series.z, setting)
    return value


def _poles(series: Series, setting: Setting) -> tuple[sp.Expr, dict[sp.Expr, int]]:
    """The numerator and the poles of a series whose terms are a rational function times z^J."""
    upper, lower, numerator = list(series.upper), list(series.lower), series.weight
    poles: Counter[sp.Expr] = Counter()
    while pairs := _whole_gaps(lower, upper):
        gap, b, a = pairs[0]
        upper.remove(a)
        lower.remove(b)
        numerator *= sp.Mul(*(a + i for i in range(gap)))
        poles.update(sp.expand(-a - i) for i in range(gap))
    if upper or lower or not poles:
        raise Declined
    setting.require(*(positive(-pole) for pole in poles))
    setting.insist(*(nonzero(p - q) for p, q in combinations(poles, 2)))
    return numerator, dict(poles)


def _by_partial_fractions(series: Series, setting: Setting) -> sp.Expr:
    polynomial, fractions = pole_terms(*_poles(series, setting), J)
    setting.note("partial fractions")
    value = sp.Add(*(w * _lerch(series.z, m, -pole, setting) for w, pole, m in fractions))
    if polynomial == 0:
        return value
    return value + total(Series(polynomial, (), (), series.z), setting)


def _lerch(z: sp.Expr, power: int, a: sp.Expr, setting: Setting) -> sp.Expr:
    """The sum of z^J/(J + a)^power. For z = power = 1, an infinite constant is left out."""
    if z == 1:
        return zeta_tail(power, a)
    if z == -1:
        halves = [_lerch(_ONE, power, start / 2, setting) for start in (a, a + 1)]
        return (halves[0] - halves[1]) / 2**power
    setting.insist(nonzero(z), positive(1 - z))
    if not (a.is_Rational and a <= _WIDEST_GAP and (a.q == 1 or (a.q == 2 and power == 1))):
        return sp.lerchphi(z, power, a)
    if a > 1:
        return (_lerch(z, power, a - 1, setting) - (a - 1) ** -power) / z
    if a == 1:
        return (-sp.log(sp.factor(1 - z)) if power == 1 else sp.polylog(power, z)) / z
    if setting.holds(positive(-z)):
        return 2 * sp.atan(sp.sqrt(-z)) / sp.sqrt(-z)
    setting.insist(positive(z))
    return (sp.log(1 + sp.sqrt(z)) - sp.log(1 - sp.sqrt(z))) / sp.sqrt(z)


def partial_sum(
    series: Series, last: sp.Expr, ends: tuple[sp.Expr, sp.Expr], setting: Setting
) -> sp.Expr:
    """The sum for J = 0..last of a reduced series, scaled to the given first and last terms.

    The ends are given without the weight.
    """
    above, below = series.quotient
    reduction = reduce_polynomial(series.weight, above, below, J)
    setting.insist(*map(nonzero, reduction.divisors))
    certificate, (first, final) = reduction.certificate, ends
    value = (above * certificate.xreplace({J: J + 1})).xreplace({J: last}) * final
    value -= (below.xreplace({J: J - 1}) * certificate).xreplace({J: sp.S.Zero}) * first
    if certificate != 0:
        plain = "a sum of powers" if series.z == 1 else "a geometric sum"
        setting.note("telescoping by Gosper's method" if series.upper + series.lower else plain)
    if reduction.remainder == 0:
        return value
    rest = replace(series, weight=reduction.remainder)
    setting.insist(*(positive(b) for b in series.lower))
    following = final * (above / below).xreplace({J: last})
    return value + _difference_of_tails(rest, last + 1, (first, following), setting)


def _difference_of_tails(
    series: Series, count: sp.Expr, firsts: tuple[sp.Expr, sp.Expr], setting: Setting
) -> sp.Expr:
    """The identity holds for small z, and so wherever both tails can be continued."""
    surplus = len(series.upper) - len(series.lower)
    if series.z == 1 and surplus == 0:
        # The constants that the two divergent harmonic tails leave out are the same.
        numerator, poles = _poles(series, setting)
        polynomial, fractions = pole_terms(numerator, poles, J)
        setting.note("partial fractions")
        tails = [
            w * (_lerch(_ONE, m, -p, setting) - _lerch(_ONE, m, count - p, setting))
            for w, p, m in fractions
        ]
        powers = partial_sum(Series(polynomial, (), (), _ONE), count - 1, (_ONE, _ONE), setting)
        return firsts[0] * (sp.Add(*tails) + powers)
    if surplus > 0:
        raise Declined
    if (series.upper, series.lower) == ((), (1,)):
        setting.note("a partial exponential series, as an incomplete gamma function")
        share = sp.uppergamma(count, series.z) / sp.gamma(count)
        return firsts[0] * series.weight * sp.exp(series.z) * share
    if surplus == 0:
        setting.insist(positive(1 - series.z))
    later = series.moved(count)
    return firsts[0] * total(series, setting) - firsts[1] * total(later, setting)


def hypergeometric_value(
    upper: Parameters, lower: Parameters, z: sp.Expr, setting: Setting
) -> sp.Expr:
    """The function pFq in closed form."""
    setting.require(*(positive(b) for b in lower if not b.is_Rational or b.is_Integer))
    series, _ = Series(_ONE, upper, (_ONE, *lower), z).reduced(setting)
    if len(upper) != len(lower) + 1 or not setting.holds(positive(1 - z)):
        require_convergence(series, setting)
    return total(series, setting)
