"""Cutting an interval into pieces on which the integrand has one formula.

Each function takes `over`, the integral over one piece.
"""

from itertools import pairwise

import sympy as sp

from symqueue.algebra.terms import linear_factors, root, slope
from symqueue.checking.provers.calculus.kinks import resolved, switches
from symqueue.checking.provers.calculus.regularity import smooth_where
from symqueue.checking.provers.calculus.setting import (
    Declined,
    Setting,
    infinite,
    nonnegative,
    positive,
)
from symqueue.checking.provers.calculus.sums import OverRange, sum_of

_MOST_PIECES = 60


def split_at_kink(
    over: OverRange, body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """Any point will do for a cut: each piece must still prove which branch it lies on."""
    switch = next(s for s in switches(body) if s.has(x))
    if any(wave.has(x) for wave in switch.atoms(sp.sin, sp.cos)):
        return _wave_by_wave(over, body, switch, x, low, high, setting)

    def cut(points: list[sp.Expr], start: sp.Expr, end: sp.Expr, s: Setting) -> sp.Expr:
        if not points:
            plain = resolved(body, s.within(x, start, end, ends=False))
            if switch in switches(plain):
                raise Declined
            return over(plain, x, start, end, s)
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


def _angle(wave: sp.Expr, x: sp.Symbol, setting: Setting) -> sp.Expr:
    """For a sin(u) + b cos(u), the rising angle whose sine has the same sign."""
    u = min(wave.atoms(sp.sin, sp.cos), key=sp.default_sort_key).args[0]
    sine, cosine = sp.Dummy(), sp.Dummy()
    linear = wave.xreplace({sp.sin(u): sine, sp.cos(u): cosine})
    a, b = linear.diff(sine), linear.diff(cosine)
    if not (a.is_number and b.is_number) or sp.expand(linear - a * sine - b * cosine) != 0:
        raise Declined
    rate = slope(u, x)
    setting.require(positive(rate) if rate else sp.false)
    return u + sp.atan2(b, a)


def _wave_by_wave(
    over: OverRange,
    body: sp.Expr,
    wave: sp.Expr,
    x: sp.Symbol,
    low: sp.Expr,
    high: sp.Expr,
    setting: Setting,
) -> sp.Expr:
    """Between neighbouring zeros a wave has one sign, and the signs alternate."""
    angle = _angle(wave, x, setting)
    ends = [sp.expand(angle.xreplace({x: end}) / sp.pi) for end in (low, high)]
    if infinite(low, high) or not all(end.is_number for end in ends):
        raise Declined
    first, last = int(sp.floor(ends[0])), int(sp.ceiling(ends[1]))
    if last - first > _MOST_PIECES:
        raise Declined
    setting.require(nonnegative(ends[0] - first), nonnegative(last - ends[1]))
    cuts = [low, *(root(angle - n * sp.pi, x) for n in range(first + 1, last)), high]
    value = sp.S.Zero
    for n, (start, end) in enumerate(pairwise(cuts), first):
        setting.require(positive(end - start))
        signed = setting.within(x, start, end, ends=False).where(positive((-1) ** (n % 2) * wave))
        plain = resolved(body, signed)
        if wave in switches(plain):
            raise Declined
        value += over(plain, x, start, end, setting)
    return value


def step_by_step(
    over: OverRange, body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """An integrand with a floor or a ceiling, as a sum of integrals over the steps."""
    steps = [step for step in body.atoms(sp.floor, sp.ceiling) if step.has(x)]
    u = steps[0].args[0]
    rate = slope(u, x)
    if not rate or any(step.args[0] != u for step in steps) or low == -sp.oo:
        raise Declined
    setting.require(positive(rate))
    k = sp.Dummy("k", integer=True)
    level = body.xreplace({sp.floor(u): k, sp.ceiling(u): k + 1})
    if level.has(*steps):
        raise Declined

    def up_to(end: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """The step that an end lies on, and the integral from the start of that step."""
        if end == sp.oo:
            return end, sp.S.Zero
        step = sp.floor(sp.cancel(u.xreplace({x: end})))
        start = root(u - step, x)
        empty = setting.zero(end - start)
        return step, sp.S.Zero if empty else over(level.xreplace({k: step}), x, start, end, setting)

    (first, before), (last, after) = up_to(low), up_to(high)
    inside = setting.within(k, first, last - 1, ends=True)
    stretch = (root(u - k, x), root(u - k - 1, x))
    if last == sp.oo:
        # With one sign, the sum over whole steps converges only if the integral does.
        inside.within(x, *stretch, ends=False).require(nonnegative(level))
    return sum_of(over(level, x, *stretch, inside), k, first, last - 1, setting) - before + after


def in_two_pieces(
    over: OverRange, body: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """Cut where the base of a power changes sign or a half-period ends, or else at the origin."""
    powers = sorted(body.atoms(sp.Pow), key=sp.default_sort_key)
    points = [root(p.base, x) for p in powers if slope(p.base, x) and not p.exp.is_Integer]
    if body.has(sp.sin(x), sp.cos(x)) and not infinite(low, high):
        points.append(sp.pi)
    if low == -sp.oo:
        points.append(sp.S.Zero)
    for point in points:
        if setting.holds(sp.And(positive(point - low), positive(high - point))):
            # The left piece is mirrored, so that it starts at a finite end.
            left = (
                over(body.xreplace({x: -x}), x, -point, -low, setting)
                if low == -sp.oo
                else over(body, x, low, point, setting)
            )
            back = 2 * point if point == sp.pi else 0
            return left + over(body.xreplace({x: x + back}), x, point - back, high - back, setting)
    raise Declined
