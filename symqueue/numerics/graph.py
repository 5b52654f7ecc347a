"""A formula as a graph of floating-point operations, in the order in which they are done.

Equal subexpressions are one object, so common subexpressions need no search. SymPy's trees will
not do here: they reorder sums and undo the very rewrites that make a form accurate.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any
from weakref import WeakValueDictionary

COMPARISONS = frozenset({"lt", "le", "eq", "ne"})
CONDITIONS = COMPARISONS | {"and", "or"}
# The arguments of a loop are its variable, two limits, and then its bodies.
LOOPS = frozenset({"sum", "product", "series", "root"})

_KEEP_INTEGERS = frozenset({"add", "sub", "mul", "neg", "named", "abs", "min", "max", "centred"})
_LARGEST_FOLDED_BITS = 4096
_nodes: "WeakValueDictionary[tuple[Any, ...], Node]" = WeakValueDictionary()


class Node:
    """One operation. `data` is a number's value, a name, or an operation's fixed parameters."""

    op: str
    args: tuple["Node", ...]
    data: Any
    variables: frozenset["Node"]
    integer: bool
    complex: bool

    def __new__(cls, op: str, *args: "Node", data: Any = None) -> "Node":
        if (known := _nodes.get((op, data, *args))) is not None:
            return known
        node = _nodes[op, data, *args] = super().__new__(cls)
        node.op, node.args, node.data = op, args, data
        if op in ("real", "integer"):
            node.variables = frozenset({node})
        else:
            free = frozenset().union(*(argument.variables for argument in args))
            node.variables = free - {args[0]} if op in LOOPS else free
        node.integer = (
            op in ("integer", "floor", "ceil")
            or (op == "number" and data.denominator == 1)
            or (op in _KEEP_INTEGERS and all(argument.integer for argument in args))
        )
        node.complex = op == "i" or (op not in ("re", "im", "abs") and any(a.complex for a in args))
        return node

    def __repr__(self) -> str:
        if not self.args:
            return str(self.op if self.data is None else self.data)
        return f"{self.op}({', '.join(map(repr, self.args))})"

    def __add__(self, other: "Operand") -> "Node":
        other = node_of(other)
        if self.op == other.op == "number":
            return number(self.data + other.data)
        if ZERO in (self, other):
            return other if self is ZERO else self
        if is_negated(other):
            return self - -other
        return other - -self if is_negated(self) else Node("add", self, other)

    def __sub__(self, other: "Operand") -> "Node":
        other = node_of(other)
        if ZERO in (self, other) or is_negated(other) or self.op == other.op == "number":
            return self + -other
        return Node("sub", self, other)

    def __mul__(self, other: "Operand") -> "Node":
        other = node_of(other)
        if self.op == other.op == "number":
            return number(self.data * other.data)
        if ONE in (self, other):
            return other if self is ONE else self
        if is_negated(self):
            return -(-self * other)
        return -(self * -other) if is_negated(other) else Node("mul", self, other)

    def __truediv__(self, other: "Operand") -> "Node":
        other = node_of(other)
        if self.op == other.op == "number" and other.data:
            return number(self.data / other.data)
        if is_negated(self):
            return -(-self / other)
        if is_negated(other):
            return -(self / -other)
        return self if other is ONE else Node("div", self, other)

    def __pow__(self, exponent: "Operand") -> "Node":
        exponent = node_of(exponent)
        if exponent.op == "number":
            if self.op == "number" and self.data and exponent.integer:
                bits = max(abs(self.data.numerator), self.data.denominator).bit_length()
                if bits * abs(exponent.data) <= _LARGEST_FOLDED_BITS:
                    return number(self.data**exponent.data)
            if exponent.data in (0, 1):
                return self if exponent.data else ONE
            if exponent.data == Fraction(1, 2):
                return Node("sqrt", self)
        return Node("power", self, exponent)

    def __neg__(self) -> "Node":
        if self.op == "number":
            return number(-self.data)
        return self.args[0] if self.op == "neg" else Node("neg", self)


Operand = Node | int | Fraction


@lru_cache(maxsize=1024)
def number(value: int | Fraction) -> Node:
    return Node("number", data=Fraction(value))


def node_of(value: Operand) -> Node:
    return value if isinstance(value, Node) else number(value)


def is_negated(node: Node) -> bool:
    return node.op == "neg" or (node.op == "number" and node.data < 0)


ZERO, ONE = number(0), number(1)
PI, INFINITY = Node("pi"), Node("infinity")


def total(terms: Iterable[Node]) -> Node:
    return reduce(Node.__add__, terms, ZERO)


def product(factors: Iterable[Node]) -> Node:
    return reduce(Node.__mul__, factors, ONE)


def bare(node: Node) -> Node:
    """The node without its name."""
    return bare(node.args[0]) if node.op == "named" else node


def terms_of(node: Node) -> list[Node]:
    """The terms of a sum, each with its sign."""
    if node.op == "neg":
        return [-term for term in terms_of(node.args[0])]
    if node.op in ("add", "sub"):
        left, right = node.args
        return terms_of(left) + terms_of(right if node.op == "add" else -right)
    return [node]


def factors_of(node: Node) -> tuple[list[Node], list[Node]]:
    """The factors above and below the line."""
    if node.op == "neg":
        above, below = factors_of(node.args[0])
        return [number(-1), *above], below
    if node.op in ("mul", "div"):
        (above, below), (over, under) = map(factors_of, node.args)
        return (above + over, below + under) if node.op == "mul" else (above + under, below + over)
    return [node], []


@lru_cache(maxsize=256)
def captured(loop: Node) -> tuple[Node, ...]:
    """The largest parts of a loop's bodies that stay fixed while it runs, numbers apart."""
    found: dict[Node, None] = {}
    seen: set[Node] = set()

    def visit(node: Node) -> None:
        if node in seen or node.op in ("number", "infinity"):
            return
        seen.add(node)
        if loop.args[0] not in node.variables and node.op not in CONDITIONS:
            found[node] = None
        else:
            for argument in inputs(node):
                visit(argument)

    for body in loop.args[3:]:
        visit(body)
    return tuple(found)


