"""Comparing sums and integrals that have no closed form, body against body."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

import sympy as sp

from symqueue.algebra.terms import terms
from symqueue.checking.provers.calculus.closing import close
from symqueue.checking.provers.calculus.convergence import converges
from symqueue.checking.provers.calculus.nests import Nest, Range, outermost
from symqueue.checking.provers.calculus.regularity import continuous
from symqueue.checking.provers.calculus.setting import (
    Declined,
    Setting,
    infinite,
    nonnegative,
    positive,
)
from symqueue.checking.provers.calculus.special_functions import same_everywhere
from symqueue.checking.provers.normal_form import normal
from symqueue.statements.expressions import LineIntegral, substitute

Part = tuple[sp.Expr, Range]
_MOST_PEELED = 6
_DEEPEST = 4


def same_nest(left: sp.Expr, right: sp.Expr, setting: Setting) -> bool:
    """One body over one region on both sides. Then they also converge or diverge together."""
    ours, theirs = Nest.of(left), Nest.of(right)
    if len(ours.ranges) != len(theirs.ranges):
        # The inner ones may have closed forms.
        ours, theirs = Nest.of(left, deep=False), Nest.of(right, deep=False)
    if not 0 < len(ours.ranges) == len(theirs.ranges) <= _DEEPEST:
        return False
    # The factors of a product of integrals come in no particular order.
    orders = permutations(theirs.ranges) if _has_siblings(right) else [theirs.ranges]
    if not any(_same_ranges_and_body(ours, Nest(theirs.body, o), setting) for o in orders):
        return False
    setting.note("equal bodies over the same range")
    return True


def _has_siblings(expression: sp.Expr) -> bool:
    products = expression.atoms(sp.Mul)
    return any(sum(isinstance(f, sp.Sum | sp.Integral) for f in p.args) > 1 for p in products)


def _same_ranges_and_body(ours: Nest, theirs: Nest, setting: Setting) -> bool:
    names = {b.variable: a.variable for a, b in zip(ours.ranges, theirs.ranges, strict=True)}
    inside = setting
    for a, b in zip(ours.ranges, (each.replacing(names) for each in theirs.ranges), strict=True):
        ends = ((a.low, b.low), (a.high, b.high))
        if a.kind is not b.kind or not all(_same_end(p, q, inside) for p, q in ends):
            return False
        inside = a.bounding(inside).inside(inside)
    first, second = (close(body, inside) for body in (ours.body, substitute(theirs.body, names)))
    return same_everywhere(first, second, inside)


def _same_end(a: sp.Expr, b: sp.Expr, setting: Setting) -> bool:
    return a == b or (not infinite(a, b) and setting.zero(close(a - b, setting)))


def same_line_integral(left: sp.Expr, right: sp.Expr, setting: Setting) -> bool:
    """Two meromorphic integrands that agree on a real interval agree on the line as well."""
    z, bodies, lines = sp.Dummy("z", real=True), [], []
    for side in (left, right):
        nodes = [f for f in sp.Mul.make_args(side) if isinstance(f, LineIntegral)]
        if len(nodes) != 1:
            return False
        lines.append(nodes[0].abscissa)
        bodies.append(side / nodes[0] * substitute(nodes[0].body, {nodes[0].variable: z}))
    inside = setting.within(z, -sp.oo, sp.oo, ends=False)
    if not (
        _same_end(lines[0], lines[1], setting)
        and all(_meromorphic(body, z, setting) for body in bodies)
        and same_everywhere(close(bodies[0], inside), close(bodies[1], inside), inside)
    ):
        return False
    setting.note("equal integrands on the same line")
    return True


def _meromorphic(node: sp.Expr, z: sp.Symbol, setting: Setting) -> bool:
    if not node.has(z) or node == z:
        return True
    if node.is_Pow and not (
        node.exp.is_integer or (not node.base.has(z) and setting.holds(positive(node.base)))
    ):
        return False
    known = (sp.Add, sp.Mul, sp.Pow, sp.exp, sp.gamma, sp.sin, sp.cos)
    return isinstance(node, known) and all(_meromorphic(a, z, setting) for a in node.args)


def linear_parts(expression: sp.Expr) -> tuple[list[Part], sp.Expr]:
    """The sums and integrals of a linear combination, with their factors inside; and the rest."""
    nodes = [n for n in _top_nodes(expression) if isinstance(n, sp.Sum | sp.Integral)]
    marker, stand_ins = sp.Dummy(), {node: sp.Dummy() for node in nodes}
    marked = expression.xreplace({node: marker * name for node, name in stand_ins.items()})
    summands = terms(marked, marker, lambda _: False)
    if summands is None:
        raise Declined
    linear = sp.Add(*(term / marker for term in summands if term.has(marker)))
    parts = []
    for node, name in stand_ins.items():
        weight = linear.diff(name)
        if weight.has(marker, *stand_ins.values()):
            raise Declined
        body, over = outermost(node)
        parts.append((weight * body, over))
    return parts, sp.Add(*(term for term in summands if not term.has(marker)))


def _top_nodes(expression: sp.Expr) -> list[sp.Expr]:
    if expression.is_Add or expression.is_Mul or expression.is_Pow:
        return list(dict.fromkeys(node for part in expression.args for node in _top_nodes(part)))
    return [expression]


def merged(parts: list[Part], setting: Setting) -> Iterator[tuple[Part, sp.Expr]]:
    """Ways to write several sums or integrals as one, with the terms that are left over."""
    if not parts or len({over.kind for _, over in parts}) > 1:
        return
    (body, first), others = parts[0], parts[1:]
    if not first.discrete:
        if all(
            _same_end(o.low, first.low, setting) and _same_end(o.high, first.high, setting)
            for _, o in others
        ):
            bodies = [b.xreplace({over.variable: first.variable}) for b, over in parts]
            yield (sp.Add(*bodies), first), sp.S.Zero
        return
    for moved in _alignments(first, others):
        if (found := setting.tried(_on_common_range, [(body, first), *moved])) is not None:
            yield found


def _alignments(first: Range, others: list[Part]) -> Iterator[list[Part]]:
    """The other sums in the index of the first: unmoved, aligned at an end, or reversed."""
    k = first.variable

    def moved(part: Part, way: int, offset: sp.Expr) -> Part:
        body, over = part
        ends = [way * (end - offset) for end in (over.low, over.high)][::way]
        return substitute(body, {over.variable: way * k + offset}), Range(sp.Sum, k, *ends)

    choices = [
        (1, lambda o: 0),
        (1, lambda o: o.low - first.low),
        (1, lambda o: o.high - first.high),
    ]
    if len(others) == 1:
        choices += [(1, lambda o: 1), (1, lambda o: -1), (-1, lambda o: o.high + first.low)]
    seen = []
    for way, offset in choices:
        offsets = [sp.S(offset(over)) for _, over in others]
        if all(e.is_integer for e in offsets) and (way, offsets) not in seen:
            seen.append((way, offsets))
            yield [moved(part, way, e) for part, e in zip(others, offsets, strict=True)]


def _on_common_range(parts: list[Part], setting: Setting) -> tuple[Part, sp.Expr]:
    first = parts[0][1]

    def gaps(ends: list[sp.Expr]) -> list[int]:
        found = [sp.S.Zero if end == ends[0] else sp.expand(end - ends[0]) for end in ends]
        if not all(gap.is_Integer and abs(gap) <= _MOST_PEELED for gap in found):
            raise Declined
        return [int(gap) for gap in found]

    lows, highs = gaps([over.low for _, over in parts]), gaps([over.high for _, over in parts])
    common = replace(first, low=first.low + max(lows), high=first.high + min(highs))
    setting.insist(common.ordered)
    peeled = sp.S.Zero
    for (body, over), low, high in zip(parts, lows, highs, strict=True):
        indices = [over.low + i for i in range(max(lows) - low)]
        indices += [over.high - i for i in range(high - min(highs))]
        peeled += sp.Add(*(close(substitute(body, {first.variable: i}), setting) for i in indices))
    return (sp.Add(*(body for body, _ in parts)), common), peeled


def _can_merge(parts: list[Part], setting: Setting) -> bool:
    return all(converges(close(body, over.inside(setting)), over, setting) for body, over in parts)


def cancels_termwise(left: sp.Expr, right: sp.Expr, setting: Setting) -> bool:
    """Whether the sums or integrals of both sides, made into one, account for the difference."""
    parts, rest = linear_parts(left - right)
    if len(parts) < 2:
        return False
    one_each = len(parts) == 2 and all(len(linear_parts(side)[0]) == 1 for side in (left, right))
    safe = _can_merge(parts, setting)
    for rank, ((body, over), peeled) in enumerate(
        merged(parts, setting) if safe or one_each else ()
    ):
        setting.require(over.ordered)
        inside = over.inside(setting)
        body = close(body, inside)
        if same_everywhere(body, sp.S.Zero, inside):
            value = sp.S.Zero
        elif safe and rank == 0:
            value = close(over.over(normal(body, inside.domain)), setting)
        else:
            continue
        if same_everywhere(value + peeled + rest, sp.S.Zero, setting):
            setting.note("comparing term by term")
            return True
    return False


def positive_termwise(difference: sp.Expr, strictly: bool, setting: Setting) -> bool:
    """Whether convergent sums or integrals, made into one, have a body that is not negative."""
    parts, rest = linear_parts(difference)
    for (body, over), peeled in merged(parts, setting) if _can_merge(parts, setting) else ():
        inside, others = over.inside(setting), peeled + rest
        body = close(body, inside)
        if not setting.holds(over.ordered) or not inside.holds(nonnegative(body)):
            continue
        # A sum of such terms is at least any one of them.
        samples = [sp.S.Zero]
        if over.discrete and not infinite(over.low):
            indices = (over.low + i for i in range(3))
            samples += [
                close(substitute(body, {over.variable: i}), setting)
                for i in indices
                if setting.holds(nonnegative(over.high - i))
            ]
        if not over.discrete and continuous(body, None, inside) and inside.holds(positive(body)):
            strictly = strictly and not setting.holds(positive(over.high - over.low))
        sign = positive if strictly else nonnegative
        if any(setting.holds(sign(others + sample)) for sample in samples):
            setting.note("the sign of every term")
            return True
    return False
