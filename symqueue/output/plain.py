"""Expressions, conditions and claims as plain text that the formula reader reads back."""

import re
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from symqueue.statements.claims import (
    AllOf,
    Asymptotic,
    Claim,
    Comparison,
    Rounding,
    SimpleClaim,
    shown_parts,
)
from symqueue.statements.expressions import Named

_LONGEST_INTEGER = 4000
_NAMES = {
    "Abs": "abs",
    "Min": "min",
    "Max": "max",
    "Mod": "mod",
    "gamma": "Gamma",
    "re": "Re",
    "im": "Im",
    "RisingFactorial": "rising",
    "FallingFactorial": "falling",
}
_SIMPLE = re.compile(r"[A-Za-z]+|[0-9]+")


def plain(value: "sp.Basic | Claim | int") -> str:
    """
    >>> x = sp.Symbol("x")
    >>> plain(sp.exp(-x) / (1 - x) ** 2)
    'exp(-x)/(1 - x)^2'
    """
    if isinstance(value, sp.Basic | int):
        return _Printer().doprint(value)
    text, previous = "", None
    for part in shown_parts(value):
        chained = isinstance(value, AllOf) and previous is not None and previous.right == part.left
        if not chained:
            text += (" and " if text else "") + plain(part.left)
        text += _continuation(part)
        previous = part
    return text


def _continuation(claim: SimpleClaim) -> str:
    if isinstance(claim, Comparison):
        return f" {claim.relation} {plain(claim.right)}"
    if isinstance(claim, Rounding):
        return f" ~= {claim.decimal}"
    assert isinstance(claim, Asymptotic)
    return f" ~ {plain(claim.right)} as {plain(claim.variable)} -> {plain(claim.point)}"


def _is_negative(term: sp.Expr) -> bool:
    first = term.args[0] if term.is_Mul else term
    return (
        _is_negative(first)
        if first.is_Mul
        else bool(first.is_Number and first.is_extended_negative)
    )


def _factors(term: sp.Expr) -> list[sp.Expr]:
    return [part for factor in term.args for part in _factors(factor)] if term.is_Mul else [term]


