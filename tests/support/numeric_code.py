"""Making generated functions, and an oracle for them that shares no code with the generator."""

import math
import operator
import random
import warnings
from contextlib import suppress
from functools import reduce
from types import SimpleNamespace

import mpmath
import numpy as np
import sympy as sp

from symqueue.output.python.modules import load, module_text
from symqueue.output.python.pieces import formula_piece
from symqueue.reading.formulas import read_formula
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import Named, RootBetween
from symqueue.statements.papers import Formula

mp = mpmath.mp.clone()
mp.dps = 220

_RULES = {
    sp.Add: lambda *terms: mp.fsum(terms),
    sp.Mul: lambda *factors: mp.fprod(factors),
    sp.Pow: mp.power,
    sp.Abs: abs,
    sp.Min: min,
    sp.Max: max,
    sp.ceiling: mp.ceil,
    sp.LambertW: mp.lambertw,
    sp.RisingFactorial: mp.rf,
    sp.lowergamma: lambda a, x: mp.gammainc(a, 0, x),
    sp.uppergamma: mp.gammainc,
    sp.Lt: operator.lt,
    sp.Le: operator.le,
    sp.Gt: operator.gt,
    sp.Ge: operator.ge,
    sp.Eq: operator.eq,
    sp.Ne: operator.ne,
    sp.And: lambda *parts: all(parts),
    sp.Or: lambda *parts: any(parts),
}
_CONSTANTS = {sp.pi: mp.pi, sp.E: mp.e, sp.I: mp.j, sp.oo: mp.inf, sp.true: True}


def exact(node, values):
    if node.is_Symbol:
        return values[node]
    if node.is_Rational:
        return mp.mpf(node.p) / node.q
    if not node.args:
        return _CONSTANTS[node]
    if isinstance(node, Named):
        return exact(node.definition, values)
    if isinstance(node, sp.Piecewise):
        return next(exact(value, values) for value, when in node.args if exact(when, values))
    if isinstance(node, sp.Sum | sp.Product):
        return _loop(
            operator.add if isinstance(node, sp.Sum) else operator.mul,
            node.function,
            node.limits,
            values,
        )
    if isinstance(node, RootBetween):
        return _bisect(
            lambda x: exact(node.body, {**values, node.variable: x}),
            exact(node.low, values),
            exact(node.high, values),
        )
    rule = _RULES.get(node.func) or getattr(mp, node.func.__name__)
    return rule(*(exact(argument, values) for argument in node.args))


def _loop(combine, body, limits, values):
    if not limits:
        return exact(body, values)
    k, low, high = limits[-1]
    if high is sp.oo:
        return _endless(
            lambda j: _loop(combine, body, limits[:-1], {**values, k: j}), exact(low, values)
        )
    indices = range(int(exact(low, values)), int(exact(high, values)) + 1)
    parts = (_loop(combine, body, limits[:-1], {**values, k: mp.mpf(j)}) for j in indices)
    return reduce(combine, parts, mp.mpf(combine is operator.mul))


def _endless(term, index):
    """For positive terms that rise and then fall. Past any double it is as good as infinite."""
    total = value = term(index)
    while total * mp.mpf(10) ** -70 < value and total < mp.mpf(10) ** 400:
        index += 1
        total += (value := term(index))
    return total


def _bisect(function, low, high):
    low, high = low + (high - low) / 2**400, high - (high - low) / 2**100
    sign = function(high) > 0
    for _ in range(400):
        middle = (low + high) / 2
        low, high = (low, middle) if (function(middle) > 0) == sign else (middle, high)
    return low


def random_points(formula, symbols, count, seed=0, largest_integer=200):
    """Log-uniform points of the domain, reals from 1e-10 to 1e8 unless bounds say otherwise."""
    conditions = [
        c
        for c in Domain().where(*formula.assumptions, symbols=symbols).conditions
        if c.free_symbols <= set(symbols)
    ]
    draw = random.Random(seed)

    def coordinate(x):
        low, high = (1, largest_integer) if x.is_integer else (1e-10, 1e8)
        for c in conditions:
            if c.is_Relational and not isinstance(c, sp.Ne):
                low = float(c.lts) if c.gts == x and c.lts.is_number and c.lts > 0 else low
                high = float(c.gts) if c.lts == x and c.gts.is_number else high
        if draw.random() < 0.3:
            low, high = max(low, min(0.1, high / 10)), min(high, max(10, low * 10))
        size = math.exp(draw.uniform(math.log(low), math.log(high)))
        size = draw.choice([high, high * (1 - size / high / 2)]) if draw.random() < 0.15 else size
        return float(round(size)) if x.is_integer else size

    points = []
    while len(points) < count:
        point = {x: mp.mpf(coordinate(x)) for x in symbols}
        if all(exact(condition, point) for condition in conditions):
            points.append(point)
    return points


def misses(function, expression, points):
    """The points at which the error is above both 1e-13 and ten roundings times the condition."""
    columns = [np.array([float(point[x]) for point in points]) for x in points[0]]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        results = function(*columns)
    return [
        ({x: float(value) for x, value in point.items()}, float(got))
        for point, got in zip(points, results, strict=True)
        # The formula as written may cancel hundreds of digits, so a miss is confirmed with more.
        if all(_is_off(float(got), expression, point, digits) for digits in (60, 250, 800))
    ]


def _is_off(got, expression, point, digits):
    with mp.workdps(digits), suppress(ZeroDivisionError):
        true = mp.re(exact(expression, point))
        if not 1e-300 < abs(true) < 1e300:
            return not (abs(got) < 1e-299 if abs(true) < 1 else abs(got) > 1e299)
        if (error := abs(got / true - 1)) <= 1e-13:
            return False
        if digits > 60:
            nudge = mp.mpf(10) ** -40
            moved = ({**point, x: point[x] * (1 + nudge)} for x in point if not x.is_integer)
            condition = sum(abs(exact(expression, other) / true - 1) for other in moved) / nudge
            return not error <= 10 * 2.0**-53 * condition
    return True


def generate(text, assume=(), let=()):
    """The function `f` for a typed formula, made in this process."""
    return generate_from(Formula("f", *read_formula(text, assume, let)))


def generate_from(formula):
    piece, plan, accuracy = formula_piece(formula)
    source = module_text("A test.", [piece])
    return SimpleNamespace(
        function=load(source, formula.name), source=source, plan=plan, accuracy=accuracy
    )