def inputs(node: Node) -> tuple[Node, ...]:
    """The values that must be known before the node is computed."""
    return (*node.args[1:3], *captured(node)) if node.op in LOOPS else node.args


def schedule(roots: Iterable[Node], given: Collection[Node] = ()) -> list[Node]:
    """The nodes to compute, each after its inputs. A loop is one step."""
    order: dict[Node, None] = {}

    def visit(node: Node) -> None:
        if node not in order and node not in given:
            for argument in inputs(node):
                visit(argument)
            order[node] = None

    for root in roots:
        visit(root)
    return list(order)


def every_node(*roots: Node) -> list[Node]:
    """All nodes, those inside loops included, each after its arguments."""
    order: dict[Node, None] = {}

    def visit(node: Node) -> None:
        if node not in order:
            for argument in node.args:
                visit(argument)
            order[node] = None

    for root in roots:
        visit(root)
    return list(order)


_CONSTRUCTORS: dict[str, Callable[..., Node]] = {
    "add": Node.__add__,
    "sub": Node.__sub__,
    "mul": Node.__mul__,
    "div": Node.__truediv__,
    "neg": Node.__neg__,
    "power": Node.__pow__,
}


def transform(root: Node, rule: Callable[[Node], Node]) -> Node:
    """The graph with the rule applied to each node, from the leaves up."""
    new: dict[Node, Node] = {}
    for node in every_node(root):
        new[node] = rule(_with_arguments(node, [new[argument] for argument in node.args]))
    return new[root]


def replace(root: Node, parts: Mapping[Node, Node]) -> Node:
    """The graph with whole parts exchanged. A name is dropped if what it names changes value."""
    new = dict(parts)
    for node in every_node(root):
        if node not in new:
            arguments = [new[argument] for argument in node.args]
            renamed = node.op == "named" and not node.variables.isdisjoint(parts)
            new[node] = arguments[0] if renamed else _with_arguments(node, arguments)
    return new[root]


def _with_arguments(node: Node, arguments: list[Node]) -> Node:
    if tuple(arguments) == node.args:
        return node
    if node.op in _CONSTRUCTORS:
        return _CONSTRUCTORS[node.op](*arguments)
    return Node(node.op, *arguments, data=node.data)


def loop_depth(root: Node) -> int:
    depth: dict[Node, int] = {}
    for node in every_node(root):
        inner = [depth[a] + (node.op in LOOPS and node.args[0] in a.variables) for a in node.args]
        depth[node] = max(inner, default=0)
    return depth[root]
