"""A sound test for zero. Sums and integrals that are not short finite sums stay whole."""

import math
from functools import lru_cache

import sympy as sp

from symqueue.checking.provers.forms import balls
from symqueue.checking.provers.forms.cases import in_every_case
from symqueue.checking.provers.forms.conversion import field_over
from symqueue.checking.provers.forms.facts import Fact, leaves, with_defining_atoms
from symqueue.checking.provers.forms.field import Field
from symqueue.checking.provers.forms.powers import exponential
from symqueue.checking.provers.forms.ratios import Ratio
from symqueue.checking.provers.forms.ring import ALGEBRAIC, ROOT, Declined
from symqueue.checking.provers.forms.sign import Sign
from symqueue.statements.domain import Domain

MOST_TERMS_TO_SQUARE = 400
MOST_ALGEBRAIC_DEGREE = 18


def vanishes(expression: sp.Expr, domain: Domain) -> bool:
    """Whether the expression is shown to be zero wherever in the domain it is defined.

    >>> x = sp.Symbol("x", positive=True)
    >>> vanishes(sp.gamma(x + 2) / sp.gamma(x) - x**2 - x, Domain())
    True
    """
    return cases_of_zero(expression, domain) > 0


@lru_cache(maxsize=4096)
def cases_of_zero(expression: sp.Expr, domain: Domain) -> int:
    """How many cases it takes to show that the expression vanishes, or 0 if it is not shown."""

    def test(field: Field) -> bool:
        if is_zero(field, field(expression)):
            return True
        if not field.has_angles:
            return False
        circular = field_over(field.domain, circular=True)
        try:
            return is_zero(circular, circular(expression))
        finally:
            field.forks += circular.forks

    return in_every_case(test, domain, expression)


def normal(expression: sp.Expr, domain: Domain) -> sp.Expr:
    """An equal expression, as one factored quotient; or the expression itself if there is none."""
    try:
        number, factors = field_over(domain, expression)(expression).factors()
    except Declined:
        return expression
    return sp.Mul(sp.Rational(number), *(factor.expression**order for factor, order in factors))


def is_zero(field: Field, value: Ratio) -> bool:
    """Zero as a ratio, or by one of the relations between atoms that the ratio does not hold."""
    if value.is_zero:
        return True
    if value.is_rational_function and not _has_equations(field):
        return False
    if not value.symbols and value.is_real and balls.sign_of_number(value) is not Sign.ANY:
        return False
    tests = (_logarithms_cancel, _angles_cancel, _radicals_cancel, _forced_by_facts)
    factors = [factor for factor, order in value.numerator.factors()[1]]
    return any(test(field, factor) for factor in factors for test in tests)


def _has_equations(field: Field) -> bool:
    facts = (fact for condition in field.positivity.conditions for fact in leaves(condition))
    return any(fact.sign is Sign.ZERO for fact in facts)


def _whole_multiples(value: Ratio, kinds: tuple[type, ...]) -> bool:
    slopes = [value.slope(atom) for atom in value.atoms if atom.kind in kinds]
    return bool(slopes) and all(slope is not None and slope.is_integer for slope in slopes)


def _logarithms_cancel(field: Field, value: Ratio) -> bool:
    """Factoring misses that 1 + sqrt(2) and sqrt(2) - 1 are reciprocals. Their product does not."""
    if not (value.is_real and field.relations and _whole_multiples(value, (sp.log,))):
        return False
    return exponential(field, value).equals(1)


def _angles_cancel(field: Field, value: Ratio) -> bool:
    """A sum of angles is zero if it is a whole number of turns, and less than one."""
    if not (field.circular and value.is_real and _whole_multiples(value, (sp.atan, sp.asin))):
        return False
    slopes = (value.slope(atom) for atom in value.atoms if atom.kind in (sp.atan, sp.asin))
    angle = value / math.gcd(*(int(slope.content) for slope in slopes if slope is not None))
    if not exponential(field, angle * field(sp.I)).equals(1):
        return False
    return all(field.shows(field(sp.pi) * 2 + angle * turn, Sign.POSITIVE) for turn in (1, -1))


def _radicals_cancel(field: Field, value: Ratio) -> bool:
    """a + b sqrt(c) is zero if a^2 = b^2 c, and a and b have opposite signs."""
    if value.size > MOST_TERMS_TO_SQUARE:
        return False
    for atom in reversed(value.atoms):
        if atom.kind is sp.Pow and atom.sign and atom.power and atom.power[0] == 2:
            plain, multiple = value.coefficients(atom)
            if not plain.is_zero and is_zero(field, plain**2 - multiple**2 * atom.power[1]):
                return field.shows(plain * multiple, Sign.NONPOSITIVE)
            return False
    return False


def _forced_by_facts(field: Field, value: Ratio) -> bool:
    """For z3, where all atoms are algebraic and some relation is not in the ratio."""
    atoms = with_defining_atoms(set(value.atoms))
    degree = math.prod(atom.power[0] for atom in atoms if atom.power)
    if degree > MOST_ALGEBRAIC_DEGREE or not all(atom.kind in ALGEBRAIC for atom in atoms):
        return False
    nested = any(a.kind is sp.Pow and not a.arguments[0].is_rational_function for a in atoms)
    loose = nested or _has_equations(field) or any(a.kind in (sp.floor, ROOT) for a in atoms)
    return loose and value.is_real and field.excludes(Fact(value, Sign.NONZERO))
