"""Sums, products and integrals: written out when short, and otherwise atoms with a sign."""

import itertools

import sympy as sp

from symqueue.checking.provers.forms.field import Field, condition
from symqueue.checking.provers.forms.ratios import Ratio, product, total
from symqueue.checking.provers.forms.ring import Declined
from symqueue.checking.provers.forms.sign import Sign
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import rebuild, substitute

MOST_TERMS_WRITTEN = 1000
MOST_TERMS_PEELED = 8
RANGED = (sp.Sum, sp.Product, sp.Integral)


def outermost(node: sp.Expr) -> tuple[sp.Expr, sp.Symbol, sp.Expr, sp.Expr]:
    """The body, the variable and the ends of a node's outermost range."""
    *inner, limits = node.limits
    if len(limits) != 3:
        raise Declined("a range without ends")
    return (rebuild(node.func, [node.function, *inner]) if inner else node.function, *limits)


def fresh_symbol(domain: Domain, stem: str, *, integer: bool = False) -> sp.Symbol:
    """A symbol that no claim has, bound or free: their names never hold this sign."""
    taken = {symbol.name for symbol in domain.symbols}
    name = next(name for k in itertools.count(1) if (name := f"{stem}#{k}") not in taken)
    return sp.Symbol(name, integer=True) if integer else sp.Symbol(name, real=True)


def inside(domain: Domain, node: sp.Expr) -> tuple[sp.Expr, Domain]:
    """The body in a fresh variable, and the domain with that variable in its range."""
    body, variable, low, high = outermost(node)
    continuous = isinstance(node, sp.Integral)
    fresh = fresh_symbol(domain, "t") if continuous else fresh_symbol(domain, "j", integer=True)
    order = sp.Lt if continuous else sp.Le
    ends = [order(a, b, evaluate=False) for a, b in ((low, fresh), (fresh, high))]
    return substitute(body, {variable: fresh}), domain.where(*ends, symbols=[fresh])


def ranged(field: Field, node: sp.Expr) -> Ratio:
    body, variable, low, high = outermost(node)
    bound = sp.Symbol("bound variable", integer=not isinstance(node, sp.Integral))
    nested = body.has(*RANGED)
    kind = (node.func, (variable, body) if nested else substitute(body, {variable: bound}))
    finite = [end for end in (low, high) if end not in (sp.oo, -sp.oo)]
    if len(finite) == 2 and not isinstance(node, sp.Integral):
        count = (field(high) - field(low) + 1).whole_number
        if count is not None and 0 <= count <= MOST_TERMS_WRITTEN:
            return _written(field, node, field(low), count)
        if (peeled := _peeled(field, node, kind)) is not None:
            return peeled
    elif len(finite) == 2 and field(low).equals(field(high)):
        return field.number(0)
    ends = [field(end) for end in finite]
    key = (
        kind
        if len(finite) == 2
        else (*kind, low in finite, high in finite, low is sp.oo, high is sp.oo)
    )
    return field.find(key, *ends) or field.atom(
        key, *ends, sign=_sign(field, node), shown=lambda *_: node
    )


def _written(field: Field, node: sp.Expr, start: Ratio, count: int) -> Ratio:
    body, variable, _, _ = outermost(node)
    terms = (field(substitute(body, {variable: (start + k).expression})) for k in range(count))
    return total(field, terms) if isinstance(node, sp.Sum) else product(field, terms)


def _peeled(field: Field, node: sp.Expr, kind: object) -> Ratio | None:
    """In terms of a known sum or product that ends a few terms earlier or later."""
    _, _, low, high = outermost(node)
    for atom in field.live(kind):
        start, end = atom.arguments
        extra = (field(high) - end).whole_number
        if not start.equals(field(low)) or not extra or abs(extra) > MOST_TERMS_PEELED:
            continue
        shorter = end + min(extra, 0)
        if field.shows(shorter - start + 1, Sign.NONNEGATIVE):
            rest, direction = _written(field, node, shorter + 1, abs(extra)), extra // abs(extra)
            if isinstance(node, sp.Sum):
                return field.value(atom) + rest * direction
            return field.value(atom) * rest**direction
    return None


def _sign(field: Field, node: sp.Expr) -> Sign | None:
    """The sign that all terms share, if the range is not reversed."""
    _, _, low, high = outermost(node)
    # A condition on a sum would ask for that sum's sign again.
    plain = tuple(c for c in field.domain.conditions if not c.has(*RANGED))
    body, domain = inside(Domain(field.domain.symbols, plain), node)
    try:
        within = Field(domain, field.rule)
        term = within(body)
    except Declined:
        return None
    if not term.is_real:
        return None
    sign = within.sign(term, solve=False)
    if isinstance(node, sp.Product):
        if sign.direction != 1:
            return Sign.ANY
        return Sign.NONNEGATIVE if high is sp.oo else sign | Sign.POSITIVE
    if not sign.direction or low is sp.oo or high is -sp.oo:
        return Sign.ANY
    if low is -sp.oo or high is sp.oo:
        return sign
    length = high - low + (0 if isinstance(node, sp.Integral) else 1)
    if field.decide(condition(length, Sign.POSITIVE)):
        return sign
    return sign | Sign.ZERO if field.decide(condition(length, Sign.NONNEGATIVE)) else Sign.ANY
