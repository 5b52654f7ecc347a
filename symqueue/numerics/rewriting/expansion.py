"""A formula as a sum of terms c exp(z), c and z rational, so that what cancels does so exactly.

Powers and gamma functions join the exponent, where huge factors meet before any is evaluated.
Exponentials that are close at the witness are expanded about each other.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from symqueue.numerics.forms import Form
from symqueue.numerics.functions import FUNCTIONS
from symqueue.numerics.graph import INFINITY, ONE, ZERO, Node, every_node, product
from symqueue.numerics.reference import Balls
from symqueue.numerics.rewriting import special
from symqueue.numerics.rewriting.kernels import Kernels
from symqueue.numerics.rewriting.local_rules import tidy
from symqueue.numerics.rewriting.ring import Declined, Ratio, Ring, is_small_whole, sole_atom
from symqueue.numerics.rewriting.terms import NIL, UNIT, Term, Terms, gathered, multiplied, scaled

_OPPOSITES = {"lt": "le", "le": "lt", "eq": "ne", "ne": "eq"}


@dataclass(frozen=True)
class Recipe:
    """How far to go.

    Order 0 only merges exponents and logarithms, order 1 uses expm1, and each further order
    splits one more term off every series. A shift (x, y) writes x as y + (x - y). `uniform` prefers
    functions that stay accurate far from the witness, such as expm1, to series.
    """

    order: int
    shifts: Sequence[tuple[Node, Node]] = ()
    keep_names: bool = False
    uniform: bool = False


class Expansion:
    def __init__(self, witness: Balls, recipe: Recipe) -> None:
        self.ring, self.recipe = Kernels(witness, recipe.order, recipe.uniform), recipe
        self._known: dict[Node, Terms] = {}
        self._exponents: dict[int, Ratio] = {}
        for variable, near in recipe.shifts:
            gap = self.ring.atom(variable - near)
            self._known[variable] = [(NIL, self._rational(near) + gap)]
            self.ring.notes["nearly equal values enter through their difference"] = None

    def forms(self, root: Node) -> list[Form]:
        """The rewritten formula and, if it has an exponential factor, one safer from underflow."""
        exponent, coefficient = self._collapse(self._terms(root))
        node = self.ring.node(self.ring.settle(coefficient))
        nodes = [node]
        if exponent:
            exponent = self.ring.settle(exponent)
            half = self._exponential(exponent / 2)
            nodes = [node * self._exponential(exponent), node * half * half]
            # An integer is exact, so no condition number excuses the rounding of its product.
            if any(x.integer for x in root.variables):
                half = self._exponential(exponent / 2, apart=True)
                nodes.append(node * half * half)
            self.ring.notes["the large factors are merged into one exponential"] = None
        notes = tuple(filter(None, self.ring.notes)) or ("over a common denominator, in factors",)
        requires = tuple(map(tidy, self.ring.requires))
        return [Form(tidy(node), requires, notes) for node in nodes]

    def _exponential(self, exponent: Ratio, apart: bool = False) -> Node:
        exponent = self.ring.settle(exponent)
        if not exponent:
            return ONE
        powers, rest = self.ring.as_powers(exponent)
        if len(powers) == 1 and not rest:
            return powers[0]
        if apart:
            return product(powers) * (Node("exp", self.ring.node(rest)) if rest else ONE)
        return Node("exp", self.ring.node(exponent))

    def _terms(self, node: Node) -> Terms:
        if node not in self._known:
            self._known[node] = gathered(self._expand(node))
        return self._known[node]

    def _rational(self, node: Node) -> Ratio:
        exponent, coefficient = self._collapse(self._terms(node))
        return self.ring.reduced(coefficient * self._exponential_atom(exponent))

    def _exponential_atom(self, exponent: Ratio) -> Ratio:
        if not exponent:
            return UNIT
        if self.ring.is_small("exp", exponent) and self.recipe.order:
            return self._near_one(exponent)
        atom = self.ring.atom(self._exponential(exponent))
        self._exponents[atom.atoms[0]] = exponent
        return atom

    def _near_one(self, exponent: Ratio) -> Ratio:
        if self.recipe.order == 1 or self.recipe.uniform:
            self.ring.notes["a small exponent keeps its digits in expm1"] = None
            return self.ring.call("expm1", exponent) + 1
        return self.ring.series("exp", self.ring.settle(exponent), self.recipe.order - 1)

    def _exp(self, exponent: Ratio) -> Terms:
        return [self.ring.powers_out(exponent)]

    def _expand(self, node: Node) -> Terms:
        ring = self.ring
        if node.complex or (node.op == "named" and self.recipe.keep_names and not node.integer):
            return [(NIL, ring.atom(tidy(node)))]
        match node.op, node.args:
            case "number", _:
                return [(NIL, Ratio.of(node.data))]
            case "named", (x,):
                return self._terms(x)
            case "neg", (x,):
                return scaled(self._terms(x), -UNIT)
            case "add", (a, b):
                return self._terms(a) + self._terms(b)
            case "sub", (a, b):
                return self._terms(a) + scaled(self._terms(b), -UNIT)
            case "mul", (a, b):
                return multiplied(self._terms(a), self._terms(b))
            case "div", (a, b):
                return multiplied(self._terms(a), self._power(self._terms(b), -1))
            case "power", (base, exponent) if is_small_whole(exponent):
                return self._power(self._terms(base), int(exponent.data))
            case "power", (base, exponent) if ring.witness(base) > 0:
                return self._exp(self._rational(exponent) * self._log(base))
            case "sqrt", (x,):
                z, c = self._collapse(self._terms(x))
                return [(z / 2, ring.sqrt(c))]
            case "exp", (x,):
                return self._exp(self._rational(x))
            case "log", (x,):
                return [(NIL, self._log(x))]
            case "loggamma", (x,):
                return [(NIL, self._log(Node("gamma", x)))]
            case "gamma", (x,) if ring.witness(x) > 0:
                return special.gamma(ring, self._rational(x))
            case "rgamma", (x,) if ring.witness(x) > 0:
                return self._power(self._terms(Node("gamma", x)), -1)
            case "cos" | "sin", (x,) if tidy(node).op == node.op:
                return [(NIL, special.circular(ring, node.op, self._rational(x)))]
            case "atan", (x,):
                return [(NIL, special.atan(ring, self._rational(x)))]
            case "erf" | "erfc", (x,):
                return special.error_function(ring, node.op, self._rational(x))
            case "bessel_i", (order, x) if ring.witness(x) > 1:
                z = self._rational(x)
                return [(z, ring.call("scaled_bessel_i", self._rational(order), z))]
            case "lower_gamma" | "upper_gamma", (a, x):
                return self._incomplete_gamma(node.op, a, x)
            case "where", (condition, a, b):
                return self._terms(a if self._decide(condition) else b)
            case "abs", (x,) if not x.complex:
                return self._terms(x if self._decide(Node("le", ZERO, x)) else -x)
            case "min" | "max", (a, b):
                return self._terms(a if self._decide(Node("le", a, b)) == (node.op == "min") else b)
            case "product", (index, low, high, factor) if self.recipe.uniform:
                # A factor that is not positive makes this NaN, and another form is tried.
                plain = Ring()
                logarithm = Node("log1p", plain.node(plain.ratio(factor) - 1))
                ring.notes["a product is the exponential of a sum of logarithms"] = None
                return [(ring.atom(Node("sum", index, low, high, tidy(logarithm))), UNIT)]
            case "sum", _ if self.recipe.uniform:
                return [(NIL, ring.atom(self._with_new_body(node)))]
        if node.op in FUNCTIONS and not (
            node.integer or node.op in ("re", "im", "abs", "sin", "cos")
        ):
            return [(NIL, ring.call(node.op, *map(self._rational, node.args)))]
        return [(NIL, ring.atom(tidy(node)))]

    def _with_new_body(self, loop: Node) -> Node:
        """A sum's term, rewritten to suit its first index by identities that hold for all."""
        index, low, high, body = loop.args
        given = {x: self.ring.witness(x) for x in loop.variables} | {index: self.ring.witness(low)}
        recipe = Recipe(min(self.recipe.order, 1), keep_names=self.recipe.keep_names, uniform=True)
        try:
            form = Expansion(Balls(given), recipe).forms(body)[0]
        except Declined:
            return tidy(loop)
        tails = [node for node in every_node(form.node) if node.op == "tail"]
        if tails or any(index in condition.variables for condition in form.requires):
            return tidy(loop)
        self.ring.requires.update(dict.fromkeys(form.requires))
        self.ring.notes.update(dict.fromkeys(form.notes))
        return Node("sum", index, low, high, form.node)

    def _decide(self, condition: Node) -> bool:
        """Whether the condition holds at the witness. The form then requires the same answer."""
        if condition.op in ("and", "or"):
            first = self._decide(condition.args[0])
            return first if first == (condition.op == "or") else self._decide(condition.args[1])
        holds = self.ring.witness(condition)
        if holds is None:
            raise Declined
        opposite = Node(_OPPOSITES[condition.op], *reversed(condition.args))
        self.ring.requires[tidy(condition if holds else opposite)] = None
        return holds

    def _power(self, terms: Terms, exponent: int) -> Terms:
        if exponent < 0 or len(terms) == 1:
            z, c = self._collapse(terms)
            return [(z * exponent, c**exponent)]
        return multiplied(terms, self._power(terms, exponent - 1)) if exponent else [(NIL, UNIT)]

    def _log(self, node: Node) -> Ratio:
        exponent, coefficient = self._collapse(self._terms(node))
        return exponent + self.ring.log(coefficient)

    def _incomplete_gamma(self, op: str, a: Node, x: Node) -> Terms:
        """The smaller of the two is computed, the lower one by its series of positive terms."""
        ring = self.ring
        if ring.witness(x) < ring.witness(a):
            j = Node("integer", data="_j")
            series = Node("series", j, ONE, INFINITY, x / (a + j), ONE, data=1)
            found, terms = (
                "lower_gamma",
                self._terms(x**a * Node("exp", -x) / Node("gamma", a + 1) * series),
            )
        else:
            found, terms = (
                "upper_gamma",
                [(NIL, ring.call("upper_gamma", *map(self._rational, (a, x))))],
            )
        return terms if op == found else [(NIL, UNIT), *scaled(terms, -UNIT)]

    def _collapse(self, terms: Terms) -> Term:
        """The terms as one, with the largest exponential outside, so that none overflows."""
        for _ in range(3):
            terms = gathered([self._exponentials_out(term) for term in terms])
        while len(terms) > 1 and (pair := self._closest(terms)):
            (z, c), (other, d) = (terms[place] for place in pair)
            merged = (z, c + self._beside(c, d, other - z))
            terms = gathered([merged, *(t for place, t in enumerate(terms) if place not in pair)])
        if len(terms) < 2:
            return terms[0] if terms else (NIL, NIL)
        largest = max((z for z, _ in terms), key=lambda z: self.ring.value(z).mid())
        parts = (c * self._exponential_atom(z - largest) for z, c in terms)
        return self._exponentials_out((largest, sum(parts, NIL)))

    def _beside(self, c: Ratio, d: Ratio, exponent: Ratio) -> Ratio:
        """d exp(exponent), to be added to c. Roots in d/c join the exponent, to expand with it."""
        ring = self.ring
        if ring.has_roots(d / c) and abs(ring.value(d / c) + 1) < 0.25:
            return -c * self._near_one(exponent + ring.log(-d / c))
        return d * self._near_one(exponent)

    def _closest(self, terms: Terms) -> tuple[int, int] | None:
        """The places of the two nearest exponents if they are near, the one to keep first."""
        values = [self.ring.value(z).mid() for z, _ in terms]
        pairs = combinations(range(len(terms)), 2)
        a, b = min(pairs, key=lambda pair: abs(values[pair[0]] - values[pair[1]]).mid())
        if not (self.ring.is_small("exp", terms[a][0] - terms[b][0]) and self.recipe.order):
            return None
        if self.recipe.uniform:
            return (a, b) if values[a] > values[b] else (b, a)
        return (a, b) if abs(values[a]) < abs(values[b]) else (b, a)

    def _exponentials_out(self, term: Term) -> Term:
        """Move the exponentials that are factors of the coefficient back into the exponent."""
        exponent, coefficient = term
        if any(atom in self._exponents for atom in coefficient.atoms):
            for polynomial, power in coefficient.factors()[1]:
                if (atom := sole_atom(polynomial)) in self._exponents:
                    exponent += self._exponents[atom] * power
                    coefficient /= Ratio.of(polynomial) ** power
        return exponent, coefficient
