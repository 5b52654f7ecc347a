"""Exponentials, logarithms, radicals and powers, all on their principal branches.

A power is exp(exponent * log(base)). A logarithm splits over the factors whose signs are known.
The exponents of the exponential atoms are kept independent over the rationals.
"""

import math
from fractions import Fraction

import flint
import sympy as sp

from symqueue.checking.provers.forms.facts import Fact, same_sign
from symqueue.checking.provers.forms.field import Field
from symqueue.checking.provers.forms.ratios import Ratio, combination, product, total
from symqueue.checking.provers.forms.ring import PARITY, UNITY, Atom, Declined
from symqueue.checking.provers.forms.sign import Sign
from symqueue.checking.provers.forms.steps import absolute, fork_on_residues

MOST_ROOT_ORDER = 10_000
MOST_ROOT_OF_UNITY = 256
MOST_BITS_TO_FACTOR = 100
HALF = Fraction(1, 2)


def power(field: Field, base: Ratio, exponent: Ratio) -> Ratio:
    if (whole := exponent.whole_number) is not None:
        return base**whole
    if base.is_zero:
        if field.shows(exponent, Sign.POSITIVE):
            return base
        if field.shows(exponent, Sign.NONNEGATIVE):
            field.fork(exponent, Sign.ZERO, Sign.POSITIVE)
        return field.atom("power of zero", exponent, sign=None, shown=lambda e: sp.Pow(0, e))
    if not exponent.is_integer:
        return exponential(field, exponent * logarithm(field, base))
    # An integer power splits over all factors, whatever their signs.
    number, factors = base.factors()
    logarithms = (logarithm(field, factor) * order for factor, order in factors)
    return exponential(field, exponent * total(field, logarithms) + exponent * _log(field, number))


def square_root(field: Field, value: Ratio) -> Ratio:
    return power(field, value, field.number(HALF))


def logarithm(field: Field, value: Ratio) -> Ratio:
    if value.is_zero:
        raise Declined("the logarithm of zero")
    number, factors = value.factors()
    result, rest = _log(field, abs(number)), field.number(1 if number > 0 else -1)
    for factor, order in factors:
        if direction := field.sign(factor).direction:
            result += _log_of_positive(field, factor * direction) * order
            rest *= direction ** (order % 2)
        elif factor.is_real and order % 2 == 0:
            result += _log_of_positive(field, absolute(field, factor)) * order
        else:
            rest *= factor**order
    if rest.constant is not None:
        return result + _log(field, rest.constant)
    if rest.is_real and len(rest.factors()[1]) > 1 and field.shows(rest, Sign.NONNEGATIVE):
        field.fork(rest.factors()[1][0][0], Sign.NEGATIVE, Sign.NONNEGATIVE)
        return result + _log_of_positive(field, rest)
    return result + field.atom(sp.log, rest, sign=None)


def _log(field: Field, number: Fraction) -> Ratio:
    result = field(sp.I) * field(sp.pi) if number < 0 else field.number(0)
    for part, direction in ((abs(number.numerator), 1), (number.denominator, -1)):
        whole = flint.fmpz(part)
        small = whole.bit_length() <= MOST_BITS_TO_FACTOR
        for prime, order in whole.factor() if small else whole.factor_smooth(15, 0):
            result += _log_of_positive(field, field.number(int(prime))) * (direction * int(order))
    return result


def _log_of_positive(field: Field, value: Ratio) -> Ratio:
    if (atom := value.lone_atom) and atom.sign is not None:
        if atom.kind is sp.exp:
            return atom.arguments[0]
        if atom.kind is sp.Pow:
            return _log_of_positive(field, atom.arguments[0]) * atom.arguments[1]
        if atom.kind is sp.LambertW and atom.sign is Sign.POSITIVE:
            return logarithm(field, atom.arguments[0]) - value
    if known := field.find(sp.log, value):
        return known
    if related := _log_by_conjugates(field, value):
        return related
    atom = field.create(sp.log, value, sign=field.sign(value - 1, solve=False))
    atom.facts.append(same_sign(field.value(atom), value - 1))
    return field.value(atom)


