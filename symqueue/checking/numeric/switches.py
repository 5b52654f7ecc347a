"""Where an expression changes its form: its kinks, jumps and poles, read off its tree."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.relational import Relational

from symqueue.statements.expressions import Named, Operator, substitute
from symqueue.statements.trees import difference, ratio

_WAVES = (sp.sin, sp.cos, sp.besselj, sp.bessely)


class Turn(Enum):
    """Which values of a switch matter."""

    ZERO = auto()
    INTEGERS = auto()
    HALF_WAVES = auto()


@dataclass(frozen=True)
class Switch:
    function: sp.Expr
    turn: Turn = Turn.ZERO


def switches(node: sp.Basic, variable: sp.Basic, discrete: bool = False) -> list[Switch]:
    """The switches that move with the variable. Factorials switch only for a discrete one."""
    found = dict.fromkeys(_collect(node, discrete, set()))
    return [switch for switch in found if variable in switch.function.free_symbols]


def summands(node: sp.Basic, variable: sp.Basic) -> list[sp.Expr]:
    """The terms of the sums in the node that may have a peak of their own."""
    sums = (part for part in sp.preorder_traversal(node) if part.is_Add)
    terms = dict.fromkeys(term for part in sums for term in part.args)
    bound = node.free_symbols
    return [t for t in terms if t.free_symbols <= bound and not is_linear(t, variable)]


def is_linear(node: sp.Basic, variable: sp.Basic) -> bool:
    if isinstance(node, Named):
        return is_linear(node.definition, variable)
    moving = [part for part in node.args if variable in part.free_symbols]
    if node.is_Add or (node.is_Mul and len(moving) == 1):
        return all(is_linear(part, variable) for part in moving)
    return not moving


def _collect(node: sp.Basic, discrete: bool, seen: set[sp.Basic]) -> Iterator[Switch]:
    if node in seen or isinstance(node, Operator | sp.Limit | sp.Subs | sp.RootSum | sp.CRootOf):
        return
    seen.add(node)
    if isinstance(node, ExprWithLimits):
        yield from _through_limits(node, discrete)
        return
    yield from _own(node, discrete)
    for argument in node.args:
        yield from _collect(argument, discrete, seen)


def _through_limits(node: ExprWithLimits, discrete: bool) -> list[Switch]:
    """An inner switch shows outside where it meets an end of the inner range."""
    found = list(_collect(node.function, discrete, set()))
    for variable, *ends in node.limits:
        finite = [end for end in ends if end not in (sp.oo, -sp.oo)]
        found = [
            Switch(substitute(switch.function, {variable: end}), switch.turn)
            for switch in found
            for end in (finite if variable in switch.function.free_symbols else [variable])
        ]
        found += [switch for end in ends for switch in _collect(end, discrete, set())]
    return found


def _own(node: sp.Basic, discrete: bool) -> Iterator[Switch]:
    arguments = node.args
    if isinstance(node, Relational | sp.KroneckerDelta):
        if not {sp.oo, -sp.oo} & set(arguments):
            yield Switch(difference(*arguments[:2]))
    elif isinstance(node, sp.Min | sp.Max):
        for index, first in enumerate(arguments):
            yield from (Switch(difference(first, second)) for second in arguments[:index])
    elif isinstance(node, sp.Abs | sp.sign | sp.Heaviside):
        yield Switch(arguments[0])
    elif isinstance(node, sp.floor | sp.ceiling | sp.frac):
        yield Switch(arguments[0], Turn.INTEGERS)
    elif isinstance(node, sp.Mod):
        yield Switch(ratio(*arguments), Turn.INTEGERS)
    elif isinstance(node, _WAVES):
        yield Switch(arguments[-1], Turn.HALF_WAVES)
    elif isinstance(node, sp.log) or (node.is_Pow and not _is_natural(node.exp)):
        yield from map(Switch, _vanishing_factors(arguments[0]))
    elif discrete and isinstance(node, sp.binomial):
        yield from map(Switch, (arguments[1], difference(*arguments)))
    elif discrete and isinstance(node, sp.factorial | sp.gamma):
        yield Switch(arguments[0])


def _is_natural(exponent: sp.Expr) -> bool:
    return bool(exponent.is_Integer and exponent >= 0)


def _vanishing_factors(node: sp.Expr) -> list[sp.Expr]:
    """Factors whose sign changes show all the zeros, even those of a square."""
    if node.is_Mul:
        return [factor for part in node.args for factor in _vanishing_factors(part)]
    if node.is_Pow or isinstance(node, sp.Abs):
        return _vanishing_factors(node.args[0])
    return [] if isinstance(node, sp.exp | sp.factorial | sp.gamma) else [node]
