"""Identities that hold everywhere and are nearly always better than the form as written."""

from fractions import Fraction

from symqueue.numerics.graph import (
    ONE,
    PI,
    Node,
    bare,
    factors_of,
    is_negated,
    product,
    terms_of,
    total,
    transform,
)

_LARGEST_MULTIPLIED_POWER = 6


def tidy(root: Node) -> Node:
    return transform(root, _rule)


def whole_power(base: Node, exponent: int) -> Node:
    """Multiplying is faster than calling pow."""
    if exponent <= 2 or exponent > _LARGEST_MULTIPLIED_POWER:
        return base**exponent
    return (
        whole_power(base, exponent - 1) * base
        if exponent % 2
        else whole_power(base, exponent // 2) ** 2
    )


def _rule(node: Node) -> Node:
    match node.op, node.args:
        case "power", (base, exponent) if exponent.op == "number" and exponent.integer:
            return whole_power(base, int(exponent.data)) if base.variables else node
        case "power", (base, exponent) if bare(base).op == "exp" and exponent.integer:
            return _rule(Node("exp", bare(base).args[0] * exponent))
        case "power", (base, exponent) if exponent.variables and (rest := _beyond_one(base)):
            return Node("exp", exponent * Node("log1p", rest))
        case "log", (argument,) if rest := _beyond_one(argument):
            return Node("log1p", rest)
        case "exp", (angle,) if angle.complex and (turns := _turns(angle)):
            return Node("exp", Node("i") * 2 * PI * (Node("centred", *turns) / turns[1]))
        case "sin", (angle,) if turns := _turns(angle):
            return Node("sin_turns", *turns)
        case "cos", (angle,) if turns := _turns(angle):
            return Node("cos_turns", *turns)
        case "add" | "sub", _:
            return _less_one(node)
    return node


def _beyond_one(node: Node) -> Node | None:
    """z, for a real node that is written as 1 + z."""
    terms = terms_of(bare(node))
    if node.complex or len(terms) < 2 or ONE not in terms:
        return None
    terms.remove(ONE)
    return total(terms)


def _less_one(node: Node) -> Node:
    """Pair each 1 with a term of the other sign that is near 1 when its argument is small."""
    terms = terms_of(node)
    for place, term in enumerate(terms):
        negated = is_negated(term)
        partner = ONE if negated else -ONE
        excess = _excess(bare(-term if negated else term))
        if excess and partner in terms:
            terms[place] = -excess if negated else excess
            terms.remove(partner)
            return total(terms)
    return node


def _excess(node: Node) -> Node | None:
    """The node less 1, without the subtraction."""
    if node.op == "exp":
        return Node("expm1", *node.args)
    if node.op == "cos":
        return -(Node("sin", node.args[0] / 2) ** 2 * 2)
    if node.op == "cos_turns":
        return -(Node("sin_turns", node.args[0], node.args[1] * 2) ** 2 * 2)
    return None


def _turns(angle: Node) -> tuple[Node, Node] | None:
    """Integers k and n, if the angle is 2 pi k/n or i times that. Whole turns then drop exactly."""
    above, below = factors_of(bare(angle))
    units = [factor for factor in above if factor is PI or factor.op == "i"]
    whole = [factor for factor in above if factor not in units]
    exact = all(factor.integer or factor.op == "number" for factor in (*whole, *below))
    if not exact or units.count(PI) != 1 or len(units) != 1 + angle.complex:
        return None
    scale = Fraction(1, 2)
    for factors, sign in ((whole, 1), (below, -1)):
        for factor in [factor for factor in factors if factor.op == "number"]:
            scale *= factor.data**sign
            factors.remove(factor)
    if not whole:
        return None
    return product(whole) * scale.numerator, product(below) * scale.denominator