def _log_by_conjugates(field: Field, value: Ratio) -> Ratio | None:
    """Factoring misses that 1 + sqrt(x) and 1 - sqrt(x) have a product without the root."""
    roots = [a for a in value.atoms if a.kind is sp.Pow and a.power and a.power[0] == 2]
    for log in field.live(sp.log) if roots else []:
        other = log.arguments[0]
        if other.degree(roots[-1]) != 1 or log.sign is None:
            continue
        plain, multiple = other.coefficients(roots[-1])
        conjugate = plain - multiple * field.value(roots[-1])
        if roots[-1] not in (value * other).atoms and field.shows(other, Sign.POSITIVE):
            return logarithm(field, value * other) - field.value(log)
        if roots[-1] not in (value * conjugate).atoms and field.shows(
            other * conjugate, Sign.NONZERO
        ):
            return logarithm(field, value * conjugate / (other * conjugate)) + field.value(log)
    return None


def exponential(field: Field, exponent: Ratio) -> Ratio:
    result, rest = field.number(1), exponent
    for atom in exponent.atoms:
        slope = rest.slope(atom)
        if slope is None:
            continue
        if (
            atom.kind is sp.log
            and abs(slope.offset) > 0
            and slope.offset.denominator <= MOST_ROOT_ORDER
        ):
            result *= _radical(field, atom, slope.offset)
            rest -= field.value(atom) * slope.offset
        elif atom.kind is sp.LambertW and (count := int(slope.offset)):
            result *= (atom.arguments[0] / field.value(atom)) ** count
            rest -= field.value(atom) * count
        elif atom.kind in (sp.atan, sp.asin) and field.circular:
            count = int((slope / field(sp.I)).offset)
            result *= _unit_at(field, atom) ** count
            rest -= field.value(atom) * field(sp.I) * count
    if any(atom.kind is sp.I for atom in rest.atoms):
        phase, rest = _half_turns(field, rest)
        result *= phase
    if not rest.is_zero:
        value = _independent_exponential(field, rest)
        field.exponentials.append((rest, value))
        result *= value
    return result


def _unit_at(field: Field, angle: Atom) -> Ratio:
    """exp(i angle), for an arctangent or an arcsine."""
    x, i = angle.arguments[0], field(sp.I)
    if angle.kind is sp.asin:
        return square_root(field, 1 - x**2) + i * x
    return (1 + i * x) / square_root(field, 1 + x**2)