def _decimal(number: sp.Rational) -> str | None:
    """A fraction such as 249999/1000000 reads better as the decimal that it was."""
    places = next((n for n in range(1, 40) if 10**n % number.q == 0), None)
    if places is None or number.q % 5 or number.q < (1000 if abs(number.p) == 1 else 20):
        return None
    if places > 6 and number.q == 10**places and abs(number.p) == 1:
        return f"{number.p}e-{places}"
    digits = str(abs(number.p) * 10**places // number.q).rjust(places + 1, "0")
    return f"{'-' * (number.p < 0)}{digits[:-places]}.{digits[-places:]}"


class _Printer(StrPrinter):
    """Terms keep the order of the tree, which is the author's where the reader built it."""

    printmethod = "_plain"

    def _call(self, name: str, *arguments: Any) -> str:
        return f"{name}({', '.join(self._print(argument) for argument in arguments)})"

    def _bracketed(self, value: sp.Basic, needed: bool) -> str:
        return f"({self._print(value)})" if needed else self._print(value)

    def _tight(self, value: sp.Expr) -> str:
        """The value as the base of a power or under a factorial."""
        fraction = value.is_Rational and not value.is_Integer and not _decimal(value)
        root = value.is_Pow and value.exp is sp.S.Half
        loose = value.is_Add or value.is_Mul or (value.is_Pow and not root) or fraction
        return self._bracketed(
            value, loose or _is_negative(value) or isinstance(value, sp.factorial)
        )

    def _print_Add(self, value: sp.Add) -> str:
        terms = list(value.args)
        # SymPy sorts a constant first, as in -1 + x.
        if _is_negative(terms[0]) and terms[0].is_Number:
            terms.append(terms.pop(0))
        if _is_negative(terms[0]) and len(terms) == 2 and not _is_negative(terms[1]):
            terms.reverse()
        text = self._print(terms[0])
        for term in terms[1:]:
            shown = self._bracketed(term, term.is_Add)
            text += f" - {shown[1:]}" if shown.startswith("-") else f" + {shown}"
        return text

    def _print_Mul(self, value: sp.Expr) -> str:
        above: list[sp.Expr] = []
        below: list[sp.Expr] = []
        sign = ""
        for place, factor in enumerate(_factors(value)):
            if place == 0 and _is_negative(factor):
                sign, factor = "-", -factor
            if factor.is_Rational and factor > 0 and not _decimal(factor):
                above += [sp.Integer(factor.p)] * (factor.p != 1)
                below += [sp.Integer(factor.q)] * (factor.q != 1)
            elif factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
                flipped = sp.Pow(factor.base, -factor.exp, evaluate=False)
                below.append(factor.base if factor.exp == -1 else flipped)
            else:
                above.append(factor)
        text = sign + (self._product(above) or "1")
        if len(below) == 1 and below[0].is_Mul:
            return f"{text}/({self._print(below[0])})"
        if len(below) > 1:
            return f"{text}/({self._product(below)})"
        return f"{text}/{self._product(below)}" if below else text

    def _product(self, factors: list[sp.Expr]) -> str:
        shown = [self._print(factor) for factor in factors]
        return "*".join(
            f"({text})" if factor.is_Add or text.startswith("-") or _is_quotient(factor) else text
            for factor, text in zip(factors, shown, strict=True)
        )

    def _print_Pow(self, value: sp.Pow, rational: bool = False) -> str:
        if value.exp is sp.S.Half:
            return self._call("sqrt", value.base)
        if _is_quotient(value):
            return self._print_Mul(value)
        exponent = self._print(value.exp)
        shown = exponent if _SIMPLE.fullmatch(exponent) else f"({exponent})"
        return f"{self._tight(value.base)}^{shown}"

    def _print_Integer(self, value: sp.Integer) -> str:
        # Python refuses to print longer integers.
        return str(value.p) if abs(value.p) < 10**_LONGEST_INTEGER else str(value.evalf(15))

    def _print_Rational(self, value: sp.Rational) -> str:
        top, bottom = (self._print_Integer(sp.Integer(part)) for part in (value.p, value.q))
        short = len(top) < _LONGEST_INTEGER // 2 and "e" not in top
        return (short and _decimal(value)) or f"{top}/{bottom}"

    def _print_Exp1(self, _: sp.Expr) -> str:
        return "e"

    def _print_ImaginaryUnit(self, _: sp.Expr) -> str:
        return "i"

    def _print_Dummy(self, value: sp.Dummy) -> str:
        return value.name

    def _print_Named(self, value: Named) -> str:
        return value.name

    def _print_Indexed(self, value: sp.Indexed) -> str:
        index = ",".join(map(self._print, value.indices))
        return f"{value.base.name}_{index if _SIMPLE.fullmatch(index) else f'{{{index}}}'}"

    def _print_factorial(self, value: sp.factorial) -> str:
        operand = value.args[0]
        bare = operand.is_Atom or isinstance(operand, Named)
        return f"{self._tight(operand) if bare else self._bracketed(operand, needed=True)}!"

    def _print_Function(self, value: sp.Expr) -> str:
        name = value.func.__name__
        if not isinstance(value, AppliedUndef):
            return self._call(_NAMES.get(name, name), *value.args)
        if "#" not in name:
            return name if name.endswith((")", "]")) else self._call(name, *value.args)
        for argument in value.args:
            shown = self._print(argument)
            braced = name.partition("#")[0].endswith("_") and not _SIMPLE.fullmatch(shown)
            name = name.replace("#", f"{{{shown}}}" if braced else shown, 1)
        return name

    _print_LatticeOp = _print_Function

    def _print_hyper(self, value: sp.hyper) -> str:
        upper, lower = (", ".join(map(self._print, row)) for row in value.args[:2])
        return f"hyper({upper}; {lower}; {self._print(value.argument)})"

    def _print_Piecewise(self, value: sp.Piecewise) -> str:
        branches = (
            self._print(branch)
            + (" otherwise" if holds is sp.true else f" if {self._print(holds)}")
            for branch, holds in value.args
        )
        return f"cases({', '.join(branches)})"

    def _ranged(self, name: str, value: Any) -> str:
        ranges = [
            "=".join(filter(None, (self._print(variable), "..".join(map(self._print, ends)))))
            for variable, *ends in value.limits
        ]
        return self._call(name, value.function, *ranges)

    def _print_Sum(self, value: sp.Sum) -> str:
        return self._ranged("sum", value)

    def _print_Product(self, value: sp.Product) -> str:
        return self._ranged("product", value)

    def _print_Integral(self, value: sp.Integral) -> str:
        return self._ranged("integral", value)

    def _print_Limit(self, value: sp.Limit) -> str:
        body, variable, point, side = value.args
        mark = "" if point.is_infinite or str(side) == "+-" else str(side)
        return self._call("limit", body, f"{self._print(variable)} -> {self._print(point)}{mark}")

    def _print_Derivative(self, value: sp.Derivative) -> str:
        text = self._print(value.expr)
        for variable, order in value.variable_count:
            text = self._call("diff", text, variable, *([] if order == 1 else [order]))
        return text

    def _print_Subs(self, value: sp.Subs) -> str:
        text = self._print(value.expr)
        for variable, point in zip(value.variables, value.point, strict=True):
            text = self._call("subs", text, f"{self._print(variable)}={self._print(point)}")
        return text

    def _print_Lambda(self, value: sp.Lambda) -> str:
        return f"{', '.join(map(self._print, value.variables))} -> {self._print(value.expr)}"

    def _print_Relational(self, value: Any) -> str:
        relation = value.rel_op.replace("==", "=")
        return f"{self._print(value.lhs)} {relation} {self._print(value.rhs)}"

    def _print_And(self, value: sp.And) -> str:
        return " and ".join(self._bracketed(part, isinstance(part, sp.Or)) for part in value.args)

    def _print_Or(self, value: sp.Or) -> str:
        return " or ".join(map(self._print, value.args))

    def _print_Not(self, value: sp.Not) -> str:
        return f"not ({self._print(value.args[0])})"


def _is_quotient(value: sp.Expr) -> bool:
    if value.is_Mul:
        return any(map(_is_quotient, value.args))
    if value.is_Rational:
        return not value.is_Integer and not _decimal(value)
    return bool(value.is_Pow and value.exp.is_Rational and value.exp < 0)
