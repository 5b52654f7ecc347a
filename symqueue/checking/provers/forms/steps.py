"""Functions with corners and jumps: decided by the domain, or else an atom and a fork."""

import math

import sympy as sp

from symqueue.checking.provers.forms import balls
from symqueue.checking.provers.forms.facts import Fact, Some
from symqueue.checking.provers.forms.field import Field
from symqueue.checking.provers.forms.ratios import Ratio, product
from symqueue.checking.provers.forms.ring import Atom, Declined
from symqueue.checking.provers.forms.sign import Sign

MOST_RESIDUES = 12

_OPPOSITE = {sp.Eq: sp.Ne, sp.Ne: sp.Eq, sp.Lt: sp.Ge, sp.Ge: sp.Lt, sp.Gt: sp.Le, sp.Le: sp.Gt}


def absolute(field: Field, value: Ratio) -> Ratio:
    """Of a real value."""
    if direction := field.sign(value).direction:
        return value * direction
    scale = value.content
    value /= scale
    if known := field.find(sp.Abs, value):
        return known * abs(scale)
    atom = field.create(sp.Abs, value, sign=Sign.NONNEGATIVE)
    size = field.value(atom)
    atom.facts.append(Some((Fact(size - value, Sign.ZERO), Fact(size + value, Sign.ZERO))))
    field.fork(value, Sign.NONNEGATIVE, Sign.NEGATIVE)
    return size * abs(scale)


def extreme(field: Field, values: list[Ratio], direction: int) -> Ratio:
    """The maximum for direction 1, and the minimum for -1."""
    result = real(values[0])
    for value in map(real, values[1:]):
        result = (result + value + absolute(field, result - value) * direction) / 2
    return result


def cases(field: Field, node: sp.Expr, branches: list[tuple[sp.Expr, sp.Basic]]) -> Ratio:
    """The value of the first branch whose condition holds."""
    for value, condition in branches:
        truth = field.decide(condition)
        if truth:
            return field(value)
        if truth is None:
            field.forks.append((condition, negation(condition)))
            return field.atom(node, sign=None, shown=lambda: node)
    raise Declined("no case applies")


def negation(condition: sp.Basic) -> sp.Basic:
    if isinstance(condition, sp.Rel):
        return _OPPOSITE[condition.func](*condition.args, evaluate=False)
    if isinstance(condition, sp.And | sp.Or):
        join = sp.Or if isinstance(condition, sp.And) else sp.And
        return join(*map(negation, condition.args))
    return sp.Not(condition)


def floor(field: Field, value: Ratio) -> Ratio:
    whole = field.number(0)
    for coefficient, powers in real(value).polynomial_part.terms():
        if all(atom.integer for atom, _ in powers):
            whole += product(field, (field.value(a) ** n for a, n in powers)) * math.floor(
                coefficient
            )
    rest = value - whole
    if known := field.find(sp.floor, rest):
        return whole + known
    ends = balls.bounds(rest, bits=200) if not rest.symbols else None
    for guess in [math.floor(ends[0])] if ends else [0, -1, 1]:
        if field.shows(rest - guess, Sign.NONNEGATIVE) and field.shows(
            rest - guess - 1, Sign.NEGATIVE
        ):
            return whole + guess
    sign = field.sign(rest, solve=False)
    atom = field.create(sp.floor, rest, sign=Sign.NONNEGATIVE if sign.direction == 1 else Sign.ANY)
    atom.integer = True
    part = rest - field.value(atom)
    atom.facts += [Fact(part, Sign.NONNEGATIVE), Fact(part - 1, Sign.NEGATIVE)]
    if rest.is_polynomial and rest.atoms and all(inner.integer for inner in rest.atoms):
        fork_on_residues(field, rest.atoms[0], rest.content.denominator)
    elif rest.is_polynomial and rest.is_rational_function:
        _fork_on_whole_part(field, next(inner for inner in rest.atoms if not inner.integer))
    return whole + field.value(atom)


def fork_on_residues(field: Field, atom: Atom, modulus: int) -> None:
    if atom.kind is sp.Symbol and modulus <= MOST_RESIDUES:
        # A name with spaces is not one of the claim's own.
        quotient = sp.Symbol(f"{atom.expression.name} div {modulus}", integer=True)
        values = (modulus * quotient + residue for residue in range(modulus))
        field.forks.append(tuple(sp.Eq(atom.expression, v, evaluate=False) for v in values))


def _fork_on_whole_part(field: Field, atom: Atom) -> None:
    """Write a symbol as an integer and a fraction: z3 does not end its search on an open range."""
    name = atom.expression.name
    if not name.startswith("fraction of "):
        whole, part = (
            sp.Symbol(f"floor of {name}", integer=True),
            sp.Symbol(f"fraction of {name}", real=True),
        )
        field.forks.append(
            (sp.And(sp.Eq(atom.expression, whole + part, evaluate=False), part >= 0, part < 1),)
        )


def real(value: Ratio) -> Ratio:
    if not value.is_real:
        raise Declined("the value is not known to be real")
    return value
