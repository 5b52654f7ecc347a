"""Definite integrals over an interval with symbolic or infinite ends."""

from functools import partial

import sympy as sp

from symqueue.algebra.terms import waves_as_exponentials
from symqueue.checking.provers.calculus.antiderivatives import (
    candidate,
    candidate_from_sympy,
    integrand_terms,
)
from symqueue.checking.provers.calculus.classical_integrals import (
    bessel_wave,
    gaussian_wave,
    inverse_gaussian,
)
from symqueue.checking.provers.calculus.convergence import converges
from symqueue.checking.provers.calculus.cuts import in_two_pieces, split_at_kink, step_by_step
from symqueue.checking.provers.calculus.euler_integrals import euler_integral
from symqueue.checking.provers.calculus.kinks import resolved, switches, uncovered
from symqueue.checking.provers.calculus.limits import Approach
from symqueue.checking.provers.calculus.nests import Range
from symqueue.checking.provers.calculus.regularity import continuous, smooth_where
from symqueue.checking.provers.calculus.setting import (
    NOT_FINITE,
    Declined,
    Setting,
    infinite,
    nonnegative,
    nonzero,
    positive,
)
from symqueue.checking.provers.calculus.special_functions import plain_logarithms, same_everywhere
from symqueue.checking.provers.calculus.substitutions import denested, new_variables
from symqueue.checking.provers.calculus.sums import OverRange


def integral_of(
    body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """The integral, with the ends in either order."""
    if low == high or (not infinite(low, high) and setting.holds(sp.Eq(low, high))):
        return sp.S.Zero
    return setting.branch(
        nonnegative(high - low) if not infinite(low, high) else sp.Or(low == -sp.oo, high == sp.oo),
        lambda s: _upwards(body, x, low, high, s),
        lambda s: -_upwards(body, x, high, low, s),
    )


def _upwards(body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting) -> sp.Expr:
    body = resolved(uncovered(body, x), setting.within(x, low, high, ends=False))
    if body == 0:
        return body
    if any(switch.has(x) for switch in switches(body)):
        return split_at_kink(_upwards, body, x, low, high, setting)
    if any(step.has(x) for step in body.atoms(sp.floor, sp.ceiling)):
        return step_by_step(_upwards, body, x, low, high, setting)
    constant, shape = body.as_independent(x, as_Add=False)
    shape = plain_logarithms(shape, x, setting.within(x, low, high, ends=False))
    methods: list[OverRange] = [
        _term_by_term,
        _by_candidate,
        _regularised,
        _by_substitution,
        partial(in_two_pieces, _upwards),
    ]
    return constant * setting.first(methods + [_by_sympy] * setting.thorough, shape, x, low, high)


def _term_by_term(
    body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """The terms that need an antiderivative stay together, as they may diverge one by one."""
    value, left_over = sp.S.Zero, []
    for term in integrand_terms(body, x):
        elementary = term.is_rational_function(x)
        found = None if elementary else setting.tried(_definite, term, x, low, high)
        if found is None:
            left_over.append(term)
        else:
            value += found
    if value == 0:
        raise Declined
    if not left_over:
        return value
    return value + setting.first(
        [_by_candidate, _by_substitution], sp.Add(*left_over), x, low, high
    )


def _definite(term: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, s: Setting) -> sp.Expr:
    # A lone power has an antiderivative that is simpler than the general formula.
    general = [factor for factor in sp.Mul.make_args(term) if not factor.is_polynomial(x)]
    if len(general) == 1 and general[0].is_Pow and not infinite(low, high):
        found = s.tried(_by_candidate, term, x, low, high)
        if found is not None:
            return found
    if not infinite(low, high):
        s.insist(nonzero(high - low))
    families = [euler_integral, gaussian_wave, inverse_gaussian, bessel_wave]
    return s.first(families, term, x, low, high)


def _regularised(
    body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """Terms that just diverge at a finite end, though their sum converges.

    A power epsilon of the distance to it makes each converge, and goes by dominated convergence.
    """
    parts = integrand_terms(waves_as_exponentials(body, x), x)
    epsilon = sp.Dummy("epsilon", real=True)
    if len(parts) < 2 or infinite(low):
        raise Declined
    approach = Approach(epsilon, sp.S.Zero, 1)
    near, damping = approach.along(setting), (x - low) ** epsilon
    if not infinite(high) and any(part.xreplace({x: high}).has(*NOT_FINITE) for part in parts):
        damping *= (high - x) ** epsilon
    value = sp.Add(*(_definite(part * damping, x, low, high, near) for part in parts))
    if not converges(body, Range(sp.Integral, x, low, high), setting):
        raise Declined
    setting.note("dominated convergence")

    def in_polar_form(w: sp.Expr) -> sp.Expr:
        if not w.has(sp.I) or not setting.holds(positive(sp.re(w))):
            return sp.log(w)
        return sp.log(sp.re(w) ** 2 + sp.im(w) ** 2) / 2 + sp.I * sp.atan(sp.im(w) / sp.re(w))

    return approach.finite_limit(value, setting).replace(sp.log, in_polar_form)


def _by_candidate(body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, s: Setting) -> sp.Expr:
    primitive = candidate(body, x, 0, s.within(x, low, high, ends=False))
    return by_antiderivative(primitive, body, x, low, high, s)


def _by_sympy(body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, s: Setting) -> sp.Expr:
    primitive = candidate_from_sympy(body, x)
    return by_antiderivative(primitive, body, x, low, high, s)


def by_antiderivative(
    primitive: sp.Expr, body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """Check that the primitive is smooth and has this derivative; take it between the ends."""
    inside = setting.within(x, low, high, ends=False)
    inside.insist(*smooth_where(primitive))
    if not same_everywhere(primitive.diff(x), body, inside):
        raise Declined
    setting.note("an antiderivative, checked by differentiation")
    return between(primitive, x, low, high, setting)


def between(
    primitive: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """The difference of the limits at the ends of an interval that may be empty."""
    if not infinite(low, high):
        if continuous(primitive, None, setting.within(x, low, high, ends=True)):
            return primitive.xreplace({x: high}) - primitive.xreplace({x: low})
        setting.insist(nonzero(high - low))
    upper = Approach(x, high, -1).finite_limit(primitive, setting)
    return upper - Approach(x, low, 1).finite_limit(primitive, setting)


def _by_substitution(
    body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """Take an exponential, a power or a logarithm of x as the variable."""
    if not infinite(low, high):
        setting.insist(nonzero(high - low))
    for u, forward, backward in new_variables(body, x, setting.within(x, low, high, ends=False)):
        start = setting.tried(Approach(x, low, 1).limit, forward)
        end = setting.tried(Approach(x, high, -1).limit, forward)
        if start is None or end is None:
            continue
        changed = denested(body.xreplace({x: backward}) * backward.diff(u), u)
        if not setting.holds(nonnegative(end - start)):
            start, end, changed = end, start, -changed
        if changed.has(*NOT_FINITE) or not setting.holds(nonnegative(end - start)):
            continue
        for method in (_term_by_term, _by_candidate, _regularised):
            if (value := setting.tried(method, changed, u, start, end)) is not None:
                setting.note("a monotone change of variable")
                return value
    raise Declined
