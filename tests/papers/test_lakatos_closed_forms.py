"""The closed forms that the Lakatos derivation exports, against the recursion itself."""

import pytest
import sympy as sp

from symqueue.checking.numeric import decimal
from symqueue.derivations.lakatos2007 import paper
from symqueue.models.law_algebra import erlang
from symqueue.models.lindley import customer_wait, increment
from symqueue.statements.expressions import substitute

FORMULAS = {export.code.name: export.code.expression for export in paper.derivation().exports}


@pytest.mark.parametrize("arrival_rate", [1, 3, 7])
@pytest.mark.parametrize("customer", [2, 3, 12])
def test_the_nth_customer(arrival_rate, customer):
    wait = customer_wait(increment(erlang(1, 3), erlang(1, arrival_rate)), customer)
    values = {"a": 3, "b": arrival_rate, "n": customer, "t": 2}
    expected = {
        "customer_wait_tail": wait.survival(2),
        "customer_delay_chance": wait.survival(0),
        "customer_wait_mean": wait.mean,
    }
    for name, stepped in expected.items():
        point = {s: sp.Integer(values[s.name]) for s in FORMULAS[name].free_symbols}
        closed = decimal(substitute(FORMULAS[name], point), 17)
        assert float(closed) == pytest.approx(float(stepped), rel=1e-13)
