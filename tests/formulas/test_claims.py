"""Claims, chains and assumptions."""

import pytest
import sympy as sp

from symqueue.errors import InputError, LimitError, ReadingError
from symqueue.output.plain import plain
from symqueue.reading.formulas import read_assumptions, read_claim
from symqueue.statements.claims import AllOf, Asymptotic, Rounding

x = sp.Symbol("x", real=True)


def test_a_chain_has_one_part_for_each_link():
    chain = read_claim(r"\begin{aligned} a &= b + \\ & c \\ &\le d \end{aligned}", "a > 0")
    assert isinstance(chain, AllOf)
    assert [plain(part) for part in chain.parts] == ["a = b + c", "b + c <= d"]
    assert all(plain(part.assumptions[0]) == "a > 0" for part in chain.parts)


@pytest.mark.parametrize(
    ("text", "decimal"),
    [
        (r"x \approx 0.250", "0.250"),
        (r"x ≈ 9.3 \times 10^{-10}", "9.3e-10"),
        (r"5\% \approx x", "5e-2"),
    ],
)
def test_a_rounding_keeps_its_digits(text, decimal):
    assert read_claim(text) == Rounding(x, decimal)


@pytest.mark.parametrize(
    "limit", [r"\quad \text{as } x \to \infty", r"\quad (x \to \infty)", ", x -> oo"]
)
def test_an_asymptotic_claim_takes_its_limit(limit):
    assert read_claim(rf"x \sim x {limit}") == Asymptotic(x, x, x, sp.oo)


def test_an_exclamation_mark_is_a_factorial_unless_it_stands_apart():
    assert read_claim("n!=n(n-1)!").relation == "="
    assert read_claim("n != 3").relation == "!="


def test_a_sum_makes_its_limits_integers_in_order():
    claim = read_claim(r"\sum_{k=m}^{n} k = \sum_{k=0}^{\lfloor x \rfloor} k")
    kinds = {s.name: s.is_integer for s in claim.left.free_symbols | claim.right.free_symbols}
    assert kinds == {"m": True, "n": True, "x": None}
    assert "n >= m" in map(plain, claim.assumptions)


@pytest.mark.parametrize(
    ("bound", "added"), [("n >= 0", []), ("-1 < n", []), ("n > -5", ["n >= 1"])]
)
def test_an_empty_range_that_the_assumptions_allow_stays_in(bound, added):
    claim = read_claim(r"\sum_{k=1}^n 1/k > 0", bound)
    assert list(map(plain, claim.assumptions)) == [bound, *added]


@pytest.mark.parametrize(
    ("assumption", "admitted"),
    [
        ("0 < x <= 2", [0.5, 1, 2]),
        ("x integer", [-1, 0, 1, 2, 3, 4]),
        ("x is a positive integer", [1, 2, 3, 4]),
        ("x even", [0, 2, 4]),
        (r"x \in \mathbb{N}", [1, 2, 3, 4]),
        (r"x \in \mathbb{N}_0", [0, 1, 2, 3, 4]),
        (r"x \in [0, 1)", [0, 0.5]),
        (r"x = 0, 1, \dots, 3", [0, 1, 2, 3]),
        (r"x = 1, 3, \ldots", [1, 3]),
        (r"x \in \{1, 4\}", [1, 4]),
        ("|x| < 1 and x!=0", [0.5]),
        ("x < 0 or x > 3", [-1, 4]),
    ],
)
def test_assumption(assumption, admitted):
    claim = read_claim("x = 0", assumption)

    def admits(value):
        inside = all(c.subs(claim.left, sp.Rational(value)) for c in claim.assumptions)
        return inside and (value == int(value) or not claim.left.is_integer)

    assert list(filter(admits, [-1, 0, 0.5, 1, 2, 3, 4])) == admitted


def test_lists_share_their_bounds():
    assert list(map(plain, read_assumptions("a, b > 0"))) == ["a > 0", "b > 0"]
    assert list(map(plain, read_assumptions("0 < p, q < 1"))) == [
        "0 < p",
        "p < 1",
        "0 < q",
        "q < 1",
    ]


