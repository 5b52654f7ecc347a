"""The distance |X - Y| between two independent service times: its mean and its transform.

The variance of the number in GI/G/inf depends on the service law through these alone.
"""

from collections.abc import Callable, Iterable

import sympy as sp

from symqueue.algebra.exponential_polynomials import ExponentialPolynomial, Term
from symqueue.models.laws import Deterministic, Law, Power, Uniform
from symqueue.models.laws.gamma import GammaFamily

# Beyond this, a folded sum or a hypergeometric function is shorter than a term for each phase.
_MOST_WRITTEN_PHASES = 4

Parts = Iterable[tuple[sp.Expr, Law]]


def mean_gap(first: Law, second: Law) -> sp.Expr:
    """E |X - Y|."""
    return over_pairs(first.components, second.components, _mean_gap)


def gap_transform(first: Law, second: Law, s: sp.Symbol) -> sp.Expr:
    """E exp(-s |X - Y|)."""
    return over_pairs(_parts(first), _parts(second), lambda x, y: _gap_transform(x, y, s))


def over_pairs(first: Parts, second: Parts, symmetric: Callable[[Law, Law], sp.Expr]) -> sp.Expr:
    """The average of a symmetric function over the parts of two mixtures."""
    weights: dict[tuple[Law, Law], sp.Expr] = {}
    others = tuple(second)
    for p, x in first:
        for q, y in others:
            pair = (y, x) if (y, x) in weights else (x, y)
            weights[pair] = weights.get(pair, 0) + p * q
    return sp.Add(*(weight * symmetric(*pair) for pair, weight in weights.items()))


def _parts(law: Law) -> Parts:
    """The atoms, and laws that stand here for their densities alone."""
    for weight, part in law.components:
        yield from ((weight * mass, Deterministic(position)) for position, mass in part.atoms)
        if not isinstance(part, Deterministic):
            yield weight, part


def _mean_gap(x: Law, y: Law) -> sp.Expr:
    if isinstance(x, Deterministic) and isinstance(y, Deterministic):
        return abs(x.value - y.value)
    if isinstance(x, Uniform) and x == y:
        return x.width / 3
    if isinstance(x, Power) and isinstance(y, Power):
        return sp.factor(x.mean + y.mean - 2 * (x.mean + y.mean - 1 + 1 / (x.c + y.c + 1)))
    if isinstance(x, GammaFamily) and x == y:
        shape = x.folded_shape
        return 2 * sp.gamma(shape + sp.S.Half) / (sp.sqrt(sp.pi) * sp.gamma(shape) * x.rate)
    if _are_long_gammas(x, y):
        s = sp.Dummy("s")
        return -_gap_transform(x, y, s).diff(s).xreplace({s: 0})
    first, second = x.survival_terms, y.survival_terms
    if first is not None and second is not None:
        return x.mean + y.mean - 2 * (first * second).integral()
    t = x.variable("t", *y.free_symbols)
    end = sp.Min(x.support[1], y.support[1])
    return x.mean + y.mean - 2 * sp.Integral(x.survival(t) * y.survival(t), (t, 0, end))


def _gap_transform(x: Law, y: Law, s: sp.Symbol) -> sp.Expr:
    if isinstance(y, Deterministic):
        x, y = y, x
    if isinstance(y, Deterministic):
        return sp.exp(-s * _mean_gap(x, y))
    if isinstance(x, Deterministic):
        return _from_point(x.value, y, s)
    if isinstance(x, Uniform) and x == y:
        return 2 / (s * x.width) - 2 * (1 - sp.exp(-s * x.width)) / (s * x.width) ** 2
    return _one_sided(x, y, s) + _one_sided(y, x, s)


