"""Series are used within a radius. The smaller it is, the fewer terms they need."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from symqueue.numerics.doubles import evaluate
from symqueue.numerics.forms import Form, Regime
from symqueue.numerics.graph import ZERO, Node, every_node, number
from symqueue.numerics.region import Region
from symqueue.numerics.sampling import Points

_SMALLEST_RADIUS = 2.0**-14


def radius_conditions(form: Form, region: Region) -> list[Node]:
    conditions = []
    for tail in _tails(form):
        (x,) = tail.args
        if region.implies(Node("le", ZERO, -x)):
            size = -x
        else:
            size = x if region.implies(Node("le", ZERO, x)) else Node("abs", x)
        conditions.append(Node("le", size, number(tail.data.radius)))
    return conditions


def narrowed(regime: Regime, points: Points, region: Region) -> Regime:
    """The regime with each series cut to the radius that these points need."""
    form = regime.form
    values = evaluate([tail.args[0] for tail in _tails(form)], points.columns)
    radii = {}
    for tail in _tails(form):
        reach = np.max(np.abs(values[tail.args[0]]), initial=_SMALLEST_RADIUS)
        radii[tail] = Fraction(2) ** int(np.frexp(reach * 1.2)[1])
    wide = radius_conditions(form, region)
    signs = [_cut(condition, radii) for condition in form.requires if condition not in wide]
    node = _cut(form.node, radii)
    limits = [c for c in radius_conditions(Form(node), region) if not region.implies(c)]
    guards = tuple(_cut(guard, radii) for guard in regime.guards)
    return Regime(Form(node, (*signs, *limits), form.notes), guards)


def _tails(form: Form) -> list[Node]:
    return [node for node in every_node(form.node) if node.op == "tail"]


def _cut(root: Node, radii: Mapping[Node, Fraction]) -> Node:
    new: dict[Node, Node] = {}
    for node in every_node(root):
        data = node.data.within(radii[node]) if node in radii else node.data
        new[node] = Node(node.op, *(new[x] for x in node.args), data=data)
    return new[root]
