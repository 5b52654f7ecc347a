"""Graphs as Python statements. The order of the operations is kept exactly."""

from collections import Counter
from collections.abc import Iterable, Sequence
from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple

from symqueue.numerics.doubles import double
from symqueue.numerics.functions import FUNCTIONS
from symqueue.numerics.graph import LOOPS, Node, captured, every_node, inputs, schedule
from symqueue.numerics.lowering import is_reserved
from symqueue.numerics.tails import Tail

INDENT = "    "
LINE_LENGTH = 100


class Binding(IntEnum):
    CONDITION = 0
    SUM = 1
    PRODUCT = 2
    SIGN = 3
    POWER = 4
    ATOM = 5


class Code(NamedTuple):
    text: str
    binding: Binding = Binding.ATOM

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


_OPERATORS = {
    "add": (" + ", Binding.SUM),
    "sub": (" - ", Binding.SUM),
    "mul": (" * ", Binding.PRODUCT),
    "div": (" / ", Binding.PRODUCT),
}
_RELATIONS = {"lt": ("<", ">"), "le": ("<=", ">="), "eq": ("==", "=="), "ne": ("!=", "!=")}
_STEMS = {
    "exp": "exponential",
    "expm1": "excess",
    "log": "logarithm",
    "log1p": "logarithm",
    "sqrt": "radical",
    "power": "power",
    "tail": "tail",
    "sub": "gap",
    "div": "ratio",
    "sum": "total",
    "series": "series",
    "root": "zero",
    "min": "least",
    "max": "greatest",
}
_BODY_NAMES = {"sum": "term", "product": "factor", "series": "ratio_and_weight", "root": "equation"}


def tail_name(tail: Tail) -> str:
    return (
        f"_{tail.series.upper()}_TERMS_{tail.order}_TO_{tail.order + len(tail.coefficients()) - 1}"
    )


def literal(value: Fraction) -> Code:
    """The shortest text that gives the nearest double."""
    size, rounded = abs(value), abs(double(value))
    powers = size.numerator * size.denominator
    if rounded == float("inf"):
        code = Code("np.inf")
    elif size.denominator == 1 and size < 10**7:
        code = Code(str(size))
    elif len(repr(rounded)) <= 8 and Fraction(repr(rounded)) == size:
        code = Code(repr(rounded).replace("e+", "e"))
    elif powers.bit_count() == 1:
        code = Code(f"2.0**{'-' * (size < 1)}{powers.bit_length() - 1}", Binding.POWER)
    elif powers < 10**10 and Fraction(repr(rounded)) != size:
        code = Code(f"{size.numerator} / {size.denominator}", Binding.PRODUCT)
    else:
        short = f"{rounded:g}"
        code = Code((short if float(short) == rounded else repr(rounded)).replace("e+", "e"))
    return Code(f"-{code.text}", min(code.binding, Binding.SIGN)) if value < 0 else code