def _radical(field: Field, log: Atom, exponent: Fraction) -> Ratio:
    """exp(exponent * log), in terms of a single root of the logarithm's argument."""
    base = log.arguments[0]
    whole, part = divmod(exponent, 1)
    if exponent < 0 and part:
        return 1 / _radical(field, log, -exponent)
    if not part:
        return base**whole
    roots = [atom for atom in field.live(sp.Pow) if atom.arguments[0].equals(base)]
    old = field.relations[roots[0]][0] if roots else 1
    order = math.lcm(old, part.denominator)
    if order != old:
        sign = None if log.sign is None else field.sign(base, solve=False) & Sign.NONNEGATIVE
        root = field.create(sp.Pow, base, field.number(Fraction(1, order)), sign=sign)
        field.relate(root, order, base)
        if roots:
            field.relate(roots[0], 1, field.value(root) ** (order // old))
        roots = [root]
    return base**whole * field.value(roots[0]) ** int(part * order)


def _half_turns(field: Field, exponent: Ratio) -> tuple[Ratio, Ratio]:
    """Take out of the exponent its rational and integer multiples of i pi."""
    half_turn = field(sp.I) * field(sp.pi)
    phase, taken = field.number(1), field.number(0)
    for coefficient, powers in (exponent * -field(sp.I) / field(sp.pi)).polynomial_part.terms():
        if not powers and coefficient.denominator <= MOST_ROOT_OF_UNITY:
            phase *= root_of_unity(field, coefficient / 2)
            taken += coefficient
        elif powers and all(atom.integer for atom, _ in powers):
            if coefficient.denominator > 1:
                fork_on_residues(field, powers[0][0], 2 * coefficient.denominator)
                continue
            # A power of an integer has the parity of the integer.
            count = product(field, (field.value(atom) for atom, _ in powers))
            phase *= _parity(field, count) if coefficient % 2 else 1
            taken += product(field, (field.value(a) ** n for a, n in powers)) * coefficient
    return phase, exponent - taken * half_turn


def _parity(field: Field, count: Ratio) -> Ratio:
    if known := field.find(PARITY, count):
        return known
    atom = field.create(PARITY, count, sign=Sign.NONZERO, shown=lambda n: sp.Pow(-1, n))
    atom.integer = True
    field.relate(atom, 2, field.number(1))
    fork_on_residues(field, count.atoms[0], 2)
    return field.value(atom)


def root_of_unity(field: Field, turns: Fraction) -> Ratio:
    """exp(2 pi i turns), as a product of roots whose orders are powers of primes."""
    result = field.number(1)
    for prime, count in sp.factorint(turns.denominator).items():
        order = prime**count
        share = turns.numerator * pow(turns.denominator // order, -1, order) % order
        result *= _primitive_root(field, prime, order) ** share
    return result


def _primitive_root(field: Field, prime: int, order: int) -> Ratio:
    if order in (2, 3, 4, 8):
        angle = 2 * sp.pi / order
        return field(sp.cos(angle)) + field(sp.I) * field(sp.sin(angle))
    if known := field.find(UNITY, field.number(order)):
        return known
    atom = field.create(
        UNITY, field.number(order), sign=None, shown=lambda n: sp.exp(2 * sp.pi * sp.I / n)
    )
    root = field.value(atom)
    if order > prime:
        field.relate(atom, prime, _primitive_root(field, prime, order // prime))
    elif prime == 5:
        field.relate(atom, 2, root * field(2 * sp.cos(2 * sp.pi / 5)) - 1)
    else:
        field.relate(atom, prime - 1, -total(field, (root**k for k in range(prime - 1))))
    return root


def _independent_exponential(field: Field, exponent: Ratio) -> Ratio:
    basis = field.live(sp.exp)
    weights = combination(exponent, [atom.arguments[0] for atom in basis]) if basis else None
    if weights is None or any(
        max(abs(w.numerator), w.denominator) > MOST_ROOT_ORDER for w in weights
    ):
        turn = field.sign(exponent, solve=False).direction or (1 if exponent.content > 0 else -1)
        return (
            field.find(sp.exp, exponent * turn) or _new_exponential(field, exponent * turn)
        ) ** turn
    result = field.number(1)
    for atom, weight in zip(basis, weights, strict=True):
        value = field.value(atom)
        if weight.denominator > 1:
            value = _new_exponential(field, atom.arguments[0] / weight.denominator)
            field.relate(atom, 1, value**weight.denominator)
        result *= value**weight.numerator
    return result


def _new_exponential(field: Field, exponent: Ratio) -> Ratio:
    real, rest, shown = exponent.is_real, exponent, []
    for log in (atom for atom in exponent.atoms if atom.kind is sp.log):
        base = log.arguments[0]
        # Where the base is zero the power may be zero, one or infinite, so it gets no sign.
        if log.sign is None or not field.shows(base, Sign.POSITIVE):
            real = False
            field.fork(base, *(field.sign(base) if log.sign is None else Sign.NONNEGATIVE))
        if (slope := rest.slope(log)) is not None:
            shown.append(sp.Pow(base.expression, slope.expression, evaluate=False))
            rest -= slope * field.value(log)
    shown += [] if rest.is_zero else [sp.exp(rest.expression, evaluate=False)]
    expression = sp.Mul(*shown, evaluate=False)
    sign = Sign.POSITIVE if real else None
    atom = field.create(sp.exp, exponent, sign=sign, shown=lambda _: expression)
    value = field.value(atom)
    if real:
        atom.facts.append(same_sign(value - 1, exponent))
        if (growth := field.sign(exponent, solve=False)).direction:
            atom.facts.append(Fact(value - 1, growth))
    return value


def conjugate(field: Field, value: Ratio) -> Ratio:
    def image(atom: Atom) -> Ratio:
        if atom.sign is not None:
            return field.value(atom)
        if atom.kind in (sp.I, UNITY):
            return 1 / field.value(atom)
        if atom.kind is sp.exp:
            return exponential(field, conjugate(field, atom.arguments[0]))
        raise Declined("the conjugate is not known")

    return value if value.is_real else value.mapped(image)
