"""Cyclic waiting, against a Markov chain."""

import numpy as np
import pytest
import sympy as sp

from symqueue.errors import InputError
from symqueue.models.cyclic import CyclicWait, next_cyclic_wait

STATES = 150


def stationary_cycles(lam, mu, cycle):
    """The law of the wait in cycles, from a truncated chain built on the cdf of S - T."""
    levels = np.arange(STATES)
    room = (levels[None, :] - levels[:, None]) * cycle
    below = mu / (lam + mu) * np.exp(lam * np.minimum(room, 0))
    cdf = np.where(room < 0, below, 1 - lam / (lam + mu) * np.exp(-mu * np.maximum(room, 0)))
    cdf[:, -1] = 1
    return np.linalg.matrix_power(np.diff(cdf, prepend=0), 2**12)[0]


@pytest.mark.parametrize(("lam", "mu", "cycle"), [(1, 4, 0.5), (1, 2, 0.5), (0.25, 3, 2)])
def test_the_stationary_law_matches_the_chain(lam, mu, cycle):
    wait = CyclicWait(lam, mu, cycle)
    law, times = stationary_cycles(lam, mu, cycle), cycle * np.arange(STATES)
    assert wait.stability.doit()
    for t in (0, cycle, 1.75):
        assert float(wait.survival(t)) == pytest.approx(law[times > t].sum(), rel=1e-8)
    assert float(wait.moment(4)) == pytest.approx(law @ times**4, rel=1e-6)
    assert float(wait.variance) == pytest.approx(law @ times**2 - (law @ times) ** 2, rel=1e-6)
    assert float(wait.transform(1)) == pytest.approx(law @ np.exp(-times), rel=1e-8)


def test_the_drift_vanishes_on_the_edge_of_stability():
    edge = CyclicWait(1, 2, sp.log(1 + sp.sqrt(3)))
    assert sp.simplify(edge.drift) == 0
    assert sp.simplify(edge.stability.lhs - edge.stability.rhs) == 0


def test_a_wait_rounds_up():
    assert next_cyclic_wait(0, sp.S.One, sp.S.Half, 2) == 2
    assert next_cyclic_wait(2, sp.S.One, 5, 2) == 0


def test_a_cycle_must_be_positive():
    with pytest.raises(InputError, match="cycle"):
        CyclicWait(1, 2, 0)
