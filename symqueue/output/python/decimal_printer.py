"""Graphs as statements in decimal arithmetic, for the last resort."""

from collections.abc import Iterable

from symqueue.numerics.functions import FUNCTIONS
from symqueue.numerics.graph import Node
from symqueue.output.python.printers import INDENT, Binding, Code, NumpyPrinter


class DecimalPrinter(NumpyPrinter):
    """The same statements for one point, in the standard library's decimal arithmetic."""

    def _call(self, op: str, parts: Iterable[Code]) -> Code:
        return Code(FUNCTIONS[op].decimal.format(*(part.text for part in parts)))

    def _print_number(self, node: Node) -> Code:
        value = node.data
        if value.denominator == 1 and abs(value) < 10**30:
            return Code(str(value), Binding.SIGN if value < 0 else Binding.ATOM)
        if value.denominator == 1:
            return self._long_integer(value.numerator)
        parts = [self._long_integer(part).text for part in value.as_integer_ratio()]
        return Code(" / ".join(parts), Binding.PRODUCT)

    def _long_integer(self, value: int) -> Code:
        digits = str(value).rstrip("0")
        zeros = len(str(value)) - len(digits)
        if len(digits) <= 24:
            return Code(f'Decimal("{digits}e{zeros}")' if zeros > 6 else f"Decimal({value})")
        name, text = self._fresh("constant"), str(value)
        self.write(f"{name} = Decimal(")
        for start in range(0, len(text), 60):
            self.write(f'{INDENT}"{text[start : start + 60]}"')
        self.write(")")
        return Code(name)

    def _print_pi(self, _: Node) -> Code:
        return Code("_pi()")

    def _print_i(self, _: Node) -> Code:
        return Code("_Complex(0, 1)")

    def _print_infinity(self, _: Node) -> Code:
        return Code('Decimal("Infinity")')

    def _print_undefined(self, _: Node) -> Code:
        return Code('Decimal("NaN")')

    def _print_power(self, node: Node, base: Code, exponent: Code) -> Code:
        if node.variables and node.args[1].op == "number" and node.args[1].integer:
            return super()._print_power(node, base, exponent)
        return Code(f"_power({base.text}, {exponent.text})")

    def _print_where(self, node: Node, *parts: Code) -> Code:
        condition, *values = (
            f"Decimal({part.text})" if x.op == "number" else part.text
            for x, part in zip(node.args, parts, strict=True)
        )
        return Code(f"({values[0]} if {condition} else {values[1]})")

    def _run_loop(self, loop: Node, limits: list[str], held: list[str]) -> Code:
        return Code(f"_decimal_{loop.op}({', '.join([self._define_body(loop, []), *limits])})")
