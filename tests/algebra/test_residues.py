import mpmath
import pytest
import sympy as sp

from symqueue.algebra.inversion import invert
from symqueue.algebra.rational_functions import value_at
from symqueue.algebra.residues import partial_fractions
from symqueue.checking.numeric import decimal
from symqueue.errors import LimitError
from symqueue.statements.expressions import InverseLaplace, SumOverRoots, substitute

s, t, a, b = sp.symbols("s t a b", real=True)
POINT = {a: sp.Rational(2, 3), b: sp.Rational(5, 4), t: sp.Rational(3, 2)}


@pytest.mark.parametrize(
    "transform",
    [
        (s + 3) / (s**2 * (s + 1) ** 3),
        1 / (s**2 + 2 * s + 5) ** 2,
        s / (s**2 + 3 * s + 1),
        1 / (s**3 + 2 * s + 1),
        (s + 1) / (s**3 + 2 * s + 1) ** 2,
        (s + a) / ((s + a) ** 2 + b**2),
        1 / (s * (s**2 + a * s + b)),
        1 / ((s + a) ** 2 * (s + b)),
        1 / ((s + sp.sqrt(2)) * (s**2 - 2)),
    ],
    ids=str,
)
def test_inversion_agrees_with_talbots_contour(transform):
    function = sp.lambdify(s, transform.subs(POINT), "mpmath")
    expected = mpmath.mp.clone().invertlaplace(function, 1.5, method="talbot", degree=20)
    inverse = partial_fractions(transform, s, name="theta").inverse(t)
    assert not inverse.has(sp.I)
    assert float(decimal(substitute(inverse, POINT), 15)) == pytest.approx(float(expected))


def test_roots_beyond_quadratics_stay_folded():
    assert isinstance(invert(1 / (s**7 + s + 3), s, t), SumOverRoots)


def test_the_polynomial_part_is_kept_apart():
    assert partial_fractions(s**2 / (s + 1), s).polynomial == s - 1


def test_delays_are_expanded_up_to_the_time():
    ramp = (1 - sp.exp(-s)) ** 2 / s**2
    assert [2 * invert(ramp, s, sp.Rational(j, 2)) for j in range(1, 6)] == [1, 2, 1, 0, 0]
    assert isinstance(invert(ramp, s, t), InverseLaplace)


def test_a_removable_singularity_is_filled_in():
    assert value_at((sp.exp(s) - sp.E * s) / (s - 1) ** 2, s, sp.S.One) == sp.E / 2
    assert value_at((sp.exp(s) - sp.E) / (s - 1) ** 2, s, sp.S.One) is sp.zoo


def test_a_huge_degree_is_refused():
    with pytest.raises(LimitError):
        partial_fractions(1 / ((s + 1) ** 10**6 - 1), s)
