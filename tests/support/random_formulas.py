"""Seeded random expressions, domains and points, for testing provers against arithmetic."""

from itertools import product

import sympy as sp

from symqueue.checking.numeric import compiled
from symqueue.statements.domain import Domain

x, y = sp.symbols("x y", real=True)
n = sp.Symbol("n", integer=True)

_RANGES = {
    x: [(), (x > 0,), (x >= 0,), (x > 0, x < 1), (x >= 0, x <= 1), (x > 1,), (x < 0,), (x >= -1,)],
    y: [(), (y > 0,), (y > x,), (y >= 0, y <= x), (y > 0, y < 1), (sp.Eq(x + y, 1),)],
    n: [(), (n >= 0,), (n >= 1,), (n >= 2,), (n >= 0, n <= 3)],
}
_REALS = [sp.Rational(k, 6) for k in (-15, -6, -3, 0, 1, 3, 5, 6, 9, 12, 21)]
_LEAVES = [x, x, x, y, y, n, n, *map(sp.Integer, (1, 1, 2, 3, -1)), sp.S.Half, sp.pi]
_UNARY = [sp.exp, sp.exp, sp.log, sp.log, sp.sqrt, sp.sqrt, sp.Abs, sp.floor, sp.ceiling, sp.gamma]
_UNARY += [sp.factorial, sp.sin, sp.cos, sp.atan, sp.asin, sp.tanh, sp.erfc, sp.sign, sp.LambertW]
_BINARY = [sp.Add] * 6 + [sp.Mul] * 5 + [sp.Pow] * 4
_BINARY += [sp.Max, sp.Mod, sp.binomial, sp.binomial, sp.uppergamma, sp.besseli, sp.RisingFactorial]


def expression(chance, depth):
    if depth == 0 or chance.random() < 0.15:
        return chance.choice(_LEAVES)
    inner = expression(chance, depth - 1)
    roll = chance.random()
    if roll < 0.25:
        return chance.choice(_UNARY)(inner, evaluate=False)
    if roll < 0.35:
        return sp.Pow(inner, chance.choice((-1, 2, -2, 3)), evaluate=False)
    if roll < 0.45:
        return sp.Add(
            inner, sp.Mul(-1, expression(chance, depth - 1), evaluate=False), evaluate=False
        )
    return chance.choice(_BINARY)(inner, expression(chance, depth - 1), evaluate=False)


def domain(chance):
    return Domain.of([x, y, n], [c for ranges in _RANGES.values() for c in chance.choice(ranges)])


def points(chance, within, count):
    """Small values, so that ends, ties and poles are among them."""
    grid = list(product(_REALS, _REALS, map(sp.Integer, range(-2, 6))))
    chance.shuffle(grid)
    inside = (dict(zip((x, y, n), values, strict=True)) for values in grid)
    found = (point for point in inside if all(compiled(c).holds(point) for c in within.conditions))
    return [point for point, _ in zip(found, range(count), strict=False)]
