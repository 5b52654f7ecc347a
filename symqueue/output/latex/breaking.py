"""Breaking a long formula into lines that fit the page."""

import re
from collections.abc import Iterator

import sympy as sp

from symqueue.output.latex.printer import Printer, latex

# Marks for where a line may end. After the second, the next line starts with a times sign.
BREAK, _BREAK_PRODUCT = "\x01", "\x02"

_TOKEN = re.compile(r"\\begin\{\w+\}|\\end\{\w+\}|\\[A-Za-z]+\*?|\\.|\S")
_WIDTHS = {r"\,": 0.17, r"\quad": 1.0, r"\qquad": 2.0, r"\infty": 1.0, r"\cdot": 0.75, "m": 0.9}
_WIDTHS |= dict.fromkeys((r"\left", r"\right", r"\biggl", r"\biggr", r"\bigg"), 0.25)
_WIDTHS |= dict.fromkeys((r"\mathrm", r"\text", r"\operatorname", r"\mathcal", r"\bar"), 0.0)
_WIDTHS |= dict.fromkeys((r"\exp", r"\cos", r"\sin", r"\max", r"\min", r"\bmod"), 1.9)
_WIDTHS |= dict.fromkeys((r"\sqrt", r"\ln", r"\int"), 1.0)
_WIDTHS |= dict.fromkeys("()[],'ijlt", 0.42)
_SPACED = {"+", "-", "=", "<", ">", r"\leq", r"\geq", r"\neq", r"\to", r"\times", r"\approx"}
_LIMITS_STACKED = {r"\sum", r"\prod", r"\lim"}
_SCRIPT_SCALE = 0.78


def width(formula: str) -> float:
    """About how wide TeX sets the formula, in ems; a little too wide rather than too narrow."""
    return _group_width(
        iter(_TOKEN.findall(formula.replace(BREAK, "").replace(_BREAK_PRODUCT, "")))
    )


def _group_width(tokens: Iterator[str], in_script: bool = False) -> float:
    def argument(script: bool) -> float:
        return _group_width(tokens, script) if next(tokens, "") == "{" else 0.6

    widest = total = column = 0.0
    for token in tokens:
        if token == "}" or token.startswith(r"\end"):
            break
        if token in "_^":
            # A subscript and a superscript share their width, and lie under and over a big sum.
            script = _SCRIPT_SCALE * argument(True)
            total += max(0.0, script - column)
            column = max(column, script)
            continue
        column = 1.5 if token in _LIMITS_STACKED else 0.0
        if token == "{" or token.startswith(r"\begin"):
            total += _group_width(tokens, in_script) + (token != "{") * 1.5
        elif token in (r"\frac", r"\binom"):
            total += max(argument(in_script), argument(in_script)) + 0.3 + 1.2 * (token != r"\frac")
        elif token == r"\\":
            widest, total = max(widest, total), 0.0
        elif token in _SPACED:
            total += 0.8 if in_script else 1.3
        else:
            total += column or _WIDTHS.get(token, 0.8 if token.isupper() else 0.56)
    return max(widest, total)


class _BreakingPrinter(Printer):
    r"""Prints what is too wide with marks where lines may end, and without \left or \frac."""

    def __init__(self, room: float) -> None:
        super().__init__()
        self._room = room

    def _print(self, expression: sp.Basic, **options: object) -> str:
        flat = latex(expression)
        handler = getattr(Printer, f"_print_{type(expression).__name__}", Printer._print_Function)
        ours = handler.__module__ == Printer.__module__
        generic = handler is Printer._print_Function and not isinstance(expression, sp.exp)
        if width(flat) <= self._room or generic or not ours:
            return flat
        return super()._print(expression, **options)

    def bracket(self, inside: str, left: str = "(", right: str = ")") -> str:
        if BREAK not in inside and _BREAK_PRODUCT not in inside:
            return super().bracket(inside, left, right)
        return rf"\biggl{left}{inside}\biggr{right}"

    def between_terms(self, sign: str) -> str:
        return f"{BREAK} {sign} "

    def between_factors(self, needs_dot: bool) -> str:
        return _BREAK_PRODUCT + super().between_factors(needs_dot)

    def fraction(self, above: list[sp.Expr], below: list[sp.Expr]) -> str:
        flat = Printer()
        if width(whole := flat.fraction(above, below)) <= self._room:
            return whole
        if width(reciprocal := flat.fraction([], below)) <= self._room:
            return f"{reciprocal}{_BREAK_PRODUCT} {self.product(above)}"
        inverse = self.bracket(self.product(below, alone=True)) + "^{-1}"
        return f"{self.product(above)}{_BREAK_PRODUCT} {inverse}" if above else inverse

    def root(self, base: sp.Expr, degree: int) -> str:
        return f"{self.bracket(self._print(base))}^{{1/{degree}}}"


def breakable(expression: sp.Basic, room: float) -> str:
    """LaTeX with marks, for `lines`, that divide it into pieces no wider than the room."""
    return _BreakingPrinter(room)._print(expression)


def lines(marked: str, room: float) -> list[str]:
    """Fill lines with the pieces between the marks."""
    first, *rest = re.split(f"([{BREAK}{_BREAK_PRODUCT}])", marked)
    filled = [first]
    for mark, piece in zip(rest[::2], rest[1::2], strict=True):
        if width(filled[-1] + piece) <= room:
            filled[-1] += piece
        elif mark == BREAK:
            filled.append(piece.strip())
        else:
            filled.append(r"\times " + piece.strip().removeprefix(r"\cdot "))
    return filled
