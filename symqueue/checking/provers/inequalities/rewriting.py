"""Equivalent or stronger forms of an inequality that the other methods find easier."""

import itertools
import math
from collections import defaultdict

import sympy as sp

from symqueue.checking.provers.forms.extent import End, extent, linear_root
from symqueue.checking.provers.forms.field import condition
from symqueue.checking.provers.forms.powers import logarithm
from symqueue.checking.provers.forms.ranges import fresh_symbol, inside, outermost
from symqueue.checking.provers.forms.ratios import Ratio, product, total
from symqueue.checking.provers.forms.ring import Atom
from symqueue.checking.provers.forms.sign import Sign
from symqueue.checking.provers.inequalities.goals import Goal, joined, shown, weightiest
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import substitute
from symqueue.statements.verdicts import Proof

_LOGARITHMS, _SUBSTITUTION, _TERMWISE = "logarithms", "substitution", "comparison term by term"
_COEFFICIENTS = "coefficients"


def by_logarithms(goal: Goal) -> Proof | None:
    """Compare two products of powers and gamma functions through their logarithms."""
    field = goal.field
    several = sum(atom.kind is sp.exp and bool(atom.symbols) for atom in goal.value.atoms) > 1
    if _LOGARITHMS in goal.used or not (several or any(map(_is_power_like, goal.value.atoms))):
        return None
    groups: dict[tuple[tuple[Atom, int], ...], Ratio] = defaultdict(lambda: field.number(0))
    for coefficient, powers in goal.value.terms():
        key = tuple((a, n) for a, n in powers if a.kind in (sp.exp, sp.gamma) and a.symbols)
        groups[key] += product(field, (field.value(a) ** n for a, n in powers)) * coefficient
    signed = {field.sign(group): group for group in groups.values()}
    if len(groups) != 2 or set(signed) != {Sign.POSITIVE, Sign.NEGATIVE}:
        return None
    gap = logarithm(field, signed[Sign.POSITIVE]) - logarithm(field, -signed[Sign.NEGATIVE])
    proof = goal.reduce(_LOGARITHMS, gap.expression, field.domain, goal.strict)
    return proof and joined(proof.method, f"taking logarithms leaves {shown(gap)}", proof)


def _is_power_like(atom: Atom) -> bool:
    if atom.kind is sp.exp:
        return not atom.arguments[0].is_rational_function and bool(atom.arguments[0].symbols)
    return atom.kind is sp.gamma


def by_substitution(goal: Goal) -> Proof | None:
    """Make the argument of a transcendental atom a variable, if that leaves fewer inside."""
    field = goal.field
    if _SUBSTITUTION in goal.used:
        return None
    inner = [
        atom.arguments[-1]
        for atom in goal.value.atoms
        if atom.arguments and atom.kind is not sp.Pow
    ]
    logs = [atom.arguments[0] for atom in goal.value.atoms if atom.kind is sp.log]
    inner += [logs[0] / logs[1]] if len(logs) == 2 else []
    name = fresh_symbol(field.domain, "u")
    for argument in (a for a in inner if len(a.symbols) > 1 and a.is_rational_function):
        for atom in (atom for atom in argument.atoms if not atom.integer):
            root = linear_root(argument - field(name), atom)
            sign = field.sign(argument)
            if root is None or not _inverts(goal, argument, atom):
                continue
            change = {atom.expression: root.expression}
            kept = (substitute(c, change) for c in field.domain.conditions)
            domain = Domain().where(
                *kept, *([condition(name, sign)] if sign is not Sign.ANY else [])
            )
            proof = goal.reduce(
                _SUBSTITUTION, substitute(goal.value.expression, change), domain, goal.strict
            )
            return proof and joined(proof.method, f"put {name} = {shown(argument)}", proof)
    return None


def _inverts(goal: Goal, argument: Ratio, atom: Atom) -> bool:
    """Whether the symbol can be recovered from the argument everywhere in the domain."""
    steep = goal.field.shows(argument.partial(atom), Sign.NONZERO)
    return steep and goal.field.shows(argument.denominator, Sign.NONZERO)


