"""From a SymPy expression to a graph, keeping the order in which it is written."""

import keyword
import re
import unicodedata
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce

import sympy as sp

from symqueue.errors import InputError, LimitError
from symqueue.numerics.graph import INFINITY, ONE, PI, ZERO, Node, number, product, total
from symqueue.statements.expressions import Named, RootBetween

MOST_OPERATIONS = 3000

# What generated code uses for itself.
_RESERVED = re.compile("np|special|Decimal|Floats|ArrayLike|abs|min|max|float|safe|regimes|beyond")


def _exp(x: Node) -> Node:
    return Node("exp", x)


def _factorial(n: Node) -> Node:
    return Node("gamma", n + 1)


def _binomial(n: Node, k: Node) -> Node:
    if k.op == "number" and k.integer and 0 <= k.data <= 8:
        return product(n - j for j in range(int(k.data))) / int(sp.factorial(int(k.data)))
    return _factorial(n) * Node("rgamma", k + 1) * Node("rgamma", n - k + 1)


def _step(x: Node, below: Node, at: Node, above: Node) -> Node:
    return Node("where", Node("lt", x, ZERO), below, Node("where", Node("eq", x, ZERO), at, above))


_DIRECT = {
    sp.exp: "exp",
    sp.sin: "sin",
    sp.cos: "cos",
    sp.atan: "atan",
    sp.gamma: "gamma",
    sp.loggamma: "loggamma",
    sp.erf: "erf",
    sp.erfc: "erfc",
    sp.besseli: "bessel_i",
    sp.Abs: "abs",
    sp.floor: "floor",
    sp.ceiling: "ceil",
    sp.re: "re",
    sp.im: "im",
    sp.StrictLessThan: "lt",
    sp.LessThan: "le",
    sp.Equality: "eq",
    sp.Unequality: "ne",
}
_FOLDED = {sp.Min: "min", sp.Max: "max", sp.And: "and", sp.Or: "or"}
_DEFINED: dict[type, Callable[..., Node]] = {
    sp.log: lambda x, base=None: Node("log", x) / (Node("log", base) if base else ONE),
    sp.tan: lambda x: Node("sin", x) / Node("cos", x),
    sp.cot: lambda x: Node("cos", x) / Node("sin", x),
    sp.sec: lambda x: ONE / Node("cos", x),
    sp.csc: lambda x: ONE / Node("sin", x),
    sp.asin: lambda x: number(2) * Node("atan", x / (ONE + Node("sqrt", (ONE - x) * (ONE + x)))),
    sp.acos: lambda x: number(2) * Node("atan", Node("sqrt", (ONE - x) / (ONE + x))),
    sp.sinh: lambda x: (_exp(x) - _exp(-x)) / 2,
    sp.cosh: lambda x: (_exp(x) + _exp(-x)) / 2,
    sp.tanh: lambda x: (_exp(x) - _exp(-x)) / (_exp(x) + _exp(-x)),
    sp.coth: lambda x: (_exp(x) + _exp(-x)) / (_exp(x) - _exp(-x)),
    sp.sech: lambda x: number(2) / (_exp(x) + _exp(-x)),
    sp.asinh: lambda x: Node("log", x + Node("sqrt", x**2 + 1)),
    sp.acosh: lambda x: Node("log", x + Node("sqrt", x**2 - 1)),
    sp.atanh: lambda x: Node("log", (ONE + x) / (ONE - x)) / 2,
    sp.factorial: _factorial,
    sp.binomial: _binomial,
    sp.RisingFactorial: lambda x, k: Node("gamma", x + k) / Node("gamma", x),
    sp.FallingFactorial: lambda x, k: _factorial(x) * Node("rgamma", x - k + 1),
    sp.beta: lambda a, b: Node("gamma", a) * Node("gamma", b) / Node("gamma", a + b),
    sp.lowergamma: lambda a, x: Node("gamma", a) * Node("lower_gamma", a, x),
    sp.uppergamma: lambda a, x: Node("gamma", a) * Node("upper_gamma", a, x),
    sp.zeta: lambda s, x=ONE: Node("zeta", s, x),
    sp.polygamma: lambda m, x: (-ONE) ** (m + 1) * _factorial(m) * Node("zeta", m + 1, x),
    sp.digamma: lambda x: Node("digamma", x),
    sp.sign: lambda x: _step(x, -ONE, ZERO, ONE),
    sp.Heaviside: lambda x, at: _step(x, ZERO, at, ONE),
    sp.KroneckerDelta: lambda a, b: Node("where", Node("eq", a, b), ONE, ZERO),
    sp.Mod: lambda a, b: a - b * Node("floor", a / b),
    sp.StrictGreaterThan: lambda a, b: Node("lt", b, a),
    sp.GreaterThan: lambda a, b: Node("le", b, a),
}
# Functions of which one case is covered: the place of the argument that selects it, and its value.
_CASES: dict[tuple[type, int], Callable[[Node], Node]] = {
    (sp.polygamma, 0): lambda x: Node("digamma", x),
    (sp.expint, 1): lambda x: -Node("ei", -x),
    (sp.uppergamma, 0): lambda x: -Node("ei", -x),
}
_UNARY: dict[type, Callable[[Node], Node]] = {
    sp.harmonic: lambda n: Node("digamma", n + 1) - Node("digamma", ONE),
    sp.LambertW: lambda x: Node("lambert_w", x),
    sp.Ei: lambda x: Node("ei", x),
}
_CONSTANTS = {
    sp.pi: PI,
    sp.E: _exp(ONE),
    sp.I: Node("i"),
    sp.oo: INFINITY,
    -sp.oo: -INFINITY,
    sp.EulerGamma: -Node("digamma", ONE),
}


