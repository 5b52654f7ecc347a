"""Expressions as LaTeX, whether SymPy has evaluated them or they stand as written."""

import re
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter

from symqueue.output.latex.arrangement import (
    OPERATORS,
    ends_in_operator,
    is_tall,
    ordered_terms,
    skipped_index,
    split_product,
)
from symqueue.output.latex.text import name_latex
from symqueue.statements.expressions import (
    InverseLaplace,
    LineIntegral,
    Named,
    RightRoot,
    RootBetween,
    SumOverRoots,
)

RELATIONS = {"=": "=", "==": "=", "!=": r"\neq", "<": "<", "<=": r"\leq", ">": ">", ">=": r"\geq"}

_TALL = re.compile(r"\\(frac|sum|prod|int|lim|binom|begin|left|sqrt|operatorname\*)|\^\{[^}]{8}")
_LONGEST_SCRIPT = 60
_TRIGONOMETRIC = ("sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "coth")


def latex(expression: sp.Basic) -> str:
    """One line of math mode. Named quantities stay folded."""
    return Printer().doprint(expression)


class Printer(LatexPrinter):
    """The methods without an underscore are the places where a long formula can be broken."""

    def __init__(self) -> None:
        super().__init__({"inv_trig_style": "full", "ln_notation": True})

    def bracket(self, inside: str, left: str = "(", right: str = ")") -> str:
        if left != "." and not _TALL.search(inside):
            return f"{left}{inside}{right}"
        return rf"\left{left}{inside}\right{right}"

    def between_terms(self, sign: str) -> str:
        return f" {sign} "

    def between_factors(self, needs_dot: bool) -> str:
        return r" \cdot " if needs_dot else " "

    def fraction(self, above: list[sp.Expr], below: list[sp.Expr]) -> str:
        numerator, denominator = self.product(above, alone=True), self.product(below, alone=True)
        return rf"\frac{{{numerator}}}{{{denominator}}}"

    def product(self, factors: list[sp.Expr], alone: bool = False) -> str:
        if alone and len(factors) == 1:
            return self._print(factors[0])
        text = ""
        remaining = list(factors)
        while remaining:
            factor = remaining.pop(0)
            if remaining and (skipped := skipped_index(factor, remaining[0])) is not None:
                printed = self._product_without(factor, remaining.pop(0), skipped)
            else:
                printed = self._print(factor)
            open_ended = ends_in_operator(factor) and bool(remaining)
            if factor.is_Add or isinstance(factor, sp.Mod) or printed[0] == "-" or open_ended:
                printed = self.bracket(printed)
            numeric = bool(re.match(r"\d|\\frac\{\d", printed))
            text += self.between_factors(numeric) + printed if text else printed
        return text or "1"

    def operand(self, body: sp.Expr) -> str:
        return self.product([body])

    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        return name_latex(symbol.name) or "{}"

    _print_Dummy = _print_Symbol

    def _print_Indexed(self, entry: sp.Indexed) -> str:
        name, raised, above = self._print(entry.base.label).partition("^")
        indices = ",".join(map(_Script().doprint, entry.indices))
        return f"{{{name}}}_{{{indices}}}{raised}{above}"

    def _print_Add(self, total: sp.Add, order: Any = None) -> str:
        text = ""
        for term in ordered_terms(total):
            printed = self.operand(term) if isinstance(term, sp.Add | sp.Mod) else self._print(term)
            if not text:
                text = printed
            elif printed.startswith("-"):
                text += self.between_terms("-") + printed[1:].lstrip()
            else:
                text += self.between_terms("+") + printed
        return text

    def _print_Mul(self, product: sp.Expr) -> str:
        negative, above, below = split_product(product)
        if not below:
            return "-" * negative + self.product(above)
        # Tall factors read better after the fraction than on top of it.
        short = next((i for i, factor in enumerate(above) if is_tall(factor)), len(above))
        if len(above) == 1 and not (above[0].is_Add and all(f.is_Atom for f in below)):
            short = int(not ends_in_operator(above[0]))
        if any(map(ends_in_operator, below)):
            short = len(above)
        parts = [self.fraction(above[:short], below)]
        parts += [self.product(above[short:])] if above[short:] else []
        return "-" * negative + self.between_factors(False).join(parts)

    def _print_Rational(self, number: sp.Rational) -> str:
        if number.q == 1:
            return str(number.p)
        return "-" * (number.p < 0) + rf"\frac{{{abs(number.p)}}}{{{number.q}}}"

    def _print_Pow(self, power: sp.Pow) -> str:
        base, exponent = power.args
        if exponent.is_Rational and exponent.p < 0:
            return self._print_Mul(power)
        if exponent.is_Rational and exponent.p == 1 and 1 < exponent.q < 10:
            return self.root(base, exponent.q)
        if type(base).__name__ in _TRIGONOMETRIC and exponent.is_Integer:
            return f"\\{type(base).__name__}^{{{exponent}}}{self._arguments(base.args)}"
        printed = self._print(base)
        if isinstance(base, sp.Symbol | Named | sp.Indexed | AppliedUndef):
            if re.search(r"[\^']", printed) or not re.fullmatch(r"[^/+\-]*|.*[)\]}]", printed):
                printed = self.bracket(printed)
        elif not (re.fullmatch(r"\d+|e|i|\\pi", printed) or isinstance(base, sp.gamma | sp.Abs)):
            printed = self.bracket(printed)
        return f"{printed}^{{{_Script().doprint(exponent)}}}"

    def root(self, base: sp.Expr, degree: int) -> str:
        index = "" if degree == 2 else f"[{degree}]"
        return rf"\sqrt{index}{{{self._print(base)}}}"

    def _print_ExpBase(self, node: sp.exp, exp: Any = None) -> str:
        exponent = _Script().doprint(node.args[0])
        if len(exponent) > 90 or node.args[0].has(*OPERATORS):
            return r"\exp" + self.bracket(self._print(node.args[0]))
        return f"e^{{{exponent}}}"

    def _print_AppliedUndef(self, call: AppliedUndef) -> str:
        # The reader names an unknown quantity by its text, with # for each argument.
        if "#" in call.name:
            name = name_latex(call.name.replace("_#", "_{#}"))
            for argument in call.args:
                name = name.replace(name_latex("#"), f"{{{self._print(argument)}}}", 1)
            return name
        whole = call.name.endswith((")", "]")) and "^(" not in call.name
        return name_latex(call.name) + ("" if whole else self._arguments(call.args))

    def _print_Function(self, call: sp.Function, exp: Any = None) -> str:
        name = type(call).__name__
        if isinstance(call, AppliedUndef):
            return self._print_AppliedUndef(call)
        if name in _TRIGONOMETRIC:
            return f"\\{name}{self._arguments(call.args)}"
        return super()._print_Function(call, exp)

    def _print_log(self, call: sp.log, exp: Any = None) -> str:
        name = rf"\log_{{{self._print(call.args[1])}}}" if call.args[1:] else r"\ln"
        return name + self._arguments(call.args[:1])

    def _print_gamma(self, call: sp.gamma, exp: Any = None) -> str:
        return r"\Gamma" + self._arguments(call.args)

    def _print_polygamma(self, call: sp.polygamma, exp: Any = None) -> str:
        order = "" if call.args[0] == 0 else f"^{{({self._print(call.args[0])})}}"
        return rf"\psi{order}{self._arguments(call.args[1:])}"

    def _print_re(self, call: sp.re, exp: Any = None) -> str:
        return r"\operatorname{Re}" + self._arguments(call.args)

    def _print_Max(self, call: sp.Max | sp.Min, exp: Any = None) -> str:
        return f"\\{type(call).__name__.lower()}{self._arguments(call.args)}"

    _print_Min = _print_Max

    def _print_hyper(self, call: sp.hyper, exp: Any = None) -> str:
        groups = (call.args[0], call.args[1], [call.args[2]])
        inside = "; ".join(", ".join(map(self._print, group)) for group in groups)
        return f"{{}}_{{{len(groups[0])}}}F_{{{len(groups[1])}}}{self.bracket(inside)}"

    def _arguments(self, arguments: tuple[sp.Expr, ...]) -> str:
        return self.bracket(", ".join(map(self._print, arguments)))

    def _print_Sum(self, node: sp.Sum | sp.Product) -> str:
        sign = r"\sum" if isinstance(node, sp.Sum) else r"\prod"
        script = _Script().doprint
        signs = [
            f"{sign}_{{{script(index)}={script(low)}}}^{{{script(high)}}}"
            for index, low, high in reversed(node.limits)
        ]
        return f"{' '.join(signs)} {self.operand(node.function)}"

    _print_Product = _print_Sum

    def _product_without(self, before: sp.Product, after: sp.Product, skipped: sp.Expr) -> str:
        index, low, high, gap = map(
            _Script().doprint, (*before.limits[0][:2], after.limits[0][2], skipped)
        )
        sign = rf"\prod_{{{index}={low},\, {index} \neq {gap}}}^{{{high}}}"
        return f"{sign} {self.operand(before.function)}"

    def _print_Integral(self, node: sp.Integral) -> str:
        signs = [
            r"\int" + ("_{{{}}}^{{{}}}".format(*map(_Script().doprint, ends)) if ends[1:] else "")
            for _, *ends in reversed(node.limits)
        ]
        differentials = "".join(rf"\, d{self._print(limit[0])}" for limit in node.limits)
        return f"{' '.join(signs)} {self.operand(node.function)}{differentials}"

    def _print_Limit(self, node: sp.Limit) -> str:
        body, variable, point, direction = node.args
        plain = str(direction) == "+-" or point in (sp.oo, -sp.oo)
        target = self.operand(point) + f"^{{{direction}}}" if not plain else self._print(point)
        return rf"\lim_{{{self._print(variable)} \to {target}}} {self.operand(body)}"

    def _print_Derivative(self, node: sp.Derivative) -> str:
        text = ""
        for variable, count in reversed(node.variable_count):
            order = "" if count == 1 else f"^{{{self._print(count)}}}"
            text += rf"\frac{{d{order}}}{{d{{{self._print(variable)}}}{order}}} "
        return text + self.bracket(self._print(node.expr), "[", "]")

    def _print_Subs(self, node: sp.Subs) -> str:
        pairs = zip(node.variables, node.point, strict=True)
        at = ", ".join(f"{latex(variable)}={_Script().doprint(value)}" for variable, value in pairs)
        return f"{self.bracket(self.operand(node.expr), '.', '|')}_{{{at}}}"

    def _print_InverseLaplace(self, node: InverseLaplace) -> str:
        body = self.bracket(self._print(node.body), "[", "]")
        return rf"\mathcal{{L}}^{{-1}}_{{{_Script().doprint(node.time)}}}{body}"

    def _print_LineIntegral(self, node: LineIntegral) -> str:
        line, variable = _Script().doprint(node.abscissa), self._print(node.variable)
        sign = rf"\int_{{{line} - i\infty}}^{{{line} + i\infty}}"
        return rf"{sign} {self.operand(node.body)}\, d{variable}"

    def _print_RootBetween(self, node: RootBetween) -> str:
        between = " < ".join(map(_Script().doprint, (node.low, node.variable, node.high)))
        body = self.bracket(self._print(node.body), "[", "]")
        return rf"\operatorname*{{zero}}_{{{between}}}{body}"

    def _print_RightRoot(self, node: RightRoot) -> str:
        index, body, x = map(latex, (node.index, node.body, node.variable))
        equation = rf"{body} = 0 \text{{ with }} \operatorname{{Re}} {x} > 0"
        return rf"\text{{root }} {index} \text{{ of }} {equation}"

    def _print_SumOverRoots(self, node: SumOverRoots) -> str:
        variable, equation = self._print(node.variable), _Script().doprint(node.polynomial)
        if len(equation) <= _LONGEST_SCRIPT:
            return rf"\sum_{{{variable}:\, {equation} = 0}} {self.operand(node.body)}"
        over = self.between_terms(":") + f"{self._print(node.polynomial)} = 0"
        return rf"\sum_{{{variable}}} " + self.bracket(self._print(node.body) + over, "[", "]")

    def _print_Relational(self, relation: sp.Rel) -> str:
        left, right = self._print(relation.lhs), self._print(relation.rhs)
        return f"{left} {RELATIONS[relation.rel_op]} {right}"


class _Script(Printer):
    """In an exponent or a limit, a simple fraction is written with a slash."""

    def fraction(self, above: list[sp.Expr], below: list[sp.Expr]) -> str:
        if len(below) > 1 or not (below[0].is_Atom or isinstance(below[0], Named)):
            return super().fraction(above, below)
        return f"{self.product(above)}/{self.product(below)}"

    def _print_Rational(self, number: sp.Rational) -> str:
        return str(number)
