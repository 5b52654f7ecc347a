"""The H_K/H_L/1 wait, against the matrix-analytic solution."""

import numpy as np
import pytest
import sympy as sp
from scipy.linalg import expm
from scipy.optimize import brentq

from symqueue.checking.numeric import decimal
from symqueue.errors import InputError
from symqueue.models.wiener_hopf import HyperexponentialQueue
from symqueue.statements.expressions import RootBetween, unfold

R = sp.Rational
QUEUES = {
    "M/M": ([1], [1], [1], [2]),
    "H2/M": ([R(1, 3), R(2, 3)], [1, 4], [1], [3]),
    "M/H2": ([1], [1], [R(1, 3), R(2, 3)], [5, 1]),
    "H2/H2": ([R(1, 5), R(4, 5)], [R(1, 3), 7], [R(2, 7), R(5, 7)], [2, 5]),
    "H3/H2": ([R(1, 2), R(1, 3), R(1, 6)], [1, 2, 5], [R(1, 4), R(3, 4)], [2, 6]),
    "H2/H4": ([R(1, 2)] * 2, [1, 2], [R(1, 4)] * 4, [1, 3, 4, 9]),
}


def number(expression):
    def solved(root):
        f = sp.lambdify(root.variable, root.body)
        return sp.Float(brentq(f, float(root.low), float(root.high), xtol=1e-15))

    plain = unfold(sp.S(expression))
    return float(plain.xreplace({root: solved(root) for root in plain.atoms(RootBetween)}))


def matrix_analytic_survival(a, lam, b, mu, t):
    """The ladder height is phase type, and its start vector is the least fixed point below."""
    a, lam, b, mu = (np.array(x, dtype=float) for x in (a, lam, b, mu))
    start = np.zeros_like(b)
    for _ in range(400):
        generator = np.outer(mu, start) - np.diag(mu)
        resolvents = (
            w * r * np.linalg.inv(r * np.eye(len(b)) - generator)
            for w, r in zip(a, lam, strict=True)
        )
        start = b @ sum(resolvents)
    return (start @ expm(generator * t)).sum()


@pytest.mark.parametrize("name", QUEUES)
@pytest.mark.parametrize("radicals_up_to", [0, 4])
def test_the_tail_matches_the_matrix_analytic_solution(name, radicals_up_to):
    wait = HyperexponentialQueue.of(*QUEUES[name]).factorisation(radicals_up_to=radicals_up_to)
    for t in (0, 1):
        expected = matrix_analytic_survival(*QUEUES[name], t)
        assert number(wait.survival(t)) == pytest.approx(expected, rel=1e-7)


def test_moments_from_cumulants_and_from_weights_agree():
    wait = HyperexponentialQueue.of(*QUEUES["H2/H4"]).wait
    weights, decays = (np.array([number(x) for x in xs]) for xs in (wait.weights, wait.decays))
    assert number(wait.mean) == pytest.approx(weights @ decays**-1)
    assert number(wait.moment(2)) == pytest.approx(2 * weights @ decays**-2)


def test_symbolic_rates_give_the_pollaczek_khinchine_mean():
    lam, b, mu1, mu2 = sp.symbols("lambda b mu_1 mu_2", positive=True)
    wait = HyperexponentialQueue.of([1], [lam], [b, 1 - b], [mu1, mu2]).wait
    expected = lam * (b / mu1**2 + (1 - b) / mu2**2) / (1 - lam * (b / mu1 + (1 - b) / mu2))
    point = {lam: 1, b: R(1, 3), mu1: 2, mu2: 7}
    assert number(wait.mean.subs(point)) == pytest.approx(float(expected.subs(point)))


def test_symbolic_and_numeric_equations_have_the_same_zeros():
    rate = sp.Symbol("x", positive=True)
    a, lam, b, _ = QUEUES["H3/H2"]
    wait = HyperexponentialQueue.of(a, lam, b, [2, rate]).wait
    expected = matrix_analytic_survival(*QUEUES["H3/H2"], 1)
    assert number(wait.survival(1).xreplace({rate: sp.Integer(6)})) == pytest.approx(expected)


def test_the_factors_multiply_to_the_green_transform():
    queue = HyperexponentialQueue.of(*QUEUES["H3/H2"])
    s, wait = R(-1, 2), queue.wait
    expected = float(1 / (1 - queue.step_transform(s)))
    assert number(wait.transform(s) / wait.left_factor(s)) == pytest.approx(expected)
    assert number(wait.green_transform(s)) == pytest.approx(expected)


def test_green_and_compensation_densities_of_the_markovian_queue():
    wait = HyperexponentialQueue.of(*QUEUES["M/M"]).wait
    assert number(wait.green_left(-3)) == pytest.approx(2)
    assert number(wait.green_right(1)) == pytest.approx(2 / np.e)
    assert number(wait.compensation(-1)) == pytest.approx(-0.5 / np.e)


def test_tied_rates_and_empty_branches_merge():
    tied = HyperexponentialQueue.of([R(1, 2), R(1, 2)], [1, 1], [0, 1], [7, 2])
    assert tied == HyperexponentialQueue.of(*QUEUES["M/M"])


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        (([1], [2], [1], [2]), "unstable"),
        (([R(1, 2)], [1], [1], [2]), "sum"),
        (([1], [-1], [1], [2]), "positive"),
    ],
)
def test_bad_parameters_are_refused(parameters, cause):
    with pytest.raises(InputError, match=cause):
        HyperexponentialQueue.of(*parameters)


def test_rational_zeros_are_found_exactly():
    parameters = [R(8, 45), R(136, 225), R(49, 225)], [2, 6, 8], [R(1, 3), R(2, 3)], [4, 10]
    queue = HyperexponentialQueue.of(*parameters)
    zeros = [*(-unfold(zero) for zero in queue.wait.decays), *map(unfold, queue.wait.growths)]
    assert [queue.step_transform(zero) for zero in zeros] == [1] * 4
    assert zeros == sorted(zeros[:2], reverse=True) + sorted(zeros[2:])


def test_nearly_tied_rates_keep_every_digit():
    hair = R(1, 10**20)
    queue = HyperexponentialQueue.of(
        [R(1, 2)] * 2, [1, 1 + hair], [R(1, 3)] * 3, [2, 2 + hair, 2 + 2 * hair]
    )
    assert decimal(queue.wait.mean, 22) == "0.4999999999999999999975"
