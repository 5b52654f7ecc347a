"""Seeded properties: what is printed reads back, and no text makes the reader crash."""

import random

import pytest
import sympy as sp

from symqueue.errors import InputError
from symqueue.output.plain import plain
from symqueue.reading.formulas import read_claim, read_expression
from symqueue.statements.expressions import rebuild

SYMBOLS = sp.symbols("x y mu_1 lambda c_s", real=True)
NUMBERS = [sp.Rational(n) for n in ("2", "-3", "1/2", "-2/7", "0.35", "0.001")]
UNARY = (sp.exp, sp.log, sp.sin, sp.Abs, sp.floor, sp.factorial, sp.gamma, sp.erf)
INDEX = sp.Symbol("k", integer=True)

PIECES = r"""
x y n k e i d E P 0 1 2 12 0.5 + - * / ^ ^ _ _ ( ) ( ) { } { } [ ] | , ; . ! ' = = < & \\ ... ..
\frac \sqrt \sum \prod \int \lim \to \infty \left \right \binom \sin \ln \log \min \Gamma \psi
\lambda \partial \text{if} \mathbb \mathrm \begin{cases} \end{cases} \quad \, \approx \sim \in
\dots \bmod \over \lfloor \rfloor \{ \} \% \underbrace dx sum( diff( hyper( cases( ρ ² ½ − for
_{k=0}^{n} _0^1 _{x\to0} \frac{d}{dx} {}_2F_1 (x) (1,2) ^+ \mathbb{E} \mathbb{1} integer
""".split()  # noqa: SIM905


def random_tree(chance, depth):
    if depth == 0:
        return chance.choice([*SYMBOLS, *SYMBOLS, *NUMBERS, sp.pi])
    first, second = (random_tree(chance, chance.randrange(depth)) for _ in range(2))
    x = SYMBOLS[0]
    return chance.choice(
        [
            lambda: sp.Add(first, second, evaluate=False),
            lambda: sp.Add(first, sp.Mul(-1, second, evaluate=False), evaluate=False),
            lambda: sp.Mul(first, second, evaluate=False),
            lambda: sp.Mul(first, sp.Pow(second, -1, evaluate=False), evaluate=False),
            lambda: sp.Pow(first, second, evaluate=False),
            lambda: chance.choice(UNARY)(first, evaluate=False),
            lambda: sp.binomial(first, second, evaluate=False),
            lambda: rebuild(sp.Sum, [sp.Add(first, INDEX, evaluate=False), sp.Tuple(INDEX, 1, 3)]),
            lambda: rebuild(sp.Integral, [first, sp.Tuple(x, 0, second)]),
            lambda: sp.Piecewise((first, x < 1), (second, True), evaluate=False),
        ]
    )()


def shape(tree):
    """The tree up to the grouping and order of its terms and factors."""
    if not tree.args:
        return tree
    parts = [shape(argument) for argument in tree.args]
    if tree.is_Add or tree.is_Mul or (tree.is_Pow and parts[1].is_Integer):
        return sp.expand_mul(tree.func(*parts))
    if tree.is_Pow and parts[1].is_Rational:
        return sp.Function("root")(parts[0], parts[1].q) ** parts[1].p
    return sp.Function(tree.func.__name__)(
        *(p if isinstance(p, sp.Expr) else sp.Symbol(str(p)) for p in parts)
    )


@pytest.mark.parametrize("seed", range(4))
def test_what_is_printed_reads_back(seed):
    chance = random.Random(seed)
    for _ in range(40):
        tree = random_tree(chance, 4)
        again = read_expression(plain(tree))
        assert shape(again) == shape(tree) or sp.cancel(shape(again) - shape(tree)) == 0, plain(
            tree
        )


@pytest.mark.parametrize(
    "text",
    [
        "limit(sin(x)/x, x -> 0+) = subs(diff(z^3, z, 2), z=1)",
        "product(k, k=1..n) <= hyper(1, 1; 2; rho) < max(0, x)",
        "1/e ~= 0.3680",
        "n! ~ sqrt(2*pi*n)*(n/e)^n as n -> oo",
        "x^* + x'*p_{n+1} = Fbar + mod(n, 2) and a = b",
    ],
)
def test_a_reading_is_its_own_reading(text):
    assert plain(read_claim(text)) == text


@pytest.mark.parametrize("seed", range(4))
def test_any_text_is_read_or_refused(seed):
    chance = random.Random(seed)
    read = 0
    for _ in range(600):
        side, assumption = (" ".join(chance.choices(PIECES, k=chance.randint(1, 6))) for _ in "ab")
        try:
            claim = read_claim(f"x {side} = 1", [assumption] * (chance.random() < 0.2))
        except InputError:
            continue
        read += "1" in plain(claim)
    assert read > 10
