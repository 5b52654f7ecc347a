"""Definite integrals over an interval with symbolic or infinite ends."""

from collections.abc import Iterator
from itertools import pairwise

import sympy as sp

from symqueue.algebra.terms import linear_factors, root, slope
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
from symqueue.checking.provers.calculus.comparison import converges
from symqueue.checking.provers.calculus.euler_integrals import euler_integral
from symqueue.checking.provers.calculus.kinks import resolved, switches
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
from symqueue.checking.provers.calculus.sums import sum_of

_MOST_ZEROS = 60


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
    body = resolved(body, setting.within(x, low, high, ends=False))
    if body == 0:
        return body
    if any(switch.has(x) for switch in switches(body)):
        return _split_at_kink(body, x, low, high, setting)
    if any(step.has(x) for step in body.atoms(sp.floor, sp.ceiling)):
        return _step_by_step(body, x, low, high, setting)
    constant, shape = body.as_independent(x, as_Add=False)
    shape = plain_logarithms(shape, x, setting.within(x, low, high, ends=False))
    methods = [_term_by_term, _by_candidate, _regularised, _by_substitution]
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
    """Terms that just diverge at the lower end, though their sum converges.

    A factor (x - low)^epsilon makes each converge, and goes again by dominated convergence.
    """
    parts, epsilon = integrand_terms(body, x), sp.Dummy("epsilon", real=True)
    if len(parts) < 2 or infinite(low):
        raise Declined
    approach = Approach(epsilon, sp.S.Zero, 1)
    near, damping = approach.along(setting), (x - low) ** epsilon
    value = sp.Add(*(_definite(part * damping, x, low, high, near) for part in parts))
    if not converges(body, Range(sp.Integral, x, low, high), setting):
        raise Declined
    setting.note("dominated convergence")
    return approach.finite_limit(value, setting)


def _by_candidate(body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, s: Setting) -> sp.Expr:
    primitive = candidate(body, x, 0, s.within(x, low, high, ends=False))
    return by_antiderivative(primitive, body, x, low, high, s)


def _by_sympy(body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, s: Setting) -> sp.Expr:
    primitive = candidate_from_sympy(body, x, s.within(x, low, high, ends=False))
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
    for u, forward, backward in _new_variables(body, x, setting.within(x, low, high, ends=False)):
        start = setting.tried(Approach(x, low, 1).limit, forward)
        end = setting.tried(Approach(x, high, -1).limit, forward)
        if start is None or end is None:
            continue
        changed = _denested(body.xreplace({x: backward}) * backward.diff(u), u)
        if not setting.holds(nonnegative(end - start)):
            start, end, changed = end, start, -changed
        if changed.has(*NOT_FINITE) or not setting.holds(nonnegative(end - start)):
            continue
        for method in (_term_by_term, _by_candidate, _regularised):
            if (value := setting.tried(method, changed, u, start, end)) is not None:
                setting.note("a monotone change of variable")
                return value
    raise Declined


def _denested(expression: sp.Expr, u: sp.Symbol) -> sp.Expr:
    """Powers of powers of a positive u as single powers, which SymPy does only for some."""

    def nested(node: sp.Expr) -> bool:
        return bool(u.is_positive and node.is_Pow and node.base.is_Pow and node.base.base == u)

    flat = expression.replace(nested, lambda node: u ** sp.expand(node.base.exp * node.exp))
    return sp.powsimp(sp.expand_power_base(flat))


def _new_variables(
    body: sp.Expr, x: sp.Symbol, inside: Setting
) -> Iterator[tuple[sp.Symbol, sp.Expr, sp.Expr]]:
    """A new variable, as a function of x, and x as a function of it. Each map is monotone."""
    u, v = sp.Dummy("u", positive=True), sp.Dummy("v", real=True)
    nodes = sorted((n for n in body.atoms(sp.exp, sp.Pow) if n.has(x)), key=sp.default_sort_key)
    rates = [slope(node.args[0], x) for node in nodes if isinstance(node, sp.exp)]
    for rate in [r for r in dict.fromkeys(rates) if r and inside.holds(nonzero(r))][:3]:
        yield u, sp.exp(rate * x), sp.log(u) / rate
    if body.has(sp.sin(x), sp.cos(x)) and inside.holds(sp.And(x > 0, x < sp.pi / 2)):
        yield u, sp.sin(x) ** 2, sp.asin(sp.sqrt(u))
    inner = (power for node in nodes for part in node.args for power in _powers(part))
    for power in [p for p in dict.fromkeys(inner) if slope(p.base, x) and not p.exp.has(x)][:2]:
        if inside.holds(sp.And(positive(power.base), nonzero(power.exp))):
            yield u, power, root(power.base - u ** (1 / power.exp), x)
    if body.has(sp.log) and inside.holds(positive(x)):
        yield v, sp.log(x), sp.exp(v)


