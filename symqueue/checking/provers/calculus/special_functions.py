"""One way of writing special functions that differ by whole steps in a parameter.

Each is lowered, by its recurrence, to the least member of its family that the expression holds.
"""

from collections.abc import Callable, Iterable

import sympy as sp

from symqueue.checking.provers.calculus.setting import Setting, nonzero, positive

SPECIAL = (
    *(sp.lowergamma, sp.uppergamma, sp.erf, sp.erfc, sp.betainc, sp.betainc_regularized),
    *(sp.polygamma, sp.harmonic, sp.zeta, sp.polylog, sp.besseli, sp.besselj, sp.hyper),
)
_WIDEST_GAP = 24
_HALF = sp.S.Half


def same_everywhere(left: sp.Expr, right: sp.Expr, setting: Setting) -> bool:
    """Whether the sides are equal, by the normal form and the recurrences of special functions."""
    return left == right or setting.zero(standardised(left - right, setting))


def standardised(expression: sp.Expr, setting: Setting) -> sp.Expr:
    if not expression.has(*SPECIAL):
        return expression
    expression = expression.replace(
        lambda node: isinstance(node, SPECIAL), lambda node: _renamed(node, setting)
    )
    families = [
        (sp.uppergamma, _upper_gamma_step),
        (sp.polygamma, _polygamma_step),
        (sp.betainc, _beta_step),
        (sp.besseli, _bessel_step),
        (sp.besselj, _bessel_step),
    ]
    for kind, step in families:
        expression = _lowered(expression, kind, step, setting)
    return expression


def _tidy(argument: sp.Expr) -> sp.Expr:
    return sp.factor(argument) if argument.is_rational_function() else argument


def _renamed(node: sp.Expr, setting: Setting) -> sp.Expr:
    """The node by the one function that stands for its family."""
    if isinstance(node, sp.hyper):
        return _least_transform(node, setting)
    first, last = sp.expand(node.args[0]), _tidy(node.args[-1])
    match node:
        case sp.lowergamma() if setting.holds(positive(first)):
            return sp.gamma(first) - sp.uppergamma(first, last)
        case sp.erfc():
            return 1 - sp.erf(last)
        case sp.harmonic() if setting.holds(positive(first + 1)):
            order = node.args[1] if len(node.args) > 1 else sp.S.One
            if order.is_Integer and order > 0:
                return zeta_tail(order, sp.S.One) - zeta_tail(order, first + 1)
        case sp.zeta() if len(node.args) == 2 and first.is_Integer and first > 1:
            return zeta_tail(first, last) if setting.holds(positive(last)) else node
        case sp.polygamma():
            last = sp.expand(last)
            return _polygamma_at_rational(first, last)
        case sp.polylog():
            return sp.expand_func(node)
        case sp.betainc() | sp.betainc_regularized():
            return _from_zero(node, setting)
        case sp.uppergamma() | sp.besseli() | sp.besselj():
            return node.func(first, last)
        case sp.erf():
            return sp.erf(last)
    return node


def _least_transform(node: sp.hyper, setting: Setting) -> sp.Expr:
    """The first in a fixed order among the transforms of Kummer, Euler and Pfaff."""
    upper, lower, z = tuple(node.ap), tuple(node.bq), node.argument
    forms = [(sp.S.One, upper, z)]
    if len(lower) == 1 and setting.holds(positive(lower[0])):
        (c,) = lower
        if len(upper) == 1:
            forms.append((sp.exp(z), (c - upper[0],), -z))
        elif len(upper) == 2 and setting.holds(positive(1 - z)):
            a, b = upper
            forms.append(((1 - z) ** (c - a - b), (c - a, c - b), z))
            forms += [((1 - z) ** -p, (p, c - q), z / (z - 1)) for p, q in ((a, b), (b, a))]
    named = [(f, sp.hyper([sp.expand(p) for p in ps], lower, _tidy(y))) for f, ps, y in forms]
    return sp.Mul(*min(named, key=lambda form: sp.default_sort_key(form[1])))


def zeta_tail(order: sp.Expr | int, start: sp.Expr) -> sp.Expr:
    """The sum of 1/(start + j)^order over j >= 0; for order 1, less an infinite constant."""
    return (-1) ** order * sp.polygamma(order - 1, start) / sp.factorial(order - 1)


def _polygamma_at_rational(order: sp.Expr, x: sp.Expr) -> sp.Expr:
    """Values that SymPy leaves alone, where the reflection and duplication formulas give them."""
    if order == 1 and x.is_Rational and x.q == 4 and 0 < x < _WIDEST_GAP:
        start = x - sp.floor(x)
        value = sp.pi**2 + (8 if start < _HALF else -8) * sp.Catalan
        return value - sp.Add(*((start + i) ** -2 for i in range(sp.floor(x))))
    return sp.polygamma(order, x)