def by_coefficients(goal: Goal) -> Proof | None:
    """Expand in a symbol that no function holds, in a basis that is positive on its range."""
    inner = {s for atom in goal.value.atoms if atom.kind is not sp.Symbol for s in atom.symbols}
    outer = [atom for atom in goal.variables if atom.expression not in inner] if inner else []
    for atom in outer:
        ends = extent(goal.field, atom)
        for low, high in itertools.zip_longest(ends.lows, ends.highs):
            coefficients = _in_positive_basis(goal.value, atom, low, high)
            if not coefficients or any(Sign.NEGATIVE in goal.seen(c) for c in coefficients):
                continue
            # The first and last basis functions are the ones that do not vanish at the ends.
            needed = {
                i
                for i, end in ((0, low or high), (len(coefficients) - 1, low and high))
                if end and not end.strict
            }
            needed = needed or {
                max(range(len(coefficients)), key=lambda i: not coefficients[i].is_zero)
            }
            shadow, parts = ends.shadow(), []
            for index, coefficient in enumerate(coefficients):
                strict = goal.strict and index in needed
                if (
                    part := goal.reduce(_COEFFICIENTS, coefficient.expression, shadow, strict)
                ) is None:
                    return None
                parts.append(part)
            step = f"expanded in {atom.expression} on its range, it has no negative coefficient"
            return joined(weightiest(parts), step, *parts)
    return None


def _in_positive_basis(value: Ratio, atom: Atom, low: End | None, high: End | None) -> list[Ratio]:
    """The coefficients of the powers of the distance from one end, or Bernstein's between two."""
    start = low or high
    if start is None or not value.is_polynomial:
        return []
    step = high.value - low.value if low and high else 1 if low else -1
    variable, ring = Ratio.of(value.ring, atom), value.ring
    moved = start.value + variable * step
    shifted = total(ring, (c * moved**k for k, c in enumerate(value.coefficients(atom))))
    powers = shifted.coefficients(atom)
    if not (low and high):
        return powers
    degree = len(powers) - 1
    return [
        total(ring, (powers[k] * math.comb(degree - k, i - k) for k in range(i + 1)))
        for i in range(degree + 1)
    ]


def by_terms(goal: Goal) -> Proof | None:
    """Gather the sums or integrals over one range, and show the sign of each term."""
    field, rest = goal.field, goal.value
    ranged = [atom for atom in rest.atoms if isinstance(atom.expression, sp.Sum | sp.Integral)]
    if not ranged or goal.used.count(_TERMWISE) >= 2:
        return None
    node = ranged[-1].expression
    _, _, low, high = outermost(node)
    domain = inside(field.domain, node)[1]
    term = sp.S.Zero
    for atom in ranged:
        if atom.expression.func is node.func and outermost(atom.expression)[2:] == (low, high):
            slope = rest.slope(atom)
            if slope is None or set(slope.atoms) & set(ranged):
                return None
            term += slope.expression * inside(field.domain, atom.expression)[0]
            rest -= slope * field.value(atom)
    endless = low is -sp.oo or high is sp.oo
    length = high - low + int(isinstance(node, sp.Sum))
    filled = endless or field.decide(condition(length, Sign.POSITIVE))
    if not filled and not field.decide(condition(length, Sign.NONNEGATIVE)):
        return None
    # What stands outside is either harmless, or is spread evenly over the range.
    for spread in (False, True) if filled and not endless and not rest.is_zero else (False,):
        outside = sp.S.Zero if spread else rest.expression
        other = goal.reduce(_TERMWISE, outside, field.domain, goal.strict)
        strict = other is None and goal.strict and bool(filled)
        other = other or (goal.reduce(_TERMWISE, outside, field.domain, False) if strict else None)
        each = term + (rest.expression / length if spread else 0)
        if other and (proof := goal.reduce(_TERMWISE, each, domain, strict)):
            return joined(_TERMWISE, f"every term {shown(each)} has the sign", proof, other)
    return None
