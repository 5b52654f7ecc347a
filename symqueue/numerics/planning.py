"""From a formula to a plan: its arguments, its domain, and the regimes that compute it."""

from dataclasses import dataclass, replace

import numpy as np
import sympy as sp

from symqueue.errors import InputError, LimitError
from symqueue.numerics.closed_forms import computable
from symqueue.numerics.doubles import evaluate
from symqueue.numerics.forms import Regime
from symqueue.numerics.graph import ZERO, Node, every_node, number, schedule
from symqueue.numerics.lowering import Lowering, identifier
from symqueue.numerics.quadrature import FINER, WORKING, as_sums
from symqueue.numerics.reference import true_value
from symqueue.numerics.regimes import find_regimes
from symqueue.numerics.region import Region
from symqueue.numerics.rewriting.local_rules import tidy
from symqueue.numerics.sampling import Sampler
from symqueue.statements.domain import Domain
from symqueue.statements.papers import Formula

MOST_ARGUMENTS = 16
MOST_FIXED_TERMS = 20_000
MOST_TERMS_SET_BY_REALS = 200


@dataclass(frozen=True)
class Plan:
    """`as_typed` is false if the formula was replaced by a closed form, a sum or its value."""

    formula: Formula
    region: Region
    regimes: tuple[Regime, ...]
    as_typed: bool


def plan_for(formula: Formula) -> Plan:
    if not isinstance(formula.expression, sp.Expr):
        raise InputError("numeric code is generated for an expression, not for a relation")
    symbols = formula.arguments or in_alphabetical_order(formula.expression)
    if missing := sorted(s.name for s in formula.expression.free_symbols - set(symbols)):
        raise InputError(f"the arguments must include {', '.join(missing)}")
    if len(symbols) > MOST_ARGUMENTS:
        raise LimitError(f"a generated function has at most {MOST_ARGUMENTS} arguments")
    domain = Domain().where(*formula.assumptions, symbols=symbols)
    lower = Lowering(symbols)
    stated = [c for c in domain.conditions if c.free_symbols <= set(symbols)]
    if any(isinstance(c, sp.Eq) for c in stated):
        raise InputError("an assumption cannot be an equation here: define the symbol with --let")
    if sp.false in stated:
        raise InputError("nothing satisfies the assumptions")
    expression = computable(formula.expression, domain)
    root, truth = (lower(as_sums(expression, rule)) for rule in (WORKING, FINER))
    conditions = dict.fromkeys(tidy(lower(condition)) for condition in stated)
    region = Region(root, truth, tuple(map(lower, symbols)), tuple(conditions))
    _check_lengths(root)
    with np.errstate(all="ignore"):
        region = _real_valued(_where_defined(_with_few_terms(region)))
    as_typed = expression is formula.expression and root is truth
    return Plan(
        replace(formula, arguments=symbols),
        region,
        find_regimes(region),
        as_typed,
    )


def in_alphabetical_order(expression: sp.Expr) -> tuple[sp.Symbol, ...]:
    return tuple(
        sorted(expression.free_symbols, key=lambda s: (identifier(s.name).lower(), s.name))
    )


def _check_lengths(root: Node) -> None:
    for loop in (node for node in every_node(root) if node.op in ("sum", "product")):
        count = loop.args[2] - loop.args[1]
        if count.op == "number" and count.data > MOST_FIXED_TERMS:
            raise LimitError(f"a {loop.op} of fixed length has at most {MOST_FIXED_TERMS:,} terms")


def _with_few_terms(region: Region) -> Region:
    """A limit such as floor(mu t) could ask for any number of terms, so the domain bounds it."""
    counts = [
        loop.args[2] - loop.args[1]
        for loop in schedule([region.root])
        if loop.op in ("sum", "product") and not all(x.integer for x in loop.args[2].variables)
    ]
    bounds = (Node("le", count, number(MOST_TERMS_SET_BY_REALS)) for count in counts)
    return replace(region, conditions=tuple(dict.fromkeys((*region.conditions, *bounds))))


def _where_defined(region: Region) -> Region:
    """Add the signs that roots and logarithms need, where the assumptions leave them open."""
    if any(node.op == "where" for node in every_node(region.root)):
        return region
    for node in schedule([region.root]):
        power = node.op == "power" and not node.args[1].integer
        if (power or node.op in ("log", "sqrt")) and node.variables and not node.complex:
            needed = Node("lt" if node.op == "log" else "le", ZERO, node.args[0])
            if _goes_negative(node.args[0], region):
                region = replace(region, conditions=(*region.conditions, needed))
    return region


def _goes_negative(node: Node, region: Region) -> bool:
    if region.implies(Node("le", ZERO, node)):
        return False
    points = Sampler(region, seed=0).draw(600)
    suspects = np.flatnonzero(evaluate([node], points.columns)[node] < 0)
    if len(suspects) == len(points) and true_value(node, points.point(0)) < 0:
        raise InputError(
            "the formula is not real: it takes a root or logarithm of a negative number"
        )
    return any(true_value(node, points.point(row)) < 0 for row in suspects[:5])


def _real_valued(region: Region) -> Region:
    """A formula may pass through complex numbers, as a sum over roots of unity does."""
    if not region.root.complex:
        return region
    points = Sampler(region, seed=0).draw(8)
    for row in range(len(points)):
        value = true_value(region.root, points.point(row))
        if abs(value.imag) > abs(value.real) * 1e-18 + 1e-300:
            raise InputError("the formula's value is not real")
    return replace(region, root=Node("re", region.root), truth=Node("re", region.truth))