class NumpyPrinter:
    """Writes the body of one function. What is used twice, or is long, gets a name."""

    def __init__(self, arguments: Sequence[Node], *roots: Node) -> None:
        self._known = {x: Code(x.data) for x in arguments}
        self._taken = {
            node.data for node in every_node(*arguments, *roots) if node in node.variables
        }
        self._indent = INDENT
        self.lines: list[str] = []

    def expressions(self, roots: Sequence[Node], returned: bool = False) -> list[Code]:
        """Code for each root, after the statements that it needs."""
        order = schedule(roots, self._known)
        uses = Counter([*roots, *(x for node in order for x in inputs(node))])
        held = {x for node in order if node.op in LOOPS for x in captured(node)}
        for node in order:
            code = self._print(node)
            while len(code.text) > self._room() and self._shorten(node):
                code = self._print(node)
            self._known[node] = code
            shared = uses[node] > 1 and node.args and (node.variables or len(code.text) > 16)
            apart = (node.op in LOOPS or node.op == "named") and not (returned and node in roots)
            if shared or apart or node in held:
                self._name(node)
        return [self._known[root] for root in roots]

    def give(self, roots: Sequence[Node]) -> None:
        """Write the statements that compute the roots and return them."""
        length = sum(len(code.text) for code in self.expressions(roots, returned=True))
        if len(roots) > 1 and length > self._room():
            for root in roots:
                self._name(root)
        self._wrapped(f"return {', '.join(self._known[root].text for root in roots)}")

    def show(self, node: Node, text: str) -> None:
        self._known[node] = Code(text)

    def write(self, line: str) -> None:
        self.lines.append(self._indent + line if line else "")

    def _room(self) -> int:
        return LINE_LENGTH - 26 - len(self._indent)

    def _shorten(self, node: Node) -> bool:
        parts = [x for x in inputs(node) if x.args and not self._known[x].text.isidentifier()]
        if parts and node.op not in LOOPS:
            self._name(max(parts, key=lambda x: len(self._known[x].text)))
        return bool(parts) and node.op not in LOOPS

    def _name(self, node: Node) -> None:
        code = self._known[node]
        if not code.text.isidentifier() or node.op == "named":
            name = self._fresh(node.data if node.op == "named" else _STEMS.get(node.op, "part"))
            self._wrapped(f"{name} = {code.text}")
            self._known[node] = Code(name)

    def _wrapped(self, statement: str) -> None:
        """A call or a definition that is too long gets a line for each argument."""
        if len(self._indent + statement) <= LINE_LENGTH or "(" not in statement:
            self.write(statement)
            return
        opening, closing = statement.index("(") + 1, statement.rindex(")")
        self.write(statement[:opening])
        for part in statement[opening:closing].split(", "):
            self.write(f"{INDENT}{part},")
        self.write(statement[closing:])

    def _fresh(self, stem: str) -> str:
        name, count = stem, 1
        while name in self._taken or is_reserved(name):
            count += 1
            name = f"{stem}_{count}"
        self._taken.add(name)
        return name

    def _print(self, node: Node) -> Code:
        if node.op in LOOPS:
            return self._print_loop(node)
        parts = [self._known[x] for x in node.args]
        if node.op in _OPERATORS:
            symbol, binding = _OPERATORS[node.op]
            return Code(parts[0].within(binding) + symbol + parts[1].within(binding + 1), binding)
        if node.op in _RELATIONS:
            flipped = not node.args[0].variables
            left, right = (part.within(Binding.SUM) for part in parts[:: -1 if flipped else 1])
            return Code(f"{left} {_RELATIONS[node.op][flipped]} {right}", Binding.CONDITION)
        if node.op in FUNCTIONS:
            return self._call(node.op, parts)
        return getattr(self, f"_print_{node.op}")(node, *parts)

    def _call(self, op: str, parts: Iterable[Code]) -> Code:
        return Code(FUNCTIONS[op].code.format(*(part.text for part in parts)))

    def _print_number(self, node: Node) -> Code:
        return literal(node.data)

    def _print_pi(self, _: Node) -> Code:
        return Code("np.pi")

    def _print_i(self, _: Node) -> Code:
        return Code("1j")

    def _print_infinity(self, _: Node) -> Code:
        return Code("np.inf")

    def _print_named(self, _: Node, inner: Code) -> Code:
        return inner

    def _print_neg(self, _: Node, inner: Code) -> Code:
        return Code(
            f"-{inner.within(Binding.PRODUCT)}",
            min(max(inner.binding, Binding.PRODUCT), Binding.SIGN),
        )

    def _print_power(self, node: Node, base: Code, exponent: Code) -> Code:
        if not node.variables:
            return Code(f"np.float_power({base.text}, {exponent.text})")
        simple = all(
            part.text.replace(".", "").replace("_", "").isalnum() for part in (base, exponent)
        )
        symbol = "**" if simple else " ** "
        return Code(
            base.within(Binding.ATOM) + symbol + exponent.within(Binding.SIGN), Binding.POWER
        )

    def _print_and(self, _: Node, *parts: Code) -> Code:
        return Code(" & ".join(part.within(Binding.ATOM) for part in parts), Binding.CONDITION)

    def _print_or(self, _: Node, *parts: Code) -> Code:
        return Code(" | ".join(part.within(Binding.ATOM) for part in parts), Binding.CONDITION)

    def _print_where(self, _: Node, *parts: Code) -> Code:
        return Code(f"np.where({', '.join(part.text for part in parts)})")

    def _print_undefined(self, _: Node) -> Code:
        return Code("np.nan")

    def _print_tail(self, node: Node, x: Code) -> Code:
        return Code(f"_polynomial({x.text}, {tail_name(node.data)})")

    def _print_loop(self, loop: Node) -> Code:
        for limit in loop.args[1:3]:
            if ", " in self._known[limit].text or len(self._known[limit].text) > 24:
                self._name(limit)
        held = list(dict.fromkeys(self._known[x].text for x in captured(loop)))
        limits = [self._known[limit].text for limit in loop.args[1:3]]
        return self._run_loop(loop, limits, held)

    def _run_loop(self, loop: Node, limits: list[str], held: list[str]) -> Code:
        steps = [str(loop.data)] if loop.op == "series" else []
        return Code(
            f"_{loop.op}({', '.join([*steps, self._define_body(loop, held), *limits, *held])})"
        )

    def _define_body(self, loop: Node, parameters: Sequence[str]) -> str:
        name, index = self._fresh(_BODY_NAMES[loop.op]), loop.args[0]
        if not self.lines or self.lines[-1]:
            self.write("")
        self._wrapped(f"def {name}({', '.join([index.data, *parameters])}):")
        outside, indent = self._known, self._indent
        self._known = {x: outside[x] for x in captured(loop)} | {index: Code(index.data)}
        self._indent += INDENT
        self.give(loop.args[3:])
        self.write("")
        self._known, self._indent = outside, indent
        return name
