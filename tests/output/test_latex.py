import re

import pytest
import sympy as sp
from support.tools import needs_tex

from symqueue.output.generated.pdf import compile_pdf
from symqueue.output.latex import claim_latex, display, domain_latex, escape, latex
from symqueue.reading.formulas import read_claim, read_expression
from symqueue.words import Named, all_of, equal, holds

x, y, rho = sp.symbols("x y rho", positive=True)
k, n = sp.symbols("k n", integer=True)
HOSTILE = "\\input{/etc/hostname} ^^5c 100% $a_b^c$ #1 & ~ } { é ă λ ≤ 漢 \x07"


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (1 - sp.exp(-x / 2), "1 - e^{-x/2}"),
        (rho / (2 * (1 + x) ** 2), r"\frac{\rho}{2 (1 + x)^{2}}"),
        (Named("Var(H_2/D/inf)", x), r"\mathrm{Var}(H_{2}/D/\infty)"),
        (sp.Symbol("A^*(s)") ** 2, r"(A^{*}(s))^{2}"),
        (sp.Sum(k, (k, 0, n)) / 2, r"\frac{1}{2} \sum_{k=0}^{n} k"),
        (rho * (1 / x + y) / 2, r"\frac{\rho}{2} \left(\frac{1}{x} + y\right)"),
        (
            sp.Product(k, (k, 1, n - 1)) * sp.Product(k, (k, n + 1, 9)),
            r"\prod_{k=1,\, k \neq n}^{9} k",
        ),
        (sp.expand((1 + x) ** 3), "1 + 3 x + 3 x^{2} + x^{3}"),
        (x ** (n + 1) - 1, "x^{n + 1} - 1"),
        (sp.Function("p_#")(n + 1) * sp.Function("E[X]")(x), "p_{{n + 1}} E[X]"),
        (sp.I * sp.pi, r"i \pi"),
    ],
)
def test_expressions_look_as_in_print(expression, expected):
    assert latex(expression) == expected


def test_links_that_share_a_side_print_as_a_chain():
    assert claim_latex(holds(x, "<", y, "<=", 1)) == r"x < y \leq 1"


@pytest.mark.parametrize(
    "text",
    [
        "a - (b - c) - (-d)",
        "a - (-b)*c + (-a)^2 - (-1)^3*b",
        "2*3/4 - a/(b/c) + (a/b)^2 + (1/2)^a",
        "-(a + b)*(-c) - -2*c",
        "exp(a)^2 * 2^(a/b) * (a^b)^c / sqrt(a + b)",
        r"\left(\sum_{k=1}^{3} k a\right) b + \frac{1}{2}\int_0^1 (t + a) dt",
        r"(a + 1)! \cdot 2 + \binom{4}{2}^2 - \ln(a)^2",
    ],
)
def test_printed_latex_has_the_value_of_the_formula(text):
    def value(expression):
        point = {symbol: 2 + "abcd".index(symbol.name) for symbol in expression.free_symbols}
        return sp.N(expression.doit().subs(point))

    written = read_expression(text)
    for tree in (written, written.doit()):
        assert value(read_expression(latex(tree))) == pytest.approx(value(written))


def test_parts_with_different_assumptions_keep_them_apart():
    claim = all_of(holds(x, "<", 1, assume=x < y), holds(y, "<", 1, assume=[y < x]))
    assert claim_latex(claim).count("if") == 2
    assert domain_latex(claim) == ["x, y > 0"]


def test_a_claim_keeps_the_order_it_was_written_in():
    assert claim_latex(read_claim("y + 1 + x = 2 y x")) == "y + 1 + x = 2 y x"


@needs_tex
def test_long_formulas_and_hostile_text_compile_within_the_page():
    wide = sp.expand((x + y + 1) ** 6)
    formulas = [
        wide,
        wide / (wide + rho),
        sp.sqrt(wide) * sp.exp(wide) * sp.gamma(wide),
        sp.Integral(sp.Sum(wide**k, (k, 0, n)), (x, 0, 1)),
        sp.Mul(*(x + j * y for j in range(1, 30))),
        sp.Symbol(HOSTILE[:30]) ** 2,
    ]
    body = "\n".join(display([rho, "=", equal(rho, formula).right]) for formula in formulas)
    document = (
        "\\documentclass{article}\\usepackage{amsmath,amssymb}\\begin{document}\\raggedright\n"
        f"{escape(HOSTILE)}\n{body}\n\\end{{document}}"
    )
    log = compile_pdf(document, "test.pdf").log
    assert not re.findall(r"Overfull \\hbox.*|Missing character.*|hostname", log)
