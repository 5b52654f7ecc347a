"""A sum of powers and factorials as one of its terms, times a series of ratios of terms.

The series holds no power or factorial, and the one term that is left can be rewritten together
with the rest of the formula. Which term is best depends on where the largest lies.
"""

from typing import Literal

from symqueue.numerics.graph import (
    INFINITY,
    ONE,
    ZERO,
    Node,
    bare,
    factors_of,
    number,
    replace,
    total,
    transform,
)
from symqueue.numerics.rewriting.ring import Declined, Ratio, Ring, atoms_of, is_small_whole, split

Anchor = Literal["first", "last", "peak", "complement"]
ANCHORS: tuple[Anchor, ...] = ("first", "last", "peak", "complement")
NOTES = {
    "first": "sums run by term ratios from their first term",
    "last": "sums run by term ratios from their last term",
    "peak": "sums run by term ratios both ways from their largest term",
    "complement": "a partial sum is the whole series less its tail",
}

_STEEPEST = 4


def anchored(root: Node, anchor: Anchor, arguments: frozenset[Node]) -> Node:
    """The formula with every sum that has a ratio of terms anchored as asked, if it can be."""

    def rule(node: Node) -> Node:
        if node.op != "sum":
            return node
        try:
            terms = _Terms(node)
        except Declined:
            return node
        try:
            # The term that leaves an inner sum must again have a ratio in the outer one.
            inner = not node.variables <= arguments and anchor != "last"
            return getattr(terms, "first" if inner else anchor)()
        except Declined:
            return terms.first()

    return transform(root, rule)


class _Terms:
    """A summand as fixed * core(k) * weight(k), where core(k + 1)/core(k) is rational in k."""

    def __init__(self, loop: Node) -> None:
        self.k, self.low, self.high, body = loop.args
        self.ring = Ring()
        self.ratio = Ratio.of(1)
        self.fixed = self.core = self.weight = ONE
        self._sort(body, 1)
        if self.core is ONE:
            raise Declined

    def _sort(self, node: Node, power: int) -> None:
        node = bare(node) if self.k in node.variables else node
        if node.op in ("mul", "div", "neg"):
            above, below = factors_of(node)
            for factor in above:
                self._sort(factor, power)
            for factor in below:
                self._sort(factor, -power)
        elif node.op == "power" and is_small_whole(node.args[1]):
            self._sort(node.args[0], power * int(node.args[1].data))
        elif self.k not in node.variables:
            self.fixed = _times(self.fixed, node, power)
        elif not node.complex and (ratio := self._ratio_of(node)) is not None:
            self.core, self.ratio = _times(self.core, node, power), self.ratio * ratio**power
        else:
            self.weight = _times(self.weight, node, power)

    def _ratio_of(self, node: Node) -> Ratio | None:
        ring, k = self.ring, self.k
        match node.op, node.args:
            case "power", (base, exponent) if k not in base.variables:
                slope = self._slope(exponent)
                return None if slope is None else ring.ratio(base ** ring.node(slope))
            case "exp", (exponent,):
                slope = self._slope(exponent)
                return None if slope is None else ring.atom(Node("exp", ring.node(slope)))
            case "gamma" | "rgamma", (x,):
                slope = self._slope(x)
                steps = None if slope is None else slope.constant
                if steps is None or steps.denominator > 1 or abs(steps) > _STEEPEST:
                    return None
                ratio = Ratio.of(1)
                for j in range(min(int(steps), 0), max(int(steps), 0)):
                    ratio *= ring.ratio(x) + j
                return ratio if (steps > 0) == (node.op == "gamma") else ratio**-1
            case "product", (j, low, high, factor) if k not in low.variables | factor.variables:
                if self._slope(high) == Ratio.of(1):
                    return ring.ratio(replace(factor, {j: high + 1}))
        return None

    def _slope(self, node: Node) -> Ratio | None:
        slope = self.ring.ratio(replace(node, {self.k: self.k + 1})) - self.ring.ratio(node)
        return None if self._moves(slope) else slope

    def _moves(self, ratio: Ratio) -> bool:
        return any(self.k in self.ring.atoms[atom].variables for atom in ratio.atoms)

    def _at(self, node: Node, index: Node) -> Node:
        return transform(replace(node, {self.k: index}), _simplest_argument)

    def _series(self, start: Node, end: Node, step: int) -> Node:
        """The terms from start to end, in units of core(start)."""
        ratio = self.ring.node(self.ratio)
        if step < 0:
            ratio = self.ring.node(self.ring.ratio(replace(ratio, {self.k: self.k - 1})) ** -1)
        return Node("series", self.k, _simplest(start), end, ratio, self.weight, data=step)

    def _from(self, start: Node, series: Node) -> Node:
        return self.fixed * self._at(self.core, start) * series

    def first(self) -> Node:
        return self._from(self.low, self._series(self.low, self.high, 1))

    def last(self) -> Node:
        if self.high is INFINITY:
            raise Declined
        return self._from(self.high, self._series(self.high, self.low, -1))

    def peak(self) -> Node:
        rest, slope = self._line(Ratio.of(self.ratio.above - self.ratio.below))
        crossing = Node("ceil", self.ring.node(-rest / slope))
        top = Node("max", crossing, self.low)
        top = top if self.high is INFINITY else Node("min", top, self.high)
        below = replace(self.ring.node(self.ratio), {self.k: top - 1})
        # The ratio below the first term may be anything, even undefined.
        earlier = self._series(top - 1, self.low, -1) / below
        earlier = Node("where", Node("lt", self.low, top), earlier, ZERO)
        return self._from(
            top, self._series(top, self.high, 1) + Node("named", earlier, data="earlier")
        )

    def complement(self) -> Node:
        """For the exponential and the binomial series, whose ratio is (a + b k)/(k + 1)."""
        skipped = self.low.data if self.low.op == "number" else -1
        if self.weight is not ONE or self.high is INFINITY or not 0 <= skipped <= _STEEPEST:
            raise Declined
        a, b = self._line(self.ratio * (self.ring.atom(self.k) + 1))
        if not a + b * self.ring.ratio(self.high):
            raise Declined
        node = self.ring.node
        whole = node(-b + 1) ** node(-a / b) if b else Node("exp", node(a))
        head = total(self._at(self.core, number(j)) for j in range(int(skipped)))
        tail = self._from(self.high + 1, self._series(self.high + 1, INFINITY, 1))
        return self.fixed * (self._at(self.core, ZERO) * whole - head) - tail

    def _line(self, ratio: Ratio) -> tuple[Ratio, Ratio]:
        """a and b, where the ratio is a + b k."""
        (atom,) = self.ring.atom(self.k).atoms
        a, b = (Ratio.of(part) / ratio.below for part in split(ratio.above, atom))
        if atom in atoms_of(ratio.below) or self._moves(a) or self._moves(b):
            raise Declined
        return a, b


def _times(node: Node, factor: Node, power: int) -> Node:
    return node * factor**power if power > 0 else node / factor**-power


def _simplest(node: Node) -> Node:
    ring = Ring()
    return ring.node(ring.ratio(node))


def _simplest_argument(node: Node) -> Node:
    """Putting n for k leaves things like gamma(n - n + 1) and x^(n - n)."""
    if node.op not in ("gamma", "rgamma", "power", "exp"):
        return node
    last = _simplest(node.args[-1])
    if node.op == "power":
        return node.args[0] ** last
    trivial = last is ZERO if node.op == "exp" else last in (ONE, number(2))
    return ONE if trivial else Node(node.op, last)