def test_conditions_and_definitions_may_follow_the_claim():
    claim = read_claim(r"y = x^2 \quad \text{where } y = x x, \quad x > 0")
    assert (claim.left.name, plain(claim.assumptions[0])) == ("y", "x > 0")


def test_sympy_objects_mix_with_text():
    n, y = sp.Symbol("n", integer=True, positive=True), sp.Symbol("y")
    claim = read_claim(sp.Le(0.1 * y, n), ["y < n", y > 2])
    assert plain(claim) == "y/10 <= n"
    assert sorted(map(plain, claim.assumptions)) == ["n > 0", "y < n", "y > 2"]
    assert {s for c in claim.assumptions for s in c.free_symbols} == {
        *claim.left.free_symbols,
        claim.right,
    }
    assert claim.right.is_integer
    with pytest.raises(InputError, match="evaluate=False"):
        read_claim(sp.Eq(y, y))


@pytest.mark.parametrize(
    ("text", "problem", "column"),
    [
        ("(1-p)(1-q = 1", "never closed", 6),
        ("[1-p) = 1", "closed by", 1),
        (r"1 + \fracc{1}{2} = x", r"Did you mean \\frac", 5),
        ("x + 1", "needs a relation", 5),
        ("x + = 1", "missing", 4),
        ("x = 2 3", "side by side", 7),
        (r"\int_0^1 x = 1", "differential", 1),
        (r"\sum_k k = 1", "limits", 1),
        (r"x = 1 + x + \frac{x^2}{2} + \cdots", "pattern", 5),
        (r"x = 1 + 2 + \dots + \infty", "pattern", 5),
        (r"x \approx y", "rounded decimal", 3),
        (r"x \sim y", "stated limit", 3),
        (r"x = y \text{ mostly}", "mostly", 14),
        ("__import__('os').getpid() = 1", "cannot read", 1),
    ],
)
def test_a_refusal_points_at_the_column(text, problem, column):
    with pytest.raises(ReadingError, match=problem) as refusal:
        read_claim(text)
    assert refusal.value.position + 1 == column


@pytest.mark.parametrize(
    "let", [["f(n) = n f(n - 1)"], ["a = b", "b = a"], ["a = 1", "a = 2"], ["a + b = 1"], ["a"]]
)
def test_bad_definitions(let):
    with pytest.raises(ReadingError, match="defin"):
        read_claim("x = 1", let=let)


def test_slips_in_assumptions_and_calls_are_named():
    with pytest.raises(ReadingError, match="Did you mean integer"):
        read_claim("n = 1", "n intger")
    with pytest.raises(ReadingError, match=r"definition f\(n\)"):
        read_claim("f(2, 3) = 1", let="f(n) = n")


@pytest.mark.parametrize(
    "side",
    [
        "9^{9^{9^9}}",
        "(10^{10})!",
        "(2x)^{10^{12}}",
        "e^{e^{e^{e^9}}}",
        r"\binom{10^9}{10^8}",
        "1e99999999",
        "9" * 5000,
        "(" * 5000 + "1" + ")" * 5000,
        r"\sqrt" * 3000 + "2",
        r"\sin " * 3000 + "x",
        "x^" * 3000 + "x",
        "x" + "!" * 3000,
        "x" + r" \bmod x" * 2000,
        "x+" * 20_000 + "x",
    ],
    ids=lambda side: side[:16],
)
def test_limits(side):
    with pytest.raises(LimitError, match="limit"):
        read_claim(f"{side} = 1")


def test_definitions_cannot_grow_without_limit():
    let = [f"f_{n + 1}(x) = f_{n}(f_{n}(x)) + x" for n in range(25)]
    with pytest.raises(LimitError):
        read_claim("f_25(2) = 1", let=["f_0(x) = x + x", *let])


def test_a_huge_parameter_that_costs_nothing_is_fine():
    assert plain(read_claim("x^{10^{12}} = e^{-10^{12}}")) == "x^(10^12) = exp(-10^12)"
