"""Sums and products written with dots: find the general term that the written ones share."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

import sympy as sp
from sympy.core.function import AppliedUndef

from symqueue.reading.formulas import nodes, sizes
from symqueue.reading.formulas.tokens import Token
from symqueue.statements.expressions import rebuild, substitute, unfold

_MOST_OPERATIONS = 60
_MOST_WRITTEN_TERMS = 8
_LARGEST_NUMBER = 100_000
_STARTS = (0, 1, 2, 3)


def fill(items: Sequence[sp.Expr | None], kind: type, place: Token) -> list[sp.Expr]:
    """The terms or factors, with a Sum or Product for the stretch around each None."""
    written = [item for item in items if item is not None]
    filled = written if len(written) == len(items) else _filled(tuple(items), kind)
    if filled is None:
        raise place.error("the pattern behind these dots is not clear; write the general term")
    return list(filled)


@lru_cache(maxsize=256)
def _filled(items: tuple[sp.Expr | None, ...], kind: type) -> list[sp.Expr] | None:
    written = [item for item in items if item is not None]
    gap = next(index for index, item in enumerate(items) if item is None)
    before, after = written[:gap], written[gap:]
    if len(items) - len(written) > 1 or not (after or kind is sp.Sum):
        return None
    index = nodes.symbol(nodes.fresh_name(written), integer=True)
    # Leading terms may lie outside the pattern, if enough remain to show it.
    fewest = max(1, min(len(before), 2 if after else 3))
    for skipped in range(max(0, gap - _MOST_WRITTEN_TERMS), gap - fewest + 1):
        shown = before[skipped:]
        if found := _is_simple(*shown, *after[:1]) and _series(shown, after, index):
            term, low, high, rest = found
            return [*before[:skipped], rebuild(kind, [term, sp.Tuple(index, low, high)]), *rest]
    return None


def _is_simple(*terms: sp.Expr) -> bool:
    """Small and explicit. In `x_1 + x_2 + ...` the terms are unknown, and follow no formula."""
    subscripted = [{s for s in term.free_symbols if "_" in s.name} for term in terms]
    if len(set(map(frozenset, filter(None, subscripted)))) > 1:
        return False
    for term in map(unfold, map(sizes.checked, terms)):
        parts = list(sp.preorder_traversal(term))
        large = any(part.is_Rational and abs(part) > _LARGEST_NUMBER for part in parts)
        exotic = term.has(sp.Sum, sp.Product, sp.Integral, sp.Limit, sp.Derivative, AppliedUndef)
        if large or exotic or len(parts) > _MOST_OPERATIONS or term.has(sp.Piecewise, sp.hyper):
            return False
        if _evaluated(term).has(sp.oo, -sp.oo, sp.zoo, sp.nan):
            return False
    return True


def _series(
    shown: list[sp.Expr], after: list[sp.Expr], k: sp.Symbol
) -> tuple[sp.Expr, int, sp.Expr, list[sp.Expr]] | None:
    for term, low in _candidates(shown, after[:1], k):
        if not all(_same(_at(term, k, low + j), given) for j, given in enumerate(shown)):
            continue
        if not after:
            return term, low, sp.oo, []
        high = _last_index(term, k, after[0])
        if high is None or (high.is_number and high < low + len(shown)):
            continue
        rest = after[1:]
        while rest and _is_simple(rest[0]) and _same(_at(term, k, high + 1), rest[0]):
            high, rest = high + 1, rest[1:]
        return term, low, high, rest
    return None


def _candidates(
    shown: list[sp.Expr], last: list[sp.Expr], k: sp.Symbol
) -> Iterator[tuple[sp.Expr, int]]:
    """General terms with their first indices, from the best founded guess to the least."""
    for given in last:
        for letter in sorted(given.free_symbols, key=sp.default_sort_key):
            parts = [part for part in sp.preorder_traversal(given) if part.free_symbols == {letter}]
            for part in (*(part for part in parts if part.is_Add), letter):
                yield from ((substitute(given, {part: k}), low) for low in _STARTS)
    if len(shown) < 2:
        return
    values = [_evaluated(term) for term in shown]
    ratios = [
        sp.cancel(sp.powsimp(second / first)) for first, second in pairwise(values) if first != 0
    ]
    numeric = all(value.is_number for value in values)
    if len(shown) < 3 and numeric and not last:
        return
    signs = [value.could_extract_minus_sign() for value in values]
    alternating = all(first != second for first, second in pairwise(signs))
    unsigned = [nodes.negate(t) if minus else t for t, minus in zip(shown, signs, strict=True)]
    bare = unsigned if alternating else shown
    options = []
    for low in (0, 1):
        if (general := _generalised(bare[-2], bare[-1], k - (low + len(shown) - 2))) is not None:
            sign = [nodes.power(sp.S.NegativeOne, k + (signs[0] - low) % 2)] * alternating
            options.append((nodes.multiply([*sign, general]), low))
    yield from sorted(options, key=lambda option: len(list(sp.preorder_traversal(option[0]))))
    if len(set(ratios)) == 1:
        yield nodes.multiply([shown[0], nodes.power(ratios[0], k)]), 0
    if last or len(shown) > 2:
        yield values[0] + k * sp.expand(values[1] - values[0]), 0
    # 1 + x + x^2/2 begins the exponential series, but also that of a logarithm.
    if len(ratios) > 2 or (ratios and not numeric and (last or shown[-1].has(sp.factorial))):
        for low in _STARTS:
            ratio = ratios[0] * (low + 1)
            scale = values[0] * sp.factorial(low) / ratio**low
            yield nodes.divide(nodes.multiply([scale, nodes.power(ratio, k)]), sp.factorial(k)), low


def _generalised(first: sp.Expr, second: sp.Expr, steps: sp.Expr) -> sp.Expr | None:
    """One tree that is `first` after no steps and `second` after one; its integers move evenly."""
    if first == second:
        return first
    if first.is_Integer and second.is_Integer:
        return first + (second - first) * steps
    if first.is_Rational and second.is_Rational:
        top, bottom = (a + (b - a) * steps for a, b in ((first.p, second.p), (first.q, second.q)))
        return nodes.divide(top, bottom)
    if second.is_Pow and first == second.base:
        first = sp.Pow(first, 1, evaluate=False)
    elif second.is_Mul and len(sp.Mul.make_args(first)) == len(second.args) - 1:
        first = sp.Mul(sp.S.One, *sp.Mul.make_args(first), evaluate=False)
    elif second.is_Add and len(sp.Add.make_args(first)) == len(second.args) - 1:
        first = sp.Add(*sp.Add.make_args(first), sp.S.Zero, evaluate=False)
    if first.func != second.func or len(first.args) != len(second.args) or not first.args:
        return None
    parts = [_generalised(a, b, steps) for a, b in zip(first.args, second.args, strict=True)]
    return None if any(part is None for part in parts) else rebuild(first.func, parts)


def _last_index(term: sp.Expr, k: sp.Symbol, last: sp.Expr) -> sp.Expr | None:
    """The index at which the term is the last one: some linear part of it equals a part of that."""
    targets = [_evaluated(part) for part in sp.preorder_traversal(last)]
    targets += [sp.Integer(part.q) for part in targets if part.is_Rational]
    for part in (k, *map(_evaluated, sp.preorder_traversal(term))):
        slope = part.diff(k)
        if slope == 0 or slope.has(k) or not part.is_polynomial(k):
            continue
        for target in dict.fromkeys(targets):
            index = sp.cancel((target - part.subs(k, 0)) / slope)
            whole = all(c.is_Integer for c in index.as_coefficients_dict().values())
            plausible = index.is_polynomial() and not (index.is_number and index < 0)
            if whole and plausible and _same(_at(term, k, index), last):
                return index
    indices = range(40) if last.is_number else ()
    return next((sp.Integer(j) for j in indices if _same(_at(term, k, j), last)), None)


def _at(term: sp.Expr, k: sp.Symbol, index: sp.Expr | int) -> sp.Expr:
    return sizes.checked(substitute(term, {k: sp.Integer(index) if type(index) is int else index}))


def _evaluated(term: sp.Expr) -> sp.Expr:
    term = unfold(term)
    return term.func(*map(_evaluated, term.args)) if term.args else term


def _same(first: sp.Expr, second: sp.Expr) -> bool:
    """Compared at one generic point, since simplifying could take without end."""
    first, second = _evaluated(first), _evaluated(second)
    if first == second:
        return True
    letters = sorted(first.free_symbols | second.free_symbols, key=sp.default_sort_key)
    point = {letter: sp.Float((1.3 + 0.7137 * n) ** 0.5, 30) for n, letter in enumerate(letters, 1)}
    left, right = (side.xreplace(point).evalf(30) for side in (first, second))
    if not (left.is_number and right.is_number and left.is_finite and right.is_finite):
        return False
    return bool(abs(left - right) <= 1e-20 * abs(right))
