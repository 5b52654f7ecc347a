"""SymPy objects in place of text."""

from typing import Any

import sympy as sp
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean, BooleanAtom

from symqueue.errors import InputError
from symqueue.reading.formulas import nodes, sizes
from symqueue.reading.formulas.conditions import Facts
from symqueue.reading.formulas.links import COMPARISONS
from symqueue.statements.claims import Comparison
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import expression_or_none


def adopt(tree: sp.Basic, facts: Facts) -> sp.Basic:
    """The tree in the reader's symbols, so that text can speak of them too.

    What its own symbols were declared to be goes into the facts. Floats become exact decimals.
    """
    sizes.checked(tree)
    indices = {v for node in tree.atoms(sp.Sum, sp.Product) for v in node.variables}
    standard: dict[sp.Basic, sp.Basic] = {
        number: sp.Rational(repr(float(number)) if number._prec <= 53 else str(number))
        for number in tree.atoms(sp.Float)
    }
    for atom in tree.atoms(sp.Symbol):
        if not atom.is_Dummy:
            whole = atom not in tree.free_symbols and bool(atom in indices or atom.is_integer)
            standard[atom] = nodes.symbol(atom.name, integer=whole)
    for atom in sorted(tree.free_symbols, key=sp.default_sort_key):
        declared = Domain.of([atom]).conditions
        facts.conditions += [nodes.replace_everywhere(sign, standard) for sign in declared]
        if atom.is_integer:
            facts.integers.add(atom.name)
        if atom.is_even or atom.is_odd:
            remainder = sp.Mod(standard.get(atom, atom), 2, evaluate=False)
            facts.compare(remainder, "=", int(bool(atom.is_odd)))
    return nodes.replace_everywhere(tree, standard)


def adopt_expression(value: Any, facts: Facts) -> sp.Expr:
    expression = expression_or_none(value)
    if expression is None or expression.is_Matrix:
        raise InputError(f"a formula is text or a SymPy expression, not {type(value).__name__}")
    return adopt(expression, facts)


def adopt_condition(value: Any, facts: Facts) -> None:
    if isinstance(value, bool):
        value = sp.true if value else sp.false
    if not isinstance(value, Boolean) or value.is_Symbol:
        raise InputError(f"an assumption is text or a SymPy condition, not {type(value).__name__}")
    if value is not sp.true:
        facts.conditions.append(adopt(value, facts))


def adopt_claims(value: Any, facts: Facts) -> list[Comparison]:
    if isinstance(value, bool | BooleanAtom):
        raise InputError(
            f"the claim is already {value} before it is checked: "
            "write it as text, or as Eq(left, right, evaluate=False)"
        )
    if isinstance(value, sp.And):
        return [claim for part in value.args for claim in adopt_claims(part, facts)]
    if not isinstance(value, Relational):
        raise InputError("a claim needs a relation: give text, or a SymPy relation such as Eq")
    left, right = (adopt_expression(side, facts) for side in value.args)
    return [Comparison(left, COMPARISONS[value.rel_op.replace("==", "=")], right)]
