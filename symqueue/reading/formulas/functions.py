"""The named functions, by their spellings and their numbers of arguments."""

from collections.abc import Callable

import sympy as sp

from symqueue.reading.formulas import nodes

Builder = Callable[..., sp.Expr]
ANY_NUMBER = -1


def _held(kind: type, *leading: int) -> Builder:
    return lambda *arguments: kind(*map(sp.Integer, leading), *arguments, evaluate=False)


def _logarithm(value: sp.Expr, base: sp.Expr) -> sp.Expr:
    natural = _held(sp.log)
    return natural(value) if base is sp.E else nodes.divide(natural(value), natural(base))


def _normal_cdf(value: sp.Expr) -> sp.Expr:
    scaled = nodes.divide(value, sp.sqrt(2))
    return nodes.divide(nodes.add([sp.S.One, _held(sp.erf)(scaled)]), sp.Integer(2))


def _incomplete_beta(end: sp.Expr, first: sp.Expr, second: sp.Expr) -> sp.Expr:
    t = nodes.symbol(nodes.fresh_name([end, first, second]))
    powers = [
        nodes.power(base, nodes.subtract(exponent, sp.S.One))
        for base, exponent in ((t, first), (1 - t, second))
    ]
    return sp.Integral(nodes.multiply(powers), (t, 0, end))


def _regularized_beta(end: sp.Expr, first: sp.Expr, second: sp.Expr) -> sp.Expr:
    return nodes.divide(_incomplete_beta(end, first, second), _held(sp.beta)(first, second))


def hypergeometric(upper: list[sp.Expr], lower: list[sp.Expr], argument: sp.Expr) -> sp.Expr:
    return sp.hyper(upper, lower, argument, evaluate=False)


_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech")
INVERSES = {name: f"a{name}" for name in _CIRCULAR}
_UNARY = (
    *_CIRCULAR, *INVERSES.values(), "csch", "exp", "floor", "ceiling", "sign", "factorial",
    "factorial2", "erf", "erfc", "erfi", "erfinv", "Ei", "Si", "Ci", "loggamma", "Abs",
)  # fmt: skip
_BINARY = (
    "binomial", "lowergamma", "uppergamma", "polygamma", "polylog", "expint", "besseli", "besselj",
    "besselk", "bessely", "Mod", "RisingFactorial", "FallingFactorial",
)  # fmt: skip

FUNCTIONS: dict[str, dict[int, Builder]] = {
    **{name: {1: _held(getattr(sp, name))} for name in _UNARY},
    **{name: {2: _held(getattr(sp, name))} for name in _BINARY},
    "log": {1: _held(sp.log), 2: _logarithm},
    "log2": {1: lambda value: _logarithm(value, sp.Integer(2))},
    "log10": {1: lambda value: _logarithm(value, sp.Integer(10))},
    "log1p": {1: lambda value: _held(sp.log)(nodes.add([sp.S.One, value]))},
    "expm1": {1: lambda value: nodes.subtract(_held(sp.exp)(value), sp.S.One)},
    "sqrt": {1: lambda value: nodes.power(value, sp.S.Half)},
    "cbrt": {1: lambda value: nodes.root(value, sp.Integer(3))},
    "min": {ANY_NUMBER: _held(sp.Min)},
    "max": {ANY_NUMBER: _held(sp.Max)},
    "Re": {1: _held(sp.re)},
    "Im": {1: _held(sp.im)},
    "digamma": {1: _held(sp.polygamma, 0)},
    "trigamma": {1: _held(sp.polygamma, 1)},
    "harmonic": {1: _held(sp.harmonic), 2: _held(sp.harmonic)},
    "LambertW": {1: _held(sp.LambertW), 2: _held(sp.LambertW)},
    "Li": {2: _held(sp.polylog)},
    # The parser reads its lists of parameters.
    "hyper": {},
    "hyp2f1": {4: lambda a, b, c, z: hypergeometric([a, b], [c], z)},
    "hyp1f1": {3: lambda a, b, z: hypergeometric([a], [b], z)},
}
_ALIASES = {
    "log": "ln",
    "Abs": "abs",
    "ceiling": "ceil",
    "sign": "sgn",
    "min": "Min",
    "max": "Max",
    "binomial": "binom comb",
    "LambertW": "lambertw",
    "loggamma": "lgamma gammaln",
    "RisingFactorial": "rising",
    "FallingFactorial": "falling",
    **{inverse: f"arc{name} ar{name}" for name, inverse in INVERSES.items()},
}
FUNCTIONS |= {alias: FUNCTIONS[name] for name, row in _ALIASES.items() for alias in row.split()}

# Letters that name a function unless they are in use as symbols. The key is the letter, the
# number of its subscripts and the number of its arguments; a builder takes the subscripts first.
LETTER_FUNCTIONS: dict[tuple[str, int, int], Builder] = {
    ("Gamma", 0, 1): _held(sp.gamma),
    ("gamma", 0, 1): _held(sp.gamma),
    ("Gamma", 0, 2): _held(sp.uppergamma),
    ("gamma", 0, 2): _held(sp.lowergamma),
    ("B", 0, 2): _held(sp.beta),
    ("Beta", 0, 2): _held(sp.beta),
    ("beta", 0, 2): _held(sp.beta),
    ("B", 0, 3): _incomplete_beta,
    ("B", 1, 2): _incomplete_beta,
    ("I", 1, 2): _regularized_beta,
    ("psi", 0, 1): _held(sp.polygamma, 0),
    ("psi", 1, 1): _held(sp.polygamma),
    ("zeta", 0, 1): _held(sp.zeta),
    ("zeta", 0, 2): _held(sp.zeta),
    ("Phi", 0, 1): _normal_cdf,
    ("W", 0, 1): _held(sp.LambertW),
    ("W", 1, 1): lambda branch, x: _held(sp.LambertW)(*((x,) if branch == 0 else (x, branch))),
    ("I", 1, 1): _held(sp.besseli),
    ("J", 1, 1): _held(sp.besselj),
    ("K", 1, 1): _held(sp.besselk),
    ("Y", 1, 1): _held(sp.bessely),
    ("E", 1, 1): _held(sp.expint),
    ("F", 0, 4): FUNCTIONS["hyp2f1"][4],
}
