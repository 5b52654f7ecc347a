import pytest
import sympy as sp

from symqueue import InputError
from symqueue.statements.expressions import Named, substitute, unfold
from symqueue.words import Paper, Step, equal, holds, rounds_to

x, y = sp.symbols("x y", positive=True)


def test_each_step_of_a_chain_starts_from_the_line_before():
    paper = Paper("p")
    paper.chain(x, Step("a", 2 * x, relation="<"), Step("b", x + y))
    links = [(s.claim.left, s.claim.relation, s.claim.right) for s in paper.derivation().statements]
    assert links == [(x, "<", 2 * x), (2 * x, "=", x + y)]


def test_a_standing_assumption_reaches_only_the_claims_about_its_symbols():
    paper = Paper("p")
    paper.assume(x < 1, x < y)
    paper.claim("1", holds(x**2, "<", x))
    assert paper.derivation().statements[0].claim.assumptions == (x < 1,)


def test_code_comes_from_the_correction():
    paper = Paper("p")
    paper.erratum("1", equal(x + x, x), corrected=equal(x + x, 2 * x), why="A factor is lost.")
    paper.function("double", "1")
    assert paper.derivation().exports[0].code.expression == 2 * x


def test_a_float_is_the_decimal_that_it_prints():
    assert equal(x, 0.1).right == sp.Rational(1, 10)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: equal(x, "__import__('os')"), "SymPy expression"),
        (lambda: holds(x, "=<", y), "between each two"),
        (lambda: equal(x, y, assume=x == y), "SymPy condition"),
        (lambda: equal([x], [x, y]), "1 and 2 entries"),
        (lambda: rounds_to(x, 0.5), "in quotes"),
        (lambda: Paper("../up"), "letters, digits"),
        (lambda: Paper("p").claim("1", x > 0), "expected a claim"),
        (lambda: Paper("p").function("f", "1"), "no statement 1"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake()


def test_ids_are_unique():
    paper = Paper("p")
    paper.claim("1", equal(x, y))
    with pytest.raises(InputError, match="two statements"):
        paper.claim("1", equal(x, y))


def test_substitution_spares_bound_variables_and_evaluates_nothing():
    two = sp.Integer(2)
    assert substitute(sp.Integral(x * y, (x, 0, x)), {x: two}) == sp.Integral(x * y, (x, 0, 2))
    assert substitute(x + y, {x: two, y: two}).args == (2, 2)
    assert substitute(sp.Derivative(x**3, x), {x: two}).doit() == 12


def test_names_unfold_through_each_other():
    inner = Named("a", x + 1)
    assert unfold(Named("b", inner**2)) == (x + 1) ** 2
