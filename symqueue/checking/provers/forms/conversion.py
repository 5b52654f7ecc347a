"""From a SymPy tree, as written, to a ratio. No SymPy constructor evaluates the claim's parts."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symqueue.checking.provers.forms import angles, gammas, powers, ranges, roots, special, steps
from symqueue.checking.provers.forms.field import Field, condition
from symqueue.checking.provers.forms.powers import exponential, logarithm, square_root
from symqueue.checking.provers.forms.ratios import Ratio, product, total
from symqueue.checking.provers.forms.ring import Declined
from symqueue.checking.provers.forms.sign import Sign
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import Named, RootBetween


def field_over(domain: Domain, *expressions: sp.Basic, circular: bool = False) -> Field:
    """A field for the domain, extended by any other symbols of the expressions."""
    others = {s for e in expressions for s in e.free_symbols}.difference(domain.symbols)
    return Field(domain.where(symbols=others) if others else domain, _convert, circular=circular)


def _convert(field: Field, node: sp.Expr) -> Ratio:
    if node.is_Rational:
        return field.number(Fraction(node.p, node.q))
    if node.is_Symbol:
        atom = field.create(sp.Symbol, sign=Sign.ANY, shown=lambda: node)
        atom.integer = bool(node.is_integer)
        return field.value(atom)
    if node.is_Add:
        return total(field, map(field, node.args))
    if node.is_Mul:
        return product(field, map(field, node.args))
    if node.is_Atom and not isinstance(node, sp.CRootOf):
        return _constant(field, node)
    for kind, rule in _NODES.items():
        if isinstance(node, kind):
            return rule(field, node)
    if (node.func, len(node.args)) in _FUNCTIONS:
        return _FUNCTIONS[node.func, len(node.args)](field, *map(field, node.args))
    numbers = all(isinstance(argument, sp.Expr) for argument in node.args)
    if isinstance(node, sp.Function) and numbers and not node.has(sp.oo, -sp.oo):
        return field.atom(node.func, *map(field, node.args), sign=_declared_sign(node))
    if not isinstance(node, sp.Expr):
        raise Declined("not a number")
    return field.atom(node, sign=None, shown=lambda: node)


def _declared_sign(node: sp.Expr) -> Sign | None:
    if not isinstance(node, AppliedUndef) or not node.is_real:
        return None
    return (
        Sign.POSITIVE if node.is_positive else Sign.NONNEGATIVE if node.is_nonnegative else Sign.ANY
    )


def _constant(field: Field, node: sp.Expr) -> Ratio:
    if node is sp.E:
        return exponential(field, field.number(1))
    if node is sp.I:
        atom = field.create(sp.I, sign=None, shown=lambda: node)
        field.relate(atom, 2, field.number(-1))
        return field.value(atom)
    if node is sp.GoldenRatio:
        return (square_root(field, field.number(5)) + 1) / 2
    if node in (sp.pi, sp.EulerGamma, sp.Catalan):
        return field.atom(node, sign=Sign.POSITIVE, shown=lambda: node)
    raise Declined(f"{node} is not an exact finite number")


def _power(field: Field, node: sp.Pow) -> Ratio:
    if node.base is sp.E:
        return exponential(field, field(node.exp))
    if node.exp is sp.S.NegativeOne and node.base.func in (sp.factorial, sp.gamma):
        shift = int(node.base.func is sp.factorial)
        return gammas.reciprocal_gamma(field, field(node.base.args[0]) + shift)
    return powers.power(field, field(node.base), field(node.exp))


def _by_sign(field: Field, node: sp.Expr, test: sp.Expr, values: tuple[Any, Any, Any]) -> Ratio:
    """A function with one value each where the test is negative, zero and positive."""
    steps.real(field(test))
    negative, zero, positive = map(sp.S, values)
    branches = [(zero, condition(test, Sign.ZERO))]
    if negative != positive:
        branches.append((negative, condition(test, Sign.NEGATIVE)))
    return steps.cases(field, node, [*branches, (positive, sp.true)])


def _absolute(field: Field, z: Ratio) -> Ratio:
    if z.is_real:
        return steps.absolute(field, z)
    try:
        return square_root(field, z * powers.conjugate(field, z))
    except Declined:
        return field.atom(sp.Abs, z, sign=Sign.NONNEGATIVE)


def _polygamma(field: Field, order: Ratio, z: Ratio) -> Ratio:
    whole = order.whole_number
    if whole is None or not 0 <= whole <= gammas.MOST_SHIFT:
        return field.atom(
            "polygamma", order, z, sign=None, shown=partial(sp.polygamma, evaluate=False)
        )
    return gammas.polygamma(field, whole, z)


def _log_gamma(field: Field, z: Ratio) -> Ratio:
    if field.shows(z, Sign.POSITIVE):
        return logarithm(field, gammas.gamma(field, z))
    return field.atom(sp.loggamma, z, sign=None)


def _tanh(field: Field, x: Ratio) -> Ratio:
    return 1 - 2 / (exponential(field, x * 2) + 1)


def _hyperbolic(field: Field, x: Ratio, sign: int) -> Ratio:
    return (exponential(field, x) + exponential(field, -x) * sign) / 2


def _beta(field: Field, a: Ratio, b: Ratio) -> Ratio:
    return gammas.gamma(field, a) * gammas.gamma(field, b) / gammas.gamma(field, a + b)


def _opaque_if_stuck(rule: Callable[[Field, Any], Ratio]) -> Callable[[Field, Any], Ratio]:
    """Keep a node whole if its parts are not known to be real. A fork may yet show that."""

    def tolerant(field: Field, node: sp.Expr) -> Ratio:
        try:
            return rule(field, node)
        except Declined:
            return field.atom(node, sign=None, shown=lambda: node)

    return tolerant


_NODES: dict[Any, Callable[[Field, Any], Ratio]] = {
    sp.Pow: _power,
    Named: lambda f, node: f(node.definition),
    sp.UnevaluatedExpr: lambda f, node: f(node.args[0]),
    sp.Sum | sp.Product | sp.Integral: _opaque_if_stuck(ranges.ranged),
    RootBetween: roots.root_between,
    sp.CRootOf: roots.polynomial_root,
    sp.Piecewise: lambda f, node: steps.cases(f, node, [tuple(pair) for pair in node.args]),
    sp.Max: _opaque_if_stuck(lambda f, node: steps.extreme(f, list(map(f, node.args)), 1)),
    sp.Min: _opaque_if_stuck(lambda f, node: steps.extreme(f, list(map(f, node.args)), -1)),
    sp.sign: lambda f, node: _by_sign(f, node, node.args[0], (-1, 0, 1)),
    sp.Heaviside: lambda f, node: _by_sign(f, node, node.args[0], (0, node.args[1], 1)),
    sp.KroneckerDelta: lambda f, node: _by_sign(f, node, node.args[0] - node.args[1], (0, 1, 0)),
}
_FUNCTIONS: dict[tuple[Any, int], Callable[..., Ratio]] = {
    (sp.exp, 1): exponential,
    (sp.log, 1): logarithm,
    (sp.log, 2): lambda f, x, base: logarithm(f, x) / logarithm(f, base),
    (sp.Abs, 1): _absolute,
    (sp.conjugate, 1): powers.conjugate,
    (sp.re, 1): lambda f, z: (z + powers.conjugate(f, z)) / 2,
    (sp.im, 1): lambda f, z: (z - powers.conjugate(f, z)) / (f(sp.I) * 2),
    (sp.floor, 1): steps.floor,
    (sp.ceiling, 1): lambda f, x: -steps.floor(f, -x),
    (sp.frac, 1): lambda f, x: x - steps.floor(f, x),
    (sp.Mod, 2): lambda f, x, m: x - m * steps.floor(f, x / m),
    (sp.sin, 1): angles.sine,
    (sp.cos, 1): angles.cosine,
    (sp.tan, 1): lambda f, x: angles.sine(f, x) / angles.cosine(f, x),
    (sp.cot, 1): lambda f, x: angles.cosine(f, x) / angles.sine(f, x),
    (sp.sec, 1): lambda f, x: 1 / angles.cosine(f, x),
    (sp.csc, 1): lambda f, x: 1 / angles.sine(f, x),
    (sp.atan, 1): lambda f, x: angles.inverse(f, sp.atan, x),
    (sp.acot, 1): lambda f, x: angles.inverse(f, sp.atan, 1 / x),
    (sp.asin, 1): lambda f, x: angles.inverse(f, sp.asin, x),
    (sp.acos, 1): lambda f, x: f(sp.pi) / 2 - angles.inverse(f, sp.asin, x),
    (sp.sinh, 1): partial(_hyperbolic, sign=-1),
    (sp.cosh, 1): partial(_hyperbolic, sign=1),
    (sp.tanh, 1): _tanh,
    (sp.coth, 1): lambda f, x: 1 / _tanh(f, x),
    (sp.sech, 1): lambda f, x: 1 / _hyperbolic(f, x, 1),
    (sp.csch, 1): lambda f, x: 1 / _hyperbolic(f, x, -1),
    (sp.asinh, 1): lambda f, x: logarithm(f, x + square_root(f, x**2 + 1)),
    (sp.acosh, 1): lambda f, x: logarithm(f, x + square_root(f, x + 1) * square_root(f, x - 1)),
    (sp.atanh, 1): lambda f, x: (logarithm(f, 1 + x) - logarithm(f, 1 - x)) / 2,
    (sp.gamma, 1): gammas.gamma,
    (sp.loggamma, 1): _log_gamma,
    (sp.factorial, 1): lambda f, n: gammas.gamma(f, n + 1),
    (sp.factorial2, 1): gammas.double_factorial,
    (sp.binomial, 2): gammas.binomial,
    (sp.catalan, 1): lambda f, n: gammas.binomial(f, n * 2, n) / (n + 1),
    (sp.beta, 2): _beta,
    (sp.RisingFactorial, 2): gammas.rising,
    (sp.FallingFactorial, 2): lambda f, x, k: gammas.rising(f, x - k + 1, k),
    (sp.polygamma, 2): _polygamma,
    (sp.digamma, 1): lambda f, z: gammas.polygamma(f, 0, z),
    (sp.trigamma, 1): lambda f, z: gammas.polygamma(f, 1, z),
    (sp.harmonic, 1): gammas.harmonic,
    (sp.harmonic, 2): gammas.harmonic,
    (sp.erf, 1): special.error_function,
    (sp.erfc, 1): lambda f, x: 1 - special.error_function(f, x),
    (sp.lowergamma, 2): special.lower_gamma,
    (sp.uppergamma, 2): special.upper_gamma,
    (sp.Ei, 1): special.exponential_integral,
    (sp.expint, 2): lambda f, n, x: powers.power(f, x, n - 1) * special.upper_gamma(f, 1 - n, x),
    (sp.besseli, 2): lambda f, order, x: special.bessel(f, sp.besseli, order, x),
    (sp.besselj, 2): lambda f, order, x: special.bessel(f, sp.besselj, order, x),
    (sp.besselk, 2): lambda f, order, x: special.bessel(f, sp.besselk, order, x),
    (sp.LambertW, 1): special.lambert,
    (sp.zeta, 1): special.zeta,
}
