"""Trees as they were written: nothing here lets SymPy evaluate."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits

from symqueue.statements.expressions import Named, rebuild, substitute

CONSTANTS = {"e": sp.E, "pi": sp.pi}


def symbol(name: str, *, integer: bool = False) -> sp.Symbol:
    return sp.Symbol(name, integer=True) if integer else sp.Symbol(name, real=True)


def add(terms: Sequence[sp.Expr]) -> sp.Expr:
    return terms[0] if len(terms) == 1 else sp.Add(*terms, evaluate=False)


def multiply(factors: Iterable[sp.Expr]) -> sp.Expr:
    flat = [part for factor in factors for part in sp.Mul.make_args(factor) if part is not sp.S.One]
    return sp.Mul(*flat, evaluate=False) if len(flat) > 1 else flat[0] if flat else sp.S.One


def negate(term: sp.Expr) -> sp.Expr:
    first, *rest = sp.Mul.make_args(term)
    return multiply([-first, *rest] if first.is_Number else [sp.S.NegativeOne, term])


def subtract(left: sp.Expr, right: sp.Expr) -> sp.Expr:
    return add([left, negate(right)])


def divide(numerator: sp.Expr, denominator: sp.Expr) -> sp.Expr:
    if numerator.is_Integer and denominator.is_Integer and denominator != 0:
        return sp.Rational(numerator, denominator)
    return multiply([numerator, sp.Pow(denominator, -1, evaluate=False)])


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if base is sp.E:
        return sp.exp(exponent, evaluate=False)
    return sp.Pow(base, exponent, evaluate=False)


def root(radicand: sp.Expr, index: sp.Expr) -> sp.Expr:
    """An odd root of a negative number is real, which SymPy's principal power is not."""
    exponent = divide(sp.S.One, index)
    if index.is_Integer and index.is_odd and not (radicand.is_Rational and radicand >= 0):
        size = sp.Abs(radicand, evaluate=False)
        return multiply([sp.sign(radicand, evaluate=False), power(size, exponent)])
    return power(radicand, exponent)


def cases(branches: Sequence[tuple[sp.Expr, sp.Basic]]) -> sp.Expr:
    return sp.Piecewise(*branches, evaluate=False)


def derivative(body: sp.Expr, variable: sp.Symbol, order: sp.Expr) -> sp.Expr:
    return sp.Derivative(body, (variable, order), evaluate=False)


def replace_everywhere(tree: sp.Basic, values: Mapping[sp.Basic, sp.Basic]) -> sp.Basic:
    """Unlike `substitute`, this also reaches bound variables. It is for renaming."""
    if tree in values:
        return values[tree]
    arguments = [replace_everywhere(argument, values) for argument in tree.args]
    if all(new is old for new, old in zip(arguments, tree.args, strict=True)):
        return tree
    return rebuild(tree.func, arguments)


def bound_variables(tree: sp.Basic) -> Iterator[sp.Symbol]:
    for node in sp.preorder_traversal(tree):
        if isinstance(node, ExprWithLimits | sp.Subs):
            yield from node.variables
        elif isinstance(node, sp.Limit):
            yield node.args[1]


def fresh_name(taken: Iterable[sp.Basic]) -> str:
    names = {atom.name for tree in taken for atom in tree.atoms(sp.Symbol)}
    numbered = (f"k_{number}" for number in count(1))
    return next(name for group in ("kjmlr", numbered) for name in group if name not in names)


def instantiate(body: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The body at these arguments. Its own bound variables step aside for theirs."""
    incoming = {atom.name for value in values.values() for atom in value.free_symbols}
    for variable in dict.fromkeys(bound_variables(body)):
        if variable.name in incoming and variable not in body.free_symbols:
            other = symbol(fresh_name([body, *values.values()]), integer=bool(variable.is_integer))
            body = replace_everywhere(body, {variable: other})
    return substitute(_opened(body, set(values)), values)


def _opened(tree: sp.Expr, variables: set[sp.Symbol]) -> sp.Expr:
    """A name stands for one value, so it goes where the variables that it depends on change."""
    while stale := {n: n.definition for n in tree.atoms(Named) if n.free_symbols & variables}:
        tree = replace_everywhere(tree, stale)
    return tree


def as_integers(tree: sp.Basic, names: Iterable[str]) -> sp.Basic:
    """The tree in which the free symbols with these names are integers."""
    retyped = {symbol(name): symbol(name, integer=True) for name in names}
    bound = set(bound_variables(tree))
    tree = replace_everywhere(tree, {old: new for old, new in retyped.items() if old not in bound})
    return substitute(tree, {old: new for old, new in retyped.items() if old in bound})


def counted_names(tree: sp.Basic) -> set[str]:
    """The free symbols that must be integers: those in the limits of sums and products."""
    counts: list[sp.Basic] = []
    for node in sp.preorder_traversal(tree):
        if isinstance(node, sp.Sum | sp.Product):
            counts += [end for limit in node.limits for end in limit[1:]]
        elif isinstance(node, sp.Derivative):
            counts += [order for _, order in node.variable_count]
    free = tree.free_symbols
    return {atom.name for end in counts for atom in _outside_rounding(end) if atom in free}


def _outside_rounding(tree: sp.Basic) -> set[sp.Symbol]:
    if isinstance(tree, sp.floor | sp.ceiling | Named):
        return set()
    return {tree} if tree.is_Symbol else set().union(*map(_outside_rounding, tree.args))


def range_conditions(tree: sp.Basic, bound: frozenset[sp.Symbol] = frozenset()) -> list[sp.Basic]:
    """That no sum or product runs backwards, where that is a matter of the free symbols."""
    if isinstance(tree, sp.Piecewise):
        return []
    conditions = []
    if isinstance(tree, sp.Sum | sp.Product):
        for _, low, high in tree.limits:
            varying = low.free_symbols | high.free_symbols
            finite = not (low.has(sp.oo, -sp.oo) or high.has(sp.oo, -sp.oo))
            if varying and finite and varying.isdisjoint(bound | set(tree.variables)):
                conditions.append(sp.Ge(high, low, evaluate=False))
    if isinstance(tree, ExprWithLimits | sp.Subs):
        bound |= set(tree.variables)
    elif isinstance(tree, sp.Limit):
        bound |= {tree.args[1]}
    return conditions + [found for part in tree.args for found in range_conditions(part, bound)]
