"""The parameters of a queue: exact numbers, symbols, and short formulas in them."""

import re

import sympy as sp

from symqueue.errors import InputError, LimitError, ReadingError
from symqueue.reading.formulas import read_expression
from symqueue.reading.queues.spans import Span

MAX_DIGITS = 1000
MAX_SYMBOLIC_POWER = 20

_NUMBER = re.compile(r"(-?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:[eE]([-+]?[0-9]{1,9}))?(?:/([0-9]+))?")
_WORD = re.compile(r"[A-Za-z]+(_[A-Za-z0-9]+|[0-9]+)?")
_CONSTANTS = {"e": sp.E, "pi": sp.pi}
_FUNCTIONS = (sp.Add, sp.Mul, sp.Pow, sp.exp, sp.log)
# Generated code has to spell lambda differently, so its spelling is understood here too.
_SPELLINGS = {"lam": "lambda"}


def read_value(text: str) -> sp.Expr:
    """An evaluated expression in real symbols. A word on its own, such as `rate`, is one symbol.

    >>> read_value("1e-3"), read_value("rate"), read_value("2 mu/4")
    (1/1000, rate, mu/2)
    """
    return value_of(Span.of(text))


def read_name(text: str) -> str:
    """The name of a parameter in its plain spelling."""
    symbol = read_value(text)
    if not symbol.is_Symbol:
        raise InputError(f"{text.strip()!r} is not the name of a parameter")
    return symbol.name


def read_setting(text: str) -> tuple[str, sp.Expr]:
    """The name and the value in `lambda=2/3`."""
    name, *values = Span.of(text).split("=")
    if len(values) != 1 or not name.text:
        raise InputError(f"a setting is NAME=VALUE, as in lambda=2/3, not {text!r}")
    return read_name(name.text), value_of(values[0])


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
            value = _evaluated(read_expression(text), span)
        except ReadingError as error:
            if error.text is span.whole:
                raise
            raise ReadingError(error.problem, span.whole, span.start + error.position) from None
    if value.has(sp.nan, sp.zoo, sp.oo) or (value.is_number and not value.is_real):
        raise span.error(f"{text} is not a finite real number")
    return value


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
