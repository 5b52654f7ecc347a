"""The parameters of a queue: exact numbers, symbols, and short formulas in them."""

import re
from typing import Any

import sympy as sp

from symqueue.errors import InputError, LimitError, ReadingError
from symqueue.reading.formulas import read_formula
from symqueue.reading.queues.spans import Span
from symqueue.statements.expressions import expression_or_none, substitute

MAX_DIGITS = 1000
MAX_SYMBOLIC_POWER = 20

_NUMBER = re.compile(r"(-?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:[eE]([-+]?[0-9]{1,9}))?(?:/([0-9]+))?")
_WORD = re.compile(r"[A-Za-z]+(_[A-Za-z0-9]+|[0-9]+)?")
_INNER_WORD = re.compile(r"(?<![A-Za-z\\_])[A-Za-z]{2,}(?![A-Za-z(_])")
_CONSTANTS = {"e": sp.E, "pi": sp.pi}
_FUNCTIONS = (sp.Add, sp.Mul, sp.Pow, sp.exp, sp.log)
# Generated code has to spell lambda differently, so its spelling is understood here too.
_SPELLINGS = {"lam": "lambda"}


def read_value(given: Any) -> sp.Expr:
    """An evaluated expression in real symbols. A word, such as `rate`, is one symbol.

    >>> read_value("1e-3"), read_value("rate"), read_value("2 mu/4")
    (1/1000, rate, mu/2)
    """
    if isinstance(given, str | float):
        return value_of(Span.of(str(given)))
    value = expression_or_none(given)
    if value is None or value.is_Matrix or not _is_finite_real(value):
        raise InputError(f"a parameter is a finite real number or an expression, not {given!r}")
    _limit_digits(_digits(value))
    return value.xreplace({x: sp.Rational(str(x)) for x in value.atoms(sp.Float)})


def _is_finite_real(value: sp.Expr) -> bool:
    return not value.has(sp.nan, sp.zoo, sp.oo, -sp.oo) and bool(
        value.is_real or not value.is_number
    )


def value_of(span: Span) -> sp.Expr:
    text = span.text
    if not text:
        raise span.error("a number or a symbol is missing here")
    if text.lower() in ("inf", "infinity", "oo", "nan"):
        raise span.error(f"a parameter must be finite, not {text}")
    if number := _NUMBER.fullmatch(text):
        digits, exponent, below = number[1], int(number[2] or 0), number[3] or "1"
        _limit_digits(max(len(digits) + abs(exponent), len(below)))
        value = sp.Rational(digits) * sp.Integer(10) ** exponent / int(below)
    elif _WORD.fullmatch(text):
        value = _CONSTANTS.get(text) or sp.Symbol(_plain_name(text), real=True)
    else:
        try:
            value = _evaluated(_with_words(text), span)
        except ReadingError as error:
            if error.text is span.whole:
                raise
            raise ReadingError(error.problem, span.whole, span.start + error.position) from None
    if not _is_finite_real(value):
        raise span.error(f"{text} is not a finite real number")
    return value


def _with_words(text: str) -> sp.Expr:
    """The formula with each word as one name, where a claim would read a product of letters."""
    words = set(_INNER_WORD.findall(text)) - {"pi", "exp", "log", "ln", "sqrt"}
    tree, _ = read_formula(text, [f"{word} real" for word in sorted(words)])
    spellings = {
        s: sp.Symbol(_SPELLINGS[s.name], real=True)
        for s in tree.free_symbols
        if s.name in _SPELLINGS
    }
    return substitute(tree, spellings)


def _plain_name(word: str) -> str:
    """`mu1` is `mu_1`."""
    stem, subscript = re.findall(r"([A-Za-z]+)_?(.*)", word)[0]
    return "_".join(filter(None, (_SPELLINGS.get(stem, stem), subscript)))


def _evaluated(tree: sp.Expr, span: Span) -> sp.Expr:
    """The value of the tree, with the size of each power known before it is worked out."""
    if not tree.args:
        return tree
    if not isinstance(tree, _FUNCTIONS):
        raise span.error("a parameter is built from numbers and symbols by + - * / ^, exp and log")
    parts = [_evaluated(argument, span) for argument in tree.args]
    if isinstance(tree, sp.Pow | sp.exp):
        base, power = parts if tree.is_Pow else (sp.E, *parts)
        size = abs(power) if power.is_real and power.is_number else 10 ** int(_digits(power))
        _limit_digits(size * sp.Float(_digits(base)))
        if base.free_symbols and size > MAX_SYMBOLIC_POWER:
            raise LimitError(f"the power of a symbol is limited to {MAX_SYMBOLIC_POWER}")
    value = tree.func(*parts)
    _limit_digits(_digits(value))
    return value


def _digits(value: sp.Expr) -> float:
    sizes = (max(abs(number.p), number.q).bit_length() for number in value.atoms(sp.Rational))
    return 0.3 * (max(sizes, default=2) - 0.5)


def _limit_digits(digits: float) -> None:
    if digits > MAX_DIGITS:
        raise LimitError(f"a number is too large: parameters are limited to {MAX_DIGITS} digits")
