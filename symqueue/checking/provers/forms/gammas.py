"""The gamma function and its relatives, reduced by shifts, multiplication and reflection.

These are identities between meromorphic functions. They reach a point where a reciprocal gamma
vanishes by continuity, so a binomial is rewritten only where it is continuous.
"""

import math
from fractions import Fraction

import sympy as sp

from symqueue.checking.provers.forms.angles import sine
from symqueue.checking.provers.forms.field import Field
from symqueue.checking.provers.forms.powers import HALF, logarithm, power, square_root
from symqueue.checking.provers.forms.ratios import Ratio, product, total
from symqueue.checking.provers.forms.ring import Atom, Declined
from symqueue.checking.provers.forms.sign import Sign
from symqueue.checking.provers.forms.steps import fork_on_residues

MOST_SHIFT = 300
MOST_FACTORIAL = 20_000
MOST_MULTIPLE = 12
# The gamma function counts as the polygamma function of this order.
_GAMMA = -1


def gamma(field: Field, z: Ratio) -> Ratio:
    return polygamma(field, _GAMMA, z)


def reciprocal_gamma(field: Field, z: Ratio) -> Ratio:
    if z.is_integer and field.sign(z, solve=False) is not Sign.POSITIVE:
        if field.shows(z, Sign.NONPOSITIVE):
            return field.number(0)
        field.fork(z, Sign.POSITIVE, Sign.NONPOSITIVE)
    return 1 / gamma(field, z)


def polygamma(field: Field, order: int, z: Ratio) -> Ratio:
    """All atoms whose arguments are proportional, but for constants, share one multiple."""
    unit = z - z.offset
    family = {}
    for atom in _atoms(field, order) if not unit.is_zero else []:
        multiple = (unit / (atom.arguments[-1] - atom.arguments[-1].offset)).constant
        if multiple and 0 < multiple.numerator <= MOST_MULTIPLE >= multiple.denominator:
            family[atom] = multiple
    for atom, multiple in family.items():
        if multiple.denominator > 1:
            field.relate(atom, 1, _split(field, order, atom.arguments[-1], multiple.denominator))
    return _split(field, order, z, next(iter(family.values())).numerator if family else 1)


def _atoms(field: Field, order: int) -> list[Atom]:
    kind = sp.gamma if order == _GAMMA else sp.polygamma
    return [
        atom
        for atom in field.live(kind)
        if atom.arguments[-1].constant is None
        and (order == _GAMMA or atom.arguments[0].equals(order))
    ]


def _split(field: Field, order: int, z: Ratio, count: int) -> Ratio:
    """Gauss's multiplication formula, and its derivatives."""
    parts = [_shifted(field, order, (z + j) / count) for j in range(count)]
    if count == 1:
        return parts[0]
    if order == _GAMMA:
        scale = power(field, field(sp.pi) * 2, field.number(Fraction(1 - count, 2)))
        return scale * power(field, field.number(count), z - HALF) * product(field, parts)
    result = total(field, parts) / count ** (order + 1)
    return result + logarithm(field, field.number(count)) if order == 0 else result


def _shifted(field: Field, order: int, z: Ratio) -> Ratio:
    shift = _shift(field, order, z)
    if abs(shift) > (MOST_SHIFT if z.constant is None else MOST_FACTORIAL):
        return _atom(field, order, z)
    if order == _GAMMA and z.whole_number is not None and shift >= 0:
        return field.number(math.factorial(shift))
    base = z - shift
    between = [base + k for k in range(min(shift, 0), max(shift, 0))]
    direction = 1 if shift > 0 else -1
    if order == _GAMMA:
        return _basic_gamma(field, base) * product(field, between) ** direction
    steps = total(field, (point ** -(order + 1) for point in between))
    return _basic_polygamma(field, order, base) + steps * (
        direction * (-1) ** order * math.factorial(order)
    )


def _shift(field: Field, order: int, z: Ratio) -> int:
    """The distance to a known atom, or to a constant term in (0, 1] unless poles lie between."""
    for atom in _atoms(field, order):
        if (distance := (z - atom.arguments[-1]).whole_number) is not None:
            return distance
    shift = math.ceil(z.offset) - 1
    if shift > 0 and field.sign(z - shift, solve=False) is not Sign.POSITIVE:
        return 0
    return shift


def _basic_gamma(field: Field, z: Ratio) -> Ratio:
    if z.constant == 1:
        return z
    if z.constant == HALF:
        return square_root(field, field(sp.pi))
    mirrored = any(
        (z + atom.arguments[0]).whole_number is not None for atom in field.live(sp.gamma)
    )
    if mirrored and not field.find(sp.gamma, z) and _misses_integers(z):
        field.has_angles = True
        if field.circular:
            return field(sp.pi) / (sine(field, field(sp.pi) * z) * _shifted(field, _GAMMA, 1 - z))
    return _atom(field, _GAMMA, z)


