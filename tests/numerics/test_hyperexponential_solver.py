"""The generated H_K/H_L/1 solver against classical formulas and the zeros of a polynomial."""

import math
import random

import pytest
from support.numeric_code import mp

from symqueue.output.python.modules import load, module_text
from symqueue.output.python.pieces import solver_piece
from symqueue.statements.papers import Solver


@pytest.fixture(scope="module")
def solve():
    return load(module_text("", [solver_piece(Solver("wait", "hyperexponential_wait"))]), "wait")


def test_mm1_with_repeated_rates_and_an_unused_phase(solve):
    wait = solve([0.25, 0.75], [1, 1], [0.5, 0.5, 0], [4, 4, 9])
    assert (wait.mean, wait.atom, wait.variance) == pytest.approx((1 / 12, 3 / 4, 7 / 144))
    assert wait.tail([0, 2]) == pytest.approx([0.25, 0.25 * math.exp(-6)])
    assert wait.cdf(2) == pytest.approx(1 - 0.25 * math.exp(-6))


@pytest.mark.parametrize("load_", [1e-10, 0.5, 0.999999])
@pytest.mark.parametrize("decades", [1e-11, 1, 12])
def test_fifty_service_phases_against_pollaczek_khinchine(solve, load_, decades):
    draw = random.Random(0).random
    rates = [10 ** (decades * draw()) for _ in range(50)]
    first, second = (mp.fsum(mp.mpf(rate) ** -k for rate in rates) * k / 50 for k in (1, 2))
    lam = float(load_ / first)
    wait = solve([1], [lam], [1 / 50] * 50, rates)
    allowed = max(1e-13, 20 * 2.0**-53 / (1 - load_))
    assert abs(wait.mean / (lam * second / (2 * (1 - lam * first))) - 1) < allowed
    assert abs(wait.atom / (1 - lam * first) - 1) < allowed
    assert abs(math.fsum(wait.weights) / (lam * first) - 1) < allowed
    assert all(
        low <= z <= high
        for z, low, high in zip(wait.decays, [0, *sorted(rates)], sorted(rates), strict=False)
    )


@pytest.mark.parametrize("decades", [1e-11, 1, 12])
def test_many_arrival_phases_against_the_root_of_the_gi_m_1_equation(solve, decades):
    draw = random.Random(1).random
    rates = [10 ** (decades * draw()) for _ in range(20)]
    mu = 1.25 / sum(1 / rate / 20 for rate in rates)

    def excess(sigma):
        return mp.fsum(rate / (rate + mu * (1 - sigma)) for rate in rates) / 20 - sigma

    sigma = mp.findroot(
        lambda x: excess(x) / (1 - x), (0.5, 1 - mp.mpf(10) ** -9), solver="anderson"
    )
    assert abs(solve([0.05] * 20, rates, [1], [mu]).mean * mu * (1 - sigma) / sigma - 1) < 1e-13


@pytest.mark.parametrize(
    ("queue", "message"),
    [
        (([1], [2], [1], [2]), "load"),
        (([0.5, 0.4], [1, 2], [1], [9]), "add up to 1"),
        (([1], [1, 2], [1], [9]), "as many"),
        (([1], [1], [1], [math.nan]), "positive"),
    ],
)
def test_refusals(solve, queue, message):
    with pytest.raises(ValueError, match=message):
        solve(*queue)