def _from_point(point: sp.Expr, law: Law, s: sp.Symbol) -> sp.Expr:
    """E exp(-s |Y - point|), over the density of Y."""
    if isinstance(law, GammaFamily) and _are_long_gammas(law, law):
        shape, scaled = law.folded_shape, law.rate * point
        if point == 0:
            return law.transform(s)
        tail = sp.uppergamma(shape, (law.rate + s) * point, evaluate=False)
        head = sp.hyper([1], [shape + 1], (law.rate - s) * point) * scaled**shape / shape
        after = sp.exp(s * point) * law.transform(s) * tail
        return (sp.exp(-scaled) * head + after) / sp.gamma(shape)
    terms = law.survival_terms
    if terms is None:
        return _beyond(point, law, s) + _short_of(point, law, s)
    kernel = Term(sp.exp(-s * point), 0, -s), Term(-1, 0, -s, point), Term(1, 0, s, point)
    return -(ExponentialPolynomial.of(kernel) * terms.derivative()).integral()


def _one_sided(x: Law, y: Law, s: sp.Symbol) -> sp.Expr:
    """E exp(-s (Y - X)) on the event Y > X, over the two densities."""
    if isinstance(x, GammaFamily) and isinstance(y, GammaFamily) and _are_long_gammas(x, y):
        return _between_gammas(x, y, s)
    if isinstance(x, Power) and isinstance(y, Power):
        return y.c / (x.c + y.c) * sp.hyper([1, x.c + y.c], [x.c + 1, x.c + y.c + 1], -s)
    first, second = x.survival_terms, y.survival_terms
    if first is None or second is None:
        u = x.variable("u", *y.free_symbols)
        return sp.Integral(x.density_within(u) * _beyond(u, y, s), (u, *x.support))
    if y.has_rational_transform and x.has_rational_transform:
        return _between_rational(first.derivative(), second.derivative(), s)
    decay = ExponentialPolynomial.of([Term(1, 0, s)])
    return (first.derivative().convolved(decay) * second.derivative()).integral()


def _between_gammas(x: GammaFamily, y: GammaFamily, s: sp.Symbol) -> sp.Expr:
    a, b, total = x.folded_shape, y.folded_shape, x.rate + y.rate
    if y.has_whole_shape:
        # The number j of phases of Y that end during X is negative binomial.
        j = y.variable("j", *x.free_symbols, integer=True)
        chance = sp.binomial(a + j - 1, j) * (x.rate / total) ** a * (y.rate / total) ** j
        return sp.Sum(chance * (y.rate / (y.rate + s)) ** (b - j), (j, 0, y.shape - 1))
    scale = (x.rate / total) ** a * (y.rate / total) ** b
    ways = sp.gamma(a + b) / (sp.gamma(a + 1) * sp.gamma(b))
    return scale * ways * sp.hyper([1, a + b], [a + 1], (x.rate - s) / total)


def _between_rational(
    first: ExponentialPolynomial, second: ExponentialPolynomial, s: sp.Symbol
) -> sp.Expr:
    """Term by term, so that no pole appears only to cancel."""
    return sp.Add(
        *(
            a.coefficient
            * b.coefficient
            * sp.ff(b.power, j)
            * sp.factorial(a.power + b.power - j)
            / (a.rate + b.rate) ** (a.power + b.power - j + 1)
            / (b.rate + s) ** (j + 1)
            for a in first.terms
            for b in second.terms
            for j in range(b.power + 1)
        )
    )


def _are_long_gammas(x: Law, y: Law) -> bool:
    if not (isinstance(x, GammaFamily) and isinstance(y, GammaFamily)):
        return False
    return not all(law.shape.is_Integer and law.shape <= _MOST_WRITTEN_PHASES for law in (x, y))


def _beyond(point: sp.Expr, law: Law, s: sp.Symbol) -> sp.Expr:
    v = law.variable("v", point)
    ends = _within(point, law), law.support[1]
    return sp.Integral(sp.exp(-s * (v - point)) * law.density_within(v), (v, *ends))


def _short_of(point: sp.Expr, law: Law, s: sp.Symbol) -> sp.Expr:
    v = law.variable("v", point)
    ends = law.support[0], _within(point, law)
    return sp.Integral(sp.exp(-s * (point - v)) * law.density_within(v), (v, *ends))


def _within(point: sp.Expr, law: Law) -> sp.Expr:
    low, high = law.support
    return sp.Min(point if low == 0 else sp.Max(point, low), high)