def _misses_integers(z: Ratio) -> bool:
    """Whether z is never an integer, or moves off one with a real symbol."""
    moves = any(atom.kind is sp.Symbol and not atom.integer for atom in z.atoms)
    return moves or ((z - z.offset).is_integer and z.offset.denominator > 1)


def _basic_polygamma(field: Field, order: int, z: Ratio) -> Ratio:
    if z.constant not in (1, HALF):
        return _atom(field, order, z)
    if order == 0:
        return -field(sp.EulerGamma) + logarithm(field, z) * 2
    scale = (
        (-1) ** (order + 1) * math.factorial(order) * (1 if z.equals(1) else 2 ** (order + 1) - 1)
    )
    return field(sp.zeta(order + 1)) * scale


def _atom(field: Field, order: int, z: Ratio) -> Ratio:
    arguments = (z,) if order == _GAMMA else (field.number(order), z)
    kind = sp.gamma if order == _GAMMA else sp.polygamma
    if known := field.find(kind, *arguments):
        return known
    sign = Sign.ANY if order == 0 else Sign.POSITIVE if order % 2 else Sign.NEGATIVE
    return field.atom(kind, *arguments, sign=sign if field.shows(z, Sign.POSITIVE) else None)


def binomial(field: Field, top: Ratio, bottom: Ratio) -> Ratio:
    count = bottom.whole_number
    if count is not None and count < 0:
        return field.number(0)
    if count is not None and (whole := top.whole_number) is not None and 0 <= whole <= 10**6:
        return field.number(math.comb(whole, count))
    if count is not None and count <= MOST_SHIFT:
        return product(field, (top - k for k in range(count))) / math.factorial(count)
    if bottom.is_integer and field.shows(top, Sign.NEGATIVE):
        alternating = power(field, field.number(-1), bottom)
        if field.shows(bottom - top, Sign.POSITIVE):
            return (
                alternating
                * gamma(field, bottom - top)
                / gamma(field, -top)
                * reciprocal_gamma(field, bottom + 1)
            )
    if field.shows(top + 1, Sign.POSITIVE) or (bottom.is_integer and _misses_integers(top)):
        below = reciprocal_gamma(field, bottom + 1) * reciprocal_gamma(field, top - bottom + 1)
        return below if below.is_zero else gamma(field, top + 1) * below
    if bottom.is_integer and field.shows(bottom, Sign.NEGATIVE):
        return field.number(0)
    field.fork(top + 1, Sign.POSITIVE, Sign.NONPOSITIVE)
    return field.atom(sp.binomial, top, bottom, sign=None)


def rising(field: Field, start: Ratio, count: Ratio) -> Ratio:
    if (whole := count.whole_number) is not None and 0 <= whole <= MOST_SHIFT:
        return product(field, (start + k for k in range(whole)))
    if field.shows(start, Sign.POSITIVE):
        return gamma(field, start + count) / gamma(field, start)
    if count.is_integer and field.shows(count, Sign.NONNEGATIVE):
        alternating = power(field, field.number(-1), count)
        if field.shows(start, Sign.NONPOSITIVE):
            return alternating * binomial(field, -start, count) * gamma(field, count + 1)
        return binomial(field, start + count - 1, count) * gamma(field, count + 1)
    return field.atom(sp.RisingFactorial, start, count, sign=None)


def double_factorial(field: Field, n: Ratio) -> Ratio:
    two = field.number(2)
    if (n / 2).is_integer:
        return power(field, two, n / 2) * gamma(field, n / 2 + 1)
    if ((n + 1) / 2).is_integer:
        return (
            power(field, two, (n + 1) / 2)
            * gamma(field, n / 2 + 1)
            / square_root(field, field(sp.pi))
        )
    if n.is_integer:
        fork_on_residues(field, n.atoms[0], 2)
    return field.atom(sp.factorial2, n, sign=None)


def harmonic(field: Field, n: Ratio, order: Ratio | None = None) -> Ratio:
    exponent = 1 if order is None else order.whole_number
    if exponent is None or not 1 <= exponent <= MOST_SHIFT:
        raise Declined("a harmonic number of this order")
    change = polygamma(field, exponent - 1, n + 1) - polygamma(field, exponent - 1, field.number(1))
    return change * Fraction((-1) ** (exponent - 1), math.factorial(exponent - 1))