def _from_zero(node: sp.Expr, setting: Setting) -> sp.Expr:
    """An incomplete beta function that starts at 0, and ends at the first of x and 1 - x."""
    a, b = map(sp.expand, node.args[:2])
    if not setting.holds(positive(a)):
        return node
    complete = sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b) if setting.holds(positive(b)) else None

    def up_to(end: sp.Expr) -> sp.Expr:
        x, mirror = _tidy(end), _tidy(1 - end)
        mirrored = sp.default_sort_key(mirror) < sp.default_sort_key(x)
        if complete is not None and (x == 1 or (mirrored and x != 0)):
            return complete - (sp.betainc(b, a, 0, mirror) if x != 1 else 0)
        return sp.betainc(a, b, 0, x) if x != 0 else x

    value = up_to(node.args[3]) - up_to(node.args[2])
    if isinstance(node, sp.betainc):
        return value
    return node if complete is None else value / complete


Step = Callable[[sp.Expr, tuple[sp.Expr, ...], Setting], sp.Expr | None]


def _lowered(expression: sp.Expr, kind: type, step: Step, setting: Setting) -> sp.Expr:
    nodes = sorted(expression.atoms(kind), key=sp.default_sort_key)

    def lower(node: sp.Expr, floor: tuple[sp.Expr, ...]) -> sp.Expr:
        value = step(node, floor, setting)
        if value is None:
            return node
        return value.replace(lambda e: isinstance(e, kind), lambda e: lower(e, floor))

    return expression.xreplace({node: lower(node, _least(node, nodes)) for node in nodes})


def _least(node: sp.Expr, nodes: Iterable[sp.Expr]) -> tuple[sp.Expr, ...]:
    """The least arguments among the nodes whose arguments differ from these by whole numbers."""
    gaps = [[sp.expand(b - a) for a, b in zip(node.args, n.args, strict=True)] for n in nodes]
    whole = [row for row in gaps if all(g.is_Integer and abs(g) <= _WIDEST_GAP for g in row)]
    return tuple(a + min(row[i] for row in whole) for i, a in enumerate(node.args))


def _upper_gamma_step(node: sp.Expr, floor: tuple[sp.Expr, ...], _: Setting) -> sp.Expr | None:
    a, x = node.args
    if a == floor[0]:
        return None
    return (a - 1) * sp.uppergamma(a - 1, x) + x ** (a - 1) * sp.exp(-x)


def _polygamma_step(node: sp.Expr, floor: tuple[sp.Expr, ...], s: Setting) -> sp.Expr | None:
    order, x = node.args
    if x == floor[1] or not s.holds(nonzero(x - 1)):
        return None
    return sp.polygamma(order, x - 1) + (-1) ** order * sp.factorial(order) / (x - 1) ** (order + 1)


def _beta_step(node: sp.Expr, floor: tuple[sp.Expr, ...], s: Setting) -> sp.Expr | None:
    a, b, start, x = node.args
    if (
        (start, x) == (0, _HALF)
        and (gap := sp.expand(a - b)).is_Integer
        and abs(gap) <= _WIDEST_GAP
    ):
        if gap == 0 and s.holds(positive(a)):
            return sp.gamma(a) ** 2 / sp.gamma(2 * a) / 2
        floor = (b, b, start, x) if gap > 0 else (a, a, start, x)
    if start == 0 and 1 in (a, b) and s.holds(sp.And(positive(a), nonzero(b))):
        return x**a / a if b == 1 else (1 - (1 - x) ** b) / b
    floor = tuple(
        sp.S.One if p.is_Integer and 1 < p <= _WIDEST_GAP else f
        for p, f in zip(node.args, floor, strict=True)
    )
    for (p, q), way in zip(((a - 1, b), (a, b - 1)), (-1, 1), strict=True):
        lowest = a == floor[0] if way < 0 else b == floor[1]
        if start == 0 and not lowest and s.holds(sp.And(positive(p), nonzero(p + q))):
            edge = x**p * (1 - x) ** q
            return ((p if way < 0 else q) * sp.betainc(p, q, 0, x) + way * edge) / (p + q)
    return None


def _bessel_step(node: sp.Expr, floor: tuple[sp.Expr, ...], s: Setting) -> sp.Expr | None:
    order, x = node.args
    if not 2 <= order - floor[0] <= 12 or not s.holds(nonzero(x)):
        return None
    value = node.func(order - 2, x) - 2 * (order - 1) / x * node.func(order - 1, x)
    return value if isinstance(node, sp.besseli) else -value


def plain_logarithms(expression: sp.Expr, x: sp.Symbol, inside: Setting) -> sp.Expr:
    """Logarithms of products and powers that hold x, as sums and multiples, if all are positive."""

    def logarithm(argument: sp.Expr) -> sp.Expr:
        powers = [factor.as_base_exp() for factor in sp.Mul.make_args(argument)]
        if not all(inside.holds(positive(base)) and not e.has(sp.I) for base, e in powers):
            return sp.log(argument)
        return sp.Add(*(e * (sp.log(b) if b == argument else logarithm(b)) for b, e in powers))

    return expression.replace(
        lambda node: isinstance(node, sp.log) and node.has(x), lambda node: logarithm(node.args[0])
    )