def identifier(name: str) -> str:
    """A Python name for a symbol, in ASCII letters, digits and underscores only."""
    spelled = "".join(_spelled(character) for character in name)
    word = re.sub(r"[^A-Za-z0-9]+", "_", spelled).strip("_")[:40]
    word = re.sub(r"^lamb?da(?![A-Za-z])", "lam", word)
    if not word[:1].isalpha():
        word = f"x{word}"
    return f"{word}_" if is_reserved(word) else word


def is_reserved(word: str) -> bool:
    return keyword.iskeyword(word) or bool(_RESERVED.fullmatch(word))


def _spelled(character: str) -> str:
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    if greek:
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    return {"'": "_prime", "*": "_star"}.get(character, character)


class Lowering:
    """Gives each symbol a variable with a name of its own, and each expression a graph."""

    def __init__(self, arguments: Sequence[sp.Symbol]) -> None:
        self._taken: set[str] = set()
        self._variables = {
            symbol: self._variable(symbol, symbol.is_integer) for symbol in arguments
        }
        self._known: dict[sp.Basic, Node] = {}
        self._operations = 0

    def _variable(self, symbol: sp.Symbol, integer: bool) -> Node:
        name = stem = identifier(symbol.name)
        count = 1
        while name in self._taken:
            count += 1
            name = f"{stem}_{count}"
        self._taken.add(name)
        return Node("integer" if integer else "real", data=name)

    def __call__(self, expression: sp.Basic) -> Node:
        if expression not in self._known:
            self._operations += len(expression.args)
            if self._operations > MOST_OPERATIONS:
                raise LimitError(f"the formula has more than {MOST_OPERATIONS} operations")
            self._known[expression] = self._lower(expression)
        return self._known[expression]

    def _lower(self, expression: sp.Basic) -> Node:
        kind, arguments = expression.func, expression.args
        if expression.is_Symbol:
            return self._variables[expression]
        if expression.is_Rational or expression.is_Float:
            exact = sp.Rational(str(expression)) if expression.is_Float else expression
            return number(Fraction(exact.p, exact.q))
        if not arguments and expression in _CONSTANTS:
            return _CONSTANTS[expression]
        if isinstance(expression, Named):
            inner = self(expression.definition)
            return Node("named", inner, data=identifier(expression.name)) if inner.args else inner
        if expression.is_Add:
            return total(map(self, arguments))
        if expression.is_Mul:
            return self._product(arguments)
        if expression.is_Pow:
            return self._product([expression])
        if isinstance(expression, sp.Piecewise):
            return self._cases(arguments)
        if isinstance(expression, sp.Sum | sp.Product):
            op = "sum" if isinstance(expression, sp.Sum) else "product"
            return self._loop(op, expression.function, expression.limits)
        if isinstance(expression, RootBetween):
            limits = [(expression.variable, expression.low, expression.high)]
            return self._loop("root", expression.body, limits)
        if arguments and arguments[0].is_Integer and (kind, int(arguments[0])) in _CASES:
            return _CASES[kind, int(arguments[0])](self(arguments[1]))
        if kind in _UNARY and arguments[1:] in ((), (1,) if kind is sp.harmonic else (0,)):
            return _UNARY[kind](self(arguments[0]))
        if kind in _FOLDED:
            return reduce(lambda a, b: Node(_FOLDED[kind], a, b), map(self, arguments))
        if kind in _DIRECT:
            return Node(_DIRECT[kind], *map(self, arguments))
        if kind in _DEFINED:
            return _DEFINED[kind](*map(self, arguments))
        if isinstance(expression, sp.core.function.AppliedUndef):
            raise InputError(f"{kind} is an unknown function: define it with --let")
        raise InputError(
            f"there is no numeric code for {kind.__name__}, unless all symbols have values"
        )

    def _product(self, factors: Sequence[sp.Expr]) -> Node:
        above, below = [], []
        for factor in factors:
            if factor.is_Rational:
                above.append(number(factor.p))
                below.append(number(factor.q))
            elif not factor.is_Pow:
                above.append(self(factor))
            elif factor.base is sp.E:
                above.append(_exp(self(factor.exp)))
            elif (exponent := self(factor.exp)).op == "number" and exponent.data < 0:
                below.append(self(factor.base) ** -exponent)
            else:
                above.append(self(factor.base) ** exponent)
        return product(above) / product(below)

    def _cases(self, pairs: Sequence[sp.Tuple]) -> Node:
        if not pairs:
            return Node("undefined")
        (value, condition), *rest = pairs
        if condition is sp.true:
            return self(value)
        return Node("where", self(condition), self(value), self._cases(rest))

    def _loop(self, op: str, body: sp.Expr, limits: Sequence[Sequence[sp.Expr]]) -> Node:
        if not limits:
            return self(body)
        symbol, low, high = limits[-1]
        ends = self(low), self(high)
        if op != "root" and not (ends[0].integer and (ends[1].integer or ends[1] is INFINITY)):
            raise InputError(f"the limits of a {op} must be integers, and the lower one finite")
        outside, known = dict(self._variables), self._known
        # A variable of its own, so that nothing is captured when a loop is moved.
        index = self._variables[symbol] = self._variable(symbol, op != "root")
        self._known = {e: node for e, node in known.items() if symbol not in e.free_symbols}
        inner = self._loop(op, body, limits[:-1])
        self._variables, self._known = outside, known
        return Node(op, index, *ends, inner)
