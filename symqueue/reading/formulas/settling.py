"""The last step of reading: symbols get their types, and claims their assumptions."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symqueue.reading.formulas import nodes
from symqueue.reading.formulas.conditions import Facts
from symqueue.statements.claims import Assumptions, Asymptotic, Rounding, SimpleClaim
from symqueue.statements.expressions import Named, substitute

_I = nodes.symbol("i")
_REAL_ONLY = (
    Relational, sp.Min, sp.Max, sp.Mod, sp.floor, sp.ceiling, sp.factorial, sp.binomial,
    sp.Derivative, AppliedUndef,
)  # fmt: skip


def settled(
    trees: Sequence[sp.Basic], facts: Facts, *, imaginary: bool
) -> tuple[list[sp.Basic], Assumptions]:
    """The trees with their integers marked, and the facts together with those that sums imply.

    With `imaginary`, a free letter i becomes the imaginary unit if it can be that.
    """
    everything = sp.Tuple(*trees, *facts.conditions)
    if imaginary and "i" not in facts.integers and may_be_imaginary(everything):
        everything = substitute(everything, {_I: sp.I})
    everything = nodes.as_integers(everything, facts.integers | nodes.counted_names(everything))
    everything = _sequence_limits(everything, facts.integers)
    typed, stated = list(everything[: len(trees)]), everything[len(trees) :]
    implied = [condition for tree in typed for condition in nodes.range_conditions(tree)]
    needed = [c for c in implied if not any(_is_covered(c, bound) for bound in stated)]
    return typed, tuple(dict.fromkeys((*stated, *needed)))


def _is_covered(in_order: sp.Basic, bound: sp.Basic) -> bool:
    """Whether a stated lower bound leaves a range at worst empty, as n >= 0 does for 1..n."""
    if not isinstance(bound, sp.Ge | sp.Gt | sp.Le | sp.Lt):
        return False
    symbol, least = bound.gts, bound.lts
    if not (least.is_Integer and symbol.is_integer and in_order.free_symbols == {symbol}):
        return False
    if in_order.has(sp.Pow, sp.Function, Named):
        return False
    length = (in_order.lhs - in_order.rhs + 1).doit()
    least += isinstance(bound, sp.Gt | sp.Lt)
    rising = length.diff(symbol)
    return bool(rising.is_Number and rising > 0 and length.subs(symbol, least) >= 0)


def may_be_imaginary(tree: sp.Basic) -> bool:
    """Whether the letter i is free, and stands nowhere that needs a real number."""
    if _I not in tree.free_symbols or "i" in nodes.counted_names(tree):
        return False
    return not any(_I in node.free_symbols for node in tree.atoms(*_REAL_ONLY))


def _sequence_limits(tree: sp.Basic, integers: Iterable[str]) -> sp.Basic:
    """A variable that is declared an integer tends to infinity through the integers."""
    for node in tree.atoms(sp.Limit):
        variable, point = node.args[1:3]
        if variable.name in integers and point.is_infinite:
            whole = {variable: nodes.symbol(variable.name, integer=True)}
            tree = nodes.replace_everywhere(tree, {node: nodes.replace_everywhere(node, whole)})
    return tree


def settled_claims(
    claims: Sequence[SimpleClaim], facts: Facts, *, imaginary: bool = False
) -> list[SimpleClaim]:
    """The claims under the facts. They share their symbols and assumptions, as a chain does."""
    trees, assumptions = settled([_packed(claim) for claim in claims], facts, imaginary=imaginary)
    return [_unpacked(claim, tree, assumptions) for claim, tree in zip(claims, trees, strict=True)]


def _packed(claim: SimpleClaim) -> sp.Tuple:
    variable = [claim.variable, claim.point] if isinstance(claim, Asymptotic) else []
    return sp.Tuple(claim.left, claim.right, sp.Tuple(*claim.assumptions), *variable)


def _unpacked(claim: SimpleClaim, tree: sp.Tuple, assumptions: Assumptions) -> SimpleClaim:
    left, right, own, *approach = tree
    assumptions = tuple(dict.fromkeys((*assumptions, *own)))
    if isinstance(claim, Rounding):
        return replace(claim, left=left, assumptions=assumptions)
    if isinstance(claim, Asymptotic):
        return Asymptotic(left, right, approach[0], approach[1], assumptions)
    return replace(claim, left=left, right=right, assumptions=assumptions)
