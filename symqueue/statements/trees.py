"""Small trees built as written, the size of a tree, and a variable that it does not use."""

from itertools import count

import sympy as sp

from symqueue.statements.expressions import Named


def difference(left: sp.Expr, right: sp.Expr) -> sp.Expr:
    """Left minus right, with nothing evaluated."""
    return sp.Add(left, sp.Mul(-1, right, evaluate=False), evaluate=False)


def ratio(above: sp.Expr, below: sp.Expr) -> sp.Expr:
    """One over the other, with nothing evaluated."""
    return sp.Mul(above, sp.Pow(below, -1, evaluate=False), evaluate=False)


def folded_size(tree: sp.Basic) -> int:
    """The number of nodes, with a named quantity as one."""
    return 1 if isinstance(tree, Named) else 1 + sum(map(folded_size, tree.args))


def unused_symbol(name: str, near: sp.Basic, *free: sp.Symbol, **facts: bool) -> sp.Symbol:
    """A variable to bind, named unlike any symbol nearby except those given as free for use."""
    taken = {symbol.name for symbol in near.atoms(sp.Symbol) - set(free)}
    names = (f"{name}_{i}" if i else name for i in count())
    return sp.Symbol(next(label for label in names if label not in taken), **facts)