def _powers(expression: sp.Expr) -> list[sp.Pow]:
    return sorted(expression.atoms(sp.Pow), key=sp.default_sort_key)


def _split_at_kink(
    body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """Any point will do for a cut: each piece must still prove which branch it lies on."""
    switch = next(s for s in switches(body) if s.has(x))
    if isinstance(switch, sp.sin | sp.cos):
        return _wave_by_wave(body, switch, x, low, high, setting)

    def cut(points: list[sp.Expr], start: sp.Expr, end: sp.Expr, s: Setting) -> sp.Expr:
        if not points:
            plain = resolved(body, s.within(x, start, end, ends=False))
            if switch in switches(plain):
                raise Declined
            return _upwards(plain, x, start, end, s)
        point, *rest = points

        def whole(inner: Setting) -> sp.Expr:
            return cut(rest, start, end, inner)

        def halves(inner: Setting) -> sp.Expr:
            return cut(rest, start, point, inner) + cut(rest, point, end, inner)

        def before_end(inner: Setting) -> sp.Expr:
            return inner.branch(nonnegative(point - end), whole, halves)

        if s.holds(nonnegative(point - start)) and s.holds(nonnegative(end - point)):
            return halves(s)
        return s.branch(nonnegative(start - point), whole, before_end)

    setting.note("splitting the interval where the formula changes")
    return cut(_zeros(switch, x, setting), low, high, setting)


def _zeros(switch: sp.Expr, x: sp.Symbol, setting: Setting) -> list[sp.Expr]:
    split = linear_factors(switch, x) if switch.is_rational_function(x) else None
    if split is not None:
        zeros = [root(linear, x) for linear, _ in split[1]]
    elif switch.is_polynomial(x) and sp.degree(switch, x) == 2:
        zeros = [zero for zero in sp.roots(switch, x) if not zero.has(sp.I)]
    else:
        constant, moving = switch.as_independent(x, as_Add=True)
        weight, shape = moving.as_independent(x, as_Add=False)
        inverse = {sp.exp: sp.log, sp.log: sp.exp}.get(shape.func)
        if inverse is None or not slope(shape.args[0], x):
            raise Declined
        zeros = [root(shape.args[0] - inverse(-constant / weight), x)]
    setting.insist(*(condition for zero in zeros for condition in smooth_where(zero)))
    return zeros


def _wave_by_wave(
    body: sp.Expr, wave: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """Between neighbouring zeros, the absolute value of a sine or cosine is one or its negative."""
    angle = wave.args[0] + (sp.pi / 2 if isinstance(wave, sp.cos) else 0)
    rate = slope(angle, x)
    ends = [angle.xreplace({x: end}) / sp.pi for end in (low, high)]
    if not rate or infinite(low, high) or not all(sp.expand(end).is_number for end in ends):
        raise Declined
    setting.require(positive(rate))
    first, last = int(sp.floor(sp.expand(ends[0]))), int(sp.ceiling(sp.expand(ends[1])))
    if last - first > _MOST_ZEROS:
        raise Declined
    setting.require(nonnegative(ends[0] - first), nonnegative(last - ends[1]))
    cuts = [low, *(root(angle - n * sp.pi, x) for n in range(first + 1, last)), high]
    size, value = sp.Dummy(positive=True), sp.S.Zero
    for n, (start, end) in enumerate(pairwise(cuts), first):
        sign = -1 if n % 2 else 1
        plain = body.xreplace({wave: sign * size}).xreplace({size: sign * wave})
        if wave in switches(plain):
            raise Declined
        setting.require(positive(end - start))
        value += _upwards(plain, x, start, end, setting)
    return value


def _step_by_step(
    body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """An integrand with a floor or a ceiling, as a sum of integrals over the steps."""
    steps = [step for step in body.atoms(sp.floor, sp.ceiling) if step.has(x)]
    u = steps[0].args[0]
    rate = slope(u, x)
    if not rate or any(step.args[0] != u for step in steps) or low == -sp.oo:
        raise Declined
    first, last = (
        sp.oo if end == sp.oo else sp.cancel(u.xreplace({x: end})) for end in (low, high)
    )
    if not first.is_integer or not (last == sp.oo or last.is_integer):
        raise Declined
    setting.require(positive(rate))
    k = sp.Dummy("k", integer=True)
    level = body.xreplace({sp.floor(u): k, sp.ceiling(u): k + 1})
    if level.has(*steps):
        raise Declined
    inside = setting.within(k, first, last - 1, ends=True)
    # With one sign, the sum over whole steps converges only if the integral does.
    stretch = (root(u - k, x), root(u - k - 1, x))
    inside.within(x, *stretch, ends=False).require(sp.true if last != sp.oo else nonnegative(level))
    return sum_of(_upwards(level, x, *stretch, inside), k, first, last - 1, setting)
