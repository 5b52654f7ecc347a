"""Forms of a formula, and the regimes in which each is used."""

from dataclasses import dataclass
from functools import cached_property

from symqueue.numerics.functions import FUNCTIONS
from symqueue.numerics.graph import LOOPS, Node, every_node

_LOOP_COST = 60


@dataclass(frozen=True)
class Form:
    """A way to compute the formula, equal to it wherever the conditions in `requires` hold."""

    node: Node
    requires: tuple[Node, ...] = ()
    notes: tuple[str, ...] = ()

    @cached_property
    def cost(self) -> int:
        """The time that it takes, roughly, in additions."""
        return sum(map(_cost, every_node(self.node, *self.requires)))


@dataclass(frozen=True)
class Regime:
    """A form with the conditions under which it is accurate."""

    form: Form
    guards: tuple[Node, ...]

    @property
    def conditions(self) -> tuple[Node, ...]:
        """All of them, but for a bound that a tighter one on the same value makes needless."""
        every = dict.fromkeys((*self.form.requires, *self.guards))
        return tuple(c for c in every if not any(_is_tighter(other, c) for other in every))


def _is_tighter(this: Node, that: Node) -> bool:
    if not {this.op, that.op} <= {"lt", "le"}:
        return False
    (low, high), (lower, higher) = this.args, that.args
    if high is higher and low.op == lower.op == "number":
        return low.data > lower.data
    return low is lower and high.op == higher.op == "number" and high.data < higher.data


def _cost(node: Node) -> int:
    if not node.args or not node.variables or node.op == "named":
        return 0
    if node.op == "tail":
        return 16
    if node.op == "power":
        return 1 if node.args[1].op == "number" and node.args[1].data == 2 else 10
    if node.op in LOOPS:
        return _LOOP_COST
    return FUNCTIONS[node.op].cost if node.op in FUNCTIONS else 1
