"""The order and grouping in which a reader expects the parts of a sum or a product."""

from functools import cmp_to_key

import sympy as sp

from symqueue.statements.expressions import LineIntegral, Named, SumOverRoots

# These extend to the right, so they are bracketed unless they end a product.
OPERATORS = (sp.Sum, sp.Product, sp.Integral, sp.Limit, sp.Derivative, LineIntegral, SumOverRoots)


def ends_in_operator(factor: sp.Expr) -> bool:
    if factor.is_Mul:
        return any(map(ends_in_operator, factor.args))
    return isinstance(factor, OPERATORS)


def is_tall(factor: sp.Expr) -> bool:
    if factor.is_Add:
        return any(split_product(term)[2] or ends_in_operator(term) for term in factor.args)
    return ends_in_operator(factor)


def skipped_index(before: sp.Expr, after: sp.Expr) -> sp.Expr | None:
    """The k for which the two products make one over all indices but k."""
    if not all(isinstance(node, sp.Product) and len(node.limits) == 1 for node in (before, after)):
        return None
    (index, _, last), (other, first, _) = before.limits[0], after.limits[0]
    adjoining = (index, before.function) == (other, after.function) and first - last == 2
    return last + 1 if adjoining else None


def _is_evaluated(node: sp.Add | sp.Mul) -> bool:
    """Whether the arguments stand in SymPy's internal order, which means nothing to a reader."""
    rest = list(node.args[1:] if node.args[0].is_Number else node.args)
    flat = not any(part.is_Number or part.func is node.func for part in rest)
    return flat and rest == sorted(rest, key=cmp_to_key(sp.Basic.compare))


def ordered_terms(total: sp.Add) -> list[sp.Expr]:
    if not _is_evaluated(total):
        return list(total.args)
    # SymPy's own order evaluates constant terms, which for an integral can take minutes.
    terms = sorted(total.args, key=lambda term: (term.has(*OPERATORS), _simplicity(term)))
    is_index = all(symbol.is_integer for symbol in total.free_symbols) and total.free_symbols
    if terms[0].is_Number and (is_index or terms[0] < 0):
        terms.append(terms.pop(0))
    first = next((term for term in terms if not split_product(term)[0]), terms[0])
    terms.remove(first)
    return [first, *terms]


def _simplicity(term: sp.Expr) -> tuple[int, list[str], list[sp.Rational]]:
    """A key that puts short terms first, and alike ones by their names and then their powers."""
    leaves = [leaf for f in sp.Mul.make_args(term) if not f.is_Rational for leaf in _leaves(f)]
    names = sorted(str(leaf).lower() for leaf in leaves if not leaf.is_Rational)
    return len(names), names, [abs(leaf) for leaf in leaves if leaf.is_Rational]


def _leaves(tree: sp.Basic) -> list[sp.Basic]:
    if isinstance(tree, Named) or not tree.args:
        return [tree]
    return [leaf for argument in tree.args for leaf in _leaves(argument)]


def _factor_rank(factor: sp.Expr) -> tuple[int, str]:
    base = factor.base if factor.is_Pow else factor
    kinds = (sp.Number, sp.Atom | Named, sp.Add, sp.Function)
    if isinstance(factor, OPERATORS):
        return len(kinds) + 1, ""
    rank = next((rank for rank, kind in enumerate(kinds) if isinstance(base, kind)), len(kinds))
    return rank, base.name.lower() if isinstance(base, sp.Symbol | Named) else ""


def split_product(product: sp.Expr) -> tuple[bool, list[sp.Expr], list[sp.Expr]]:
    """The sign of a product, and its factors above and below the fraction bar."""
    factors = list(sp.Mul.make_args(product))
    if product.is_Mul and _is_evaluated(product):
        factors = sorted(factors, key=lambda factor: (_factor_rank(factor), _simplicity(factor)))
    negative, above, below = False, [], []
    for index, factor in enumerate(factors):
        if factor.is_Rational and (index == 0 or (index == 1 and factors[0] == -1 and factor > 0)):
            negative ^= factor.p < 0
            above += [sp.Integer(abs(factor.p))] * (abs(factor.p) != 1)
            below += [sp.Integer(factor.q)] * (factor.q != 1)
        elif factor.is_Pow and factor.exp.is_Rational and factor.exp.p < 0:
            base, exponent = factor.args
            below.append(base if exponent == -1 else sp.Pow(base, -exponent, evaluate=False))
        else:
            above.append(factor)
    return negative, above, below
